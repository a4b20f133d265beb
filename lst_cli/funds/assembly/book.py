"""The second and third stages of a fund: value each row in one currency, and add up the lots of each position."""

from dataclasses import dataclass, field
from datetime import date

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import amount
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.assembly.fund_files import Additions, FundFiles
from lst_cli.funds.assembly.lots import merge_lots
from lst_cli.funds.assembly.money import Money, fund_currency
from lst_cli.funds.assembly.valuation import value_rows
from lst_cli.funds.calendars import Calendar, calendar_of
from lst_cli.models.columns import run_numbers, stack
from lst_cli.models.currencies import exchange_rate
from lst_cli.models.position import Positions
from lst_cli.readers.reconcile.checks import Given, Reconciliation, reconcile
from lst_cli.readers.tables.table import ReadTable

_OLD_AFTER = 5  # business days


@dataclass(frozen=True)
class Book:
    """What the fund's own files say that it holds, before market data, assumptions and overrides."""

    positions: Positions
    money: Money
    as_of: date | None
    calendar: Calendar
    net_assets: float | None  # None if nothing states them
    tables: list[ReadTable]  # a position's `table` is its place here
    provenance: Provenance
    reconciliation: Reconciliation = field(default_factory=Reconciliation)
    omitted_derivatives: float = 0.0  # the gross size, in money, of an annex of derivatives that was left out

    def start_date(self, additions: Additions) -> date | None:
        """The day from which maturities and ages are counted: its own date, else `--as-of`. Never today, unasked."""
        return self.as_of or additions.as_of


def make_book(files: FundFiles) -> Book:
    """Value and merge what was read."""
    terms, holdings = files.terms, files.holdings
    money, assumed = _money(files)
    provenance = Provenance.of(assumed)
    if holdings and terms.as_of and holdings.as_of and terms.as_of != holdings.as_of:
        message = f"{holdings.file}: is dated {holdings.as_of}, but the fund file says {terms.as_of}, which is used."
        provenance += Notice("dates-differ", message)
    stated = files.additions.net_assets or terms.net_assets
    in_file = None
    if holdings and holdings.net_assets is not None and not stated and not files.listed:
        in_file = holdings.net_assets * money.rate(holdings.currency, "net assets are stated", holdings.file)
    tables = [value_rows(table, money, stated or in_file) for table in (files.listed, holdings) if table]
    reconciliation = Reconciliation()
    if holdings:
        listed = float(tables[0].rows.numbers("market_value").sum()) if files.listed else 0.0
        reconciliation, doubts = reconcile(tables[-1], _rate(holdings, money), Given(stated, listed))
        tables[-1].rows.data.pop("weight_bound", None)
        provenance += doubts
    rows = stack([table.rows for table in tables])
    places = run_numbers([table.rows.size for table in tables])
    category = rows.data.pop("category", None)
    positions, notices = merge_lots(Positions(rows.size, rows.data).with_columns(table=places), category)
    provenance += [*(table.notices for table in tables), *(table.notes for table in tables), notices]
    total = float(positions.market_value.sum())
    if holdings and in_file:
        stated, remark = _trusted(holdings, in_file, total)
        provenance += remark
    omitted = 0.0
    if holdings:
        omitted = holdings.omitted_gross * _rate(holdings, money) + holdings.omitted_weight * (stated or total)
    as_of = terms.as_of or (holdings.as_of if holdings else None)
    is_stated = terms.currency or (holdings and not assumed)
    calendar = calendar_of(files.document, money.currency if is_stated else "")
    provenance += _old_holdings(files, as_of, calendar)
    return Book(positions, money, as_of, calendar, stated, tables, provenance, reconciliation, omitted)


def _rate(holdings: ReadTable, money: Money) -> float:
    """The fund's currency per unit of the file's. Without a rate, the file has no amounts, or it was refused."""
    return exchange_rate(holdings.currency, money.currency, money.rates) or 1.0


def _old_holdings(files: FundFiles, as_of: date | None, calendar: Calendar) -> Notice | None:
    wanted = files.additions.as_of
    age = calendar.age_over(_OLD_AFTER, as_of, wanted) if as_of and wanted else None
    if age is None:
        return None
    file = files.holdings.file if files.holdings else files.path.name
    return Notice("old-holdings", f"{file}: the holdings are of {as_of}, {age:,} business days before {wanted}.")


def _money(files: FundFiles) -> tuple[Money, Notice | None]:
    """The fund's currency and rates, with a warning if the currency is assumed."""
    rates = files.terms.fx_rates | files.additions.fx
    currency = files.terms.currency or "USD"
    warning = None
    if files.holdings:
        currency, warning = fund_currency(files.holdings, files.terms.currency or "", rates)
    if rates.get(currency, 1) != 1:
        message = f"gives a rate of {rates[currency]:g} for {currency}, which is the fund's own currency"
        raise InputError(message, file=str(files.path), field="fx_rates", hint="Set the fund's `currency`.")
    return Money(currency, rates), warning


def _trusted(holdings: ReadTable, size: float, total: float) -> tuple[float | None, Notice | str]:
    """A title's net assets may be one share class's, or in other units: far from the rows, they are not used."""
    if holdings.certain_size or total / 2 <= size <= total * 2:
        return size, f"Net assets are as {holdings.file} states them."
    fact = (
        f"{holdings.file}: states net assets of {amount(size)}, but its rows add up to {amount(total)}, which is used."
    )
    advice = "If rows are missing, give --net-assets."
    return None, Notice("net-assets-gap", fact, advice)
