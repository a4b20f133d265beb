"""Array types, and the one tolerance that keeps rounding noise from adding a day or breaching a limit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names are for readers: numpy's own stubs lose track of the element type, as in a weighted `bincount`.
Floats = NDArray[Any]
Ints = NDArray[Any]
Mask = NDArray[Any]

TOLERANCE = 1e-12
TRADING_DAYS = 260
CALENDAR_YEAR = 365.25
MAX_DAYS = 10_000


def ceil(values: Floats) -> Floats:
    """Round non-negative values up, unless they pass a whole number by noise alone."""
    return np.maximum(np.ceil(values * (1 - TOLERANCE)), np.floor(values))


def floor(values: Floats) -> Floats:
    """Round non-negative values down, unless they miss a whole number by noise alone."""
    return np.minimum(np.floor(values * (1 + TOLERANCE)), np.ceil(values))


def at_least(value: float, limit: float) -> bool:
    """Whether `value` reaches `limit`, noise aside."""
    return bool(value >= limit or value >= limit - TOLERANCE * abs(limit))


def divide(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    """`top / bottom` where `bottom` is positive, and `otherwise` elsewhere."""
    with np.errstate(divide="ignore", invalid="ignore"):
        result: Floats = top / bottom
    result[~(bottom > 0)] = otherwise
    return result


def size_ratio(top: Floats, bottom: Floats) -> Floats:
    """`|top| / |bottom|`, and NaN where `bottom` is 0."""
    return divide(np.abs(top), np.abs(bottom), np.nan)


def filled(values: Floats, default: "float | Floats") -> Floats:
    """`values`, with `default` in place of each NaN."""
    return np.where(np.isnan(values), default, values)


def largest(values: Floats, most: int) -> Ints:
    """Indices of the `most` largest positive values, largest first, ties in their own order."""
    if most == 1 and values.size:
        return np.array([values.argmax()])[: int(values.max() > 0)]
    cut = np.partition(values, -most)[-most] if values.size > most else 0.0
    candidates = np.flatnonzero((values >= cut) & (values > 0))
    return candidates[np.argsort(-values[candidates], kind="stable")[:most]]
