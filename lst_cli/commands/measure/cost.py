"""`lst cost`: what does the sale cost?"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case, outflow_flags, path_of, policies_of, refuse_unused
from lst_cli.commands.shared.options import File, FundArgument, StressOptions
from lst_cli.commands.shared.results import (
    case_result,
    nothing_due_phrase,
    outflow_phrase,
    positions_table,
    repaid_phrase,
    top_rows,
)
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import Floats, divide
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.formatting import amount, basis_points, count, money, quoted, sentence
from lst_cli.core.provenance import Notice
from lst_cli.engine.costs import liquidation_shortfall
from lst_cli.engine.kernel import Sale
from lst_cli.engine.policies import Policy
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import SaleCost, costing
from lst_cli.funds.stress.risk import risk_model
from lst_cli.limits.caveats import unmet_warning
from lst_cli.limits.payment_caveats import held_too_long_warning, late_trades_warning
from lst_cli.models.position import IDENTIFIERS
from lst_cli.readers.input_files import read_input
from lst_cli.readers.series import TRADES, read_rows
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER

_WRITTEN_PRECISION = 1e-9  # a whole holding, written out to nine digits, is not more than is held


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
    prices, model = costing(case), risk_model(case)
    if sell:
        refuse_unused(outflow_flags(options), "can't go with --sell, whose trades set the size")
        planned, warnings = _own_trades(case, path_of(sell, options))
        sale, case = Sale(planned, case.desk.capacity), _paying(case, planned)
    else:
        sale = case.sale()
        warnings = unmet_warning(case, sale)
    late = late_trades_warning(case, sale.attainable) + held_too_long_warning(case, sale.attainable)
    costed = SaleCost(sale, prices, model.risk)
    figures, positions = _figures(case, costed), _positions(case, costed)
    shown = policies_of(options) if case.outflow else []
    policies, gaps = _policies({policy: SaleCost(case.sale(policy), prices, model.risk) for policy in shown})
    unmet = "".join(f" {warning.message}" for warning in warnings if warning.code == "outflow-not-met")
    return case_result(
        "cost",
        "Cost of the sale",
        case,
        _answer(case, costed, own=bool(sell)) + unmet,
        figures,
        [positions, policies],
        partial(_exhibits, positions, policies),
        parameters={**prices.parameters, "sell": sell},
        provenance=[warnings, late, gaps, prices.provenance, model.provenance],
    )


def _paying(case: Case, planned: Floats) -> Case:
    """The case at the redemption that a user's own trades pay, with the maturities and the margin gains."""
    portfolio = case.portfolio
    gains = portfolio.value[case.fund.held.stop : -1].sum()
    gross = float(np.maximum(planned, portfolio.matured_by(case.horizon)).sum() + gains)
    return replace(case, redemption=case.redemption_paid_by(gross))


def _figures(case: Case, costed: SaleCost) -> list[Figure]:
    bill, unsold = costed.bill, costed.unsold
    return [
        Figure("cost", costed.share(bill.total), Unit.BP, "Cost, of the value sold"),
        Figure("spread_cost", costed.share(bill.spread), Unit.BP, "  spread"),
        Figure("impact_cost", costed.share(bill.impact), Unit.BP, "  market impact"),
        Figure(
            "explicit_cost", costed.share(bill.explicit), Unit.BP, "  fees and taxes" if bill.explicit.any() else None
        ),
        Figure("cost_of_net_assets", costed.total / case.portfolio.net_assets, Unit.BP, "Cost, of net assets"),
        Figure("cost_amount", costed.total, Unit.MONEY),
        Figure("value", costed.value, Unit.MONEY),
        Figure("days", costed.sale.last_day, Unit.DAYS),
        Figure("unsold", unsold, Unit.MONEY, "Planned, but illiquid" if unsold else None),
        Figure("tracking_risk", costed.tracking_risk, Unit.BP, "Tracking risk"),
        Figure("liquidation_shortfall", liquidation_shortfall(costed.sale, 1), Unit.SHARE, "Not yet sold after day 1"),
    ]


