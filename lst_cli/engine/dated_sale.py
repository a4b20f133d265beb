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
from lst_cli.engine.timetable import Release, Timetable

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
        self._longest_curve = np.zeros(0)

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
        for release in timetable.releases:
            rows, value = release.rows, supply.value[release.rows]
            part = divide(wanted[rows] - timetable.free[rows] * value, release.share * value, 0.0)
            freed = release.days[np.searchsorted(np.cumsum(release.parts)[:-1], part)]
            day[rows] = np.maximum(day[rows], freed * (part > 0))
        for fence in timetable.fences:
            gated = ceil(divide(self.attainable[fence.rows], fence.pace * supply.value[fence.rows], 1.0))
            day[fence.rows] = np.maximum(day[fence.rows], fence.first_day - 1 + gated)
        return np.where(wanted > 0, day, 0.0)

    def by(self, day: float) -> Floats:
        """What each position has brought in by the end of `day`."""
        most = self._supply.by(day)
        return np.minimum(self.amount, most, out=most)

    def curve(self, days: int) -> Floats:
        """The total of `by` on days 1 to `days`."""
        if not self._has_quick_curve:
            return self.totals(np.arange(1, days + 1))
        if self._longest_curve.size < days:
            self._longest_curve = self._quick_curve(days)
        return self._longest_curve[:days].copy()

    def _quick_curve(self, days: int) -> Floats:
        """A position is sold until the day before it matures, and then repays the rest in one sum.

        All that is free on the last day is first counted as free from the start. Then what has to wait is taken off.
        """
        supply, timetable = self._supply, self._timetable
        wanted = np.minimum(self.amount, timetable.free_on(days) * supply.value)
        sold = np.minimum(wanted, supply.market.amount)
        rows = np.flatnonzero(timetable.maturity <= days)
        eve = timetable.maturity[rows] - 1
        selling_days = eve if self.delay is None else np.maximum(eve - self.delay[rows], 0)
        sold[rows] = np.minimum(sold[rows], selling_days * self.rate[rows])
        repaid = np.minimum(wanted[rows], timetable.repayable[rows] * supply.value[rows]) - sold[rows]
        sale = Sale(sold, self.rate, self.delay)
        total = sale.curve(days) + np.cumsum(np.bincount(eve.astype(np.intp), repaid, days))
        releases = [release for release in timetable.releases if release.days[0] <= days]
        if not releases:
            return np.asarray(total)
        in_all, last_day = sale.attainable.copy(), sale.finish.copy()
        in_all[rows] += repaid
        last_day[rows] = timetable.maturity[rows]
        for release in releases:
            total -= self._held_back(release, sale, in_all[release.rows], last_day[release.rows], days)
        return np.asarray(np.maximum(total, 0.0))

    def _held_back(self, release: Release, sale: Sale, in_all: Floats, last_day: Floats, days: int) -> Floats:
        """On each day, what these pledged positions would have brought beyond their free share.

        From its `last_day` on, a position has brought `in_all`, so the excess is linear in the part that is released.
        Only those that are still selling are gone through day by day.
        """
        rows, part = release.rows, release.part_by(np.arange(1, days + 1))
        value = self._supply.value[rows]
        free, to_free = self._timetable.free[rows] * value, release.share * value
        end = np.searchsorted(part[:-1], divide(in_all - free, to_free, 0.0))
        start = np.clip(last_day - 1, 0, end).astype(np.intp)
        waiting = start < end

        def while_waiting(amounts: Floats) -> Floats:
            return np.cumsum(np.bincount(start, amounts * waiting, days) - np.bincount(end, amounts * waiting, days))

        held = while_waiting(in_all - free) - part * while_waiting(to_free)
        slowest_first = np.argsort((days - start).astype(np.min_scalar_type(days)), kind="stable")
        free, to_free, rows = free[slowest_first], to_free[slowest_first], rows[slowest_first]
        most, rate = sale.amount[rows] - free, sale.rate[rows]
        excess = -free if sale.delay is None else -free - np.minimum(sale.delay[rows], days) * rate
        still_selling = rows.size - np.cumsum(np.bincount(start))[:-1]
        for place, count in enumerate(still_selling.tolist()):
            excess[:count] += rate[:count]
            over = np.minimum(excess[:count], most[:count]) - part[place] * to_free[:count]
            held[place] += over @ (over > 0)
        return np.asarray(held)

    @property
    def _has_quick_curve(self) -> bool:
        return not self._timetable.fences

    def _day_of_all(self, total: float) -> float:
        return self._search(total) if self._timetable.fences else super()._day_of_all(total)

    def _soonest(self, target: float) -> int:
        return 1
