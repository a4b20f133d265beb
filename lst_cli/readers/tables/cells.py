"""Turns a section's text into typed columns."""

import math
import re
from collections.abc import Sequence

import numpy as np

from lst_cli.core import dates
from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.errors import MAX_PROBLEMS, Problem
from lst_cli.core.formatting import count, quoted
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Columns, Texts, day_number, map_distinct
from lst_cli.models.scalars import DATE, SMALLEST, Numeric
from lst_cli.readers.formats.grid import NO_STORED_VALUE, is_error
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.conventions import Conventions
from lst_cli.readers.tables.header import MONEY_FIELDS, HeaderColumn
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.table import Reading, unreadable_cells
from lst_cli.readers.tables.titles import Title

_ABBREVIATED = MONEY_FIELDS | {"daily_volume", "daily_limit", "quantity", "units_or_face", "units"}  # as in 1.2M
_NO_DATE = r"(?i)perp.*|n/?a|none|open|0+|0+[-/.]0+[-/.]0+"
_MOST_FAULTS = 50 * MAX_PROBLEMS  # kept for a column, since some may prove to be on rows that are left out


class TypedSection:
    """A section's `rows`, and what its cells said besides. Its faults wait in `problems`, in case it is left out.

    A `weight` is as written. Beside it, `weight_has_unit` marks the cells with a % sign, and `weight_bound` has the
    figure of a cell such as `<0.01%`.
    """

    def __init__(self, section: Section, title: Title, request: TableRequest, conventions: Conventions) -> None:
        self.section, self.title, self._request, self._conventions = section, title, request, conventions
        self._file, self._kind = request.source.name, request.kind
        self.problems: list[Problem] = list(section.problems)
        self.notices: list[Notice] = []
        self.currencies: dict[str, str] = {}
        self.weight_step = 0.0  # the last digit to which weights are written
        self.scaled_by_title = False
        self._notes: dict[str, str] = {}
        self.renamed: dict[str, str | None] = {}  # fields that their cells show to be another, or none
        self._lines = np.concatenate(section.lines, dtype=float)
        self.rows = Columns(section.rows, {"line": self._lines})
        for name, column in section.header.columns.items():
            self._read(name, column)

    @property
    def readings(self) -> list[Reading]:
        """What each column was read as."""
        header = self.section.header
        read = {column.index: name for name, column in header.columns.items()}
        readings = []
        for index, text in enumerate(header.cells):
            if name := read.get(index):
                readings.append(Reading(self._file, text, self.renamed.get(name, name), self._notes.get(name, "")))
            elif rival := header.passed_over.get(index):
                preferred = quoted(header.columns[rival.field].header)
                readings.append(Reading(self._file, text, None, f"{preferred} is preferred"))
            elif text:
                readings.append(Reading(self._file, text, None, "not used"))
        return readings

    def _read(self, name: str, column: HeaderColumn) -> None:
        scalar = self._kind.scalar(name)
        if isinstance(scalar, Numeric):
            packed = self.section.packed[name]
            parsed = numbers.joined([part.parse(self._conventions.mark) for part in packed])
            values = self._numbers(parsed, [part.text for part in packed], column, scalar)
            self.rows.data.setdefault(self.renamed.get(name) or name, values)
            return
        cells = self.section.text_column(name)
        self.rows.data[name] = self._dates(cells, column) if scalar is DATE else cells
        if name in self._kind.keeps_text:
            self.rows.data[f"{name}_text"] = cells
        if self._conventions.typed and scalar is not DATE and name not in self._kind.optional:
            errors = map_distinct(cells, is_error, bool)
            for place in self._faulty(errors, name):
                self._fault(place, column, _why_not(cells[place], "text"))

    def _scale(self, column: HeaderColumn) -> float | None:
        if column.field not in MONEY_FIELDS:
            return column.scale
        own = self._request.options.scale or column.scale
        self.scaled_by_title |= column.field == "market_value" and not own and bool(self.title.scale)
        return own or self.title.scale

    def _faulty(self, wrong: Mask, name: str) -> list[int]:
        return [] if name in self._kind.lenient else np.flatnonzero(wrong)[:_MOST_FAULTS].tolist()

    def _fault(self, place: int, column: HeaderColumn, message: str, hint: str | None = None) -> None:
        self.problems.append(Problem(message, self._file, int(self._lines[place]), column.header, hint))

    def _numbers(
        self, parsed: numbers.ParsedNumbers, texts: list[str], column: HeaderColumn, scalar: Numeric
    ) -> Floats:
        values, divisors, name = parsed.values, parsed.divisors, column.field
        bare = True if divisors is None else divisors == 1
        if name == "weight" and self._kind.is_holdings:
            scalar = Numeric(bare=math.inf)
            self._describe_weights("\n".join(texts), bare)
        elif name == "weight" and divisors is None:
            scalar = Numeric()
        elif column.divisor > 1 and scalar.bare:
            values, bare = self._under_unit(values, bare, column), False
        elif name == "price" and divisors is not None:  # a bond's 98.5% of par is its price per 100
            values, divisors = np.where(divisors == 100, values * 100, values), np.where(divisors == 100, 1, divisors)
        elif name == "daily_volume" and parsed.currencies:
            self.renamed[name] = "daily_traded_value"
        if scale := self._scale(column):
            with np.errstate(over="ignore"):  # a cell such as 1.2B has its own scale
                values = values * (scale if divisors is None else np.where(divisors < 1, 1, scale))
            self._notes[name] = f"times {scale:,.10g}"
        values[(values < SMALLEST) & (values > -SMALLEST)] = 0.0
        wrong = scalar.rejects(values, bare)
        if divisors is not None:
            wrong |= ((divisors > 1) & (scalar.bare is None)) | ((divisors < 1) & (name not in _ABBREVIATED))
        wrong[list(parsed.unreadable)] = True
        if name == "equity_outstanding" and len({*parsed.currencies, column.currency} - {""}) > 1:
            wrong[:] = True
        elif name == "equity_outstanding" or name not in self._kind.optional:
            self._note_currency(parsed.currencies, column)
        if wrong.any():
            self._refuse(wrong, values, "\n".join(texts).split("\n"), column, scalar)
            values[wrong] = np.nan
        missing = sum(text.count("#N/A") for text in texts) if self._conventions.typed else 0
        if missing:
            message = f"{self._file}: read {count(missing, 'cell')} of #N/A under {quoted(column.header)} as blank."
            self.notices.append(Notice("not-available", message))
        return values

    def _describe_weights(self, text: str, bare: Mask | bool) -> None:
        if bare is not True:
            self.rows.data["weight_has_unit"] = np.where(bare, np.nan, 1.0)
        if "<" in text or "≤" in text:
            self.rows.data["weight_bound"] = map_distinct(text.split("\n"), numbers.bound_of)
        self.weight_step = numbers.last_digit(text, self._conventions.mark)

    def _refuse(self, wrong: Mask, values: Floats, cells: list[str], column: HeaderColumn, scalar: Numeric) -> None:
        name = column.field
        if name in self._kind.optional:
            self._left_blank(name, wrong, cells)
            return
        hint = None
        if wrong.sum() > 1 and wrong.all():
            hint = f"If this column is not {name}, add `columns: {{{name}: none}}` {self._request.where}."
        for place in self._faulty(wrong, name):
            self._fault(place, column, self._why(cells[place], float(values[place]), scalar), hint)

    def _left_blank(self, name: str, wrong: Mask, cells: Sequence[str] | Texts) -> None:
        first = int(wrong.argmax())
        self.notices.append(unreadable_cells(self._file, name, int(wrong.sum()), cells[first], int(self._lines[first])))

    def _under_unit(self, values: Floats, bare: Mask | bool, column: HeaderColumn) -> Floats:
        """Values under a header that says % or bp. In a workbook, a bare 0.25 there may be 25% or a quarter of one."""
        in_doubt = self._conventions.typed and column.divisor == 100 and bare is True and not (values > 1).any()
        as_fractions = in_doubt and column.field in ("volatility", "participation", "sellable")
        unit = "in percent" if column.divisor == 100 else "in basis points"
        self._notes[column.field] = "fractions" if as_fractions else unit
        if in_doubt:
            fact = (
                f"{self._file}: the numbers under {quoted(column.header)} are read as "
                f"{'fractions' if as_fractions else 'percent'}, though a workbook can hold either."
            )
            advice = "If that is wrong, format them as percentages."
            self.notices.append(Notice("percent-or-fraction", fact, advice))
        return values if as_fractions else np.where(bare, values / column.divisor, values)

    def _note_currency(self, in_cells: frozenset[str], column: HeaderColumn) -> None:
        stated = set(filter(None, [*in_cells, column.currency]))
        if len(stated) > 1:
            self.problems.append(mixed_currencies(self._file, int(self._lines[0]), column.header, stated))
        elif stated:
            self.currencies[self.renamed.get(column.field) or column.field] = min(stated)

    def _why(self, cell: str, value: float, scalar: Numeric) -> str:
        if math.isnan(value) and numbers.is_number(cell):
            return f"{quoted(cell)} doesn't fit the decimal {self._conventions.mark} of the table's other numbers"
        if math.isinf(value):
            return f"{quoted(cell)} is too large"
        try:
            if not math.isnan(value):
                scalar.parse(value)
        except ValueError as error:
            return str(error)
        return _why_not(cell, "a number")

    def _dates(self, cells: Texts, column: HeaderColumn) -> Floats:
        optional = column.field in self._kind.optional
        order = self._conventions.order_of(cells) if optional else self._conventions.order

        def read(cell: str) -> float:
            if not cell or re.fullmatch(_NO_DATE, cell):
                return math.nan
            both = dates.readings(cell, column.field in ("maturity", "lock_up_until"))
            beyond_doubt = both.dmy if both.dmy == both.mdy else None
            day = both.under(order) if order else beyond_doubt
            return day_number(day) if day else math.inf

        days: Floats = map_distinct(cells, read)
        wrong = np.isinf(days)
        if optional and wrong.any():
            self._left_blank(column.field, wrong, cells)
        for place in () if optional else self._faulty(wrong, column.field):
            cell = cells[place]
            out_of_order = f"{quoted(cell)} is not in the order of the other dates"
            message = out_of_order if any(dates.readings(cell)) else _why_not(cell, "a date")
            self._fault(place, column, message, "Write it like 2026-06-30.")
        return np.where(wrong, np.nan, days)


def mixed_currencies(file: str, line: int, header: str, stated: set[str]) -> Problem:
    """The fault of a column whose amounts are in several currencies."""
    hint = "State them in one currency, or put the currency in a column of its own."
    return Problem(f"mixes amounts in {' and '.join(sorted(stated))}", file, line, header, hint)


def _why_not(cell: str, what: str) -> str:
    if cell == NO_STORED_VALUE:
        return "is a formula with no stored value. Open the workbook in a spreadsheet, and save it again"
    return f"{quoted(cell)} is a spreadsheet's error" if what == "text" else f"{quoted(cell)} is not {what}"
