"""The metrics that any fund has. A regime brings its own, and `metric_of` knows them all."""

from functools import cache

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent
from lst_cli.engine.measures.coverage import ILLIQUID_THRESHOLD, Profile
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.limits.gauge import Gauge, Metric, largest_row
from lst_cli.limits.regimes import known_regimes
from lst_cli.models.scalars import AMOUNT, Numeric
from lst_cli.result import Unit

LEAST_RAISED = 0.5  # of the outflow. A sale that raises less is cheap for the wrong reason, and has no cost to judge


def _unsold(held: Floats, sold: Floats) -> Floats:
    return np.where(sold < held * (1 - TOLERANCE), held - sold, 0.0)


def _holds_back_coverage(gauge: Gauge) -> int | None:
    return gauge.coverage.bottleneck


def _breaking_redemption(gauge: Gauge) -> float:
    threshold = gauge.case.breaking_redemption()
    return 1.0 if threshold.status == "survives" else threshold.value


def _illiquid_share(gauge: Gauge) -> float:
    profile = Profile(gauge.case.portfolio)
    return profile.illiquid_share(profile.illiquid_from(ILLIQUID_THRESHOLD))


def _illiquid_parts(gauge: Gauge) -> Floats:
    portfolio = gauge.case.portfolio
    profile = Profile(portfolio)
    sold = profile.sale.by(profile.illiquid_from(ILLIQUID_THRESHOLD) - 1)
    return _unsold(portfolio.value, sold) * portfolio.pass_through / portfolio.net_assets


def _cost(gauge: Gauge) -> float:
    if not gauge.case.outflow:
        return 0.0
    sale = gauge.case.sale()
    share_raised = gauge.case.met_by(sale)
    if share_raised < LEAST_RAISED:
        raise InputError(f"the sale raises only {percent(share_raised)} of the outflow")
    return costing(gauge.case).unit_cost(sale)


def _cost_parts(gauge: Gauge) -> Floats:
    sale = gauge.case.sale()
    return np.asarray(costing(gauge.case).costs.of_sale(sale).total / (float(sale.attainable.sum()) or 1.0))


def _no_data_parts(gauge: Gauge) -> Floats:
    return gauge.case.weights * gauge.case.fund.capacity.no_data


def _assumed_parts(gauge: Gauge) -> Floats:
    return gauge.case.weights * gauge.case.fund.capacity.assumed


def losses_called_for(case: Case) -> Floats:
    """The loss on each entry that is margined or pledged, if a call is made and a payment missed. Else nothing."""
    if not (case.move and case.obligations.margin_call and case.missed_payments):
        return np.zeros(case.fund.entries.size)
    loss, margined = -case.move.change, case.obligations.margined
    terms = case.fund.cash_terms
    called = np.where(False if margined is None else margined, 1.0, terms.called_on if terms else 0.0)
    return np.asarray(loss * called)


RCR = Metric(
    key="rcr",
    name="coverage",
    meaning="the cash raised in time, over what has to be paid",
    measure=lambda gauge: gauge.coverage.rcr,
    is_floor=True,
    unit=Unit.RATIO,
    level=Numeric(low=0, high=1000, bare=20),
    bottleneck=_holds_back_coverage,
    parts=lambda gauge: gauge.coverage.rcr_parts,
    has_terms=True,
    is_coverage=True,
)
MISSED_PAYMENTS = Metric(
    key="missed_payments",
    name="the largest missed payment",
    meaning="the margin or other dated payments that can't be met on their day, as a share of net assets",
    measure=lambda gauge: gauge.case.missed_payments,
    bottleneck=lambda gauge: largest_row(losses_called_for(gauge.case)),
    has_terms=True,
)
SOLVENCY = Metric(  # no limit can be set on it: it is the check that a fund fails when a scenario wipes it out
    key="net_assets",
    name="net assets",
    meaning="what the fund is worth after the scenario",
    measure=lambda gauge: gauge.case.portfolio.net_assets,
    is_floor=True,
    unit=Unit.MONEY,
)
_OF_ANY_FUND = (
    RCR,
    Metric(
        key="breaking_redemption",
        name="the breaking redemption",
        meaning="the largest redemption that can be paid in time",
        measure=_breaking_redemption,
        is_floor=True,
        bottleneck=_holds_back_coverage,
        has_terms=True,
        is_coverage=True,
    ),
    Metric(
        key="shortfall",
        name="the shortfall",
        meaning="what is owed and can't be raised in time, as a share of net assets",
        measure=lambda gauge: gauge.coverage.shortfall,
        bottleneck=_holds_back_coverage,
        has_terms=True,
        is_coverage=True,
    ),
    Metric(
        key="time_to_liquidity",
        name="the time to liquidity",
        meaning="the trading days that it takes to raise all that is owed",
        measure=lambda gauge: gauge.time_to_liquidity,
        unit=Unit.DAYS,
        level=AMOUNT,
        bottleneck=_holds_back_coverage,
        has_terms=True,
    ),
    MISSED_PAYMENTS,
    Metric(
        key="cost",
        name="the cost of selling",
        meaning="a share of the value sold, in basis points (bp): hundredths of a percent",
        measure=_cost,
        unit=Unit.BP,
        bottleneck=lambda gauge: largest_row(_cost_parts(gauge)),
        parts=_cost_parts,
        has_terms=True,
    ),
    Metric(
        key="illiquid_share",
        name="the illiquid share",
        meaning="what is still unsold once a day's sales raise next to nothing",
        measure=_illiquid_share,
        bottleneck=lambda gauge: largest_row(_illiquid_parts(gauge)),
        parts=_illiquid_parts,
    ),
    Metric(
        key="no_data_weight",
        name="the share without data",
        meaning="the part of net assets that counts as unsellable, since nothing says how fast it sells",
        measure=lambda gauge: gauge.case.no_data_weight,
        bottleneck=lambda gauge: largest_row(_no_data_parts(gauge)),
        parts=_no_data_parts,
        is_about_data=True,
    ),
    Metric(
        key="assumed_weight",
        name="the share with an assumed capacity",
        meaning="the part of net assets whose speed of sale is estimated, not measured",
        measure=lambda gauge: gauge.case.assumed_weight,
        bottleneck=lambda gauge: largest_row(_assumed_parts(gauge)),
        parts=_assumed_parts,
        is_about_data=True,
    ),
)


@cache
def known_metrics() -> dict[str, Metric]:
    """Every metric on which a limit can be set, by its key."""
    of_regimes = [metric for regime in known_regimes().values() for metric in regime.metrics]
    return {metric.key: metric for metric in (*_OF_ANY_FUND, *of_regimes)}


def metric_of(key: str) -> Metric:
    """The metric of any check."""
    return SOLVENCY if key == SOLVENCY.key else known_metrics()[key]
