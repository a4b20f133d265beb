"""The positions that did most to change a figure between two dates (ours)."""

from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, largest
from lst_cli.limits.attribution import Side, measure, paired_securities
from lst_cli.limits.metrics import RCR, metric_of
from lst_cli.readers.input_files import recording


class Mover(NamedTuple):
    """One security's part of a figure on each date, and its value and daily capacity in money, before any stress."""

    id: str
    name: str
    before: float
    after: float
    change: float
    value_before: float
    value_after: float
    capacity_before: float
    capacity_after: float


def movers(before: Side, after: Side, metric: str, most: int) -> tuple[str, list[Mover]]:
    """The metric whose parts are compared, and the securities whose part changed most.

    For a metric that is no sum over the positions, they are ranked by their part of the RCR.
    """
    summed = metric if metric_of(metric).parts else RCR.key
    parts_of = metric_of(summed).parts
    assert parts_of is not None
    numbers = paired_securities(before.fund, after.fund)
    size = 1 + max(int(one.max()) for one in numbers)
    parts, values, capacities = [], [], []
    labels: dict[int, tuple[str, str]] = {}
    for side, securities in zip((before, after), numbers):
        found, entries = measure(side, summed), side.fund.entries
        if found.gauge is None or found.fault:
            return summed, []
        with recording(side.files):
            parts.append(np.bincount(securities, parts_of(found.gauge), size))
        values.append(np.bincount(securities, entries.market_value, size))
        capacities.append(np.bincount(securities, side.fund.daily_capacity, size))
        labels |= dict(zip(securities.tolist()[::-1], zip(entries.id.tolist()[::-1], entries.name.tolist()[::-1])))
    change = parts[1] - parts[0]
    moved = np.where(np.abs(change) > TOLERANCE * np.abs(parts[0]), np.abs(change), 0.0)
    columns = (*parts, change, *values, *capacities)
    return summed, [
        Mover(*labels[one], *(float(column[one]) for column in columns)) for one in largest(moved, most).tolist()
    ]
