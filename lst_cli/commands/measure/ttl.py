"""`lst ttl`: how long does it take?"""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case, policies_of
from lst_cli.commands.shared.options import FundArgument, LeaverOptions, MarketOptions, OneOrSeveral
from lst_cli.commands.shared.results import (
    case_result,
    day_phrase,
    later_phrase,
    outflow_phrase,
    range_phrase,
    sliver_hint,
    when_covered,
)
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.arrays import MAX_DAYS, TRADING_DAYS
from lst_cli.core.formatting import percent, sentence
from lst_cli.core.provenance import Note
from lst_cli.engine.measures.coverage import ILLIQUID_THRESHOLD, Profile
from lst_cli.engine.policies import Policy
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.stressing import redeeming
from lst_cli.models.base import listed
from lst_cli.models.scalars import Day, PositiveShare, Ratio
from lst_cli.models.scenario import Redemption
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.views.selling import some_days


class TimingOptions(MarketOptions, LeaverOptions, total=False):
    """A stress, but for --redemption, of which this command takes several."""


@command
def ttl(
    fund: FundArgument = None,
    *,
    redemption: Annotated[
        OneOrSeveral,
        Option("Share of net assets that leaves. Default: the scenario's, else 20%.", "RATE", each=Redemption),
    ] = None,
    coverage: Annotated[
        OneOrSeveral,
        Option("Share of the outflow to reach. Default: 95%, 99% and 100%.", "RATE", each=Ratio),
    ] = None,
    illiquid_threshold: Annotated[
        PositiveShare, Option("What is unsold once a day raises no more than this is illiquid.", "RATE")
    ] = ILLIQUID_THRESHOLD,
    illiquid_from: Annotated[Day | None, Option("Or: what is unsold before this day is illiquid.", "DAY")] = None,
    **options: Unpack[TimingOptions],
) -> Result:
    """How many days until a redemption is covered, and how much of the fund is illiquid?

    Example: lst ttl fund.yaml --redemption 25% --redemption 50% --policy pro-rata
    """
    wanted = listed(redemption or None)
    case = open_case(fund, {**options, "redemption": wanted[0]})
    cases = [case, *(redeeming(case, rate) for rate in wanted[1:])]
    levels = listed(coverage or [0.95, 0.99, 1.0])
    times, waterfall = _times(cases, policies_of(options), levels), Profile(case.portfolio)
    from_day = illiquid_from or waterfall.illiquid_from(illiquid_threshold)
    illiquid = waterfall.illiquid_share(from_day)
    last = options.get("horizon") or min(waterfall.sale.last_day, max(from_day, TRADING_DAYS), MAX_DAYS)
    title = "Share of net assets sold, selling everything at its limit"
    profile = Table("profile", title, partial(_profile_columns, waterfall, max(last, 1)))
    slow = "" if illiquid_from else f", when a day raises {percent(illiquid_threshold)} of net assets or less"
    answer = Note.joined(
        f"{sentence(outflow_phrase(case))} is {when_covered(case.coverage())}.{later_phrase(case)} "
        f"{percent(illiquid)} of the fund is illiquid: still unsold before day {from_day:,}{slow}.",
        range_phrase(case, lambda at_end: day_phrase(at_end.coverage().time_to_liquidity())),
        sliver_hint(case),
    )
    return case_result(
        "ttl",
        "Time to liquidity",
        case,
        answer,
        [Figure("illiquid_share", illiquid, Unit.SHARE), Figure("illiquid_from_day", from_day, Unit.DAYS)],
        [times, profile],
        partial(_exhibits, times, profile),
        parameters={
            "redemptions": [redeemed.redemption for redeemed in cases],
            "coverage": levels,
            "illiquid_threshold": illiquid_threshold,
        },
    )


def _times(cases: Sequence[Case], policies: Sequence[Policy], levels: Sequence[float]) -> Table:
    runs = [(case.redemption, case.coverage(policy)) for policy in policies for case in cases]
    units = {"policy": Unit.TEXT, "redemption": Unit.SHARE, "coverage": Unit.SHARE}
    rows = [
        (run.policy, rate, level, run.time_to_liquidity(level), run.liquidation_time(level))
        for rate, run in runs
        for level in levels
    ]
    title = "Days to cover the outflow, and to finish that share of the plan"
    return Table.of("time_to_liquidity", title, units | {"days": Unit.DAYS, "liquidation_days": Unit.DAYS}, rows)


def _profile_columns(waterfall: Profile, days: int) -> list[Column]:
    cumulative = waterfall.cumulative(days)
    return [
        Column("day", Unit.DAYS, np.arange(1, days + 1)),
        Column("sold", Unit.SHARE, np.diff(cumulative, prepend=0.0)),
        Column("cumulative", Unit.SHARE, cumulative),
    ]


def _exhibits(times: Table, profile: Table) -> list[View | Chart]:
    shown = profile.select(rows=[day - 1 for day in some_days(len(profile))])
    chart = Chart(profile.select("day", "cumulative"), "line", "sold")
    return [View(times, 24), View(shown, 13, "cumulative", len(profile)), chart]
