"""`lst rcr`: can the redemption be paid?"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Annotated, Any, Unpack

import numpy as np

from lst_cli.commands.shared.inputs import open_case, policies_of, stress_terms_of
from lst_cli.commands.shared.options import FundArgument, StressOptions
from lst_cli.commands.shared.results import (
    by_day,
    case_result,
    day_phrase,
    later_phrase,
    nothing_due_phrase,
    outflow_phrase,
    range_phrase,
    sliver_hint,
    when_covered,
)
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import count, money, percent, ratio, sentence
from lst_cli.core.provenance import Note, Notice
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.engine.policies import largest_slice
from lst_cli.funds.fund import End
from lst_cli.funds.stress.balance_sheet import WipedOut
from lst_cli.funds.stress.case import Case
from lst_cli.models.columns import text_array
from lst_cli.models.limits import Limit
from lst_cli.models.scalars import Ratio
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_BOTTLENECKS = 20
_AT_HORIZON = {"rcr": Unit.RATIO, "shortfall": Unit.SHARE, "time_to_liquidity": Unit.DAYS}
_NOTICEABLE = 0.005  # of a ratio that is shown to two decimals


@command
def rcr(
    fund: FundArgument = None,
    *,
    fail_under: Annotated[
        Ratio | None,
        Option(
            "Exit 3 if coverage is under this ratio or a payment is missed, and 4 if the pass is unproven.", "RATIO"
        ),
    ] = None,
    **options: Unpack[StressOptions],
) -> Result:
    """Can a redemption be paid? Coverage by day and policy.

    The redemption coverage ratio (RCR) is the cash raised over the outflow: 1 or more pays everyone. `--table
    positions` traces it to each row of the file.

    Example: lst rcr fund.yaml --redemption 20% --horizon 5
    """
    try:
        case = open_case(fund, options)
    except WipedOut as error:
        if fail_under is None:
            raise
        return _wiped_out(error, fail_under)
    coverage_under = cache(case.coverage)
    headline = coverage_under(case.policy)
    shown = [coverage_under(policy) for policy in policies_of(options)]
    contrast = coverage_under("waterfall" if case.policy == "pro-rata" else "pro-rata")
    tables = _tables(case, headline, shown)
    exit_code, failure = (0, None) if fail_under is None else _against_floor(case, fail_under, options)
    return case_result(
        "rcr",
        "Redemption coverage",
        case,
        _answer(case, headline, contrast),
        _figures(case, headline),
        tables,
        partial(_exhibits, *tables),
        parameters={} if fail_under is None else {"fail_under": fail_under},
        provenance=[failure, _price_fall_note(case, headline), _slice_note(case, shown)],
        exit_code=exit_code,
    )


def _wiped_out(error: WipedOut, floor: float) -> Result:
    """That is a breach of any floor, and no fault in the input."""
    from lst_cli.limits.judge import EXIT_CODES

    answer = f"{sentence(error.problems[0].message)}. Nothing is covered."
    figures = [Figure("rcr", np.nan, Unit.RATIO)]
    no_days = Table("coverage", "Coverage by policy and day", lambda: [Column("rcr", Unit.RATIO, [])])
    result = Result("rcr", "Redemption coverage", answer, figures, [no_days], {"fail_under": floor})
    return replace(result, exit_code=EXIT_CODES["breach"])


def _against_floor(case: Case, floor: float, options: Mapping[str, Any]) -> tuple[int, Notice | None]:
    """The judge's exit code with this floor as the only limit, and a warning that says why it isn't 0."""
    from lst_cli.limits.judge import EXIT_CODES, judge
    from lst_cli.limits.rulebook import Rulebook, StressTerms
    from lst_cli.limits.wording import unknown_phrase, what_to_supply

    limit = Limit.model_construct(metric="rcr", breach=floor)
    verdict = judge(case.fund, Rulebook([case.scenario], [limit], StressTerms(**stress_terms_of(options))))
    coverage, warning = verdict.checks[0], None
    if coverage.fails:
        warning = Notice("limit-breached", f"Coverage of {ratio(coverage.value)} is under the limit of {floor:g}.")
    elif verdict.status == "unproven":
        fact = f"The pass is not proven: {unknown_phrase(verdict.deciding, verdict)}."
        warning = Notice("unproven", fact, what_to_supply(verdict), closes=fact)
    return EXIT_CODES[verdict.status], warning


def _figures(case: Case, headline: Coverage) -> list[Figure]:
    return [
        Figure("net_assets", case.portfolio.net_assets, Unit.MONEY),
        Figure("positions", case.fund.positions.size, Unit.COUNT),
        Figure("redemption", case.redemption, Unit.SHARE),
        Figure("horizon", case.horizon, Unit.DAYS),
        Figure("policy", case.policy, Unit.TEXT),
        Figure("rcr", headline.rcr, Unit.RATIO),
        Figure("shortfall", headline.shortfall, Unit.SHARE),
        Figure("binding_day", headline.binding_day, Unit.DAYS),
        Figure("time_to_liquidity", headline.time_to_liquidity(), Unit.DAYS),
        Figure("no_data_weight", case.no_data_weight, Unit.SHARE),
        Figure("assumed_weight", case.assumed_weight, Unit.SHARE),
        Figure("missed_payments", case.missed_payments, Unit.SHARE),
        Figure("nav_change", case.nav_change, Unit.SHARE),
        Figure("unshocked_weight", case.unshocked_weight, Unit.SHARE),
    ]


def _tables(case: Case, headline: Coverage, shown: list[Coverage]) -> list[Table]:
    day = f"day {case.horizon:,}"
    tables = [
        Table("coverage", "Coverage by policy and day", partial(_coverage_columns, shown)),
        Table.of(
            "policies",
            f"By policy, at {day}" + (" and on the later days on which something is due" if case.later_days else ""),
            {"policy": Unit.TEXT, **_AT_HORIZON},
            lambda: [(coverage.policy, *_at_horizon(coverage)) for coverage in shown],
        ),
        Table(
            "bottlenecks",
            "What holds the fund back: days to cash for each position's slice",
            partial(_bottlenecks, case),
        ),
        Table("positions", f"What each position raises by {day}, {case.policy}", partial(_audit_trail, case, headline)),
    ]
    return [*tables, _assumption_range(case)] if case.assumed_weight else tables


def _exhibits(coverage: Table, policies: Table, bottlenecks: Table, _: Table, *ranges: Table) -> list[View | Chart]:
    title = "Coverage by day (1.00 pays everyone)"
    chart = Chart(coverage.pivot("day", "policy", "rcr", title), "line", "RCR", 1.0)
    ends = [View(table.select("end", *_AT_HORIZON)) for table in ranges]
    return [View(policies, bar="rcr"), by_day(coverage, "rcr", title), chart, *ends, View(bottlenecks, 5, on_page=10)]


def _at_horizon(coverage: Coverage) -> tuple[float, float, float]:
    return coverage.rcr, coverage.shortfall, coverage.time_to_liquidity()


def _slice_note(case: Case, shown: list[Coverage]) -> str | None:
    if not any(coverage.policy == "optimal-pro-rata" for coverage in shown):
        return None
    share, limiting = largest_slice(case.portfolio, case.horizon)
    if share >= 1:
        return None
    return f"The largest even slice by day {case.horizon:,} is {percent(share)}, set by {case.fund.label(limiting)}."


def _answer(case: Case, headline: Coverage, contrast: Coverage) -> str:
    if not case.outflow:
        later = f" Coverage of what is due later is {ratio(headline.rcr)}.{later_phrase(case)}"
        return nothing_due_phrase(case) + (later if case.later_days else "")
    gap = money(headline.shortfall * case.portfolio.net_assets, case.fund.currency)
    verdict = f": {gap} short, or {percent(headline.shortfall)} of net assets" if headline.shortfall else ""
    spread = range_phrase(case, _in_brief)
    figure = ratio(headline.rcr)
    if headline.binding_day > case.horizon:
        figure = f"{ratio(headline.rcr_at_horizon)}, but {figure} with what is due later"
    sliver = sliver_hint(case) if min(headline.rcr_at_horizon, contrast.rcr_at_horizon) < 1 else ""
    covered = (
        f"{sentence(outflow_phrase(case))} is {when_covered(headline)}, and {when_covered(contrast, '')}. "
        f"Within {count(case.horizon, 'day')}, coverage under the {case.policy} policy is {figure}{verdict}."
    )
    return Note.joined(covered, later_phrase(case), spread, sliver)


def _in_brief(case: Case) -> str:
    coverage = case.coverage()
    return f"{ratio(coverage.rcr)} ({day_phrase(coverage.time_to_liquidity())})"


def _price_fall_note(case: Case, headline: Coverage) -> list[str]:
    """A fall in prices shrinks the redemption with the fund, which can flatter coverage."""
    base, stressed = case.fund.portfolio, case.portfolio
    if stressed.net_assets >= base.net_assets or case.dues or case.obligations.changes:
        return []
    unpriced = replace(base.with_volume(case.shock("volume_multiplier")), sellable=stressed.sellable)
    without = replace(case, portfolio=unpriced.skipping(case.skip)).coverage().rcr
    if headline.rcr < without + _NOTICEABLE:
        return []
    return [
        f"The price fall raises coverage, from {ratio(without)}: the redemption shrinks with the fund, and "
        "cash does not."
    ]


def _coverage_columns(shown: list[Coverage]) -> list[Column]:
    days = shown[0].horizon
    return [
        Column("policy", Unit.TEXT, [coverage.policy for coverage in shown for _ in range(days)]),
        Column("day", Unit.DAYS, np.tile(np.arange(1, days + 1), len(shown))),
        Column("liquidation_ratio", Unit.SHARE, np.concatenate([coverage.liquidation_curve for coverage in shown])),
        Column("liquid_assets", Unit.MONEY, np.concatenate([coverage.liquid_assets for coverage in shown])),
        Column("rcr", Unit.RATIO, np.concatenate([coverage.rcr_curve for coverage in shown])),
        Column("shortfall", Unit.SHARE, np.concatenate([coverage.shortfall_curve for coverage in shown])),
    ]


def _bottlenecks(case: Case) -> list[Column]:
    portfolio = case.portfolio
    rows = portfolio.slowest(case.outflow, _BOTTLENECKS)
    share = portfolio.slice_for(case.outflow)
    columns = [
        Column("id", Unit.TEXT, case.fund.entries.id[rows]),
        Column("weight", Unit.SHARE, case.weights[rows]),
        Column("days", Unit.DAYS, portfolio.days_to_settle(share)[rows]),
        Column("days_for_all", Unit.DAYS, portfolio.days_to_settle()[rows], title="days for all of it"),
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
        Column("daily_capacity", Unit.MONEY, case.portfolio.mean_capacity[rows]),
        Column("raised", Unit.MONEY, headline.raised[rows]),
    ]


def _assumption_range(case: Case) -> Table:
    def at_end(end: End) -> tuple[object, ...]:
        return case.assumed_multiple(end), *_at_horizon(case.with_assumed_capacity(end).coverage()), end

    def rows() -> list[tuple[object, ...]]:
        return [at_end("cautious"), (1.0, *_at_horizon(case.coverage()), "central"), at_end("hopeful")]

    units = {"multiplier": Unit.NUMBER, **_AT_HORIZON, "end": Unit.TEXT}
    return Table.of("assumption_range", "With the assumed capacity at each end of its range", units, rows)
