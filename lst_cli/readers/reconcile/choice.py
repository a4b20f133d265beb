"""Chooses the sheet that holds the fund: by its name or its title where a fund is asked for, and else on merit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import key
from lst_cli.models.columns import stack
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.reconcile.alternatives import best_of_sheet
from lst_cli.readers.reconcile.annexes import lists_trades
from lst_cli.readers.reconcile.attempt import Attempt, Wanted
from lst_cli.readers.reconcile.figures import agree
from lst_cli.readers.reconcile.funds import NoSuchFund
from lst_cli.readers.tables.header import UNIT_FIELDS
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.sheets import layouts, warn_of_other_sheets
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.tables.titles import fund_named
from lst_cli.readers.vocabulary import mentions

_CODES = ("isin", "cusip", "sedol", "ticker")
_MOST_SHEETS = 12  # of different layouts, that are read to compare them
# A sheet earns up to five points of merit: two for security codes, and one each for units, prices and agreeing totals.
_CONVINCING = 4  # from here on, no later sheet is tried
_EXCERPT, _NO_HOLDINGS = 4, 10  # what a sheet loses for being part of the fund, and for being something else
_TITLE_ROWS = 30
# What a title puts around a name: `Portfolio of NAME as on 31 March`, or `NAME (An open-ended scheme)`.
_AROUND_A_NAME = re.compile(
    r"(?i)^[\w ]*?(?:portfolio|statement|holdings) (?:of|for) |\bas (?:of|on|at)\b.*|[-(]\s*an? .*"
)


def best_reading(request: TableRequest, wanted: Wanted) -> ReadTable:
    """The holdings of the sheet, the columns and the scale that agree best with the file's own figures."""
    fund = wanted.fund
    if fund is None or fund == "all":
        return _best_of_sheets(request, wanted)
    named = _sheets_named(request, fund)
    if len(named) > 1:
        sheets = listing([quoted(layout.sheet.name) for layout in named])
        raise request.source.error(f"has {quoted(fund)} in the titles of {sheets}", hint="Choose one with --sheet.")
    if named:
        request = request.with_options(sheet=(named[0].sheet.name or "").strip())
    try:
        return _best_of_sheets(request, wanted)
    except NoSuchFund as error:
        name = _name_in_title(next(layouts(request)), fund)
        if not named and not name:
            raise _not_among_sheets(request, fund, error) from None
    table = _best_of_sheets(request, replace(wanted, fund=None))
    table.name = name or table.name or fund
    return table


def _sheets_named(request: TableRequest, fund: str) -> list[Layout]:
    """The sheets of holdings that bear a fund's name. It has to be the whole name, for funds' names differ little."""
    by_name, by_title = [], []
    for sheet in sheets_of(request.source):
        if sheet.name is None or key(request.options.sheet or sheet.name) != key(sheet.name):
            continue
        if key(sheet.name) == key(fund):
            by_name.append(Layout(request.source.name, sheet, request.search).scan())
        elif block := next(sheet.blocks(), None):
            opening = map(block.row, range(min(_TITLE_ROWS, block.lines.size)))
            if _spelling(fund, opening):  # only such a sheet is read, to see whether that was its title
                layout = Layout(request.source.name, sheet, request.search).scan()
                if _name_in_title(layout, fund):
                    by_title.append(layout)
    return [layout for layout in by_name if layout.rows] or by_title


def _name_in_title(layout: Layout, fund: str) -> str | None:
    """The fund's name as the lines above a sheet's first table spell it, if they do."""
    return _spelling(fund, layout.sections[0].title) if layout.rows else None


def _not_among_sheets(request: TableRequest, fund: str, of_one_sheet: NoSuchFund) -> NoSuchFund:
    """The refusal of a fund that nothing names. Where each sheet is a fund, it gives the nearest of their names."""
    tables = list(layouts(request))
    if len(tables) < 2 or "fund" in tables[0].sections[0].header.columns:
        return of_one_sheet
    sheets = [layout.sheet.name or "" for layout in tables]
    titles = [name for layout in tables for name in _names_in(layout.sections[0].title)]
    spellings = {key(name): name for name in (*titles, *sheets) if name in sheets or titles.count(name) < len(tables)}
    near = [quoted(spellings[name]) for name in get_close_matches(key(fund), spellings)]
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Its sheets are {listing(sheets, most=20)}."
    return NoSuchFund(f"has no fund {quoted(fund)}", file=request.source.name, hint=hint)


def _spelling(fund: str, rows: Iterable[Sequence[str]]) -> str | None:
    return next((name for name in _names_in(rows) if key(name) == key(fund)), None)


def _names_in(rows: Iterable[Sequence[str]]) -> list[str]:
    cells = [" ".join(cell[:300].split()) for row in rows for cell in row if cell]
    bare = [_AROUND_A_NAME.sub("", fund_named([cell]) or cell).strip(" ,-") for cell in cells]
    return list(dict.fromkeys(filter(None, (*cells, *bare))))


