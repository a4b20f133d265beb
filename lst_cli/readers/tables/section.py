"""The rows under one header, as they are gathered block by block."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from lst_cli.core.arrays import Ints
from lst_cli.core.errors import MAX_PROBLEMS, Problem
from lst_cli.core.formatting import quoted
from lst_cli.core.word_lists import composed
from lst_cli.models.columns import Texts, map_distinct, text_array
from lst_cli.models.position import IDENTIFIERS, SIZE_FIELDS
from lst_cli.models.scalars import Numeric
from lst_cli.readers.formats.grid import Block, Spanned
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.header import Header, HeaderColumn, TableKind

_BLANKS = frozenset(
    ("-", "--", "---", "–", "—", "N/A", "n/a", "#N/A", "#N/A N/A", "n.a.", "N.A.", "null", "nan", "NaN")
)
_ADDED_UP = (*SIZE_FIELDS, "local_value", "units_or_face", "face_or_notional", "units", "net_flow")


@dataclass
class Section:
    """Number columns are held packed (see `numbers.pack`), until the whole table has settled their decimal mark."""

    kind: TableKind
    header: Header
    line: int
    title: list[list[str]]
    start: int  # its first row among all the table's
    continues: bool = False  # it is the rest of the section before, after a grand total
    rows: int = 0
    lines: list[Ints] = field(default_factory=list)
    packed: dict[str, list[numbers.Packed]] = field(default_factory=dict)
    texts: dict[str, list[Texts | str]] = field(default_factory=dict)
    first_cells: list[Sequence[str]] = field(default_factory=list)  # of each column, read or not
    problems: list[Problem] = field(default_factory=list)
    disputes: list[tuple[HeaderColumn, HeaderColumn]] = field(default_factory=list)  # rival columns that differ

    @property
    def unread(self) -> list[Sequence[str]]:
        """The first cells of the columns that decide nothing, as evidence of style."""
        read = {column.index for name, column in self.header.columns.items() if name not in self.kind.optional}
        return [cells for index, cells in enumerate(self.first_cells) if index not in read]

    @property
    def last_title(self) -> str:
        """The line of its title that is nearest to the header; blank if it has none."""
        return " ".join(self.title[-1]) if self.title else ""

    @property
    def has_amounts(self) -> bool:
        """Whether it has a column that makes a row data."""
        return not self.header.columns.keys().isdisjoint(self.kind.amounts)

    def cells_of(self, row: Sequence[str], fields: Sequence[str]) -> list[str]:
        """What a row has filled in for these fields."""
        places = [self.header.columns[name].index for name in fields if name in self.header.columns]
        return [row[place] for place in places if place < len(row) and row[place]]

    def add(self, block: Block, rows: Ints, typed: bool) -> None:
        """Take some of a block's rows. `typed` says that its cells may be a workbook's own numbers."""
        first, last = int(rows[0]), int(rows[-1]) + 1
        chosen = None if rows.size == last - first else np.isin(np.arange(first, last), rows).tolist()

        def kept(index: int) -> Sequence[str]:
            cells = block.column(index)
            cells = cells if last - first == len(cells) else cells[first:last]
            return cells if chosen is None else list(compress(cells, chosen))

        for name, column in self.header.columns.items():
            cells = kept(column.index)
            if typed and name in _ADDED_UP:  # an amount that is merged over several rows counts once
                cells = ["" if type(cell) is Spanned else cell for cell in cells]
            if isinstance(self.kind.scalar(name), Numeric):
                if cells is block.column(column.index):
                    packed = numbers.packed_column(block, column.index, typed)
                else:
                    packed = numbers.Packed.of(cells, typed)
                self.packed.setdefault(name, []).append(packed)
            else:
                self.texts.setdefault(name, []).append(self._texts(name, cells))
        for pair in self.header.rivals:
            if pair not in self.disputes and not _agree(kept(pair[0].index), kept(pair[1].index)):
                self.disputes.append(pair)
        if not self.rows:
            self.first_cells = [kept(index)[:2000] for index in range(min(self.header.width, 200))]
        self.lines.append(block.lines[rows])
        self.rows += rows.size

    def _texts(self, name: str, cells: Sequence[str]) -> Texts | str:
        """Cells as text. Where they tend to repeat, equal ones share a string.

        Identifiers wait as one string, a cell a line. Split at the end, they lie side by side in memory, which makes
        each later pass over a million of them several times quicker.
        """
        if name not in IDENTIFIERS or self.kind.sparse:
            return map_distinct(cells, lambda cell: sys.intern(_clean(cell)), object)
        stripped, joined = cells, "\n".join(cells)
        if " " in joined or "\t" in joined or "\r" in joined or not joined.isascii():
            stripped = list(map(str.strip, cells))
            joined = "\n".join(stripped)
        if "'" in joined or '="' in joined or joined.count("\n") >= len(cells) or not _BLANKS.isdisjoint(stripped):
            return text_array(map(_clean, stripped), len(cells))
        return composed(joined)

    def text_column(self, name: str) -> Texts:
        """All the cells of a field that is no number."""
        parts = self.texts[name]
        return np.concatenate([text_array(part.split("\n")) if isinstance(part, str) else part for part in parts])

    def slipped(self, block: Block, rows: Ints, delimiter: str) -> Iterator[tuple[int, str, str]]:
        """The line, the fault and the fix for each row whose cells have slipped, by a delimiter or a stray quote."""
        width = self.header.width
        if len(block.columns) > width:
            overflow = block.columns[width]
            for row in [row for row in rows.tolist() if overflow[row].strip()][: MAX_PROBLEMS + 1]:
                fault = f"has more cells than the header: {quoted(overflow[row])} is under none"
                hint = f"Put quotes round any cell that holds {delimiter!r}, or give the column a header."
                yield int(block.lines[row]), fault, hint
        for row in () if block.widths is None else rows[np.append(np.diff(block.lines), 2)[rows] > 1].tolist():
            if any("\n" in cell and cell.count(delimiter) >= max(width - 1, 1) for cell in block.row(row)):
                yield int(block.lines[row]), "a quote opens here and swallows the next rows", "Close or remove it."


def _agree(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether a second column only repeats the first, wherever it says anything."""
    return all(cell == again or _clean(again) in ("", _clean(cell)) for cell, again in zip(first, second))


def _clean(cell: str) -> str:
    """Blank a placeholder, and undo the two ways of keeping text as text in a spreadsheet."""
    cell = composed(str(cell)).strip()
    if cell.startswith(("'", '="')):
        cell = re.sub(r"""^'(?=[=+\-@\d'\t\r])|^="(.*)"$""", r"\1", cell)
    return "" if cell in _BLANKS else cell
