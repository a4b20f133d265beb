"""Tells a file's format from its content, since suffixes lie."""

import re
from functools import lru_cache
from typing import Literal

from lst_cli.readers.formats.delimited import delimited_sheets
from lst_cli.readers.formats.grid import Sheet
from lst_cli.readers.source import Source

Format = Literal["workbook", "html", "xml-spreadsheet", "xml", "text"]


@lru_cache(maxsize=1)
def format_of(source: Source) -> Format:
    """What the first bytes say the file is."""
    if source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    start = source.opening[:4096].lstrip(" \t\r\n\ufeff").lower()
    if not re.match(r"<[?!]|<[\w:]+(\s|>\s*<)", start):
        return "text"
    if re.search(r"<(\w+:)?workbook\b", start) and "<html" not in start:
        return "xml-spreadsheet"
    return "html" if re.search(r"<(html|table)\b", start) else "xml"


@lru_cache(maxsize=1)  # the last file only, so that a batch keeps no others
def sheets_of(source: Source) -> list[Sheet]:
    """The grids in which to look for a table. A workbook is opened once, however often they are asked for."""
    kind = format_of(source)
    if kind == "text":
        return delimited_sheets(source)
    if kind == "workbook":
        from lst_cli.readers.formats.workbook import workbook_sheets

        return workbook_sheets(source)
    from lst_cli.readers.formats import markup

    return markup.html_sheets(source) if kind == "html" else markup.xml_spreadsheet_sheets(source)
