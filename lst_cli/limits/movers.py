"""The positions that did most to change a figure between two dates (ours)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, largest
from lst_cli.engine.measures.coverage import ILLIQUID_THRESHOLD, Profile
from lst_cli.funds.stress.costing import costing
from lst_cli.limits.attribution import Side, measure, paired_securities
from lst_cli.limits.metrics import Gauge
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


def _part_of_coverage(gauge: Gauge) -> Floats:
    return gauge.coverage.rcr_parts


def _part_of_cost(gauge: Gauge) -> Floats:
    sale = gauge.case.sale()
    return np.asarray(costing(gauge.case).costs.of_sale(sale).total / (float(sale.attainable.sum()) or 1.0))


def _part_left_illiquid(gauge: Gauge) -> Floats:
    portfolio, profile = gauge.case.portfolio, Profile(gauge.case.portfolio)
    left = portfolio.value - profile.sale.by(profile.illiquid_from(ILLIQUID_THRESHOLD) - 1)
    return np.asarray(left * portfolio.pass_through / portfolio.net_assets)


# The metrics that are a sum over the positions. For any other, the positions are ranked by their part of the RCR.
_PARTS: dict[str, Callable[[Gauge], Floats]] = {
    "rcr": _part_of_coverage,
    "cost": _part_of_cost,
    "illiquid_share": _part_left_illiquid,
    "no_data_weight": lambda gauge: gauge.case.weights * gauge.case.fund.capacity.no_data,
    "assumed_weight": lambda gauge: gauge.case.weights * gauge.case.fund.capacity.assumed,
}


def movers(before: Side, after: Side, metric: str, most: int) -> tuple[str, list[Mover]]:
    """The metric whose parts are compared, and the securities whose part changed most."""
    summed = metric if metric in _PARTS else "rcr"
    numbers = paired_securities(before.fund, after.fund)
    size = 1 + max(int(one.max()) for one in numbers)
    parts, values, capacities = [], [], []
    labels: dict[int, tuple[str, str]] = {}
    for side, securities in zip((before, after), numbers):
        found, entries = measure(side, summed), side.fund.entries
        if found.gauge is None or found.fault:
            return summed, []
        with recording(side.files):
            parts.append(np.bincount(securities, _PARTS[summed](found.gauge), size))
        values.append(np.bincount(securities, entries.market_value, size))
        capacities.append(np.bincount(securities, side.fund.capacity.daily, size))
        labels |= dict(zip(securities.tolist()[::-1], zip(entries.id.tolist()[::-1], entries.name.tolist()[::-1])))
    change = parts[1] - parts[0]
    moved = np.where(np.abs(change) > TOLERANCE * np.abs(parts[0]), np.abs(change), 0.0)
    columns = (*parts, change, *values, *capacities)
    return summed, [
        Mover(*labels[one], *(float(column[one]) for column in columns)) for one in largest(moved, most).tolist()
    ]
