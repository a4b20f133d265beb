"""XML as a stream of events, and the two kinds of markup that websites hand out under the suffix .xls."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from xml.parsers import expat

import numpy as np

from lst_cli.readers.formats.grid import (
    MAX_CELLS,
    NO_STORED_VALUE,
    PERCENT,
    Block,
    CellMarks,
    Exact,
    Sheet,
    percent_format,
    shown_as,
    to_blocks,
)
from lst_cli.readers.source import CUT_OFF, Source

_MAX_DEPTH = 200
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;)")


def parse_xml(
    source: Source, on_start: Callable[[str, dict[str, str]], None], on_end: Callable[[str, str, int], None]
) -> None:
    """Stream a file: `on_start(tag, attributes)` and `on_end(tag, text, first line)`, without namespace prefixes."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    texts: list[str] = []
    lines: list[int] = []
    skipped_lines = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        lines.append(parser.CurrentLineNumber + skipped_lines)
        if len(lines) > _MAX_DEPTH:
            raise source.error(f"is nested deeper than the limit of {_MAX_DEPTH} levels", lines[-1])
        texts.clear()
        on_start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        on_end(tag.rpartition(":")[2], "".join(texts).strip(), lines.pop())

    def refuse_dtd(*_: object) -> None:
        raise source.error("is XML with a DTD, which is refused", parser.CurrentLineNumber, "Remove the <!DOCTYPE>.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = texts.append, refuse_dtd
    try:
        with source.text() as stream:
            head = stream.read(1 << 20)
            chunk = head.lstrip(" \t\n\ufeff")
            skipped_lines = head.count("\n", 0, len(head) - len(chunk))
            while chunk:
                while "&" in chunk[-12:] and (more := stream.read(12)):  # never cut an entity in two
                    chunk += more
                parser.Parse(chunk if "<![CDATA[" in chunk else _BARE_AMPERSAND.sub("&amp;", chunk), False)
                chunk = stream.read(1 << 20)
            parser.Parse("", True)
    except expat.ExpatError as error:
        message = f"is not well-formed XML: {expat.ErrorString(error.code)}"
        raise source.error(message, error.lineno + skipped_lines, CUT_OFF) from None


@dataclass
class _Rows:
    """A sheet's rows as they are gathered, each with its line."""

    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    marks: CellMarks = field(default_factory=CellMarks)

    def blocks(self) -> Iterator[Block]:
        return to_blocks(list(self.marks.applied(map(list, self.cells))), np.array(self.lines))

    def hidden_lines(self) -> list[int]:
        return [self.lines[row] for row in self.marks.hidden]

    def span_down(self, column: int, rows: int) -> None:
        if rows > 0:
            self.marks.merged.append((column, len(self.cells) - 1, len(self.cells) - 1 + rows))


class _XmlSpreadsheet:
    def __init__(self, source: Source) -> None:
        self.sheets: list[Sheet] = []
        self._source, self._rows = source, _Rows([[]], [0])
        self._formats: dict[str, str | None] = {}
        self._style = self._kind = ""
        self._across = self._cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        named = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        rows = self._rows
        if tag == "Style":
            self._style = named.get("ID", "")
        elif tag == "NumberFormat":
            self._formats[self._style] = percent_format(named.get("Format", "").replace("Percent", PERCENT))
        elif tag == "Worksheet":
            rows = self._rows = _Rows([[]], [0])
            self.sheets.append(Sheet(rows.blocks, named.get("Name", ""), hidden_lines=rows.hidden_lines))
        elif tag == "Row":
            if named.get("Hidden") == "1":
                rows.marks.hidden.add(len(rows.cells))
            rows.cells.append([])
            rows.lines.append(_whole(named.get("Index"), rows.lines[-1] + 1))
            self._across = 0
        elif tag == "Cell":
            self._add_cell(named)
        elif tag == "Data":
            self._kind = named.get("Type", "")

    def _add_cell(self, named: dict[str, str]) -> None:
        row = self._rows.cells[-1]
        added = max(_whole(named.get("Index"), len(row) + self._across + 1) - len(row), 1)
        row += [""] * (added - 1)
        row.append(NO_STORED_VALUE if "Formula" in named else "")
        self._across = _whole(named.get("MergeAcross"), 0)
        self._cells += added
        self._style = named.get("StyleID", "")
        self._rows.span_down(len(row) - 1, _whole(named.get("MergeDown"), 0))
        if self._cells > MAX_CELLS:
            raise self._source.error(f"spans more than the limit of {MAX_CELLS:,} cells")

    def end(self, tag: str, text: str, _line: int) -> None:
        row = self._rows.cells[-1]
        if tag == "Data" and row:
            is_number = self._kind == "Number" and re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d{1,3})?", text)
            row[-1] = Exact(text) if is_number else text
            if mark := self._formats.get(self._style):
                row[-1] = shown_as(row[-1], mark)


def _whole(text: str | None, default: int) -> int:
    return min(int(text[:12]), 1 << 21) if text and text.isdecimal() else default


def xml_spreadsheet_sheets(source: Source) -> list[Sheet]:
    """The worksheets of an Excel 2003 XML spreadsheet."""
    book = _XmlSpreadsheet(source)
    parse_xml(source, book.start, book.end)
    return book.sheets


class _HtmlTables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows = _Rows()
        self.open_tables = 0
        self._cell: int | None = None
        self._taken: dict[int, int] = {}  # the last row to which a cell from above takes up each column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        rows = self.rows.cells
        if tag == "table":
            self.open_tables += 1
            self._taken = {}
        elif tag == "tr":
            rows.append([])
            self.rows.lines.append(self.getpos()[0])
            self._cell = None
        elif tag in ("td", "th") and rows:
            while self._taken.get(len(rows[-1]), 0) >= len(rows):
                rows[-1].append("")
            self._cell = len(rows[-1])
            spans = dict(attrs)
            across = min(max(_whole(spans.get("colspan"), 1), 1), 99)
            down = _whole(spans.get("rowspan"), 1) - 1
            rows[-1] += [""] * across
            self.rows.span_down(self._cell, down)
            if down > 0:
                self._taken |= dict.fromkeys(range(self._cell, self._cell + across), len(rows) + down)

    def handle_endtag(self, tag: str) -> None:
        self.open_tables -= tag == "table"
        if tag in ("td", "th", "tr", "table"):
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self.rows.cells[-1][self._cell] += re.sub(r"[ \t\n]+", " ", data)


def html_sheets(source: Source) -> list[Sheet]:
    """The rows of a web page's tables, as one sheet."""
    tables = _HtmlTables()
    with source.text() as stream:
        while chunk := stream.read(1 << 20):
            tables.feed(chunk)
    if not tables.rows.cells:
        raise source.error("is a web page with no table", hint="The download may have failed: fetch it again.")
    if tables.open_tables > 0:
        raise source.error("ends inside a table", hint=CUT_OFF)
    return [Sheet(tables.rows.blocks)]