def _positions(case: Case, costed: SaleCost) -> Table:
    sold, paid = costed.sale.attainable, costed.bill.total
    return positions_table(
        "positions",
        "By position",
        case,
        sold > 0,
        value=(Unit.MONEY, sold),
        cost=(Unit.BP, divide(paid, sold, np.nan)),
        cost_amount=(Unit.MONEY, paid),
        days=(Unit.DAYS, costed.sale.finish),
    )


def _policies(sales: Mapping[Policy, SaleCost]) -> tuple[Table, list[Notice]]:
    """The policies side by side. One whose sale can't be costed gets a warning, and doesn't stop the answer."""
    rows, warnings = [], []
    for policy, costed in sales.items():
        unit_cost = costed.prices.unit_cost_if_known(costed.sale)
        if math.isnan(unit_cost) and costed.value:
            message = f"The {policy} policy sells positions that lack a spread or a volatility."
            warnings.append(Notice("no-cost-data", message))
        rows.append((policy, unit_cost, costed.tracking_risk, costed.sale.last_day, costed.value))
    units = {"policy": Unit.TEXT, "cost": Unit.BP, "tracking_risk": Unit.BP, "days": Unit.DAYS, "value": Unit.MONEY}
    return Table.of("policies", "By policy", units, rows), warnings


def _exhibits(positions: Table, policies: Table) -> list[View | Chart]:
    dearest = top_rows(positions, "cost_amount", 8, "The positions that cost most")
    chart = Chart(policies.select("policy", "cost"), "bar", "cost")
    return [View(policies, bar="cost"), chart, View(dearest, of=len(positions))]


def _answer(case: Case, costed: SaleCost, own: bool) -> str:
    if not (own or case.outflow):
        return nothing_due_phrase(case)
    how = "The trades sell" if own else f"{sentence(MANNER[case.policy])} for {outflow_phrase(case)}, the fund sells"
    repaid = "" if own else repaid_phrase(case)
    currency = case.fund.currency
    if not costed.value:
        return f"{how} nothing.{repaid}" if repaid else f"{how} nothing: all that is planned is illiquid."
    return (
        f"{how} {money(costed.value, currency)} in {count(costed.sale.last_day, 'day')}, at a cost of "
        f"{money(costed.total, currency)}: {basis_points(costed.total / costed.value)} of the value sold.{repaid}"
    )


def _own_trades(case: Case, path: Path) -> tuple[Floats, list[Notice]]:
    """The value to sell of each position, from a user's list. Rows of one position add up."""
    source = read_input(path)
    table = read_rows(source, TRADES)
    rows, positions = table.rows, case.fund.positions
    available = np.maximum(case.desk.available, case.portfolio.available)  # what is about to mature may be sold too
    key = next(name for name in IDENTIFIERS if name in rows)
    places: dict[str, list[int]] = {}
    for place, name in enumerate(positions.texts(key if key in positions else "id")):
        places.setdefault(name, []).append(place)
    planned, problems = np.zeros(available.size), []
    for name, units, value, line in zip(
        rows.texts(key), rows.numbers("quantity"), rows.numbers("market_value"), rows.data["line"]
    ):
        matches = places.get(name, []) if name else []
        if len(matches) != 1:
            fault = f"the fund holds {'several positions' if matches else 'nothing'} with the {key} {quoted(name)}"
            hint = "`lst validate --table positions` lists the ids."
            problems.append(Problem(fault, source.name, int(line), key, hint))
            continue
        place = matches[0]
        by_units = units * case.unit_values[place]
        if math.isnan(by_units) and math.isnan(value):
            fault = f"{name} has no price per unit"
            problems.append(Problem(fault, source.name, int(line), hint="Give the value to sell."))
            continue
        planned[place] += value if math.isnan(by_units) else by_units
        if planned[place] > available[place] * (1 + _WRITTEN_PRECISION):
            unit = 1.0 if math.isnan(by_units) else case.unit_values[place]
            fault = (
                f"sells {amount(planned[place] / unit)} of {name}, but only "
                f"{amount(available[place] / unit)} is held and can be sold"
            )
            problems.append(Problem(fault, source.name, int(line)))
    raise_problems(problems)
    return np.minimum(planned, available), table.notices
