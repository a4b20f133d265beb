"""Workbooks (xlsx, xls, ods), read by calamine once their size is known to be safe."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lst_cli.core.errors import InputError
from lst_cli.readers.formats.grid import BLOCK_ROWS, Block, Exact, Sheet, to_blocks
from lst_cli.readers.formats.workbook_size import check_archive
from lst_cli.readers.source import Source


def workbook_sheets(source: Source) -> list[Sheet]:
    """The worksheets in their order, hidden ones last."""
    with _damage_as_error(source):
        if source.head.startswith(b"PK"):
            check_archive(source)
        with source.open() as stream:
            book = CalamineWorkbook.from_filelike(stream)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return [Sheet(partial(_blocks, source, book, sheet.name), name=sheet.name) for sheet in sheets]


@contextmanager
def _damage_as_error(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        hint = "It may be cut off, damaged or protected by a password: save it again."
        raise source.error(f"can't be read as a workbook ({error})", hint=hint) from None


def _blocks(source: Source, book: CalamineWorkbook, name: str) -> Iterator[Block]:
    with _damage_as_error(source):
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        rows, margin, line = sheet.iter_rows(), [""] * sheet.start[1], 1  # iter_rows drops empty columns on the left
        step = max(1, min(BLOCK_ROWS, 1_000_000 // (sheet.width + len(margin))))
    while True:
        with _damage_as_error(source):
            chunk = [
                margin + [cell if type(cell) is str else _text(cell) for cell in row] for row in islice(rows, step)
            ]
        if not chunk:
            return
        yield from to_blocks(chunk, np.arange(line, line + len(chunk)))
        line += len(chunk)


def _text(cell: Any) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Exact.of(cell)
    if isinstance(cell, datetime) and cell.time() != time.min:
        return cell.isoformat(" ")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)
