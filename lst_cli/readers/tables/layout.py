"""Finds the table in a grid: its sections and headings, its rows, and the text around them.

Most rows are plain data, and are taken a block at a time. Only the rows that stand out are looked at one by one.
"""

from collections.abc import Sequence

import numpy as np

from lst_cli.core.arrays import Ints
from lst_cli.core.errors import InputError, Problem
from lst_cli.core.formatting import quoted
from lst_cli.core.word_lists import spaced
from lst_cli.readers.formats.grid import NO_STORED_VALUE, Block, Sheet, is_error
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.header import Header
from lst_cli.readers.tables.header_search import HeaderSearch
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.table import Skipped
from lst_cli.readers.tables.totals import CLOSING_KINDS, TotalKind, TotalRow, possible_totals, total_kind
from lst_cli.readers.vocabulary import Vocabulary, class_words, phrases

_HEADER_WITHIN = 500  # lines
_MOST_SKIPPED = 100_000
_HEADERS_BY_CHANCE = 2  # the most cells of a row of data that may read as headers
_LAST_ROWS = 3  # of a block, where a remark may follow the data without a gap
_NIL = "Nil"  # says that a heading has no rows
_REMARK_CELLS = 2  # the most that a remark has


class Layout:
    """One pass over a sheet."""

    def __init__(self, file: str, sheet: Sheet, search: HeaderSearch) -> None:
        self.file, self.sheet, self._search, self._kind, self._names = file, sheet, search, search.kind, search.names
        self.sections: list[Section] = []
        self.headings: list[tuple[int, list[str]]] = []  # the first row under each run of headings
        self.totals: list[TotalRow] = []
        self.footer: list[list[str]] = []
        self.skipped: list[Skipped] = []
        self.nearest: tuple[int, Header] | None = None  # the row most like a header, for when none is found
        self.opening: Block | None = None  # the sheet's first rows
        self.rows = 0
        self._above: list[tuple[int, list[str]]] = []  # rows of text since the last row of data
        self._inside = False  # the row before was a header or data
        self._ended = self._foreign = False  # the row before was a grand total; in a table of something else
        self._short: list[int] = []  # lines of the first rows of data that lack cells, in each block
        self._last_line = 0

    def scan(self) -> "Layout":
        """Read the sheet. `sections` stays empty if it has no header of this kind."""
        for block in self.sheet.blocks():
            self.opening = self.opening or block
            start, sieved = 0, dict[int, Ints]()
            while start < block.lines.size:
                if self.sections:
                    header = self.sections[-1].header
                    if id(header) not in sieved:
                        sieved[id(header)] = self._standing_out(block, header)
                    start = self._read_rows(block, start, sieved[id(header)])
                elif block.lines[start] > _HEADER_WITHIN:
                    return self
                else:
                    start += self._open_section(block, start) or 1
                    if self.sections:  # without the header, its columns are plain numbers, which are read once
                        block, start = block.from_row(start), 0
        if self._short == [self._last_line] and self.rows > 1 and not self._above:
            hint = "The file may be cut off: fetch it again, or complete the row."
            message = "the last row has fewer cells than all the others"
            self.sections[-1].problems.append(Problem(message, self.file, self._last_line, None, hint))
        if self.sections:
            self.footer = self._take_text("text under the table")
        return self

    def _skip(self, line: int, cells: Sequence[str], reason: str, loud: bool = False) -> None:
        if len(self.skipped) == _MOST_SKIPPED:
            raise InputError(f"has more than the limit of {_MOST_SKIPPED:,} rows that can't be read", file=self.file)
        self.skipped.append(Skipped(line, " ".join(filter(None, cells))[:80], reason, loud and not self._kind.sparse))

    def _take_text(self, reason: str) -> list[list[str]]:
        """The text since the last row of data, now that it is known what it was."""
        rows, self._above = self._above, []
        for line, cells in rows:
            may_be_data = reason == "heading" and sum(not numbers.form_of(cell).blank for cell in cells) > 2
            self._skip(line, cells, reason, loud=may_be_data)
        return [list(filter(None, cells)) for _, cells in rows]

    def _open_section(self, block: Block, at: int) -> int:
        """Start a section if this row is a header. Returns the number of rows that the header takes."""
        cells, line = block.row(at), int(block.lines[at])
        if not any(cells):
            return 0
        header, rows, beside = self._search.at(block, at, two_rows=not self.sections)
        if rows:
            self.sections.append(Section(self._kind, header, line, self._take_text("title"), self.rows))
            self._inside, self._foreign = True, False
            if beside:
                self._skip(line, beside, "a second table beside the first", loud=True)
        elif not self.sections:
            self._above.append((line, cells))
            if len(header.columns) > (len(self.nearest[1].columns) if self.nearest else 0):
                self.nearest = line, header
        return rows

    def _standing_out(self, block: Block, header: Header) -> Ints:
        """The rows that lack their amount or every label, or that may be totals; and short last rows."""
        columns, kind, size = header.columns, self._kind, block.lines.size
        odd = {size}
        for row in range(max(size - _LAST_ROWS, 0), size):
            if kind.sparse or sum(map(_is_filled, block.row(row)[: header.width])) <= _REMARK_CELLS:
                odd.add(row)
        labels = [block.column(columns[name].index) for name in kind.labels if name in columns]
        if amount := next((columns[name] for name in kind.amounts if name in columns), None):
            odd.update(numbers.packed_column(block, amount.index, not self.sheet.delimiter).not_numbers())
        if not any(map(all, labels)):
            odd.update(place for place, cells in enumerate(zip(*labels)) if not any(cells))
        for cells in () if kind.sparse else labels:
            odd.update(possible_totals(cells))
        return np.array(sorted(odd))

    def _read_rows(self, block: Block, at: int, standing_out: Ints) -> int:
        """Take the block's rows from `at` up to its end or the next header. Returns where to go on."""
        section, keep = self.sections[-1], np.zeros(block.lines.size, bool)
        while at < keep.size:
            next_odd = int(standing_out[standing_out.searchsorted(at)])
            if self._inside and not self._above and at < next_odd:
                keep[at:next_odd] = True
                self.rows, at = self.rows + next_odd - at, next_odd
                continue
            cells = block.row(at)[: section.header.width]
            has_amount = any(map(numbers.is_number, section.cells_of(cells, self._kind.amounts)))
            if any(cells) and not has_amount and (taken := self._open_section(block, at)):
                at += taken
                break
            keep[at] = self._is_data(cells, int(block.lines[at]), section, has_amount)
            self.rows, at = self.rows + int(keep[at]), at + 1
            if self._ended:  # what follows a grand total is kept apart, for it may be anything
                self.sections.append(Section(self._kind, section.header, section.line, [], self.rows, continues=True))
                self._ended = False
                break
        if keep.any():
            self._store(block, np.flatnonzero(keep), section)
        return at

    def _is_data(self, cells: list[str], line: int, section: Section, has_amount: bool) -> bool:
        """Judge one row that stands out, or that follows one that is not data."""
        inside, self._inside = self._inside, False
        filled = list(filter(_is_filled, cells))
        if len(filled) < 2 and not has_amount and any(cell.lower() == "nil" for cell in cells):
            self._above.append((line, [*filled, _NIL]))
            return False
        if not filled:
            self._foreign = False
            return False
        if self._foreign:
            self._skip(line, cells, "another table", loud=has_amount)
            return False
        if not has_amount and not self._belongs(cells, filled, line, section, inside):
            return False
        if self._kind.sparse and total_kind(filled[0], self._names) in ("total", "grand") and filled[0] != "SUM":
            self._skip(line, cells, "a total")
            return False
        total = None
        if has_amount and not self._kind.sparse:
            label, total = _label_and_total(section.cells_of(cells, self._kind.labels), filled, self._names)
            follows_data = section.continues or self.rows > section.start
            if follows_data and total in (None, "maybe") and _is_remark(label, filled, inside):
                self._skip(line, cells, "a remark", loud=True)
                return False
            if total:
                self.totals.append(TotalRow(self.rows, total, label))
                self._ended = total in CLOSING_KINDS and self.rows > section.start
        self._take_headings(section)
        self._inside = not total
        return True

    def _belongs(self, cells: list[str], filled: list[str], line: int, section: Section, inside: bool) -> bool:
        """Whether a row without an amount is still one of the table's, to be checked as such."""
        amounts = section.cells_of(cells, self._kind.amounts)
        if len(filled) > 1 and any(numbers.bound_of(cell) > 0 for cell in amounts):
            return True
        if any(map(is_error, amounts)) and not section.continues:
            return NO_STORED_VALUE not in amounts or not self._skips_as_total(cells, filled, line)
        prose = filled[0].endswith(":") or ": " in filled[0] or sum(len(cell.split()) for cell in filled) > 8
        if len(filled) > 1 and any(not numbers.form_of(cell).marks for cell in amounts):
            if len(self._search.read(cells).columns) > _HEADERS_BY_CHANCE and not any(map(numbers.is_number, cells)):
                inside = prose = False  # the header of a table of something else, with no gap before it
            if inside and not (prose and not any(map(str.isdigit, "".join(amounts)))):
                return True  # text where a number belongs, which is refused by its line
            if not inside and not prose and self._search.read(cells).columns:
                self._foreign = True
                self._skip(line, cells, "another table")
                return False
            if not prose and not section.continues and any(cell[:1].isdigit() for cell in amounts):
                return True
        elif len(filled) > 1 and self._kind.sparse and (inside or not section.has_amounts):
            return True  # in a table without figures, nothing else could show that the rows go on after a gap
        elif not section.continues and not prose and _is_empty_holding(filled, inside, self._names):
            self._skip(line, cells, "no value, price or weight", loud=True)
            self._inside = inside
            return False
        self._above.append((line, cells))
        return False

    def _skips_as_total(self, cells: list[str], filled: list[str], line: int) -> bool:
        if total_kind(filled[0], self._names) in (None, "maybe"):
            return False
        self._skip(line, cells, "a total with no stored value")
        return True

    def _take_headings(self, section: Section) -> None:
        """More data follows, so the text before it was headings, or else faults."""
        for line, cells in self._above:
            wrong = [cell for cell in section.cells_of(cells, self._kind.amounts) if not numbers.form_of(cell).marks]
            if wrong and cells[-1] != _NIL and sum(map(bool, cells)) > 1 and len(wrong[0].split()) < 3:
                section.problems.append(Problem(f"{quoted(wrong[0])} is not a number", self.file, line))
        if headings := self._take_text("heading"):
            self.headings.append((self.rows, _without_empty_headings(headings)))

    def _store(self, block: Block, rows: Ints, section: Section) -> None:
        most, delimiter = self._kind.most_rows, self.sheet.delimiter
        if most and self.rows - len(self.totals) > most:
            raise InputError(f"has more than the limit of {most:,} positions", file=self.file)
        section.add(block, rows, typed=not delimiter)
        self._last_line = int(block.lines[rows[-1]])
        if delimiter:
            for line, fault, hint in section.slipped(block, rows, delimiter):
                section.problems.append(Problem(fault, self.file, line, None, hint))
            ends_in_total = bool(self.totals) and self.totals[-1].row == self.rows - 1
            if block.widths is not None and not ends_in_total and not section.continues:
                self._short += block.lines[rows[block.widths[rows] < section.header.width]][:2].tolist()


