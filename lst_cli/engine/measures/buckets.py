"""Liquidity profiles for AIFMD Annex IV, Form PF and SEC Rule 22e-4 (ours)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, ceil, divide, floor
from lst_cli.engine.portfolio import Portfolio

CALENDAR_EDGES = (1, 7, 30, 90, 180, 365)
# In trading days and inclusive, so that a report doesn't jump on Fridays.
EDGES = np.array([max(1, days * 5 // 7) for days in CALENDAR_EDGES], float)
MILLIONTHS = 1_000_000  # four decimals of a percent
_HIGHLY_LIQUID_DAYS, _WEEK, _CALENDAR_WEEK = 3, 5, 7
HIGHLY_LIQUID, ILLIQUID = 0, 3  # the first and the last class of Rule 22e-4


class Tranche(NamedTuple):
    """A part of each position that becomes free on one day, and how soon it is cash. Never is infinite."""

    value: Floats  # in money
    sold: Floats  # the trading day on which its sale is done
    settled: Floats  # and on which that has settled
    matures: Floats  # the trading day on which it is repaid
    calendar_days: Floats  # to that day

    @property
    def days(self) -> Floats:
        """The sooner of sale and maturity, in trading days."""
        return np.minimum(self.settled, self.matures)


def tranches(portfolio: Portfolio, trade: float = 1.0) -> Iterator[Tranche]:
    """Each long position's free part, then what each loan releases, then what stays tied up. A TBA counts.

    A sale of the share `trade` of a part is done on day `max(1, ⌈trade · v / C⌉)`, and settles d days later.
    """
    value, never = np.maximum(portfolio.signed, 0.0), np.full(portfolio.value.size, np.inf)
    timetable = portfolio.timetable
    if timetable is None:
        sold = portfolio.days_to_sell(trade)
        yield Tranche(value, sold, sold + portfolio.settlement, never, never)
        return
    before = np.zeros(value.size)
    for day in (0, *timetable.release_days):
        free = timetable.free_on(day)
        wanted = trade * free * (1 - TOLERANCE)
        sold = np.maximum(ceil(divide(trade * free * value, portfolio.capacity, np.inf)), 1) + timetable.wait
        sold = np.where(portfolio.sellable >= wanted, sold, np.inf)
        settled = sold + portfolio.settlement - timetable.wait
        held_until = np.full(value.size, float(day))
        for fence in timetable.fences:
            through = fence.first_day - 1 + ceil(trade * free[fence.rows] / fence.pace) if fence.pace else np.inf
            held_until[fence.rows] = np.maximum(held_until[fence.rows], through)
        matures = np.maximum(np.where(timetable.repayable >= wanted, timetable.maturity, np.inf), held_until)
        calendar_days = np.where(matures > timetable.maturity, ceil(matures * 7 / 5), timetable.calendar_days)
        sold, settled = np.maximum(sold, held_until), np.maximum(settled, held_until)
        yield Tranche((free - before) * value, sold, settled, matures, calendar_days)
        before = free
    if before.min() < 1:
        yield Tranche(np.maximum(1 - before, 0.0) * value, never, never, never, never)


def calendar_values(portfolio: Portfolio) -> Floats:
    """The long value in each of the seven buckets. A part goes wholly where its sale or maturity falls, if sooner."""
    values = np.zeros(EDGES.size + 1)
    for part in tranches(portfolio):
        bucket = np.minimum(np.searchsorted(EDGES, part.settled), np.searchsorted(CALENDAR_EDGES, part.calendar_days))
        values += np.bincount(bucket, part.value, values.size)
    return values


def sec_classes(portfolio: Portfolio, trade: float) -> tuple[Floats, Ints]:
    """Each long value, and its class under Rule 22e-4 at a trade of that share: highly liquid (0) to illiquid (3).

    What is pledged, posted or lent is classed as it would be if it were free.
    """
    if portfolio.timetable is not None:
        timetable = replace(portfolio.timetable, free=np.ones(portfolio.value.size), releases=())
        portfolio = replace(portfolio, timetable=timetable)
    whole = next(tranches(portfolio, trade))
    highly = (whole.days <= _HIGHLY_LIQUID_DAYS) | (portfolio.cash & (whole.sold <= 1))
    moderately = (whole.settled <= _WEEK) | (whole.calendar_days <= _CALENDAR_WEEK)
    return whole.value, np.select([highly, moderately, whole.sold <= _WEEK], [HIGHLY_LIQUID, 1, 2], ILLIQUID)


def sec_values(portfolio: Portfolio, trade: float) -> Floats:
    """The long value that is highly, moderately and less liquid, and illiquid, judged at a trade of that share."""
    value, classes = sec_classes(portfolio, trade)
    return np.asarray(np.bincount(classes, value, 4), float)


def sec_value_from(portfolio: Portfolio, trade: float, least: int) -> Floats:
    """The value of each position that is in this class or a less liquid one."""
    value, classes = sec_classes(portfolio, trade)
    return np.asarray(value * (classes >= least))


def highly_liquid_pledged(portfolio: Portfolio, trade: float) -> float:
    """The share of the highly liquid value that is not free."""
    if portfolio.timetable is None:
        return 0.0
    value, classes = sec_classes(portfolio, trade)
    highly_liquid = value * (classes == HIGHLY_LIQUID)
    return float(highly_liquid @ (1 - portfolio.timetable.free)) / (float(highly_liquid.sum()) or 1.0)


def unencumbered_cash(portfolio: Portfolio) -> float:
    """The free cash, but for what is behind a master's dealing terms or needs notice."""
    timetable = portfolio.timetable
    if timetable is None:
        return portfolio.free_cash
    own = portfolio.cash & (timetable.wait == 0)
    for fence in timetable.fences:
        own[fence.rows] = False
    return float(portfolio.available[own].sum())


def investor_shares(interval: int, delay: int, gate: float | None) -> Floats:
    """The share of investors first payable in each bucket: on day `interval + delay`, a gate's worth each interval."""
    payments = np.maximum(floor(np.maximum(EDGES - delay, 0) / interval), 0)
    return np.diff(np.minimum(payments * (1.0 if gate is None else gate), 1.0), prepend=0.0, append=1.0)


def millionths(values: Floats) -> Ints:
    """Shares of the total in millionths, rounded by largest remainder so that they add up exactly."""
    exact = values / values.sum() * MILLIONTHS
    rounded = floor(exact).astype(np.int64)
    rounded[np.argsort(np.round(rounded - exact, 6), kind="stable")[: MILLIONTHS - int(rounded.sum())]] += 1
    return rounded
