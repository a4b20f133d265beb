"""Calls, loans and payments in a run: they are raised first, paid in full, and never left short for a leaver (ours).

Net assets have borne them already, or get something for them, so paying one doesn't move the NAV. Amounts are at their
weight in the purse, which is κ times their size, unless they are called money.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.engine.dues import NO_DUES, Dues
from lst_cli.engine.kernel import Sale
from lst_cli.engine.simulation.markets import NO_SALE, DaySale, Market, Markets
from lst_cli.engine.simulation.selling import sell
from lst_cli.engine.simulation.state import Proceeds, State
from lst_cli.engine.simulation.terms import RunTerms


class _Masters(NamedTuple):
    """The positions of masters that have payments of their own, and those payments."""

    rows: Ints
    dues: Dues


@dataclass(frozen=True, eq=False)
class DatedRules:
    """How a run deals with its dated amounts."""

    terms: RunTerms
    markets: Markets

    @cached_property
    def _daily(self) -> Floats:
        """The money due on each day, from day 0."""
        items = [due for due in self.terms.dues.items if due.day <= self.terms.last_day]
        return np.bincount(np.array([due.day for due in items], np.intp), [due.amount for due in items], 1)

    @cached_property
    def _masters(self) -> _Masters:
        timetable = self.terms.portfolio.timetable
        rows, dues = np.zeros(0, np.intp), NO_DUES
        for fence in reversed(timetable.fences if timetable else ()):  # an outer master's include the inner ones'
            if fence.dues and not np.isin(fence.rows, rows).any():
                rows, dues = np.append(rows, fence.rows), Dues.of([*dues.items, *fence.dues.items])
        return _Masters(rows, dues)

    def _masters_lack(self, state: State, day: int) -> float:
        """What masters lack today of their own payments up to a day; negative if they have more."""
        unsettled = sum(proceeds.money for proceeds in state.arrears.to_masters if proceeds.day > state.day)
        return state.purse.pass_through * self._masters.dues.by(day) - state.arrears.from_masters + unsettled

    def _kept_by_masters(self, state: State) -> float:
        """The cash that masters have raised for their later payments. It is in the purse, but is not the fund's."""
        return min(max(-self._masters_lack(state, state.day), 0.0), float(self._raised_for_later(state, state.day)))

    def _raised_for_later(self, state: State, days: Ints | int) -> Floats:
        """What masters have raised for their payments after each of these days, settled or not."""
        dues, pass_through = self._masters.dues, state.purse.pass_through
        raised = min(state.arrears.from_masters, pass_through * dues.by(self.terms.last_day))
        return np.maximum(raised - pass_through * dues.running(np.asarray(days)), 0.0)

    def draw_maturities(self, state: State) -> tuple[State, float]:
        """Masters meet the day's payments from what has been repaid to them, whatever their terms; and that money."""
        portfolio, rows = self.terms.portfolio, self._masters.rows
        if portfolio.timetable is None:
            return state, 0.0
        lack = self._masters_lack(state, state.day)
        if lack <= self.terms.dust:
            return state, 0.0
        timetable, drawn = portfolio.timetable, np.zeros(portfolio.value.size)
        rows = rows[timetable.maturity[rows] <= state.day]
        drawn[rows] = state.inventory.left_of(timetable.repayable, timetable.free_on(state.day))[rows]
        repaid = float(drawn.sum())
        if not repaid:
            return state, 0.0
        raised = min(lack, portfolio.pass_through * repaid)
        money = raised / portfolio.pass_through
        after = replace(
            state,
            inventory=replace(state.inventory, repaid=state.inventory.repaid + drawn * money / repaid),
            purse=replace(state.purse, cash=state.purse.cash + raised),
            arrears=replace(state.arrears, from_masters=state.arrears.from_masters + raised),
        )
        return after, money

    def _unmet(self, state: State, first_day: int) -> tuple[Ints, Floats]:
        """Each day from the first on which something is due, and what the purse needs by then.

        That is all that is due less maturities and gains, and what masters keep for later.
        """
        days = first_day + np.flatnonzero(self._daily[first_day:])
        if not days.size:
            return days, np.zeros(0)
        money = state.arrears.overdue + np.cumsum(self._daily[days]) - state.inventory.coming_by(days)
        return days, state.purse.pass_through * money + self._raised_for_later(state, days)

    def still_to_come(self, day: int) -> bool:
        """Whether anything falls due on this day or later."""
        return day < self._daily.size

    def set_aside(self, state: State) -> float:
        """What they need of the purse in all, with what was borrowed for them."""
        overdue = state.purse.pass_through * state.arrears.overdue
        return float(self._unmet(state, state.day)[1].max(initial=overdue)) + state.purse.bridge

    def sell(self, state: State) -> tuple[State, DaySale]:
        """Raise them as fast as can be, whatever the policy, and at the fund's own cost.

        A master sells for its own. What is pledged is sold ahead for the loans that free it. The rest comes from
        whatever is free by the time that it settles.
        """
        if not self.terms.dues:
            return state, NO_SALE
        day, sale = state.day, NO_SALE
        pending = tuple(proceeds for proceeds in state.arrears.on_its_way if proceeds.day >= day)
        state = replace(state, arrears=replace(state.arrears, on_its_way=pending))
        free = self.markets.free_when_settled(self.markets.for_order(1, day, state.inventory.sold), day)
        most = state.purse.pass_through * self._masters.dues.by(self.terms.last_day) - state.arrears.from_masters
        if most > self.terms.dust:
            state, sale = self._sell_in(self.markets.inside(self._masters.rows, day), state, sale, most=most)
            raised = state.arrears.from_masters + sale.raised - sale.cost
            to_masters = (*state.arrears.to_masters, *state.arrears.on_its_way[len(pending) :])
            state = replace(state, arrears=replace(state.arrears, from_masters=raised, to_masters=to_masters))
        for release in (freed for freed in self.markets.release_days if day < freed < self._daily.size):
            if self._need(state, math.inf) <= self.terms.dust:
                break
            state, sale = self._sell_in(free, state, sale, before=release)
            ahead = sum(proceeds.money for proceeds in state.arrears.on_its_way if proceeds.serves_from >= release)
            most = state.purse.pass_through * float(self._daily[release:].sum()) - ahead
            state, sale = self._sell_in(self.markets.ahead_of(release, day), state, sale, most=most, serves=release)
        return self._sell_in(free, state, sale)

    def _need(self, state: State, before: float) -> float:
        """What is still to be sold for the amounts due before a day. Leavers' proceeds may come too late to count."""
        days, unmet = self._unmet(state, state.day)
        today = state.purse.pass_through * state.arrears.overdue + self._raised_for_later(state, state.day)
        days, unmet = np.append(state.day, days), np.append(today, unmet)
        for proceeds in state.arrears.on_its_way:
            unmet = unmet - np.where(days >= proceeds.serves_from, proceeds.money, 0.0)
        return float(unmet[days < before].max()) + state.purse.bridge - state.purse.cash

    def _sell_in(
        self,
        market: Market,
        state: State,
        earlier: DaySale,
        *,
        before: float = math.inf,
        most: float = math.inf,
        serves: int = 0,
    ) -> tuple[State, DaySale]:
        """Sell in a market for the amounts due before a day, and for no more than `most`."""
        need = min(self._need(state, before), most)

        def to_cover(sale: DaySale) -> float:
            """Its cost, and the maturities that were counted on and that it sells."""
            if sale.amounts is None or market.maturity is None:
                return sale.cost
            after = replace(state, inventory=state.inventory.after_sale(sale.amounts))
            return sale.cost + min(self._need(after, before), most) - need

        inventory, sale = sell(market, state.inventory, state.day, need, to_cover=to_cover, earlier=earlier)
        added = [Proceeds(state.day + delay, money, serves) for delay, money in sale.proceeds if money]
        arrears = replace(state.arrears, on_its_way=(*state.arrears.on_its_way, *added))
        return replace(state.after_sale(inventory, sale), arrears=arrears), earlier.and_then(sale)

    def pay(self, state: State) -> tuple[State, float]:
        """Pay what is overdue and what falls due today, from cash and then from credit; and the money paid."""
        today = float(self._daily[state.day]) if self.still_to_come(state.day) else 0.0
        due = state.arrears.overdue + today
        if not due:
            return state, 0.0
        purse, unpaid = state.purse.meeting(due, self._kept_by_masters(state))
        unpaid = unpaid if unpaid > self.terms.dust else 0.0
        arrears = replace(state.arrears, overdue=unpaid, late=state.arrears.late + min(unpaid, today))
        return replace(state, purse=purse, arrears=arrears), due - unpaid

    def held_back(self, state: State) -> float:
        """What leavers may not have today, because later amounts need it or a master keeps it."""
        return max(self._needed_later(state), self._kept_by_masters(state))

    def _needed_later(self, state: State) -> float:
        """What later amounts need of today's cash.

        Under a waterfall leavers may have whatever can be raised again in time. Under another policy they may not: they
        would then be paid, a day later, by the waterfall that serves the dated amounts.
        """
        days, unmet = self._unmet(state, state.day + 1)
        if self.terms.policy != "waterfall":
            for proceeds in state.arrears.on_its_way:
                unmet = unmet - np.where((days >= proceeds.day) & (proceeds.day > state.day), proceeds.money, 0.0)
            return float(unmet.max(initial=0.0))
        unmet = unmet - [state.purse.arriving_by(day) for day in days.tolist()]
        if unmet.max(initial=0.0) <= 0:
            return 0.0
        return float((unmet - self._could_raise(state, days)).max(initial=0.0))

    def _could_raise(self, state: State, days: Ints) -> Floats:
        """The least that selling at full speed from tomorrow brings by each of these days, after costs."""
        raised = np.zeros(days.size)
        for start in (state.day, *(freed for freed in self.markets.release_days if state.day < freed <= days[-1])):
            market = self.markets.on(start)
            desk, left = market.portfolio, market.left(state.inventory, int(days[-1]))
            brought = Sale(left, desk.capacity, desk.settlement).curve(int(days[-1]) - state.day)[days - state.day - 1]
            raised = np.where(days >= start, desk.pass_through * brought - market.cost_of_selling(left), raised)
        return np.maximum(raised, 0.0)
