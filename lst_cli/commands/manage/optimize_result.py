"""An optimal sale in words, figures and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lst_cli.commands.shared.results import case_result, outflow_phrase, top_rows
from lst_cli.core.arrays import Floats, at_least, ceil, floor
from lst_cli.core.formatting import basis_points, count, flag_of, listing, money, percent
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.engine.optimal.conflict import Conflict
from lst_cli.engine.optimal.liquidation import Liquidation
from lst_cli.engine.optimal.problem import SOLVER_ZERO, Trades
from lst_cli.engine.policies import Policy
from lst_cli.funds.figures.sale_problem import sale_problem
from lst_cli.funds.stress.case import Case
from lst_cli.limits.payment_caveats import late_trades_warning
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER

_OPTIONS = {  # each limit and rule: its option, and the unit of its value
    "tracking_risk": ("max_tracking_risk", Unit.BP),
    "shortfall": ("max_shortfall", Unit.SHARE),
    "cash": ("min_cash", Unit.SHARE),
    "max_trades": ("max_trades", Unit.COUNT),
    "min_ticket": ("min_ticket", Unit.MONEY),
    "lots": ("round_lots", Unit.FLAG),
}
_NAME_WIDTH = 24  # characters of a name that fit on a screen beside the figures


def liquidation_result(
    case: Case, solution: Liquidation, shown: Sequence[Policy], parameters: Mapping[str, Any], provenance: Provenance
) -> Result:
    """The result of `optimize`, with these policies beside it."""
    best = solution.best or Trades(np.zeros(solution.problem.most.size), math.nan, math.nan, math.nan, math.nan, False)
    trades = _trades_table(case, best.sold)
    policies = _policies_table(solution, shown, best.cost)
    units = {"tracking_risk": Unit.BP, "cost": Unit.BP, "lower_bound": Unit.BP}
    curve = Table.of("frontier", "The least cost at each tracking risk", units, solution.frontier)

    def exhibits() -> list[View | Chart]:
        chart = [Chart(curve, "line", "cost")] if solution.frontier else []
        return [View(policies), View(_largest(trades), bar="value", of=len(trades)), View(curve), *chart]

    figures = _figures(solution, best)
    if solution.best:
        answer = _answer(case, solution, best)
        repaid = float(solution.problem.repaid.sum())
        if best.count and repaid:
            answer += f" Another {money(repaid, case.fund.currency)} comes in without a sale."
        too_late = late_trades_warning(case, best.sold)
        provenance = Provenance.of(too_late, _after_horizon(case, solution, best), provenance)
    else:
        conflict = solution.conflict
        answer, nearest = _no_sale(case, solution, conflict) if conflict else _too_little(case, solution)
        figures = [replace(figure, label=None) for figure in figures] + nearest
    if solution.problem.repaid.any():
        provenance += (
            f"What matures by day {case.horizon:,}, and any gain on margin, counts as raised, and is not sold."
        )
    if solution.rules.given and solution.frontier:
        provenance += "The frontier is that of sales of any size and number, without the rules of the list."
    given = vars(solution.limits) | vars(solution.rules) | {"lots": solution.rules.lots is not None}
    return case_result(
        "optimize",
        "Optimal liquidation",
        case,
        answer,
        figures,
        [trades, curve, policies],
        exhibits,
        parameters={"horizon": solution.problem.horizon, **parameters}
        | {option: given[name] for name, (option, _) in _OPTIONS.items()},
        provenance=provenance,
    )


def _figures(solution: Liquidation, best: Trades) -> list[Figure]:
    listed, problem = solution.rules.given, solution.problem
    repaid = float(problem.repaid.sum())
    return [
        Figure("feasible", solution.best is not None, Unit.FLAG),
        Figure("cost", best.cost, Unit.BP, "Cost, of the value sold"),
        Figure("lower_bound", solution.bound, Unit.BP, "No sale costs less than"),
        Figure("gap", best.cost - solution.bound, Unit.BP),
        Figure("tracking_risk", best.tracking_risk, Unit.BP, "Tracking risk"),
        Figure("liquidation_shortfall", best.shortfall, Unit.SHARE, f"Not yet sold after day {problem.horizon}"),
        Figure("cash_after", best.cash_after, Unit.SHARE, "Cash afterwards"),
        Figure("trades", best.count, Unit.COUNT, "Trades" if listed else None),
        Figure("value", best.value, Unit.MONEY, "Value sold" if listed else None),
        Figure("repaid", repaid, Unit.MONEY, "Comes in without a sale" if repaid else None),
    ]


def _trades_table(case: Case, sold: Floats) -> Table:
    entries, listed = case.fund.entries, sold > 0

    def columns() -> list[Column]:
        units = sold[listed] / case.unit_values[listed]
        return [
            Column("id", Unit.TEXT, entries.id[listed]),
            Column("quantity", Unit.NUMBER, np.where(floor(units) == ceil(units), np.round(units), units)),
            Column("value", Unit.MONEY, sold[listed]),
            Column("name", Unit.TEXT, entries.name[listed]),
            Column("side", Unit.TEXT, ["sell"] * units.size),
        ]

    return Table("trades", "Trades", columns)


def _largest(trades: Table) -> Table:
    """The largest trades for a screen, with their names if they have any."""
    top = top_rows(trades, "value", 10, "The largest trades")
    names = replace(top.columns["name"], values=[name[:_NAME_WIDTH].strip() for name in top["name"]])
    columns = [top.columns["id"], *([names] if any(names.values) else []), top.columns["quantity"]]
    return Table(top.name, top.title, [*columns, top.columns["value"]])


def _policies_table(solution: Liquidation, shown: Sequence[Policy], best_cost: float) -> Table:
    units = {
        "policy": Unit.TEXT,
        "cost": Unit.BP,
        "saving": Unit.BP,
        "tracking_risk": Unit.BP,
        "liquidation_shortfall": Unit.SHARE,
        "within_limits": Unit.FLAG,
    }
    measured = [(policy, solution.policies[policy]) for policy in shown]
    rows = [
        (policy, sale.cost, sale.cost - best_cost, sale.tracking_risk, sale.shortfall, solution.accepts(sale))
        for policy, sale in measured
    ]
    return Table.of("policies", "The policies, for comparison", units, rows)


def _answer(case: Case, solution: Liquidation, best: Trades) -> str:
    currency, even = case.fund.currency, solution.policies["pro-rata"]
    if not best.count:
        return f"Nothing has to be sold for {outflow_phrase(case)}: what comes in by day {case.horizon:,} pays it."
    costs = f"costs {money(best.cost * best.value, currency)}: {basis_points(best.cost)}"
    proved = not math.isnan(solution.bound)
    if solution.rules.given:
        bound = (
            f", against a bound of {basis_points(solution.bound)} for sales of any size and number" if proved else ""
        )
        return (
            f"For {outflow_phrase(case)}, a list of {count(best.count, 'trade')} sells {money(best.value, currency)} "
            f"and {costs}{bound}. The search for a list is a heuristic, so a cheaper one may exist."
        )
    against = f", against {basis_points(even.cost)} {MANNER['pro-rata']}" if math.isfinite(even.cost) else ""
    gap = f"No sale can beat it by more than {(best.cost - solution.bound) * 1e4:.2f} bp."
    return (
        f"The cheapest sale found for {outflow_phrase(case)} {costs}{against}. "
        f"{gap if proved else 'The solver proved no bound.'}"
    )


def _after_horizon(case: Case, solution: Liquidation, best: Trades) -> Notice | None:
    """A warning if the trades are not cash by the time that the outflow is due."""
    proceeds = solution.problem.portfolio.proceeds(best.sold)
    needed = solution.problem.gross
    late = needed - float(proceeds.by(case.horizon).sum())
    if late <= SOLVER_ZERO * needed:
        return None
    fact = (
        f"{money(late, case.fund.currency)} of the sale ({percent(late / needed)}) is not cash by day "
        f"{case.horizon:,}, when the outflow is due."
    )
    advice = "Without --max-shortfall, all of the sale is cash by then."
    return Notice("sale-after-horizon", fact, advice, closes=fact)


def _horizon_binds(case: Case, solution: Liquidation) -> bool:
    """Whether more could be sold, if it did not have to be cash by the horizon."""
    if solution.limits.shortfall is not None:
        return False
    problem = solution.problem
    slower = sale_problem(case, problem.costs, problem.risk, problem.horizon, may_be_late=True)
    return not at_least(float(problem.for_sale.sum()), float(slower.for_sale.sum()))


def _too_little(case: Case, solution: Liquidation) -> tuple[str, list[Figure]]:
    """Where selling everything is not enough: the redemption that it would pay."""
    most = case.redemption_paid_by(float((solution.problem.for_sale + solution.problem.repaid).sum()))
    answer = f"No sale raises {outflow_phrase(case)}: all that can be sold pays a redemption of {percent(most)}."
    if _horizon_binds(case, solution):
        fact = (
            f"No sale raises {outflow_phrase(case)} by day {case.horizon:,}: all that can be cash by then pays a "
            f"redemption of {percent(most)}."
        )
        answer = Note(fact, "--max-shortfall 100% allows a slower sale.")
    return answer, [Figure("nearest_redemption", most, Unit.SHARE), Figure("binding", "redemption", Unit.TEXT)]


def _no_sale(case: Case, solution: Liquidation, conflict: Conflict) -> tuple[str, list[Figure]]:
    """Where the limits conflict: which of them binds, and the nearest value that would work."""
    names = list(conflict.ways)
    as_tried = solution.rules.given and not solution.conflict_ignores_rules
    ways = [_as_flag(name, value, as_tried) for name, value in conflict.ways.items()]
    if as_tried:
        flags = listing([_flag(name) for name in names], most=len(names))
        several_bind = "bind together" if conflict.together else "each bind"
        binds = "binds" if len(names) == 1 else several_bind
        opening = f"No list for {outflow_phrase(case)} was found that meets the limits: {flags} {binds}."
        opening += " The search for a list is a heuristic."
    else:
        opening = f"No sale for {outflow_phrase(case)} meets the limits together"
        opening += ", even of any size and number, and a list may need looser ones." if solution.rules.given else "."
    joint = " with " if conflict.together else ", or "
    figures = [
        Figure(f"nearest_{_OPTIONS[name][0]}", False if name == "lots" else value, _OPTIONS[name][1])
        for name, value in conflict.nearest.items()
    ]
    figures.append(Figure("binding", _OPTIONS[names[0]][0] if names else None, Unit.TEXT))
    if _horizon_binds(case, solution):
        opening += f" Without --max-shortfall, all of it has to be cash by day {case.horizon:,}."
    return f"{opening} The nearest that would work: {joint.join(ways) or 'none was found'}.", figures


def _flag(name: str) -> str:
    return flag_of(_OPTIONS[name][0])


def _as_flag(name: str, value: float | None, as_tried: bool) -> str:
    """A value as it would be typed: just as it was tried, or else rounded to the loose side."""
    if value is None:
        return "--max-shortfall 100%" if name == "shortfall" else f"no {_flag(name)}"
    scale, unit = {Unit.BP: (1e4, "bp"), Unit.SHARE: (100, "%")}.get(_OPTIONS[name][1], (1, ""))
    shown = value * scale
    if not as_tried:
        loosened = math.floor if name == "cash" else math.ceil
        shown = loosened(shown * 100) / 100
    return f"{_flag(name)} {shown:.14g}{unit}"
