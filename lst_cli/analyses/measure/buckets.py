"""`lst buckets`: the liquidity profiles that regulators ask for."""

from typing import Annotated, Unpack

from lst_cli.analyses.measure.annex_iv import liquidity_profile
from lst_cli.analyses.shared.inputs import open_case, path_of, refuse_unused
from lst_cli.analyses.shared.options import File, FundArgument, RedemptionOptions, VolumeOption
from lst_cli.analyses.shared.results import case_result
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import Ints, at_least
from lst_cli.core.atomic_write import write_file
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.measures.buckets import MILLIONTHS, calendar_values, investor_shares, millionths, sec_values
from lst_cli.funds.stress.case import Case
from lst_cli.models.position import DEALING_INTERVALS
from lst_cli.models.scalars import Choice, Share
from lst_cli.result import Chart, Figure, Result, Table, Unit, View

SEC_ILLIQUID_LIMIT = 0.15
_REGIMES = {"aifmd": "AIFMD Annex IV", "form-pf": "Form PF", "sec-22e4": "SEC Rule 22e-4"}
_CALENDAR = ("0-1 days", "2-7 days", "8-30 days", "31-90 days", "91-180 days", "181-365 days", "over 365 days")
_SEC_CLASSES = ("highly liquid", "moderately liquid", "less liquid", "illiquid")
_NOT_A_FILING = (
    "This supports a filing and is not one. Weights are shares of the long positions, each wholly in one bucket."
)


@command
def buckets(
    fund: FundArgument = None,
    *,
    regime: Annotated[str, Choice(tuple(_REGIMES)), Option("aifmd, form-pf or sec-22e4.", "REGIME")] = "aifmd",
    xml: Annotated[File | None, Option("Write Annex IV's two profile elements to this file.", "FILE")] = None,
    highly_liquid_min: Annotated[
        Share | None, Option("The fund's highly liquid minimum, for Rule 22e-4.", "RATE")
    ] = None,
    volume_multiplier: VolumeOption = None,
    **options: Unpack[RedemptionOptions],
) -> Result:
    """The liquidity profile for AIFMD Annex IV, Form PF or SEC Rule 22e-4.

    Rule 22e-4 judges each position at a trade of --redemption of it.

    Example: lst buckets fund.yaml --regime aifmd --xml profile.xml
    """
    if regime != "aifmd":
        refuse_unused({"xml": xml}, "is for --regime aifmd")
    if regime != "sec-22e4":
        refuse_unused({"highly_liquid_min": highly_liquid_min}, "is for --regime sec-22e4")
    case = open_case(fund, {**options, "volume_multiplier": volume_multiplier})
    if regime == "sec-22e4":
        return _rule_22e4(case, highly_liquid_min)
    portfolio, dealing, gate = case.portfolio, case.fund.terms.dealing, case.fund.tools.gate
    assets, investors = millionths(calendar_values(portfolio)), None
    cash = portfolio.free_cash
    notes, warnings = [_NOT_A_FILING, "Calendar days count as five trading days a week."], []
    if dealing:
        investors = millionths(
            investor_shares(DEALING_INTERVALS[dealing.frequency], dealing.notice_days + dealing.settlement_days, gate)
        )
        notes.append(
            f"Investors deal {dealing.frequency}"
            + ("." if gate is None else f", behind a gate of {percent(gate)} each time.")
        )
    else:
        warnings.append(
            Notice("no-dealing-terms", "There is no investor profile: it needs `dealing` in the fund file.")
        )
    tables = [_profile("portfolio", _CALENDAR, assets), _profile("investors", _CALENDAR, investors)]
    profiles = {"portfolio": assets} | ({} if investors is None else {"investors": investors})
    both = Table.of(
        "portfolio",
        f"{_REGIMES[regime]}, in calendar days",
        {"bucket": Unit.TEXT} | dict.fromkeys(profiles, Unit.SHARE),
        zip(_CALENDAR, *(one / MILLIONTHS for one in profiles.values())),
    )
    week, month = (int(assets[:edge].sum()) / MILLIONTHS for edge in (2, 3))
    answer = (
        f"By {_REGIMES[regime]}, {percent(week)} of the portfolio can be turned into cash within 7 calendar days, and "
        f"{percent(month)} within 30."
    )
    if investors is not None:
        answer += f" Investors can take out {percent(int(investors[:2].sum()) / MILLIONTHS)} within 7."
    figures = [
        Figure("within_7_days", week, Unit.SHARE),
        Figure("within_30_days", month, Unit.SHARE),
        Figure("unencumbered_cash", cash, Unit.MONEY, "Unencumbered cash"),
    ]
    result = case_result(
        "buckets",
        "Liquidity profile",
        case,
        answer,
        figures,
        tables,
        lambda: [View(both, bar="portfolio"), Chart(both, "bar", "weight")],
        parameters={"regime": regime},
        provenance=Provenance.of(warnings, notes),
    )
    if xml:
        write_file(path_of(xml, options), [liquidity_profile(assets, cash, investors)], result.inputs)
    return result


def _profile(name: str, labels: tuple[str, ...], shares: Ints | None) -> Table:
    rows = () if shares is None else zip(labels, shares / MILLIONTHS)
    return Table.of(name, name.capitalize(), {"bucket": Unit.TEXT, "weight": Unit.SHARE}, rows)


def _rule_22e4(case: Case, minimum: float | None) -> Result:
    values = sec_values(case.portfolio, case.redemption)
    highly, illiquid = (float(values[place]) / case.portfolio.net_assets for place in (0, -1))
    over, under = not at_least(SEC_ILLIQUID_LIMIT, illiquid), None if minimum is None else not at_least(highly, minimum)
    table = _profile("portfolio", _SEC_CLASSES, millionths(values))
    answer = (
        f"By SEC Rule 22e-4, at trades of {percent(case.redemption)}, {percent(illiquid)} of net assets is illiquid: "
        f"{'over' if over else 'within'} the limit of {percent(SEC_ILLIQUID_LIMIT)}. {percent(highly)} is highly liquid"
        + (
            "."
            if minimum is None
            else f", {'under' if under else 'which meets'} the fund's minimum of {percent(minimum)}."
        )
    )
    figures = [
        Figure("highly_liquid", highly, Unit.SHARE),
        Figure("illiquid", illiquid, Unit.SHARE),
        Figure("illiquid_limit_breached", over, Unit.FLAG),
        Figure("highly_liquid_min_breached", under, Unit.FLAG),
    ]
    return case_result(
        "buckets",
        "Liquidity profile",
        case,
        answer,
        figures,
        [table],
        lambda: [View(table, bar="weight"), Chart(table, "bar", "weight")],
        parameters={"regime": "sec-22e4", "highly_liquid_min": minimum},
        provenance=Provenance.of(
            [
                Notice(
                    "limit-breached",
                    f"By SEC Rule 22e-4, at trades of {percent(case.redemption)} of each position, over "
                    f"{percent(SEC_ILLIQUID_LIMIT)} of net assets is illiquid.",
                )
            ]
            * over,
            _NOT_A_FILING,
            "The rule sets no trade size; this one is the redemption rate.",
        ),
    )
