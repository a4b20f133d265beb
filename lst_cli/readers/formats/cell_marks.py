"""What a workbook says of its cells besides their values: percent formats, merged cells and hidden rows."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from lst_cli.readers.formats.grid import Exact, Spanned

PERCENT, PERCENT_SIGN = "0%", '0"%"'  # the first shows 0.5 as 50%, the second as 0.5%
BUILT_IN_FORMATS = {9: PERCENT, 10: PERCENT}  # by their numbers in ECMA-376, 18.8.30
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_MOST_MERGED = 2_000_000  # cells that are filled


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
    """The marks of one sheet. Rows and columns count from 0."""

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
