"""Tries another decimal mark, column or scale, only where a sheet gives that choice and the first reading fails."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from lst_cli.core.arrays import size_ratio
from lst_cli.core.formatting import quoted
from lst_cli.readers.reconcile.attempt import Attempt, Wanted, attempt_reading
from lst_cli.readers.reconcile.funds import NoSuchFund, SeveralFunds
from lst_cli.readers.reconcile.stacked import ABOUT_ALL
from lst_cli.readers.reconcile.unnamed_columns import unnamed_columns
from lst_cli.readers.tables.conventions import DoubtfulMark
from lst_cli.readers.tables.header import HeaderColumn
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.sheets import unread_layout
from lst_cli.readers.tables.table import ReadTable

_MOST_TRIED = 4  # columns, as the one that names funds
_SAME_SCALE = 0.1  # a value that is this near to quantity times price is in the same unit


def best_of_sheet(layout: Layout, request: TableRequest, wanted: Wanted) -> Attempt:
    """The reading of a sheet that agrees best with its own figures."""
    if error := unread_layout(layout, request):
        return Attempt(layout, error=error)
    shown = unnamed_columns(layout, request)
    if shown:
        request = replace(request, names=request.names.with_headers(shown))
        layout = Layout(layout.file, layout.sheet, request.search).scan()
    best = _best_attempt(layout, request, wanted)
    if best.table:
        for field, header in shown.items():
            best.table.notes.append(f"In {layout.file}, {quoted(header)} is read as {field}, by what its cells hold.")
    return best


def _best_attempt(layout: Layout, request: TableRequest, wanted: Wanted) -> Attempt:
    first = attempt_reading(layout, request, wanted)
    if isinstance(first.error, DoubtfulMark):  # only quantity times price can tell: totals agree under either mark
        attempts = [attempt_reading(layout, request.with_options(decimal=mark), wanted) for mark in ("point", "comma")]
        fitting = [attempt for attempt in attempts if attempt.table and _scale_agrees(attempt.table)]
        return fitting[0] if len(fitting) == 1 else first
    first = _split_into_funds(first, request, wanted)
    rivals = list(_other_columns(layout))
    if rivals and (first.error or first.fits is False):
        fitting = []
        for column in rivals:
            attempt = _with_column(layout, request, wanted, column.field, column.index)
            if attempt.table and attempt.fits:
                read = f"{quoted(column.header)} is read as {column.field}"
                attempt.table.notes.append(f"In {layout.file}, {read}, since it agrees with the totals and weights.")
                fitting.append(attempt)
        if len(fitting) == 1 or (fitting and not first.error):
            first = fitting[0]
    return _with_best_scale(first, request, wanted)


def _with_column(layout: Layout, request: TableRequest, wanted: Wanted, field: str, index: int) -> Attempt:
    mapped = request.with_options(columns=request.options.columns | {field: f"#{index + 1}"})
    return attempt_reading(Layout(layout.file, layout.sheet, mapped.search).scan(), mapped, wanted)


def _split_into_funds(first: Attempt, request: TableRequest, wanted: Wanted) -> Attempt:
    """Where the weights are those of several funds, or the wanted one isn't found, any unread column may name them."""
    layout = first.layout
    is_several = first.table is not None and first.table.rows.has("weight").any() and _weighs_several(first.table)
    if not (is_several or isinstance(first.error, NoSuchFund)) or "account" in request.options.columns:
        return first
    for index in islice(_grouping_columns(layout), _MOST_TRIED):
        if isinstance(_with_column(layout, request, Wanted(None, wanted.as_of), "account", index).error, SeveralFunds):
            return _with_column(layout, request, wanted, "account", index)
    return first


def _weighs_several(table: ReadTable) -> bool:
    return float(np.nansum(table.rows.numbers("weight"))) >= 2 * ABOUT_ALL[0]


def _grouping_columns(layout: Layout) -> Iterator[int]:
    """The unread columns whose cells repeat, but are not all the same."""
    header = layout.sections[0].header
    read = {column.index for column in header.columns.values()}
    cells = {index: set[str]() for index in range(header.width) if index not in read}
    for block in layout.sheet.blocks():
        start = int(block.lines.searchsorted(layout.sections[0].line, "right"))
        for index, seen in cells.items():
            seen.update(block.column(index)[start:])
    return (index for index, seen in cells.items() if 1 < len(seen - {""}) < layout.rows)


def _other_columns(layout: Layout) -> Iterator[HeaderColumn]:
    """The columns that could be the value or the weight instead, in a sheet of one layout."""
    section = layout.sections[0]
    if any(later.header.cells != section.header.cells for later in layout.sections if later.rows):
        return
    chosen = [pair[0] for pair in section.disputes]
    for column in (*chosen, *section.header.passed_over.values()):
        if column.field in ("market_value", "weight"):
            yield column


def _with_best_scale(first: Attempt, request: TableRequest, wanted: Wanted) -> Attempt:
    """A title's scale may not be the table's, and `(M)` may be one. Quantity times price, or net assets, can tell."""
    column = first.layout.sections[0].header.columns.get("market_value")
    if first.table is None or column is None or request.options.scale:
        return first
    possible = None if column.scale else column.possible_scale
    scale = 1.0 if first.scaled_by_title else possible
    if scale is None or _scale_agrees(first.table) is not False:
        return first
    attempt = attempt_reading(first.layout, request.with_options(scale=scale), wanted)
    if attempt.table is None or not _scale_agrees(attempt.table):
        return first
    reading = "as they stand, and not in the title's scale" if scale == 1 else f"times {scale:,.0f}"
    fact = f"read the values {reading}, as its other figures show."
    advice = f"If that is wrong, give `scale` {request.where}."
    attempt.table.warn("scale-chosen", fact, advice)
    return attempt


def _scale_agrees(table: ReadTable) -> bool | None:
    """Whether the values are of the size that most quantities times prices give, or else the title's net assets."""
    rows = table.rows
    values = rows.numbers("market_value")
    ratio = size_ratio(values, rows.numbers("quantity") * rows.numbers("price"))
    if (ratio > 0).any():
        return bool(abs(np.median(ratio[ratio > 0]) - 1) < _SAME_SCALE)
    if table.net_assets and not table.certain_size:
        return bool(abs(np.nansum(values) / table.net_assets - 1) < _SAME_SCALE)
    return None
