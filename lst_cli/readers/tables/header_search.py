"""Whether a row of a grid is a table's header, judged with the cells beneath it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.formats.grid import Block, is_error
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.header import Content, Header, TableKind, resolve
from lst_cli.readers.tables.totals import level_of
from lst_cli.readers.tables.units import qualifiers
from lst_cli.readers.vocabulary import Vocabulary

_SAMPLE = 30


class Found(NamedTuple):
    """A row read as headers. `rows` is how many rows the header takes: 0 if it is none."""

    header: Header
    rows: int
    beside: Sequence[str] = ()  # the headers of a second table to its right


@dataclass(frozen=True)
class HeaderSearch:
    """Looks for one kind of table. `mapped` has the user's own (field, header) pairs, and `currency` is the fund's."""

    kind: TableKind
    names: Vocabulary
    mapped: tuple[tuple[str, str], ...]
    currency: str

    def read(self, cells: Sequence[str], contents: tuple[Content, ...] = ()) -> Header:
        """A row's cells as headers."""
        return resolve(tuple(cells[:2000]), contents, self.kind, self.names, self.mapped, self.currency)

    def at(self, block: Block, row: int, two_rows: bool) -> Found:
        """The header that starts on this row. With `two_rows`, it may need the next row to be complete.

        Without, it is a later table's, which may list derivatives by their notionals alone.
        """
        cells = block.row(row)
        header, rows = self._with_contents(cells, block, row + 1), 1
        may_go_on = (two_rows or not header.lacks(self.kind)) and row + 1 < block.lines.size
        both = self._over_two_rows(header, cells, block, row) if may_go_on else None
        if both:
            header, rows = both, 2
        if header.lacks(self.kind) == [self.kind.labels] and "name" in self.kind.fields:
            header = self._with_unheaded_names(header, block, row + rows)
        is_annex = not two_rows and "notional" in header.columns and self.kind.labels not in header.lacks(self.kind)
        has_figures = any(numbers.is_number(column.header) for column in header.columns.values())
        if has_figures or (header.lacks(self.kind) and not is_annex):
            return Found(header, 0)
        gap = self._gap_before_side_table(header.cells, block, row + rows)
        if gap is None:
            return Found(header, rows)
        return Found(self._with_contents(header.cells[:gap], block, row + rows), rows, header.cells[gap:])

    def _over_two_rows(self, upper: Header, cells: Sequence[str], block: Block, row: int) -> Header | None:
        """The header with the next row, if that completes it: `Market` above `Value`, or a name above its unit."""
        below = block.row(row + 1)
        if not any(below) or any(map(numbers.is_number, below)):
            return None
        joined = [self._with_contents(_joined(tops, below), block, row + 2) for tops in (cells, _spread(cells, below))]
        both = max(joined, key=lambda header: len(header.columns))
        units_only = not any(qualifiers(cell).name for cell in below)
        better = len(both.columns) > max(len(upper.columns), len(self.read(below).columns))
        return both if (units_only or better) and not both.lacks(self.kind) else None

    def _with_contents(self, cells: Sequence[str], block: Block, start: int) -> Header:
        """A header such as `Holding` or `Valeur` is a name above text, and a figure above numbers."""
        header = self.read(cells)
        known = [*header.columns.values(), *header.passed_over.values()]
        if len(known) < 2:
            return header
        contents: list[Content] = [None] * len(cells)
        for column in known:
            if column.rank >= 0 or column.field in ("turnover", "maturity"):
                contents[column.index] = _content(block.column(column.index)[start : start + _SAMPLE])
        header = self.read(cells, tuple(contents))
        seeks_levels = "level" in self.kind.fields and "level" not in dict(self.mapped)
        place = _levels(header, block, start) if seeks_levels else None
        if place:
            mapped = (*self.mapped, ("level", f"#{place}"))
            return resolve(tuple(cells[:2000]), tuple(contents), self.kind, self.names, mapped, self.currency)
        return header

    def _with_unheaded_names(self, header: Header, block: Block, start: int) -> Header:
        """A schedule of investments heads its shares and values, but often not the column of names."""
        unheaded = [
            index
            for index, cell in enumerate(header.cells[:_SAMPLE])
            if not cell and _content(block.column(index)[start : start + _SAMPLE]) in ("text", "digits")
        ]
        if len(unheaded) != 1 or len(header.columns) < 2 or "market_value" not in header.columns:
            return header
        cells = ["Name" if index in unheaded else cell for index, cell in enumerate(header.cells)]
        return self._with_contents(cells, block, start)

    def _gap_before_side_table(self, cells: Sequence[str], block: Block, start: int) -> int | None:
        """An empty column past which the columns repeat a field, or run to another length."""
        for gap in [index for index in range(1, len(cells) - 1) if not cells[index] and cells[index + 1]][:20]:
            left, right = self.read(cells[:gap]), self.read([""] * gap + list(cells[gap:]))
            if left.lacks(self.kind) or any(map(str.strip, block.columns[gap][start : start + _SAMPLE])):
                continue
            has_the_codes = any(name in right.columns and name not in left.columns for name in SECURITY_CODES)
            if has_the_codes and right.lacks(self.kind):
                continue  # the table's own codes, past a column that is left empty
            first = next((cell for cell in block.columns[gap + 1][start:] if cell.strip()), "")
            labelled = not numbers.is_number(first) and sum(map(bool, cells[gap:])) > 1
            ours, theirs = (
                sum(map(any, zip(*(column[start:] for column in side))))
                for side in (block.columns[:gap], block.columns[gap:])
            )
            if left.columns.keys() & right.columns.keys() or (labelled and not 0.8 * ours < theirs <= ours):
                return gap
        return None