def _best_of_sheets(request: TableRequest, wanted: Wanted) -> ReadTable:
    attempts: list[Attempt] = []
    for layout in layouts(request):
        if _is_worth_reading(layout, attempts) or _is_a_class(layout, request):
            attempts.append(best_of_sheet(layout, request, wanted))
            if layout.sheet.name is None:
                break
            if _merit(attempts[-1]) >= _CONVINCING and attempts[-1].fits and not _is_a_class(layout, request):
                break
    best = attempts[0] if len(attempts) == 1 else max(_first_of_each_layout(attempts), key=_merit)
    if best.table is None:
        raise best.error or AssertionError
    read = max(_completing(best, attempts), _one_for_each_class(best, attempts, request), key=len)
    table = best.table if len(read) == 1 else _together(_tables(read))
    warn_of_other_sheets(table, request, [attempt.layout.sheet for attempt in read])
    return table


def _header(layout: Layout) -> tuple[str, ...]:
    return tuple(filter(None, layout.sections[0].header.cells))


def _is_worth_reading(layout: Layout, attempts: list[Attempt]) -> bool:
    """A sheet like an earlier one is another day or fund, and no better for agreeing; or else it is the rest of it."""
    alike = [attempt for attempt in attempts if _header(attempt.layout) == _header(layout)]
    return len(attempts) < _MOST_SHEETS and (not alike or (alike[0].share or 1) < 1 or _merit(alike[0]) < 0)


def _first_of_each_layout(attempts: list[Attempt]) -> list[Attempt]:
    """Of sheets with one layout the first, unless it is an excerpt or lists trades."""
    first: dict[tuple[str, ...], Attempt] = {}
    for attempt in attempts:
        header = _header(attempt.layout)
        if header not in first or _merit(attempt) >= _merit(first[header]) + _EXCERPT:
            first[header] = attempt
    return list(first.values())


def _completing(best: Attempt, attempts: list[Attempt]) -> list[Attempt]:
    """The best sheet; or all that have weights short of 100%, if together they reach it, as one for each class does."""
    if len(attempts) == 1:
        return [best]
    partial = [attempt for attempt in attempts if attempt.table and 0 < (attempt.share or 1) < 1]
    total = sum(attempt.share or 0 for attempt in partial)
    has_best = any(attempt is best for attempt in partial)
    return partial if has_best and agree(1.0, total) and _in_one_currency(_tables(partial)) else [best]


def _tables(attempts: list[Attempt]) -> list[ReadTable]:
    return [attempt.table for attempt in attempts if attempt.table]


def _in_one_currency(tables: list[ReadTable]) -> bool:
    return len({(table.currency, table.currencies.get("market_value")) for table in tables}) == 1


def _is_a_class(layout: Layout, request: TableRequest) -> bool:
    """Whether a sheet is named for an asset class. `Funds` may as well be a list of the file's funds."""
    return request.names.only_class(layout.sheet.name or "") not in (None, "fund", "other", "derivative")


def _one_for_each_class(best: Attempt, attempts: list[Attempt], request: TableRequest) -> list[Attempt]:
    """The sheets that are named for asset classes, if the best is one, and none states its share of the fund."""
    if len(attempts) == 1 or not _is_a_class(best.layout, request):
        return [best]
    shown = [attempt for attempt in attempts if attempt.table and not attempt.layout.sheet.hidden]
    named = [attempt for attempt in shown if _is_a_class(attempt.layout, request)]
    tables = _tables(named)
    is_whole = any(table.net_assets or "weight" in table.rows for table in tables)
    labels = [{table.label(row, request.kind.labels) for row in range(table.rows.size)} for table in tables]
    overlap = sum(map(len, labels)) > len(set().union(*labels))  # one sheet may be an excerpt of another
    if len(named) < 2 or not _in_one_currency(tables) or is_whole or overlap:
        return [best]
    for table, part in zip(tables, named):
        table.totals = [total._replace(of_all=False) for total in table.totals]
        if not table.headings[0].texts:
            table.headings[0] = table.headings[0]._replace(texts=[part.layout.sheet.name or ""])
    return named


def _together(tables: list[ReadTable]) -> ReadTable:
    whole = tables[0].copy()
    for table in tables[1:]:
        table.rows.data["heading"] = table.rows.numbers("heading") + len(whole.headings)
        for name in ("headings", "skipped", "notices", "notes", "totals", "readings", "unvalued"):
            setattr(whole, name, getattr(whole, name) + getattr(table, name))
    whole.rows = stack([table.rows for table in tables])
    return whole


def _merit(attempt: Attempt) -> float:
    """How much its sheet looks like the whole fund's holdings."""
    fields = {name for section in attempt.layout.sections for name in section.header.columns}
    points = 2 * bool(fields & {*_CODES}) + bool(fields & {*UNIT_FIELDS}) + ("price" in fields)
    points += 0 if attempt.error else {True: 1, None: 0, False: -1}[attempt.fits]
    is_excerpt = attempt.share is not None and attempt.share < 0.5  # such as the ten largest holdings
    is_trades = lists_trades(attempt.layout.sections[0], attempt.layout.sheet.name or "")
    is_benchmark = "market_value" not in fields and mentions(attempt.layout.sheet.name or "", "benchmarks")
    return points - _EXCERPT * (is_excerpt or is_benchmark) - _NO_HOLDINGS * (is_trades or attempt.layout.sheet.hidden)
