"""Puts a fund under a scenario: the shocks, the market move, what falls due, and the redemption."""

import math
from collections.abc import Sequence
from dataclasses import replace

from lst_cli.core.arrays import MAX_DAYS
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent
from lst_cli.engine.policies import Policy
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.balance_sheet import refuse_if_wiped_out, stressed_portfolio
from lst_cli.funds.stress.case import FUNDS_OWN_COSTS, Case, CostTerms
from lst_cli.funds.stress.masters import market_move
from lst_cli.funds.stress.obligations import with_other_outflows
from lst_cli.funds.stress.scenario import BASELINE, Scenario
from lst_cli.funds.stress.shocks import move_caveats, shocks_on
from lst_cli.models.fund import FundFile
from lst_cli.models.scenario import RedemptionAsked

DEFAULT_REDEMPTION = 0.2
DEFAULT_HORIZON = 5


def contractual_horizon(fund: Fund) -> int:
    """The day by which the fund's dealing terms have it pay."""
    dealing = fund.terms.timing
    return min(dealing.notice_days + dealing.settlement_days + 1, MAX_DAYS) if dealing else DEFAULT_HORIZON


def stress(
    fund: Fund,
    scenario: Scenario | None = None,
    *,
    redemption: RedemptionAsked | None = None,
    horizon: int | None = None,
    policy: Policy | None = None,
    skip_least_liquid: float | None = None,
    volume_multiplier: float | None = None,
    cost_terms: CostTerms = FUNDS_OWN_COSTS,
    default_redemption: float = DEFAULT_REDEMPTION,
) -> Case:
    """Apply a scenario. An argument beats the scenario, which beats the fund's terms, which beat the defaults."""
    scenario = scenario or BASELINE
    terms = scenario.terms
    skip = fund.terms.skip_least_liquid if skip_least_liquid is None else skip_least_liquid
    shocks = shocks_on(fund, scenario, volume_multiplier)
    move = market_move(fund, shocks)
    if move:
        refuse_if_wiped_out(fund, scenario, move)
    portfolio, obligations = stressed_portfolio(fund, scenario, shocks, move)
    obligations, other_outflows = with_other_outflows(fund, terms, move, obligations)
    horizon = horizon or terms.horizon or contractual_horizon(fund)
    if obligations.dues:
        portfolio = portfolio.owing(obligations.dues.liabilities_by(horizon))
    caveats = move_caveats(fund, move, portfolio.net_assets) if move else None
    stated = (redemption, terms.redemption, fund.terms.redemption, default_redemption)
    wanted = next(rate for rate in stated if rate is not None)
    if cost_terms.max_cost is None and terms.max_cost is not None:
        cost_terms = cost_terms._replace(max_cost=terms.max_cost)
    case = Case(
        fund,
        scenario,
        portfolio.skipping(skip),
        wanted if isinstance(wanted, float) else math.nan,
        horizon,
        policy or fund.terms.policy,
        skip,
        shocks,
        move,
        cost_terms,
        shocks.provenance + caveats,
        obligations=obligations,
        other_outflows=other_outflows,
    )
    if case.cost_terms.max_cost is not None:
        from lst_cli.funds.stress.costing import within_cost

        case = within_cost(case)
    return redeeming(case, wanted)


def within_cap(terms: FundFile, requests: Sequence[float]) -> tuple[list[float], str | None]:
    """Each dealing day's request cut to the fund's cap, and a note if that cuts any."""
    cap = terms.dealing.cap if terms.dealing else None
    if cap is None or max(requests, default=0.0) <= cap:
        return list(requests), None
    note = f"The redemption is cut to {percent(cap)}, the most that the fund's rules let out on a dealing day."
    return [min(request, cap) for request in requests], note


def redeeming(case: Case, wanted: RedemptionAsked) -> Case:
    """The case at a redemption: a rate, or one drawn from the fund's flows or investors, within its cap."""
    if isinstance(wanted, float):
        asked = wanted
    else:
        from lst_cli.funds.liabilities import draw_redemption

        drawn = draw_redemption(case, wanted)
        asked, case = drawn.rate, replace(case, provenance=case.provenance + drawn.provenance)
    (rate,), note = within_cap(case.fund.terms, [asked])
    if note or rate != case.redemption:
        case = replace(case, redemption=rate, provenance=case.provenance + note)
    if not rate and case.outflow <= 0:
        cause = "is 0" if isinstance(wanted, float) else f"{wanted} comes to 0"
        raise InputError(f"{cause}, so there is nothing to cover", field="redemption", hint="Give a larger one.")
    return case
