"""SEC Rule 22e-4: at most 15% of net assets may be illiquid, at the size of trade that the fund expects to make."""

from typing import NamedTuple

from lst_cli.core.arrays import Floats, at_least
from lst_cli.core.formatting import percent, sentences
from lst_cli.core.provenance import Notice, Part
from lst_cli.engine.measures.buckets import HIGHLY_LIQUID, ILLIQUID, highly_liquid_pledged, sec_value_from, sec_values
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.limits.gauge import Gauge, Metric, largest_row
from lst_cli.limits.regimes import NOT_A_FILING, Regime, RegimeSection
from lst_cli.models.fund import FundFile
from lst_cli.models.limits import Limit
from lst_cli.result import Chart, Figure, Table, Unit, View

_CLASSES = ("highly liquid", "moderately liquid", "less liquid", "illiquid")
_MOST_ILLIQUID = 0.15  # of net assets
_USUAL_SIZES = (0.02, 0.05, 0.1)


class SecProfile(NamedTuple):
    """For Rule 22e-4, at a trade of one share of each position."""

    trade_size: float
    weights: Floats  # the four classes, as shares of net assets, to a millionth
    highly_liquid: float  # of net assets
    illiquid: float  # of net assets
    pledged: float  # of what is highly liquid

    @property
    def over_limit(self) -> bool:
        """Whether more is illiquid than the rule allows."""
        return not at_least(_MOST_ILLIQUID, self.illiquid)


def _profile(case: Case, trade_size: float) -> SecProfile:
    """The rule's four classes."""
    weights = sec_values(case.portfolio, trade_size) / case.portfolio.net_assets
    highly_liquid, *_, illiquid = weights.tolist()
    pledged = highly_liquid_pledged(case.portfolio, trade_size)
    return SecProfile(trade_size, weights.round(6), highly_liquid, illiquid, pledged)


def _trade_size(gauge: Gauge) -> float:
    """The share of each position at which the rule classifies it: the fund's own, else the redemption."""
    return gauge.case.fund.terms.trade_size or gauge.case.redemption


def _share_in(gauge: Gauge, bucket: int) -> float:
    portfolio = gauge.case.portfolio
    return float(sec_values(portfolio, _trade_size(gauge))[bucket]) / portfolio.net_assets


def _largest_from(gauge: Gauge, bucket: int) -> int | None:
    return largest_row(sec_value_from(gauge.case.portfolio, _trade_size(gauge), bucket))


def _limits(terms: FundFile) -> list[Limit]:
    return [Limit.model_construct(metric="sec_illiquid", breach=_MOST_ILLIQUID)] if terms.trade_size else []


def _size_note(fund: Fund) -> str | None:
    if fund.terms.trade_size:
        return None
    return "The fund has no trade size, so the classes of Rule 22e-4 are judged at the redemption."


def _section(case: Case, trade_size: float | None = None, highly_liquid_min: float | None = None) -> RegimeSection:
    """The rule's four classes."""
    trade_size = trade_size or case.fund.terms.trade_size
    profile = _profile(case, trade_size or case.redemption)
    is_under = None if highly_liquid_min is None else not at_least(profile.highly_liquid, highly_liquid_min)
    units = {"bucket": Unit.TEXT, "weight": Unit.SHARE}
    table = Table.of("portfolio", "Each class, as a share of net assets", units, zip(_CLASSES, profile.weights))
    others = [] if trade_size else [_usual_sizes(case)]
    answer, remarks = (_at_own_size if trade_size else _at_redemption)(profile, highly_liquid_min)
    middle = f"{percent(profile.weights[1])} is moderately liquid, and {percent(profile.weights[2])} less liquid."
    pledged = f"Of what is highly liquid, {percent(profile.pledged)} is pledged or lent, and classed as if free."
    return RegimeSection(
        title="Regulatory buckets: SEC Rule 22e-4",
        finding=sentences(answer, middle, pledged if profile.pledged else ""),
        figures=[
            Figure("highly_liquid", profile.highly_liquid, Unit.SHARE),
            Figure("moderately_liquid", float(profile.weights[1]), Unit.SHARE),
            Figure("less_liquid", float(profile.weights[2]), Unit.SHARE),
            Figure("illiquid", profile.illiquid, Unit.SHARE),
            Figure("highly_liquid_pledged", profile.pledged, Unit.SHARE),
            Figure("illiquid_limit_breached", profile.over_limit, Unit.FLAG),
            Figure("highly_liquid_min_breached", is_under, Unit.FLAG),
        ],
        tables=[table, *others],
        exhibits=[View(table, bar="weight"), Chart(table, "bar", "weight"), *map(View, others)],
        parameters={"highly_liquid_min": highly_liquid_min, "trade_size": trade_size},
        provenance=[NOT_A_FILING, remarks],
    )


