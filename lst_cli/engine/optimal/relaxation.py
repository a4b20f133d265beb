"""The optimal liquidation problem as a conic program (the paper poses it in section 2.2.2).

A position's sale is z full days and a part y of one more, and costs `z·g(1) + g(y)`, where g is a day's cost. g is
convex, so the problem is convex once each z is fixed. With z free between two whole numbers, it is the convex envelope
of the true cost, and its minimum is a lower bound. Amounts are shares of the whole sale, since in money
the solver goes wrong.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, ceil
from lst_cli.engine.costs import Costs
from lst_cli.engine.measures.tracking import FactorRisk, Risk
from lst_cli.engine.optimal.conic import Affine, Program, constant, stacked
from lst_cli.engine.portfolio import Portfolio

LimitName = Literal["tracking_risk", "shortfall", "cash"]
_BASIS_POINTS = 1e4
_TANGENTS = np.linspace(0, 1, 41)[1:] ** 2


@dataclass(frozen=True)
class Limits:
    """What a sale must respect. One that is None doesn't bind."""

    tracking_risk: float | None = None
    shortfall: float | None = None  # of the sale that is not traded by the horizon
    cash: float | None = None  # the least, as a share of the net assets that are left


class Relaxed(NamedTuple):
    """A solved relaxation."""

    sold: Floats  # money, in the portfolio's shape
    full_days: Floats  # z, for each tradable position
    bound: float  # no sale within these ranges of z is cheaper, as a share of the value sold


class SaleProblem:
    """Raise an outflow at least cost, within limits."""

    def __init__(self, portfolio: Portfolio, costs: Costs, risk: Risk | None, outflow: float, horizon: int) -> None:
        self.portfolio, self.costs, self.risk, self.horizon = portfolio, costs, risk, horizon
        self.gross = outflow / portfolio.pass_through
        self.left = portfolio.net_assets - outflow
        self.tradable = np.flatnonzero((portfolio.available > 0) & (portfolio.capacity > 0))
        self.most = np.minimum(portfolio.available, self.gross) * (portfolio.capacity > 0)
        day = np.minimum(portfolio.capacity, self.most)
        self.day = day[self.tradable]  # the unit of y and z
        self._day_impact = costs.impact_of_day(day)[self.tradable]
        self.most_full_days = (ceil(self.most[self.tradable] / self.day) - 1) * (self._day_impact > 0)

    def solve(self, limits: Limits, low: Floats, high: Floats) -> Relaxed | None:
        """The cheapest sale with each z from `low` to `high`; None if there is none."""
        program = Program()
        days = self._sale(program)
        for name, measure in self._measures(program, days, limits).items():
            program.nonnegative(measure.times(-1.0).plus(self._as_ceiling(name, getattr(limits, name))))
        free = np.flatnonzero(high > low)
        extra = program.variables(free.size)
        program.nonnegative(extra, extra.times(-1.0).plus((high - low)[free]))
        full_days = extra.into(free, low.size).plus(low)
        curved = np.flatnonzero(self._day_impact > 0)
        impact = full_days.take(curved).plus(self._impact_of_part(program, days.minus(full_days).take(curved), curved))
        linear = days.times(self.day * (self.costs.fee + self.costs.spread)[self.tradable])
        cost = linear.total().plus(impact.times(self._day_impact[curved]).total())
        found = program.minimise(cost.times(_BASIS_POINTS / self.gross))
        if found.status == "infeasible":
            return None
        sold = np.zeros(self.most.size)
        sold[self.tradable] = days.at(found.point) * self.day
        return Relaxed(sold, np.clip(full_days.at(found.point), low, high), found.bound / _BASIS_POINTS)

    def nearest(self, limits: Limits, name: LimitName) -> float:
        """The tightest value of one limit that can be met together with the others; NaN if none can."""
        program = Program()
        measures = self._measures(program, self._sale(program), Limits(**vars(limits) | {name: 0.0}))
        for other in [other for other in measures if other != name]:
            program.nonnegative(measures[other].times(-1.0).plus(self._as_ceiling(other, getattr(limits, other))))
        found = program.minimise(measures[name])
        if found.status != "solved":
            return np.nan
        return max(float(measures[name].at(found.point)[0]) / self._as_ceiling(name, 1.0), 0.0)

    @staticmethod
    def _as_ceiling(name: LimitName, limit: float) -> float:
        return limit * {"tracking_risk": 1e3, "shortfall": 1.0, "cash": -1.0}[name]

    def _sale(self, program: Program) -> Affine:
        """Each position's sale in days of its capacity; together they raise the outflow."""
        days = program.variables(self.tradable.size)
        program.nonnegative(days, days.times(-1.0).plus(self.most[self.tradable] / self.day))
        program.zero(days.times(self.day / self.gross).total().plus(-1.0))
        return days

    def _measures(self, program: Program, days: Affine, limits: Limits) -> dict[LimitName, Affine]:
        """For each limit that is given, the row that must stay under `_as_ceiling` of it."""
        portfolio, share = self.portfolio, days.times(self.day / self.gross)
        measures: dict[LimitName, Affine] = {}
        if limits.tracking_risk is not None and self.risk is not None:
            even = portfolio.value / portfolio.value.sum()
            change = share.times(-1.0).into(self.tradable, even.size).plus(even)
            measures["tracking_risk"] = _risk_of(
                program, self.risk, change.times(self._as_ceiling("tracking_risk", self.gross / self.left))
            )
        if limits.shortfall is not None:
            slow = np.flatnonzero(self.most[self.tradable] > self.horizon * self.day)
            late = program.variables(slow.size)
            program.nonnegative(late, late.minus(days.take(slow)).plus(self.horizon))
            measures["shortfall"] = late.times(self.day[slow] / self.gross).total()
        if limits.cash is not None:
            spent = share.take(np.flatnonzero(portfolio.cash[self.tradable])).total().times(self.gross / self.left)
            measures["cash"] = spent.plus(-float(portfolio.value[portfolio.cash].sum()) / self.left)
        return measures

    def _impact_of_part(self, program: Program, part: Affine, curved: Ints) -> Affine:
        """Rows at least as large as the impact of each part y of a day, over that of a full day."""
        program.nonnegative(part, part.times(-1.0).plus(1.0))
        impact, costs, chosen = program.variables(curved.size), self.costs, self.tradable[curved]
        below, knee, above = (
            np.broadcast_to(one, costs.depth.shape)[chosen]
            for one in (costs.exponent, costs.threshold, costs.exponent_above)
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
