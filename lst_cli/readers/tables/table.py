"""A table that has been read: its rows, what its title says, and the record of how it was read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Columns
from lst_cli.readers.tables.layout import Skipped


class EmptyTable(InputError):
    """A table with a header and no rows."""


@dataclass(frozen=True)
class Reading:
    """What one column of a file was read as."""

    file: str
    header: str
    field: str | None
    note: str = ""


class StatedSensitivity(NamedTuple):
    """The loss from a rise of 1 bp in `rates` or `credit` spreads that a file itself reports, in its own currency."""

    factor: str
    currency: str  # of the positions that it covers; blank for the whole fund
    amount: float


@dataclass
class ReadTable:
    """A file's rows. Besides its fields, `rows` has the `line` of each, and the number of its `heading`."""

    file: str
    rows: Columns
    readings: list[Reading] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    headings: list[tuple[list[str], bool]] = field(default_factory=list)  # each run, and whether it is a title
    currencies: dict[str, str] = field(default_factory=dict)  # by field, where a header or the cells state one
    has_unit: set[str] = field(default_factory=set)  # fields whose cells are written with % or bp
    percent_header: set[str] = field(default_factory=set)
    name: str | None = None
    as_of: date | None = None
    currency: str = ""
    net_assets: float | None = None
    certain_size: bool = False  # whether `net_assets` is surely this fund's, and not a figure from a title
    sensitivities: list[StatedSensitivity] = field(default_factory=list)

    def copy(self) -> "ReadTable":
        """A table whose rows and warnings can be changed without touching this one."""
        return replace(self, rows=self.rows.copy(), notices=list(self.notices), skipped=list(self.skipped))

    def error(self, message: str, row: int, field: str | None = None, hint: str | None = None) -> InputError:
        """An error about one row."""
        return InputError(message, file=self.file, line=int(self.rows.data["line"][row]), field=field, hint=hint)

    def warn(self, code: str, message: str) -> None:
        """Add a warning about this file."""
        self.notices.append(Notice(code, f"{self.file}: {message}"))

    def label(self, row: int, fields: Sequence[str]) -> str:
        """The first of these text fields that a row has."""
        return next(filter(None, (self.rows.data[name][row] for name in fields if name in self.rows)), "")

    def drop(self, rows: Iterable[tuple[int, str, str, bool]]) -> None:
        """Leave rows out, on the record: each with its label, the reason, and whether it deserves a warning."""
        if dropped := list(rows):
            self.skipped += [Skipped(int(self.rows.data["line"][one[0]]), *one[1:]) for one in dropped]
            self.rows = self.rows.take(np.delete(np.arange(self.rows.size), [row for row, *_ in dropped]))

    def skip_warnings(self) -> list[Notice]:
        """One warning for each reason why rows that might have been data were left out."""
        loud: dict[str, list[str]] = {}
        for row in self.skipped:
            if row.loud:
                loud.setdefault(row.reason, []).append(f"line {row.line} ({row.text[:30].strip()})")
        return [
            Notice(
                "skipped-rows", f"{self.file}: skipped {count(len(rows), 'row')}, {reason}: {listing(rows, most=3)}."
            )
            for reason, rows in loud.items()
        ]
