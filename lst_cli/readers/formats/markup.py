"""XML as a stream of events, and the two kinds of markup that websites hand out under the suffix .xls."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from html.parser import HTMLParser
from xml.parsers import expat

import numpy as np

from lst_cli.readers.formats.grid import MAX_CELLS, Block, Exact, Sheet, to_blocks
from lst_cli.readers.source import Source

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
        raise source.error(message, error.lineno + skipped_lines, "It may be cut off: fetch it again.") from None


def _blocks(rows: list[list[str]], lines: list[int]) -> Iterator[Block]:
    return to_blocks(rows, np.array(lines))


def xml_spreadsheet_sheets(source: Source) -> list[Sheet]:
    """The worksheets of an Excel 2003 XML spreadsheet."""
    sheets: list[Sheet] = []
    rows: list[list[str]] = [[]]
    lines: list[int] = [0]
    kind, merged, cells = "", 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, lines, kind, merged, cells
        named = {key.rpartition(":")[2]: value for key, value in attributes.items()}

        def whole(key: str, default: int) -> int:
            return min(int(named[key][:12]), 1 << 21) if named.get(key, "").isdecimal() else default

        if tag == "Worksheet":
            rows, lines = [[]], [0]
            sheets.append(Sheet(partial(_blocks, rows, lines), name=named.get("Name", "")))
        elif tag == "Row":
            rows.append([])
            lines.append(whole("Index", lines[-1] + 1))
            merged = 0
        elif tag == "Cell":
            added = max(whole("Index", len(rows[-1]) + merged + 1) - len(rows[-1]), 1)
            rows[-1] += [""] * added
            merged, cells = whole("MergeAcross", 0), cells + added
            if cells > MAX_CELLS:
                raise source.error(f"spans more than the limit of {MAX_CELLS:,} cells")
        elif tag == "Data":
            kind = named.get("Type", "")

    def end(tag: str, text: str, _line: int) -> None:
        if tag == "Data" and rows[-1]:
            rows[-1][-1] = (
                Exact(text) if kind == "Number" and re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d+)?", text) else text
            )

    parse_xml(source, start, end)
    return sheets


class _HtmlTables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.lines: list[int] = []
        self.open_tables = 0
        self._cell: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.open_tables += tag == "table"
        if tag == "tr":
            self.rows.append([])
            self.lines.append(self.getpos()[0])
            self._cell = None
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            self._cell = len(self.rows[-1])
            self.rows[-1] += [""] * (max(int(span), 1) if span.isdecimal() and len(span) < 3 else 1)

    def handle_endtag(self, tag: str) -> None:
        self.open_tables -= tag == "table"
        if tag in ("td", "th", "tr", "table"):
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self.rows[-1][self._cell] += re.sub(r"[ \t\n]+", " ", data)


def html_sheets(source: Source) -> list[Sheet]:
    """The rows of a web page's tables, as one sheet."""
    tables = _HtmlTables()
    with source.text() as stream:
        while chunk := stream.read(1 << 20):
            tables.feed(chunk)
    if not tables.rows:
        raise source.error("is a web page with no table", hint="The download may have failed: fetch it again.")
    if tables.open_tables > 0:
        raise source.error("ends inside a table", hint="It may be cut off: fetch it again.")
    return [Sheet(partial(_blocks, tables.rows, tables.lines))]
