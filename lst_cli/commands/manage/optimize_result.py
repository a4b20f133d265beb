"""An optimal sale in words, figures and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lst_cli.commands.shared.results import case_result, outflow_phrase, top_rows
from lst_cli.core.arrays import Floats, at_least, ceil, floor
from lst_cli.core.formatting import basis_points, count, listing, money, percent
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
    case: Case, found: Liquidation, shown: Sequence[Policy], parameters: Mapping[str, Any], provenance: Provenance
) -> Result:
    """The result of `optimize`, with these policies beside it."""
    best = found.best or Trades(np.zeros(found.problem.most.size), math.nan, math.nan, math.nan, math.nan, False)
    trades, policies = _trades_table(case, best.sold), _policies_table(found, shown, best.cost)
    units = {"tracking_risk": Unit.BP, "cost": Unit.BP, "lower_bound": Unit.BP}
    curve = Table.of("frontier", "The least cost at each tracking risk", units, found.frontier)

    def exhibits() -> list[View | Chart]:
        chart = [Chart(curve, "line", "cost")] if found.frontier else []
        return [View(policies), View(_largest(trades), bar="value", of=len(trades)), View(curve), *chart]

    figures = _figures(found, best)
    if found.best:
        answer = _answer(case, found, best)
        if best.count and (repaid := float(found.problem.repaid.sum())):
            answer += f" Another {money(repaid, case.fund.currency)} comes in without a sale."
        provenance = Provenance.of(late_trades_warning(case, best.sold), _after_horizon(case, found, best), provenance)
    else:
        answer, nearest = _no_sale(case, found, found.conflict) if found.conflict else _too_little(case, found)
        figures = [replace(figure, label=None) for figure in figures] + nearest
    if found.problem.repaid.any():
        provenance += (
            f"What matures by day {case.horizon:,}, and any gain on margin, counts as raised, and is not sold."
        )
    if found.rules.given and found.frontier:
        provenance += "The frontier is that of sales of any size and number, without the rules of the list."
    given = vars(found.limits) | vars(found.rules) | {"lots": found.rules.lots is not None}
    return case_result(
        "optimize",
        "Optimal liquidation",
        case,
        answer,
        figures,
        [trades, curve, policies],
        exhibits,
        parameters={"horizon": found.problem.horizon, **parameters}
        | {option: given[name] for name, (option, _) in _OPTIONS.items()},
        provenance=provenance,
    )


def _figures(found: Liquidation, best: Trades) -> list[Figure]:
    listed, repaid = found.rules.given, float(found.problem.repaid.sum())
    return [
        Figure("feasible", found.best is not None, Unit.FLAG),
        Figure("cost", best.cost, Unit.BP, "Cost, of the value sold"),
        Figure("lower_bound", found.bound, Unit.BP, "No sale costs less than"),
        Figure("gap", best.cost - found.bound, Unit.BP),
        Figure("tracking_risk", best.tracking_risk, Unit.BP, "Tracking risk"),
        Figure("liquidation_shortfall", best.shortfall, Unit.SHARE, f"Not yet sold after day {found.problem.horizon}"),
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
    return Table(top.name, top.title, lambda: [*columns, top.columns["value"]])


def _policies_table(found: Liquidation, shown: Sequence[Policy], best_cost: float) -> Table:
    units = {
        "policy": Unit.TEXT,
        "cost": Unit.BP,
        "saving": Unit.BP,
        "tracking_risk": Unit.BP,
        "liquidation_shortfall": Unit.SHARE,
        "within_limits": Unit.FLAG,
    }
    measured = [(policy, found.policies[policy]) for policy in shown]
    rows = [
        (policy, one.cost, one.cost - best_cost, one.tracking_risk, one.shortfall, found.accepts(one))
        for policy, one in measured
    ]
    return Table.of("policies", "The policies, for comparison", units, rows)


def _answer(case: Case, found: Liquidation, best: Trades) -> str:
    currency, even = case.fund.currency, found.policies["pro-rata"]
    if not best.count:
        return f"Nothing has to be sold for {outflow_phrase(case)}: what comes in by day {case.horizon:,} pays it."
    costs = f"costs {money(best.cost * best.value, currency)}: {basis_points(best.cost)}"
    proved = not math.isnan(found.bound)
    if found.rules.given:
        bound = f", against a bound of {basis_points(found.bound)} for sales of any size and number" if proved else ""
        return (
            f"For {outflow_phrase(case)}, a list of {count(best.count, 'trade')} sells {money(best.value, currency)} "
            f"and {costs}{bound}. The search for a list is a heuristic, so a cheaper one may exist."
        )
    against = f", against {basis_points(even.cost)} {MANNER['pro-rata']}" if math.isfinite(even.cost) else ""
    gap = f"No sale can beat it by more than {(best.cost - found.bound) * 1e4:.2f} bp."
    return (
        f"The cheapest sale found for {outflow_phrase(case)} {costs}{against}. "
        f"{gap if proved else 'The solver proved no bound.'}"
    )


def _after_horizon(case: Case, found: Liquidation, best: Trades) -> Notice | None:
    """A warning if the trades are not cash by the time that the outflow is due."""
    proceeds, needed = found.problem.portfolio.proceeds(best.sold), found.problem.gross
    late = needed - float(proceeds.by(case.horizon).sum())
    if late <= SOLVER_ZERO * needed:
        return None
    fact = (
        f"{money(late, case.fund.currency)} of the sale ({percent(late / needed)}) is not cash by day "
        f"{case.horizon:,}, when the outflow is due."
    )
    advice = "Without --max-shortfall, all of the sale is cash by then."
    return Notice("sale-after-horizon", fact, advice, closes=fact)


def _horizon_binds(case: Case, found: Liquidation) -> bool:
    """Whether more could be sold, if it did not have to be cash by the horizon."""
    if found.limits.shortfall is not None:
        return False
    problem = found.problem
    slower = sale_problem(case, problem.costs, problem.risk, problem.horizon, may_be_late=True)
    return not at_least(float(problem.for_sale.sum()), float(slower.for_sale.sum()))


def _too_little(case: Case, found: Liquidation) -> tuple[str, list[Figure]]:
    """Where selling everything is not enough: the redemption that it would pay."""
    most = case.redemption_paid_by(float((found.problem.for_sale + found.problem.repaid).sum()))
    answer = f"No sale raises {outflow_phrase(case)}: all that can be sold pays a redemption of {percent(most)}."
    if _horizon_binds(case, found):
        fact = (
            f"No sale raises {outflow_phrase(case)} by day {case.horizon:,}: all that can be cash by then pays a "
            f"redemption of {percent(most)}."
        )
        answer = Note(fact, "--max-shortfall 100% allows a slower sale.")
    return answer, [Figure("nearest_redemption", most, Unit.SHARE), Figure("binding", "redemption", Unit.TEXT)]


def _no_sale(case: Case, found: Liquidation, conflict: Conflict) -> tuple[str, list[Figure]]:
    """Where the limits conflict: which of them binds, and the nearest value that would work."""
    names = list(conflict.ways)
    as_tried = found.rules.given and not found.conflict_ignores_rules
    ways = [_as_flag(name, value, as_tried) for name, value in conflict.ways.items()]
    if as_tried:
        flags = listing([_flag(name) for name in names], most=len(names))
        binds = "binds" if len(names) == 1 else "bind together" if conflict.together else "each bind"
        opening = f"No list for {outflow_phrase(case)} was found that meets the limits: {flags} {binds}."
        opening += " The search for a list is a heuristic."
    else:
        opening = f"No sale for {outflow_phrase(case)} meets the limits together"
        opening += ", even of any size and number, and a list may need looser ones." if found.rules.given else "."
    joint = " with " if conflict.together else ", or "
    figures = [
        Figure(f"nearest_{_OPTIONS[name][0]}", False if name == "lots" else value, _OPTIONS[name][1])
        for name, value in conflict.nearest.items()
    ]
    figures.append(Figure("binding", _OPTIONS[names[0]][0] if names else None, Unit.TEXT))
    if _horizon_binds(case, found):
        opening += f" Without --max-shortfall, all of it has to be cash by day {case.horizon:,}."
    return f"{opening} The nearest that would work: {joint.join(ways) or 'none was found'}.", figures


def _flag(name: str) -> str:
    return f"--{_OPTIONS[name][0].replace('_', '-')}"


def _as_flag(name: str, value: float | None, as_tried: bool) -> str:
    """A value as it would be typed: just as it was tried, or else rounded to the loose side."""
    if value is None:
        return "--max-shortfall 100%" if name == "shortfall" else f"no {_flag(name)}"
    scale, unit = {Unit.BP: (1e4, "bp"), Unit.SHARE: (100, "%")}.get(_OPTIONS[name][1], (1, ""))
    shown = value * scale if as_tried else (math.floor if name == "cash" else math.ceil)(value * scale * 100) / 100
    return f"{_flag(name)} {shown:.14g}{unit}"
