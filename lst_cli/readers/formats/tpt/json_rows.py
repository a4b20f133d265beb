"""The template as a JSON list of rows. They are decoded one at a time, so that each keeps its line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from lst_cli.models.position import MAX_POSITIONS
from lst_cli.readers.formats.grid import Exact
from lst_cli.readers.formats.tpt.template import Delivery, Field, field_of
from lst_cli.readers.source import Source

_SPACE = re.compile(r"[ \t\r\n\ufeff]*")
_DECODER = json.JSONDecoder(parse_float=Exact, parse_int=Exact, parse_constant=lambda name: name.replace("NaN", ""))
_ROW_HINT = 'Write each row like {"12_CIC_code": "DE11", "24_Market_valuation": 1000, ...}.'


def read_json_rows(source: Source) -> Delivery:
    """The rows of a JSON list. A row may leave out any field."""
    delivery = Delivery({}, {})
    for line, row in _rows(source):
        if not isinstance(row, dict):
            raise source.error("is a JSON list of something other than TPT rows", line, _ROW_HINT)
        size = len(delivery.lines)
        if size == MAX_POSITIONS:
            raise source.error(f"has more than the limit of {MAX_POSITIONS:,} rows")
        for key, value in row.items():
            if field := field_of(key):
                if field not in delivery.cells:
                    delivery.headers[field], delivery.cells[field] = _text(key), []
                cells = delivery.cells[field]
                if len(cells) > size:
                    raise source.error(f"has two keys with the number of {delivery.headers[field]}", line)
                if isinstance(value, list | dict):
                    raise source.error(f"{delivery.headers[field]} holds more than one value", line, _ROW_HINT)
                cells += [""] * (size - len(cells))
                cells.append(_text(value))
        delivery.lines.append(line)
    if not delivery.cells.keys() & {Field.CIC, Field.CATEGORY, Field.VALUE}:
        raise source.error("is a JSON list, but not of TPT rows", hint=f"{_ROW_HINT} Save any other table as CSV.")
    for cells in delivery.cells.values():
        cells += [""] * (len(delivery.lines) - len(cells))
    return delivery


def _text(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    return value if value.isascii() else value.encode(errors="replace").decode()  # JSON can hold half a character


def _rows(source: Source) -> Iterator[tuple[int, Any]]:
    with source.text() as stream:
        text = stream.read()

    def after_space(place: int) -> int:
        return found.end() if (found := _SPACE.match(text, place)) else place

    place, line, counted = after_space(after_space(0) + 1), 1, 0
    try:
        while not text.startswith("]", place):
            line, counted = line + text.count("\n", counted, place), place
            row, end = _DECODER.raw_decode(text, place)
            yield line, row
            place = after_space(end)
            if text.startswith(",", place):
                place = after_space(place + 1)
            elif not text.startswith("]", place):
                raise json.JSONDecodeError("Expecting ',' or ']'", text, place)
        if (end := after_space(place + 1)) < len(text):
            raise json.JSONDecodeError("Extra data", text, end)
    except json.JSONDecodeError as error:
        message = f"is not well-formed JSON: {error.msg}"
        raise source.error(message, error.lineno, "It may be cut off: fetch it again.") from None
    except RecursionError:
        raise source.error("is nested deeper than a list of rows can be", line, _ROW_HINT) from None
