"""The optimal liquidation problem as a conic program, whose minimum no sale can beat (ours).

A position's sale is z full days at its capacity and a part y of one more, so it costs `z·g(1) + g(y)`, where g(y) is
the cost in money of selling the share y of a day's capacity. g is convex, so the problem is convex once each z is
fixed. With z free between two whole numbers, the cost is the convex envelope of the true one, and its minimum is a
lower bound. Amounts are shares of the whole sale, since in money the solver goes wrong.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, ceil
from lst_cli.engine.measures.tracking import FactorRisk, Risk
from lst_cli.engine.optimal.conic import Affine, Program, constant, stacked
from lst_cli.engine.optimal.problem import BASIS_POINTS, LimitName, Limits, SaleProblem

_TANGENTS = np.linspace(0, 1, 41)[1:] ** 2  # the shares of a day at which lines touch the cost; closer where it bends
_AS_CEILING = {"tracking_risk": 1e3, "shortfall": 1.0, "cash": -1.0}  # each limit as a ceiling on a number near 1


class Relaxed(NamedTuple):
    """A solved relaxation."""

    sold: Floats  # money, in the portfolio's shape
    full_days: Floats  # z, for each tradable position
    bound: float  # no sale within these ranges of z is cheaper, as a share of the value sold


class Relaxation:
    """The conic programs of one problem. Its arrays have an entry for each tradable position."""

    def __init__(self, problem: SaleProblem) -> None:
        self._problem, self._tradable = problem, problem.tradable
        day = np.minimum(problem.portfolio.capacity, problem.most)
        self.day = day[self._tradable]  # money: the unit of y and z
        self._most = problem.most[self._tradable]
        self._day_impact = problem.costs.impact_of_day(day)[self._tradable]
        self.most_full_days = (ceil(self._most / self.day) - 1) * (self._day_impact > 0)

    def solve(self, limits: Limits, low: Floats, high: Floats) -> Relaxed | None:
        """The cheapest sale with each z from `low` to `high`; None if there is none."""
        problem, program = self._problem, Program()
        days = self._sale(program)
        for name, measure in self._measures(program, days, limits).items():
            program.nonnegative(measure.times(-1.0).plus(_AS_CEILING[name] * getattr(limits, name)))
        free = np.flatnonzero(high > low)
        extra = program.variables(free.size)
        program.nonnegative(extra, extra.times(-1.0).plus((high - low)[free]))
        full_days = extra.into(free, low.size).plus(low)
        curved = np.flatnonzero(self._day_impact > 0)
        impact = full_days.take(curved).plus(self._impact_of_part(program, days.minus(full_days).take(curved), curved))
        linear = days.times(self.day * (problem.costs.fee + problem.costs.spread)[self._tradable])
        cost = linear.total().plus(impact.times(self._day_impact[curved]).total())
        solution = program.minimise(cost.times(BASIS_POINTS / problem.gross))
        if solution.status == "infeasible":
            return None
        sold = np.zeros(problem.most.size)
        sold[self._tradable] = days.at(solution.point) * self.day
        return Relaxed(sold, np.clip(full_days.at(solution.point), low, high), solution.bound / BASIS_POINTS)

    def nearest(self, limits: Limits, name: LimitName) -> float:
        """The tightest value of one limit that can be met together with the others; NaN if none can."""
        program = Program()
        measures = self._measures(program, self._sale(program), replace(limits, **{name: 0.0}))
        for other in [other for other in measures if other != name]:
            program.nonnegative(measures[other].times(-1.0).plus(_AS_CEILING[other] * getattr(limits, other)))
        solution = program.minimise(measures[name])
        if solution.status != "solved":
            return np.nan
        return max(float(measures[name].at(solution.point)[0]) / _AS_CEILING[name], 0.0)

    def _sale(self, program: Program) -> Affine:
        """Each position's sale in days of its capacity; together they raise the outflow."""
        days = program.variables(self._tradable.size)
        program.nonnegative(days, days.times(-1.0).plus(self._most / self.day))
        program.zero(days.times(self.day / self._problem.gross).total().plus(-1.0))
        return days

    def _measures(self, program: Program, days: Affine, limits: Limits) -> dict[LimitName, Affine]:
        """For each limit that is given, the row that must stay under `_AS_CEILING` times it."""
        problem, share = self._problem, days.times(self.day / self._problem.gross)
        measures: dict[LimitName, Affine] = {}
        if limits.tracking_risk is not None and problem.risk is not None:
            even = problem.neutral_sale(problem.gross) / problem.gross
            change = share.times(-1.0).into(self._tradable, even.size).plus(even)
            scale = _AS_CEILING["tracking_risk"] * problem.gross / problem.kept_after(problem.gross)
            measures["tracking_risk"] = _risk_of(program, problem.risk, change.times(scale))
        if limits.shortfall is not None:
            slow = np.flatnonzero(self._most > problem.horizon * self.day)
            late = program.variables(slow.size)
            program.nonnegative(late, late.minus(days.take(slow)).plus(problem.horizon))
            measures["shortfall"] = late.times(self.day[slow] / problem.gross).total()
        if limits.cash is not None:
            cash = np.flatnonzero(problem.portfolio.cash[self._tradable])
            spent = share.take(cash).total().times(problem.gross / problem.left)
            measures["cash"] = spent.plus(-problem.cash_held / problem.left)
        return measures

    def _impact_of_part(self, program: Program, part: Affine, curved: Ints) -> Affine:
        """Rows at least as large as the impact of each part y of a day, over that of a full day."""
        program.nonnegative(part, part.times(-1.0).plus(1.0))
        impact = program.variables(curved.size)
        costs = self._problem.costs
        chosen = self._tradable[curved]
        below, knee, above = (
            np.broadcast_to(term, costs.depth.shape)[chosen]
            for term in (costs.exponent, costs.threshold, costs.exponent_above)
        )
        past_knee = np.maximum(self.day[curved] / costs.depth[chosen] / knee, 1.0)
        # With γ₂ ≥ γ₁, a day's impact is the larger of the two regimes' curves.
        for rows, exponent, scale in (
            (past_knee > 0, below, past_knee ** (below - above)),
            (past_knee > 1, above, np.ones(curved.size)),
        ):
            for power in np.unique(exponent[rows]):
                these = np.flatnonzero(rows & (exponent == power))
                _power_at_most(program, part.take(these), float(power) + 1, impact.take(these).times(1 / scale[these]))
        return impact


