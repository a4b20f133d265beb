"""Reverse stress tests: the redemption, or the fall in volume, that breaks a fund.

The source is T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 2.3. The symbols are
those of `coverage`. That a missed payment breaks a fund too is ours.
"""

import math
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, at_least, divide
from lst_cli.engine.dues import Dues
from lst_cli.engine.kernel import knots, reach
from lst_cli.engine.measures.coverage import volume_terms
from lst_cli.engine.measures.ladder import deficit
from lst_cli.engine.measures.later_days import LaterDays
from lst_cli.engine.policies import Policy, largest_slice, plan, spent_first
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.scan import first_negative

_ROUNDING = 1e-10  # a solver's setting: a sum that is level at its target must not seem to fall under it


class Threshold(NamedTuple):
    """Where coverage meets its minimum. `value` is NaN where there is no such place."""

    value: float
    status: Literal["found", "survives", "already_breached"]


def breaking_redemption(
    portfolio: Portfolio,
    policy: Policy,
    day: int,
    minimum: float,
    other_outflows: float,
    *,
    in_cash: float = 1.0,
    horizon: int | None = None,
    most: float = math.inf,
) -> Threshold:
    """The largest redemption rate R up to which every `N = R · in_cash · TNA + other` has `A(day) ≥ minimum · N`.

    The plan is that for `horizon`, by default the day itself. `most` is the largest N that the later days allow.
    """
    to_gross = 1 / portfolio.pass_through
    start = other_outflows * to_gross
    end = (other_outflows + in_cash * portfolio.net_assets) * to_gross
    if policy == "waterfall":
        limit = float(portfolio.whole_sale.by(day).sum()) / minimum
    elif policy == "optimal-pro-rata":
        limit = largest_slice(portfolio, day)[0] * float(portfolio.sliced.sum()) / minimum
    else:
        limit = _first_breach(*_raised_by_outflow(portfolio, policy, day, horizon or day, minimum), minimum, start)
    limit = min(limit, most * to_gross)
    if at_least(limit, end):
        return Threshold(math.nan, "survives")
    if at_least(start, limit):
        return Threshold(0.0, "already_breached")
    return Threshold((limit - start) / (end - start), "found")


def _raised_by_outflow(
    portfolio: Portfolio, policy: Policy, day: int, horizon: int, minimum: float
) -> tuple[Floats, Floats]:
    """The corners of the value sold and settled by `day`, as a function of the value wanted. Flat after the last."""
    most, base = portfolio.whole_sale.by(day), portfolio.sliced
    wanted, raised = [np.zeros(1)], [np.zeros(1)]
    if policy == "cash-first":
        rows, turn = spent_first(portfolio, horizon)
        held, settled = (portfolio.plannable * portfolio.value)[rows], most[rows]
        for now in (turn == number for number in range(turn.max(initial=-1) + 1)):
            on_time = np.array_equal(settled[now], held[now])
            share, spent = (np.ones(0), np.ones(0)) if on_time else knots(settled[now], held[now])
            wanted.append(wanted[-1][-1] + np.append(share, 1.0) * held[now].sum())
            raised.append(raised[-1][-1] + np.append(spent, settled[now].sum()))
        base = base * ~rows
    total = float(base.sum())
    if total and at_least(minimum, 1):
        # Full coverage ends with the first position that falls behind, so only that corner matters.
        share = divide(most, base, np.inf).min(keepdims=True)
        sold = share * total
    else:
        share, sold = knots(most, base)
    return np.concatenate((*wanted, wanted[-1][-1] + share * total)), np.concatenate((*raised, raised[-1][-1] + sold))


def _first_breach(wanted: Floats, raised: Floats, minimum: float, start: float) -> float:
    """The least x from `start` on past which the curve through these corners lies under `minimum · x`."""
    later = wanted > start
    x = np.concatenate(([start], wanted[later]))
    y = np.concatenate(([np.interp(start, wanted, raised)], raised[later]))
    margin = y - minimum * x
    under = np.flatnonzero(margin < -TOLERANCE * minimum * x)
    if not under.size:
        return float(y[-1]) / minimum
    after = int(under[0])
    if after == 0:
        return start
    left = max(float(margin[after - 1]), 0.0)
    return float(x[after - 1] + (x[after] - x[after - 1]) * left / (left - margin[after]))


