"""Reads a holdings table, and tries another sheet, column or scale only where the file gives a choice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import divide
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import quoted
from lst_cli.models.columns import stack
from lst_cli.readers.reconcile.annexes import drop_annexes, lists_trades
from lst_cli.readers.reconcile.figures import (
    AGREES_WITHIN,
    agree,
    as_shares,
    bare_weight_factor,
    misplaced,
    total_agrees,
    weight_sum,
)
from lst_cli.readers.reconcile.funds import choose_date, choose_fund
from lst_cli.readers.reconcile.levels import choose_level, drop_all_accounts
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.header import HeaderColumn
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.repeats import drop_repeated_tables
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.sheets import layouts, warn_of_other_sheets
from lst_cli.readers.tables.table import ReadTable

_CODES = ("isin", "cusip", "sedol", "ticker")
_UNITS = ("quantity", "face_value", "units_or_face", "face_or_notional")
_MOST_SHEETS = 12  # of different layouts, that are read to compare them
_SAME_SCALE = 0.1  # a value that is this near to quantity times price is in the same unit


@dataclass(frozen=True)
class Wanted:
    """Which rows of a file the user asks for."""

    fund: str | None
    as_of: date | None


@dataclass
class Attempt:
    """One reading of one sheet: its table, or why it was refused."""

    layout: Layout
    table: ReadTable | None = None
    error: InputError | None = None
    scaled_by_title: bool = False

    @cached_property
    def share(self) -> float | None:
        """The share of the fund that its rows are, by their weights: exactly 1 if they agree. None without weights."""
        if self.table is None or "weight" not in self.table.rows:
            return None
        rows = self.table.rows
        found = weight_sum(self.table, rows.numbers("market_value"))
        return 1.0 if found.agrees else found.found

    @cached_property
    def fits(self) -> bool | None:
        """Whether it agrees with all that the file states; None if that is nothing."""
        if (table := self.table) is None:
            return False
        rows, verdicts = table.rows, [total_agrees(total, table.totals) for total in table.totals]
        if self.share is not None:
            off = misplaced(rows.numbers("weight"), rows.numbers("market_value"), table.weight_step)
            verdicts += [self.share == 1, off <= AGREES_WITHIN]
        if table.net_assets and "market_value" in rows:
            verdicts.append(agree(table.net_assets, float(np.nansum(rows.numbers("market_value")))))
        return all(verdicts) if verdicts else None

    @property
    def merit(self) -> float:
        """How much its sheet looks like the whole fund's holdings."""
        fields = {name for section in self.layout.sections for name in section.header.columns}
        points = 2 * bool(fields & {*_CODES}) + bool(fields & {*_UNITS}) + ("price" in fields)
        points += 0 if self.error else {True: 1, None: 0, False: -1}[self.fits]
        is_excerpt = self.share is not None and self.share < 0.5  # such as the ten largest holdings
        is_trades = lists_trades(self.layout.sections[0], self.layout.sheet.name or "")
        return points - 4 * is_excerpt - 10 * (is_trades or self.layout.sheet.hidden)


def best_reading(request: TableRequest, wanted: Wanted) -> ReadTable:
    """The holdings of the sheet, the columns and the scale that agree best with the file's own figures."""
    attempts: list[Attempt] = []
    for layout in layouts(request):
        if _is_worth_reading(layout, attempts):
            attempts.append(_best_of_sheet(layout, request, wanted))
            if layout.sheet.name is None or (attempts[-1].merit >= 4 and attempts[-1].fits):
                break
    best = attempts[0] if len(attempts) == 1 else max(_first_of_each_layout(attempts), key=lambda one: one.merit)
    if best.table is None:
        raise best.error or AssertionError
    read = _completing(best, attempts)
    table = best.table if len(read) == 1 else _together([one.table for one in read if one.table])
    warn_of_other_sheets(table, request, [one.layout.sheet for one in read])
    return table


def _header(layout: Layout) -> tuple[str, ...]:
    return tuple(filter(None, layout.sections[0].header.cells))


def _is_worth_reading(layout: Layout, attempts: list[Attempt]) -> bool:
    """A sheet like an earlier one is another day or fund, and no better for agreeing; or else it is the rest of it."""
    alike = [one for one in attempts if _header(one.layout) == _header(layout)]
    return len(attempts) < _MOST_SHEETS and (not alike or (alike[0].share or 1) < 1 or alike[0].merit < 0)


def _first_of_each_layout(attempts: list[Attempt]) -> list[Attempt]:
    """Of sheets with one layout the first, unless it is an excerpt or lists trades."""
    first: dict[tuple[str, ...], Attempt] = {}
    for one in attempts:
        held = first.setdefault(_header(one.layout), one)
        first[_header(one.layout)] = one if one.merit >= held.merit + 4 else held
    return list(first.values())


