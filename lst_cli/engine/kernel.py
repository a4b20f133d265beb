"""The one sum behind every coverage figure: `Σ min(cap, slope · (x − start)⁺)`.

With x the day, it is the value sold so far (`Sale`). With x a redemption, a volume multiplier or a part of a day,
every term starts at zero (`knots`, `reach`). It is the liquidation of T. Roncalli, "Liquidity Stress Testing in Asset
Management, Part 3" (2021), section 2.1.1, with a delay for settlement. `dated_sale` lays a timetable over it.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import MAX_DAYS, TOLERANCE, Floats, Ints, at_least, ceil, divide

_SORT_AT_MOST = 4096
_FEW_DAYS = 4  # for more days than this, one pass for all of them is quicker than a pass for each


class Sale:
    """Amounts q, each sold at its daily capacity C and paid after its delay d, all in money and trading days."""

    def __init__(self, amount: Floats, capacity: Floats, delay: Floats | None = None) -> None:
        self.amount = amount
        # Over whole days no position sells faster than its own amount, which makes cash finite.
        self.rate = np.minimum(capacity, amount)
        self.delay = delay if delay is not None and np.count_nonzero(delay) else None

    @cached_property
    def _span(self) -> Floats:
        return divide(self.amount, self.rate, 0.0)

    @cached_property
    def attainable(self) -> Floats:
        """The amounts, less those that have no capacity."""
        return self.amount * (self.rate > 0)

    @cached_property
    def finish(self) -> Floats:
        """Each position's last day, `⌈q/C⌉ + d`; 0 where nothing is ever sold."""
        return ceil(self._span) if self.delay is None else (ceil(self._span) + self.delay) * (self.rate > 0)

    @property
    def last_day(self) -> int:
        """The day on which all that can be sold has been."""
        return int(self.finish.max(initial=0))

    def by(self, day: float) -> Floats:
        """What each position has brought in by the end of `day`: `min(q, (day − d)⁺ · C)`."""
        sold = self.rate * (float(day) if self.delay is None else np.maximum(float(day) - self.delay, 0))
        return np.minimum(self.amount, sold, out=sold)

    def curve(self, days: int) -> Floats:
        """The total of `by` on days 1 to `days`, in one pass over the positions."""
        full_days = np.floor(self._span)
        end = np.minimum(full_days if self.delay is None else self.delay + full_days, days).astype(np.intp)

        def selling_until(day: Ints) -> Floats:
            return np.cumsum(np.bincount(day, self.rate, days + 1)[::-1])[-2::-1]

        daily = selling_until(end) + np.bincount(end, self.attainable - full_days * self.rate, days + 1)[:days]
        if self.delay is not None:
            daily -= selling_until(np.minimum(self.delay, days).astype(np.intp))
        return np.maximum(np.cumsum(daily), 0.0)

    def totals(self, days: Ints) -> Floats:
        """The total of `by` on each of some days, which are in order."""
        if days.size > _FEW_DAYS and days[-1] <= MAX_DAYS and self._has_quick_curve:
            return np.asarray(self.curve(int(days[-1]))[days - 1])
        return np.array([self.by(day).sum() for day in days.tolist()], float)

    @property
    def _has_quick_curve(self) -> bool:
        return True

    def first_day(self, target: float) -> float:
        """The first day on which the total reaches `target`; infinite if it never does."""
        total = float(self.attainable.sum())
        if not at_least(total, target):
            return math.inf
        return self._day_of_all(total) if at_least(target, total) else self._search(target)

    def _day_of_all(self, total: float) -> float:
        return max(self.last_day, 1)

    def _soonest(self, target: float) -> int:
        """No target is reached sooner than with everything selling at full speed."""
        return max(int(target / float(self.rate.sum()) * (1 - 2 * TOLERANCE)), 1)

    def _search(self, target: float) -> int:
        """From the soonest day, double and then halve."""

        def reached(day: int) -> bool:
            return at_least(float(self.by(day).sum()), target)

        early = late = self._soonest(target)
        while not reached(late):
            early, late = late + 1, 2 * late
        return first_true(reached, early, late)


def first_true(test: Callable[[int], bool], low: int, high: int) -> int:
    """The least whole number from `low` to `high` that passes a test which, once passed, stays so; else `high`."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if test(middle) else (middle + 1, high)
    return high


def knots(caps: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """The corners (x, y) of `y = Σ min(cap, slope · x)`, from the origin on. It is flat after the last."""
    live = slopes > 0
    caps, slopes = caps[live], slopes[live]
    corners = caps / slopes
    order = np.argsort(corners)
    x = np.concatenate(([0.0], corners[order]))
    still_rising = np.concatenate((np.cumsum(slopes[order][::-1])[::-1], [0.0]))
    return x, np.concatenate(([0.0], np.cumsum(caps[order]))) + x * still_rising


def reach(caps: Floats, slopes: Floats, target: float) -> float:
    """The least x at which `Σ min(cap, slope · x)` reaches `target`; infinite if it never does."""
    if target <= 0:
        return 0.0
    total = float((caps * (slopes > 0)).sum())
    if not at_least(total, target):
        return math.inf
    if at_least(target, total):
        return float(divide(caps, slopes, 0.0).max())
    # The sum is concave, so Newton's steps from the left never overshoot. They spare a large fund most of the sort.
    for _ in range(8 if caps.size > _SORT_AT_MOST else 0):
        x = target / float(slopes.sum())
        full = (caps <= slopes * x) & (slopes > 0)
        if not full.any():
            return x
        target, slopes = target - float((caps * full).sum()), slopes * ~full
    x_knots, y_knots = knots(caps, slopes)
    return float(np.interp(target, y_knots, x_knots))
