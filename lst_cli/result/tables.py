"""Figures with their units, alone or in tables."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np

_ACRONYMS = {"rcr": "RCR", "ccf": "CCF", "var": "VaR", "cvar": "CVaR"}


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
    """One column of a table.

    If given, these have an entry for each row: `units`, its unit; `tones`, a status to colour the cell by; and `links`,
    the anchor on the page that the cell leads to. A column named `status` is coloured by its own values.
    """

    name: str
    unit: Unit
    values: Any
    units: Sequence[Unit] | None = None
    title: str | None = None
    tones: Sequence[str | None] | None = None
    links: Sequence[str | None] | None = None

    @property
    def label(self) -> str:
        """Its heading, for people."""
        return self.title or " ".join(_ACRONYMS.get(word, word) for word in self.name.split("_"))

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
    """Named columns. It reads as a list of dicts; `table["rcr"]` is one column.

    Given a function in place of its columns, it works them out when they are first needed.
    """

    def __init__(self, name: str, title: str, columns: Sequence[Column] | Callable[[], Sequence[Column]]) -> None:
        self.name, self.title, self._columns = name, title, columns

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
        columns = self._columns() if callable(self._columns) else self._columns
        return {column.name: column for column in columns}

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).values)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self.columns[key].plain()
        if isinstance(key, slice):
            cells = [column.plain(key) for column in self.columns.values()]
            return [dict(zip(self.columns, row)) for row in zip(*cells)]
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

        picked = []
        for name in names or self.columns:
            column = self.columns[name]
            by_row = {field: pick(getattr(column, field)) for field in ("values", "units", "tones", "links")}
            picked.append(replace(column, **by_row))
        return Table(self.name, title or self.title, picked)

    def named(self, name: str) -> "Table":
        """The table under another name."""
        return Table(name, self.title, lambda: list(self.columns.values()))

    def headed(self, **titles: str) -> "Table":
        """The table with these headings for people, by the columns' names."""
        columns = [replace(column, title=titles.get(column.name, column.title)) for column in self.columns.values()]
        return Table(self.name, self.title, columns)

    def where(self, **wanted: Any) -> "Table":
        """The rows with these values."""
        cells = zip(*(self.columns[name].raw() for name in wanted))
        return self.select(rows=[row for row, values in enumerate(cells) if values == tuple(wanted.values())])

    def pivot(self, down: str, across: str, value: str, title: str) -> "Table":
        """One figure, with a row for each `down` and a column for each `across`."""
        keys, heads, figure = self.columns[down], self.columns[across], self.columns[value]
        cells = dict(zip(zip(keys.raw(), heads.raw()), figure.raw()))
        rows = list(dict.fromkeys(keys.raw()))
        columns = [replace(keys, values=rows)]
        for number, head in enumerate(dict.fromkeys(heads.raw())):
            if heads.unit is Unit.SHARE:
                name = f"{head * 100:g}%"
            else:
                name = head if isinstance(head, str) else f"{heads.label} {head:.3g}"
            columns.append(Column(f"#{number}", figure.unit, [cells.get((row, head)) for row in rows], title=name))
        return Table(self.name, title, columns)


@dataclass(frozen=True)
class Figure:
    """One entry of the summary. Without a `label`, it is for scripts alone."""

    key: str
    value: Any
    unit: Unit
    label: str | None = None
