"""What people are shown of a result: its verdict, its points, and views and charts of its tables.

A tone is a status that has a colour: `ok`, `warn`, `unproven`, `breach`, `stale`, `suspect` or `missing`.
Colour is never the only sign of one, so put it in words as well.

An anchor is any text that names a place on the page, such as "fund Alpha": a section, a chart or a row. A link is the
same text. A link to an anchor that is not on the page is shown as plain text, so none is ever dead.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from lst_cli.result.tables import Table


@dataclass(frozen=True)
class Banner:
    """The verdict in a few words, such as "In breach". It heads the box that holds the answer.

    With a `brief`, people get that in the answer's place, and the points must tell them the rest.
    """

    words: str
    tone: str
    brief: str = ""
    in_terminal: bool = True  # False where the answer's first sentence serves a terminal as well


@dataclass(frozen=True)
class Point:
    """One line of a list under the answer. Its `label` comes first, in bold, and leads to the anchor `link`."""

    label: str
    text: str  # a `Note`, if it ends in advice on what to type
    tone: str | None = None
    link: str | None = None


@dataclass(frozen=True)
class View:
    """A table for people: its first `most` rows, with a bar for one column. `of` counts the whole table's rows."""

    table: Table
    most: int = 12
    bar: str | None = None
    of: int | None = None
    on_page: int = 40  # rows on a page, where that is more than `most`
    note: str = ""  # how to read it, under its title
    anchors: Sequence[str | None] | None = None  # one for each row
    narrow: Table | None = None  # the same rows in fewer columns, which the terminal shows instead


@dataclass(frozen=True)
class LimitLine:
    """A limit drawn on a chart: one level, or a level for each row of the chart's table, with None where none held."""

    label: str
    levels: float | Sequence[float | None]
    tone: Literal["breach", "warn"] = "breach"

    def by_row(self, rows: int) -> list[float | None]:
        """Its level in each of so many rows."""
        return [self.levels] * rows if isinstance(self.levels, float | int) else list(self.levels)


@dataclass(frozen=True)
class Mark:
    """An upright line on a line chart. It is `at` a value of the first column, or at a row's number if that is text."""

    label: str
    at: float
    tone: Literal["breach", "warn"] | None = None


@dataclass(frozen=True)
class Chart:
    """A picture of a table: its first column along the bottom, and a series for each other. Names are never cut.

    Bars lie on their side, each with its value. A series' `tones` colour its bars, or mark the points of its line.
    Charts that are `small` stand side by side, as many as fit; hundreds of them are cheap.
    """

    table: Table
    kind: Literal["line", "bar", "scatter"]  # a scatter has two logarithmic axes, and the line where they are equal
    measure: str
    reference: float | None = None  # a level to mark that is no limit, such as zero
    limits: Sequence[LimitLine] = ()
    marks: Sequence[Mark] = ()
    note: str = ""  # how to read it, under its title
    small: bool = False
    ceiling: float | None = None  # where the scale of bars ends, so that one long bar doesn't flatten the rest
    anchor: str | None = None
    link: str | None = None  # where its title leads
