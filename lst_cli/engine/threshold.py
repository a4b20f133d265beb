"""The least size of a move at which something runs out."""

import math
from collections.abc import Callable

# Solver settings. What is left need not fall steadily, so these shares of the largest size are tried in turn first.
_SCAN = (0.0, 1 / 32, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1.0)
_PRECISION = 1e-8  # of the largest size: far finer than any figure is shown
_SECANT_STEPS = 12  # a smooth crossing needs fewer; after that it is a kink or a jump, and halving is surer


def first_negative(left: Callable[[float], float], largest: float) -> float:
    """The least x from 0 to `largest` at which `left(x)` is under 0; NaN if the scan finds none."""
    before = None
    for share in _SCAN:
        point = (share * largest, left(share * largest))
        if point[1] < 0:
            return 0.0 if before is None else _crossing(left, before, point, _PRECISION * largest)
        before = point
    return math.nan


def _crossing(
    left: Callable[[float], float], good: tuple[float, float], bad: tuple[float, float], precision: float
) -> float:
    """Close in from both sides: along the line through the last two points, or by half where that leads outside."""
    low, high, last, earlier, steps = good[0], bad[0], bad, good, 0
    while high - low > precision:
        slope = (last[1] - earlier[1]) / (last[0] - earlier[0])
        x = last[0] - last[1] / slope if slope < 0 and steps < _SECANT_STEPS else math.nan
        x = min(max(x, low + precision / 2), high - precision / 2) if low <= x <= high else (low + high) / 2
        earlier, last, steps = last, (x, left(x)), steps + 1
        low, high = (low, x) if last[1] < 0 else (x, high)
    return high
