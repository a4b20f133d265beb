"""A fund as the mathematics sees it: what can be sold, how fast, and how much of each sale reaches investors."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, at_least, ceil, divide, largest
from lst_cli.engine.kernel import Sale

ROUNDING_REMAINDER = 1e-4


@dataclass(frozen=True)
class Portfolio:
    """One entry for each position, and a last one for the remainder of net assets that no position explains."""

    signed: Floats  # value after overdrafts are paid from cash; negative for shorts and loans
    value: Floats  # v: the long part of it
    capacity: Floats  # C: value that can be sold in a day; infinite for cash, 0 if illiquid
    sellable: Floats  # α: share that can be sold at all
    settlement: Floats  # d: days from trade to cash
    cash: Mask
    skipped: Mask  # left out by the slicing policies
    net_assets: float  # TNA
    pass_through: float  # κ = TNA / Σv: share of a sale that is left once liabilities have had theirs

    @cached_property
    def available(self) -> Floats:
        """`α · v`: the most of each position that can ever be sold."""
        return self.sellable * self.value

    @property
    def free_cash(self) -> float:
        """The cash that can be used."""
        return float(self.available[self.cash].sum())

    @cached_property
    def whole_sale(self) -> Sale:
        """Everything that can be sold, each position at its limit."""
        return Sale(self.available, self.capacity, self.settlement)

    @cached_property
    def sliced(self) -> Floats:
        """The value of the positions that a slicing policy sells from."""
        return self.value * ~self.skipped if self.skipped.any() else self.value

    @cached_property
    def days_to_cash(self) -> Floats:
        """`v / C + d`, unrounded, by which liquidity is ranked: infinite if illiquid or `α = 0`, 0 if not long."""
        days = divide(self.value, np.where(self.sellable > 0, self.capacity, 0.0), np.inf)
        return np.where(self.value > 0, days + self.settlement, 0.0)

    def days_to_sell(self, share: float = 1.0) -> Floats:
        """`max(1, ⌈share · v / C⌉)`, before settlement; infinite if illiquid, or if α is under `share`."""
        days = np.maximum(ceil(divide(share * self.value, self.capacity, np.inf)), 1)
        return np.where(self.sellable >= share * (1 - TOLERANCE), days, np.inf)

    def days_to_settle(self, share: float = 1.0) -> Floats:
        """`days_to_sell`, and then the settlement delay."""
        return np.asarray(self.days_to_sell(share) + self.settlement)

    def slowest(self, outflow: float, most: int) -> Ints:
        """The positions, cash aside, that are slowest to give their part of an outflow; the illiquid by size."""
        share = min(outflow / self.net_assets, 1.0)
        speed = np.where(self.sellable >= share * (1 - TOLERANCE), self.capacity, 0.0)
        days = divide(share * self.value, speed, np.inf) + self.settlement
        rank = np.where(np.isinf(days), 1e200 * self.value, days)
        return largest(np.where((self.value > 0) & ~self.cash, rank, 0.0), most)

    def with_volume(self, multiplier: "float | Floats") -> "Portfolio":
        """The portfolio with every capacity but that of cash scaled. The same positions stay skipped."""
        return replace(self, capacity=np.where(self.cash, 1.0, multiplier) * self.capacity)

    def holding(self, value: Floats, net_assets: float, skip: float) -> "Portfolio":
        """A portfolio in the same markets that holds other long values."""
        kept = replace(self, signed=value, value=value, net_assets=net_assets, skipped=np.zeros(value.size, bool))
        return replace(kept, pass_through=net_assets / float(value.sum())).skipping(skip)

    def skipping(self, share: float) -> "Portfolio":
        """Leave out whole positions, least liquid first, until the next would take them past `share` of net assets."""
        if share <= 0:
            return self
        candidates = np.flatnonzero((self.value > 0) & ~self.cash)
        ranked = candidates[np.lexsort((self.value[candidates], -self.days_to_cash[candidates]))]
        skipped = np.zeros(self.value.size, bool)
        skipped[ranked[np.cumsum(self.value[ranked]) <= share * self.net_assets * (1 + TOLERANCE)]] = True
        return replace(self, skipped=skipped)


def build_portfolio(
    *, value: Floats, capacity: Floats, sellable: Floats, settlement: Floats, cash: Mask, net_assets: float
) -> Portfolio:
    """Net the cash, fill in the remainder and find κ. Each array ends with a free entry for the remainder."""
    signed = _net_cash(value, cash)
    long = np.maximum(signed, 0.0)
    remainder = net_assets - float(long.sum())
    if at_least(remainder, ROUNDING_REMAINDER * net_assets):
        signed[-1] = long[-1] = remainder
    return Portfolio(
        signed=signed,
        value=long,
        capacity=capacity,
        sellable=sellable,
        settlement=settlement,
        cash=cash,
        skipped=np.zeros(value.size, bool),
        net_assets=net_assets,
        pass_through=net_assets / float(long.sum()),
    )


def _net_cash(value: Floats, cash: Mask) -> Floats:
    """Pay negative cash from the other cash positions, in proportion."""
    netted = value.copy()
    balances = value[cash]
    if balances.size and balances.min() < 0 < balances.max():
        held, owed = balances[balances > 0].sum(), -balances[balances < 0].sum()
        paid = min(held, owed)
        netted[cash] = balances * np.where(balances > 0, 1 - paid / held, 1 - paid / owed)
    return netted