def _completing(best: Attempt, attempts: list[Attempt]) -> list[Attempt]:
    """The best sheet; or all that have weights short of 100%, if together they reach it, as one for each class does."""
    if len(attempts) == 1:
        return [best]
    partial = [one for one in attempts if one.table and 0 < (one.share or 1) < 1]
    total = sum(one.share or 0 for one in partial)
    currencies = {(one.table.currency, one.table.currencies.get("market_value")) for one in partial if one.table}
    return partial if any(one is best for one in partial) and agree(1.0, total) and len(currencies) == 1 else [best]


def _together(tables: list[ReadTable]) -> ReadTable:
    whole = tables[0].copy()
    for table in tables[1:]:
        table.rows.data["heading"] = table.rows.numbers("heading") + len(whole.headings)
        for name in ("headings", "skipped", "notices", "notes", "totals", "readings"):
            setattr(whole, name, getattr(whole, name) + getattr(table, name))
    whole.rows = stack([table.rows for table in tables])
    return whole


def _best_of_sheet(layout: Layout, request: TableRequest, wanted: Wanted) -> Attempt:
    first = _attempt(layout, request, wanted)
    rivals = list(_other_columns(layout))
    if rivals and (first.error or first.fits is False):
        fitting = []
        for column in rivals:
            columns = request.options.columns | {column.field: f"#{column.index + 1}"}
            other = replace(request, options=request.options.model_copy(update={"columns": columns}))
            attempt = _attempt(Layout(layout.file, layout.sheet, other.search).scan(), other, wanted)
            if attempt.table and attempt.fits:
                read = f"{quoted(column.header)} is read as {column.field}"
                attempt.table.notes.append(f"In {layout.file}, {read}, since it agrees with the totals and weights.")
                fitting.append(attempt)
        if len(fitting) == 1 or (fitting and not first.error):
            first = fitting[0]
    return _with_best_scale(first, request, wanted)


def _other_columns(layout: Layout) -> Iterator[HeaderColumn]:
    """The columns that could be the value or the weight instead, in a sheet of one layout."""
    section = layout.sections[0]
    if any(other.header.cells != section.header.cells for other in layout.sections if other.rows):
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
    scale = 1.0 if first.scaled_by_title else None if column.scale else column.possible_scale
    if scale is None or _scale_agrees(first.table) is not False:
        return first
    other = replace(request, options=request.options.model_copy(update={"scale": scale}))
    attempt = _attempt(first.layout, other, wanted)
    if attempt.table is None or not _scale_agrees(attempt.table):
        return first
    reading = "as they stand, and not in the title's scale" if scale == 1 else f"times {scale:,.0f}"
    message = f"read the values {reading}, as its other figures show. If that is wrong, give `scale` {request.where}."
    attempt.table.warn("scale-chosen", message)
    return attempt


def _scale_agrees(table: ReadTable) -> bool | None:
    """Whether the values are of the size that most quantities times prices give, or else the title's net assets."""
    rows = table.rows
    values = rows.numbers("market_value")
    ratio = divide(np.abs(values), np.abs(rows.numbers("quantity") * rows.numbers("price")), np.nan)
    if (ratio > 0).any():
        return bool(abs(np.median(ratio[ratio > 0]) - 1) < _SAME_SCALE)
    if table.net_assets and not table.certain_size:
        return bool(abs(np.nansum(values) / table.net_assets - 1) < _SAME_SCALE)
    return None


def _attempt(layout: Layout, request: TableRequest, wanted: Wanted) -> Attempt:
    try:
        draft = Draft.of(layout, request)
        choose_level(draft)
        drop_all_accounts(draft)
        choose_fund(draft, wanted.fund)
        choose_date(draft, wanted.as_of)
        drop_repeated_tables(draft)
        drop_annexes(draft)
        draft.refuse_faults()
        draft.prune()
        if not draft.table.rows.size:
            raise InputError("has totals but no rows", file=layout.file)
        kept = draft.kept
        table = draft.finish()
    except InputError as error:
        return Attempt(layout, error=error)
    _settle_weights(table, max(part.weight_step for part in kept))
    return Attempt(layout, table, scaled_by_title=any(part.scaled_by_title for part in kept))


def _settle_weights(table: ReadTable, step: float) -> None:
    """Weights are in percent if they add up to about 100, and fractions if to about 1, whatever the header says."""
    rows = table.rows
    if "weight" not in rows:
        return None
    if not np.nansum(np.abs(rows.numbers("weight"))) and rows.has("market_value", "local_value", "price").any():
        del rows.data["weight"]
        return table.restate("weight", None, "holds no weights")
    factor = bare_weight_factor(rows)
    if factor is None:
        table.weights_in_doubt = "weight" not in table.percent_header
        factor = 0.01 if not table.weights_in_doubt or abs(np.nansum(rows.numbers("weight"))) > 2 else 1.0
    signed = rows.has("weight_has_unit")
    if not (signed | ~rows.has("weight")).all():
        table.restate("weight", "weight", "fractions" if factor == 1 else "in percent")
    rows.data["weight"] = as_shares(rows, factor)
    table.weight_step = min(step * (0.01 if 2 * signed.sum() > rows.has("weight").sum() else factor), 0.01)
    rows.data.pop("weight_has_unit", None)
    return None
