"""The least cost at each tracking risk (T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3", 2021,
section 2.2.2, sets the two against each other)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.engine.optimal.conflict import workable
from lst_cli.engine.optimal.problem import Limits, SaleProblem
from lst_cli.engine.optimal.search import optimal_sale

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
