"""SEC Rule 22e-4: at most 15% of net assets may be illiquid, at the size of trade that the fund expects to make."""

from lst_cli.engine.measures.buckets import HIGHLY_LIQUID, ILLIQUID, sec_value_from, sec_values
from lst_cli.funds.figures.profiles import SEC_ILLIQUID_LIMIT
from lst_cli.limits.gauge import Gauge, Metric, largest_row
from lst_cli.limits.regimes import Regime
from lst_cli.models.fund import FundFile
from lst_cli.models.limits import Limit


def _trade_size(gauge: Gauge) -> float:
    """The share of each position at which the rule classifies it: the fund's own, else the redemption."""
    return gauge.case.fund.terms.trade_size or gauge.case.redemption


def _share_in(gauge: Gauge, bucket: int) -> float:
    portfolio = gauge.case.portfolio
    return float(sec_values(portfolio, _trade_size(gauge))[bucket]) / portfolio.net_assets


def _largest_from(gauge: Gauge, bucket: int) -> int | None:
    return largest_row(sec_value_from(gauge.case.portfolio, _trade_size(gauge), bucket))


def _limits(terms: FundFile) -> list[Limit]:
    return [Limit.model_construct(metric="sec_illiquid", breach=SEC_ILLIQUID_LIMIT)] if terms.trade_size else []


_METRICS = (
    Metric(
        key="sec_highly_liquid",
        name="the highly liquid share",
        meaning="what turns into cash within three business days",
        measure=lambda gauge: _share_in(gauge, HIGHLY_LIQUID),
        is_floor=True,
        bottleneck=lambda gauge: _largest_from(gauge, HIGHLY_LIQUID + 1),
    ),
    Metric(
        key="sec_illiquid",
        name="the illiquid share of Rule 22e-4",
        meaning="what can't be sold within seven calendar days",
        measure=lambda gauge: _share_in(gauge, ILLIQUID),
        bottleneck=lambda gauge: _largest_from(gauge, ILLIQUID),
    ),
)
REGIMES = (
    Regime(
        key="sec-22e4",
        title="SEC Rule 22e-4",
        metrics=_METRICS,
        limits=_limits,
        lacking=lambda terms: None if terms.trade_size else "trade_size",
    ),
)
