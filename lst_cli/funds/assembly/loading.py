"""The stages that make a `Fund`, in order: read, value, merge, enrich, capacity, look through.

None changes what it is given.
"""

import os
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.arrays import TOLERANCE
from lst_cli.core.errors import MAX_PROBLEMS, InputError, raise_problems
from lst_cli.core.formatting import amount
from lst_cli.core.provenance import Provenance
from lst_cli.funds.accounts import make_entries
from lst_cli.funds.assembly.book import Book, make_book
from lst_cli.funds.assembly.capacity import dealing_terms_warning, find_capacity
from lst_cli.funds.assembly.enrichment import enrich
from lst_cli.funds.assembly.estimates import estimate_caveats
from lst_cli.funds.assembly.fund_files import Additions, FundFiles, read_fund_files
from lst_cli.funds.assembly.maturities import check_payment_dates, date_caveats, start_number
from lst_cli.funds.assembly.valuation import net_assets_warning
from lst_cli.funds.calendars import WEEKDAYS, Calendar
from lst_cli.funds.fund import Fund
from lst_cli.models.fund import FundFile
from lst_cli.models.position import MAX_POSITIONS, Positions
from lst_cli.readers.documents import CheckedFile, is_document, read_document
from lst_cli.readers.input_files import exists

MAX_DEPTH = 5  # masters within masters
MAX_MASTERS = 1_000  # in all, counting one each time that it is held


@dataclass(frozen=True)
class _Holders:
    """The funds through which a master is being read."""

    chain: tuple[Path, ...] = ()  # the outermost first
    as_of: date | None = None  # the nearest one's date, for a master that has none
    calendar: Calendar = WEEKDAYS  # likewise


_NO_HOLDERS = _Holders()


def read_fund(path: Path, additions: Additions) -> Fund:
    """Load a fund file or a holdings file."""
    if not exists(path):
        raise InputError("no such file", file=str(path), hint="Check the path, or write a fund with `lst init`.")
    return _load(path, read_document(path, FundFile) if is_document(path) else None, additions)


def build_fund(file: CheckedFile[FundFile], additions: Additions) -> Fund:
    """Load the fund that a checked file describes."""
    return _load(file.source.path, file, additions)


def rebuild(fund: Fund, positions: Positions, net_assets: float | None = None) -> Fund:
    """A fund with the same terms, market data, assumptions and overrides that holds other positions.

    The positions are valued and have unique ids, like those of `fund.book`. Net assets default to their sum. No file is
    read, but for a master that the fund did not hold before.
    """
    book = replace((fund.unexpanded or fund).book, positions=positions, net_assets=net_assets)
    rebuilt = _with_masters(assemble(fund.files, book), _NO_HOLDERS, dict(fund.held_funds))
    return replace(_checked(rebuilt), options=fund.options)


def _load(
    path: Path, file: CheckedFile[FundFile] | None, additions: Additions, holders: _Holders = _NO_HOLDERS
) -> Fund:
    files = read_fund_files(path, file, additions)
    book = make_book(files)
    if holders.as_of and not book.as_of:
        book = replace(book, as_of=holders.as_of)
    if not files.terms.calendar and not book.calendar.currency:
        book = replace(book, calendar=replace(holders.calendar, added=holders.calendar.added + book.calendar.added))
    if file and file.content.payments:
        check_payment_dates(file, book.start_date(files.additions))
    return _checked(_with_masters(assemble(files, book), holders, {}))


def _checked(fund: Fund) -> Fund:
    """A money fund needs its own date, and that of each bond's maturity."""
    if fund.terms.money_market is None:
        return fund
    if fund.start_date is None:
        message, hint = "is missing, and a money fund's days are counted from it", "Give the date of its holdings."
        raise InputError(message, file=fund.file, field="as_of", hint=hint)
    entries, hint = fund.entries, "Every bond of a money fund needs its final date."
    undated = np.flatnonzero(entries.is_bond & ~entries.has("maturity"))[: MAX_PROBLEMS + 1]
    refusals = [_refusal(fund, row, f"{entries.id[row]} has no maturity", hint, "maturity") for row in undated]
    raise_problems([refusal.problems[0] for refusal in refusals])
    return fund


def _with_masters(fund: Fund, holders: _Holders, masters: dict[str, Fund]) -> Fund:
    """The fund with each `look_through` replaced. `masters` has those that are read already."""
    if "look_through" not in fund.entries:
        return fund
    from lst_cli.funds.assembly.look_through import Stake, look_through

    entries, stakes = fund.entries, []
    positions, accounts = fund.positions.size, 0  # counted, to hold them to their limits
    is_stake = entries.has("look_through") & (entries.market_value != 0) & (entries.pledged != 1)
    for row in np.flatnonzero(is_stake).tolist():
        if entries.market_value[row] < 0:
            raise _refusal(fund, row, "a short position can't be looked through", "Take `look_through` off it.")
        file = entries.look_through[row]
        if file not in masters:
            masters[file] = _read_master(fund, row, _Holders((*holders.chain, fund.path), fund.as_of, fund.calendar))
        stakes.append(Stake(row, masters[file]))
        positions += masters[file].positions.size - 1
        accounts += len(masters[file].accounts)
        if positions > MAX_POSITIONS or accounts > MAX_MASTERS:
            message = f"looking through gives over {MAX_POSITIONS:,} positions, or over {MAX_MASTERS:,} masters"
            raise _refusal(fund, row, message, "Give the smaller holdings their dealing terms instead.")
    return replace(look_through(fund, stakes), held_funds=masters) if stakes else fund


