"""`lst optimize`: the cheapest sale within limits."""

import math
from dataclasses import replace
from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case, policies_of
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import MANNER, case_result, outflow_phrase, positions_table, top_rows
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import Floats, at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, money, percent
from lst_cli.engine.optimal.relaxation import LimitName, Limits, SaleProblem
from lst_cli.engine.optimal.search import Trades, measure, optimal_sale
from lst_cli.engine.policies import POLICIES
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.funds.stress.risk import risk_model
from lst_cli.models.scalars import Share, Volatility
from lst_cli.result import Chart, Figure, Result, Table, Unit, View

_FLAGS: dict[LimitName, str] = {"tracking_risk": "max_tracking_risk", "shortfall": "max_shortfall", "cash": "min_cash"}
_FRONTIER_POINTS = 9


@command
def optimize(
    fund: FundArgument = None,
    *,
    max_tracking_risk: Annotated[Volatility | None, Option("The most tracking risk, such as 20bp.", "RATE")] = None,
    max_shortfall: Annotated[
        Share | None, Option("The most of the sale that may be unsold at --horizon (here 1 by default).", "RATE")
    ] = None,
    min_cash: Annotated[Share | None, Option("The least cash to keep, as a share of what is left.", "RATE")] = None,
    frontier: Annotated[bool, Option("Also give the least cost at each tracking risk.")] = False,
    **options: Unpack[StressOptions],
) -> Result:
    """The cheapest sale within limits on tracking risk, shortfall and cash.

    A lower bound shows how far from the best it can be. Its trades, as CSV, feed `lst cost --sell`.

    Example: lst optimize fund.yaml --redemption 10% --max-tracking-risk 20bp --max-shortfall 10%
    """
    case = open_case(fund, options)
    day = options.get("horizon") or case.scenario.terms.horizon or 1
    prices, model = costing(case), risk_model(case)
    if at_least(case.outflow, case.portfolio.net_assets):
        raise InputError(
            "takes the whole fund, which leaves nothing to choose", field="redemption", hint="Use `lst cost`."
        )
    problem = SaleProblem(case.portfolio, prices.costs, model.risk, case.outflow, day)
    prices.require(problem.most)
    if model.risk is None and (max_tracking_risk is not None or frontier):
        raise InputError(
            model.provenance.warnings[0].message, field="--frontier" if frontier else "--max-tracking-risk"
        )
    if np.any(np.less(prices.costs.exponent_above, prices.costs.exponent)):
        raise InputError(
            f"the {prices.name} model's exponent falls above its threshold, so a day's cost is not convex and "
            "has no bound"
        )
    limits = Limits(max_tracking_risk, max_shortfall, min_cash)
    plans = {policy: case.sale(policy).amount for policy in POLICIES}
    best, bound = optimal_sale(problem, limits, plans.values())
    sold = best.sold if best else np.zeros(problem.most.size)
    shown = best or Trades(sold, math.nan, math.nan, math.nan, math.nan, False)
    figures = [
        Figure("feasible", best is not None, Unit.FLAG),
        Figure("cost", shown.cost, Unit.BP, "Cost, of the value sold"),
        Figure("lower_bound", bound, Unit.BP, "No sale costs less than"),
        Figure("gap", shown.cost - bound, Unit.BP),
        Figure("tracking_risk", shown.tracking_risk, Unit.BP, "Tracking risk"),
        Figure("liquidation_shortfall", shown.shortfall, Unit.SHARE, f"Not yet sold after day {day}"),
        Figure("cash_after", shown.cash_after, Unit.SHARE, "Cash afterwards"),
    ]
    trades = positions_table(
        "trades", "Trades", case, sold > 0, quantity=(Unit.NUMBER, sold / case.unit_values), value=(Unit.MONEY, sold)
    )
    measured = {policy: measure(problem, plans[policy]) for policy in policies_of(options)}
    policies = Table.of(
        "policies",
        "The policies, for comparison",
        {
            "policy": Unit.TEXT,
            "cost": Unit.BP,
            "saving": Unit.BP,
            "tracking_risk": Unit.BP,
            "liquidation_shortfall": Unit.SHARE,
            "within_limits": Unit.FLAG,
        },
        [
            (policy, one.cost, one.cost - shown.cost, one.tracking_risk, one.shortfall, one.within(limits))
            for policy, one in measured.items()
        ],
    )
    points = _frontier(problem, limits, list(plans.values())) if frontier else []
    curve = Table.of(
        "frontier",
        "The least cost at each tracking risk",
        {"tracking_risk": Unit.BP, "cost": Unit.BP, "lower_bound": Unit.BP},
        points,
    )

    def exhibits() -> list[View | Chart]:
        top = top_rows(trades, "value", 10, "The largest trades")
        return [
            View(policies),
            View(top, bar="value", of=len(trades)),
            View(curve),
            *([Chart(curve, "line", "cost")] if points else []),
        ]

    if best:
        answer = _answer(case, best, bound, measure(problem, plans["pro-rata"]))
    else:
        answer, nearest = _conflict(case, problem, limits)
        figures = [replace(figure, label=None) for figure in figures] + nearest
    given = {flag: getattr(limits, name) for name, flag in _FLAGS.items()}
    return case_result(
        "optimize",
        "Optimal liquidation",
        case,
        answer,
        figures,
        [trades, curve, policies],
        exhibits,
        parameters={"horizon": day, **prices.parameters, **given},
        provenance=prices.provenance + model.provenance,
    )