def _is_filled(cell: str) -> bool:
    """Whether a cell holds more than a rule or a `Nil`."""
    return cell.strip("-=_* ").lower() not in ("", "nil")


def _without_empty_headings(lines: list[list[str]]) -> list[str]:
    """A heading ends with a `Nil` on its own line or the next. If the last one does, a blank stands in its place."""
    texts: list[str] = []
    for cells in lines:
        if cells == [_NIL]:
            del texts[-1:]
        elif cells[-1] != _NIL:
            texts.append(" ".join(cells))
    return [*texts, ""] if lines[-1][-1] == _NIL else texts


def _label_and_total(labels: list[str], filled: list[str], names: Vocabulary) -> tuple[str, TotalKind | None]:
    """A row's label, and what kind of total it is. With another identifier it is none; with no label, it may be."""
    labels = [cell for cell in labels if cell.strip("- ")]
    label = (labels or [cell for cell in filled if not numbers.is_number(cell)] or [""])[0]
    kinds = [total_kind(text, names) for text in labels or [label]]
    if not labels:
        return label, kinds[0] or "maybe"
    if not all(kinds):
        return label, None
    return label, "maybe" if len(set(labels)) > 1 else kinds[0]


def _is_remark(label: str, filled: list[str], inside: bool) -> bool:
    """Whether a row is a line such as `Number of holdings, 25`. With `inside`, it follows the data without a gap."""
    is_known = spaced(label) in phrases("remarks") and (" " in label or not inside)
    return len(filled) <= _REMARK_CELLS and (label.endswith(":") or is_known)


def _is_empty_holding(filled: list[str], inside: bool, names: Vocabulary) -> bool:
    """A label without figures is a heading or a note, unless it looks like one more row."""
    label = filled[0]
    if total_kind(label, names) in ("total", "grand", "net_assets"):
        return False
    if len(filled) > 1:
        return inside or len(filled) > 2
    is_a_class = names.class_in(label) or class_words("accruals").within(label)
    return not is_a_class and (inside or (label.isupper() and " " not in label))
