"""The section on the limits: each one under each scenario, in words, with the failures first."""

from lst_cli.commands.decide.check import checks_table
from lst_cli.commands.decide.results import value_column
from lst_cli.commands.shared.plain_terms import METRIC_MEANINGS
from lst_cli.core.formatting import count, listing, sentence
from lst_cli.funds.fund import Fund
from lst_cli.limits.basis import GradedCheck
from lst_cli.limits.judge import SOLVENCY, STATUSES, LimitCheck, is_floor
from lst_cli.limits.sentences import METRIC_NAMES, figure, standing_phrase
from lst_cli.reports.fund.chapter import STATUS_WORDS, Chapter, sentences
from lst_cli.reports.fund.findings import Findings
from lst_cli.result import Column, Point, Table, Unit, View

_HOW_SURE = "A result is firm if it stands at either end of the range of what is assumed about trading."
_MOST_IN_A_LINE = 3


def limit_name(metric: str, policy: str | None = None, horizon: int | None = None) -> str:
    """What a limit is on, with any policy and horizon of its own."""
    days = f"within {count(horizon, 'day')}" if horizon else None
    return ", ".join(filter(None, [METRIC_NAMES[metric].removeprefix("the "), policy, days]))


def chapter(findings: Findings) -> Chapter:
    """Which limits hold, and how firmly?"""
    graded = sorted(findings.graded.checks, key=lambda one: -STATUSES.index(one.check.status))
    checks = [one.check for one in graded]
    own = any(check.owner in ("fund", "given") for check in checks)
    tally = [
        f"{number:,} {one if number == 1 else many}"
        for status, one, many in (
            ("breach", "is a breach", "are breaches"),
            ("warn", "is at a warning level", "are at a warning level"),
            ("ok", "passes", "pass"),
        )
        if (number := sum(check.status == status for check in checks))
    ]
    counted = f"Of {count(len(checks), 'check')}, {listing(tally)}." if checks else "No limit applies."
    standard = "No limit of the fund's own applies, so coverage is to be at least 1.00, and no payment missed."
    failing = [check for check in checks if check.status != "ok"]
    named = [f"Under {one.scenario}, {standing_phrase(one)}." for one in failing[:_MOST_IN_A_LINE]]
    meanings = [
        f"{sentence(METRIC_NAMES[metric])} is {meaning}."
        for metric, meaning in METRIC_MEANINGS.items()
        if any(check.metric == metric for check in checks)
    ]
    return Chapter(
        "Limits",
        sentences("" if own else standard, counted, _HOW_SURE),
        [View(_table(findings.fund, graded), len(checks), note=sentences(*meanings))],
        headlines=[Point("Limits", sentences(counted, *dict.fromkeys(named)), findings.graded.status)] if own else [],
        tables=[checks_table(findings.graded)],
        in_full=True,
    )


def _table(fund: Fund, graded: list[GradedCheck]) -> Table:
    checks = [one.check for one in graded]
    names = [limit_name(one.metric, one.limit.policy, one.limit.horizon) for one in checks]
    columns = [
        Column("scenario", Unit.TEXT, [check.scenario for check in checks]),
        Column("measure", Unit.TEXT, names),
        Column("value", Unit.TEXT, list(map(_value, checks)), tones=value_column("value", checks).tones),
        Column("limit", Unit.TEXT, list(map(_levels, checks))),
        Column("result", Unit.TEXT, [STATUS_WORDS[one.status] for one in checks], tones=[one.status for one in checks]),
        Column("how_sure", Unit.TEXT, list(map(_how_sure, graded))),
    ]
    if any(causes := [_cause(fund, check) for check in checks]):
        columns.append(Column("cause", Unit.TEXT, causes, title="weighs on it most"))
    return Table("checks", "Each limit under each scenario", lambda: columns)


def _value(check: LimitCheck) -> str:
    return figure(check.metric, check.value) if check.gauge or check.fault else "wiped out"


def _levels(check: LimitCheck) -> str:
    if check.metric == SOLVENCY:
        return "above 0"
    side, breach, warn = "at least" if is_floor(check.metric) else "at most", check.limit.breach, check.limit.warn
    levels = [] if breach is None else [f"{side} {figure(check.metric, breach)}"]
    return "; ".join(levels if warn is None else [*levels, f"warning at {figure(check.metric, warn)}"])


def _how_sure(one: GradedCheck) -> str:
    if one.doubt:
        return "incomplete data"
    if one.turning_end is None:
        return "firm"
    there = one.cautious if one.turning_end == "cautious" else one.hopeful
    return f"assumed: {figure(there.metric, there.value)} at {'worst' if there is one.cautious else 'best'}"


def _cause(fund: Fund, check: LimitCheck) -> str | None:
    if check.status == "ok" or check.gauge is None or check.fault or check.metric == SOLVENCY:
        return None
    row = check.gauge.bottleneck_row(check.metric)
    return None if row is None else fund.label(row)
