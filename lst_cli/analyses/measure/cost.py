"""`lst cost`: what does the sale cost?"""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case, path_of, policies_of, refuse_unused
from lst_cli.analyses.shared.options import File, FundArgument, StressOptions
from lst_cli.analyses.shared.results import MANNER, case_result, outflow_phrase, positions_table, sentence, top_rows
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import Floats, divide
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.formatting import amount, basis_points, count, money, quoted
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.costs import liquidation_shortfall
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.tracking import tracking_risk
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.funds.stress.risk import risk_model
from lst_cli.models.position import IDENTIFIERS
from lst_cli.readers.input_files import read_input
from lst_cli.readers.series import TRADES, read_rows
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.verdict.caveats import unmet_warning


@command
def cost(
    fund: FundArgument = None,
    *,
    sell: Annotated[File | None, Option("Cost your own trades: a table of id and quantity (or value).", "FILE")] = None,
    **options: Unpack[StressOptions],
) -> Result:
    """What does the sale cost in spread and market impact, and how far does it move the weights?

    Example: lst cost fund.yaml --redemption 10% --scenario march-2020
    """
    case = open_case(fund, options)
    portfolio, currency = case.portfolio, case.fund.currency
    prices, model = costing(case), risk_model(case)
    warnings: list[Notice] = []
    if sell:
        refuse_unused({"redemption": options.get("redemption")}, "can't go with --sell, whose trades set the size")
        planned, warnings = _own_trades(case, path_of(sell, options))
        sale = Sale(planned, portfolio.capacity)
        raised = portfolio.pass_through * float(planned.sum()) - case.other_outflows
        case = replace(case, redemption=max(raised, 0.0) / portfolio.net_assets)
    else:
        sale = case.sale()
        warnings += unmet_warning(case, sale)
    prices.require(sale.attainable)
    bill, sold = prices.costs.of_sale(sale), sale.attainable
    value, total, unsold = float(sold.sum()), float(bill.total.sum()), float((sale.amount - sold).sum())

    def share(part: Floats) -> float:
        return float(part.sum()) / value if value else math.nan

    figures = [
        Figure("cost", share(bill.total), Unit.BP, "Cost, of the value sold"),
        Figure("spread_cost", share(bill.spread), Unit.BP, "  spread"),
        Figure("impact_cost", share(bill.impact), Unit.BP, "  market impact"),
        Figure("explicit_cost", share(bill.explicit), Unit.BP, "  fees and taxes" if bill.explicit.any() else None),
        Figure("cost_of_net_assets", total / portfolio.net_assets, Unit.BP, "Cost, of net assets"),
        Figure("cost_amount", total, Unit.MONEY),
        Figure("value", value, Unit.MONEY),
        Figure("days", sale.last_day, Unit.DAYS),
        Figure("unsold", unsold, Unit.MONEY, "Planned, but illiquid" if unsold else None),
        Figure("tracking_risk", tracking_risk(model.risk, portfolio, sold), Unit.BP, "Tracking risk"),
        Figure("liquidation_shortfall", liquidation_shortfall(sale, 1), Unit.SHARE, "Not yet sold after day 1"),
    ]
    positions = positions_table(
        "positions",
        "By position",
        case,
        sold > 0,
        value=(Unit.MONEY, sold),
        cost=(Unit.BP, divide(bill.total, sold, np.nan)),
        cost_amount=(Unit.MONEY, bill.total),
        days=(Unit.DAYS, sale.finish),
    )
    compared = []
    for policy in policies_of(options) if case.outflow else ():
        other = case.sale(policy)
        unit_cost = prices.unit_cost_if_known(other)
        if math.isnan(unit_cost) and other.attainable.any():
            warnings.append(
                Notice("no-cost-data", f"The {policy} policy sells positions that lack a spread or a volatility.")
            )
        compared.append(
            (
                policy,
                unit_cost,
                tracking_risk(model.risk, portfolio, other.attainable),
                other.last_day,
                float(other.attainable.sum()),
            )
        )
    units = {"policy": Unit.TEXT, "cost": Unit.BP, "tracking_risk": Unit.BP, "days": Unit.DAYS, "value": Unit.MONEY}
    policies = Table.of("policies", "By policy", units, compared)

    def exhibits() -> list[View | Chart]:
        dearest = top_rows(positions, "cost_amount", 8, "The positions that cost most")
        return [
            View(policies, bar="cost"),
            Chart(policies.select("policy", "cost"), "bar", "cost"),
            View(dearest, of=len(positions)),
        ]

    how = "The trades sell" if sell else f"{sentence(MANNER[case.policy])} for {outflow_phrase(case)}, the fund sells"
    answer = f"{how} nothing: all that is planned is illiquid."
    if value:
        answer = (
            f"{how} {money(value, currency)} in {count(sale.last_day, 'day')}, at a cost of {money(total, currency)}: "
            f"{basis_points(total / value)} of the value sold."
        )
    answer += "".join(f" {warning.message}" for warning in warnings if warning.code == "outflow-not-met")
    return case_result(
        "cost",
        "Cost of the sale",
        case,
        answer,
        figures,
        [positions, policies],
        exhibits,
        parameters={**prices.parameters, "sell": sell},
        provenance=Provenance.of(warnings, prices.provenance + model.provenance),
    )


def _own_trades(case: Case, path: Path) -> tuple[Floats, list[Notice]]:
    """The value to sell of each position, from a user's list. Rows of one position add up."""
    source = read_input(path)
    table = read_rows(source, TRADES)
    rows, positions, portfolio = table.rows, case.fund.positions, case.portfolio
    key = next(name for name in IDENTIFIERS if name in rows)
    places: dict[str, list[int]] = {}
    for place, name in enumerate(positions.texts(key if key in positions else "id")):
        places.setdefault(name, []).append(place)
    planned, problems = np.zeros(portfolio.value.size), []
    for name, units, value, line in zip(
        rows.texts(key), rows.numbers("quantity"), rows.numbers("market_value"), rows.data["line"]
    ):
        found = places.get(name, []) if name else []
        if len(found) != 1:
            fault = f"the fund holds {'several positions' if found else 'nothing'} with the {key} {quoted(name)}"
            problems.append(
                Problem(fault, source.name, int(line), key, "`lst validate --table positions` lists the ids.")
            )
            continue
        place = found[0]
        by_units = units * case.unit_values[place]
        if math.isnan(by_units) and math.isnan(value):
            problems.append(
                Problem(f"{name} has no price per unit", source.name, int(line), None, "Give the value to sell.")
            )
            continue
        planned[place] += value if math.isnan(by_units) else by_units
        if planned[place] > portfolio.available[place] * (1 + 1e-9):
            unit = 1.0 if math.isnan(by_units) else case.unit_values[place]
            fault = (
                f"sells {amount(planned[place] / unit)} of {name}, but only "
                f"{amount(portfolio.available[place] / unit)} is held and can be sold"
            )
            problems.append(Problem(fault, source.name, int(line)))
    raise_problems(problems)
    return np.minimum(planned, portfolio.available), table.notices
