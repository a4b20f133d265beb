"""A scenario's figures, from its loss and each of its outflows to its coverage."""

import math
from typing import NamedTuple

from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.costing import costing
from lst_cli.limits.judge import Trial
from lst_cli.reports.fund.chapter import owed
from lst_cli.result import Unit


class ScenarioRow(NamedTuple):
    """One scenario. `owed` is the sum of the five amounts before it, and `rcr` is `raised` over it.

    The amounts are those of the cash ladder: a fund with liabilities repays their share along with a redemption, so
    `owed` is the outflow over κ. `shortfall` is the part of `unmet` that investors miss, as a share of net assets.
    """

    scenario: str
    redemption: float = math.nan
    horizon: int = 0
    rcr: float = math.nan
    shortfall: float = math.nan
    time_to_liquidity: float = math.nan
    cost: float = math.nan
    status: str = ""
    nav_change: float = math.nan
    net_assets: float = math.nan
    redeemed: float = math.nan  # in cash
    other_outflows: float = math.nan
    liabilities_repaid: float = math.nan
    margin: float = math.nan
    payments: float = math.nan
    owed: float = math.nan
    raised: float = math.nan
    unmet: float = math.nan
    missed_payments: float = math.nan
    wiped_out: bool = False


ROW_UNITS = dict.fromkeys(ScenarioRow._fields, Unit.MONEY) | {
    "rcr": Unit.RATIO,
    "cost": Unit.BP,
    "wiped_out": Unit.FLAG,
}
ROW_UNITS |= dict.fromkeys(("scenario", "status"), Unit.TEXT) | dict.fromkeys(
    ("horizon", "time_to_liquidity"), Unit.DAYS
)
ROW_UNITS |= dict.fromkeys(("redemption", "shortfall", "nav_change", "missed_payments"), Unit.SHARE)


def scenario_row(fund: Fund, trial: Trial) -> ScenarioRow:
    """The figures of one scenario. A fund that is wiped out has only its loss."""
    if trial.gauge is None:
        left = trial.wiped_out.net_assets if trial.wiped_out else math.nan
        return ScenarioRow(
            trial.scenario.name,
            horizon=trial.checks[0].horizon,
            status=trial.status,
            nav_change=left / fund.net_assets - 1,
            net_assets=left,
            wiped_out=True,
        )
    case, coverage = trial.gauge.case, trial.gauge.coverage
    net_assets, reaching = case.portfolio.net_assets, case.portfolio.pass_through
    redeemed = case.redemption * case.in_cash * net_assets
    return ScenarioRow(
        scenario=trial.scenario.name,
        redemption=case.redemption,
        horizon=case.horizon,
        rcr=coverage.rcr,
        shortfall=coverage.shortfall,
        time_to_liquidity=trial.gauge.time_to_liquidity,
        cost=costing(case).unit_cost_if_known(case.sale()),
        status=trial.status,
        nav_change=case.nav_change,
        net_assets=net_assets,
        redeemed=redeemed,
        liabilities_repaid=(redeemed + case.other_outflows) * (1 / reaching - 1),
        margin=case.dues.only("margin").by(case.horizon),
        payments=case.dues.only("loan", "loss", "payment").by(case.horizon),
        other_outflows=case.other_outflows,
        owed=owed(case),
        raised=coverage.rcr * owed(case),
        unmet=coverage.shortfall * net_assets / reaching,
        missed_payments=case.missed_payments,
    )