def _joined(tops: Sequence[str], below: Sequence[str]) -> list[str]:
    return [top if top == bottom else f"{top} {bottom}".strip() for top, bottom in zip(tops, below)]


def _spread(tops: Sequence[str], below: Sequence[str]) -> list[str]:
    """The upper headers, where one stands over several lower ones, as `Value` does over `Local` and `Base`."""
    spread = list(tops)
    for index in range(1, len(tops)):
        if not tops[index] and below[index] and below[index - 1]:
            spread[index] = spread[index - 1]
    return spread


def _levels(header: Header, block: Block, start: int) -> int | None:
    """The number of a column whose cells give each row's level, such as `Lot` and `Summary`, under any header."""
    if "level" in header.columns:
        return None
    taken = {column.index for name, column in header.columns.items() if name != "security_type"}
    distinct: dict[int, int] = {}  # how many levels each column names
    for index in range(min(len(header.cells), _SAMPLE)):
        cells = set(block.column(index)[start : start + _SAMPLE]) - {""}
        if index not in taken and 2 <= len(cells) <= 6:
            levels = list(map(level_of, cells))
            distinct[index + 1] = len(set(levels) - {None, "total"}) if levels.count(None) < 2 else 0
    return max(distinct, key=distinct.__getitem__) if max(distinct.values(), default=0) > 1 else None


def _content(cells: Sequence[str]) -> Content:
    filled = [cell.strip() for cell in cells if not numbers.form_of(cell).blank and not is_error(cell)]
    figures = [cell for cell in filled if numbers.is_number(cell)]
    if filled and not figures:
        return "text" if sum(any(map(str.isdigit, cell)) for cell in filled) * 2 < len(filled) else "digits"
    if figures and len(figures) * 4 > len(filled) * 3:
        wholes = [numbers.whole_digits(cell) for cell in figures]
        if min(map(len, wholes)) > 3:
            return "large"
        bare = (whole for whole, cell in zip(wholes, figures) if numbers.form_of(cell).divisor <= 1)
        return "hundreds" if any(int(whole[:18] or 0) > 100 for whole in bare) else "small"
    return None
