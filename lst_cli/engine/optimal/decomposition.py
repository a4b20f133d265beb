"""The cheapest sale of a large fund, in time that grows in step with it (Dantzig and Wolfe's decomposition, 1960).

Only a few sums tie the positions together: the value raised, the count of trades, the value that is late, the cash
that is spent, and the exposures to risk. Give each a price, and every position has a best sale of its own (`response`).
A small conic program, the master, gives each sale that has been proposed for a group of positions a weight θ:

    minimise   Σ θ·cost + penalty · (the breaches of the limits)     with θ ≥ 0, adding up to 1 in each group

Its size doesn't depend on the number of positions, and its duals are the next prices. For any prices p,

    Σ_i min_q [cost_i(q) + p · use_i(q)] − max over the allowed uses of p · use

is a cost that no sale can beat, and the rounds end when the blend comes near it. The limits are convex, so a blend
that keeps them on average keeps them in fact.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask
from lst_cli.engine.optimal.candidates import Candidates, dense
from lst_cli.engine.optimal.conic import Affine, Program, constant, linear, stacked
from lst_cli.engine.optimal.problem import BASIS_POINTS, SOLVER_ZERO, Limits
from lst_cli.engine.optimal.response import Charges, best_response

# What a proposal uses, in this order; its exposures to risk come after. Each is scaled to be near 1.
RAISED, TRADES, LATE, CASH, VARIANCE, EXPOSURES = range(6)
_GROUPS = 24  # more give better prices in each round, and a slower master
_PATIENCE = 4  # rounds for which a proposal is kept unused
_UNUSED = 1e-7  # a weight or a breach under this is the solver's noise
_LEAST_RISK_UNIT = 1e-6  # risk is measured in units of its limit, but a limit may be 0
_HOPELESS = 10  # a bound of this many times the dearest unit shows that no sale keeps the limits
_PENALTY_GROWTH, _PENALTY_RANGE = 2.0, 1e4  # the penalty on a breach starts low, which keeps early prices sane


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
    solution = program.minimise(objective)
    prices = solution.prices[: uses.shape[1]].copy()
    for row in (TRADES, LATE, CASH, VARIANCE):  # a ceiling's price is never negative, whatever the solver's noise
        limited = allowance.risk is not None if row == VARIANCE else row in allowance.ceilings
        prices[row] = prices[row] if limited and prices[row] > 0 else 0.0
    return Mix(
        np.maximum(weights.at(solution.point), 0),
        prices,
        float(objective.at(solution.point)[0]),
        float(breaches.at(solution.point).sum()),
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


class Effort(NamedTuple):
    """When to stop: at a gap to the bound, as a share of the cost, or after so many rounds."""

    gap: float
    rounds: int


@dataclass(frozen=True, eq=False)
class Blend:
    """A mixture of sales of the candidates."""

    sold: Floats  # money
    chance: Floats  # the weight of the sales in which each one is traded
    order: Ints  # the candidates, with like ones side by side
    bound: float  # share of the value sold; infinite if no sale keeps the limits. With lots, it is an estimate


class _Uses:
    """Translates between the candidates' sales in money, and the master's groups, uses and prices."""

    def __init__(self, candidates: Candidates, limits: Limits, max_trades: int | None) -> None:
        problem, risk, rows = candidates.problem, candidates.risk, candidates.rows
        self._candidates, self._gross, self._max_trades = candidates, problem.gross, max_trades
        self._risk_unit = max(limits.tracking_risk or 0.0, _LEAST_RISK_UNIT)
        self._scale = 1 / (self._risk_unit * problem.kept_after(problem.gross))
        neutral = problem.neutral_sale(problem.gross)
        self.neutral, self._specific = neutral[rows], (risk.specific[rows] * self._scale) ** 2
        neutral[rows] = 0
        self._of_the_rest = np.zeros(EXPOSURES + risk.loadings.shape[1])
        self._of_the_rest[VARIANCE] = ((risk.specific * neutral * self._scale) ** 2).sum()
        self._of_the_rest[EXPOSURES:] = neutral @ risk.loadings * self._scale
        self.order, self.group = _grouped(candidates)
        self._starts = np.flatnonzero(np.diff(self.group[self.order], prepend=-1))
        self.groups = self._starts.size

    def allowance(self, limits: Limits) -> Allowance:
        """The limits in the master's units."""
        problem, ceilings = self._candidates.problem, {}
        if self._max_trades is not None:
            ceilings[TRADES] = 1.0
        if limits.shortfall is not None:
            ceilings[LATE] = limits.shortfall
        if limits.cash is not None:
            ceilings[CASH] = max(problem.cash_held - limits.cash * problem.left, 0.0) / self._gross
        risk = None if limits.tracking_risk is None else max(limits.tracking_risk, SOLVER_ZERO) / self._risk_unit
        return Allowance(ceilings, risk, self._candidates.risk.is_sum)

    def of(self, sold: Floats) -> tuple[Floats, Floats]:
        """Each group's cost in basis points, and its row of uses."""
        candidates, away = self._candidates, self.neutral - sold
        uses = np.tile(self._of_the_rest / self.groups, (self.groups, 1))
        uses[:, RAISED] = self._sums(sold) / self._gross
        uses[:, TRADES] = self._sums(sold > 0) / (self._max_trades or math.inf)
        uses[:, LATE] = self._sums(candidates.late(sold)) / self._gross
        uses[:, CASH] = self._sums(sold * candidates.is_cash) / self._gross
        if uses.shape[1] > EXPOSURES:
            from scipy.sparse import csr_array

            by_group = csr_array((away[self.order], self.order, np.append(self._starts, sold.size)))
            uses[:, VARIANCE] += self._sums(self._specific * away**2)
            uses[:, EXPOSURES:] = dense(by_group @ candidates.loadings) * self._scale
            uses[0, EXPOSURES:] += self._of_the_rest[EXPOSURES:]
        return self._sums(candidates.cost(sold)) * BASIS_POINTS / self._gross, uses

    def charges(self, prices: Floats) -> Charges:
        """What the prices come to for each candidate, in money."""
        candidates, money = self._candidates, prices * self._gross / BASIS_POINTS
        per_unit = (money[RAISED] + money[CASH] * candidates.is_cash) / self._gross
        return Charges(
            per_unit - candidates.loadings @ money[EXPOSURES:] * self._scale,
            money[VARIANCE] * self._specific,
            self.neutral,
            money[LATE] / self._gross,
            money[TRADES] / (self._max_trades or math.inf),
        )

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.group, values, self.groups)


