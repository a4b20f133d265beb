"""What every analysis returns and every output format renders."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from functools import cached_property
from typing import Any, Literal

import numpy as np

from lst_cli.core.provenance import InputFile, Notice, Provenance


class Unit(Enum):
    """What a figure measures, and so how it is shown. Shares and basis points are both held as fractions."""

    TEXT = "text"
    FLAG = "flag"
    SHARE = "share"
    BP = "basis points"
    RATIO = "ratio"
    MONEY = "money"
    PRICE = "price"
    DAYS = "days"  # whole; infinite is "never"
    COUNT = "count"
    NUMBER = "number"


def plain(value: Any, unit: Unit = Unit.NUMBER) -> Any:
    """A value as JSON holds it. This is the one place where infinity and NaN become None."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if unit in (Unit.DAYS, Unit.COUNT) and value == int(value) else value + 0.0
    if isinstance(value, list | tuple):
        return [plain(item, unit) for item in value]
    return value.isoformat() if isinstance(value, date) else value


@dataclass(frozen=True)
class Column:
    """One column of a table. If given, `units` has a unit for each row, and `tones` a status to colour it by."""

    name: str
    unit: Unit
    values: Any
    units: Sequence[Unit] | None = None
    title: str | None = None
    tones: Sequence[str | None] | None = None

    @property
    def label(self) -> str:
        """Its heading, for people."""
        words = [
            {"rcr": "RCR", "ccf": "CCF", "var": "VaR", "cvar": "CVaR"}.get(word, word) for word in self.name.split("_")
        ]
        return self.title or " ".join(words)

    def raw(self, rows: slice = slice(None)) -> list[Any]:
        """Some of its values as Python's own, infinity included."""
        values = self.values[rows]
        return values.tolist() if isinstance(values, np.ndarray) else list(values)

    def plain(self, rows: slice = slice(None)) -> list[Any]:
        """Some of its values as JSON holds them."""
        values = self.values[rows]
        if isinstance(values, tuple) and set(map(type, values)) == {float}:
            values = np.array(values)
        if isinstance(values, np.ndarray) and values.dtype == float and self.unit not in (Unit.DAYS, Unit.COUNT):
            return list(np.where(np.isfinite(values), values + 0.0, np.array(None)).tolist())
        cells = self.raw(rows)
        kinds = set(map(type, cells))
        if kinds <= {str, int, bool, type(None)}:
            return cells
        return [plain(value, self.unit) for value in cells]


class Table(Sequence[dict[str, Any]]):
    """Named columns, worked out when first needed. It reads as a list of dicts; `table["rcr"]` is one column."""

    def __init__(self, name: str, title: str, build: Callable[[], Sequence[Column]]) -> None:
        self.name, self.title, self._build = name, title, build

    @classmethod
    def of(
        cls,
        name: str,
        title: str,
        units: Mapping[str, Unit],
        rows: Iterable[Sequence[Any]] | Callable[[], Iterable[Sequence[Any]]],
    ) -> "Table":
        """A table from its rows, or from a function that gives them."""

        def build() -> list[Column]:
            columns = list(zip(*(rows() if callable(rows) else rows), strict=True)) or [()] * len(units)
            return [Column(key, unit, values) for (key, unit), values in zip(units.items(), columns, strict=True)]

        return cls(name, title, build)

    @cached_property
    def columns(self) -> dict[str, Column]:
        """The columns, by name."""
        return {column.name: column for column in self._build()}

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).values)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self.columns[key].plain()
        if isinstance(key, slice):
            return [
                dict(zip(self.columns, row)) for row in zip(*(column.plain(key) for column in self.columns.values()))
            ]
        row = range(len(self))[key]
        return self[row : row + 1][0]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for rows in self.chunks():
            yield from self[rows]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self):,} rows of {', '.join(self.columns)}>"

    def chunks(self) -> Iterator[slice]:
        """The rows a few thousand at a time, so that a long table is never copied whole."""
        return (slice(start, start + 5000) for start in range(0, len(self), 5000))

    def select(self, *names: str, rows: Sequence[int] | None = None, title: str | None = None) -> "Table":
        """Some columns (by default, all) and some rows."""

        def pick(values: Any) -> Any:
            return values if rows is None or values is None else [values[row] for row in rows]

        chosen = [self.columns[name] for name in names or self.columns]
        picked = [
            replace(column, values=pick(column.values), units=pick(column.units), tones=pick(column.tones))
            for column in chosen
        ]
        return Table(self.name, title or self.title, lambda: picked)

    def where(self, **wanted: Any) -> "Table":
        """The rows with these values."""
        cells = zip(*(self.columns[name].raw() for name in wanted))
        return self.select(rows=[row for row, found in enumerate(cells) if found == tuple(wanted.values())])

    def pivot(self, down: str, across: str, value: str, title: str) -> "Table":
        """One figure, with a row for each `down` and a column for each `across`."""
        keys, heads, figure = self.columns[down], self.columns[across], self.columns[value]
        cells = dict(zip(zip(keys.raw(), heads.raw()), figure.raw()))
        rows = list(dict.fromkeys(keys.raw()))
        columns = [replace(keys, values=rows)]
        for number, head in enumerate(dict.fromkeys(heads.raw())):
            name = (
                f"{head * 100:g}%"
                if heads.unit is Unit.SHARE
                else head
                if isinstance(head, str)
                else f"{heads.label} {head:.3g}"
            )
            columns.append(Column(f"#{number}", figure.unit, [cells.get((row, head)) for row in rows], title=name))
        return Table(self.name, title, lambda: columns)


