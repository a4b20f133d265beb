"""Reverse stress tests: the redemption, or the fall in volume, that breaks a fund (the paper's section 2.3)."""

import math
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, at_least, divide
from lst_cli.engine.kernel import knots, reach
from lst_cli.engine.policies import Policy, largest_slice, plan, sellable_by
from lst_cli.engine.portfolio import Portfolio


class Threshold(NamedTuple):
    """Where coverage meets its minimum. `value` is NaN where there is no such place."""

    value: float
    status: Literal["found", "survives", "already_breached"]


def breaking_redemption(
    portfolio: Portfolio, policy: Policy, day: int, minimum: float, other_outflows: float
) -> Threshold:
    """The largest redemption rate R up to which every outflow `N = R·TNA + other` has `A(day) ≥ minimum · N`."""
    to_gross = 1 / portfolio.pass_through
    start, end = other_outflows * to_gross, (other_outflows + portfolio.net_assets) * to_gross
    if policy == "waterfall":
        limit = float(sellable_by(portfolio, day).sum()) / minimum
    elif policy == "optimal-pro-rata":
        limit = largest_slice(portfolio, day)[0] * float(portfolio.sliced.sum()) / minimum
    else:
        limit = _first_breach(*_raised_by_outflow(portfolio, policy, day, minimum), minimum, start)
    if at_least(limit, end):
        return Threshold(math.nan, "survives")
    if at_least(start, limit):
        return Threshold(0.0, "already_breached")
    return Threshold((limit - start) / (end - start), "found")


def _raised_by_outflow(portfolio: Portfolio, policy: Policy, day: int, minimum: float) -> tuple[Floats, Floats]:
    """The corners of the value sold and settled by `day`, as a function of the value wanted. Flat after the last."""
    most, base = sellable_by(portfolio, day), portfolio.sliced
    settled = held = 0.0
    if policy == "cash-first":
        settled, held = float(most[portfolio.cash].sum()), portfolio.free_cash
        base = base * ~portfolio.cash
    total = float(base.sum())
    if total and at_least(minimum, 1):
        # Full coverage ends with the first position that falls behind, so only that corner matters.
        share = divide(most, base, np.inf).min(keepdims=True)
        sold = share * total
    else:
        share, sold = knots(most, base)
    return np.concatenate(([0, settled, held], held + share * total)), np.concatenate(
        ([0, settled, settled], settled + sold)
    )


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


class VolumeTest:
    """The smallest volume multiplier m with `κ · Σ min(q, (day − d)⁺ · m · C) ≥ minimum · N`, for any day."""

    def __init__(self, portfolio: Portfolio, policy: Policy, outflow: float, minimum: float) -> None:
        self._target = minimum * outflow / portfolio.pass_through
        if policy == "optimal-pro-rata":  # the largest slice is enough when the slice that is just enough gets done
            policy, outflow = "pro-rata", minimum * outflow
        self._planned = plan(portfolio, policy, outflow, math.inf)
        self._speed = np.where(portfolio.cash, 0.0, portfolio.capacity)
        self._cash = self._planned[portfolio.cash], portfolio.settlement[portfolio.cash]
        self._delay = portfolio.whole_sale.delay

    def on(self, day: int) -> Threshold:
        """The threshold for one day. It is `already_breached` if today's volume fails."""
        # Without settlement, only the product of the day and the multiplier counts.
        multiplier = self._on_first_day / day if self._delay is None else self._multiplier(day)
        if multiplier == 0:
            return Threshold(0.0, "survives")
        return (
            Threshold(min(multiplier, 1.0), "found")
            if at_least(1, multiplier)
            else Threshold(math.nan, "already_breached")
        )

    @cached_property
    def _on_first_day(self) -> float:
        return self._multiplier(1)

    def _multiplier(self, day: int) -> float:
        cash = float(self._cash[0][self._cash[1] < day].sum())
        if at_least(cash, self._target):
            return 0.0
        slopes = self._speed * (day if self._delay is None else np.maximum(day - self._delay, 0))
        total = float((self._planned * (slopes > 0)).sum())
        if not at_least(cash + total, self._target):
            return math.inf
        return reach(self._planned, slopes, total if at_least(self._target, cash + total) else self._target - cash)