def _grouped(candidates: Candidates) -> tuple[Ints, Ints]:
    """An order with like candidates side by side, and each one's group: a run in that order. Cash is kept apart."""
    cells, size = candidates.risk.cells, candidates.rows.size
    kind = np.where(candidates.is_cash, -1, 0 if cells is None else cells[candidates.rows])
    order = np.lexsort((candidates.cost_of_day / candidates.day, kind))
    run = np.arange(size) * _GROUPS // size
    group = np.empty(size, np.intp)
    group[order] = np.cumsum((np.diff(run, prepend=0) != 0) | (np.diff(kind[order], prepend=kind[order[0]]) != 0))
    return order, group


class _Proposals:
    """The sales that have been proposed for each group, and are still in use."""

    def __init__(self, uses: _Uses, first: Floats) -> None:
        self._group, self._sales = uses.group, [first]
        self.costs, self.uses = uses.of(first)
        self.groups = np.arange(uses.groups)
        self._sale = np.zeros(uses.groups, np.intp)
        self._idle = np.zeros(uses.groups, np.intp)

    def renew(self, mix: Mix, sold: Floats, costs: Floats, uses: Floats) -> None:
        """Drop those that have long been unused, and add a sale for the groups in which it beats them all."""
        standing = np.full(costs.size, np.inf)
        np.minimum.at(standing, self.groups, self.costs + self.uses @ mix.prices)
        new = np.flatnonzero(costs + uses @ mix.prices < standing - TOLERANCE * np.abs(standing))
        self._idle = np.where(mix.weights > _UNUSED, 0, self._idle + 1)
        self.keep((self._idle <= _PATIENCE) | (self._sale == 0))
        self.costs = np.concatenate([self.costs, costs[new]])
        self.uses = np.concatenate([self.uses, uses[new]])
        self.groups = np.concatenate([self.groups, new])
        self._sale = np.concatenate([self._sale, np.full(new.size, len(self._sales))])
        self._idle = np.concatenate([self._idle, np.zeros(new.size, np.intp)])
        self._sales.append(sold)

    def keep(self, kept: Mask) -> None:
        """Drop all others, but for one in a group that would be left without any."""
        kept = kept | (~np.isin(self.groups, self.groups[kept]) & (self._sale == 0))
        self.costs, self.uses, self.groups = self.costs[kept], self.uses[kept], self.groups[kept]
        self._sale, self._idle = self._sale[kept], self._idle[kept]

    def blend(self, weights: Floats) -> tuple[Floats, Floats]:
        """Each candidate's average sale, and the weight of the sales in which it is traded."""
        table = np.zeros((len(self._sales), int(self.groups.max()) + 1))
        table[self._sale, self.groups] = weights
        table /= np.maximum(table.sum(axis=0), _UNUSED)
        sold, chance = np.zeros(self._group.size), np.zeros(self._group.size)
        for number in np.flatnonzero(table.any(axis=1)):
            weight = table[number, self._group]
            sold += weight * self._sales[number]
            chance += weight * (self._sales[number] > 0)
        return sold, chance


