"""The titles of the sections, which are also their anchors, and the two ways in which they are built."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Literal

from lst_cli.result import Chart, Column, Point, Result, Unit, View

BREACHES = "Open breaches"
WARNINGS = "Warning levels"
ENDED = "What has ended"
GAPS = "Gaps, failures and doubtful data"
CHANGES = "Changes"
TRENDS = "Breaches, night by night"
OTHER_TRENDS = "Other limits, night by night"
COVERAGE = "Coverage of every fund"
FUNDS = "Fund by fund"
SCENARIOS = "The scenarios and their sources"
SETTINGS = "Each fund's settings and assumptions"
REGULATION = "Regulatory results"
TERMS = "What the terms mean"

EVERY_ROW = 1_000_000
MOST_ROWS = 1000  # of a list on the page. The workbook and the JSON have them all


def section(
    title: str,
    text: str = "",
    exhibits: Callable[[], Sequence[View | Chart]] = tuple,
    *,
    points: Sequence[Point] = (),
    appendix: bool = False,
    in_terminal: Literal["all", "answer", "nothing"] = "all",
) -> Result:
    """A section. Its exhibits are worked out only if they are shown, and then once."""
    return Result(
        "report",
        title,
        text,
        exhibits=cache(exhibits),
        points=points,
        anchor=title,
        appendix=appendix,
        in_terminal=in_terminal,
    )


def words_column(
    title: str,
    cells: Sequence[str | None],
    *,
    tones: Sequence[str | None] | None = None,
    links: Sequence[str | None] | None = None,
    name: str | None = None,
) -> Column:
    """A column of text. It needs a `name` if its heading is a user's, and so could be that of another column."""
    return Column(name or title, Unit.TEXT, cells, title=title, tones=tones, links=links)
