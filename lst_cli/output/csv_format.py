"""A result's main table as CSV, unrounded. No cell can run as a formula in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from lst_cli.result import Column, Result, Table, Unit
from lst_cli.result.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def render(result: Result) -> Iterator[bytes]:
    """The first table; for a result that has none, its summary as one row."""
    figures = [Column(figure.key, figure.unit, [figure.value]) for figure in result.figures]
    table = result.table_list[0] if result.table_list else Table("summary", "", lambda: figures)
    yield _lines([list(table.columns)])
    for rows in table.chunks():
        yield _lines(zip(*(_safe(column, rows) for column in table.columns.values())))


def _safe(column: Column, rows: slice) -> list[Any]:
    values = column.plain(rows)
    if column.unit is Unit.FLAG:
        return [value if value is None else str(value).lower() for value in values]
    if column.unit is not Unit.TEXT:
        return values
    safe = cache(_as_text)  # names and statuses recur
    return [safe(value) if isinstance(value, str) else value for value in values]


def _as_text(value: str) -> str:
    """Without control characters, and marked as text if a spreadsheet would take it for a formula."""
    text = printable(value)
    return f"'{text}" if value.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS) else text


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\r\n").writerows(rows)  # so that a carriage return in a cell is quoted too
    return text.getvalue().replace("\r\n", "\n").encode(errors="replace")