def decompose(
    candidates: Candidates,
    limits: Limits,
    effort: Effort,
    *,
    margin: float,
    max_trades: int | None = None,
    start: Floats | None = None,
) -> Blend:
    """The cheapest blend that keeps the limits by a margin. With `start`, a sale to begin from, all are traded."""
    uses = _Uses(candidates, limits, max_trades)
    allowed, aimed_at = uses.allowance(limits), uses.allowance(limits.tightened(margin))
    first = candidates.amounts.below(uses.neutral) if start is None else start
    proposals = _Proposals(uses, first)
    penalty = max(float(candidates.cost_of_day.sum() / candidates.day.sum()) * BASIS_POINTS, 1.0)
    hopeless = _HOPELESS * max(candidates.dearest * BASIS_POINTS, 1.0)
    most_penalty = penalty * _PENALTY_RANGE
    bound = aimed_bound = -math.inf
    best_prices = None
    for rounds_left in reversed(range(effort.rounds)):
        mix = best_mix(proposals.costs, proposals.uses, proposals.groups, aimed_at, penalty)
        # Half way from the best prices so far: the master's own swing from one extreme to another.
        prices = mix.prices if best_prices is None else (mix.prices + best_prices) / 2
        sold = best_response(candidates, uses.charges(prices), may_skip=start is None)
        costs, used = uses.of(sold)
        charged = float(costs.sum() + used.sum(axis=0) @ prices)
        bound = max(bound, charged - allowed.worth(prices))
        if charged - aimed_at.worth(prices) > aimed_bound:
            aimed_bound, best_prices = charged - aimed_at.worth(prices), prices
        near = mix.objective - aimed_bound <= effort.gap * abs(mix.objective) + _UNUSED
        if not rounds_left or bound > hopeless or (near and (mix.breach < _UNUSED or penalty >= most_penalty)):
            break
        if mix.breach >= _UNUSED:
            penalty = min(penalty * _PENALTY_GROWTH, most_penalty)
        proposals.renew(mix, sold, costs, used)
    proposals.keep(mix.weights > _UNUSED)  # the solver leaves a trace of each proposal, which would be dust
    mix = best_mix(proposals.costs, proposals.uses, proposals.groups, aimed_at, penalty)
    return Blend(*proposals.blend(mix.weights), uses.order, math.inf if bound > hopeless else bound / BASIS_POINTS)
