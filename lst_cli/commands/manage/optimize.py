"""`lst optimize`: the cheapest sale within limits."""

from typing import Annotated, Unpack

import numpy as np

from lst_cli.commands.manage.optimize_result import liquidation_result
from lst_cli.commands.shared.inputs import open_case, policies_of
from lst_cli.commands.shared.options import FundArgument, StressOptions
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import at_least
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Provenance
from lst_cli.engine.optimal.liquidation import liquidate
from lst_cli.engine.optimal.problem import Limits, SaleProblem
from lst_cli.engine.optimal.rules import DeskRules
from lst_cli.engine.policies import POLICIES
from lst_cli.funds.figures.sale_problem import lots_of, sale_problem
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import Costing, costing
from lst_cli.funds.stress.risk import risk_model
from lst_cli.models.scalars import Amount, Numeric, Share, Volatility
from lst_cli.result import Result

_TradeCount = Annotated[int, Numeric(low=1, whole=True)]


@command
def optimize(
    fund: FundArgument = None,
    *,
    max_tracking_risk: Annotated[Volatility | None, Option("The most tracking risk, such as 20bp.", "RATE")] = None,
    max_shortfall: Annotated[
        Share | None,
        Option(
            "The share that may be unsold at --horizon (here 1). Default: all is cash by the fund's horizon.", "RATE"
        ),
    ] = None,
    min_cash: Annotated[Share | None, Option("The least cash to keep, as a share of what is left.", "RATE")] = None,
    max_trades: Annotated[
        _TradeCount | None, Option("The most trades in the list, lines of cash included.", "N")
    ] = None,
    min_ticket: Annotated[Amount | None, Option("The least value of a trade, unless it is all held.", "AMOUNT")] = None,
    round_lots: Annotated[bool, Option("Sell whole lots: `lot_size`, else one share or 1,000 of face value.")] = False,
    frontier: Annotated[bool, Option("Also give the least cost at each tracking risk.")] = False,
    **options: Unpack[StressOptions],
) -> Result:
    """The cheapest sale within limits on tracking risk, shortfall and cash, or a list that a desk can trade.

    A lower bound shows how far from the best it can be. Its trades, as CSV, feed `lst cost --sell` and `lst what-if`.

    Example: lst optimize fund.yaml --redemption 10% --max-tracking-risk 20bp --max-shortfall 10%
    """
    case = open_case(fund, options)
    prices, model = costing(case), risk_model(case)
    shortfall_day = options.get("horizon") or case.scenario.terms.horizon or 1
    problem = sale_problem(case, prices.costs, model.risk, shortfall_day, may_be_late=max_shortfall is not None)
    _check(case, prices, problem)
    if model.risk is None and (max_tracking_risk is not None or frontier):
        flag = "--frontier" if frontier else "--max-tracking-risk"
        raise InputError(model.provenance.warnings[0].message, field=flag)
    lots = lots_of(case) if round_lots else None
    solution = liquidate(
        problem,
        Limits(max_tracking_risk, max_shortfall, min_cash),
        DeskRules(max_trades, min_ticket or None, lots.value if lots else None),
        {policy: np.where(problem.repaid > 0, 0.0, case.sale(policy).amount) for policy in POLICIES},
        frontier=frontier,
    )
    provenance = Provenance.of(prices.provenance, model.provenance, lots.provenance if lots else None)
    return liquidation_result(case, solution, policies_of(options), prices.parameters, provenance)


def _check(case: Case, prices: Costing, problem: SaleProblem) -> None:
    """Refuse a problem that leaves no choice, or can't be costed."""
    net_assets = case.portfolio.net_assets
    sells_all = problem.can_raise and at_least(problem.gross, case.portfolio.long)
    if sells_all or at_least(net_assets - problem.left, net_assets):
        raise InputError(
            "takes the whole fund, which leaves nothing to choose", field="redemption", hint="Use `lst cost`."
        )
    prices.require(problem.most)
    if np.any(np.less(prices.costs.exponent_above, prices.costs.exponent)):
        raise InputError(
            f"the {prices.name} model's exponent falls above its threshold, so a day's cost is not convex and "
            "has no bound"
        )
