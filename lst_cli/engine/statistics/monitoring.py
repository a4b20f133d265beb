"""Whether liquidity is drying up: each security's last five days against the window before them.

After T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3", 2021, section 4. The measures are ours.
"""

import math

import numpy as np

from lst_cli.core.arrays import Floats, Ints, at_least, divide
from lst_cli.engine.statistics import prices

RECENT_DAYS = 5
METRICS = ("traded_value", "spread", "volatility", "idle_days", "amihud")


def measures(traded: Floats, spreads: Floats, returns: Floats) -> Floats:
    """From days-by-securities matrices, an array of metric by period (recent, before) by security.

    The metrics are the mean traded value (money a day), the mean bid-ask spread (a fraction of the price), the annual
    volatility, the days without a trade (per five days, so that the periods compare), and Amihud's mean of
    `|return| / traded value` (the price move per unit of money traded).
    """
    idle = np.where(np.isnan(traded), np.nan, RECENT_DAYS * (traded == 0.0))
    impact = divide(np.abs(np.expm1(returns)), traded, np.nan)
    periods = [
        (
            prices.mean(traded[days]),
            prices.mean(spreads[days]),
            prices.volatility(returns[days]),
            prices.mean(idle[days]),
            prices.mean(impact[days]),
        )
        for days in (slice(-RECENT_DAYS, None), slice(None, -RECENT_DAYS))
    ]
    return np.array(periods).transpose(1, 0, 2)


def by_group(figures: Floats, group: Ints, size: Floats) -> Floats:
    """The same for groups of securities: traded value adds up, and the rest are means weighted by `size`.

    Only securities with a figure in both periods count, so that both describe the same holdings.
    """
    grouped = np.full((len(METRICS), 2, int(group.max(initial=-1)) + 1), np.nan)
    for number, pair in enumerate(figures):
        adds_up = METRICS[number] == "traded_value"
        weight = np.where(np.isnan(pair).any(axis=0), 0.0, 1.0 if adds_up else size)
        total = np.bincount(group, weight, grouped.shape[2])
        for period, values in enumerate(pair):
            summed = np.bincount(group, np.nan_to_num(values) * weight, total.size)
            grouped[number, period] = divide(summed, np.minimum(total, 1) if adds_up else total, np.nan)
    return grouped


def standing(value: float, warn: float | None, breach: float | None, floor: bool) -> tuple[str, float | None]:
    """The status against two floors or two ceilings, and the level that sets it.

    A value at its level passes, as does an infinite one against a floor; "never", or no value at all, does not.
    """
    for status, level in (("breach", breach), ("warn", warn)):
        if level is None or (floor and value == math.inf):
            continue
        if not (math.isfinite(value) and (at_least(value, level) if floor else at_least(level, value))):
            return status, level
    return "ok", warn if breach is None else breach


def percentile(series: Floats) -> float:
    """The share of a series' own history that is at or under its latest value."""
    return float((series <= series[-1]).mean())
