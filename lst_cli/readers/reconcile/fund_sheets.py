"""Finds a fund in a workbook that has one on each sheet: by the sheet's name, or by the name in its title."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import key
from lst_cli.readers.formats.detect import sheets_of
from lst_cli.readers.reconcile.funds import NoSuchFund
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.sheets import layouts
from lst_cli.readers.tables.titles import fund_named

_TITLE_ROWS = 30
# What a title puts around a name: `Portfolio of NAME as on 31 March`, or `NAME (An open-ended scheme)`.
_AROUND_A_NAME = re.compile(
    r"(?i)^[\w ]*?(?:portfolio|statement|holdings) (?:of|for) |\bas (?:of|on|at)\b.*|[-(]\s*an? .*"
)


def sheets_named(request: TableRequest, fund: str) -> list[Layout]:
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
                by_title += [layout] if name_in_title(layout, fund) else []
    return [layout for layout in by_name if layout.rows] or by_title


def name_in_title(layout: Layout, fund: str) -> str | None:
    """The fund's name as the lines above a sheet's first table spell it, if they do."""
    return _spelling(fund, layout.sections[0].title) if layout.rows else None


def not_among_sheets(request: TableRequest, fund: str, of_one_sheet: NoSuchFund) -> NoSuchFund:
    """The refusal of a fund that nothing names. Where each sheet is a fund, it gives the nearest of their names."""
    found = list(layouts(request))
    if len(found) < 2 or "fund" in found[0].sections[0].header.columns:
        return of_one_sheet
    sheets = [layout.sheet.name or "" for layout in found]
    titles = [name for layout in found for name in _names_in(layout.sections[0].title)]
    spellings = {key(name): name for name in (*titles, *sheets) if name in sheets or titles.count(name) < len(found)}
    near = [quoted(spellings[name]) for name in get_close_matches(key(fund), spellings)]
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Its sheets are {listing(sheets, most=20)}."
    return NoSuchFund(f"has no fund {quoted(fund)}", file=request.source.name, hint=hint)


def _spelling(fund: str, rows: Iterable[Sequence[str]]) -> str | None:
    return next((name for name in _names_in(rows) if key(name) == key(fund)), None)


def _names_in(rows: Iterable[Sequence[str]]) -> list[str]:
    cells = [" ".join(cell[:300].split()) for row in rows for cell in row if cell]
    bare = [_AROUND_A_NAME.sub("", fund_named([cell]) or cell).strip(" ,-") for cell in cells]
    return list(dict.fromkeys(filter(None, (*cells, *bare))))
