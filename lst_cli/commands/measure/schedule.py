"""`lst schedule`: what is sold on which day?"""

from functools import partial
from typing import Annotated, Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case
from lst_cli.commands.shared.options import FundArgument, StressOptions
from lst_cli.commands.shared.results import (
    case_result,
    outflow_phrase,
    positions_table,
    repaid_phrase,
    top_rows,
)
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import Floats
from lst_cli.core.formatting import count, money, sentence
from lst_cli.core.provenance import Notice
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.schedule import daily_trades, days_that_fit, quantities, round_to_units, weights_after
from lst_cli.funds.stress.case import Case
from lst_cli.limits.caveats import unmet_warning
from lst_cli.limits.payment_caveats import held_too_long_warning, late_trades_warning
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER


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
    sale = case.sale()
    if whole_units:
        sale = Sale(round_to_units(sale.amount, case.unit_values, case.desk.available), case.desk.capacity)
    wanted = min(options.get("horizon") or sale.last_day, sale.last_day)
    days = min(wanted, days_that_fit(sale))
    sold = sale.by(days)
    trades = Table("trades", "Trades", partial(_trade_columns, case, sale, days))
    weights = _weights(case, sold, days)
    warnings = unmet_warning(case, sale, whole_units) + late_trades_warning(case, sale.attainable)
    warnings += held_too_long_warning(case, sale.attainable)
    if days < wanted:
        message = f"The sale takes {sale.last_day:,} days; only the first {days:,} are listed."
        warnings.append(Notice("schedule-cut", message))
    figures = [
        Figure("days", days, Unit.DAYS),
        Figure("value", float(sold.sum()), Unit.MONEY),
        Figure("total_days", sale.last_day, Unit.DAYS),
        Figure("repaid", float(case.repaid().sum()), Unit.MONEY),
    ]
    return case_result(
        "schedule",
        "Trading schedule",
        case,
        _answer(case, sold, days, sale.last_day),
        figures,
        [trades, weights],
        partial(_exhibits, trades, weights),
        parameters={"whole_units": whole_units},
        provenance=warnings,
    )


def _trade_columns(case: Case, sale: Sale, days: int) -> list[Column]:
    day, position, value = daily_trades(sale, days)
    return [
        Column("day", Unit.DAYS, day),
        Column("id", Unit.TEXT, case.fund.entries.id[position]),
        Column("quantity", Unit.NUMBER, quantities(value, case.unit_values[position])),
        Column("value", Unit.MONEY, value),
    ]


def _weights(case: Case, sold: Floats, days: int) -> Table:
    portfolio = case.portfolio
    return positions_table(
        "weights",
        f"Weights before and after day {days:,}, and of what was sold",
        case,
        case.listed,
        before=(Unit.SHARE, portfolio.signed / portfolio.net_assets),
        sold=(Unit.SHARE, sold / (float(sold.sum()) or np.nan)),
        after=(Unit.SHARE, weights_after(portfolio, sold + case.repaid())),
    )


def _exhibits(trades: Table, weights: Table) -> list[View | Chart]:
    top = top_rows(weights, "before", 10)
    return [View(trades), View(top, of=len(weights)), Chart(top.select("id", "before", "after"), "bar", "weight")]


def _answer(case: Case, sold: Floats, days: int, last_day: int) -> str:
    what = f"{money(float(sold.sum()), case.fund.currency)} of {count(int((sold > 0).sum()), 'position')}"
    what = f"{what} in {count(days, 'day')}" if sold.any() else "nothing"
    rest = f" The whole sale takes {count(last_day, 'day')}." if days < last_day else ""
    return (
        f"{sentence(MANNER[case.policy])} for {outflow_phrase(case)}, the fund sells {what}.{rest}{repaid_phrase(case)}"
    )
