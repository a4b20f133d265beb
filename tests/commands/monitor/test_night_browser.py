"""The night's page and the pack in real Chromium, against the JSON and the stored limits."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.helpers import cash, fund, held, write
from tests.nightly.nights import ARCHIVED, covered, night
from tests.output.pages import chromium, clipped, dead_links, drawn_limits, opened

LONG = "European Smaller Companies <b>Opportunities</b> and Special Situations Fund"
NIGHTS = {5: (1.5, 1.0), 6: (0.9, 1.0), 7: (1.6, 1.4), 8: (0.7, 1.4)}  # the long-named fund's coverage, and its floor


def troubled_range():
    fund(held("X", 4000, 1e5, asset_class="equity"), cash(-3000), name="Geared", file="funds/geared.yaml")
    fund(held("dark", 300), held("Y", 700, 700), name="Dark", file="funds/dark.yaml")
    for day, (rcr, floor) in NIGHTS.items():
        covered(LONG, rcr, file="long", limits=[{"metric": "rcr", "scenario": "baseline", "warn": 2, "breach": floor}])
        covered("Grown", 3, size=1000 if day < 8 else 2000)
        covered("Broken", 3)
        if day > 6:
            write("funds/Broken.yaml", "name: Broken\npositions: [{id: a, market_value: lots}]")
        terms = "scenarios: [baseline, mild, march-2020, severe]\nmax_change: {net_assets: 10%}\n"
        limits = "limits: [{metric: no_data_weight, breach: 10%}, {metric: shortfall, breach: 100%}]"
        night(day, terms + limits, **ARCHIVED)


def section(page, title):
    return page.locator("section, details", has=page.locator("h2", has_text=title))


def test_both_pages_agree_with_what_is_stored(lst, needs):
    troubled_range()
    assert lst("report n.yaml --history h.db --output pack.html").code == 0
    assert lst("report n.yaml --history h.db --output pack.json").code == 0
    tonight, pack = (
        json.loads(Path(one).read_text())["summary"] for one in ("out/2026-01-08/results.json", "pack.json")
    )
    with closing(sqlite3.connect("h.db")) as database:
        query = "SELECT breach, warn FROM checks WHERE fund = ? AND metric = 'rcr' ORDER BY as_of"
        stored = database.execute(query, (LONG,)).fetchall()
    assert stored == [(floor, 2) for _, floor in NIGHTS.values()]
    with chromium(needs) as browser:
        for path in ("out/2026-01-08/report.html", "pack.html"):
            page = opened(browser, path)
            assert clipped(page) == [] and dead_links(page) == [], path
            page.set_viewport_size({"width": 1280, "height": 900})
            assert page.locator(".banner").inner_text().startswith("3 of 5 funds are in breach")
            rows = section(page, "Open breaches").locator("tbody tr")
            assert rows.count() == tonight["breaches"]
            failures = section(page, "doubtful data").locator("li", has_text="Failed to run")
            assert failures.count() == tonight["failed"] == pack["failures"] == 1
            assert "Broken" in failures.inner_text() and "since 2026-01-07" in failures.inner_text()
            to_fund, to_trend = rows.filter(has_text=LONG).locator("a").all()
            to_fund.click()
            assert page.locator(":target h3").inner_text() == LONG
            to_trend.click()
            figure = page.locator("figure:target")
            assert figure.locator("figcaption").inner_text() == LONG
            assert drawn_limits(figure, len(NIGHTS)) == [pytest.approx(levels, abs=0.04) for levels in stored]
        ended = section(page, "What has ended").locator("tbody tr")
        assert (ended.count(), rows.count() + ended.count()) == (1, pack["breaches"])
