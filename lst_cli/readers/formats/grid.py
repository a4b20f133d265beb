"""Cells in blocks of columns: what every table format is turned into before its layout is read."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import zip_longest
from typing import Any

import numpy as np

from lst_cli.core.arrays import Ints

BLOCK_ROWS = 20_000
MAX_CELLS = 50_000_000
_BLOCK_CELLS = 2_000_000
PERCENT, PERCENT_SIGN = "0%", '0"%"'  # the first shows 0.5 as 50%, the second as 0.5%
BUILT_IN_FORMATS = {9: PERCENT, 10: PERCENT}  # by their numbers in ECMA-376, 18.8.30
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_MOST_MERGED = 2_000_000  # cells that are filled

NO_STORED_VALUE = "#FORMULA!"  # stands for a formula whose result the workbook doesn't hold
_ERRORS = frozenset(
    ("#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", NO_STORED_VALUE)
)


def is_error(cell: str) -> bool:
    """Whether a cell is one of a spreadsheet's errors. `#N/A` is none: it stands for a blank."""
    return cell in _ERRORS


class Exact(str):
    """A number that a workbook holds as a number, so that its decimal mark is not in doubt. It may end in %."""

    __slots__ = ()

    @classmethod
    def of(cls, number: float) -> "Exact":
        """The shortest text that gives the number back."""
        return cls(int(number) if abs(number) < 1e15 and number == int(number) else repr(number))


class Spanned(Exact):
    """A merged cell's number, in a row under its first."""

    __slots__ = ()


@dataclass
class Block:
    """Consecutive rows, stored by column and padded with blanks."""

    columns: Sequence[Sequence[str]]
    lines: Ints
    widths: Ints | None = None  # cells in each row as written, where rows differ
    packed: dict[int, Any] = field(default_factory=dict)  # for `numbers.packed_column`

    def row(self, index: int) -> list[str]:
        """One row's cells, stripped."""
        return [column[index].strip() for column in self.columns]

    def from_row(self, start: int) -> "Block":
        """The rows from this one on."""
        widths = None if self.widths is None else self.widths[start:]
        return Block([column[start:] for column in self.columns], self.lines[start:], widths)

    def column(self, index: int) -> Sequence[str]:
        """One column's cells; blanks if the rows don't reach it."""
        return self.columns[index] if index < len(self.columns) else [""] * self.lines.size


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as a grid: a workbook's sheet, or text split at one delimiter."""

    blocks: Callable[[], Iterator[Block]]
    name: str | None = None
    delimiter: str | None = None
    hidden: bool = False
    hidden_lines: Callable[[], Collection[int]] = tuple


def to_blocks(rows: Sequence[Sequence[str]], lines: Ints) -> Iterator[Block]:
    """Rows as blocks. One very wide row doesn't pad all the others."""
    if not rows:
        return
    widths = np.fromiter(map(len, rows), np.intp, len(rows))
    if len(rows) > 1 and int(widths.max()) * len(rows) > _BLOCK_CELLS:
        half = len(rows) // 2
        yield from to_blocks(rows[:half], lines[:half])
        yield from to_blocks(rows[half:], lines[half:])
    else:
        yield Block(list(zip_longest(*rows, fillvalue="")), lines, widths)


def percent_format(code: str) -> str | None:
    """How a number format shows a percent sign, if it does."""
    code = code.partition(";")[0]
    if "%" in _LITERAL.sub("", code):
        return PERCENT
    return PERCENT_SIGN if re.search(r'"\s*%\s*"|\\%', code) else None


def shown_as(cell: str, mark: str) -> str:
    """A cell under its mark: a percent format, or else the text that stands in for it."""
    if mark not in (PERCENT, PERCENT_SIGN):
        return mark
    if not isinstance(cell, Exact):
        return cell
    return Exact(f"{Decimal(cell).scaleb(2 if mark == PERCENT else 0):f}%")


@dataclass
class CellMarks:
    """What a sheet says besides its values: percent formats, merged cells and hidden rows. All count from 0."""

    cells: dict[int, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # a column, with its first and last row

    def applied(self, rows: Iterable[list[str]]) -> Iterable[list[str]]:
        """The sheet's rows as they show. A merged cell fills those of its rows that have anything of their own."""
        if not self.cells and not self.merged:
            yield from rows
            return
        starts: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for column, first, last in self.merged[:_MOST_MERGED]:
            starts[first].append((column, last))
        spanning: list[tuple[int, int, str]] = []
        for number, row in enumerate(rows):
            for column, mark in self.cells.get(number, ()):
                if column < len(row) or mark not in (PERCENT, PERCENT_SIGN):
                    row += [""] * (column + 1 - len(row))
                    row[column] = shown_as(row[column], mark)
            spanning = [span for span in spanning if span[1] >= number]
            for column, _, cell in spanning if any(row) else ():
                row += [""] * (column + 1 - len(row))
                row[column] = row[column] or (Spanned(cell) if isinstance(cell, Exact) else cell)
            spanning += [(column, last, row[column]) for column, last in starts.get(number, ()) if column < len(row)]
            yield row
