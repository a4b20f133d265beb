"""A run on a fund, taken from its first day to its last, and what it leaves behind (ours)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, divide
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.simulation.selling import Market
from lst_cli.engine.simulation.step import Day, State, Stepper
from lst_cli.engine.simulation.terms import RunTerms


@dataclass(frozen=True, eq=False)
class Run:
    """A run that has been carried out."""

    terms: RunTerms
    days: list[Day]
    end: State
    cut_short: bool = False  # it was still going on its last day

    @property
    def unpaid(self) -> float:
        """What leavers are still owed."""
        return self.days[-1].queue

    @property
    def last_payment(self) -> float:
        """The day on which the last leaver is paid; infinite if some never are."""
        return math.inf if self.unpaid else max((one.day for one in self.days if one.paid), default=0)

    @property
    def mean_wait(self) -> float:
        """Days from request to payment, over the units not cancelled; 0 is the same day, and NaN that none leave."""
        leaving = self.end.claims.leaving
        if self.unpaid:
            return math.inf
        return max(self.end.waited, 0.0) / leaving if leaving else math.nan

    @property
    def dilution(self) -> float:
        """The fall in NAV per unit for those who stay; NaN if nobody does."""
        staying = self.terms.size - self.end.claims.leaving
        if staying <= self.terms.dust:
            return math.nan
        fall = 1 - (self.end.net_assets - self.unpaid) / staying
        return 0.0 if abs(fall) < TOLERANCE else fall

    def remaining(self, skip: float) -> Portfolio | None:
        """What those who stay hold, if anything, with the run's leftover as one more cash position."""
        terms, holdings, purse = self.terms, self.end.holdings, self.end.purse
        portfolio, net_assets = terms.portfolio, self.end.net_assets - self.unpaid
        if net_assets <= terms.dust:
            return None
        wider = replace(
            portfolio,
            capacity=np.append(portfolio.capacity, np.inf),
            sellable=np.append(np.clip(divide(holdings.left, holdings.value, 1.0), 0, 1), 1.0),
            settlement=np.append(portfolio.settlement, 0.0),
            cash=np.append(portfolio.cash, True),
        )
        value = np.append(holdings.value, purse.cash + purse.unsettled)
        value[-2] += (terms.other_outflows - self.end.other_due) / portfolio.pass_through  # posted, and so illiquid
        return wider.holding(np.where(value > TOLERANCE * terms.size, value, 0.0), net_assets, skip)


def carry_out(terms: RunTerms) -> Run:
    """Step until nothing is owed, until nothing more can happen, or until the last day.

    A swing charges leavers the cost of their own sales, which may be still to come when they are paid from borrowing,
    or while they queue. So such a run is first rehearsed without borrowing, to learn what those sales will cost.
    """
    stepper = Stepper(terms, Market.of(terms.portfolio, terms.costs))
    if terms.tools.swing is not None:
        rehearsal = _to_the_end(replace(stepper, terms=replace(terms, tools=replace(terms.tools, borrowing=0.0))))
        stepper = replace(stepper, quotes=rehearsal.end.claims.charges)
    return _to_the_end(stepper)


def _to_the_end(stepper: Stepper) -> Run:
    terms, tools = stepper.terms, stepper.terms.tools
    state = last_active = State.at_start(terms)
    last_call = max(terms.last_request_day, terms.last_dated_day)
    quiet_after = max(
        last_call,
        terms.last_request_day + tools.notice,
        tools.gate.suspended,
        state.holdings.last_change(terms.last_day),
    )
    days: list[Day] = []
    while state.day < terms.last_day:
        before, (state, day) = state, stepper.step(state)
        days.append(day)
        if state.day >= last_call and not (day.queue or day.borrowed or state.overdue or state.other_due):
            return Run(terms, days, state)
        if state.day <= quiet_after or _moved(before, state, day):
            last_active = state
        elif state.day - last_active.day >= tools.gate.interval:  # a whole dealing period has passed in vain
            return Run(terms, days[: last_active.day], last_active)
    return Run(terms, days, state, cut_short=True)


def _moved(before: State, after: State, day: Day) -> bool:
    """Whether anything was sold, settled or paid on a day, or is on its way."""
    sold = after.holdings.sold is not before.holdings.sold and (after.holdings.sold > before.holdings.sold).any()
    return bool(sold or day.paid or day.payments or before.purse.arriving or after.purse.arriving)