@dataclass(frozen=True)
class Figure:
    """One entry of the summary. Without a `label`, it is for scripts alone."""

    key: str
    value: Any
    unit: Unit
    label: str | None = None


@dataclass(frozen=True)
class View:
    """A table for people: its first `most` rows, with a bar for one column. `of` counts the whole table's rows."""

    table: Table
    most: int = 12
    bar: str | None = None
    of: int | None = None
    on_page: int = 40  # rows on a page, where that is more than `most`


@dataclass(frozen=True)
class Chart:
    """A picture of a table: its first column along the bottom, and a series for each other."""

    table: Table
    kind: Literal["line", "bar", "scatter"]  # a scatter has two logarithmic axes, and the line where they are equal
    measure: str
    reference: float | None = None  # a level to mark


@dataclass(frozen=True, eq=False)
class Result:
    """An answer.

    Public: `command`, `answer`, `summary`, `tables`, `parameters`, `warnings`, `assumptions`, `inputs`, `exit_code`.
    """

    command: str
    title: str
    finding: str  # what the command found, in a sentence or a few
    figures: Sequence[Figure] = ()
    table_list: Sequence[Table] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    provenance: Provenance = field(default_factory=Provenance)
    exhibits: Callable[[], Sequence[View | Chart]] = field(default=tuple, repr=False)
    subject: str = ""  # what it is about, in a line
    currency: str = ""
    sections: Sequence["Result"] = ()
    verbatim: str | None = None  # a file to copy, which the terminal shows as it is
    exit_code: int = 0
    silent: bool = False  # nothing here needs a person, and quiet was asked for

    @property
    def answer(self) -> str:
        """The finding, between the warnings that are too grave to be left under it."""
        warnings = self.provenance.warnings
        parts = [*(one.opens for one in warnings), self.finding, *(one.closes for one in warnings)]
        return " ".join(dict.fromkeys(filter(None, parts)))

    @property
    def warnings(self) -> list[Notice]:
        """What a reader should know before trusting it."""
        return list(self.provenance.warnings)

    @property
    def assumptions(self) -> list[str]:
        """What was taken as given."""
        return list(self.provenance.notes)

    @property
    def inputs(self) -> list[InputFile]:
        """The files that it rests on."""
        return list(self.provenance.inputs)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The headline figures: rates as fractions, and None for "never" or "undefined"."""
        return {figure.key: plain(figure.value, figure.unit) for figure in self.figures}

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The tables by name, the main one first."""
        return {table.name: table for table in self.table_list}

    def only(self, name: str) -> "Result":
        """The result with one table alone, shown in full."""
        table = self.tables[name]
        return replace(self, table_list=[table], exhibits=lambda: [View(table, len(table))], sections=(), verbatim=None)


def joined(parts: Sequence[Result], parameters: dict[str, Any]) -> Result:
    """Several parts of one command's answer as one result."""
    return replace(
        parts[0],
        finding=" ".join(part.finding for part in parts),
        figures=[figure for part in parts for figure in part.figures],
        table_list=[table for part in parts for table in part.table_list],
        parameters=parameters,
        provenance=Provenance.of(part.provenance for part in parts),
        exhibits=lambda: [exhibit for part in parts for exhibit in part.exhibits()],
    )