def _usual_sizes(case: Case) -> Table:
    profiles = [_profile(case, size) for size in _USUAL_SIZES]
    rows = [(profile.trade_size, profile.highly_liquid, profile.illiquid) for profile in profiles]
    units = dict.fromkeys(("trade_size", "highly_liquid", "illiquid"), Unit.SHARE)
    return Table.of("trade_sizes", "At the trade sizes that most funds use, as shares of net assets", units, rows)


def _highly_liquid(profile: SecProfile, minimum: float | None) -> str:
    share = f"{percent(profile.highly_liquid)} is highly liquid"
    if minimum is None:
        return f"{share}."
    standing = "which meets" if at_least(profile.highly_liquid, minimum) else "under"
    return f"{share}, {standing} the fund's minimum of {percent(minimum)}."


def _at_own_size(profile: SecProfile, minimum: float | None) -> tuple[str, Part]:
    rule, limit = f"By SEC Rule 22e-4, at trades of {percent(profile.trade_size)}", percent(_MOST_ILLIQUID)
    answer = (
        f"{rule}, {percent(profile.illiquid)} of net assets is illiquid: {'over' if profile.over_limit else 'within'} "
        f"the limit of {limit}. {_highly_liquid(profile, minimum)}"
    )
    warning = Notice("limit-breached", f"{rule} of each position, over {limit} of net assets is illiquid.")
    return answer, warning if profile.over_limit else None


def _at_redemption(profile: SecProfile, minimum: float | None) -> tuple[str, Part]:
    """The rule goes by the size that the fund expects to trade, so a stress redemption can't show that it is broken."""
    size, limit = percent(profile.trade_size), percent(_MOST_ILLIQUID)
    answer = (
        f"In the classes of SEC Rule 22e-4, at trades of {size}, {percent(profile.illiquid)} of net assets is "
        f"illiquid, and {_highly_liquid(profile, minimum)} The rule's {limit} applies at the fund's own trade size."
    )
    fact = (
        f"At trades of {size} of each position, more than {limit} of net assets is illiquid. That size is the "
        "redemption, and may be far above the fund's own."
    )
    warning = Notice("illiquid-at-redemption", fact, "Give `trade_size` in the fund file to test the rule.")
    note = "No trade size is given, so the redemption rate stands for it."
    return answer, [note, warning if profile.over_limit else None]


_METRICS = (
    Metric(
        key="sec_highly_liquid",
        name="the highly liquid share",
        meaning="what turns into cash within three business days",
        measure=lambda gauge: _share_in(gauge, HIGHLY_LIQUID),
        is_floor=True,
        bottleneck=lambda gauge: _largest_from(gauge, HIGHLY_LIQUID + 1),
        note=_size_note,
    ),
    Metric(
        key="sec_illiquid",
        name="the illiquid share of Rule 22e-4",
        meaning="what can't be sold within seven calendar days",
        measure=lambda gauge: _share_in(gauge, ILLIQUID),
        bottleneck=lambda gauge: _largest_from(gauge, ILLIQUID),
        note=_size_note,
    ),
)
REGIMES = (
    Regime(
        key="sec-22e4",
        title="SEC Rule 22e-4",
        metrics=_METRICS,
        limits=_limits,
        lacking=lambda terms: None if terms.trade_size else "trade_size",
        section=_section,
        options=("trade_size", "highly_liquid_min"),
        table_prefix="sec_22e4_",
    ),
)
