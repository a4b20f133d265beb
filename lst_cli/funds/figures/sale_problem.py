"""A stress case as a problem for the optimiser: what has to be raised, and what is free to sell for it."""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import divide
from lst_cli.engine.costs import Costs
from lst_cli.engine.measures.tracking import Risk
from lst_cli.engine.optimal.problem import SaleProblem
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.stress.case import Case


def sale_problem(case: Case, costs: Costs, risk: Risk | None, shortfall_day: int) -> SaleProblem:
    """The problem of raising the case's outflow. What is not traded by `shortfall_day` is its shortfall.

    What matures within the case's horizon counts as raised, and so do gains on margin: neither is a trade.
    """
    portfolio, horizon = case.portfolio, case.horizon
    gains = portfolio.cash.copy()
    gains[case.fund.held] = False
    repaid = portfolio.matured_by(horizon)
    if gains.any():
        repaid = np.where(gains, portfolio.whole_sale.by(horizon), repaid)
    payments = case.dues.by(horizon) - case.dues.liabilities_by(horizon)
    left = portfolio.net_assets - (case.redemption * portfolio.net_assets + case.other_outflows + payments)
    desk = _in_time(case)
    desk = replace(desk, sellable=np.where(gains, 0.0, desk.sellable))
    return SaleProblem(desk, costs, risk, case.outflow, shortfall_day, repaid, left)


def _in_time(case: Case) -> Portfolio:
    """What a desk can trade, with no more of a held fund than its terms pay by the horizon.

    Redeeming from a fund costs nothing, so the optimiser would otherwise pay today's leavers with next year's cash.
    """
    desk, timetable = case.desk, case.portfolio.timetable
    if timetable is None:
        return desk
    on_terms = timetable.on_terms.copy()
    for fence in timetable.fences:
        on_terms[fence.rows] |= fence.first_day > 1 or fence.pace < 1
    paid = divide(case.portfolio.whole_sale.by(case.horizon), desk.value, 0.0)
    return replace(desk, sellable=np.where(on_terms, np.minimum(desk.sellable, paid), desk.sellable))
