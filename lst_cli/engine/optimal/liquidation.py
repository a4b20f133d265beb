"""All that is worked out for one optimal sale, as one value, with the least cost at each tracking risk.

T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 2.2.2, sets the two against each
other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.engine.optimal.conflict import Conflict, conflict_of, list_conflict, rules_to_drop, workable
from lst_cli.engine.optimal.problem import Limits, SaleProblem, Trades
from lst_cli.engine.optimal.rules import DeskRules
from lst_cli.engine.optimal.search import optimal_sale, tradable_sale
from lst_cli.engine.optimal.trade_list import is_tradable
from lst_cli.engine.policies import Policy

_STEPS = np.linspace(0, 1, 9) ** 2  # closer together at low risk, where the cost falls fastest


class FrontierPoint(NamedTuple):
    """A limit on tracking risk, the cost of the cheapest sale found within it, and its bound."""

    tracking_risk: float
    cost: float
    lower_bound: float


def cost_frontier(problem: SaleProblem, limits: Limits, known: Sequence[Floats]) -> list[FrontierPoint]:
    """From the least tracking risk that the other limits allow, to that of the cheapest sale of all."""
    free = replace(limits, tracking_risk=None)
    cheapest = optimal_sale(problem, free, known).trades
    if cheapest is None or not cheapest.count:
        return []
    least = workable(problem, free, "tracking_risk")
    plans, points = [*known, cheapest.sold], []
    for risk in np.unique(least + max(cheapest.tracking_risk - least, 0) * _STEPS).tolist():
        best, bound = optimal_sale(problem, replace(limits, tracking_risk=risk), plans)
        if best:
            plans.append(best.sold)  # so that a looser limit is never dearer
            points.append(FrontierPoint(risk, best.cost, bound))
    return points


@dataclass(frozen=True, eq=False)
class Liquidation:
    """The best sale found, or why there is none."""

    problem: SaleProblem
    limits: Limits
    rules: DeskRules
    best: Trades | None
    bound: float  # a cost that no sale can beat, as a share of the value sold; NaN if none was proved
    conflict: Conflict | None  # where there is no sale, although enough could be sold
    conflict_ignores_rules: bool  # its values give a sale, but perhaps no list
    policies: Mapping[Policy, Trades]
    frontier: list[FrontierPoint]

    def accepts(self, trades: Trades) -> bool:
        """Whether a sale would have been an answer."""
        if self.rules.given:
            return is_tradable(self.problem, self.limits, self.rules, trades)
        # A policy counts on only its own slice of what is repaid, and so may sell more than is needed.
        enough = trades.raises_outflow or (bool(self.problem.repaid.any()) and trades.value > self.problem.gross)
        return enough and trades.keeps(self.limits)


def liquidate(
    problem: SaleProblem, limits: Limits, rules: DeskRules, plans: Mapping[Policy, Floats], *, frontier: bool
) -> Liquidation:
    """Find the cheapest sale within the limits and the rules, and set it beside the policies' plans."""
    known = list(plans.values())
    free = optimal_sale(problem, limits, known)
    best, bound = tradable_sale(problem, limits, rules, free, known) if rules.given else free
    conflict, ignores_rules = None, False
    if best is None and problem.can_raise:
        conflict = list_conflict(problem, limits, rules) if rules.given else None
        if conflict is None:
            conflict = rules_to_drop(problem, limits, rules) if free.trades else conflict_of(problem, limits)
            ignores_rules = rules.given and not free.trades
    return Liquidation(
        problem=problem,
        limits=limits,
        rules=rules,
        best=best,
        bound=bound,
        conflict=conflict,
        conflict_ignores_rules=ignores_rules,
        policies={policy: problem.measure(plan) for policy, plan in plans.items()},
        frontier=cost_frontier(problem, limits, known) if frontier else [],
    )
