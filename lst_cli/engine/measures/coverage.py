"""Redemption coverage, time to liquidity and the illiquid share.

The source is T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), sections 2.1.1 and 2.2.1.
N is the outflow, q a position's planned sale and C its daily capacity, all in money; d is its delay and τ the horizon,
in trading days. κ, the share of a sale that reaches investors, and d are ours.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import MAX_DAYS, TOLERANCE, Floats, at_least, divide
from lst_cli.engine.kernel import Sale, first_true
from lst_cli.engine.measures.later_days import LaterDays
from lst_cli.engine.policies import Policy, largest_slice, plan
from lst_cli.engine.portfolio import Portfolio

ILLIQUID_THRESHOLD = 0.005  # w*, the paper's
PATIENCE = 21  # a rule of ours: for so many days, a maturity or a dealing day is worth the quiet days before it


class Coverage:
    """One policy against one outflow N. Cash raised by day h is `A(h) = κ · Σ min(q, (h − d)⁺ · C)`.

    `rcr`, `shortfall` and `time_to_liquidity` also count the `later` days, on which the same cash is needed again. The
    curves by day don't. Where nothing is due in cash, the ratio is infinite.
    """

    def __init__(
        self, portfolio: Portfolio, policy: Policy, outflow: float, horizon: int, later: LaterDays | None = None
    ) -> None:
        self.portfolio, self.policy, self.outflow, self.horizon, self.later = portfolio, policy, outflow, horizon, later
        if policy == "waterfall":
            self.sale = portfolio.whole_sale  # shared with the later days, the ladder and the missed payments
        else:
            self.sale = portfolio.proceeds(plan(portfolio, policy, outflow, horizon))

    def _over_outflow(self, money: float) -> float:
        return money / self.outflow if self.outflow else math.inf

    @cached_property
    def raised(self) -> Floats:
        """Each position's part of `A(τ)`."""
        return self.portfolio.pass_through * self.sale.by(self.horizon)

    @cached_property
    def rcr_at_horizon(self) -> float:
        """`RCR(τ) = A(τ) / N`, as if nothing were due later."""
        return _snapped(self._over_outflow(float(self.raised.sum())))

    @cached_property
    def rcr(self) -> float:
        """The least of `RCR(τ)` and a waterfall's RCR on each later day."""
        if self.later is None:
            return self.rcr_at_horizon
        least = _snapped(float(self.later.rcr.min()))
        return self.rcr_at_horizon if at_least(least, self.rcr_at_horizon) else least

    @property
    def binding_day(self) -> int:
        """The day that sets `rcr`: the horizon, unless a later day is worse."""
        if self.later is None or self.rcr == self.rcr_at_horizon:
            return self.horizon
        return int(self.later.days[self.later.rcr.argmin()])

    @property
    def rcr_parts(self) -> Floats:
        """Each position's part of `rcr`."""
        if self.later is None or self.binding_day == self.horizon:
            return self.raised / self.outflow if self.outflow else np.zeros(self.raised.size)
        needed = float(self.later.needed[self.later.rcr.argmin()])
        return self.portfolio.whole_sale.by(self.binding_day) / needed

    @property
    def shortfall(self) -> float:
        """The largest of `LS(τ) = (N − A(τ))⁺ / TNA` and a waterfall's on each later day."""
        if self.rcr >= 1:
            return 0.0
        at_horizon = max(1 - self.rcr_at_horizon, 0.0) * self.outflow / self.portfolio.net_assets
        return at_horizon if self.later is None else max(at_horizon, self.later.shortfall)

    @property
    def bottleneck(self) -> int | None:
        """The place of the position that does most to hold `rcr` back; None if none does.

        In a waterfall, as on any later day, it has the most value left unsold. Else it is slowest to give its slice.
        """
        portfolio = self.portfolio
        if math.isinf(self.rcr):
            return None
        if self.policy == "waterfall" or self.binding_day > self.horizon:
            unsold = portfolio.unsold_on(self.binding_day)
            return int(unsold.argmax()) if unsold.any() else None
        if self.policy == "optimal-pro-rata":
            share, row = largest_slice(portfolio, self.horizon)
            return row if share < 1 else None
        slowest = portfolio.slowest(self.outflow, int(portfolio.skipped.sum()) + 1)
        return next((row for row in slowest.tolist() if not portfolio.skipped[row]), None)

    @cached_property
    def liquid_assets(self) -> Floats:
        """`A(h)` on days 1 to τ."""
        return self.portfolio.pass_through * self.sale.curve(self.horizon)

    @cached_property
    def rcr_curve(self) -> Floats:
        """`RCR(h)` on days 1 to τ."""
        return snap_to_one(self.liquid_assets / self.outflow) if self.outflow else np.full(self.horizon, np.inf)

    @property
    def shortfall_curve(self) -> Floats:
        """`LS(h)` on days 1 to τ."""
        return np.asarray(np.maximum(1 - self.rcr_curve, 0) * self.outflow / self.portfolio.net_assets)

    @property
    def liquidation_curve(self) -> Floats:
        """`LR(h) = A(h) / (κ · Σq)` on days 1 to τ; undefined if nothing is planned."""
        planned = self.portfolio.pass_through * float(self.sale.amount.sum())
        return snap_to_one(self.liquid_assets / planned) if planned else np.full(self.horizon, np.nan)

    @property
    def ceiling(self) -> float:
        """The RCR once everything that can be sold has been."""
        planned = self._over_outflow(self.portfolio.pass_through * float(self.sale.attainable.sum()))
        if self.later is None:
            return planned
        return min(planned, float(self.portfolio.whole_sale.attainable.sum() / self.later.needed[-1]))

    def time_to_liquidity(self, level: float = 1.0) -> float:
        """The first day on which `level` of the outflow can be paid, and leave no later day under that; or infinity.

        So it is within the horizon exactly when `rcr` reaches the level. If a later day is short, leavers wait until
        the last such day has been made up for.
        """
        day = self._day_raised(level)
        if self.later is None:
            return day
        short = self.later.needed[self.later.rcr < level * (1 - TOLERANCE)]
        return max(day, self.portfolio.whole_sale.first_day(level * float(short[-1]))) if short.size else day

    def _day_raised(self, level: float) -> float:
        """The first day with `RCR(h) ≥ level`. An optimal slice is sized for the day in question."""
        portfolio, gross = self.portfolio, level * self.outflow / self.portfolio.pass_through
        if self.policy != "optimal-pro-rata":
            return self.sale.first_day(gross)
        exact = plan(portfolio, "pro-rata", level * self.outflow, self.horizon)
        return portfolio.proceeds(exact).first_day(gross)

    def liquidation_time(self, level: float = 1.0) -> float:
        """The first day with `LR ≥ level`, or infinity."""
        sale = self.sale
        if self.policy == "optimal-pro-rata":
            day = self._day_raised(level)
            if math.isinf(day):
                return day
            sale = Coverage(self.portfolio, self.policy, self.outflow, int(day)).sale
        planned = float(sale.amount.sum())
        return sale.first_day(level * planned) if planned else math.inf


