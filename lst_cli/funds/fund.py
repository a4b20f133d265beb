"""A loaded fund: valued positions with their capacities, and everything that went into them."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.arrays import Floats, Ints, Mask, filled, largest
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.portfolio import Portfolio, build_portfolio
from lst_cli.funds.accounts import Account, stake_in
from lst_cli.funds.assembly.book import Book
from lst_cli.funds.assembly.capacity import Capacity
from lst_cli.funds.assembly.fund_files import FundFiles
from lst_cli.funds.assembly.money import Money
from lst_cli.funds.assembly.origins import OWN, Origins
from lst_cli.funds.calendars import Calendar
from lst_cli.funds.cash_terms import CashTerms, find_cash_terms
from lst_cli.models.fund import FundFile, Tools
from lst_cli.models.position import SIZE_FIELDS, Positions
from lst_cli.pricing.pricers import Pricers
from lst_cli.readers.paths import resolve

if TYPE_CHECKING:
    from lst_cli.funds.assembly.market.matching import Match

T = TypeVar("T")
End = Literal["cautious", "hopeful"]  # of a doubt
HALTED = "halted"  # the doubt


@dataclass(frozen=True, eq=False, repr=False)
class Fund:
    """What `load_fund` returns. Public: `name`, `currency`, `as_of`, `net_assets` and `warnings`.

    `entries` are its positions, and after them the remainder: the part of net assets that no position explains. A
    portfolio, a capacity and a stress case all have arrays of that shape. If anything can be margined, each account
    also has an entry for its gains, just before the remainder.
    """

    name: str
    net_assets: float
    files: FundFiles
    book: Book
    entries: Positions
    capacity: Capacity
    origins: Origins
    matches: "list[Match]"  # one for each market data source, in the shape of `positions`
    market_dates: list[date | None]
    provenance: Provenance
    options: dict[str, Any] = field(default_factory=dict)  # what it was loaded with
    masters: tuple[Account, ...] = ()  # that it looks through; one within another comes before it
    gain_entries: int = 0
    payment_scale: float = 1.0  # on the amounts of its own `payments`
    borrowed: float = 0.0  # what it has bought on an overdraft since it was read, which explains none of the remainder
    most_posted: float = math.inf  # the most of its own calls that collateral may meet, in money
    unexpanded: "Fund | None" = None  # if it has masters: the fund before they were looked through
    held_funds: Mapping[str, "Fund"] = field(default_factory=dict)  # those masters, by the file as it names them
    master_files: tuple[str, ...] = ()  # from which their positions were read
    ends: Mapping[str, End] = field(default_factory=dict)  # doubts that the stress reads at an end, by their codes
    liabilities: dict[Hashable, Any] = field(default_factory=dict)  # its flows and register: read once for all versions
    _memo: dict[Hashable, Any] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"<Fund {self.name!r}: {self.positions.size:,} positions, {self.currency} {self.net_assets:,.0f}>"

    @cached_property
    def held(self) -> slice:
        """The entries that are positions."""
        return slice(0, self.entries.size - 1 - self.gain_entries)

    @cached_property
    def positions(self) -> Positions:
        """What it holds, without the remainder."""
        return self.entries.take(self.held)

    @property
    def terms(self) -> FundFile:
        """Its fund file."""
        return self.files.terms

    @property
    def tools(self) -> Tools:
        """Its settings for liquidity management tools."""
        return self.terms.tools or Tools()

    @property
    def path(self) -> Path:
        """The file that it was loaded from."""
        return self.files.path

    @property
    def file(self) -> str:
        """That file, as a message names it."""
        return bundled.display(self.path)

    @property
    def money(self) -> Money:
        """Its currency and exchange rates."""
        return self.book.money

    @property
    def currency(self) -> str:
        """The currency of all its amounts."""
        return self.money.currency

    @property
    def as_of(self) -> date | None:
        """The date of its holdings, if its files give one."""
        return self.book.as_of

    @property
    def start_date(self) -> date | None:
        """The day from which maturities and ages are counted, if there is one."""
        return self.book.start_date(self.files.additions)

    @property
    def calendar(self) -> Calendar:
        """The days on which it does business."""
        return self.book.calendar

    @property
    def run_date(self) -> date:
        """`--as-of`, else today."""
        return self.files.additions.run_date

    @property
    def reconciled(self) -> bool | None:
        """Whether its rows agree with the totals that their file states; None if it states none."""
        return self.book.reconciliation.reconciled

    @property
    def warnings(self) -> list[Notice]:
        """What its files gave cause to warn of."""
        return list(self.provenance.warnings)

    @cached_property
    def accounts(self) -> tuple[Account, ...]:
        """The masters that it looks through, and last the fund itself."""
        rows = np.arange(self.held.stop)
        if self.masters:
            rows = np.delete(rows, np.concatenate([master.rows for master in self.masters]))
        own = self.net_assets - sum(master.net_assets for master in self.masters)
        start, inner = self.start_date, len(self.masters)
        return (
            *self.masters,
            Account("", self.name, self.terms, rows, own, start, self.calendar, self.payment_scale, inner),
        )

    @cached_property
    def account_of(self) -> Ints:
        """For each position, the place of its account among those."""
        places = np.zeros(self.entries.size, np.intp)
        for place, account in enumerate(self.accounts):
            places[account.rows] = place
        return places

    @cached_property
    def pricers(self) -> Pricers:
        """Its entries, sorted by kind of instrument."""
        return Pricers(self.entries, self.currency, self.book.omitted_derivatives, self.ends)

    def exposure_of(self, rows: Mask) -> float:
        """The size of some entries as a share of net assets, with each derivative at its notional."""
        return float(self.pricers.size[rows].sum()) / self.net_assets

    @cached_property
    def cash_terms(self) -> CashTerms | None:
        """Its maturities, loans, pledges and held funds' terms; None if it has nothing dated."""
        gain_rows = np.arange(self.held.stop, self.entries.size - 1)
        return find_cash_terms(self.entries, self.capacity, self.accounts, gain_rows, self.ends)

    @cached_property
    def halted(self) -> Mask:
        """The shares whose capacity comes from a price history that shows no trade of late."""
        if "halted" not in self.entries:
            return np.zeros(self.entries.size, bool)
        return np.asarray(self.entries.has("halted") & (self.capacity.origin > OWN))

    @property
    def daily_capacity(self) -> Floats:
        """What each entry can raise in a day, which is nothing if it is halted."""
        if "halted" not in self.entries or self.ends.get(HALTED) == "hopeful":
            return self.capacity.daily
        return np.where(self.halted, 0.0, self.capacity.daily)

    @cached_property
    def portfolio(self) -> Portfolio:
        """The fund without any stress, and with nothing falling due."""
        entries, terms = self.entries, self.cash_terms
        delay, daily = filled(entries.settlement_days, 0.0), self.daily_capacity
        plain = build_portfolio(
            value=entries.market_value,
            capacity=np.where(np.isnan(terms.loan_day) & np.isnan(terms.payable_day), daily, 0.0) if terms else daily,
            sellable=filled(entries.sellable, 1.0),
            settlement=delay + terms.timetable.wait if terms else delay,
            cash=terms.cash if terms else entries.is_class("cash"),
            net_assets=self.net_assets,
            borrowed=self.borrowed,
        )
        if terms is None:
            return plain
        return terms.settle(plain, entries.market_value, self.net_assets, borrowed=self.borrowed)

    @cached_property
    def settlement_unknown(self) -> Mask:
        """The entries that are sold in a market, and whose `settlement_days` nothing gives: not even a cycle."""
        in_a_market = ~(self.portfolio.off_market | self.capacity.no_data | self.entries.is_class("cash"))
        return np.asarray(in_a_market & ~self.entries.has("settlement_days"))

    def resized(self, factors: Floats | float, net_assets: float) -> "Fund":
        """The fund with each entry that many times its size, in the same markets: capacities stay, in money.

        What a held fund's terms let out grows with the holding, and so do a master's payments. The fund's own payments
        grow only if there is one factor for everything.
        """
        sizes = {name: self.entries.numbers(name) * factors for name in SIZE_FIELDS if name in self.entries}
        sizes["weight"] = sizes["market_value"] / net_assets
        whole = 1.0 if isinstance(factors, np.ndarray) else factors
        each, capacity = np.broadcast_to(factors, self.entries.size), self.capacity
        if (on_terms := capacity.on_terms).any():
            capacity = replace(capacity, daily=capacity.daily * np.where(on_terms, each, 1.0))
        return replace(
            self,
            entries=self.entries.with_columns(**sizes),
            net_assets=net_assets,
            capacity=capacity,
            masters=tuple(master.scaled(self._growth(place, each)) for place, master in enumerate(self.masters)),
            payment_scale=self.payment_scale * whole,
            borrowed=self.borrowed * whole,
        )

    def in_same_markets(self, factors: Floats | float, net_assets: float) -> "Fund":
        """`resized`, with each `days_to_liquidate` restated: it was given for the position's old size."""
        resized = self.resized(factors, net_assets)
        if "days_to_liquidate" not in self.entries:
            return resized
        days = self.entries.days_to_liquidate * np.where(factors == 0, 1.0, np.abs(factors))
        return replace(resized, entries=resized.entries.with_columns(days_to_liquidate=days))

    def scaled(self, multiple: float) -> "Fund":
        """The fund in the same markets, with every position and payment that many times as large."""
        return self if multiple == 1 else self.in_same_markets(multiple, multiple * self.net_assets)

    def _growth(self, place: int, factors: Floats) -> float:
        """The factor on a master's positions, weighted by their size."""
        rows, _ = stake_in(self.masters, place)
        size = np.abs(self.entries.market_value[rows])
        return float((size * factors[rows]).sum() / size.sum()) if size.any() else 0.0

    def with_end(self, doubt: str, end: End) -> "Fund":
        """The fund with a doubt at one end, where that changes how it is stressed and not what it holds."""
        return replace(self, ends={**self.ends, doubt: end})

    def with_values(self, field: str, rows: Mask, values: Floats | float | str) -> "Fund":
        """The fund with other values of one field in some entries. Without any such entry, it is the same object."""
        return replace(self, entries=self.entries.with_values(field, rows, values)) if rows.any() else self

    def once(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Something that is worked out from the fund when first needed, and then serves every scenario."""
        if key not in self._memo:
            self._memo[key] = work_out()
        return cast(T, self._memo[key])

    def locate(self, file: str) -> Path:
        """A file that the fund file names."""
        return resolve(file, self.path.parent, self.run_date)

    def label(self, row: int) -> str:
        """An entry for a reader: its id, with its name if the id is only a code."""
        own: str = self.entries.id[row]
        name = self.entries.name[row].removeprefix(f"{own} ") if "name" in self.entries else ""
        return f"{own} {name[:30].strip()}" if name and len(own) >= 7 and not own.startswith(name) else own

    def name_largest(self, weights: Floats, most: int = 5) -> str:
        """The entries with the largest of these shares of net assets, for a warning."""
        rows: Ints = largest(weights, most)
        return listing([f"{self.label(row)} ({percent(weights[row])})" for row in rows], int((weights > 0).sum()), most)

    @property
    def table_files(self) -> list[str]:
        """The files of its positions, which a position's `table` counts."""
        return [*(table.file for table in self.book.tables), *self.master_files]

    def sources(self) -> list[str]:
        """The file and line of each entry."""
        files, positions = self.table_files, self.positions
        places = zip(filled(positions.table, -1).astype(int).tolist(), positions.line.tolist())
        held = [f"{files[table]}:{line:.0f}" if table >= 0 else "added" for table, line in places]
        return [*held, *["gains on what is margined"] * self.gain_entries, "net assets less the positions"]
