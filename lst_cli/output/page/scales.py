"""A chart's scales: where a value lies along an axis, and the round values to mark on it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lst_cli.core.arrays import TOLERANCE
from lst_cli.result import Unit

_SUFFIXES = ((1e12, " tn"), (1e9, " bn"), (1e6, " m"), (1e3, " k"))


@dataclass(frozen=True)
class Scale:
    """An axis from `low` to `high`, with a label at each of its `ticks`."""

    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    logarithmic: bool = False
    has_names: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def linear(values: Iterable[float], unit: Unit, steps: int, *, rounded: bool = True) -> Scale:
    """An axis that holds the values, in about so many steps. If `rounded`, it starts and ends on a tick."""
    numbers = list(values) or [0.0]
    low, high = min(numbers), max(numbers)
    if high - low <= TOLERANCE * max(abs(low), 1):
        low, high = (min(low, 0.0), max(high, 0.0)) if abs(low) > TOLERANCE else (0.0, 1.0)
    rough = (high - low) / steps
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    if unit in (Unit.DAYS, Unit.COUNT):
        step = max(step, 1.0)
    first, last = round(low / step, 6), round(high / step, 6)  # or 0.3 / 0.1 would lose its tick
    if rounded:
        first, last = math.floor(first), math.ceil(last)
        low, high = first * step, last * step
    ticks = [number * step for number in range(math.ceil(first), math.floor(last) + 1)]
    return Scale(low, high, [(tick, tick_text(tick, unit)) for tick in ticks])


def logarithmic(values: Iterable[float], unit: Unit, steps: int) -> Scale:
    """An axis in powers of ten that holds the values, all of which are positive."""
    numbers = list(values) or [1.0]
    first = math.floor(math.log10(min(numbers)))
    last = max(math.ceil(math.log10(max(numbers))), first + 1)
    ticks = [10.0**power for power in range(first, last + 1, math.ceil((last - first) / steps))]
    return Scale(10.0**first, 10.0**last, [(tick, tick_text(tick, unit)) for tick in ticks], logarithmic=True)


def named(labels: Sequence[str], most: int) -> Scale:
    """An axis with a place for each label, of which at most so many are written, evenly spaced back from the last."""
    last = len(labels) - 1
    places = range(last, -1, -max(math.ceil(last / (most - 1)), 1))
    if most == 2 or not last:
        places = range(0, last + 1, max(last, 1))
    return Scale(-0.5, last + 0.5, [(place, labels[place]) for place in sorted(places)], has_names=True)


def tick_text(value: float, unit: Unit) -> str:
    """A round value, as short as it can be."""
    if unit is Unit.SHARE:
        return f"{value * 100 + 0.0:,.6g}%"
    if unit is Unit.BP:
        return f"{value * 1e4 + 0.0:,.6g} bp"
    suffixes = _SUFFIXES if unit is Unit.MONEY else _SUFFIXES[:-1]
    for size, suffix in suffixes:
        if abs(value) >= size:
            return f"{value / size:,.6g}{suffix}"
    return f"{value + 0.0:,.6g}"
