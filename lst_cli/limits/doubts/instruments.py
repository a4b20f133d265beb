"""The doubts about what moves: an option's volatility, a convertible's delta, and how soon mortgages prepay."""

from lst_cli.core.arrays import Mask
from lst_cli.core.word_lists import config
from lst_cli.funds.fund import Fund
from lst_cli.limits.doubts import Doubt, End, weight_of
from lst_cli.limits.gauge import Metric
from lst_cli.limits.metrics import MISSED_PAYMENTS, SOLVENCY
from lst_cli.pricing.durations import MOST_IF_PREPAID
from lst_cli.pricing.holdings import ConvertiblePricer
from lst_cli.pricing.market import VOLATILITY_DOUBT

_UNCUT = {"duration": "uncut_duration", "spread_duration": "uncut_spread_duration"}


def _is_no_loss_of_cash(metric: Metric) -> bool:
    """A larger loss makes the cash a larger share of the fund, which can better any other figure."""
    return metric.key not in (MISSED_PAYMENTS.key, SOLVENCY.key)


def _volatility_at(fund: Fund, end: End) -> Fund:
    return fund.with_end(VOLATILITY_DOUBT, end) if fund.pricers.assumes_volatility.any() else fund


def _without_delta(fund: Fund) -> Mask:
    return ConvertiblePricer.claims(fund.entries) & ~fund.entries.has("delta")


def _convertibles_at(fund: Fund, end: End) -> Fund:
    if "segment" not in fund.entries:
        return fund
    rows = _without_delta(fund)
    if not rows.any():
        return fund
    return fund.with_values("delta", rows, float(config("instruments")["convertible_delta"][end]))


def _prepayments_at(fund: Fund, end: End) -> Fund:
    if end == "cautious":
        for field, uncut in _UNCUT.items():
            fund = fund.with_values(field, fund.entries.has(uncut), fund.entries.numbers(uncut))
    return fund


DOUBTS = (
    Doubt(
        code=VOLATILITY_DOUBT,
        name="the options' implied volatilities",
        supply="`implied_volatility`, or `strike` and `underlying_price`",
        weight=lambda fund: fund.exposure_of(fund.pricers.assumes_volatility),
        at_end=_volatility_at,
        taken=lambda *_: "options are priced at the usual volatility",
        may_cut_both_ways=_is_no_loss_of_cash,
    ),
    Doubt(
        code="convertibles",
        name="how far convertibles move with their shares",
        supply="their `delta`",
        weight=lambda fund: weight_of(fund, _without_delta(fund)),
        at_end=_convertibles_at,
        taken=lambda *_: f"convertibles have a delta of {config('instruments')['convertible_delta']['central']}",
        may_cut_both_ways=lambda _: True,  # shares may rise, and a convertible may be short
    ),
    Doubt(
        code="prepayments",
        name="how soon securitized bonds prepay",
        supply="their `duration` and `spread_duration`",
        weight=lambda fund: weight_of(fund, fund.entries.has(*_UNCUT.values())),
        at_end=_prepayments_at,
        taken=lambda *_: f"securitized bonds prepay, with a duration of {MOST_IF_PREPAID:g} years at most",
        may_cut_both_ways=lambda _: True,  # rates may fall
    ),
)
