"""Finds the size of a sale that has to pay for its own cost."""

import math
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_MOST_STEPS = 80
_LEAST_SLOPE = 1e-3  # a flatter secant would throw the next guess far off


def fixed_point(attempt: Callable[[float], tuple[float, T]], start: float, precision: float) -> tuple[float, T]:
    """An x ≥ 0 with `needed(x) = x`, and the outcome there. `attempt(x)` gives `needed(x)`, never negative, and it.

    It is the secant method, kept between the nearest guesses that were too low and too high. Where the secant is no
    guide, it doubles its step until it has both, and then halves the gap.
    """
    x, low, high = start, 0.0, math.inf
    needed, outcome = attempt(x)
    step = needed - x
    for _ in range(_MOST_STEPS):
        miss = needed - x
        if abs(miss) <= precision or not step:
            break
        low, high = (x, high) if miss > 0 else (low, x)
        guess = max(x + step, 0.0)
        if not low <= guess < high:
            guess = (low + high) / 2
        if guess == x:
            break
        needed, outcome = attempt(guess)
        slope = (miss - (needed - guess)) / (guess - x)
        step = (needed - guess) / slope if slope > _LEAST_SLOPE else math.copysign(2 * (guess - x), needed - guess)
        x = guess
    return x, outcome
