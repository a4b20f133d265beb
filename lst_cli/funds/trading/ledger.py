"""The fund after a share of some trades (ours).

Trades are paid from and into cash, at no cost, so net assets stay. They apply to the finished fund, after its
overrides, and each security's capacity stays what it is in money. What is pledged or can't be sold stays so in money.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask, at_least, divide, filled
from lst_cli.core.provenance import Provenance
from lst_cli.funds.assembly.pools import share_capacity
from lst_cli.funds.fund import Fund
from lst_cli.funds.trading.balances import Balances, is_balance
from lst_cli.models.position import Positions
from lst_cli.pricing.pricer import is_tba


@dataclass(frozen=True, eq=False)
class StakeTrade:
    """A trade in a fund that is looked through. It scales all that fund's entries, and their share of each market."""

    id: str
    held: float
    traded: float
    rows: Mask


@dataclass(frozen=True, eq=False)
class Ledger:
    """A list of trades laid over a fund. Arrays are in money, in the shape of `widened.entries`."""

    fund: Fund
    widened: Fund  # the fund with a row for each new security, and one for cash if it had none to use
    held: Floats  # each value before the trades
    traded: Floats  # the change in it, but for the cash that pays
    notional_traded: Floats  # the change in a derivative's exposure; NaN where that moves with its value
    is_new: Mask
    stakes: tuple[StakeTrade, ...]
    provenance: Provenance
    paid_out: float = 0.0  # to leavers, after the trades. Net assets fall by as much

    @property
    def is_traded(self) -> Mask:
        """The entries whose value or exposure changes."""
        has_exposure = self.is_new & self.widened.entries.has("notional")
        return np.asarray((self.traded != 0) | ~np.isnan(self.notional_traded) | has_exposure)

    @cached_property
    def net_purchase(self) -> float:
        """What the whole list takes from cash. A TBA is not yet paid for, so it neither takes cash nor raises any."""
        paid = (self.traded - self._transfers)[~is_tba(self.widened.entries)]
        return float(paid.sum()) + sum(stake.traded for stake in self.stakes)

    @property
    def spent(self) -> float:
        """That, and what is paid out."""
        return self.net_purchase + self.paid_out

    @cached_property
    def _transfers(self) -> Floats:
        """The trades in cash that is foreign, slower or partly locked."""
        return np.where(is_balance(self.widened) & ~self.is_new, self.traded, 0.0)

    def _paid(self, share: float) -> Floats:
        """What each balance pays for that share of the list."""
        moved = share * self._transfers
        balances = Balances.of(self.widened, self.held + np.minimum(moved, 0)) if moved.any() else self.balances
        return balances.paying(share * self.spent + float(moved.sum()))

    @cached_property
    def balances(self) -> Balances:
        """The cash that pays for the trades."""
        return Balances.of(self.widened, self.held)

    def overdraft(self, share: float = 1.0) -> float:
        """What that share of the list leaves overdrawn, if it takes more than the free cash."""
        purchase, cash = share * self.spent, self.balances.usable
        return purchase - cash if purchase > 0 and not at_least(cash, purchase) else 0.0

    def after(self, share: float = 1.0) -> Fund:
        """The fund after that share of every trade."""
        if share == 0:
            return self.fund
        entries, growth = self.widened.entries, self._stake_growth(share)
        value = self.held * growth + share * self.traded - self._paid(share)
        by_notional = ~np.isnan(self.notional_traded)
        factors = _multiple(value, entries.market_value, np.where(self.is_new, share, growth))
        if by_notional.any():
            notional = filled(entries.notional, 0.0) + share * filled(self.notional_traded, 0.0)
            factors = np.where(by_notional, _multiple(notional, entries.notional, 1.0), factors)
        fund = self.widened.in_same_markets(factors, self.fund.net_assets - share * self.paid_out)
        changed = fund.entries.with_columns(market_value=value, weight=value / fund.net_assets)
        if by_notional.any():
            changed = changed.with_values("notional", by_notional, notional)
        changed = _still_locked(changed, self.held * growth)
        daily = self._shared_again(changed, fund.capacity.daily)
        if self.stakes:
            daily = daily * np.where(np.isfinite(daily) & ~fund.capacity.on_terms, growth, 1.0)
        borrowed = min(self.overdraft(share), max(share * self.spent, 0.0))
        return replace(fund, entries=changed, capacity=replace(fund.capacity, daily=daily), borrowed=borrowed)

    def _stake_growth(self, share: float) -> Floats:
        growth = np.ones(self.held.size)
        for stake in self.stakes:
            growth[stake.rows] = 1 + share * stake.traded / stake.held
        return growth

    def _shared_again(self, entries: Positions, daily: Floats) -> Floats:
        """Lots divide one market between them by what each can sell, and a trade changes that."""
        if "pool" not in entries:
            return daily
        capacity = self.widened.capacity
        among = (capacity.method >= 0) & ~capacity.comes_from("days_to_liquidate")
        parts = share_capacity(self.widened.entries, np.ones(daily.size), among)
        return share_capacity(entries, divide(daily, parts, 0.0), among)


def _multiple(size: Floats, of: Floats, otherwise: Floats | float) -> Floats:
    return filled(divide(size * np.sign(of), np.abs(of), np.nan), otherwise)


def _still_locked(entries: Positions, before: Floats) -> Positions:
    """A sale takes from the free part alone. What is bought is not pledged, but is as sellable as the rest."""
    if "pledged" not in entries and "sellable" not in entries:
        return entries
    moved = (before > 0) & (entries.market_value != before)
    shrinkage = divide(before, entries.market_value, 0.0)
    sellable = np.maximum(1 - (1 - entries.sellable) * shrinkage, 0.0)
    entries = entries.with_values("pledged", moved, np.minimum(entries.pledged * shrinkage, 1.0))
    return entries.with_values("sellable", moved & (shrinkage > 1), sellable)
