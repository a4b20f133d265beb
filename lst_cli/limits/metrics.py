"""The figures on which a limit can be set, and for each the position that holds it back."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, filled, largest
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice
from lst_cli.engine.measures.buckets import HIGHLY_LIQUID, ILLIQUID, sec_value_from, sec_values
from lst_cli.engine.measures.coverage import ILLIQUID_THRESHOLD, CapacityCurve, Coverage, Profile
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.limits.payment_caveats import payment_caveats

LEAST_RAISED = 0.5  # of the outflow. A sale that raises less is cheap for the wrong reason, and has no cost to judge


class Gauge:
    """Measures one stress case. Its metrics share what they have in common."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.fund, self.scenario, self.policy = case.fund, case.scenario, case.policy
        self.horizon, self.redemption = case.horizon, case.redemption

    @property
    def case(self) -> Case:
        """What it measures."""
        return self._case

    @property
    def warnings(self) -> Sequence[Notice]:
        """What the scenario gave cause to warn of."""
        return self.case.provenance.warnings

    @property
    def payment_warnings(self) -> Sequence[Notice]:
        """The warnings about what falls due."""
        return payment_caveats(self.case).warnings

    @property
    def curve(self) -> CapacityCurve:
        """How its RCR depends on capacity."""
        return CapacityCurve.of(self.coverage)

    @cached_property
    def coverage(self) -> Coverage:
        """Coverage under the case's own policy."""
        return self.case.coverage()

    @cached_property
    def time_to_liquidity(self) -> float:
        """The first day on which the outflow is covered."""
        return self.coverage.time_to_liquidity()

    @property
    def trade_size(self) -> float:
        """The share of each position at which Rule 22e-4 classifies it: the fund's own, else the redemption."""
        return self.case.fund.terms.trade_size or self.case.redemption

    def value(self, metric: str) -> float:
        """One metric. An `InputError` says why it can't be computed."""
        return _MEASURES[metric].value(self)

    def bottleneck(self, metric: str) -> str | None:
        """The id of the position that does most to make a metric worse; None if no position does."""
        row = self.bottleneck_row(metric)
        return None if row is None else str(self.fund.entries.id[row])

    def bottleneck_row(self, metric: str) -> int | None:
        """That position's place among the fund's entries."""
        return _MEASURES[metric].bottleneck(self)


def _largest(amounts: Floats) -> int | None:
    rows = largest(amounts, 1)
    return int(rows[0]) if rows.size else None


def _largest_left(held: Floats, sold: Floats) -> int | None:
    return _largest(np.where(sold < held * (1 - TOLERANCE), held - sold, 0.0))


def _holds_back_coverage(gauge: Gauge) -> int | None:
    return gauge.coverage.bottleneck


def _breaking_redemption(gauge: Gauge) -> float:
    found = gauge.case.breaking_redemption()
    return 1.0 if found.status == "survives" else found.value


def _illiquid_share(gauge: Gauge) -> float:
    profile = Profile(gauge.case.portfolio)
    return profile.illiquid_share(profile.illiquid_from(ILLIQUID_THRESHOLD))


def _largest_illiquid(gauge: Gauge) -> int | None:
    profile = Profile(gauge.case.portfolio)
    return _largest_left(gauge.case.portfolio.value, profile.sale.by(profile.illiquid_from(ILLIQUID_THRESHOLD) - 1))


def _sec_share(gauge: Gauge, bucket: int) -> float:
    portfolio = gauge.case.portfolio
    return float(sec_values(portfolio, gauge.trade_size)[bucket]) / portfolio.net_assets


def _largest_from_class(gauge: Gauge, least: int) -> int | None:
    return _largest(sec_value_from(gauge.case.portfolio, gauge.trade_size, least))


def _cost(gauge: Gauge) -> float:
    case = gauge.case
    sale = case.sale()
    if (share := case.met_by(sale)) < LEAST_RAISED:
        raise InputError(f"the sale raises only {percent(share)} of the outflow")
    return costing(case).unit_cost(sale)


def _costliest(gauge: Gauge) -> int | None:
    return _largest(costing(gauge.case).costs.of_sale(gauge.case.sale()).total)


def _largest_without_data(gauge: Gauge) -> int | None:
    return _largest(np.where(gauge.case.fund.capacity.no_data, gauge.case.portfolio.value, 0.0))


def _largest_assumed(gauge: Gauge) -> int | None:
    return _largest(np.where(gauge.case.fund.capacity.assumed, gauge.case.portfolio.value, 0.0))


def _behind_missed_payment(gauge: Gauge) -> int | None:
    """Of what is margined or pledged, the position that loses most. A payment missed without a call has none."""
    case = gauge.case
    if not (case.move and case.obligations.margin_call and case.missed_payments):
        return None
    loss, margined = -case.move.change, case.obligations.margined
    called = np.where(False if margined is None else margined, 1.0, filled(case.fund.entries.pledged, 0.0))
    return _largest(loss * called)


class _Measure(NamedTuple):
    value: Callable[[Gauge], float]
    bottleneck: Callable[[Gauge], int | None]


_MEASURES = {
    "rcr": _Measure(lambda gauge: gauge.coverage.rcr, _holds_back_coverage),
    "breaking_redemption": _Measure(_breaking_redemption, _holds_back_coverage),
    "sec_highly_liquid": _Measure(
        lambda gauge: _sec_share(gauge, HIGHLY_LIQUID), lambda gauge: _largest_from_class(gauge, HIGHLY_LIQUID + 1)
    ),
    "shortfall": _Measure(lambda gauge: gauge.coverage.shortfall, _holds_back_coverage),
    "time_to_liquidity": _Measure(lambda gauge: gauge.time_to_liquidity, _holds_back_coverage),
    "illiquid_share": _Measure(_illiquid_share, _largest_illiquid),
    "sec_illiquid": _Measure(
        lambda gauge: _sec_share(gauge, ILLIQUID), lambda gauge: _largest_from_class(gauge, ILLIQUID)
    ),
    "no_data_weight": _Measure(lambda gauge: gauge.case.no_data_weight, _largest_without_data),
    "assumed_weight": _Measure(lambda gauge: gauge.case.assumed_weight, _largest_assumed),
    "cost": _Measure(_cost, _costliest),
    "missed_payments": _Measure(lambda gauge: gauge.case.missed_payments, _behind_missed_payment),
}
