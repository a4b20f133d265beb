"""A table that has been read: its rows, what its title says, and the record of how it was read."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Ints, Mask, filled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, quoted
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Columns, Texts, day_number
from lst_cli.models.money_market import MoneyMarket


def unreadable_cells(file: str, name: str, cells: int, example: str, line: int) -> Notice:
    """The warning for cells that were left blank."""
    fact = (
        f"{file}: left blank {count(cells, 'cell')} that can't be read as {name}, such as {quoted(example)} on line "
        f"{line}."
    )
    advice = f"If the column is something else, add `columns: {{{name}: none}}`."
    return Notice("unreadable-cell", fact, advice)


def column_option(name: str, header: str) -> str:
    """The option that reads a column as a field, as valid YAML whatever the header holds."""
    text = " ".join(header.split())
    if not re.fullmatch(r"[^\W\d][\w /()]*", text):
        text = "'" + text.replace("'", "''") + "'"
    return f"`columns: {{{name}: {text}}}`"


class EmptyTable(InputError):
    """A table with a header and no rows."""


@dataclass(frozen=True)
class Reading:
    """What one column of a file was read as."""

    file: str
    header: str
    field: str | None
    note: str = ""


class Skipped(NamedTuple):
    """A line that was not read as data, and why. A `loud` one deserves a warning."""

    line: int
    text: str
    reason: str
    loud: bool = False


class StatedSensitivity(NamedTuple):
    """The loss from a rise of 1 bp in `rates` or `credit` spreads that a file itself reports, in its own currency."""

    factor: str
    currency: str  # of the positions that it covers; blank for the whole fund
    amount: float


class HeadingRun(NamedTuple):
    """The lines of text above some rows: a section's title, or headings within it."""

    texts: list[str]
    is_title: bool
    afresh: bool = False  # no earlier heading is its parent
    bounded: bool = False  # its rows are known by their sum, and it is the parent of no others

    @property
    def last(self) -> str:
        """The line nearest to the rows; blank if there is none."""
        return self.texts[-1] if self.texts else ""


class StatedTotal(NamedTuple):
    """A total row, beside the sum of its rows."""

    label: str
    line: int
    stated: float
    found: float
    of_all: bool  # its rows are all the table's


@dataclass
class ReadTable:
    """A file's rows. Besides its fields, `rows` has the `line` of each, and the number of its `heading`."""

    file: str
    rows: Columns
    readings: list[Reading] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    headings: list[HeadingRun] = field(default_factory=list)
    currencies: dict[str, str] = field(default_factory=dict)  # by field, where a header or the cells state one
    percent_header: set[str] = field(default_factory=set)
    name: str | None = None
    as_of: date | None = None
    currency: str = ""
    net_assets: float | None = None
    certain_size: bool = False  # whether `net_assets` is surely this fund's, and not a figure from a title
    notes: list[str] = field(default_factory=list)  # what was assumed in reading it
    class_labels: set[str] = field(default_factory=set)  # the distinct cells of its class column
    is_filing: bool = False  # it follows a standard
    pledges_are_lending: bool = False  # its `pledged` is collateral for lent securities, and says nothing of loans
    rows_are_partial: bool = False  # its standard leaves some assets and debts out, so they need not add up
    is_converted: bool = False  # a header, a column or the user says that its values are all in one currency
    where: str = "under `holdings`"  # where the user can put options, for advice
    may_mix_currencies: bool = False  # its values look as if each were in its own trading currency
    totals: list[StatedTotal] = field(default_factory=list)
    weight_step: float = 0.0  # the share of net assets to which weights are rounded
    weights_in_doubt: bool = False  # neither their sum nor their header says whether they are in percent
    weight_left_out: float = 0.0  # the most that rows which were dropped can weigh, by bounds such as <0.01%
    unvalued: list[Skipped] = field(default_factory=list)  # rows with a size and no value, that may not be tiny
    nameless: list[int] = field(default_factory=list)  # the lines of rows that are kept, and have no name or code
    omitted_gross: float = 0.0  # the amount of the derivatives that were left out
    omitted_weight: float = 0.0  # the weight of those that have no amount
    sensitivities: list[StatedSensitivity] = field(default_factory=list)
    money_market: MoneyMarket | None = None  # the terms that a money fund's filing gives
    stated: dict[str, float] = field(default_factory=dict)  # and its own figures, by their names in a summary

    @property
    def run_of_row(self) -> Ints:
        """Each row's place in `headings`."""
        return self.rows.numbers("heading").astype(np.intp)

    def copy(self) -> "ReadTable":
        """A table whose rows and warnings can be changed without touching this one."""
        twin = copy(self)
        twin.rows = self.rows.copy()
        twin.headings = list(self.headings)
        twin.totals = list(self.totals)
        twin.notices, twin.notes, twin.skipped = list(self.notices), list(self.notes), list(self.skipped)
        return twin

    def error(self, message: str, row: int, field: str | None = None, hint: str | None = None) -> InputError:
        """An error about one row."""
        return InputError(message, file=self.file, line=int(self.rows.data["line"][row]), field=field, hint=hint)

    def warn(self, code: str, fact: str, advice: str = "", about: str = "") -> None:
        """Add a warning about this file."""
        self.notices.append(Notice(code, f"{self.file}: {fact}", advice, about=about))

    def warn_of_unreadable(self, name: str, wrong: Mask, cells: Sequence[str] | Texts) -> None:
        """Say that these cells of a field's column were left blank."""
        if wrong.any():
            first = int(wrong.argmax())
            line = int(self.rows.data["line"][first])
            self.notices.append(unreadable_cells(self.file, name, int(wrong.sum()), cells[first], line))

    def restate(self, old: str, name: str | None, note: str = "") -> None:
        """Correct the record of what a column was read as."""
        self.readings = [
            replace(reading, field=name, note=note) if reading.field == old else reading for reading in self.readings
        ]

    def settle_date(self) -> None:
        """Keep one column `date`: its own, else the trade date, else the title's."""
        rows = self.rows
        if "trade_date" in rows:
            rows.data.setdefault("date", rows.data.pop("trade_date"))
        if "date" not in rows and self.as_of:
            rows.data["date"] = np.full(rows.size, day_number(self.as_of))

    def halve_spread(self) -> None:
        """Keep a spread as `half_spread` alone, however it was given."""
        rows = self.rows
        if "bid_ask_spread" in rows:
            rows.data["half_spread"] = filled(rows.numbers("half_spread"), rows.data.pop("bid_ask_spread") / 2)

    def header_of(self, name: str) -> str:
        """The header of the column that was read as a field; blank if there is none."""
        return next((reading.header for reading in self.readings if reading.field == name), "")

    def label(self, row: int, fields: Sequence[str]) -> str:
        """The first of these text fields that a row has."""
        return next(filter(None, (self.rows.data[name][row] for name in fields if name in self.rows)), "")

    def drop(self, rows: Iterable[tuple[int, str, str, bool]]) -> None:
        """Leave rows out, on the record: each with its label, the reason, and whether it deserves a warning."""
        if dropped := list(rows):
            lines = self.rows.data["line"]
            self.skipped += [Skipped(int(lines[row]), label, reason, loud) for row, label, reason, loud in dropped]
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
