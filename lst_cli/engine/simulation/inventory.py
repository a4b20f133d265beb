"""What is left of each position as a run goes on, and what turns into cash without a sale (ours).

Amounts are money, at prices that stand still.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, ceil
from lst_cli.engine.portfolio import Portfolio

_ALL = slice(None)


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
    timetable = portfolio.timetable
    if timetable is None:
        return np.full(portfolio.value.size, np.inf)
    days = timetable.maturity.copy()
    for fence in timetable.fences:
        through = fence.first_day - 1 + ceil(np.array([1 / fence.pace])) if fence.pace else np.inf
        days[fence.rows] = np.maximum(days[fence.rows], through)
    return days


def _maturities(portfolio: Portfolio) -> list[tuple[Floats, ...]]:
    timetable = portfolio.timetable
    if timetable is None:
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
        daily = desk.capacity[row]
        if daily > 0:
            steps = np.arange(1, ceil(np.array([portfolio.available[row] / daily]))[0] + 1)
            totals = np.minimum(steps * daily, portfolio.available[row])
            parts.append((np.full(steps.size, row), desk.settlement[row] + steps, totals, np.diff(totals, prepend=0.0)))
    return parts


@dataclass(frozen=True, eq=False)
class Inventory:
    """The portfolio at the start, and what has gone from each position since."""

    portfolio: Portfolio
    receipts: Receipts
    sold: Floats
    sliced: Floats  # the part of `sold` that went towards a slicing policy's plan
    delivered: Floats  # to leavers, in kind
    repaid: Floats
    planned: float = 0.0  # what the slices begun so far are to raise for investors, before costs
    raised: float = 0.0  # what they have raised

    @classmethod
    def of(cls, portfolio: Portfolio, last_day: int) -> "Inventory":
        """Before anything has gone, in a run that may last until a day."""
        nothing = np.zeros(portfolio.value.size)
        return cls(portfolio, Receipts.of(portfolio, last_day), nothing, nothing, nothing, nothing)

    @cached_property
    def gone(self) -> Floats:
        """What has been sold, delivered or repaid."""
        return np.asarray(self.sold + self.delivered + self.repaid)

    @cached_property
    def value(self) -> Floats:
        """What is still held."""
        return self.left_of(1.0)

    @cached_property
    def cash(self) -> float:
        """What is still held of the cash positions."""
        return float(self.left_of(1.0, rows=self.portfolio.cash_rows).sum())

    def left_of(self, share: Floats | float, free: Floats | None = None, rows: Ints | slice = _ALL) -> Floats:
        """What is left of a share of each position, such as α; and of its free share, from which deliveries come."""
        value = self.portfolio.value[rows]
        share = share[rows] if isinstance(share, np.ndarray) else share
        left = share * (value - self.delivered[rows]) - self.sold[rows] - self.repaid[rows]
        if free is not None:
            left = np.minimum(left, free[rows] * value - self.gone[rows])
        return np.where(left > TOLERANCE * value, left, 0.0)

    def free_on(self, day: float) -> Floats:
        """What is held, and neither pledged nor posted on a day."""
        timetable = self.portfolio.timetable
        return self.value if timetable is None else self.left_of(1.0, timetable.free_on(day))

    def coming_by(self, days: Ints) -> Floats:
        """What maturities and gains have yet to bring by each of these days."""
        receipts = self.receipts.between(0, int(days.max()))
        by_day = np.cumsum(np.bincount(receipts.days, receipts.to_come(self.gone), 1))
        return by_day[np.minimum(days, by_day.size - 1)]

    def after_receipts(self, day: int) -> tuple["Inventory", float]:
        """Once a day's maturities and gains are in; and what they bring."""
        today = self.receipts.between(day, day)
        if not today.days.size:
            return self, 0.0
        paid = np.bincount(today.rows, today.to_come(self.gone), self.repaid.size)
        return replace(self, repaid=self.repaid + paid), float(paid.sum())

    def after_sale(self, amounts: Floats) -> "Inventory":
        """Once these amounts are sold."""
        return replace(self, sold=self.sold + amounts)

    def after_slice(self, amounts: Floats, planned: float) -> "Inventory":
        """Once the plan has grown by `planned`, and these amounts are sold towards it."""
        return replace(
            self,
            sold=self.sold + amounts,
            sliced=self.sliced + amounts,
            planned=self.planned + planned,
            raised=self.raised + self.portfolio.pass_through * float(amounts.sum()),
        )

    def deliverable(self, day: int, needed_until: int) -> Floats:
        """What leavers can have in kind: all that is free, but no gains, nor what is to mature for a dated amount."""
        receipts = self.receipts
        free = np.where(gains_of(self.portfolio), 0.0, self.free_on(day))
        free[receipts.rows[(receipts.days > day) & (receipts.days <= needed_until)]] = 0.0
        return free

    def after_delivery(self, deliverable: Floats, in_kind: float) -> "Inventory":
        """Once leavers have had this much in kind: the same share of all that is deliverable, with its liabilities."""
        share = min(in_kind / self.portfolio.pass_through / (float(deliverable.sum()) or 1.0), 1.0)
        return replace(self, delivered=self.delivered + share * deliverable)