def _read_master(fund: Fund, row: int, holders: _Holders) -> Fund:
    """A master, with the fund's market data and assumptions after its own."""
    path = fund.locate(fund.entries.look_through[row])
    names = " -> ".join(bundled.display(file) for file in (*holders.chain, path))
    if exists(path) and os.path.realpath(path) in map(os.path.realpath, holders.chain):
        raise _refusal(fund, row, f"the funds hold each other in a loop: {names}", "Take `look_through` off one.")
    if len(holders.chain) > MAX_DEPTH:
        message = f"looks through more than {MAX_DEPTH} funds, one within another: {names}"
        raise _refusal(fund, row, message, "Give the last one's dealing terms instead.")
    given = fund.files.additions
    rules = [replace(own, checked=False, currency=own.currency or fund.currency) for own in fund.files.assumptions]
    additions = Additions(
        as_of=given.as_of,
        market_data=fund.files.market_data,
        assumptions=rules,
        names=given.names,
        risk_free=fund.files.risk_free,
    )
    try:
        file = read_document(path, FundFile) if is_document(path) else None
        if fund.money.rates:  # they are of use only to a master in the same currency
            files = read_fund_files(path, file, additions)
            if _currency_of(files) == fund.currency:
                additions = replace(additions, fx=dict(fund.money.rates) | files.terms.fx_rates | given.fx)
        return _load(path, file, additions, holders)
    except InputError as error:
        if error.field != "look_through":
            error.problems = [*_refusal(fund, row, f"{bundled.display(path)} can't be read").problems, *error.problems]
        raise


def _currency_of(files: FundFiles) -> str:
    return files.terms.currency or (files.holdings and files.holdings.currency) or "USD"


def _refusal(fund: Fund, row: int, message: str, hint: str | None = None, field: str = "look_through") -> InputError:
    table, line = fund.entries.table[row], fund.entries.line[row]
    if np.isnan(table + line):
        return InputError(message, file=fund.file, field=field, hint=hint)
    return InputError(message, file=fund.table_files[int(table)], line=int(line), field=field, hint=hint)


def assemble(files: FundFiles, book: Book) -> Fund:
    """The stages that need no file: fill the positions' blanks, and find what each can raise in a day."""
    enriched = enrich(files, book)
    net_assets = _net_assets(enriched.positions, book.net_assets, files.path)
    entries, gains = make_entries(enriched.positions)
    start = book.start_date(files.additions)
    capacity = find_capacity(entries, enriched.origins, files.terms.participation, start_number(start))
    gap = net_assets_warning(float(entries.market_value.sum()), net_assets, book.money.currency)
    name_in_file = files.holdings.name if files.holdings and not files.document else None
    fund = Fund(
        name=files.terms.name or name_in_file or files.path.stem,
        net_assets=net_assets,
        files=files,
        book=book,
        entries=entries,
        capacity=capacity,
        origins=enriched.origins,
        matches=enriched.matches,
        market_dates=enriched.market_dates,
        provenance=Provenance.of(
            files.provenance,
            files.terms.acknowledged,
            book.provenance,
            gap,
            enriched.provenance,
            estimate_caveats(entries, capacity, net_assets),
            dealing_terms_warning(entries, capacity),
            date_caveats(enriched.positions, start),
        ),
        gain_entries=gains,
    )
    _check_whole(fund)
    return fund


def _check_whole(fund: Fund) -> None:
    """Refuse a position that is stated to be sold whole, and that has no time to sell."""
    entries, origins = fund.entries, fund.origins
    if "whole" not in entries:
        return
    stated = (entries.whole == 1) & ~origins.is_assumed(origins.of("whole", entries.size))
    timeless = (fund.capacity.no_data | entries.is_class("cash")) & ~entries.has("look_through")
    for row in np.flatnonzero(stated & timeless)[:1].tolist():
        message = f"{entries.id[row]} is to be sold whole, but has no time to sell"
        remedy = "Cash is not sold, so" if entries.is_class("cash")[row] else "Give its `days_to_liquidate`, or"
        raise _refusal(fund, row, message, f"{remedy} take `whole` off it.", "whole")


def _net_assets(positions: Positions, stated: float | None, path: Path) -> float:
    value, cash = positions.market_value, positions.is_class("cash")
    total = float(value.sum())
    net_assets = total if stated is None else stated
    holds_something = value[~cash].max(initial=0) > 0 or value[cash].sum() > 0
    if net_assets <= TOLERANCE * float(np.abs(value).sum()) or not holds_something:
        message = f"the positions add up to {amount(total)}: a fund needs long positions and positive net assets"
        raise InputError(message, file=bundled.display(path), hint="Check the signs of the values.")
    return net_assets
