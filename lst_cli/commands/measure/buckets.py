"""`lst buckets`: the liquidity profiles that regulators ask for."""

from typing import Annotated, Unpack

from lst_cli.commands.measure.annex_iv import liquidity_profile
from lst_cli.commands.shared.inputs import open_case, path_of, refuse_unused
from lst_cli.commands.shared.options import File, FundArgument, RedemptionOptions, VolumeOption
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import at_least
from lst_cli.core.atomic_write import write_file
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice, Part
from lst_cli.funds.figures.profiles import (
    SEC_ILLIQUID_LIMIT,
    CalendarProfile,
    SecProfile,
    calendar_profile,
    sec_profile,
)
from lst_cli.funds.stress.case import Case
from lst_cli.models.scalars import Choice, PositiveShare, Share
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.regimes import (
    NOT_A_FILING,
    REGIME_NAMES,
    both_sides,
    calendar_caveats,
    calendar_finding,
    calendar_tables,
    pledged_finding,
    sec_table,
    within_week_and_month,
)

_USUAL_SIZES = (0.02, 0.05, 0.1)


@command
def buckets(
    fund: FundArgument = None,
    *,
    regime: Annotated[
        Annotated[str, Choice(tuple(REGIME_NAMES))] | None,
        Option("aifmd, form-pf or sec-22e4. Default: the fund's first regime, else aifmd.", "REGIME"),
    ] = None,
    xml: Annotated[File | None, Option("Write Annex IV's two profile elements to this file.", "FILE")] = None,
    highly_liquid_min: Annotated[
        Share | None, Option("The fund's highly liquid minimum, for Rule 22e-4.", "RATE")
    ] = None,
    trade_size: Annotated[
        PositiveShare | None,
        Option("The share of each position at which Rule 22e-4 judges it. Default: the fund's.", "RATE"),
    ] = None,
    volume_multiplier: VolumeOption = None,
    **options: Unpack[RedemptionOptions],
) -> Result:
    """The liquidity profile for AIFMD Annex IV, Form PF or SEC Rule 22e-4.

    Rule 22e-4 judges each position at a trade of --trade-size of it; without one, at --redemption.

    Example: lst buckets fund.yaml --regime aifmd --xml profile.xml
    """
    case = open_case(fund, {**options, "volume_multiplier": volume_multiplier})
    regime = regime or next(iter(case.fund.terms.regimes), "aifmd")
    if regime != "aifmd":
        refuse_unused({"xml": xml}, "is for --regime aifmd")
    if regime != "sec-22e4":
        refuse_unused({"highly_liquid_min": highly_liquid_min, "trade_size": trade_size}, "is for --regime sec-22e4")
    if regime == "sec-22e4":
        return _rule_22e4(case, trade_size or case.fund.terms.trade_size, highly_liquid_min)
    profile = calendar_profile(case)
    result = _by_calendar(case, regime, profile)
    if xml:
        write_file(
            path_of(xml, options), [liquidity_profile(profile.assets, profile.cash, profile.investors)], result.inputs
        )
    return result


def _by_calendar(case: Case, regime: str, profile: CalendarProfile) -> Result:
    week, month = within_week_and_month(profile.assets)
    both = both_sides(profile, REGIME_NAMES[regime])
    figures = [
        Figure("within_7_days", week, Unit.SHARE),
        Figure("within_30_days", month, Unit.SHARE),
        Figure("unencumbered_cash", profile.cash, Unit.MONEY, "Unencumbered cash"),
    ]
    return case_result(
        "buckets",
        "Liquidity profile",
        case,
        calendar_finding(profile, REGIME_NAMES[regime]),
        figures,
        calendar_tables(profile),
        lambda: [View(both, bar="portfolio"), Chart(both, "bar", "weight")],
        parameters={"regime": regime},
        provenance=calendar_caveats(case.fund),
    )


