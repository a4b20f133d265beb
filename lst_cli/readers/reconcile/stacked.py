"""Funds that stand one under another on a sheet."""

import re
from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, filled
from lst_cli.core.word_lists import key
from lst_cli.models.columns import Texts, map_distinct
from lst_cli.readers.positions.row_evidence import has_code, is_deposit, is_named_cash
from lst_cli.readers.reconcile.annexes import lists_trades
from lst_cli.readers.reconcile.figures import agree, bare_weight_factor, shares_of
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.section import Section
from lst_cli.readers.tables.titles import fund_named, without_dates
from lst_cli.readers.tables.totals import CLOSING_KINDS

ABOUT_ALL = (0.85, 1.25)  # weights that reach about 100%: payables may be left out, or listed without a weight
_PAGE = re.compile(r"(?i)\b(page|seite|pagina)\W*\d.*")


def is_about_all(shares: Floats) -> Mask:
    """Which sums of weights could be a whole fund's."""
    return np.asarray((shares >= ABOUT_ALL[0]) & (shares <= ABOUT_ALL[1]))


def stacked_funds(draft: Draft) -> Texts | None:
    """Each row's fund; None if there is only one.

    Funds are tables whose titles name different ones, as in `Fund: Alder`. Failing that, they are tables under
    different titles, or rows under different headings, whose weights each reach about 100%; or else tables that
    each have their own cash.
    """
    rows = draft.table.rows
    if len(draft.table.headings) < 2 and len(draft.totals) < 2:
        return None
    share = _shares_of_own_fund(draft)
    if share is not None and share.sum() < 2 * ABOUT_ALL[0]:
        return None
    funds = _by_label(draft)
    if share is not None:
        funds = funds or _by_title(draft, share) or _by_heading(draft, share)
    funds = funds or _by_cash(draft)
    if funds is None:
        return None
    if all(map(draft.request.names.only_class, funds.values())):  # one fund, in which each class has its own weights
        if rows.has("market_value", "local_value", "price").any():
            rows.data.pop("weight", None)
        return None
    return np.repeat(np.array(list(funds.values()), object), np.diff([0, *list(funds)[1:], rows.size]))


def _table_starts(draft: Draft) -> dict[int, Section]:
    """The first row of each table, with its section."""
    tables = draft.tables
    starts = [0, *(np.flatnonzero(np.diff(tables)) + 1).tolist()]
    return {row: draft.parts[tables[row]].section for row in starts}


def _several(names: dict[int, str]) -> dict[int, str] | None:
    return names if len(set(names.values())) > 1 else None


def _by_label(draft: Draft) -> dict[int, str] | None:
    titles = {row: section.title for row, section in _table_starts(draft).items()}
    named = {row: next(filter(None, map(fund_named, title[::-1])), None) for row, title in titles.items()}
    return _several({row: " ".join(without_dates(name).split()) for row, name in named.items() if name})


def _by_title(draft: Draft, share: Floats) -> dict[int, str] | None:
    sections = _table_starts(draft)
    header, depth = list(filter(None, sections[0].header.cells)), len(sections[0].title) or 1
    titled = {row: section for row, section in sections.items() if section.title}
    alike = [row for row, section in titled.items() if list(filter(None, section.header.cells)) == header]
    is_class = {row: bool(draft.request.names.only_class(sections[row].last_title)) for row in alike}
    likeliest = [row for row in alike if len(sections[row].title) >= depth and is_class[row] <= is_class.get(0, False)]
    cuts = max((_cuts(share, np.array(starts, np.intp)) for starts in (likeliest, alike)), key=len)
    depth = min(depth, *(len(sections[row].title) or depth for row in cuts))  # the first also has the file's own title
    return _named(cuts, [[" ".join(line) for line in sections[row].title[-depth:]] for row in cuts])


def _by_heading(draft: Draft, share: Floats) -> dict[int, str] | None:
    heading = draft.table.run_of_row
    cuts = _cuts(share, np.setdiff1d(np.flatnonzero(np.diff(heading)) + 1, list(_table_starts(draft))))
    return _named(cuts, [draft.table.headings[heading[row]].texts for row in cuts])


def _by_cash(draft: Draft) -> dict[int, str] | None:
    """A fund ends once it has both cash and securities, unless the next table is another class or a total has all."""
    sections = _table_starts(draft)
    rows, names = draft.table.rows, draft.request.names
    ends = draft.totals if "account" not in rows else []  # under one header, only its total ends a table
    is_holding = draft.holdings()
    for total in ends:
        is_of_a_name = total.kind == "maybe" and total.says_so and not is_holding[total.row]  # `Total Alder Fund`
        if total.kind in CLOSING_KINDS or key(total.label) == "total" or is_of_a_name:
            sections.setdefault(total.row + 1, replace(sections[0], title=[]))
    sections = {row: sections[row] for row in sorted(sections) if row < rows.size}
    if len(sections) < 2:
        return None
    holding = is_holding & _lists_holdings(draft)
    kinds = {row: names.only_class(section.last_title) for row, section in sections.items()}
    cash, cuts = _is_cash(draft) & holding, [0]

    def is_a_fund(span: slice) -> bool:
        return bool(cash[span].any() and (holding & ~cash)[span].any())

    for row, section in sections.items():
        is_new = kinds[row] == kinds[0] and not lists_trades(section, beside=sections[0])
        if is_new and is_a_fund(slice(cuts[-1], row)) and is_a_fund(slice(row, rows.size)):
            cuts.append(row)
    if len(cuts) == 1 or _is_stated(draft, np.add.reduceat(draft.values_of(holding), cuts)):
        return None
    titles = [[" ".join(line) for line in sections[row].title[::-1]] for row in cuts]
    return _named(cuts, titles) or _several({row: f"table {place}" for place, row in enumerate(cuts, 1)})


