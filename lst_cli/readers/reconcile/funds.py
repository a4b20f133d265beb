"""A file of several funds, or of several days, is never added up unasked."""

from bisect import bisect_right
from datetime import date

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import key
from lst_cli.models.columns import Texts, day_number, factorize, last_marked, present, to_date
from lst_cli.readers.reconcile.figures import agree, as_shares, bare_weight_factor, shares_of
from lst_cli.readers.reconcile.stacked import is_about_all, stacked_funds
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.header import QUALIFIED

_NAMES_SHOWN = 10
_RECURS = 1.3  # dates for each holding, from which the dates are those of the portfolio


class SeveralFunds(InputError):
    """A file of several funds, of which none is asked for."""


class NoSuchFund(InputError):
    """A file without the fund that is asked for."""


def choose_fund(draft: Draft, wanted: str | None) -> None:
    """Keep the rows of the fund that is wanted, or of all. Refuse several if none is."""
    table = draft.table
    owner = _owners(draft, wanted)
    funds = [] if owner is None else [name for name in dict.fromkeys(owner) if name]
    if wanted is None and len(funds) > 1:
        raise SeveralFunds(
            f"holds several funds, {len(funds):,} in all: {listing(list(map(quoted, funds)), most=_NAMES_SHOWN)}",
            file=table.file,
            hint=f"Read one with --portfolio NAME, or add `fund: NAME` {draft.request.where}. `all` adds them up.",
        )
    if wanted == "all" and wanted not in funds:
        if owner is not None and len(funds) > 1:
            _add_up(draft, owner)
    elif wanted is not None:
        table.name = _matching(wanted, funds, table.file)
        assert owner is not None
        draft.leave_out((owner != table.name) | _totals_of_all_funds(draft, len(funds)), "another fund's")
        _quieten_other_tables(draft)
    elif funds and "fund" in table.rows and draft.parts[0].title.name is None:
        table.name = funds[0]
    table.rows.data.pop("fund", None)


def _matching(wanted: str, funds: list[str], file: str) -> str:
    named = [name for name in funds if name == wanted] or [name for name in funds if key(name) == key(wanted)]
    if len(named) == 1:
        return named[0]
    hint = f"It has: {listing(funds, most=20)}." if funds else "It has no fund column."
    raise NoSuchFund(f"has no fund {quoted(wanted)}", file=file, hint=hint)


def _quieten_other_tables(draft: Draft) -> None:
    """What was skipped in other funds' tables deserves no warning."""
    starts = sorted({section.line for section in draft.layout.sections})
    own = {part.section.line for part in draft.kept}
    draft.table.skipped = [
        row._replace(loud=row.loud and starts[max(bisect_right(starts, row.line) - 1, 0)] in own)
        for row in draft.table.skipped
    ]


def _add_up(draft: Draft, owner: Texts) -> None:
    """Each fund's weights and net assets are its own, so only values can be added."""
    rows = draft.table.rows
    if "net_assets" in rows:
        sizes = dict(zip(owner, np.nan_to_num(rows.numbers("net_assets"))))
        rows.data["net_assets"] = np.full(rows.size, sum(sizes.values()))
    if rows.has("market_value", "local_value", "price").any():
        rows.data.pop("weight", None)
    for part in draft.parts:
        part.title.net_assets = None
    draft.adds_funds = True


def _owners(draft: Draft, wanted: str | None) -> Texts | None:
    """Each row's fund; None if nothing tells funds apart."""
    rows = draft.table.rows
    for name in ("fund", "account"):
        if name in rows:
            owner = _filled_down(np.where(rows.has("total"), "", rows.texts(name)))
            names = set(owner) - {""}
            if (name == "fund" and len(names) == 1 and wanted in (None, "all")) or key(wanted or "") in map(key, names):
                return owner
            if len(names) > 1 and _holds_funds(draft, owner, by_header=name == "fund"):
                return owner
    stacked = stacked_funds(draft)
    if stacked is None and wanted not in (None, "all") and "fund" in rows:
        return rows.texts("fund")
    return stacked


def _filled_down(cells: Texts) -> Texts:
    """A blank belongs to the name above it, as in an export that gives each group's name once."""
    return np.asarray(cells[last_marked(present(cells))])


def _holds_funds(draft: Draft, owner: Texts, by_header: bool) -> bool:
    """Whether the groups are funds: their net assets differ, or the weights of most add up to 100%.

    A column called `Fund` holds funds in any case, unless each row has its own, or all weights together make one fund.
    """
    rows = draft.table.rows
    group, names = factorize(owner.tolist())
    if "net_assets" in rows and np.unique(rows.numbers("net_assets")[rows.has("net_assets")]).size > 1:
        return True
    if "weight" in rows and rows.has("weight").any():
        holding = draft.holdings()
        for factor in (0.01, 1.0):
            sums = np.bincount(group, shares_of(rows, holding, factor))
            if agree(1.0, float(sums.sum())) and not is_about_all(sums).all():
                return False
            if is_about_all(sums).sum() >= max(len(names) / 2, 2):
                return True
    return by_header and len(names) < int((~rows.has("total")).sum())


def _totals_of_all_funds(draft: Draft, funds: int) -> Mask:
    rows = draft.table.rows
    if funds < 2 or "total" not in rows:
        return np.zeros(rows.size, bool)
    whole = float(np.nansum(draft.values[draft.holdings()]))
    return np.asarray(rows.has("total") & np.isclose(draft.values, whole))


def choose_date(draft: Draft, as_of: date | None) -> None:
    """Keep the rows of the fund's date. Refuse several dates if it has none of them."""
    table = draft.table
    if "date" not in table.rows:
        return
    days = table.rows.data.pop("date")
    distinct = np.unique(days[~np.isnan(days)])
    if _dates_the_securities(draft, days, distinct.size):
        return
    if distinct.size == 1:
        table.as_of = to_date(distinct[0])
    elif distinct.size > 1:
        if as_of is None or day_number(as_of) not in distinct:
            raise InputError(
                f"holds rows of {distinct.size} dates, from {to_date(distinct[0])} to {to_date(distinct[-1])}",
                file=table.file,
                hint="Choose one with the fund's `as_of`; if all rows are held, add `columns: "
                f"{{date: none}}` {draft.request.where}.",
            )
        draft.leave_out(np.abs(days - day_number(as_of)) > 0, f"not of {as_of}", loud=True)


def _dates_the_securities(draft: Draft, days: Floats, dates: int) -> bool:
    """Under a header such as `Effective Date`, each row may have its own date, unless holdings recur on several.

    Contracts recur within one fund too, so weights that make 100% over all the dates show that they are of one day.
    """
    columns = [part.section.header.columns.get("date") for part in draft.parts]
    if any(column and column.rank < QUALIFIED for column in columns):
        return False
    rows = draft.table.rows
    listed = ~rows.has("total")
    is_of_all = not np.isnan(days[listed]).any()
    if is_of_all and dates > 1:
        fields = rows.which_of(*draft.request.kind.labels, "maturity", "coupon")
        labels = list(zip(*(rows.data[name][listed].astype(str) for name in fields)))
        is_of_all = len(set(zip(labels, days[listed]))) >= _RECURS * len(set(labels))
        shares = as_shares(rows, bare_weight_factor(rows, listed) or 1.0)[listed]
        is_of_all &= not agree(1.0, float(np.nansum(shares)))
    if not is_of_all:
        for part in draft.parts:
            part.renamed["date"] = None
    return not is_of_all
