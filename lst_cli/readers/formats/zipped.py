"""What calamine doesn't tell of a zipped workbook: its size before it is loaded, and the marks of its cells.

The XML is searched, as parsing it is slow.
"""

import re
import struct
from collections.abc import Iterator
from html import unescape
from posixpath import normpath
from typing import IO
from zipfile import ZipFile

from lst_cli.readers.formats.grid import (
    BUILT_IN_FORMATS,
    MAX_CELLS,
    NO_STORED_VALUE,
    PERCENT,
    CellMarks,
    percent_format,
)
from lst_cli.readers.input_files import MAX_BYTES
from lst_cli.readers.source import Source

_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_ODS_TAG = re.compile(rb"<(?:\w+:)?(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?/?>")
_REPEATS = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")
_XLSB_RANGE = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)  # BrtWsDim in Microsoft's [MS-XLSB]
_NAME = r"<(?:\w+:)?"
_ATTRIBUTE = re.compile(r"""(?:\w+:)?([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_CELL = _NAME + r"""c(?=[^>]*\sr=["']([A-Z]{1,3})(\d+)["'])"""
_MOST_REPEATS = 100_000  # of one marked cell or hidden row of an ods file


def check_size(source: Source, archive: ZipFile) -> None:
    """Refuse an archive that unpacks too large, or has a cell so far off that calamine's grid would fill the memory."""
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise source.error(f"unpacks to more than the limit of {MAX_BYTES / 1e9:g} GB")
    for member in archive.infolist():
        with archive.open(member) as part:
            for rows, columns in _extents(source, member.filename, part):
                if rows * columns > MAX_CELLS:
                    raise source.error(
                        f"has a sheet that spans {rows:,} rows and {columns:,} columns, "
                        f"over the limit of {MAX_CELLS:,} cells",
                        hint="Clear the stray cells far below or to the right of the table.",
                    )


def _extents(source: Source, name: str, part: IO[bytes]) -> Iterator[tuple[int, int]]:
    """The rows and the columns that a part spans, as far as it has been read."""
    if name == "content.xml":
        yield from _ods_extents(_chunks(source, part))
    elif not re.fullmatch(r"xl/worksheets/[^/]*\.bin", name):
        yield from _xlsx_extents(_chunks(source, part))
    elif stated := _XLSB_RANGE.search(part.read(256)):
        _, last_row, _, last_column = struct.unpack("<4I", stated[1])
        yield last_row + 1, last_column + 1


def _chunks(source: Source, part: IO[bytes]) -> Iterator[bytes]:
    """A part's XML in pieces that end between tags. A DTD is refused."""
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
        if cells := [cell for cell in _PLACE.findall(filled) if cell[0]]:
            letters, numbers = map(set, zip(*cells))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
            yield rows, columns


def _column_number(letters: bytes) -> int:
    """1 for column A, and 27 for AA."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:12].upper())))


def _ods_extents(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    row = column = columns = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeated = _REPEATS.search(attributes)
            repeats = int(repeated[1]) if repeated else 1
            if tag == b"table":
                row = columns = 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes:
                    columns = max(columns, column)
                    yield row, columns


def _attributes(text: str) -> dict[str, str]:
    return {name: unescape(double or single) for name, double, single in _ATTRIBUTE.findall(text)}


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    return [_attributes(text) for text in re.findall(rf"{_NAME}{name}(\s[^>]*|/?)>", xml)]


def _text(archive: ZipFile, member: str) -> str:
    return archive.read(member).decode("utf-8", "replace") if member in archive.namelist() else ""


def xlsx_marks(archive: ZipFile, sheet: str) -> CellMarks:
    """The formulas with no stored value, the percent formats and the hidden rows of a sheet."""
    sheets = _tags(_text(archive, "xl/workbook.xml"), "sheet")
    link = next((tag.get("id") for tag in sheets if tag.get("name") == sheet), None)
    links = _tags(_text(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    target = next((tag.get("Target", "") for tag in links if tag.get("Id") == link), "")
    xml = _text(archive, target[1:] if target.startswith("/") else normpath(f"xl/{target}"))
    marks = CellMarks()

    def mark(letters: str, row: str, text: str) -> None:
        marks.cells[int(row) - 1].append((_column_number(letters.encode()) - 1, text))

    if styles := _percent_styles(_text(archive, "xl/styles.xml")):
        for letters, row, style in re.findall(rf"""{_CELL}[^>]*\ss=["']({"|".join(styles)})["'][^>/]*>""", xml):
            mark(letters, row, styles[style])
    if "<f" in xml or ":f" in xml:  # a formula of text may well have stored an empty one
        formula = rf"""{_NAME}f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>)\s*"""
        unsaved = (
            rf"""{_CELL}(?![^>]*\st=["']str)[^>]*>\s*{formula}(?:{_NAME}v\s*/>|{_NAME}v></[^>]*>)?\s*</(?:\w+:)?c>"""
        )
        for letters, row in re.findall(unsaved, xml):
            mark(letters, row, NO_STORED_VALUE)
    if "hidden=" in xml:
        hidden = rf"""{_NAME}row(?=[^>]*\shidden=["'](?:1|true))[^>]*\sr=["'](\d+)"""
        marks.hidden = {int(row) - 1 for row in re.findall(hidden, xml)}
    return marks


def _percent_styles(xml: str) -> dict[str, str]:
    formats = {str(number): mark for number, mark in BUILT_IN_FORMATS.items()}
    listed = re.search(rf"{_NAME}numFmts\b.*?numFmts>", xml, re.DOTALL)
    own = {
        tag.get("numFmtId", ""): percent_format(tag.get("formatCode", ""))
        for tag in _tags(listed[0] if listed else "", "numFmt")
    }
    styles = re.search(rf"{_NAME}cellXfs\b.*?cellXfs>", xml, re.DOTALL)
    marks = [(formats | own).get(tag.get("numFmtId", "")) for tag in _tags(styles[0] if styles else "", "xf")]
    return {str(number): mark for number, mark in enumerate(marks) if mark}


def ods_marks(archive: ZipFile, sheet: str) -> CellMarks:
    """The same for an OpenDocument sheet, and its merged cells."""
    xml = _text(archive, "content.xml")
    tables = re.finditer(r"<table:table(\s[^>]*)>(.*?)</table:table>", xml, re.DOTALL)
    body = next((table[2] for table in tables if _attributes(table[1]).get("name") == sheet), "")
    marks, row, rows, column = CellMarks(), 0, 0, 0
    tag = r"<table:(table-row|table-cell|covered-table-cell)(\s[^>]*|/?)>"
    for name, text in re.findall(tag, body):
        attributes = _attributes(text) if "=" in text else {}
        if name == "table-row":
            row, rows, column = row + rows, int(attributes.get("number-rows-repeated", 1)), 0
            if attributes.get("visibility") in ("collapse", "filter"):
                marks.hidden.update(range(row, row + min(rows, _MOST_REPEATS)))
            continue
        columns = int(attributes.get("number-columns-repeated", 1))
        spanned = int(attributes.get("number-rows-spanned", 1))
        if spanned > 1:
            marks.merged.append((column, row, row + spanned - 1))
        kind = attributes.get("value-type")
        if kind == "percentage" or (kind is None and "formula" in attributes):
            mark = PERCENT if kind else NO_STORED_VALUE
            for place in range(min(rows * columns, _MOST_REPEATS)):
                marks.cells[row + place // columns].append((column + place % columns, mark))
        column += columns
    return marks
