"""Where a run sells: what is for sale on a day, how fast, at what cost, and when it settles (ours)."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, divide, floor
from lst_cli.engine.costs import Costs
from lst_cli.engine.kernel import Sale
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.simulation.inventory import Inventory, gains_of, maturity_days


class DaySale(NamedTuple):
    """A sale, in money."""

    securities: float = 0.0  # the value sold, cash aside
    raised: float = 0.0  # for investors, before costs: κ times the value sold, cash included
    cost: float = 0.0
    proceeds: tuple[tuple[int, float], ...] = ()  # what it raises after costs, each with its days to settle
    amounts: Floats | None = None  # of each position; None if nothing is sold

    def and_then(self, other: "DaySale") -> "DaySale":
        """This sale and a later one on the same day, as one."""
        if self.amounts is None or other.amounts is None:
            return other if self.amounts is None else self
        return DaySale(
            self.securities + other.securities,
            self.raised + other.raised,
            self.cost + other.cost,
            self.proceeds + other.proceeds,
            self.amounts + other.amounts,
        )


NO_SALE = DaySale()


@dataclass(frozen=True, eq=False)
class Market:
    """The terms on which each position can be sold. Prices stand still."""

    portfolio: Portfolio  # without a timetable
    costs: Costs
    horizon: int  # within which cash-first counts on maturities
    free: Floats | None = None  # the share of each position that is not tied up; None if all is free
    maturity: Floats | None = None  # a position is not sold once its repayment would come as soon
    before_gate: Floats | None = None  # the most of today's sale that settles on its day; a gate delays the rest by one

    @cached_property
    def _by_delay(self) -> tuple[list[int], Ints]:
        delays, place = np.unique(self.portfolio.settlement, return_inverse=True)
        return delays.astype(int).tolist(), place

    @cached_property
    def _live_delays(self) -> tuple[Floats, Floats]:
        """The distinct days to settle of the cash, and of the securities, that can be sold."""
        portfolio = self.portfolio
        live = (portfolio.available > 0) & (portfolio.capacity > 0)
        of_cash = np.unique(portfolio.settlement[live & portfolio.cash])
        return of_cash, np.unique(portfolio.settlement[live & ~portfolio.cash])

    @property
    def settles_together(self) -> bool:
        """Whether cash comes at once and all else on one day, so that a waterfall need not look beyond today."""
        of_cash, of_securities = self._live_delays
        return not of_cash.any() and of_securities.size <= 1

    @property
    def soonest(self) -> int:
        """The fewest days in which a sale of securities settles."""
        of_securities = self._live_delays[1]
        return int(of_securities[0]) if of_securities.size else 0

    def left(self, inventory: Inventory, day: int) -> Floats:
        """What is for sale on a day."""
        left = inventory.left_of(self.portfolio.sellable, self.free)
        return left if self.maturity is None else np.where(self.maturity > day + self.portfolio.settlement, left, 0.0)

    def cash_left(self, inventory: Inventory) -> float:
        """The part of that which is cash."""
        return float(inventory.left_of(self.portfolio.sellable, self.free, self.portfolio.cash_rows).sum())

    def cost_of_selling(self, amounts: Floats) -> float:
        """The most that selling these amounts can cost: each position at its daily limit."""
        return float(self.costs.of_sale(Sale(amounts, self.portfolio.capacity)).total.sum())

    def sale(self, amounts: Floats, earlier: DaySale) -> DaySale:
        """What selling these amounts brings. After an earlier sale on the same day, it costs what it adds to that."""
        portfolio, total = self.portfolio, float(amounts.sum())
        if not total:
            return DaySale(amounts=amounts)
        if earlier.amounts is None:
            cost = self.costs.of_day(amounts)
        else:
            cost = self.costs.of_day(amounts + earlier.amounts) - self.costs.of_day(earlier.amounts)
        delays, place = self._by_delay
        raised, whole_cost = portfolio.pass_through * total, float(cost.sum())
        net = portfolio.pass_through * amounts - cost
        if self.before_gate is not None:
            sold_earlier = 0.0 if earlier.amounts is None else earlier.amounts
            on_time = np.clip(divide(self.before_gate - sold_earlier, amounts, 1.0), 0.0, 1.0)
            delayed = net * np.where(on_time < 1 - TOLERANCE, 1 - on_time, 0.0)
            proceeds = [*np.bincount(place, net - delayed).tolist(), *np.bincount(place, delayed).tolist()]
            delays = [*delays, *(delay + 1 for delay in delays)]
        elif len(delays) == 1:
            proceeds = [raised - whole_cost]
        else:
            proceeds = np.bincount(place, net).tolist()
        securities = total - float(amounts[portfolio.cash_rows].sum())
        return DaySale(securities, raised, whole_cost, tuple(zip(delays, proceeds)), amounts)


@dataclass(frozen=True, eq=False)
class Markets:
    """A portfolio's market on each day of a run. But in `for_order`, a master's terms are a delay and a capacity."""

    portfolio: Portfolio
    costs: Costs
    horizon: int = 1
    _by_release: dict[int, Market] = field(default_factory=dict, init=False)

    @cached_property
    def release_days(self) -> list[int]:
        """The days on which a loan that falls due frees what is pledged."""
        return self.portfolio.timetable.release_days if self.portfolio.timetable else []

    def on(self, day: int) -> Market:
        """What is free on a day."""
        released = max((freed for freed in self.release_days if freed <= day), default=0)
        if released not in self._by_release:
            portfolio, timetable = self.portfolio, self.portfolio.timetable
            desk = replace(portfolio.for_trading(0), sellable=np.where(gains_of(portfolio), 0.0, portfolio.sellable))
            desk = replace(desk, capacity=np.where(desk.value > 0, desk.capacity, 0.0))
            market = Market(desk, self.costs, self.horizon)
            if timetable is not None:
                market = replace(market, free=timetable.free_on(released), maturity=maturity_days(portfolio))
            self._by_release[released] = market
        return self._by_release[released]

    def for_order(self, ordered: int, day: int, sold: Floats) -> Market:
        """The market on a day, for a sale that was ordered from the masters on an earlier day or on this one.

        A master sells during its notice, so what it has sold by its first cash day F comes then, as far as its gate
        lets it: a total of S is out on day `F − 1 + ⌈S / (g·v)⌉` of the order. S counts what was `sold` before
        today, as far as it can belong to this order. The gate's room also adds up while the first sales settle.
        """
        market, own = self.on(day), self.portfolio
        if own.timetable is None or not own.timetable.fences:
            return market
        capacity, settlement = np.minimum(own.capacity, own.value), own.settlement.copy()
        most = capacity.copy()
        selling_days = day - ordered + 1
        gates = []
        for fence in own.timetable.fences:
            rows, wait = fence.rows, fence.first_day - 1
            room, days = fence.pace * own.value[rows], np.array([[day - 1], [day]])
            by_then = np.minimum(days * most[rows], (days + np.maximum(own.settlement[rows] - wait, 0)) * room)
            capacity[rows] = np.minimum(capacity[rows], by_then[1] - by_then[0])
            taken = np.minimum((selling_days - 1) * np.minimum(most[rows], room), sold[rows])
            first_with_room = floor(divide(taken, room, 0.0)) + 1
            settlement[rows] = np.maximum(settlement[rows], wait + first_with_room - selling_days)
            gates.append((rows, wait, room, taken))
        before_gate = np.full(capacity.size, np.inf)
        for rows, wait, room, taken in gates:
            before_gate[rows] = np.minimum(before_gate[rows], (selling_days + settlement[rows] - wait) * room - taken)
        capacity = np.where(own.timetable.behind_terms, capacity, market.portfolio.capacity)
        desk = replace(market.portfolio, capacity=capacity, settlement=settlement)
        return replace(market, portfolio=desk, before_gate=before_gate)

    def free_when_settled(self, market: Market, day: int) -> Market:
        """A day's market, with what is pledged now but will be free by the time that its sale settles."""
        settles = day + market.portfolio.settlement
        free = market.free
        for release_day in self.release_days:
            if free is not None and day < release_day <= settles.max():
                free = np.where(settles >= release_day, np.asarray(self.on(release_day).free), free)
        return market if free is market.free else replace(market, free=free)

    def ahead_of(self, release_day: int, day: int) -> Market:
        """What a coming release frees and can be cash on its day, to be sold now and settled then."""
        later = self.on(release_day)
        desk = later.portfolio
        freed = np.not_equal(later.free, self.on(release_day - 1).free)  # type: ignore[arg-type]
        in_time = freed & (day + desk.settlement <= release_day)
        settlement = np.maximum(desk.settlement, release_day - day)
        return replace(later, portfolio=replace(desk, sellable=desk.sellable * in_time, settlement=settlement))

    def inside(self, rows: Ints, day: int) -> Market:
        """A master's positions as the master sells them, for its own payments: without waiting for a dealing day."""
        market, own = self.on(day), self.portfolio
        sellable = np.zeros(own.value.size)
        sellable[rows] = market.portfolio.sellable[rows]
        desk = replace(
            market.portfolio,
            capacity=np.where(own.value > 0, own.capacity, 0.0),
            settlement=own.settlement,
            sellable=sellable,
        )
        return replace(market, portfolio=desk, maturity=own.timetable.maturity if own.timetable else None)