def _snapped(ratio: float) -> float:
    return 1.0 if abs(ratio - 1) <= TOLERANCE else ratio


def snap_to_one(values: Floats) -> Floats:
    """Ratios that miss 1 only by rounding, as exactly 1."""
    return np.where(np.abs(values - 1) <= TOLERANCE, 1.0, values)


def volume_terms(portfolio: Portfolio, day: float) -> tuple[Floats, Floats]:
    """A cap and a slope for each position: at a multiplier m ≤ 1 on volume, it brings `min(cap, m · slope)` by `day`.

    The slope is infinite for what needs no market: cash, a fund held on its own terms, and what has matured. That of
    a lump holds only while it is in time at all, as `least_multipliers` tells.
    """
    sure = portfolio.off_market
    if portfolio.timetable is not None:
        sure = sure | (portfolio.timetable.maturity <= day)
    slopes = np.maximum(day - portfolio.settlement, 0) * np.where(sure, 0.0, portfolio.capacity)
    slopes[sure] = np.inf
    if portfolio.timetable is not None:
        slopes[portfolio.timetable.lumps.rows] = np.inf
    return portfolio.whole_sale.by(day), slopes


def least_multipliers(portfolio: Portfolio, day: float) -> Floats | float:
    """For each lump, the multiplier on volume under which it isn't cash by `day`; 0 for all else."""
    if portfolio.timetable is None or not portfolio.timetable.lumps.rows.size:
        return 0.0
    lumps, least = portfolio.timetable.lumps, np.zeros(portfolio.value.size)
    to_sell = np.maximum(day - portfolio.settlement[lumps.rows] + lumps.wait, 0)
    least[lumps.rows] = np.minimum(divide(lumps.days, to_sell, 1.0), 1.0)
    return least


