"""Black's formula on arrays, per unit of strike and without discounting; and its inverses.

With w = 1 for a call and −1 for a put, x the price over the strike, and s the deviation of ln(x) until expiry:

    d = ln(x) / s + s / 2
    B(x, s) = w · (x · Φ(w·d) − Φ(w·(d − s)))

Φ and its inverse come from the standard library: importing scipy takes longer than pricing 10,000 options.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from lst_cli.core.arrays import Floats

_HALVINGS = 44
_FARTHEST = 40.0  # ln(x): no option is further from its strike
_WORTHLESS = 1e-300  # stands in for a price of 0, which has no logarithm


def value(sign: Floats, moneyness: Floats, deviation: Floats) -> Floats:
    """B(x, s)."""
    d = _distance(moneyness, deviation)
    return np.asarray(sign * (moneyness * _normal(sign * d) - _normal(sign * (d - deviation))))


def delta(sign: Floats, moneyness: Floats, deviation: Floats) -> Floats:
    """w · Φ(w·d), the slope of B in x."""
    return np.asarray(sign * _normal(sign * _distance(moneyness, deviation)))


def distance_at_delta(sign: Floats, size: Floats) -> Floats:
    """The d at which Φ(w·d) is this size, between 0 and 1."""
    return np.asarray(sign * np.fromiter(map(NormalDist().inv_cdf, size.tolist()), float, size.size))


def moneyness_at_distance(distance: Floats, deviation: Floats) -> Floats:
    """The x that has this d."""
    return np.exp(np.clip(deviation * (distance - deviation / 2), -_FARTHEST, _FARTHEST))


def moneyness_at_value(sign: Floats, worth: Floats, deviation: Floats) -> Floats:
    """The x at which B is `worth`. That has to be positive, and for a put under 1."""
    far = np.full(sign.size, _FARTHEST)
    return np.exp(crossing(lambda log: sign * (value(sign, np.exp(log), deviation) - worth), -far, far))


def crossing(excess: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """For each element, the point between `low` and `high` at which `excess` rises through 0."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_past = excess(middle) >= 0
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return np.asarray((low + high) / 2)


def _distance(moneyness: Floats, deviation: Floats) -> Floats:
    return np.asarray(np.log(np.maximum(moneyness, _WORTHLESS)) / deviation + deviation / 2)


def _normal(points: Floats) -> Floats:
    """Φ, which keeps its precision far into the lower tail."""
    return np.asarray(np.fromiter(map(math.erfc, (points / -math.sqrt(2)).tolist()), float, points.size) / 2)
