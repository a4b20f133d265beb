"""Workbooks (xlsx, xlsb, xls, ods), read by calamine once their size is known to be safe."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cached_property
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, CellError, SheetTypeEnum, SheetVisibleEnum

from lst_cli.core.errors import InputError
from lst_cli.readers.formats.grid import BLOCK_ROWS, Block, CellMarks, Exact, Sheet, is_error, percent_format, to_blocks
from lst_cli.readers.formats.zipped import check_size, ods_marks, xlsx_marks
from lst_cli.readers.source import Source

_BLOCK_CELLS = 1_000_000
_TELLING_PARTS = {"content.xml": "ods", "xl/workbook.bin": "xlsb"}


def workbook_sheets(source: Source) -> list[Sheet]:
    """The worksheets in their order, hidden ones last. Each is parsed when it is first read, and only then."""
    book = _Workbook(source)
    sheets = []
    for about in book.calamine.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = _Worksheet(book, about.name)
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(sheet.blocks, about.name, hidden=hidden, hidden_lines=sheet.hidden_lines))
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
        self.source, self.kind = source, "xls"
        with _damage_as_error(source):
            if source.head.startswith(b"PK"):
                with ZipFile(source.open()) as archive:
                    check_size(source, archive)
                    parts = archive.namelist()
                self.kind = next((kind for part, kind in _TELLING_PARTS.items() if part in parts), "xlsx")
            with source.open() as stream:
                self.calamine = CalamineWorkbook.from_filelike(stream)

    def marks(self, sheet: str) -> CellMarks:
        """What calamine leaves out of a sheet. Of an xlsb, only the values and the merged cells are read."""
        if self.kind == "xlsb":
            return CellMarks()
        if self.kind == "xls":
            return _xls_marks(self._formatted_xls, sheet)
        with ZipFile(self.source.open()) as archive:
            return ods_marks(archive, sheet) if self.kind == "ods" else xlsx_marks(archive, sheet)

    @cached_property
    def _formatted_xls(self) -> Any:
        import xlrd

        return xlrd.open_workbook(
            file_contents=self.source.data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # a flaw in the container that some exporters leave, and Excel accepts
            logfile=io.StringIO(),
        )


def _xls_marks(book: Any, name: str) -> CellMarks:
    """The percent formats and the hidden rows of a sheet, from xlrd."""
    sheet = book.sheet_by_name(name)
    marks = CellMarks(hidden={row for row, about in sheet.rowinfo_map.items() if about.hidden})
    formats = {key: percent_format(style.format_str or "") for key, style in book.format_map.items()}
    percent_styles = {style.xf_index: formats.get(style.format_key) for style in book.xf_list}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            mark = percent_styles.get(cell.xf_index)
            if mark and isinstance(cell.value, float):
                marks.cells[row].append((column, mark))
    book.unload_sheet(name)
    return marks


class _Worksheet:
    def __init__(self, book: _Workbook, name: str) -> None:
        self._book, self._name = book, name

    @cached_property
    def _cells(self) -> CalamineSheet:
        return self._book.calamine.get_sheet_by_name(self._name, load_merged_cells=self._book.kind != "ods")

    @cached_property
    def _marks(self) -> CellMarks:
        marks = self._book.marks(self._name)
        if self._book.kind != "ods":  # whose merged cells are among its marks
            ranges = self._cells.merged_cell_ranges
            marks.merged += [(column, first, last) for (first, column), (last, _) in ranges if last > first]
        return marks

    def hidden_lines(self) -> list[int]:
        return [row + 1 for row in self._marks.hidden]

    def _rows(self) -> Iterator[list[str]]:
        sheet, rows = self._cells, 0
        if sheet.start is not None:
            margin = [""] * sheet.start[1]  # iter_rows drops the empty columns on the left
            values: Iterator[list[Any]] = sheet.iter_rows(preserve_errors=True)
            for row in values:
                rows += 1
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
    if isinstance(cell, CellError):
        return cell.value if cell.value == "#N/A" or is_error(cell.value) else "#VALUE!"
    if isinstance(cell, datetime) and cell.time() != time.min:
        return cell.isoformat(" ")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)
