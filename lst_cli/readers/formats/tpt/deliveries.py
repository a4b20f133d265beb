"""Finds the template's rows: in a workbook or delimited text, with fields across or down, or in a JSON list."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import quoted
from lst_cli.models.position import MAX_POSITIONS
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.formats.grid import Block, Exact, Sheet
from lst_cli.readers.formats.tpt.template import CIC, Delivery, Field, field_of
from lst_cli.readers.source import CUT_OFF, Source

_TITLE_ROWS = 40  # the most that are searched for the header
_FIELD_ROWS = 250  # the same where fields run down the sheet; the template has about 150
_SAMPLE_ROWS = 50  # under the header, whose CICs show that the numbers are the template's
_SPACE = re.compile(r"[ \t\r\n\ufeff]*")
_DECODER = json.JSONDecoder(parse_float=Exact, parse_int=Exact, parse_constant=lambda name: name.replace("NaN", ""))
_ROW_HINT = 'Write each row like {"12_CIC_code": "DE11", "24_Market_valuation": 1000, ...}.'


def find_in_grids(source: Source, wanted: str | None) -> list[Delivery]:
    """Each sheet that holds the template; only the `wanted` one, if one is named."""
    deliveries = []
    for sheet in sheets_of(source):
        if wanted is not None and (sheet.name or "").strip().casefold() != wanted.casefold():
            continue
        if delivery := _read_sheet(source, sheet):
            deliveries.append(delivery)
            if sheet.name is None:  # the other "sheets" of a text are the same lines, split at another delimiter
                break
    return deliveries


def _read_sheet(source: Source, sheet: Sheet) -> Delivery | None:
    blocks = sheet.blocks()
    try:
        first = next(blocks, None)
    except InputError:  # the fault may be this delimiter's; if not, the reader of ordinary tables reports it
        return None
    if first is None:
        return None
    for row in range(min(_TITLE_ROWS, first.lines.size)):
        header = first.row(row)
        places = _places(header)
        if places and _holds_cics(header, places, first, row):
            _refuse_repeats(source, header, int(first.lines[row]))
            return _read_across(source, sheet, places, row, first, blocks)
    return _read_down(source, sheet, first, blocks)


def _places(header: Sequence[str]) -> dict[Field, int]:
    """Where each field is; none unless they class and name instruments."""
    places = {field: place for place, cell in enumerate(header) if cell[:1].isdigit() and (field := field_of(cell))}
    classes, names = places.keys() & {Field.CIC, Field.CATEGORY}, places.keys() & {Field.ID, Field.NAME}
    return places if classes and names and len(places) > 2 else {}


def _holds_cics(header: Sequence[str], places: dict[Field, int], block: Block, row: int) -> bool:
    """Any table may number its columns, so the twelfth has to be called CIC or hold such codes."""
    if Field.CIC not in places:
        return Field.VALUE in places
    place = places[Field.CIC]
    if "CIC" in header[place].upper():
        return True
    cells = [text for cell in block.column(place)[row + 1 : row + _SAMPLE_ROWS] if (text := cell.strip())]
    if not cells:
        return Field.CATEGORY in places
    return "CIC" in cells[0].upper() or 2 * sum(bool(CIC.fullmatch(cell)) for cell in cells) >= len(cells)


def _refuse_repeats(source: Source, header: Sequence[str], line: int) -> None:
    seen: dict[Field, str] = {}
    for cell in header:
        if field := field_of(cell):
            if field in seen:
                message = f"both {quoted(seen[field])} and {quoted(cell)} have the number of one TPT field"
                raise source.error(message, line, "Remove one of the columns.")
            seen[field] = cell


def _read_across(
    source: Source, sheet: Sheet, places: dict[Field, int], row: int, first: Block, rest: Iterator[Block]
) -> Delivery:
    header = first.row(row)
    headers = {field: header[place] for field, place in places.items()}
    delivery = Delivery(headers, {field: [] for field in places}, sheet=sheet.name)
    widths = []
    for block in chain([first], rest):
        start = row + 1 if block is first else 0
        for field, place in places.items():
            delivery.cells[field] += block.column(place)[start:]
        delivery.lines += block.lines[start:].tolist()
        widths.append((np.full(block.lines.size, len(block.columns)) if block.widths is None else block.widths)[start:])
        if len(delivery.lines) > MAX_POSITIONS:
            raise source.error(f"has more than the limit of {MAX_POSITIONS:,} rows")
    if sheet.delimiter and delivery.lines:
        header_width = len(header) if first.widths is None else int(first.widths[row])
        _check_widths(source, np.concatenate(widths), header_width, delivery.lines)
    return delivery


def _check_widths(source: Source, widths: np.ndarray, header_width: int, lines: list[int]) -> None:
    """A delimiter inside a name would move every later cell into the wrong field."""
    usual = int(np.bincount(widths).argmax())
    allowed = max(header_width, min(usual, header_width + 1) if widths.size > 1 else 0)  # rows may end in a delimiter
    wide = np.flatnonzero(widths > allowed)
    if wide.size:
        message = f"has {widths[wide[0]]} cells, but the header has {header_width}"
        raise source.error(message, lines[wide[0]], "Put quotes round a cell that holds the delimiter.")
    is_last_short = 1 < widths[-1] < header_width <= widths[:-1].min(initial=header_width)
    if is_last_short and widths.size > 1 and not source.data.rstrip(b"\x00").endswith((b"\n", b"\r")):
        raise source.error("ends in the middle of a row", lines[-1], CUT_OFF)


def _read_down(source: Source, sheet: Sheet, first: Block, rest: Iterator[Block]) -> Delivery | None:
    """The template on its side: a field a row, and an instrument a column."""
    if not any(map(field_of, first.column(0)[:_FIELD_ROWS])):
        return None
    rows: list[list[str]] = []
    for block in chain([first], rest):
        count = min(block.lines.size, _FIELD_ROWS - len(rows))
        rows += ([column[row] for column in block.columns] for row in range(count))
        if len(rows) == _FIELD_ROWS:
            break
    names = [row[0].strip() if row else "" for row in rows]
    places = _places(names)
    if Field.CIC not in places or Field.VALUE not in places:
        return None
    cics = [cell for cell in rows[places[Field.CIC]][1:] if cell.strip()]
    if 2 * sum(bool(CIC.fullmatch(cell.strip())) for cell in cics) <= len(cics):
        return None
    _refuse_repeats(source, names, int(first.lines[0]))
    width = max(map(len, rows))
    cells = {field: rows[place][1:] + [""] * (width - len(rows[place])) for field, place in places.items()}
    return Delivery({field: names[place] for field, place in places.items()}, cells, [*range(2, width + 1)], sheet.name)


def read_json_rows(source: Source) -> Delivery:
    """The rows of a JSON list. A row may leave out any field."""
    delivery = Delivery({}, {})
    for line, row in _json_items(source):
        if not isinstance(row, dict):
            raise source.error("is a JSON list of something other than TPT rows", line, _ROW_HINT)
        size = len(delivery.lines)
        if size == MAX_POSITIONS:
            raise source.error(f"has more than the limit of {MAX_POSITIONS:,} rows")
        for key, value in row.items():
            if field := field_of(key):
                if field not in delivery.cells:
                    delivery.headers[field], delivery.cells[field] = _json_text(key), []
                cells = delivery.cells[field]
                if len(cells) > size:
                    raise source.error(f"has two keys with the number of {delivery.headers[field]}", line)
                if isinstance(value, list | dict):
                    raise source.error(f"{delivery.headers[field]} holds more than one value", line, _ROW_HINT)
                cells += [""] * (size - len(cells))
                cells.append(_json_text(value))
        delivery.lines.append(line)
    if not delivery.cells.keys() & {Field.CIC, Field.CATEGORY, Field.VALUE}:
        raise source.error("is a JSON list, but not of TPT rows", hint=f"{_ROW_HINT} Save any other table as CSV.")
    for cells in delivery.cells.values():
        cells += [""] * (len(delivery.lines) - len(cells))
    return delivery


def _json_text(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    return value if value.isascii() else value.encode(errors="replace").decode()  # JSON can hold half a character


def _json_items(source: Source) -> Iterator[tuple[int, Any]]:
    """The items of a list, decoded one at a time, so that each keeps its line."""
    with source.text() as stream:
        text = stream.read()

    def after_space(place: int) -> int:
        space = _SPACE.match(text, place)
        return space.end() if space else place

    place, line, counted = after_space(after_space(0) + 1), 1, 0
    try:
        while not text.startswith("]", place):
            line += text.count("\n", counted, place)
            counted = place
            row, end = _DECODER.raw_decode(text, place)
            yield line, row
            place = after_space(end)
            if text.startswith(",", place):
                place = after_space(place + 1)
            elif not text.startswith("]", place):
                raise json.JSONDecodeError("Expecting ',' or ']'", text, place)
        end = after_space(place + 1)
        if end < len(text):
            raise json.JSONDecodeError("Extra data", text, end)
    except json.JSONDecodeError as error:
        message = f"is not well-formed JSON: {error.msg}"
        raise source.error(message, error.lineno, CUT_OFF) from None
    except RecursionError:
        raise source.error("is nested deeper than a list of rows can be", line, _ROW_HINT) from None
