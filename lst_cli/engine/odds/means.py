"""What a fund can raise for its leavers over a quarter, as one curve. Amounts are shares of its net assets.

A fund starts to sell only when it has an order, so the curve runs in days of selling, and not in days of the calendar.
What needs no sale, such as a deposit that matures, does come by the calendar, and so is kept apart.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask
from lst_cli.engine.dues import Dues
from lst_cli.engine.odds import QUARTER
from lst_cli.engine.portfolio import Portfolio


@dataclass(frozen=True)
class Means:
    """τ is the horizon, and D the longest wait for settlement that is under it."""

    raised: Floats  # A(D + j): what j days of selling bring once they have settled, from j = 0
    slack: int  # τ − D: the days of selling that fit between an order and its payment
    other_needs: Floats  # F(t) for the orders of each day: other outflows, less what has matured and is spare
    in_cash: float  # the share of a redemption that is not paid in kind

    def days_to_raise(self, needed: Floats) -> Floats:
        """P(y): the days of selling that each amount takes; a day more than the curve has, if it is out of reach."""
        days = np.arange(self.raised.size)
        return np.asarray(np.interp(needed - TOLERANCE, self.raised, days, right=days.size))

    @property
    def payable(self) -> Floats:
        """The most that can have left by each day and be paid in time, if the fund sells from day 1."""
        spare = self.raised[self.slack : self.slack + QUARTER] - self.other_needs
        return np.clip(spare / self.in_cash, 0.0, 1.0) if self.in_cash else np.ones(QUARTER)


def means_of(portfolio: Portfolio, dues: Dues, horizon: int, other_outflows: float, in_cash: float) -> Means:
    """The means of a waterfall. `other_outflows` is money that is due at the horizon."""
    days = np.union1d(np.arange(1, QUARTER + horizon + 1), dues.days)
    to_share = portfolio.pass_through / portfolio.net_assets
    whole, due = portfolio.whole_sale, dues.running(days)
    unsold = (portfolio.capacity == 0) | (portfolio.sellable == 0)
    if portfolio.timetable is not None:
        unsold |= portfolio.timetable.maturity <= horizon
    matured = to_share * (portfolio.proceeds(whole.amount * unsold).totals(days) - due)
    spare_matured = _least_from(np.maximum(matured, 0.0))[horizon - 1 : horizon - 1 + QUARTER]

    wait = portfolio.for_trading(horizon).settlement
    for_sale = ~unsold & (portfolio.value > 0)
    in_time = for_sale & (wait < horizon)
    longest_wait = int(wait[in_time].max(initial=0))
    sold = to_share * _sales(portfolio, in_time, for_sale & ~in_time, days, horizon)

    # Dated amounts come first, and may be met from anything. As on the ladder, each later day has its own κ.
    liabilities = dues.liabilities().running(np.maximum(days, horizon)).tolist()
    pass_through = np.array([portfolio.pass_through_owing(amount) for amount in liabilities])
    left_over = _least_from(pass_through * (whole.totals(days) - due) / portfolio.net_assets)
    raised = np.minimum(np.append(0.0, sold), np.append(left_over[0], left_over))
    return Means(
        np.maximum.accumulate(raised[longest_wait : QUARTER + horizon + 1]),
        horizon - longest_wait,
        other_outflows / portfolio.net_assets - spare_matured,
        in_cash,
    )


def _sales(portfolio: Portfolio, in_time: Mask, too_slow: Mask, days: Ints, horizon: int) -> Floats:
    """The money that sales alone bring by each day. What settles too slowly for an order adds nothing after τ."""
    if portfolio.timetable is not None:
        never = np.full(portfolio.value.size, math.inf)
        portfolio = replace(portfolio, timetable=replace(portfolio.timetable, maturity=never))
    amount = portfolio.whole_sale.amount
    slow = portfolio.proceeds(amount * too_slow).totals(days[:horizon])
    return np.asarray(portfolio.proceeds(amount * in_time).totals(days) + slow[np.minimum(days, horizon) - 1])


def _least_from(values: Floats) -> Floats:
    """The least of each value and all that follow it."""
    return np.minimum.accumulate(values[::-1])[::-1]
