import math
import re

import pytest

from lst_cli.output import render
from lst_cli.output.page import scales
from lst_cli.result import Banner, Chart, Column, Figure, Point, Result, Table, Unit, View


def page(result):
    return b"".join(render(result, "html")).decode()


def test_links_lead_to_rows_and_sections_and_a_link_to_nothing_is_text():
    names = Column("fund", Unit.TEXT, ["A", "B", "C"], links=['fund "A"', "row B", "not there"])
    view = View(Table("t", "Funds", [names]), anchors=[None, "row B", None])
    inner = Result("batch", "About A", "Fine.", anchor='fund "A"')
    funds = Result("batch", "The funds", "", sections=[inner])
    text = page(Result("batch", "Night", "", exhibits=lambda: [view], sections=[funds]))
    targets = {name: anchor for anchor, name in re.findall(r'<a href="#([\w-]+)">(\w)</a>', text)}
    assert set(targets) == {"A", "B"} and '<td class="word">C</td>' in text
    assert f'<section id="{targets["A"]}">\n<h3>About A' in text and f'<tr id="{targets["B"]}">' in text
    contents = text[text.index("<nav") : text.index("</nav>")]
    assert "The funds" in contents and "About A" not in contents


@pytest.mark.parametrize("kind", ["html", "table"])
def test_the_verdict_is_in_words(kind):
    result = Result("x", "T", "Short.", banner=Banner("In breach", "breach"), points=[Point("Cash", "Too little.")])
    text = b"".join(render(result, kind)).decode().lower()
    assert text.index("in breach") < text.index("short.") < text.index("too little.")


@pytest.mark.parametrize("kind", ["line", "bar", "scatter"])
@pytest.mark.parametrize("values", [[0.0], [math.nan, math.inf], [5.0, 5.0], [-1e-9, 3e14], [None, 2]])
def test_any_values_can_be_drawn(kind, values):
    table = Table.of("t", "T", {"day": Unit.DAYS, "value": Unit.MONEY}, enumerate(values, 1))
    result = Result("x", "T", "", exhibits=lambda: [Chart(table, kind, "value")])
    assert "<figure" in (text := page(result)) and not re.search(r"\b(nan|inf)\b", text)
    assert b"".join(render(result, "xlsx")).startswith(b"PK")


def test_scales_end_on_round_figures_that_hold_the_values():
    assert [label for _, label in scales.linear([0, 0.3], Unit.SHARE, 3).ticks] == ["0%", "10%", "20%", "30%"]
    assert [label for _, label in scales.linear([-4e5, 1.2e6], Unit.MONEY, 2).ticks] == ["-1 m", "0", "1 m", "2 m"]
    assert [value for value, _ in scales.linear([1, 2], Unit.DAYS, 5, rounded=False).ticks] == [1, 2]
    assert scales.logarithmic([3, 700], Unit.NUMBER, 5).share(10) == pytest.approx(1 / 3)


def test_a_pass_on_incomplete_data_is_not_green():
    figures = [Figure("status", "ok", Unit.TEXT), Figure("basis", "unknown", Unit.TEXT)]
    text = page(Result("check", "T", "", figures))
    assert 'class="verdict warn"' in text and "Within its limits, on incomplete data" in text


def test_the_terminal_shows_a_views_narrow_table():
    table = Table.of("t", "T", {"fund": Unit.TEXT, "cause": Unit.TEXT}, [("Alpha", "market")])
    result = Result("x", "T", "", exhibits=lambda: [View(table, narrow=table.select("fund"))])
    text = b"".join(render(result, "table")).decode()
    assert "Alpha" in text and "market" not in text and "market" in page(result)
