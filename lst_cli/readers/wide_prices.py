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
from lst_cli.readers.formats.grid import Block, Sheet, to_blocks

_FIELDS = frozenset(("open", "high", "low", "close", "adjclose", "volume"))
_DATES = frozenset(("date", "datetime"))
_TICKERS = frozenset(("ticker", "symbols"))
_HEADER_ROWS, _TITLE_ROWS = 3, 7  # the most of each
_TOP_ROWS = _TITLE_ROWS + _HEADER_ROWS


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
    for block in blocks:
        first.append(block)
        top += [block.row(row) for row in range(min(block.lines.size, _TOP_ROWS - len(top)))]
        if len(top) == _TOP_ROWS:
            break
    written = [row for row, cells in enumerate(top) if any(cells)]
    for place, start in enumerate(written[:-1]):
        rows = written[place : place + _HEADER_ROWS]
        header = _header([top[row] for row in rows]) if start <= _TITLE_ROWS else None
        if header:
            lines = np.concatenate([block.lines for block in first])
            yield from to_blocks(top[:start], lines[:start])
            yield from _long_blocks(chain(first, blocks), header, rows[header.rows - 1] + 1, int(lines[start]))
            return
    yield from chain(first, blocks)


def _long_blocks(blocks: Iterator[Block], header: _WideHeader, skip: int, header_line: int) -> Iterator[Block]:
    """One row of names, and then the rows after the first `skip`. The names share a block with the first of them."""
    names = [["Ticker"], ["Date"], *([field] for field in header.fields)]
    for block in blocks:
        columns, lines = _lengthened(block, header, skip)
        skip = max(skip - block.lines.size, 0)
        if names and lines:
            columns = [name + cells for name, cells in zip(names, columns)]
            lines.insert(0, header_line)
            names = []
        if lines:
            yield Block(columns, np.array(lines))
    if names:
        yield Block(names, np.array([header_line]))


def _header(rows: Sequence[list[str]]) -> _WideHeader | None:
    """These rows as a header of fields and tickers, if they start with one."""
    if not all(map(any, rows[:2])) or not any(cell.replace(" ", "").lower() in _FIELDS for cell in chain(*rows[:2])):
        return None
    order = _labels_first(rows)
    top = [[row[place] if place < len(row) else "" for place in order] for row in rows]
    top[0] = _unmerged(top[0], top[1])
    # LOW and OPEN are tickers too, so a row's label counts before its cells.
    fields, tickers = sorted(top[:2], key=lambda row: (key(row[0]) in _TICKERS, -len(_FIELDS & set(map(key, row)))))
    if _FIELDS.isdisjoint(map(key, fields)):
        return None  # an ordinary header that starts with `Ticker`, beside a row of units or of groups
    dates = next((place for place, cell in enumerate(fields[:2]) if key(cell) in _DATES), 0)
    third = len(top) > 2 and any(top[2]) and key(top[2][0]) in _DATES and not any(top[2][1:])
    named = [(place, field) for place, field in enumerate(fields) if place > dates and field]
    places: dict[str, dict[str, int]] = {}
    for place, field in named:
        if place < len(tickers) and any(map(str.isalnum, tickers[place])):
            places.setdefault(tickers[place], {})[field] = order[place]
    if not places or key(tickers[dates]) not in ("", *_TICKERS, *_DATES):
        return None
    names = list(dict.fromkeys(field for own in places.values() for field in own))
    if len(names) > 1 and all(len(own) == 1 for own in places.values()):
        return None  # a row of units or of figures under an ordinary header
    # With no label to go by, the lower row has to give every column a ticker, and none may be a currency.
    complete = sum(map(len, places.values())) == len(named) and CODES.isdisjoint(places)
    if third or key(tickers[0]) in _TICKERS or (fields is top[0] and key(fields[dates]) in _DATES and complete):
        return _WideHeader(2 + third, order[dates], names, places)
    return None


def _labels_first(rows: Sequence[list[str]]) -> list[int]:
    """The columns that hold anything. The one that labels the header's rows comes first, wherever it was moved to."""
    columns = {
        place: set(map(key, cells)) for place, cells in enumerate(zip_longest(*rows, fillvalue="")) if any(cells)
    }
    labels = [place for place, cells in columns.items() if cells & _DATES and cells & _TICKERS and not cells & _FIELDS]
    if labels and len(rows) == _HEADER_ROWS and key("".join(rows[-1][labels[0] :][:1])) in _DATES:
        # A column that a user has added, such as one of notes, has text in the row that only names the dates.
        columns = {place: cells for place, cells in columns.items() if not any(rows[-1][place : place + 1])}
    return [*labels[:1], *(place for place in columns if place not in labels[:1])]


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
