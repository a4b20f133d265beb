"""What turns into cash without a sale: maturities, and margin gains (ours)."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, ceil
from lst_cli.engine.portfolio import Portfolio


def gains_of(portfolio: Portfolio) -> Mask:
    """The entries that are margin gains: cash that comes at a pace of its own."""
    return portfolio.cash & np.isfinite(portfolio.capacity) & (portfolio.capacity > 0)


@dataclass(frozen=True, eq=False)
class Receipts:
    """Instalments, soonest first. On its day, each takes what one position has brought in all up to a total, in money.

    So it pays that total less what has gone from the position by then, and at most its own amount.
    """

    rows: Ints
    days: Ints
    totals: Floats
    amounts: Floats

    @classmethod
    def of(cls, portfolio: Portfolio, last_day: int) -> "Receipts":
        """Those up to a day. A position repays its free share at maturity, and the rest as loans release it."""
        parts = [*_maturities(portfolio), *_gains(portfolio)]
        rows, days, totals, amounts = (np.concatenate([np.zeros(0), *(part[at] for part in parts)]) for at in range(4))
        kept = np.flatnonzero((days <= last_day) & (amounts > 0))
        kept = kept[np.argsort(days[kept], kind="stable")]
        return cls(rows[kept].astype(np.intp), days[kept].astype(np.intp), totals[kept], amounts[kept])

    def between(self, first: int, last: int) -> "Receipts":
        """Those from one day to another, both included."""
        part = slice(*self.days.searchsorted((first, last + 1)))
        return Receipts(self.rows[part], self.days[part], self.totals[part], self.amounts[part])

    @property
    def last_day(self) -> int:
        """The day of the last one; 0 if there is none."""
        return int(self.days.max(initial=0))

    def to_come(self, gone: Floats) -> Floats:
        """What each instalment has yet to pay, given what has gone from each position."""
        return np.asarray(np.clip(self.totals - gone[self.rows], 0.0, self.amounts))


def maturity_days(portfolio: Portfolio) -> Floats:
    """The day on which each repayment reaches the fund. From a master, that is when its gate has let all out."""
    if (timetable := portfolio.timetable) is None:
        return np.full(portfolio.value.size, np.inf)
    days = timetable.maturity.copy()
    for fence in timetable.fences:
        through = fence.first_day - 1 + ceil(np.array([1 / fence.pace])) if fence.pace else np.inf
        days[fence.rows] = np.maximum(days[fence.rows], through)
    return days


def _maturities(portfolio: Portfolio) -> list[tuple[Floats, ...]]:
    if (timetable := portfolio.timetable) is None:
        return []
    days = maturity_days(portfolio)
    rows = np.flatnonzero(np.isfinite(days))
    parts: list[tuple[Floats, ...]] = []
    before = np.zeros(rows.size)
    for free_from in (1, *timetable.release_days):
        totals = (np.minimum(timetable.repayable, timetable.free_on(free_from)) * portfolio.value)[rows]
        parts.append((rows, np.maximum(days[rows], free_from), totals, totals - before))
        before = totals
    return parts


def _gains(portfolio: Portfolio) -> list[tuple[Floats, ...]]:
    parts: list[tuple[Floats, ...]] = []
    for row in np.flatnonzero(gains_of(portfolio) & (portfolio.available > 0)):
        desk = portfolio.for_trading(0)
        if (daily := desk.capacity[row]) > 0:
            steps = np.arange(1, ceil(np.array([portfolio.available[row] / daily]))[0] + 1)
            totals = np.minimum(steps * daily, portfolio.available[row])
            parts.append((np.full(steps.size, row), desk.settlement[row] + steps, totals, np.diff(totals, prepend=0.0)))
    return parts
