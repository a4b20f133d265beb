"""Finds the table in a grid: its header, its sections and headings, its rows, and the text around them.

Most rows are plain data, and are taken a block at a time. Only the rows that stand out are looked at one by one.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from lst_cli.engine.numeric import Ints, Mask
from lst_cli.errors import InputError, Problem
from lst_cli.models.position import IDENTIFIERS
from lst_cli.models.scalars import Numeric
from lst_cli.readers import numbers
from lst_cli.readers.grid import Block, Sheet
from lst_cli.readers.header import Header, TableKind, qualifiers
from lst_cli.readers.totals import TotalRow, possible_totals, total_kind
from lst_cli.readers.vocabulary import Vocabulary, phrases, spaced
from lst_cli.words import quoted

_HEADER_WITHIN = 500
_MOST_SKIPPED = 100_000


class Skipped(NamedTuple):
    """A line that was not read as data, and why. A `loud` one deserves a warning."""

    line: int
    text: str
    reason: str
    loud: bool = False


@dataclass
class Section:
    """The rows under one header. Number columns are packed; see `numbers.pack`."""

    header: Header
    line: int
    title: list[list[str]]
    width: int  # columns from here on belong to no table, or to another
    start: int  # its first row among all the table's
    rows: int = 0
    lines: list[Ints] = field(default_factory=list)
    packed: dict[str, list[str]] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    unread: list[Sequence[str]] = field(default_factory=list)  # other columns' first cells, as evidence of style


class Layout:
    """One pass over a sheet."""

    def __init__(
        self, file: str, sheet: Sheet, kind: TableKind, names: Vocabulary, resolve: Callable[[Sequence[str]], Header]
    ) -> None:
        self.file, self.sheet, self._kind, self._names, self._resolve = file, sheet, kind, names, resolve
        self.sections: list[Section] = []
        self.headings: list[tuple[int, list[str]]] = []  # the first row under each run of headings
        self.totals: list[TotalRow] = []
        self.skipped: list[Skipped] = []
        self.problems: list[Problem] = []
        self.nearest: tuple[int, Header] | None = None  # the row most like a header, for when none is found
        self.rows = 0
        self._above: list[tuple[int, list[str]]] = []  # rows of text since the last row of data
        self._after_data = self._ended = self._foreign = False
        self._short: int | None = None  # the line of the last row of data, if it lacks cells
        self._short_rows = 0

    def scan(self) -> "Layout":
        """Read the sheet. `sections` stays empty if it has no header of this kind."""
        for block in self.sheet.blocks():
            start = 0
            while start < block.lines.size:
                if self.sections:
                    start = self._read_rows(block, start)
                elif block.lines[start] > _HEADER_WITHIN:
                    return self
                else:
                    start += self._try_header(block, start, searching=True) or 1
        if self._short is not None and self._short_rows == 1 and self.rows > 1 and not self._above:
            hint = "The file may be cut off: fetch it again, or complete the row."
            self.problems.append(
                Problem("the last row has fewer cells than all the others", self.file, self._short, None, hint)
            )
        for line, cells in self._above if self.sections else ():
            self._skip(line, cells, "text under the table")
        return self

    def _skip(self, line: int, cells: Sequence[str], reason: str, loud: bool = False) -> None:
        if len(self.skipped) == _MOST_SKIPPED:
            raise InputError(f"has more than the limit of {_MOST_SKIPPED:,} rows that can't be read", file=self.file)
        self.skipped.append(Skipped(line, " ".join(filter(None, cells))[:80], reason, loud and not self._kind.sparse))

    def _try_header(self, block: Block, at: int, searching: bool = False) -> int:
        """Open a section if this row is a header. Returns the number of rows that the header takes."""
        cells, line = block.row(at), int(block.lines[at])
        if not any(cells):
            return 0
        header, taken = self._resolve(cells), 1
        if not searching and header.lacks(self._kind):
            return 0
        if at + 1 < block.lines.size and any(below := block.row(at + 1)) and not any(map(numbers.is_number, below)):
            # A header may run over two rows: `Market` above `Value`, or a name above its unit.
            both = self._resolve([f"{top} {bottom}".strip() for top, bottom in zip(cells, below)])
            units_only = not any(qualifiers(cell).name for cell in below)
            better = len(both.columns) > max(len(header.columns), len(self._resolve(below).columns))
            if (units_only or better) and not both.lacks(self._kind):
                header, taken = both, 2
        if header.lacks(self._kind) or any(numbers.is_number(header.cells[c.index]) for c in header.columns.values()):
            if searching:
                self._above.append((line, cells))
                if header.columns and (self.nearest is None or len(header.columns) > len(self.nearest[1].columns)):
                    self.nearest = line, header
            return 0
        header = self._without_side_table(header, block, at + taken, line)
        width = max(index for index, cell in enumerate(header.cells) if cell) + 1
        width = max(width, *(column.index + 1 for column in header.columns.values()))
        self.sections.append(
            Section(header, line, [list(filter(None, row)) for _, row in self._above], width, self.rows)
        )
        for title_line, row in self._above:
            self._skip(title_line, row, "title")
        self._above, self._after_data, self._ended, self._foreign = [], False, False, False
        return taken

    def _without_side_table(self, header: Header, block: Block, at: int, line: int) -> Header:
        """Cut the header at an empty column, if the columns past it repeat a field or run to another length."""
        cells = header.cells
        for gap in [index for index in range(1, len(cells) - 1) if not cells[index] and cells[index + 1]][:20]:
            left, right = self._resolve(cells[:gap]), self._resolve([""] * gap + list(cells[gap:]))
            if left.lacks(self._kind) or any(map(str.strip, block.columns[gap][at : at + 50])):
                continue
            first = next((cell for cell in block.columns[gap + 1][at:] if cell.strip()), "")
            labelled = not numbers.is_number(first) and sum(map(bool, cells[gap:])) > 1
            filled = [
                sum(map(any, zip(*(c[at:] for c in side)))) for side in (block.columns[:gap], block.columns[gap:])
            ]
            if left.columns.keys() & right.columns.keys() or (
                labelled and not 0.8 < filled[1] / max(filled[0], 1) <= 1
            ):
                self._skip(line, cells[gap:], "a second table beside the first", loud=True)
                return left
        return header

    def _read_rows(self, block: Block, start: int) -> int:
        """Take the block's rows from `start` up to its end or the next header. Returns where to go on."""
        section, size = self.sections[-1], block.lines.size
        keep = np.zeros(size, bool)
        standing_out = iter([*self._standing_out(block, start, section), size])
        at, next_odd = start, -1
        while at < size:
            while next_odd < at:
                next_odd = next(standing_out)
            if self._after_data and at < next_odd:
                keep[at:next_odd] = True
                self.rows, at = self.rows + next_odd - at, next_odd
                continue
            cells = block.row(at)[: section.width]
            if any(cells) and not self._has_amount(cells, section) and (taken := self._try_header(block, at)):
                at += taken
                break
            keep[at] = self._is_data(cells, int(block.lines[at]), section)
            self.rows, at = self.rows + int(keep[at]), at + 1
        if keep.any():
            self._store(block, keep, section)
        return at

    def _standing_out(self, block: Block, start: int, section: Section) -> list[int]:
        """The rows that lack their amount or every label, or that may be totals; and the last one."""
        columns, kind = section.header.columns, self._kind
        if block is not getattr(self, "_sieved", (None,))[0] or self._sieved[1] is not section.header:
            found = {block.lines.size - 1}
            amount = next((columns[name] for name in kind.amounts if name in columns), None)
            labels = [block.column(columns[name].index) for name in kind.labels if name in columns]
            if amount:
                found.update(numbers.not_numbers(block.column(amount.index)))
            if labels and not all(map(all, labels)):
                found.update(place for place, cells in enumerate(zip(*labels)) if not any(cells))
            for cells in () if kind.sparse else labels:
                found.update(possible_totals(cells))
            self._sieved: tuple[Block, Header, Ints] = block, section.header, np.array(sorted(found))
        places = self._sieved[2]
        return list(places[np.searchsorted(places, start) :].tolist())

    def _cells_of(self, cells: Sequence[str], section: Section, fields: Sequence[str]) -> list[str]:
        places = [section.header.columns[name].index for name in fields if name in section.header.columns]
        return [cells[place] for place in places if place < len(cells) and cells[place]]

    def _has_amount(self, cells: Sequence[str], section: Section) -> bool:
        return any(map(numbers.is_number, self._cells_of(cells, section, self._kind.amounts)))

    def _is_data(self, cells: list[str], line: int, section: Section) -> bool:
        """Judge one row that stands out, or that follows one that is not data."""
        was_after_data, self._after_data = self._after_data, False
        filled = [cell for cell in cells if cell.strip("-=_* ")]
        if not filled:
            self._foreign = False
            return False
        labels = [cell for cell in self._cells_of(cells, section, self._kind.labels) if cell.strip("- ")]
        amounts = self._cells_of(cells, section, self._kind.amounts)
        has_amount = any(map(numbers.is_number, amounts))
        if self._foreign or (self._ended and has_amount):
            self._skip(line, cells, "another table" if self._foreign else "after the grand total", loud=has_amount)
            return False
        if not has_amount:
            inside = was_after_data or (self.rows == section.start and not self._above)
            if not self._belongs(cells, filled, amounts, line, section, inside):
                return False
        elif not self._kind.sparse:
            label = (labels or [cell for cell in filled if not numbers.is_number(cell)] or [""])[0]
            if (self._above or not was_after_data) and (label.endswith(":") or spaced(label) in phrases("remarks")):
                if not total_kind(label, self._names) and self.rows > section.start:
                    self._skip(line, cells, "a remark", loud=True)
                    return False
            kinds = [total_kind(text, self._names) for text in labels or [label]]
            kind = kinds[0] if all(kinds) else None if labels else "maybe"
            if kind and len(labels) > 1 and len(set(labels)) > 1:
                kind = "maybe"
            if kind:
                self._flush_text(section)
                self.totals.append(TotalRow(self.rows, kind, label))
                self._ended = kind in ("grand", "net_assets") and self.rows > section.start
                return True
        self._flush_text(section)
        self._after_data = True
        return True

    def _belongs(
        self, cells: list[str], filled: list[str], amounts: list[str], line: int, section: Section, inside: bool
    ) -> bool:
        """Whether a row without an amount is still one of the table's, to be checked as such."""
        has_text = any(not numbers.form_of(cell).marks for cell in amounts)
        prose = filled[0].endswith(":") or ": " in filled[0] or sum(len(cell.split()) for cell in filled) > 8
        if len(filled) > 1 and has_text:
            if inside and not (prose and not any(map(str.isdigit, "".join(amounts)))):
                return True  # text where a number belongs, which is refused by its line
            if not inside and not prose and self._resolve(cells).columns:
                self._foreign = True
                self._skip(line, cells, "another table")
                return False
            if not prose and not self._ended and any(cell[:1].isdigit() for cell in amounts):
                return True
        elif len(filled) > 1 and self._kind.sparse and inside:
            return True
        elif not self._ended and not prose and self._is_empty_holding(filled, inside):
            self._skip(line, cells, "no value, price or weight", loud=True)
            self._after_data = inside
            return False
        self._above.append((line, cells))
        return False

    def _is_empty_holding(self, filled: list[str], inside: bool) -> bool:
        """A label without figures is a heading or a note, unless it looks like one more row."""
        if len(filled) > 1:
            return inside and not total_kind(filled[0], self._names)
        if self._names.exact_class(filled[0]) or total_kind(filled[0], self._names):
            return False
        return (inside and not self._names.class_in(filled[0])) or (filled[0].isupper() and " " not in filled[0])

    def _flush_text(self, section: Section) -> None:
        """More data follows, so the text before it was headings, or else faults."""
        headings = []
        for line, cells in self._above:
            filled = [cell for cell in cells if cell]
            wrong = [c for c in self._cells_of(cells, section, self._kind.amounts) if not numbers.form_of(c).marks]
            if wrong and len(filled) > 1 and len(wrong[0].split()) < 3:
                self.problems.append(Problem(f"{quoted(wrong[0])} is not a number", self.file, line))
            headings.append(" ".join(filled))
            self._skip(line, cells, "heading", loud=len(filled) > 2)
        if headings:
            self.headings.append((self.rows, headings))
        self._above = []

    def _store(self, block: Block, keep: Mask, section: Section) -> None:
        kind, rows = self._kind, np.flatnonzero(keep)
        first, last = int(rows[0]), int(rows[-1]) + 1
        chosen = None if rows.size == last - first else keep[first:last].tolist()

        def kept(index: int) -> Sequence[str]:
            cells = block.column(index)[first:last]
            return cells if chosen is None else list(compress(cells, chosen))

        if kind.most_rows and self.rows - len(self.totals) > kind.most_rows:
            raise InputError(f"has more than the limit of {kind.most_rows:,} positions", file=self.file)
        if self.sheet.delimiter:
            self._check_shape(block, rows, section, kept(section.width) if len(block.columns) > section.width else ())
        for name, column in section.header.columns.items():
            cells = kept(column.index)
            if isinstance(kind.fields.get(name, kind.other_columns), Numeric):
                section.packed.setdefault(name, []).append(numbers.pack(cells, typed=not self.sheet.delimiter))
            else:  # equal cells share one string, but for those that name a holding
                unique = name in IDENTIFIERS and not kind.sparse
                distinct = {} if unique else {cell: sys.intern(str(cell).strip()) for cell in set(cells)}
                section.texts.setdefault(name, []).extend(map(str.strip if unique else distinct.__getitem__, cells))
        if not section.rows:
            read = {column.index for column in section.header.columns.values()}
            section.unread = [kept(index)[:2000] for index in range(min(section.width, 200)) if index not in read]
        section.lines.append(block.lines[rows])
        section.rows += rows.size

    def _check_shape(self, block: Block, rows: Ints, section: Section, overflow: Sequence[str]) -> None:
        """Catch rows whose cells have slipped: an unquoted delimiter, a stray quote, a file that was cut off."""
        delimiter, lines = self.sheet.delimiter or "", block.lines
        hint = f"Put quotes round any cell that holds {delimiter!r}, or give the column a header."
        for place in [place for place, cell in enumerate(overflow) if cell.strip()][:21]:
            message = f"has more cells than the header: {quoted(overflow[place])} is under none"
            self.problems.append(Problem(message, self.file, int(lines[rows[place]]), None, hint))
        if block.widths is None:
            self._short = None
            return
        for row in rows[np.append(np.diff(lines), 2)[rows] > 1].tolist():
            if any("\n" in cell and cell.count(delimiter) >= max(section.width - 1, 1) for cell in block.row(row)):
                message = "a quote opens here and swallows the next rows"
                self.problems.append(Problem(message, self.file, int(lines[row]), None, "Close or remove it."))
        short = block.widths[rows] < section.width
        self._short_rows += int(short.sum())
        ends_in_total = bool(self.totals) and self.totals[-1].row == self.rows - 1
        self._short = int(lines[rows[-1]]) if short[-1] and not ends_in_total else None