def _answer(case: Case, best: Trades, bound: float, even: Trades) -> str:
    total = money(best.cost * float(best.sold.sum()), case.fund.currency)
    gap = (
        "The solver proved no bound."
        if math.isnan(bound)
        else f"No sale can beat it by more than {(best.cost - bound) * 1e4:.2f} bp."
    )
    against = f", against {basis_points(even.cost)} {MANNER['pro-rata']}" if math.isfinite(even.cost) else ""
    return (
        f"The cheapest sale found for {outflow_phrase(case)} costs {total}: {basis_points(best.cost)}{against}. {gap}"
    )


def _conflict(case: Case, problem: SaleProblem, limits: Limits) -> tuple[str, list[Figure]]:
    """Why there is no sale, and for each limit the nearest value that would work with the others."""
    if not at_least(float(problem.most.sum()), problem.gross):
        most = (
            case.portfolio.pass_through * float(problem.most.sum()) - case.other_outflows
        ) / case.portfolio.net_assets
        answer = (
            f"No sale raises {outflow_phrase(case)}: all that can be sold pays a redemption of {percent(max(most, 0))}."
        )
        return answer, [Figure("nearest_redemption", max(most, 0.0), Unit.SHARE)]
    given = [name for name in _FLAGS if getattr(limits, name) is not None]
    nearest = {name: _workable(name, problem.nearest(limits, name)) for name in given}
    joint = ", or "
    if all(map(math.isnan, nearest.values())):  # no one limit is to blame: loosen them in turn
        joint, loosened = " with ", Limits()
        for name in reversed(given):
            pick = min if name == "cash" else max
            nearest[name] = pick(_workable(name, problem.nearest(loosened, name)), getattr(limits, name))
            loosened = replace(loosened, **{name: nearest[name]})
    ways = [
        f"--{_FLAGS[name].replace('_', '-')} {_as_flag(name, value)}"
        for name, value in nearest.items()
        if not math.isnan(value)
    ]
    answer = (
        f"No sale for {outflow_phrase(case)} meets the limits together. The nearest that would work: "
        f"{joint.join(ways) or 'none was found'}."
    )
    return answer, [
        Figure(f"nearest_{_FLAGS[name]}", value, Unit.BP if name == "tracking_risk" else Unit.SHARE)
        for name, value in nearest.items()
    ]


def _workable(name: LimitName, edge: float) -> float:
    """A limit just inside the edge of what is possible, so that it works when typed back."""
    return (
        max(edge * (1 - 1e-5) - 1e-8, 0.0)
        if name == "cash"
        else edge * (1 + 2e-4) + (2e-5 if name == "shortfall" else 1e-7)
    )


def _as_flag(name: LimitName, value: float) -> str:
    if name == "tracking_risk":
        return f"{math.ceil(value * 1e6) / 100:g}bp"
    return f"{(math.floor if name == 'cash' else math.ceil)(value * 1e4) / 100:g}%"


def _frontier(problem: SaleProblem, limits: Limits, plans: list[Floats]) -> list[tuple[float, float, float]]:
    """From the least tracking risk that the other limits allow, to that of the cheapest sale of all."""
    free = replace(limits, tracking_risk=None)
    cheapest, _ = optimal_sale(problem, free, plans)
    if cheapest is None:
        return []
    least = _workable("tracking_risk", problem.nearest(free, "tracking_risk"))
    points = []
    for step in np.unique(
        least + max(cheapest.tracking_risk - least, 0) * np.linspace(0, 1, _FRONTIER_POINTS) ** 2
    ).tolist():
        best, bound = optimal_sale(problem, replace(limits, tracking_risk=step), [*plans, cheapest.sold])
        if best:
            plans = [*plans, best.sold]  # so that a looser limit is never dearer
            points.append((step, best.cost, bound))
    return points
