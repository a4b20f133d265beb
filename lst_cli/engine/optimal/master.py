"""The small conic program that blends proposals for groups of positions, and so puts a price on each limit.

    minimise   Σ θ·cost + penalty · (the breaches of the limits)     with θ ≥ 0, adding up to 1 in each group

A proposal is one sale for one group, and θ its weight. Its size doesn't depend on the number of positions.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.engine.optimal.conic import Affine, Program, constant, linear, stacked

# What a proposal uses, in this order; its exposures to risk come after. Each is scaled to be near 1.
RAISED, TRADES, LATE, CASH, VARIANCE, EXPOSURES = range(6)


@dataclass(frozen=True, eq=False)
class Allowance:
    """How much all groups together may use. They must raise 1."""

    ceilings: dict[int, float]  # for those of TRADES, LATE and CASH that are limited
    risk: float | None  # the most tracking risk
    risk_is_sum: bool  # of the exposures' absolute values; else it is √(exposures² + variance)

    def worth(self, prices: Floats) -> float:
        """The most that `prices · use` can be for a use that is allowed."""
        worth = prices[RAISED] + sum(prices[row] * ceiling for row, ceiling in self.ceilings.items())
        if self.risk is None:
            return float(worth)
        if self.risk_is_sum:
            return float(worth + self.risk * np.abs(prices[EXPOSURES:]).max())
        length, variance = float(np.linalg.norm(prices[EXPOSURES:])), prices[VARIANCE]
        if length >= 2 * variance * self.risk:  # all the risk is best spent on exposures
            return float(worth + self.risk * length)
        return float(worth + variance * self.risk**2 + length**2 / (4 * variance))


class Mix(NamedTuple):
    """The best blend of the proposals so far."""

    weights: Floats  # θ
    prices: Floats  # basis points for a unit of each use
    objective: float  # basis points, with the penalty
    breach: float


def best_mix(costs: Floats, uses: Floats, groups: Ints, allowance: Allowance, penalty: float) -> Mix:
    """Blend proposals, each with a cost in basis points, a row of `uses` and a group."""
    program = Program()
    weights, used = program.variables(costs.size), program.variables(uses.shape[1])
    program.zero(used.minus(linear(uses.T, weights)))
    program.zero(weights.into(groups, int(groups.max()) + 1).plus(-1.0))
    raised = used.take(np.array([RAISED]))
    excess = [raised.plus(-1.0), raised.times(-1.0).plus(1.0)]
    excess += [used.take(np.array([row])).plus(-ceiling) for row, ceiling in allowance.ceilings.items()]
    if allowance.risk is not None:
        excess.append(_excess_risk(program, used, allowance.risk, allowance.risk_is_sum))
    breaches = program.variables(len(excess))
    program.nonnegative(weights, breaches, breaches.minus(stacked(excess)))
    objective = weights.times(costs).total().plus(breaches.total().times(penalty))
    found = program.minimise(objective)
    prices = found.prices[: uses.shape[1]].copy()
    for row in (TRADES, LATE, CASH, VARIANCE):  # a ceiling's price is never negative, whatever the solver's noise
        limited = allowance.risk is not None if row == VARIANCE else row in allowance.ceilings
        prices[row] = prices[row] if limited and prices[row] > 0 else 0.0
    return Mix(
        np.maximum(weights.at(found.point), 0),
        prices,
        float(objective.at(found.point)[0]),
        float(breaches.at(found.point).sum()),
    )


def _excess_risk(program: Program, used: Affine, limit: float, is_sum: bool) -> Affine:
    """A row that is positive if the risk is over its limit."""
    exposures = used.take(np.arange(EXPOSURES, used.constant.size))
    if is_sum:
        sizes = program.variables(exposures.constant.size)
        program.nonnegative(sizes.minus(exposures), sizes.plus(exposures))
        return sizes.total().plus(-limit)
    square, one = program.variables(1), constant(np.ones(1))
    program.norm_at_most(stacked([exposures.times(2.0), square.minus(one)]), square.plus(one))  # exposures² ≤ square
    return square.plus(used.take(np.array([VARIANCE]))).plus(-(limit**2))
