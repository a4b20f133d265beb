"""Price histories with a column for each field and ticker, as yfinance saves them, turned into long tables.

Such a file has a row of fields and a row of tickers, in either order, and usually a third that names the dates:

    Price,Close,Close,Volume,Volume
    Ticker,ALD,BIR,ALD,BIR
    Date,,,,
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, compress, zip_longest
from typing import NamedTuple

import numpy as np

from lst_cli.core.word_lists import key
from lst_cli.models.currencies import CODES
from lst_cli.readers.formats.grid import Block, Sheet

_FIELDS = frozenset(("open", "high", "low", "close", "adjclose", "volume"))
_DATES = frozenset(("date", "datetime"))
_HEADER_ROWS = 3


class _WideHeader(NamedTuple):
    rows: int
    dates: int  # the column that holds them
    fields: list[str]
    places: dict[str, dict[str, int]]  # the column of each ticker's fields


def as_long_table(sheet: Sheet) -> Sheet:
    """The sheet with a row for each ticker and day. A sheet in any other layout reads as it did."""
    return replace(sheet, blocks=lambda: _blocks(sheet.blocks()))


def _blocks(blocks: Iterator[Block]) -> Iterator[Block]:
    first: list[Block] = []
    top: list[list[str]] = []
    while len(top) < _HEADER_ROWS and (block := next(blocks, None)):
        first.append(block)
        top += [block.row(row) for row in range(min(block.lines.size, _HEADER_ROWS - len(top)))]
    header = _header(top)
    if header is None:
        yield from chain(first, blocks)
        return
    skip, names = header.rows, [["Ticker"], ["Date"], *([field] for field in header.fields)]
    for block in chain(first, blocks):
        columns, lines = _lengthened(block, header, skip)
        skip = max(skip - block.lines.size, 0)
        if names and lines:
            columns, lines = [name + cells for name, cells in zip(names, columns)], [int(first[0].lines[0]), *lines]
            names = []
        if lines:
            yield Block(columns, np.array(lines))
    if names:
        yield Block(names, first[0].lines[:1])


def _header(top: Sequence[list[str]]) -> _WideHeader | None:
    """The first rows as a header of fields and tickers, if they are one."""
    if len(top) < 2 or all(_FIELDS.isdisjoint(map(key, row[1:50])) for row in top[:2]):
        return None
    top = [_unmerged(top[0], top[1]), *top[1:]]
    fields = max(top[:2], key=lambda row: sum(key(cell) in _FIELDS for cell in row))
    tickers = top[1] if fields is top[0] else top[0]
    dates = next((place for place, cell in enumerate(fields[:2]) if key(cell) in _DATES), 0)
    in_units = not CODES.isdisjoint(tickers)
    third = len(top) > 2 and key(top[2][0]) in _DATES and not any(top[2][1:])
    labelled = (
        key(tickers[0]) in ("ticker", "symbols")
        or third
        or (fields is top[0] and key(fields[dates]) in _DATES and not in_units)
    )
    columns = [place for place in range(dates + 1, len(fields)) if fields[place]]
    if not labelled or key(tickers[dates]) not in ("", "ticker", "symbols", *_DATES) or len(tickers) < len(fields):
        return None
    if not all(any(map(str.isalnum, tickers[place])) for place in columns):
        return None
    places: dict[str, dict[str, int]] = {}
    for place in columns:
        places.setdefault(tickers[place], {})[fields[place]] = place
    names = list(dict.fromkeys(fields[place] for place in columns))
    if not places or (len(names) > 1 and any(len(own) == 1 for own in places.values())):
        return None  # a row of units or of figures under an ordinary header
    return _WideHeader(2 + third, dates, names, places)


def _unmerged(upper: list[str], lower: list[str]) -> list[str]:
    """The upper row of a header, in which a workbook merges equal neighbours, with each written out."""
    cells = upper[:2]
    for cell, below in zip_longest(upper[2:], lower[2:], fillvalue=""):
        cells.append(cell or (cells[-1] if below else ""))
    return cells


def _lengthened(block: Block, header: _WideHeader, skip: int) -> tuple[list[list[str]], list[int]]:
    """A block's rows after the first `skip`, ticker by ticker, less the days on which a ticker has no cell."""
    days, lines = block.column(header.dates)[skip:], block.lines[skip:].tolist()
    columns: list[list[str]] = [[] for _ in range(2 + len(header.fields))]
    kept_lines: list[int] = []
    for ticker, places in header.places.items():
        cells = [block.column(places[field])[skip:] if field in places else [""] * len(days) for field in header.fields]
        traded = list(map(any, zip(*cells)))
        for column, values in zip(columns, ([ticker] * len(days), days, *cells)):
            column += compress(values, traded)
        kept_lines += compress(lines, traded)
    return columns, kept_lines
