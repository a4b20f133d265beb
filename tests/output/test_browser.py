"""The pages in real browsers: no errors or requests, nothing clipped, links that land, and lines at their limits."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import lst_cli
from lst_cli.output import render
from lst_cli.result import Chart, LimitLine, Result, Table, Unit
from tests.helpers import SAMPLES, cash, fund, held, write
from tests.output.pages import chromium, clipped, clipped_in_firefox, dead_links, drawn_limits, opened

LONG_NAME = "<img src=x onerror=alert(1)> A very long name of a fund that goes on and on " + "W" * 60


def saved(result, name="page.html"):
    return write(name, b"".join(render(result, "html")))


def test_pages_open_clean_at_every_width(lst, needs):
    large = held(LONG_NAME, 9e14, 1e12, half_spread=0, volatility=0.2)
    fund(large, held("dark", 1e13), name=LONG_NAME, file="funds/long.yaml")
    write("funds/broken.yaml", "positions: [{id: a, market_value: lots}]")
    write(
        "n.yaml",
        f"funds: [funds, '{SAMPLES}/credit.yaml']\nscenarios: [baseline, mild, severe, march-2020, "
        "financial-crisis-2008, esma-2019, h2o-2019, uk-ldi-2022, woodford-2019]\nlimits: [{metric: rcr, breach: 1}]",
    )
    for day in (5, 6):
        assert lst(f"batch n.yaml --out out --history h.db --as-of 2026-01-0{day}").code == 4
    lines = [
        f"report {SAMPLES}/gilts.yaml",
        "report funds/long.yaml --history h.db",
        "report n.yaml --history h.db",
        f"ladder {SAMPLES}/gilts.yaml --scenario uk-ldi-2022",
        f"capacity {SAMPLES}/credit.yaml",
        f"tools {SAMPLES}/credit.yaml",
        "cash-buffer --eta 2",
        "schedule funds/long.yaml",
    ]
    for number, line in enumerate(lines):
        assert lst(f"{line} --output page{number}.html").code == 0
    paths = [*Path().glob("*.html"), Path("out/2026-01-06/report.html")]
    with chromium(needs) as browser:
        for path in paths:
            page = opened(browser, path)
            assert page.locator("figure svg").count() and not page.locator("img").count()
            assert (clipped(page), dead_links(page)) == ([], []), path
    too_wide = write("wide.html", Path("page0.html").read_text(encoding="utf-8") + "<p style='width: 500px'>Wide</p>")
    faults = clipped_in_firefox(needs, [*paths, too_wide])
    assert faults and [fault for fault in faults if not fault.startswith("wide.html, screen at 390")] == []


def test_a_report_shows_the_limits_and_the_counts_of_its_json(needs):
    limits = [
        {"metric": "rcr", "scenario": "baseline", "warn": 2.5, "breach": 1.5},
        {"metric": "rcr", "scenario": "severe", "breach": 0.9},
        {"metric": "time_to_liquidity", "breach": 3},
        {"metric": "no_data_weight", "breach": 0.1},
    ]
    result = lst_cli.report(fund(cash(50), held("A", 950, 70), limits=limits, name='The "A" </style> fund'))
    statuses = result.tables["checks"]["status"]
    with chromium(needs) as browser:
        page = opened(browser, saved(result))
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 700})
            drawn = drawn_limits(page.locator("figure", has_text="ratio under each scenario"))
            assert drawn == [pytest.approx(levels, abs=0.02) for levels in ([1.5, 2.5], [0.9], [], [])]
        table = page.locator("section", has=page.locator("h2", has_text="Limits")).locator("table")
        assert table.locator("tbody tr").count() == len(statuses) == 6
        for words, status in (("breach", "breach"), ("warning", "warn"), ("passes|met, but the scenario fails", "ok")):
            assert table.get_by_role("cell", name=re.compile(f"^({words})$")).count() == statuses.count(status) > 0
        assert f"{result.summary['breaches']} breaches" in page.locator("main > .points").inner_text()
        assert page.locator(".banner").inner_text() == "The fund is in breach of its limits"
        for title in ("Capacity", "Scenarios"):
            page.locator("nav").get_by_role("link", name=title).click()
            heading = page.locator(":target h2")
            assert heading.inner_text() == title and 0 <= heading.bounding_box()["y"] < 100
        page.pdf(path="page.pdf", prefer_css_page_size=True)
    program = needs(shutil.which("pdftotext"), "pdftotext on the path")
    sheets = subprocess.run([program, "page.pdf", "-"], capture_output=True, text=True, check=True).stdout
    sheets = sheets.split("\f")[:-1]
    assert len(sheets) > 3 and all('Liquidity stress test: The "A" </style> fund' in sheet for sheet in sheets)
    assert [re.findall(r"Page (\d+) of", sheet) for sheet in sheets] == [[str(n + 1)] for n in range(len(sheets))]


def test_a_limit_that_changes_is_drawn_at_each_nights_level(needs):
    table = Table.of("t", "Trend", {"date": Unit.TEXT, "rcr": Unit.RATIO}, [(f"2026-01-0{n}", n) for n in range(1, 6)])
    limit = LimitLine("Limit", [1.2, 1.2, None, 3.4, 0.7])
    charts = [Chart(table, "line", "coverage", limits=[limit], small=small) for small in (False, True)]
    charts += [Chart(table.select(rows=range(nights)), "line", "coverage", small=True) for nights in (1, 2, 3, 4)]
    with chromium(needs) as browser:
        page = opened(browser, saved(Result("batch", "Night", "", exhibits=lambda: charts)))
        for figure in page.locator("figure").all()[:2]:
            expected = ([1.2], [1.2], [], [3.4], [0.7])
            assert drawn_limits(figure, 5) == [pytest.approx(levels, abs=0.06) for levels in expected]
        assert page.locator("figure").count() == 6 and clipped(page) == []
