"""Redemption shocks from a fund's own history and register (ours; the paper leaves them to its Part 1)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, ceil
from lst_cli.engine.statistics.distributions import ZeroInflatedBeta

_SPLIT_FACTOR = 1.4  # the least move of the NAV that can be a split: three for two, less a day's return
_SPLIT_VALUE_MOVE = 0.1  # the most that net assets move in one
_JUMP = 0.2  # a change in units that is doubted...
_UNDONE_WITHIN = 5  # ...if it is undone within so many rows


class Tail(NamedTuple):
    """The tail of the net redemptions over some windows."""

    var: float
    cvar: float
    worst: float
    observations: int


def units_from_flows(net_flow: Floats, net_assets: Floats) -> Floats:
    """An index of units outstanding: each flow is taken over the previous row's net assets."""
    return np.concatenate(([1.0], np.cumprod(np.maximum(1 + net_flow[1:] / net_assets[:-1], 0))))


def without_splits(units: Floats, nav: Floats) -> tuple[Floats, Ints]:
    """Units with each split undone, and the rows of those: NAV moves by 1.4 times or more, units × NAV by under 10%."""
    priced = np.flatnonzero((nav > 0) & (units > 0))
    price_move, unit_move = nav[priced[1:]] / nav[priced[:-1]], units[priced[1:]] / units[priced[:-1]]
    is_large = np.maximum(price_move, 1 / price_move) >= _SPLIT_FACTOR * (1 - TOLERANCE)
    split = is_large & (np.abs(price_move * unit_move - 1) < _SPLIT_VALUE_MOVE)
    factors = np.ones(units.size)
    rows = []
    for start, end in zip(priced[:-1][split], priced[1:][split]):  # between two NAVs, it is the largest move of units
        positive = np.maximum(units[start : end + 1], TOLERANCE * units[start])
        steps = positive[1:] / positive[:-1]
        step = int(np.abs(np.log(steps)).argmax())
        factors[start + 1 + step] = steps[step]
        rows.append(start + 1 + step)
    return units / np.cumprod(factors), np.array(rows, np.intp)


def spikes(units: Floats) -> list[range]:
    """The runs of rows in which units jumped by over 20% and came back within five rows: probably errors."""
    runs: list[range] = []
    for row in np.flatnonzero(np.abs(np.diff(units)) > _JUMP * units[:-1]) + 1:
        if not runs or row > runs[-1].stop:
            jump = abs(units[row] - units[row - 1])
            gaps = np.abs(units[row + 1 : row + 1 + _UNDONE_WITHIN] - units[row - 1])
            back = np.flatnonzero(gaps <= min(jump / 2, _JUMP / 2 * units[row - 1]))
            if back.size:
                runs.append(range(row, row + 1 + int(back[0])))
    return runs


def net_flows(units: Floats, horizon: int) -> Floats:
    """`units(t + h) / units(t) − 1` on overlapping windows of h rows, less those that start with no units."""
    start, end = units[:-horizon], units[horizon:]
    changes = end[start > 0] / start[start > 0] - 1
    return np.where(np.abs(changes) > TOLERANCE, changes, 0.0)


def net_redemptions(units: Floats, horizon: int) -> Floats:
    """`max(0, 1 − units(t + h) / units(t))` on overlapping windows."""
    return np.maximum(-net_flows(units, horizon), 0.0)


def least_sample(level: float) -> int:
    """`⌈1 / (1 − a)⌉`: with fewer windows, VaR at level a is just the worst of them."""
    return math.ceil(round(1 / (1 - level), 3))  # 1 − a keeps few of a's digits


def historical_tail(redemptions: Floats, level: float) -> Tail:
    """Of n windows in rising order, VaR is number `⌈a·n⌉`, and CVaR is the mean from that one up."""
    tail = np.sort(redemptions)[max(int(ceil(np.array([level * redemptions.size]))[0]), 1) - 1 :]
    return Tail(float(tail[0]), float(tail.mean()), float(tail[-1]), redemptions.size)


def tails_by_horizon(units: Floats, horizons: Sequence[int], level: float) -> dict[int, Tail]:
    """The tail at each horizon, in rows, for which the history is long enough."""
    samples = {horizon: net_redemptions(units, horizon) for horizon in horizons}
    return {horizon: historical_tail(sample, level) for horizon, sample in samples.items() if sample.size}


def fit(redemptions: Floats) -> ZeroInflatedBeta | None:
    """The zero-inflated beta with the windows' frequency, mean and sample deviation; None if there is none."""
    sizes = redemptions[redemptions > 0]
    if sizes.size < 2:
        return None
    fitted = ZeroInflatedBeta(sizes.size / redemptions.size, float(sizes.mean()), float(sizes.std(ddof=1)))
    return fitted if fitted.exists else None


def top_share(holdings: Floats, investors: int) -> float:
    """The share of the largest few investors."""
    return min(float(np.sort(holdings)[-investors:].sum() / holdings.sum()), 1.0) if investors < holdings.size else 1.0
