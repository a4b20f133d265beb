"""Workbooks (xlsx, xls, ods), read by calamine once their size is known to be safe."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cached_property
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lst_cli.core.errors import InputError
from lst_cli.readers.formats.cell_marks import CellMarks
from lst_cli.readers.formats.grid import BLOCK_ROWS, Block, Exact, Sheet, to_blocks
from lst_cli.readers.formats.workbook_size import check_archive
from lst_cli.readers.formats.xls_marks import workbook_stream, xls_marks
from lst_cli.readers.formats.zipped_marks import ods_marks, xlsx_marks
from lst_cli.readers.source import Source

_BLOCK_CELLS = 1_000_000


def workbook_sheets(source: Source) -> list[Sheet]:
    """The worksheets in their order, hidden ones last. Each is parsed when it is first read, and only then."""
    book = _Workbook(source)
    sheets = []
    for found in book.calamine.sheets_metadata:
        if found.typ == SheetTypeEnum.WorkSheet:
            sheet, hidden = _Worksheet(book, found.name), found.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(sheet.blocks, found.name, hidden=hidden, hidden_lines=sheet.hidden_lines))
    return sorted(sheets, key=lambda sheet: sheet.hidden)


@contextmanager
def _damage_as_error(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        hint = "It may be cut off, damaged or protected by a password: save it again."
        raise source.error(f"can't be read as a workbook ({error})", hint=hint) from None


class _Workbook:
    def __init__(self, source: Source) -> None:
        self.source, self._is_zipped = source, source.head.startswith(b"PK")
        with _damage_as_error(source):
            self.is_ods = False
            if self._is_zipped:
                check_archive(source)
                with ZipFile(source.open()) as archive:
                    self.is_ods = "content.xml" in archive.namelist()
            with source.open() as stream:
                self.calamine = CalamineWorkbook.from_filelike(stream)

    @cached_property
    def _records(self) -> bytes:
        return workbook_stream(self.source.data)

    def marks(self, sheet: str) -> CellMarks:
        if self._is_zipped:
            with ZipFile(self.source.open()) as archive:
                return (ods_marks if self.is_ods else xlsx_marks)(archive, sheet)
        try:
            return xls_marks(self._records, sheet)
        except (struct.error, IndexError):  # records that calamine reads, but that are shorter than the standard's
            return CellMarks()


class _Worksheet:
    def __init__(self, book: _Workbook, name: str) -> None:
        self._book, self._name = book, name

    @cached_property
    def _cells(self) -> CalamineSheet:
        return self._book.calamine.get_sheet_by_name(self._name, load_merged_cells=not self._book.is_ods)

    @cached_property
    def _marks(self) -> CellMarks:
        marks = self._book.marks(self._name)
        ranges = () if self._book.is_ods else self._cells.merged_cell_ranges  # an ods sheet's are among its marks
        marks.merged += [(column, first, last) for (first, column), (last, _) in ranges if last > first]
        return marks

    def hidden_lines(self) -> list[int]:
        return [row + 1 for row in self._marks.hidden]

    def _rows(self) -> Iterator[list[str]]:
        sheet, rows = self._cells, 0
        if sheet.start is not None:
            margin = [""] * sheet.start[1]  # iter_rows drops the empty columns on the left
            for rows, row in enumerate(sheet.iter_rows(), 1):  # noqa: B007 (the count is used below)
                yield margin + [cell if type(cell) is str else _text(cell) for cell in row]
        yield from ([] for _ in range(rows, max(self._marks.cells, default=-1) + 1))  # formulas with no value

    @cached_property
    def _first_rows(self) -> list[list[str]]:
        return list(islice(self._marks.applied(self._rows()), self._step))

    @cached_property
    def _step(self) -> int:
        return max(1, min(BLOCK_ROWS, _BLOCK_CELLS // ((self._cells.end or (0, 0))[1] + 1)))

    def blocks(self) -> Iterator[Block]:
        source, line = self._book.source, 1
        with _damage_as_error(source):
            chunk = self._first_rows
            rest = islice(self._marks.applied(self._rows()), self._step, None) if len(chunk) == self._step else iter(())
        while chunk:
            yield from to_blocks(chunk, np.arange(line, line + len(chunk)))
            line += len(chunk)
            with _damage_as_error(source):
                chunk = list(islice(rest, self._step))


def _text(cell: Any) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Exact.of(cell)
    if isinstance(cell, datetime) and cell.time() != time.min:
        return cell.isoformat(" ")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)