def _is_stated(draft: Draft, parts: Floats) -> bool:
    """Whether a total, or the title's net assets, is the sum of all these parts."""
    sizes = [float(draft.values[total.row]) for total in draft.totals]
    if in_title := draft.parts[0].title.net_assets:
        sizes += [size * (in_title.scale or 1) for size in draft.conventions.readings_of(in_title.figure)]
    return any(agree(size, parts.sum()) and abs(size - parts.sum()) < np.abs(parts).min() / 2 for size in sizes)


def _is_cash(draft: Draft) -> Mask:
    """The rows that are cash by their name, their class or their heading."""
    rows, names = draft.table.rows, draft.request.names
    uncoded = ~has_code(rows)
    cash = is_named_cash(rows, uncoded, uncoded) | is_deposit(rows, uncoded)
    for field in rows.which_of("asset_class", "security_type", "id", "ticker"):
        read = names.exact_class if field in ("id", "ticker") else names.class_in
        cash |= map_distinct(rows.texts(field), read, object) == "cash"
    headed = [names.only_class(run.last) == "cash" for run in draft.table.headings]
    return np.asarray(cash | np.array(headed)[draft.table.run_of_row])


def _shares_of_own_fund(draft: Draft) -> Floats | None:
    """Each holding's weight, or else its share of the net assets that are stated after it."""
    rows = draft.table.rows
    if "weight" in rows and rows.has("weight").any():
        holding = draft.holdings(proven_only=True) & _lists_holdings(draft)
        total = float(np.nansum(rows.numbers("weight")[holding & ~rows.has("weight_has_unit")]))
        factor = bare_weight_factor(rows, holding) or (0.01 if total > 50 else 1.0)
        return shares_of(rows, holding, factor)
    sizes = [total.row for total in draft.totals if total.kind == "net_assets"]
    if len(sizes) < 2:
        return None
    size = draft.values[sizes][np.minimum(np.searchsorted(sizes, np.arange(rows.size)), len(sizes) - 1)]
    return np.where(draft.holdings(), filled(draft.values / np.where(size > 0, size, np.nan), 0.0), 0.0)


def _lists_holdings(draft: Draft) -> Mask:
    """All rows but the notes after a grand total.

    What follows one counts if a grand total of its own closes it, or if it has a header and rows like the holdings'.
    """
    rows = draft.table.rows
    closing = [total.row for total in draft.totals if total.kind in CLOSING_KINDS]
    if not closing:
        return np.ones(rows.size, bool)
    parts, place, coded = draft.part_of_row, np.arange(rows.size), has_code(rows)
    first = place <= closing[0]
    alike = coded if coded[first].any() else rows.has("ticker", "quantity", "face_value", "units_or_face")
    is_alike = (2 * np.bincount(parts, alike) >= np.bincount(parts, ~rows.has("total")))[parts] | ~alike[first].any()
    has_header = np.array([not part.section.continues for part in draft.parts])[parts]
    own_totals = [
        row for row in closing if not np.isclose(draft.values[row], draft.values[closing[0]]) or is_alike[row]
    ]
    is_closed = np.isin(parts, parts[own_totals]) | (has_header & (place < max(own_totals, default=0)))
    return np.asarray(first | is_closed | (is_alike & (has_header | coded[first].any())))


def _cuts(share: Floats, breaks: Ints) -> list[int]:
    """The rows at which funds start: each at the break that brings the one before it nearest to 100%."""
    before = np.concatenate(([0.0], np.cumsum(share)))
    cuts = [0]
    while True:
        later = breaks[(breaks > cuts[-1]) & (before[-1] - before[breaks] >= ABOUT_ALL[0])]
        reached = before[later] - before[cuts[-1]]
        if not (reached >= ABOUT_ALL[0]).any():
            return cuts
        cuts.append(int(later[np.where(reached >= ABOUT_ALL[0], np.abs(reached - 1), np.inf).argmin()]))


def _named(cuts: list[int], titles: list[list[str]]) -> dict[int, str] | None:
    """Name each fund by the line that tells its title from the others, dates and page numbers aside."""
    cleaned = [[" ".join(_PAGE.sub("", without_dates(line)).split()) for line in title] for title in titles]
    common = set(cleaned[0]).intersection(*cleaned[1:])
    names = [next((line for line in title if line not in common), "") for title in cleaned]
    if not any(names):
        return None
    return _several({row: name or f"table {place}" for place, (row, name) in enumerate(zip(cuts, names), 1)})