class CapacityCurve(NamedTuple):
    """The RCR as a function of a multiplier on each position's capacity, small enough to send."""

    caps: Floats
    slopes: Floats
    scale: float
    by_slowest: bool  # an optimal slice is set by one position, where the other policies add all up
    later: LaterDays | None
    least: Floats | float

    @classmethod
    def of(cls, coverage: Coverage) -> "CapacityCurve":
        """The curve through a coverage's own RCR, which is at multipliers of 1."""
        portfolio = coverage.portfolio
        scale = coverage._over_outflow(coverage.portfolio.pass_through)
        caps, slopes = volume_terms(portfolio, coverage.horizon)
        later = coverage.later and coverage.later.with_volume(1.0)  # a copy, without the arrays that it has cached
        least = least_multipliers(portfolio, coverage.horizon)
        if coverage.policy != "optimal-pro-rata":
            return cls(np.minimum(coverage.sale.amount, caps), slopes, scale, False, later, least)
        sliced = portfolio.sliced
        caps, slopes = divide(caps, sliced, 1.0), divide(slopes, sliced, np.inf)
        return cls(caps, slopes, scale * float(sliced.sum()), True, later, least)

    def at(self, multipliers: Floats) -> float:
        """The RCR with multipliers above 0, and at most 1."""
        parts = np.minimum(self.caps, multipliers * self.slopes) * (multipliers >= self.least)
        brought = float(parts.min() if self.by_slowest else parts.sum())
        rcr = self.scale * brought if math.isfinite(self.scale) else math.inf
        if self.later is not None:
            rcr = min(rcr, float(self.later.with_volume(multipliers).rcr.min()))
        return _snapped(rcr)


class Profile:
    """A waterfall of the whole fund by trade date: `W(h)` is the share of the fund that it raises on day h.

    A maturity counts on its day, and a held fund on its dealing day.
    """

    def __init__(self, portfolio: Portfolio) -> None:
        self._to_share, self._is_dated = 1 / portfolio.long, portfolio.timetable is not None
        if portfolio.timetable is None:
            self.sale = Sale(portfolio.available, portfolio.capacity)
        else:
            self.sale = replace(portfolio, settlement=portfolio.timetable.wait).whole_sale

    def cumulative(self, days: int) -> Floats:
        """`W(1) + … + W(h)` on days 1 to `days`."""
        return snap_to_one(self._to_share * self.sale.curve(days))

    def illiquid_from(self, threshold: float) -> int:
        """h*: the first day with `W(h) ≤ threshold`, after which no day within `PATIENCE` raises more than that."""
        sale = self.sale
        if self._is_dated:
            days = int(min(1 / threshold, MAX_DAYS)) + PATIENCE + 1  # no more than 1 / threshold days can exceed it
            busy = self._to_share * np.diff(sale.curve(days), prepend=0.0) > threshold + TOLERANCE
            waited = int(np.flatnonzero(busy[:PATIENCE]).max(initial=0))
            return waited + int(np.append(~busy[waited:], True).argmax()) + 1

        def slow(day: int) -> bool:
            left = np.clip(sale.amount - (day - 1.0) * sale.rate, 0, sale.rate)
            return at_least(threshold, self._to_share * float(left.sum()))

        return first_true(slow, 1, sale.last_day + 1)

    def illiquid_share(self, from_day: int) -> float:
        """The share of net assets still unsold after day `h* − 1`."""
        sold = self._to_share * float(self.sale.by(from_day - 1).sum())
        return 0.0 if at_least(sold, 1) else 1 - sold
