"""A run on a fund, taken from its first day to its last, and what it leaves behind (ours)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, divide
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.simulation.state import Day, State
from lst_cli.engine.simulation.step import Stepper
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
        return math.inf if self.unpaid else max((day.day for day in self.days if day.paid), default=0)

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
        terms, end, inventory = self.terms, self.end, self.end.inventory
        portfolio, net_assets = terms.portfolio, end.net_assets - self.unpaid
        if net_assets <= terms.dust:
            return None

        def share_left(share: Floats) -> Floats:
            return np.clip(divide(inventory.left_of(share), inventory.value, 1.0), 0, 1)

        timetable = portfolio.timetable and replace(
            portfolio.timetable.later(end.day), repayable=share_left(portfolio.timetable.repayable)
        )
        wider = _with_cash_entry(replace(portfolio, sellable=share_left(portfolio.sellable), timetable=timetable))
        leftover = end.purse.cash + end.purse.unsettled
        value = np.append(inventory.value, leftover)
        value[-2] += self._posted  # it goes with the remainder, which can't be sold
        value = np.where(value > TOLERANCE * terms.size, value, 0.0)
        free = np.minimum(np.append(inventory.free_on(end.day), leftover), value)
        return wider.holding(value, net_assets, skip, free) if value.any() else None

    @property
    def _posted(self) -> float:
        """What was paid out without lowering the NAV, and was no liability: the fund has something illiquid for it."""
        terms, end = self.terms, self.end
        payments = terms.dues.by(end.day) - terms.dues.liabilities_by(end.day)
        other_outflows = (terms.other_outflows - end.other_due) / terms.portfolio.pass_through
        return other_outflows + max(payments - end.arrears.overdue, 0.0)


def _with_cash_entry(portfolio: Portfolio) -> Portfolio:
    """The same markets with a last entry for cash."""
    timetable = portfolio.timetable and replace(
        portfolio.timetable,
        maturity=np.append(portfolio.timetable.maturity, np.inf),
        calendar_days=np.append(portfolio.timetable.calendar_days, np.inf),
        repayable=np.append(portfolio.timetable.repayable, 1.0),
        on_terms=np.append(portfolio.timetable.on_terms, False),
        wait=np.append(portfolio.timetable.wait, 0.0),
    )
    return replace(
        portfolio,
        capacity=np.append(portfolio.capacity, np.inf),
        sellable=np.append(portfolio.sellable, 1.0),
        settlement=np.append(portfolio.settlement, 0.0),
        cash=np.append(portfolio.cash, True),
        timetable=timetable,
    )


def carry_out(terms: RunTerms) -> Run:
    """Step until nothing is owed, until nothing more can happen, or until the last day.

    A swing charges leavers the cost of their own sales, which may be still to come when they are paid from borrowing,
    or while they queue. So such a run is first rehearsed without borrowing, to learn what those sales will cost.
    """
    stepper = Stepper(terms)
    if terms.tools.swing is not None:
        rehearsal = _to_the_end(replace(stepper, terms=replace(terms, tools=replace(terms.tools, borrowing=0.0))))
        stepper = replace(stepper, quotes=rehearsal.end.claims.charges)
    return _to_the_end(stepper)


def _to_the_end(stepper: Stepper) -> Run:
    terms, tools = stepper.terms, stepper.terms.tools
    state = last_active = State.at_start(terms)
    last_call = max(terms.last_request_day, terms.last_dated_day)
    quiet_after = max(last_call, terms.last_request_day + tools.notice, tools.gate.suspended)
    last_receipt = state.inventory.receipts.last_day
    days: list[Day] = []
    while state.day < terms.last_day:
        before = state
        state, day = stepper.step(before)
        days.append(day)
        in_debt = bool(day.borrowed or state.arrears.overdue or state.other_due)
        if state.day >= last_call and not (day.queue or in_debt):
            return Run(terms, days, state)
        short_of_cash = in_debt or state.claims.admitted - state.claims.redeemed > terms.dust
        if state.day <= quiet_after or (short_of_cash and state.day <= last_receipt) or _moved(before, state, day):
            last_active = state
        elif state.day - last_active.day >= tools.gate.interval:  # a whole dealing period has passed in vain
            return Run(terms, days[: last_active.day], last_active)
    return Run(terms, days, state, cut_short=True)


def _moved(before: State, after: State, day: Day) -> bool:
    """Whether anything was sold, settled or paid on a day, or is on its way."""
    sold = (after.inventory.sold > before.inventory.sold).any()
    return bool(sold or day.paid or day.payments or before.purse.arriving or after.purse.arriving)