def _rule_22e4(case: Case, trade_size: float | None, minimum: float | None) -> Result:
    found = sec_profile(case, trade_size or case.redemption)
    under = None if minimum is None else not at_least(found.highly_liquid, minimum)
    table = sec_table(found)
    others = [] if trade_size else [_usual_sizes(case)]
    figures = [
        Figure("highly_liquid", found.highly_liquid, Unit.SHARE),
        Figure("moderately_liquid", float(found.weights[1]), Unit.SHARE),
        Figure("less_liquid", float(found.weights[2]), Unit.SHARE),
        Figure("illiquid", found.illiquid, Unit.SHARE),
        Figure("highly_liquid_pledged", found.pledged, Unit.SHARE),
        Figure("illiquid_limit_breached", found.over_limit, Unit.FLAG),
        Figure("highly_liquid_min_breached", under, Unit.FLAG),
    ]
    answer, remarks = _at_own_size(found, minimum) if trade_size else _at_redemption(found, minimum)
    return case_result(
        "buckets",
        "Liquidity profile",
        case,
        f"{answer} {_middle_classes(found)} {pledged_finding(found)}".strip(),
        figures,
        [table, *others],
        lambda: [View(table, bar="weight"), Chart(table, "bar", "weight"), *map(View, others)],
        parameters={"regime": "sec-22e4", "highly_liquid_min": minimum, "trade_size": trade_size},
        provenance=[NOT_A_FILING, remarks],
    )


def _usual_sizes(case: Case) -> Table:
    rows = [(size, one.highly_liquid, one.illiquid) for size in _USUAL_SIZES for one in [sec_profile(case, size)]]
    units = dict.fromkeys(("trade_size", "highly_liquid", "illiquid"), Unit.SHARE)
    return Table.of("trade_sizes", "At the trade sizes that most funds use, as shares of net assets", units, rows)


def _middle_classes(found: SecProfile) -> str:
    return f"{percent(found.weights[1])} is moderately liquid, and {percent(found.weights[2])} less liquid."


def _highly_liquid(found: SecProfile, minimum: float | None) -> str:
    share = f"{percent(found.highly_liquid)} is highly liquid"
    if minimum is None:
        return f"{share}."
    standing = "which meets" if at_least(found.highly_liquid, minimum) else "under"
    return f"{share}, {standing} the fund's minimum of {percent(minimum)}."


def _at_own_size(found: SecProfile, minimum: float | None) -> tuple[str, Part]:
    rule, limit = f"By SEC Rule 22e-4, at trades of {percent(found.trade_size)}", percent(SEC_ILLIQUID_LIMIT)
    answer = (
        f"{rule}, {percent(found.illiquid)} of net assets is illiquid: {'over' if found.over_limit else 'within'} the "
        f"limit of {limit}. {_highly_liquid(found, minimum)}"
    )
    warning = Notice("limit-breached", f"{rule} of each position, over {limit} of net assets is illiquid.")
    return answer, warning if found.over_limit else None


def _at_redemption(found: SecProfile, minimum: float | None) -> tuple[str, Part]:
    """The rule goes by the size that the fund expects to trade, so a stress redemption can't show that it is broken."""
    size, limit = percent(found.trade_size), percent(SEC_ILLIQUID_LIMIT)
    answer = (
        f"In the classes of SEC Rule 22e-4, at trades of {size}, {percent(found.illiquid)} of net assets is illiquid, "
        f"and {_highly_liquid(found, minimum)} The rule's {limit} applies at the fund's own trade size."
    )
    fact = (
        f"At trades of {size} of each position, more than {limit} of net assets is illiquid. That size is the "
        "redemption, and may be far above the fund's own."
    )
    warning = Notice("illiquid-at-redemption", fact, "Give `trade_size` in the fund file to test the rule.")
    note = "No trade size is given, so the redemption rate stands for it."
    return answer, [note, warning if found.over_limit else None]
