"""The marks of xlsx and ods sheets, which calamine leaves out. Their XML is searched, as parsing it is slow."""

import re
from html import unescape
from posixpath import normpath
from zipfile import ZipFile

from lst_cli.readers.formats.cell_marks import BUILT_IN_FORMATS, PERCENT, CellMarks, percent_format
from lst_cli.readers.formats.grid import NO_STORED_VALUE
from lst_cli.readers.formats.workbook_size import column_number

_NAME = r"<(?:\w+:)?"
_ATTRIBUTE = re.compile(r"""(?:\w+:)?([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_CELL = _NAME + r"""c(?=[^>]*\sr=["']([A-Z]{1,3})(\d+)["'])"""
_MOST_REPEATS = 100_000  # of one marked cell or hidden row of an ods file


def _attributes(text: str) -> dict[str, str]:
    return {name: unescape(double or single) for name, double, single in _ATTRIBUTE.findall(text)}


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    return [_attributes(found) for found in re.findall(rf"{_NAME}{name}(\s[^>]*|/?)>", xml)]


def _text(archive: ZipFile, member: str) -> str:
    return archive.read(member).decode("utf-8", "replace") if member in archive.namelist() else ""


def xlsx_marks(archive: ZipFile, sheet: str) -> CellMarks:
    """The errors, the formulas with no stored value, the percent formats and the hidden rows of a sheet."""
    link = next(
        (tag.get("id") for tag in _tags(_text(archive, "xl/workbook.xml"), "sheet") if tag.get("name") == sheet), None
    )
    links = _tags(_text(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    target = next((tag.get("Target", "") for tag in links if tag.get("Id") == link), "")
    xml = _text(archive, target[1:] if target.startswith("/") else normpath(f"xl/{target}"))
    marks = CellMarks()

    def mark(letters: str, row: str, text: str) -> None:
        marks.cells[int(row) - 1].append((column_number(letters.encode()) - 1, text))

    if styles := _percent_styles(_text(archive, "xl/styles.xml")):
        for letters, row, style in re.findall(rf"""{_CELL}[^>]*\ss=["']({"|".join(styles)})["'][^>/]*>""", xml):
            mark(letters, row, styles[style])
    if 't="e"' in xml or "t='e'" in xml:
        error = rf"""{_CELL}[^>]*\st=["']e["'][^>]*>(?:{_NAME}f\b[^>]*>(?:[^<]*</[^>]*>)?)?\s*{_NAME}v>([^<]*)"""
        for letters, row, text in re.findall(error, xml):
            mark(letters, row, text if text in ("#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!") else "#VALUE!")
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
    tag = r"<table:(table-row|table-cell|covered-table-cell)(\s[^>]*|/?)>(?:<text:p>(#[^<]*))?"
    for name, text, error in re.findall(tag, body):
        attributes = _attributes(text) if "=" in text else {}
        if name == "table-row":
            row, rows, column = row + rows, int(attributes.get("number-rows-repeated", 1)), 0
            if attributes.get("visibility") in ("collapse", "filter"):
                marks.hidden.update(range(row, row + min(rows, _MOST_REPEATS)))
            continue
        columns = int(attributes.get("number-columns-repeated", 1))
        if (spanned := int(attributes.get("number-rows-spanned", 1))) > 1:
            marks.merged.append((column, row, row + spanned - 1))
        if mark := _ods_mark(attributes, error):
            for place in range(min(rows * columns, _MOST_REPEATS)):
                marks.cells[row + place // columns].append((column + place % columns, mark))
        column += columns
    return marks


def _ods_mark(attributes: dict[str, str], error: str) -> str | None:
    kind = attributes.get("value-type")
    if kind == "error":
        return error or "#VALUE!"
    if kind is None and "formula" in attributes:
        return NO_STORED_VALUE
    return PERCENT if kind == "percentage" else None
