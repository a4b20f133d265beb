"""Which positions pass a `where` filter."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Ints, Mask
from lst_cli.models.columns import encode, map_distinct
from lst_cli.models.position import TEXT_FIELDS, Positions
from lst_cli.models.rules import Condition, Filtered


def matches(positions: Positions, where: Sequence[Condition], rates: Mapping[str, float] | None = None) -> Mask:
    """The positions that meet every condition. `rates` converts a condition's amounts, by field."""
    rows = ~positions.is_remainder
    for condition in where:
        rows &= _meets(positions, condition, (rates or {}).get(condition.field, 1.0))
    return rows


def first_match(positions: Positions, rules: Sequence[Filtered]) -> Ints:
    """For each position, the number of the first rule that it passes; -1 if none."""
    chosen = np.full(positions.size, -1)
    for number, rule in reversed(list(enumerate(rules))):
        chosen[matches(positions, rule.where)] = number
    return chosen


def _meets(positions: Positions, condition: Condition, rate: float) -> Mask:
    field = condition.field
    if field == "asset_class":
        return positions.is_class(*condition.values)
    if field in TEXT_FIELDS:
        wanted = {value.casefold() for value in condition.values}
        if field not in positions:
            return np.full(positions.size, "" in wanted)
        return map_distinct(positions.texts(field), lambda text: text.casefold() in wanted, bool)
    column = 2 * positions.half_spread if field == "bid_ask_spread" else positions.numbers(field)

    def between(low: object, high: object) -> Mask:
        bottom = -math.inf if low is None else encode(field, low) * rate
        top = math.inf if high is None else encode(field, high) * rate
        if math.isnan(bottom):  # `rating: NR`
            return np.asarray(np.isnan(column))
        return (column >= bottom - TOLERANCE * abs(bottom)) & (column <= top + TOLERANCE * abs(top))

    if condition.values:
        return np.asarray(np.logical_or.reduce([between(value, value) for value in condition.values]))
    return between(condition.low, condition.high)