def _power_at_most(program: Program, base: Affine, power: float, limit: Affine) -> None:
    """`base^power ≤ limit` on [0, 1]: exactly for 1.5 and 2, and else by tangents, which keep a lower bound valid."""
    one = constant(np.ones(base.constant.size))
    if power == 2:
        program.product_at_least_square(limit, one, base)
    elif power == 1.5:  # as two second-order cones, since the solver stalls on power cones
        root = program.variables(base.constant.size)
        program.product_at_least_square(base, one, root)
        program.product_at_least_square(limit, root, base)
    else:
        program.nonnegative(
            limit,
            *(limit.minus(base.times(power * at ** (power - 1))).plus((power - 1) * at**power) for at in _TANGENTS),
        )


def _risk_of(program: Program, risk: Risk, change: Affine) -> Affine:
    """A row at least as large as the tracking risk of a change of weights."""
    if isinstance(risk, FactorRisk):
        size = program.variables(1)
        own = change.times(risk.specific).take(np.flatnonzero(risk.specific))
        program.norm_at_most(stacked([change.combined(risk.factors), own]), size)
        return size
    sums = stacked([change.times(loading).into(group, int(group.max()) + 1) for group, loading in risk.terms])
    sizes = program.variables(sums.constant.size)
    program.nonnegative(sizes.minus(sums), sizes.plus(sums))
    return sizes.total()
