"""`lst schedule`: what is sold on which day?"""

from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import MANNER, case_result, outflow_phrase, positions_table, sentence, top_rows
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import MAX_DAYS
from lst_cli.core.formatting import count, money
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.kernel import Sale, first_true
from lst_cli.engine.measures.schedule import daily_trades, round_to_units, weights_after
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.verdict.caveats import unmet_warning

_MOST_TRADES = 5_000_000


@command
def schedule(
    fund: FundArgument = None,
    *,
    whole_units: Annotated[bool, Option("Round each planned quantity to the nearest unit.")] = False,
    **options: Unpack[StressOptions],
) -> Result:
    """What is sold on which day, and which weights does that leave?

    The trades run to the end of the sale, or to --horizon if it is given.

    Example: lst schedule fund.yaml --policy pro-rata --output trades.csv
    """
    case = open_case(fund, options)
    portfolio, ids, currency = case.portfolio, case.fund.entries.id, case.fund.currency
    planned = case.sale().amount
    if whole_units:
        planned = round_to_units(planned, case.unit_values, portfolio.available)
    sale = Sale(planned, portfolio.capacity)
    wanted = min(options.get("horizon") or sale.last_day, sale.last_day)
    days = min(wanted, first_true(lambda day: bool(np.minimum(sale.finish, day + 1).sum() > _MOST_TRADES), 1, MAX_DAYS))
    sold = sale.by(days)
    value = float(sold.sum())

    def trade_columns() -> list[Column]:
        day, position, amount = daily_trades(sale, days)
        quantity = amount / case.unit_values[position]
        whole = np.round(quantity)
        return [
            Column("day", Unit.DAYS, day),
            Column("id", Unit.TEXT, ids[position]),
            Column("quantity", Unit.NUMBER, np.where(np.abs(quantity - whole) < 1e-9 * whole, whole, quantity)),
            Column("value", Unit.MONEY, amount),
        ]

    trade_list = Table("trades", "Trades", trade_columns)
    weights = positions_table(
        "weights",
        f"Weights before and after day {days:,}, and of what was sold",
        case,
        case.listed,
        before=(Unit.SHARE, portfolio.signed / portfolio.net_assets),
        sold=(Unit.SHARE, sold / (value or np.nan)),
        after=(Unit.SHARE, weights_after(portfolio, sold)),
    )

    def exhibits() -> list[View | Chart]:
        top = top_rows(weights, "before", 10)
        return [
            View(trade_list),
            View(top, of=len(weights)),
            Chart(top.select("id", "before", "after"), "bar", "weight"),
        ]

    warnings = unmet_warning(case, sale, whole_units)
    if days < wanted:
        warnings.append(
            Notice("schedule-cut", f"The sale takes {sale.last_day:,} days; only the first {days:,} are listed.")
        )
    rest = f" The whole sale takes {count(sale.last_day, 'day')}." if days < sale.last_day else ""
    answer = (
        f"{sentence(MANNER[case.policy])} for {outflow_phrase(case)}, the fund sells {money(value, currency)} of "
        f"{count(int((sold > 0).sum()), 'position')} in {count(days, 'day')}.{rest}"
    )
    figures = [
        Figure("days", days, Unit.DAYS),
        Figure("value", value, Unit.MONEY),
        Figure("total_days", sale.last_day, Unit.DAYS),
    ]
    return case_result(
        "schedule",
        "Trading schedule",
        case,
        answer,
        figures,
        [trade_list, weights],
        exhibits,
        parameters={"whole_units": whole_units},
        provenance=Provenance.of(warnings),
    )
