"""Turns a section's text into typed columns, under one decimal mark and one date order for the whole table."""

import math
import re
from collections.abc import Sequence
from datetime import date
from functools import cached_property

import numpy as np

from lst_cli.core import dates
from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.core.errors import MAX_PROBLEMS, InputError, Problem
from lst_cli.core.formatting import quoted
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Columns, Texts, day_number, map_distinct
from lst_cli.models.scalars import DATE, SMALLEST, Numeric
from lst_cli.models.tables import TableFile
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.header import MONEY_FIELDS, HeaderColumn, TableKind
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.table import unreadable_cells

_ABBREVIATED = ("daily_volume", "daily_traded_value", "outstanding")  # where 1.2M is usual
_NO_DATE = r"(?i)perp.*|n/?a|none|open|0+|0+[-/.]0+[-/.]0+"


class CellReader:
    """Reads the sections of one layout. Faults gather in `problems`, so that all are reported at once."""

    def __init__(
        self, layout: Layout, kind: TableKind, options: TableFile, where: str, title_dates: Sequence[str]
    ) -> None:
        self._layout, self._kind, self._options, self._where = layout, kind, options, where
        self._title_dates = title_dates
        self._comma_delimited = layout.sheet.delimiter == ","
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        self.notes: dict[str, str] = {}
        self.renamed: dict[str, str] = {}  # fields that their cells show to be another
        self.currencies: dict[str, str] = {}
        self.has_unit: set[str] = set()
        self.percent_header: set[str] = set()
        self._mark = options.decimal or self._decide_mark()

    def _decide_mark(self) -> numbers.Mark:
        columns = [item for section in self._layout.sections for item in section.packed.items()]
        parts = [part for name, column in columns if name not in self._kind.optional for part in column]
        if self._comma_delimited and all(part.plain is not None for part in parts):
            return "point"
        votes, doubtful = numbers.evidence(part.text for part in parts)
        if votes:
            return "point" if votes["point"] >= votes["comma"] else "comma"
        if doubtful:
            typed = not self._layout.sheet.delimiter
            unread = (numbers.pack(cells, typed) for section in self._layout.sections for cells in section.unread)
            if len(votes := numbers.evidence(unread)[0]) == 1:
                return next(iter(votes))
            if not self._comma_delimited:
                raise InputError(
                    f"{quoted(doubtful)} could have a decimal mark or a thousands separator, and no cell settles it",
                    file=self._layout.file,
                    line=self._line_of(doubtful),
                    hint=f"Add `decimal: comma` or `decimal: point` {self._where}.",
                )
        return "point"

    def _line_of(self, cell: str) -> int | None:
        for section in self._layout.sections:
            columns = [np.concatenate(parts).tolist() for parts in section.texts.values()]
            columns += ["\n".join(part.text for part in parts).split("\n") for parts in section.packed.values()]
            for cells in columns:
                if cell in cells:
                    return int(np.concatenate(section.lines)[cells.index(cell)])
        return None

    @cached_property
    def _order(self) -> dates.Order:
        if self._options.date_order:
            return self._options.date_order
        sections = self._layout.sections
        fields = [
            name for name, scalar in self._kind.fields.items() if scalar is DATE and name not in self._kind.optional
        ]
        texts = dict.fromkeys(
            cell
            for section in sections
            for name in fields
            for part in section.texts.get(name, ())
            for cell in part.tolist()
        )
        orders, doubtful = dates.evidence([*self._title_dates, *texts])
        if doubtful and not orders:
            unread = {cell for section in sections for cells in section.unread for cell in cells}
            orders = found if len(found := dates.evidence(unread)[0]) == 1 else []
        if orders or not doubtful:
            return orders[0] if orders else "mdy"
        if not self._comma_delimited:
            raise InputError(
                f"the date {quoted(doubtful)} could be day first or month first, and no other date settles it",
                file=self._layout.file,
                line=self._line_of(doubtful),
                hint=f"Add `date_order: dmy` or `date_order: mdy` {self._where}.",
            )
        message = (
            f"{self._layout.file}: read {quoted(doubtful)} month first, as {dates.readings(doubtful).mdy}. "
            f"If it is day first, add `date_order: dmy` {self._where}."
        )
        self.notices.append(Notice("date-order", message))
        return "mdy"

    def date(self, text: str | None) -> date | None:
        """A date from the title."""
        if text is None:
            return None
        found = dates.readings(text)
        return found.under(self._order) or found.dmy or found.mdy

    def number(self, text: str) -> float | None:
        """A number from the title."""
        marks = numbers.form_of(text).marks
        value = numbers.parse(numbers.pack([text]), self._mark if self._mark in marks else min(marks)).values[0]
        return float(value) if 0 < value < 1e18 else None

    def read(self, section: Section, scale: float | None) -> Columns:
        """One section's columns. `scale` is the title's, for money columns."""
        lines = np.concatenate(section.lines)
        rows = Columns(section.rows, {"line": lines.astype(float)})
        for name, column in section.header.columns.items():
            scalar = self._kind.scalar(name)
            if isinstance(scalar, Numeric):
                factor = (self._options.scale or column.scale or scale) if name in MONEY_FIELDS else column.scale
                blocks = list(zip(section.packed[name], section.lines))
                if len(plain := [part.plain for part, _ in blocks if part.plain is not None]) == len(blocks):
                    blocks = [
                        (numbers.Packed("\n".join(part.text for part, _ in blocks), np.concatenate(plain)), lines)
                    ]
                parts = [self._numbers(*block, column, scalar, factor) for block in blocks]
                rows.data.setdefault(self.renamed.get(name, name), np.concatenate(parts))
            else:
                cells = np.concatenate(section.texts[name])
                self.percent_header.update([name] if column.divisor == 100 else [])
                rows.data[name] = self._dates(cells, lines, column) if scalar is DATE else cells
        return rows

    def _fault(self, line: int, column: HeaderColumn, message: str, hint: str | None = None) -> None:
        self.problems.append(Problem(message, self._layout.file, int(line), column.header, hint))

    def _numbers(
        self, part: numbers.Packed, lines: Ints, column: HeaderColumn, scalar: Numeric, scale: float | None
    ) -> Floats:
        text = part.text
        plain = part.plain if self._mark == "point" or "." not in text else None
        parsed = numbers.parse(text, self._mark) if plain is None else numbers.ParsedNumbers(plain)
        values, name = parsed.values, column.field
        bare = True if parsed.divisors is None else parsed.divisors == 1
        if name == "weight" and parsed.divisors is None:  # settled by the column's sum, once totals are out
            scalar = Numeric()
            self.percent_header.update([name] if column.divisor == 100 else [])
        elif column.divisor > 1 and scalar.bare:
            values, bare = self._under_unit(values, bare, column), False
        elif name == "price" and parsed.divisors is not None:  # a bond's 98.5% of par is its price per 100
            values, parsed = (
                np.where(parsed.divisors == 100, values * 100, values),
                parsed._replace(divisors=np.where(parsed.divisors == 100, 1, parsed.divisors)),
            )
        elif name == "daily_volume" and parsed.currencies:
            self.renamed[name] = "daily_traded_value"
        if scale:
            with np.errstate(over="ignore"):
                values = values * scale
            self.notes[name] = f"times {scale:,.10g}"
        values[np.abs(values) < SMALLEST] = 0.0
        wrong = scalar.rejects(values, bare)
        if parsed.divisors is not None:
            self.has_unit.add(name)
            wrong |= ((parsed.divisors > 1) & (scalar.bare is None)) | (
                (parsed.divisors < 1) & (name not in _ABBREVIATED)
            )
        wrong[list(parsed.unreadable)] = True
        if name not in self._kind.optional:
            self._note_currency(parsed.currencies, column, int(lines[0]))
        if wrong.any() and name in self._kind.optional:
            self._left_blank(name, wrong, text.split("\n"), lines)
            values[wrong] = np.nan
        elif wrong.any():
            cells = text.split("\n")
            hint = (
                f"If this column is not {name}, add `columns: {{{name}: none}}` {self._where}."
                if wrong.sum() > 1 and wrong.all()
                else None
            )
            for place in np.flatnonzero(wrong)[: 0 if name in self._kind.lenient else MAX_PROBLEMS + 1]:
                self._fault(lines[place], column, self._why(cells[place], float(values[place]), scalar), hint)
            values[wrong] = np.nan
        return values

    def _left_blank(self, name: str, wrong: Mask, cells: Sequence[str] | Texts, lines: Ints) -> None:
        first = int(wrong.argmax())
        self.notices.append(unreadable_cells(self._layout.file, name, int(wrong.sum()), cells[first], lines[first]))

    def _under_unit(self, values: Floats, bare: Mask | bool, column: HeaderColumn) -> Floats:
        """Values under a header that says % or bp. A workbook may hold 0.25 and show it as 25%."""
        in_doubt = (
            not self._layout.sheet.delimiter and column.divisor == 100 and bare is True and not (values > 1).any()
        )
        as_fractions = in_doubt and column.field in ("volatility", "participation", "sellable")
        self.notes[column.field] = (
            "fractions" if as_fractions else "in percent" if column.divisor == 100 else "in basis points"
        )
        if in_doubt:
            message = (
                f"{self._layout.file}: the numbers under {quoted(column.header)} are read as "
                f"{'fractions' if as_fractions else 'percent'}, "
                "though a workbook can hold either. If that is wrong, write them as text with a % sign."
            )
            self.notices.append(Notice("percent-or-fraction", message))
        return values if as_fractions else np.where(bare, values / column.divisor, values)

    def _note_currency(self, in_cells: frozenset[str], column: HeaderColumn, line: int) -> None:
        name = self.renamed.get(column.field, column.field)
        stated = set(filter(None, [*in_cells, column.currency, self.currencies.get(name)]))
        if len(stated) > 1:
            hint = "State them in one currency, or put the currency in a column of its own."
            self._fault(line, column, f"mixes amounts in {' and '.join(sorted(stated))}", hint)
        elif stated:
            self.currencies[name] = min(stated)

    def _why(self, cell: str, value: float, scalar: Numeric) -> str:
        if math.isnan(value) and numbers.is_number(cell):
            return f"{quoted(cell)} doesn't fit the decimal {self._mark} of the table's other numbers"
        if math.isinf(value):
            return f"{quoted(cell)} is too large"
        try:
            if not math.isnan(value):
                scalar.parse(value)
        except ValueError as error:
            return str(error)
        return f"{quoted(cell)} is not a number"

    def _own_order(self, cells: Texts) -> dates.Order | None:
        """The order of an optional column's dates: by themselves, else by the table's others. None if in doubt."""
        if self._options.date_order:
            return self._options.date_order
        orders, doubtful = dates.evidence(set(cells))
        if doubtful and not orders:
            sections, fields = self._layout.sections, self._kind.fields
            others = [parts for one in sections for name, parts in one.texts.items() if fields.get(name) is DATE]
            orders = dates.evidence({*self._title_dates, *(cell for parts in others for cell in parts[0])})[0]
        return orders[0] if orders else None

    def _dates(self, cells: Texts, lines: Ints, column: HeaderColumn) -> Floats:
        optional = column.field in self._kind.optional
        order = self._own_order(cells) if optional else self._order

        def read(cell: str) -> float:
            if not cell or re.fullmatch(_NO_DATE, cell):
                return math.nan
            both = dates.readings(cell, column.field in ("maturity", "lock_up_until"))
            found = both.under(order) if order else both.dmy if both.dmy == both.mdy else None
            return day_number(found) if found else math.inf

        days: Floats = map_distinct(cells, read)
        wrong = np.isinf(days)
        if optional and wrong.any():
            self._left_blank(column.field, wrong, cells, lines)
        for place in np.flatnonzero(wrong)[: 0 if optional or column.field in self._kind.lenient else MAX_PROBLEMS + 1]:
            fault = "is not in the order of the other dates" if any(dates.readings(cells[place])) else "is not a date"
            self._fault(lines[place], column, f"{quoted(cells[place])} {fault}", "Write it like 2026-06-30.")
        return np.where(wrong, np.nan, days)
