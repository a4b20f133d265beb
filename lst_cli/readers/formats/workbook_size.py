"""Checks a zipped workbook before it is opened: one far-off cell would make calamine allocate the whole grid."""

import re
import zipfile
from collections.abc import Iterator
from typing import IO

from lst_cli.readers.formats.grid import MAX_CELLS
from lst_cli.readers.input_files import MAX_BYTES
from lst_cli.readers.source import Source

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_ODS_TAG = re.compile(rb"<(?:\w+:)?(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?/?>")
_REPEATS = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")


def check_archive(source: Source) -> None:
    """Refuse an archive that unpacks too large, declares a DTD, or has a sheet that spans too many cells."""
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise source.error(f"unpacks to more than the limit of {MAX_BYTES / 1e9:g} GB")
        if "xl/workbook.bin" in archive.namelist():
            raise source.error("is a binary workbook (xlsb)", hint="Save it as xlsx.")
        for member in archive.infolist():
            with archive.open(member) as part:
                chunks = _chunks(source, part)
                extents = _ods_extents(chunks) if member.filename == "content.xml" else _xlsx_extents(chunks)
                for rows, columns in extents:
                    if rows * columns > MAX_CELLS:
                        raise source.error(
                            f"has a sheet that spans {rows:,} rows and {columns:,} columns, "
                            f"over the limit of {MAX_CELLS:,} cells",
                            hint="Clear the stray cells far below or to the right of the table.",
                        )


def _chunks(source: Source, part: IO[bytes]) -> Iterator[bytes]:
    """A part's XML in pieces that end between tags."""
    rest = b""
    while data := part.read(1 << 22):
        whole, closing, rest = (rest[-100_000:] + data).rpartition(b">")
        if b"<!DOCTYPE" in whole and b"manifest:manifest" not in whole:
            raise source.error("holds XML with a DTD, which is refused")
        yield whole + closing


def _xlsx_extents(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    rows = columns = 0
    for chunk in chunks:
        # A cell that is only formatted closes itself, and takes no room.
        filled = re.sub(rb"<(?:\w+:)?(?:c|row)\s[^>]*/>", b"", chunk) if b"/>" in chunk else chunk
        if cells := [cell for cell in _CELL.findall(filled) if cell[0]]:
            letters, numbers = map(set, zip(*cells))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(column_number, letters))
            yield rows, columns


def column_number(letters: bytes) -> int:
    """1 for column A, and 27 for AA."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:12].upper())))


def _ods_extents(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    row = column = columns = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                row = columns = 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes:
                    columns = max(columns, column)
                    yield row, columns
