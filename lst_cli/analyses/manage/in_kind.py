"""`lst in-kind`: pay with securities instead of cash."""

from typing import Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case
from lst_cli.analyses.shared.options import FundArgument, RedemptionOptions
from lst_cli.analyses.shared.results import case_result, positions_table, top_rows
from lst_cli.analyses.shared.signature import command
from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import count, money, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.tools.in_kind import basket
from lst_cli.result import Chart, Figure, Result, Unit, View


@command
def in_kind(fund: FundArgument = None, **options: Unpack[RedemptionOptions]) -> Result:
    """Pay a redemption with a pro-rata basket in whole units, and the balance in cash.

    Example: lst in-kind fund.yaml --redemption 10% --output basket.csv
    """
    case = open_case(fund, options)
    portfolio, currency = case.portfolio, case.fund.currency
    deliverable = ~case.fund.entries.is_class("cash", "derivative") & ~case.fund.entries.is_remainder
    units, values = basket(portfolio, case.redemption, case.unit_values, deliverable)
    owed, delivered = case.redemption * portfolio.net_assets, float(values.sum())
    balance = 0.0 if at_least(delivered, owed) else owed - delivered
    table = positions_table(
        "basket", "The basket", case, values > 0, quantity=(Unit.COUNT, units), value=(Unit.MONEY, values)
    )

    def exhibits() -> list[View | Chart]:
        top = top_rows(table, "value", 12)
        return [View(top, bar="value", of=len(table)), Chart(top.select("id", "value"), "bar", "value")]

    warnings = []
    if not at_least(cash := portfolio.free_cash, balance):
        message = (
            f"The cash balance of {money(balance, currency)} is more than the fund's cash of {money(cash, currency)}: "
            "it needs a sale."
        )
        warnings.append(Notice("cash-short", message))
    if (unitless := np.isnan(units) & (values > 0)).any():
        names = case.fund.name_largest(case.weights * unitless, 3)
        warnings.append(
            Notice(
                "no-quantity",
                f"The basket has {names} by value, not in whole units, for want of a quantity or a price.",
            )
        )
    answer = (
        f"A redemption of {percent(case.redemption)} ({money(owed, currency)}) is paid with a basket of "
        f"{count(len(table), 'position')} worth {money(delivered, currency)}, and {money(balance, currency)} in cash."
    )
    figures = [Figure("basket_value", delivered, Unit.MONEY), Figure("cash_balance", balance, Unit.MONEY)]
    notes = ["Quantities are rounded down. The leaver's share of cash and of derivatives is paid in cash."]
    return case_result(
        "in-kind",
        "Redemption in kind",
        case,
        answer,
        figures,
        [table],
        exhibits,
        provenance=Provenance.of(warnings, notes),
        uses_capacity=False,
    )
