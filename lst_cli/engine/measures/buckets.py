"""Liquidity profiles for AIFMD Annex IV, Form PF and SEC Rule 22e-4 (ours)."""

import numpy as np

from lst_cli.core.arrays import Floats, Ints, floor
from lst_cli.engine.portfolio import Portfolio

CALENDAR_EDGES = (1, 7, 30, 90, 180, 365)
# In trading days and inclusive, so that a report doesn't jump on Fridays.
EDGES = np.array([max(1, days * 5 // 7) for days in CALENDAR_EDGES], float)
MILLIONTHS = 1_000_000  # four decimals of a percent
_HIGHLY_LIQUID_DAYS, _WEEK = 3, 5


def calendar_values(portfolio: Portfolio) -> Floats:
    """The long value in each of the seven buckets. A position goes wholly where `max(1, ⌈v/C⌉) + d` falls."""
    days = portfolio.days_to_settle()
    return np.bincount(np.searchsorted(EDGES, days), portfolio.value, EDGES.size + 1)


def sec_values(portfolio: Portfolio, trade: float) -> Floats:
    """The long value that is highly, moderately and less liquid, and illiquid, judged at a trade of that share."""
    sold = portfolio.days_to_sell(trade)
    settled = sold + portfolio.settlement
    highly = (settled <= _HIGHLY_LIQUID_DAYS) | (portfolio.cash & np.isfinite(sold))
    return np.bincount(np.select([highly, settled <= _WEEK, sold <= _WEEK], [0, 1, 2], 3), portfolio.value, 4)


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
