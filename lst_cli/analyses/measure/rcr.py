"""`lst rcr`: can the redemption be paid?"""

from dataclasses import replace
from functools import cache, partial
from typing import Annotated, Unpack

import numpy as np

from lst_cli.analyses.shared.inputs import open_case, policies_of
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import (
    by_day,
    case_result,
    day_phrase,
    outflow_phrase,
    range_phrase,
    sentence,
    sliver_hint,
    when_covered,
)
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import count, money, percent, ratio
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.engine.policies import largest_slice
from lst_cli.funds.stress.case import Case
from lst_cli.models.columns import text_array
from lst_cli.models.scalars import Ratio
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_BOTTLENECKS = 20


@command
def rcr(
    fund: FundArgument = None,
    *,
    fail_under: Annotated[
        Ratio | None, Option("Exit 3 if coverage at the horizon is under this ratio.", "RATIO")
    ] = None,
    **options: Unpack[StressOptions],
) -> Result:
    """Can a redemption be paid? Coverage by day and policy.

    The redemption coverage ratio (RCR) is the cash raised over the outflow: 1 or more pays everyone. `--table
    positions` traces it to each row of the file.

    Example: lst rcr fund.yaml --redemption 20% --horizon 5
    """
    case = open_case(fund, options)
    coverage_under = cache(case.coverage)
    headline, portfolio = coverage_under(case.policy), case.portfolio
    shown = [coverage_under(policy) for policy in policies_of(options)]
    breached = fail_under is not None and not at_least(headline.rcr, fail_under)
    figures = [
        Figure("net_assets", portfolio.net_assets, Unit.MONEY),
        Figure("positions", case.fund.positions.size, Unit.COUNT),
        Figure("redemption", case.redemption, Unit.SHARE),
        Figure("horizon", case.horizon, Unit.DAYS),
        Figure("policy", case.policy, Unit.TEXT),
        Figure("rcr", headline.rcr, Unit.RATIO),
        Figure("shortfall", headline.shortfall, Unit.SHARE),
        Figure("time_to_liquidity", headline.time_to_liquidity(), Unit.DAYS),
        Figure("no_data_weight", case.no_data_weight, Unit.SHARE),
        Figure("assumed_weight", case.assumed_weight, Unit.SHARE),
        Figure("missed_payments", case.missed_payments, Unit.SHARE),
        Figure("nav_change", case.nav_change, Unit.SHARE),
        Figure("unshocked_weight", case.unshocked_weight, Unit.SHARE),
    ]
    coverage = Table("coverage", "Coverage by policy and day", partial(_coverage_columns, shown))
    policies = Table.of(
        "policies",
        f"By policy, at day {case.horizon:,}",
        {"policy": Unit.TEXT, "rcr": Unit.RATIO, "shortfall": Unit.SHARE, "time_to_liquidity": Unit.DAYS},
        lambda: [(one.policy, one.rcr, one.shortfall, one.time_to_liquidity()) for one in shown],
    )
    bottlenecks = Table(
        "bottlenecks", "What holds the fund back: days to cash for each position's slice", partial(_bottlenecks, case)
    )
    trail = Table(
        "positions",
        f"What each position raises by day {case.horizon:,}, {case.policy}",
        partial(_audit_trail, case, headline),
    )
    tables = [coverage, policies, bottlenecks, trail]
    if case.assumed_weight:
        tables.append(_assumption_range(case))

    def exhibits() -> list[View | Chart]:
        days = by_day(coverage, "rcr", "Coverage by day (1.00 pays everyone)", "RCR", 1.0)
        return [View(policies, bar="rcr"), *days, *map(View, tables[4:]), View(bottlenecks, 5, on_page=10)]

    notes = _price_fall_note(case, headline)
    if any(one.policy == "optimal-pro-rata" for one in shown):
        share, limiting = largest_slice(portfolio, case.horizon)
        if share < 1:
            notes.append(
                f"The largest even slice by day {case.horizon:,} is {percent(share)}, set by "
                f"{case.fund.label(limiting)}."
            )
    other = coverage_under("waterfall" if case.policy == "pro-rata" else "pro-rata")
    return case_result(
        "rcr",
        "Redemption coverage",
        case,
        _answer(case, headline, other),
        figures,
        tables,
        exhibits,
        parameters={} if fail_under is None else {"fail_under": fail_under},
        provenance=Provenance.of(
            [Notice("limit-breached", f"Coverage of {ratio(headline.rcr)} is under the limit of {fail_under:g}.")]
            if breached
            else [],
            notes,
        ),
        exit_code=3 if breached or (fail_under is not None and case.missed_payments) else 0,
    )


