"""Which positions pass a `where` filter."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Ints, Mask
from lst_cli.models.asset_classes import PROPERTY_CLASSES
from lst_cli.models.columns import encode
from lst_cli.models.position import FILTER_FIELDS, TEXT_FIELDS, Positions
from lst_cli.models.rules import Condition, Filtered
from lst_cli.models.scalars import FLAG


def matches(positions: Positions, where: Sequence[Condition], rates: Mapping[str, float] | None = None) -> Mask:
    """The positions that meet every condition. The remainder meets none. `rates` converts its amounts, by field."""
    rows = ~positions.is_remainder
    for condition in where:
        if condition.field in TEXT_FIELDS:
            rows &= _text_meets(positions, condition)
        else:
            rows &= _meets(positions, condition, (rates or {}).get(condition.field, 1.0))
    return rows


def _text_meets(positions: Positions, condition: Condition) -> Mask:
    wanted = [value.casefold() for value in condition.values]
    rows = positions.says(condition.field, *wanted)
    if condition.field == "id" and "pool" in positions:  # lots that stay apart, as A and A#2, all answer to A
        rows |= positions.has("pool") & positions.says("key", *wanted)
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
        classes = [name for name in condition.values if name not in PROPERTY_CLASSES]
        rows = positions.is_class(*classes)
        return rows if len(classes) == len(condition.values) else rows | positions.is_property
    if FILTER_FIELDS[field].kind is FLAG:  # a blank is false
        return np.isin(positions.numbers(field) > 0, condition.values)
    column = 2 * positions.half_spread if field == "bid_ask_spread" else positions.numbers(field)

    def between(low: object, high: object) -> Mask:
        bottom = -math.inf if low is None else encode(field, low) * rate
        top = math.inf if high is None else encode(field, high) * rate
        if math.isnan(bottom):  # `rating: NR`
            return np.asarray(np.isnan(column))
        return (column >= bottom - TOLERANCE * abs(bottom)) & (column <= top + TOLERANCE * abs(top))

    if condition.values:
        return np.asarray(np.logical_or.reduce([between(value, value) for value in condition.values]))
    if field == "rating" and condition.high is not None:
        # A yield can show that a bond is weak, but not that it is sound.
        return between(condition.low, condition.high) & ~positions.is_unrated
    return between(condition.low, condition.high)
