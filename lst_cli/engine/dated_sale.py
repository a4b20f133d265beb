"""The kernel under a timetable: maturities, pledged shares and masters' dealing terms (ours).

By day h a position has brought `min(q, most(h))`, in money. With f(h) its free share on that day,

    most(h) = min(α₀, f(h)) · v                    from its maturity day m on
    most(h) = min(min(α, f(h)) · v, (h − d)⁺ · C)  before it

where α₀ is its sellable share before the scenario. A master's terms then hold back what its positions have brought.
"""

import math
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, ceil, divide
from lst_cli.engine.kernel import Sale
from lst_cli.engine.timetable import Timetable

_FOREVER = 1e100  # a day after every other, which unlike infinity can be multiplied by a capacity of 0


class Supply:
    """`most(h)`: the most that each position can have brought by each day."""

    def __init__(self, value: Floats, sellable: Floats, capacity: Floats, delay: Floats, timetable: Timetable) -> None:
        self.value, self.sellable, self.timetable = value, sellable, timetable
        self.market = Sale(sellable * value, capacity, delay)
        self._repaid = timetable.repayable * value
        self._all_free = bool(timetable.free.min() == 1)

    def unfenced(self, day: float) -> Floats:
        """`most(day)`, before any master's terms."""
        most = self.market.by(day)
        np.copyto(most, self._repaid, where=self.timetable.maturity <= day)
        return most if self._all_free else np.minimum(most, self.timetable.free_on(day) * self.value, out=most)

    def by(self, day: float) -> Floats:
        """`most(day)`."""
        most = self.unfenced(day)
        for fence in self.timetable.fences:
            most[fence.rows] = fence.let_through(most, self.value, day)
        return most

    @cached_property
    def in_the_end(self) -> Floats:
        """`most(h)` once every day has passed."""
        return self.by(_FOREVER)


class DatedSale(Sale):
    """Amounts q that are sold, or else repaid, as soon as the timetable allows."""

    def __init__(self, amount: Floats, supply: Supply) -> None:
        super().__init__(amount, supply.market.rate, supply.market.delay)
        self._supply, self._timetable = supply, supply.timetable

    @cached_property
    def attainable(self) -> Floats:
        """The amounts, less what is never sold nor repaid."""
        return np.minimum(self.amount, self._supply.in_the_end)

    @cached_property
    def finish(self) -> Floats:
        """Each position's last day; 0 where it brings nothing. Behind a master's terms, as if it owed nothing."""
        supply, timetable = self._supply, self._timetable
        wanted = self.attainable * (1 - TOLERANCE)
        sold = ceil(divide(self.attainable, self.rate, math.inf)) + (0 if self.delay is None else self.delay)
        day = np.minimum(np.where(wanted <= supply.market.amount, sold, math.inf), timetable.maturity)
        for release_day in timetable.release_days:
            day = np.maximum(day, release_day * (wanted > timetable.free_on(release_day - 1) * supply.value))
        for fence in timetable.fences:
            gated = ceil(divide(self.attainable[fence.rows], fence.pace * supply.value[fence.rows], 1.0))
            day[fence.rows] = np.maximum(day[fence.rows], fence.first_day - 1 + gated)
        return np.where(wanted > 0, day, 0.0)

    def by(self, day: float) -> Floats:
        """What each position has brought in by the end of `day`."""
        most = self._supply.by(day)
        return np.minimum(self.amount, most, out=most)

    def curve(self, days: int) -> Floats:
        """The total of `by` on days 1 to `days`: one pass over the positions for each change in what is free."""
        if not self._has_quick_curve:
            return self.totals(np.arange(1, days + 1))
        total = np.empty(days)
        for start in (1, *(day for day in self._timetable.release_days if 1 < day <= days)):
            total[start - 1 :] = self._curve_with(self._timetable.free_on(start), days)[start - 1 :]
        return total

    def _curve_with(self, free: Floats, days: int) -> Floats:
        """A position is sold until the day before it matures, and then repays the rest in one sum."""
        supply, timetable = self._supply, self._timetable
        wanted = np.minimum(self.amount, free * supply.value)
        sold = np.minimum(wanted, supply.market.amount)
        rows = np.flatnonzero(timetable.maturity <= days)
        eve = timetable.maturity[rows] - 1
        selling_days = eve if self.delay is None else np.maximum(eve - self.delay[rows], 0)
        sold[rows] = np.minimum(sold[rows], selling_days * self.rate[rows])
        repaid = np.minimum(wanted[rows], timetable.repayable[rows] * supply.value[rows]) - sold[rows]
        lumps = np.bincount(eve.astype(np.intp), repaid, days)
        return np.asarray(Sale(sold, self.rate, self.delay).curve(days) + np.cumsum(lumps))

    @property
    def _has_quick_curve(self) -> bool:
        return not self._timetable.fences

    def _day_of_all(self, total: float) -> float:
        return self._search(total) if self._timetable.fences else super()._day_of_all(total)

    def _soonest(self, target: float) -> int:
        return 1
