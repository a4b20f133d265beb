"""`lst in-kind`: pay with securities instead of cash."""

from typing import Unpack

import numpy as np

from lst_cli.commands.shared.inputs import cost_terms_of, open_case, open_scenario, without_max_cost
from lst_cli.commands.shared.options import FundArgument, RedemptionOptions
from lst_cli.commands.shared.results import case_result, positions_table, top_rows
from lst_cli.commands.shared.signature import command
from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import count, money, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.tools.carve_outs import Basket, basket
from lst_cli.funds.stress.case import FUNDS_OWN_COSTS, Case
from lst_cli.result import Chart, Figure, Result, Unit, View


@command
def in_kind(fund: FundArgument = None, **options: Unpack[RedemptionOptions]) -> Result:
    """Pay a redemption with a pro-rata basket in whole units, and the balance in cash.

    Example: lst in-kind fund.yaml --redemption 10% --output basket.csv
    """
    scenario = without_max_cost(open_scenario(options.get("scenario"), options))
    case = open_case(fund, {**options, "scenario": scenario, "max_cost": None})
    entries = case.fund.entries
    deliverable = ~entries.is_class("cash", "derivative") & ~entries.is_remainder
    paid = basket(case.without_other_outflows().portfolio, case.redemption, case.unit_values, deliverable)
    columns = {"quantity": (Unit.COUNT, paid.units), "value": (Unit.MONEY, paid.values)}
    table = positions_table("basket", "The basket", case, paid.values > 0, **columns)

    def exhibits() -> list[View | Chart]:
        top = top_rows(table, "value", 12)
        return [View(top, bar="value", of=len(table)), Chart(top.select("id", "value"), "bar", "value")]

    notes = ["Quantities are rounded down. The leaver's share of cash and of derivatives is paid in cash."]
    if cost_terms_of(options) != FUNDS_OWN_COSTS:
        notes.append("A basket is delivered, not sold, so the options on costs have no effect.")
    return case_result(
        "in-kind",
        "Redemption in kind",
        case,
        _answer(case, paid),
        [Figure("basket_value", paid.delivered, Unit.MONEY), Figure("cash_balance", paid.cash_balance, Unit.MONEY)],
        [table],
        exhibits,
        provenance=Provenance.of(_warnings(case, paid), notes),
        uses_capacity=False,
    )


def _answer(case: Case, paid: Basket) -> str:
    currency = case.fund.currency
    return (
        f"A redemption of {percent(case.redemption)} ({money(paid.owed, currency)}) is paid with a basket of "
        f"{count(int(np.count_nonzero(paid.values)), 'position')} worth {money(paid.delivered, currency)}, and "
        f"{money(paid.cash_balance, currency)} in cash."
    )


def _warnings(case: Case, paid: Basket) -> list[Notice]:
    currency, warnings = case.fund.currency, []
    due = case.dues.by(case.horizon)
    cash = max(case.portfolio.free_cash - due, 0.0)
    if not at_least(cash, paid.cash_balance):
        message = (
            f"The cash balance of {money(paid.cash_balance, currency)} is more than the fund's cash of "
            f"{money(cash, currency)}{' after its calls and payments' if due else ''}: it needs a sale."
        )
        warnings.append(Notice("cash-short", message))
    if paid.tied_up:
        message = f"{money(paid.tied_up, currency)} of the leaver's slice is pledged or posted, and is paid in cash."
        warnings.append(Notice("not-free", message))
    unitless = np.isnan(paid.units) & (paid.values > 0)
    if unitless.any():
        names = case.fund.name_largest(case.weights * unitless, 3)
        message = f"The basket has {names} by value, not in whole units, for want of a quantity or a price."
        warnings.append(Notice("no-quantity", message))
    return warnings
