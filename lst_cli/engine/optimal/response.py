"""Each position's cheapest sale, once the limits that tie positions together have been given prices (ours).

    minimise   cost(q) + b·q + a·(q − q̄)² + μ·(q − τ·C)⁺ + f·[q > 0]

q is the value sold, and q̄ the one that would keep the position's weight. b, a, μ and f are what the prices come to for
this position: on each unit sold, on straying from q̄, on each unit that is late, and on making a trade at all.

The cost is a straight line through the ends of the full days, less a dip that is the same in every day. So the minimum
is within a day of that of the line, which has a formula, and within one day the problem is convex. It is found exactly,
although the cost is not convex.
"""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.engine.optimal.candidates import Candidates

_NEWTON_STEPS = 30  # at most; five or six are the rule


@dataclass(frozen=True, eq=False)
class Charges:
    """What is added to each candidate's cost, in money."""

    per_unit: Floats  # b
    per_square: Floats  # a
    neutral: Floats  # q̄
    per_late_unit: float  # μ
    per_trade: float  # f

    def total(self, candidates: Candidates, sold: Floats) -> Floats:
        """The cost of each one's sale, with the charges."""
        charged = self.per_unit * sold + self.per_square * (sold - self.neutral) ** 2
        return np.asarray(
            candidates.cost(sold) + charged + self.per_late_unit * candidates.late(sold) + self.per_trade * (sold > 0)
        )


def best_response(candidates: Candidates, charges: Charges, *, may_skip: bool = True) -> Floats:
    """The sale of each candidate that costs least with the charges. Unless `may_skip`, it is not left out.

    With lots, it is the better of the two allowed amounts beside that minimum.
    """
    amounts, day = candidates.amounts, candidates.day
    middle = np.floor(np.clip(_minimum_of_line(candidates, charges), amounts.least, amounts.most) / day)
    starts = [np.maximum(middle + step, 0) for step in (-1, 0, 1)] if (amounts.most > day).any() else [0 * middle]
    options = [np.clip(_minimum_in_day(candidates, charges, z), amounts.least, amounts.most) for z in starts]
    if amounts.lot.any():
        best = _cheapest(candidates, charges, options)
        options = [amounts.below(best), amounts.above(best)]
    return _cheapest(candidates, charges, [0 * day, *options] if may_skip else options)


def _cheapest(candidates: Candidates, charges: Charges, options: list[Floats]) -> Floats:
    best, least = options[0], charges.total(candidates, options[0])
    for option in options[1:]:
        total = charges.total(candidates, option)
        best, least = np.where(total < least, option, best), np.minimum(total, least)
    return best


def _minimum_of_line(candidates: Candidates, charges: Charges) -> Floats:
    """The minimum if every unit cost what it does in a full day. It is infinite where nothing holds it back."""
    slope = candidates.cost_of_day / candidates.day + charges.per_unit
    bend = np.maximum(2 * charges.per_square, np.finfo(float).tiny)
    with np.errstate(over="ignore"):
        late, on_time = (charges.neutral - (slope + extra) / bend for extra in (charges.per_late_unit, 0.0))
    return np.asarray(np.clip(candidates.problem.horizon * candidates.day, late, on_time))


def _minimum_in_day(candidates: Candidates, charges: Charges, full_days: Floats) -> Floats:
    """The minimum after so many full days, and before the end of the next: where the slope is 0."""
    costs, day = candidates.costs, candidates.day
    start = full_days * day
    gain = -(
        costs.fee
        + costs.spread
        + charges.per_unit
        + charges.per_late_unit * (full_days >= candidates.problem.horizon)
        + 2 * charges.per_square * (start - charges.neutral)
    )
    bend, size = 2 * charges.per_square * day, day / costs.depth
    below, above, knee = np.broadcast_arrays(costs.exponent, costs.exponent_above, costs.threshold / size)
    part = _root((1 + below) * costs.impact * size**below, below, bend, gain)
    past = np.flatnonzero(part > knee)
    if past.size:
        below, above, knee = below[past], above[past], knee[past]
        steep = (1 + above) * costs.impact[past] * size[past] ** below * knee ** (below - above)
        part[past] = np.maximum(_root(steep, above, bend[past], gain[past]), knee)
    return np.asarray(start + part * day)


def _root(factor: Floats, power: Floats, slope: Floats, target: Floats) -> Floats:
    """The y from 0 to 1 at which `factor·y^power + slope·y` is nearest to `target`.

    The sum is convex in log y, so Newton's steps from above never overshoot.
    """
    root = (target > 0).astype(float)
    inside = np.flatnonzero((target > 0) & (target < factor + slope))
    factor, power, slope, target = factor[inside], power[inside], slope[inside], target[inside]
    with np.errstate(divide="ignore", over="ignore"):
        log = np.minimum(np.minimum(np.log(target / factor) / power, np.log(target / slope)), 0)
    for _ in range(_NEWTON_STEPS):
        curved, straight = factor * np.exp(power * log), slope * np.exp(log)
        excess = curved + straight - target
        if (excess <= TOLERANCE * target).all():
            break
        log -= excess / (power * curved + straight)
    root[inside] = np.exp(log)
    return root
