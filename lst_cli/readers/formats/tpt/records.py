"""The template's rows as typed columns. The decimal mark and the order of dates are decided once, from all cells."""

import math
import re
from collections.abc import Sequence
from copy import copy

import numpy as np

from lst_cli.core import dates
from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.core.errors import MAX_PROBLEMS, InputError, Problem, raise_problems
from lst_cli.core.formatting import quoted
from lst_cli.models.columns import Texts, day_number, map_distinct, text_array
from lst_cli.models.scalars import LARGEST
from lst_cli.models.tables import TableFile
from lst_cli.readers.formats.tpt.template import Delivery, Field
from lst_cli.readers.tables import numbers

_NUMBERS = (
    Field.NET_ASSETS,
    Field.PORTFOLIO_DURATION,
    Field.QUANTITY,
    Field.LOCAL_FACE,
    Field.LOCAL_VALUE,
    Field.LOCAL_CLEAN_VALUE,
    Field.VALUE,
    Field.CLEAN_VALUE,
    Field.EXPOSURE,
    Field.COUPON,
    Field.DURATION,
)
_ESSENTIAL = (Field.VALUE, Field.NET_ASSETS, Field.DATE)  # a fault elsewhere leaves a blank, with a warning
_BLANKS = frozenset(("n/a", "#n/a", "n.a.", "nan", "nat", "null", "none", "-"))
# 2958465 is 9999-12-31 in a workbook.
_NO_DATE = re.compile(r"^9999|\b9999\b|^2958465|^0[-0:/. ]*$|\b1899\b|1900-01-0[01]|(?i:perp)")


class Records:
    """Rows of the template. A field that the file leaves out is blank."""

    def __init__(self, file: str, deliveries: Sequence[Delivery], options: TableFile, where: str) -> None:
        self.file, self._options, self._where = file, options, where
        self.headers = {field: header for part in reversed(deliveries) for field, header in part.headers.items()}
        self.lines: Ints = np.array([line for part in deliveries for line in part.lines], np.intp)
        self.sheets: Texts = text_array(part.sheet or "" for part in deliveries for _ in part.lines)
        self.unreadable: list[str] = []
        self._written = {
            field: text_array(cell for part in deliveries for cell in part.cells.get(field) or [""] * len(part.lines))
            for field in self.headers
        }
        self._numbers: dict[Field, Floats] = {}
        self._texts: dict[Field, Texts] = {}

    @property
    def size(self) -> int:
        """The count of rows."""
        return self.lines.size

    def take(self, rows: Mask) -> "Records":
        """Only these rows."""
        part = copy(self)
        part.lines, part.sheets = self.lines[rows], self.sheets[rows]
        part._written, part._numbers, part._texts = (
            {field: column[rows] for field, column in held.items()}
            for held in (self._written, self._numbers, self._texts)
        )
        return part

    def text(self, field: Field) -> Texts:
        """A field's cells, trimmed."""
        if field not in self._texts:
            cells = self._written.get(field)
            self._texts[field] = np.full(self.size, "", object) if cells is None else map_distinct(cells, _trim, object)
        return self._texts[field]

    def upper(self, field: Field) -> Texts:
        """A field of codes, in capitals."""
        return map_distinct(self.text(field), str.upper, object)

    def choice(self, field: Field) -> Floats:
        """The number of an entry in a closed list, whether it is written `9`, `9.0`, `CQS 9` or `9 - None`."""
        return map_distinct(self.text(field), _choice)

    def number(self, field: Field) -> Floats:
        """A field of numbers, once `read_numbers` has read them."""
        return self._numbers[field] if field in self._numbers else np.full(self.size, np.nan)

    def change_sign(self, field: Field, rows: Mask) -> None:
        """Turn a field of numbers round on some rows."""
        self._numbers[field] = np.where(rows, -self.number(field), self.number(field))

    def read_numbers(self) -> None:
        """Parse every field of numbers. A coupon stays in percent, with or without the sign."""
        packed = {
            field: numbers.pack(np.where(self.text(field) == "", "", self._written[field]).tolist(), typed=True)
            for field in _NUMBERS
            if field in self._written
        }
        packed = {field: re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text) for field, text in packed.items()}
        mark = self._options.decimal or self._decimal_mark(list(packed.values()))
        for field, text in packed.items():
            parsed = numbers.parse(text, mark)
            values = parsed.values
            if field is Field.COUPON and parsed.divisors is not None:
                values = np.where(parsed.divisors == 1, values, values * 100)
            faulty = np.abs(values) > LARGEST
            faulty[list(parsed.unreadable)] = True
            self._fault(field, faulty, "a number")
            self._numbers[field] = np.where(faulty, np.nan, values)

    def _decimal_mark(self, packed: list[str]) -> numbers.Mark:
        votes, doubtful = numbers.evidence(packed)
        if not votes and doubtful and "," in doubtful:  # a point needs no proof: it is the template's own mark
            hint = f"Add `decimal: comma` or `decimal: point` {self._where}."
            raise InputError(
                f"the comma in {quoted(doubtful)} could mark decimals or thousands", file=self.file, hint=hint
            )
        return numbers.likelier_mark(votes)

    def days(self, field: Field) -> Floats:
        """A field of dates, in days since 1970. The template's 9999-12-31 is none."""
        cells = map_distinct(self.text(field), lambda cell: "" if _NO_DATE.search(cell[:10]) else cell, object)
        order = self._date_order(set(cells))

        def read(cell: str) -> float:
            day = dates.readings(cell, future=field is Field.MATURITY).under(order)
            return day_number(day) if day else math.nan

        days = map_distinct(cells, read)
        self._fault(field, np.isnan(days) & (cells != ""), "a date")
        return days

    def _date_order(self, cells: set[str]) -> dates.Order:
        if self._options.date_order:
            return self._options.date_order
        doubtful = dates.evidence(sorted(cells))[1]
        orders = dates.evidence({*self.text(Field.DATE), *self.text(Field.MATURITY)})[0]
        if doubtful and len(orders) != 1:
            hint = f"Add `date_order: dmy` or `date_order: mdy` {self._where}."
            raise InputError(f"{quoted(doubtful)} could be day first or month first", file=self.file, hint=hint)
        return orders[0] if orders else "dmy"

    def _fault(self, field: Field, rows: Mask, what: str) -> None:
        faulty = np.flatnonzero(rows)
        if field not in _ESSENTIAL:
            self.unreadable += [
                f"{quoted(self.text(field)[row])} (line {self.lines[row]}, field {field})" for row in faulty
            ]
            return
        shown = faulty[: MAX_PROBLEMS + 1 if field is Field.VALUE else 1]  # the others repeat on every row
        raise_problems([self.problem(row, field, f"{quoted(self.text(field)[row])} is not {what}") for row in shown])

    def problem(self, row: int, field: Field, message: str) -> Problem:
        """A fault in one cell."""
        return Problem(message, self.file, int(self.lines[row]), self.headers[field])


def _trim(cell: str) -> str:
    text = " ".join(cell.split())
    return "" if text.lower() in _BLANKS else text


def _choice(cell: str) -> float:
    match = re.match(r"\D{0,20}(\d{1,3})(?!\d)", cell)
    return float(match[1]) if match else math.nan