def _answer(case: Case, headline: Coverage, other: Coverage) -> str:
    gap = money(headline.shortfall * case.portfolio.net_assets, case.fund.currency)
    verdict = f": {gap} short, or {percent(headline.shortfall)} of net assets" if headline.shortfall else ""
    spread = range_phrase(
        case, lambda one: f"{ratio(one.coverage().rcr)} ({day_phrase(one.coverage().time_to_liquidity())})"
    )
    return (
        f"{sentence(outflow_phrase(case))} is {when_covered(headline)}, and {when_covered(other, '')}. "
        f"Within {count(case.horizon, 'day')}, coverage under the {case.policy} policy is "
        f"{ratio(headline.rcr)}{verdict}."
        f"{sliver_hint(case) if min(headline.rcr, other.rcr) < 1 else ''}{spread}"
    )


def _price_fall_note(case: Case, headline: Coverage) -> list[str]:
    """A fall in prices shrinks the redemption with the fund, which can flatter coverage."""
    base, stressed = case.fund.portfolio, case.portfolio
    if stressed.net_assets >= base.net_assets:
        return []
    unpriced = replace(base.with_volume(case.shock("volume_multiplier")), sellable=stressed.sellable).skipping(
        case.skip
    )
    without = replace(case, portfolio=unpriced).coverage().rcr
    if headline.rcr < without + 0.005:
        return []
    return [
        f"The price fall raises coverage, from {ratio(without)}: the redemption shrinks with the fund, and "
        "cash does not."
    ]


def _coverage_columns(shown: list[Coverage]) -> list[Column]:
    days = shown[0].horizon
    return [
        Column("policy", Unit.TEXT, [one.policy for one in shown for _ in range(days)]),
        Column("day", Unit.DAYS, np.tile(np.arange(1, days + 1), len(shown))),
        Column("liquidation_ratio", Unit.SHARE, np.concatenate([one.liquidation_curve for one in shown])),
        Column("liquid_assets", Unit.MONEY, np.concatenate([one.liquid_assets for one in shown])),
        Column("rcr", Unit.RATIO, np.concatenate([one.rcr_curve for one in shown])),
        Column("shortfall", Unit.SHARE, np.concatenate([one.shortfall_curve for one in shown])),
    ]


def _bottlenecks(case: Case) -> list[Column]:
    portfolio = case.portfolio
    rows = portfolio.slowest(case.outflow, _BOTTLENECKS)
    share = min(case.outflow / portfolio.net_assets, 1.0)
    columns = [
        Column("id", Unit.TEXT, case.fund.entries.id[rows]),
        Column("weight", Unit.SHARE, case.weights[rows]),
        Column("days", Unit.DAYS, portfolio.days_to_settle(share)[rows]),
        Column(
            "days_for_all",
            Unit.DAYS,
            portfolio.days_to_settle()[rows],
            title="days for all of it",
        ),
    ]
    if "name" in case.fund.positions:
        columns.append(Column("name", Unit.TEXT, case.fund.entries.name[rows]))
    return columns


def _audit_trail(case: Case, headline: Coverage) -> list[Column]:
    fund, rows = case.fund, case.listed
    return [
        Column("id", Unit.TEXT, fund.entries.id[rows]),
        Column("source", Unit.TEXT, text_array(fund.sources())[rows]),
        Column("capacity_source", Unit.TEXT, text_array(fund.capacity.describe())[rows]),
        Column("daily_capacity", Unit.MONEY, case.portfolio.capacity[rows]),
        Column("raised", Unit.MONEY, headline.raised[rows]),
    ]


def _assumption_range(case: Case) -> Table:
    scaled = {multiplier: case.with_assumed_capacity(multiplier).coverage() for multiplier in (0.5, 1.0, 2.0)}
    return Table.of(
        "assumption_range",
        "With the assumed capacity halved and doubled",
        {"multiplier": Unit.NUMBER, "rcr": Unit.RATIO, "shortfall": Unit.SHARE, "time_to_liquidity": Unit.DAYS},
        [(multiplier, one.rcr, one.shortfall, one.time_to_liquidity()) for multiplier, one in scaled.items()],
    )
