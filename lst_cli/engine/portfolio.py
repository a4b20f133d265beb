"""A fund as the mathematics sees it: what can be sold, how fast, and how much of each sale reaches investors."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, at_least, ceil, divide, largest
from lst_cli.engine.dated_sale import DatedSale, Supply
from lst_cli.engine.kernel import Sale
from lst_cli.engine.timetable import Lumps, Timetable

ROUNDING_REMAINDER = 1e-4  # a smaller share of net assets that no position explains is put down to rounding


@dataclass(frozen=True)
class Portfolio:
    """One entry for each position, and a last one for the remainder of net assets that no position explains."""

    signed: Floats  # value after overdrafts are paid from cash; negative for shorts and loans
    value: Floats  # v: the long part of it; 0 for a TBA, which is not yet paid for
    capacity: Floats  # C: value that can be sold in a day; infinite for cash, 0 if illiquid
    sellable: Floats  # α: share that can be sold at all
    settlement: Floats  # d: days from the order to cash
    cash: Mask
    skipped: Mask  # left out by the slicing policies
    net_assets: float  # TNA
    pass_through: float  # κ: share of a sale that is left once liabilities have had theirs
    timetable: Timetable | None = None  # None if nothing matures, is pledged or deals on its own terms
    short_cover: float = 0.0  # the cash that secures short sales, which is left out of the values

    @cached_property
    def long(self) -> float:
        """L: the value of the long positions."""
        return float(self.value.sum())

    @property
    def for_sale(self) -> Floats:
        """The share of each position that can be sold today: α, and no more than is free."""
        return self.sellable if self.timetable is None else np.minimum(self.sellable, self.timetable.free)

    @cached_property
    def available(self) -> Floats:
        """`α · v`, and no more than is free: the most of each position that can be sold today."""
        return self.for_sale * self.value

    @cached_property
    def plannable(self) -> Floats:
        """The share of each position that a policy may count on: what is sold or repaid, now or once it is released."""
        timetable = self.timetable
        if timetable is None:
            return self.sellable
        share = np.where(np.isfinite(timetable.maturity), timetable.repayable, self.sellable)
        return np.minimum(share, timetable.free_on(math.inf))

    @cached_property
    def market_speed(self) -> Floats:
        """C, but 0 for cash, which is spent and not sold."""
        return np.where(self.cash, 0.0, self.capacity)

    @cached_property
    def cash_rows(self) -> Ints:
        """The places of the cash entries."""
        return np.flatnonzero(self.cash)

    @property
    def free_cash(self) -> float:
        """The cash that can be used."""
        return float(self.available[self.cash].sum())

    @property
    def off_market(self) -> Mask:
        """The entries that no volume shock touches: cash, and funds that are held on their own dealing terms."""
        return self.cash if self.timetable is None else self.cash | self.timetable.on_terms

    @cached_property
    def supply(self) -> Supply | None:
        """The most that each position can bring by each day, if there is a timetable."""
        if self.timetable is None:
            return None
        return Supply(self.value, self.sellable, self.capacity, self.settlement, self.timetable)

    def proceeds(self, amount: Floats) -> Sale:
        """Planned amounts by the day on which they are cash, whether they are sold or repaid."""
        return Sale(amount, self.capacity, self.settlement) if self.supply is None else DatedSale(amount, self.supply)

    @cached_property
    def whole_sale(self) -> Sale:
        """Everything that can be sold or is repaid, each position at its limit."""
        return self.proceeds(self.available if self.timetable is None else self.plannable * self.value)

    def matured_by(self, day: float) -> Floats:
        """What the positions that mature by `day` can have brought by then; 0 for the others."""
        if self.timetable is None:
            return np.zeros(self.value.size)
        return np.where(self.timetable.maturity <= day, self.whole_sale.by(day), 0.0)

    def for_trading(self, horizon: float) -> "Portfolio":
        """What a desk can trade, as a portfolio without a timetable.

        What matures within the horizon is not for sale, nor is anything after its maturity. What is released within
        the horizon is. A master's terms become a delay and a capacity.
        """
        timetable = self.timetable
        if timetable is None:
            return self
        capacity, settlement = self.capacity.copy(), self.settlement.copy()
        for fence in timetable.fences:
            capacity[fence.rows] = np.minimum(capacity[fence.rows], fence.pace * self.value[fence.rows])
            settlement[fence.rows] = np.maximum(settlement[fence.rows], fence.first_day - 1)
        sellable = np.minimum(self.sellable, timetable.free_on(horizon))
        rows = np.flatnonzero(np.isfinite(timetable.maturity) & (capacity > 0))
        in_time = divide((timetable.maturity[rows] - 1) * capacity[rows], self.value[rows], 1.0)
        sellable[rows] = np.minimum(sellable[rows], in_time)
        sellable[timetable.maturity <= horizon] = 0.0
        return replace(self, capacity=capacity, settlement=settlement, sellable=sellable, timetable=None)

    @cached_property
    def sliced(self) -> Floats:
        """The value of the positions that a slicing policy sells from."""
        return self.value * ~self.skipped if self.skipped.any() else self.value

    def slice_for(self, outflow: float) -> float:
        """`N / (κ · L)`, at most 1: the share of every position that raises an outflow."""
        return min(outflow / (self.pass_through * self.long), 1.0)

    @cached_property
    def days_to_cash(self) -> Floats:
        """`v / C + d`, unrounded, or a maturity that is sooner. Liquidity is ranked by it.

        It is infinite for a position that is illiquid or of which nothing is for sale, and 0 for one that is not long.
        """
        days = divide(self.value, np.where(self.for_sale > 0, self.capacity, 0.0), np.inf) + self.settlement
        if self.timetable is not None:
            days = np.minimum(days, np.where(self.plannable > 0, self.timetable.maturity, np.inf))
            for fence in self.timetable.fences:
                days[fence.rows] = np.maximum(days[fence.rows], fence.first_day - 1)
        return np.where(self.value > 0, days, 0.0)

    def days_to_sell(self, share: float = 1.0) -> Floats:
        """`max(1, ⌈share · v / C⌉)`, before any delay; infinite if illiquid, or if less than `share` is for sale."""
        days = np.maximum(ceil(divide(share * self.value, self.capacity, np.inf)), 1)
        return np.where(self.for_sale >= share * (1 - TOLERANCE), days, np.inf)

    def days_to_settle(self, share: float = 1.0) -> Floats:
        """The day on which that share of each position is cash, by sale or at maturity; infinite if it never is."""
        if self.timetable is None:
            return np.asarray(self.days_to_sell(share) + self.settlement)
        sale = self.proceeds(share * self.value)
        return np.where(sale.attainable >= sale.amount * (1 - TOLERANCE), np.maximum(sale.finish, 1), np.inf)

    def unsold_on(self, day: float) -> Floats:
        """The value of each position that is not yet cash on a day, even with everything sold at its limit."""
        sold = self.whole_sale.by(day)
        return np.where(sold < self.value * (1 - TOLERANCE), self.value - sold, 0.0)

    def slowest(self, outflow: float, most: int) -> Ints:
        """The positions, cash aside, that are slowest to give their part of an outflow; the illiquid by size."""
        share = self.slice_for(outflow)
        speed = np.where(self.for_sale >= share * (1 - TOLERANCE), self.capacity, 0.0)
        days = divide(share * self.value, speed, np.inf) + self.settlement
        if self.timetable is not None:
            whole_days = self.days_to_settle(share)
            days = np.clip(days, whole_days - 1, whole_days)
        rank = np.where(np.isinf(days), 1e200 * self.value, days)
        return largest(np.where((self.value > 0) & ~self.cash, rank, 0.0), most)

    def with_volume(self, multiplier: "float | Floats") -> "Portfolio":
        """The portfolio with the capacity of all that trades in a market scaled. The same positions stay skipped."""
        factor, timetable = np.where(self.off_market, 1.0, multiplier), self.timetable
        if timetable is None or not timetable.lumps.rows.size:
            return replace(self, capacity=factor * self.capacity)
        # A lump takes longer to sell, and still goes in one day.
        rows, days = timetable.lumps
        lumps = Lumps(rows, divide(days, factor[rows], 1.0))
        factor[rows] = factor[rows] > 0
        longer = np.zeros(factor.size)
        longer[rows] = lumps.wait - timetable.lumps.wait
        timetable = replace(timetable, lumps=lumps, wait=timetable.wait + longer)
        return replace(self, capacity=factor * self.capacity, settlement=self.settlement + longer, timetable=timetable)

    @property
    def mean_capacity(self) -> Floats:
        """C, with each lump spread over the days that it takes to sell."""
        capacity = self.capacity.copy()
        if self.timetable is not None:
            capacity[self.timetable.lumps.rows] /= self.timetable.lumps.wait + 1
        return capacity

    def pass_through_owing(self, liabilities: float) -> float:
        """`κ = TNA / max(TNA, L − M)`. The liabilities M are paid in full, and so not through κ."""
        least = min(self.net_assets, self.long)  # rounding can leave L a little under TNA
        shared = max(least, self.long - liabilities)
        return self.net_assets / shared if shared > 0 else 0.0

    def owing(self, liabilities: float) -> "Portfolio":
        """The portfolio with the κ that is left once these liabilities are paid in full."""
        pass_through = self.pass_through_owing(liabilities)
        return self if pass_through == self.pass_through else replace(self, pass_through=pass_through)

    def holding(self, value: Floats, net_assets: float, skip: float, free: Floats | None = None) -> "Portfolio":
        """A portfolio in the same markets that holds other long values, and on which nothing falls due.

        `free` is the money of each that is neither pledged nor posted. By default as much is tied up as before.
        """
        timetable = self.timetable and self.timetable.without_dues()
        if timetable is not None:
            free = np.maximum(value - (1 - timetable.free) * self.value, 0.0) if free is None else free
            timetable = replace(timetable, free=divide(free, value, 1.0))
        kept = replace(self, signed=value, value=value, net_assets=net_assets, skipped=np.zeros(value.size, bool))
        return replace(kept, pass_through=net_assets / float(value.sum()), timetable=timetable).skipping(skip)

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
    *,
    value: Floats,
    capacity: Floats,
    sellable: Floats,
    settlement: Floats,
    cash: Mask,
    net_assets: float,
    borrowed: float = 0.0,
) -> Portfolio:
    """Net the cash, fill in the remainder and find `κ = TNA / L`. Each array ends with an entry for the remainder.

    `borrowed` is the money of the long positions that was bought on credit, and so explains none of the net assets.
    """
    signed = value.copy()
    spent = cash & ((sellable > 0) | (value < 0))  # cash that is blocked pays no overdraft
    signed[spent] = net_cash(value[spent])
    long = np.maximum(signed, 0.0)
    signed[-1] = long[-1] = remainder_of(net_assets + borrowed, float(long.sum()))
    return Portfolio(
        signed=signed,
        value=long,
        capacity=capacity,
        sellable=sellable,
        settlement=settlement,
        cash=cash,
        skipped=np.zeros(value.size, bool),
        net_assets=net_assets,
        pass_through=net_assets / (float(long.sum()) or math.inf),
    )


def remainder_of(net_assets: float, long: float) -> float:
    """The part of net assets that the long positions don't explain; 0 if it is no more than rounding."""
    return max(net_assets - long, 0.0) if at_least(net_assets - long, ROUNDING_REMAINDER * net_assets) else 0.0


def net_cash(balances: Floats) -> Floats:
    """Cash balances after the negative ones are paid from the others, in proportion."""
    if balances.size < 2 or not balances.min() < 0 < balances.max():
        return balances
    held, owed = balances[balances > 0].sum(), -balances[balances < 0].sum()
    paid = min(held, owed)
    return np.asarray(balances * np.where(balances > 0, 1 - paid / held, 1 - paid / owed))