def least_volume(portfolio: Portfolio, planned: Floats, day: int, target: float) -> float:
    """The least multiplier on volume at which a plan brings `target` by `day`; infinite if today's is not enough."""

    def spare(multiplier: float) -> float:
        brought = portfolio.with_volume(multiplier).proceeds(planned).by(day)
        return float(brought.sum()) - target * (1 - _ROUNDING)

    caps, slopes = volume_terms(portfolio, day)
    caps, sure = np.minimum(planned, caps), np.isinf(slopes)
    certain, total = float(caps[sure].sum()), float(caps.sum())
    if not at_least(total, target):
        return math.inf
    if portfolio.timetable is not None and caps[portfolio.timetable.lumps.rows].any():
        # Each lump comes whole, or not at all.
        fall = first_negative(lambda fall: spare(max(1 - fall, TOLERANCE)), 1.0)
        return 0.0 if math.isnan(fall) else 1 - fall
    if at_least(certain, target):
        return 0.0
    caps[sure] = slopes[sure] = 0.0
    enough = min(reach(caps, slopes, float(caps.sum()) if at_least(target, total) else target - certain), 1.0)
    if portfolio.timetable is None or not any(fence.dues.by(day) for fence in portfolio.timetable.fences):
        return enough

    # A master meets its own payments from whichever position still sells, so less volume than that may do.
    fall = first_negative(lambda fall: spare(max(enough - fall, TOLERANCE * enough)), enough)
    return 0.0 if math.isnan(fall) else enough - fall


def volume_for_dues(portfolio: Portfolio, dues: Dues, borrowing: float) -> float:
    """The least multiplier on volume at which no dated amount is missed; infinite if one is at today's."""
    if deficit(portfolio, dues, borrowing).amount:
        return math.inf
    whole = portfolio.whole_sale.amount
    needs = zip(dues.days.tolist(), (dues.running(dues.days) - borrowing).tolist())
    return max((min(least_volume(portfolio, whole, day, need), 1.0) for day, need in needs), default=0.0)


def volume_for_later_days(later: LaterDays, minimum: float) -> float:
    """The least multiplier on volume at which each later day has a minimum RCR; infinite if today's is not enough."""
    whole = later.portfolio.whole_sale.amount
    needs = zip(later.days.tolist(), (minimum * later.needed).tolist())
    return max(least_volume(later.portfolio, whole, day, need) for day, need in needs)


class VolumeTest:
    """The smallest volume multiplier m with `κ · Σ min(q, (day − d)⁺ · m · C) ≥ minimum · N`, for any day.

    It is no less than `floor`, which is what the dated amounts and the later days need.
    """

    def __init__(
        self, portfolio: Portfolio, policy: Policy, outflow: float, minimum: float, horizon: int = 0, floor: float = 0.0
    ) -> None:
        self._portfolio = portfolio
        self._floor = floor
        self._target = minimum * outflow / portfolio.pass_through
        if policy == "optimal-pro-rata":  # the largest slice is enough when the slice that is just enough gets done
            policy, outflow = "pro-rata", minimum * outflow
        self._planned = plan(portfolio, policy, outflow, horizon)

    def on(self, day: int) -> Threshold:
        """The threshold for one day. It is `already_breached` if today's volume fails."""
        multiplier = max(self._multiplier(day), self._floor)
        if multiplier == 0:
            return Threshold(0.0, "survives")
        if at_least(1, multiplier):
            return Threshold(min(multiplier, 1.0), "found")
        return Threshold(math.nan, "already_breached")

    def _multiplier(self, day: int) -> float:
        if self._portfolio.timetable is None and self._portfolio.whole_sale.delay is None:
            return self._days_of_volume / day
        return least_volume(self._portfolio, self._planned, day, self._target)

    @cached_property
    def _days_of_volume(self) -> float:
        """Without delays or dates, only the product of the day and the multiplier counts."""
        cash = self._portfolio.cash
        held = float(self._planned[cash].sum())
        speed = np.where(cash, 0.0, self._portfolio.capacity)
        if at_least(held, self._target):
            return 0.0
        total = float((self._planned * (speed > 0)).sum())
        if not at_least(held + total, self._target):
            return math.inf
        return reach(self._planned, speed, total if at_least(self._target, held + total) else self._target - held)
