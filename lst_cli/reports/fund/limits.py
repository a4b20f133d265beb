"""The section on the limits: each one under each scenario, in words, with the failures first."""

from lst_cli.core.formatting import count, listing, sentence
from lst_cli.limits.checks import STATUSES, Check
from lst_cli.limits.metrics import SOLVENCY, known_metrics, metric_of
from lst_cli.limits.wording import standing_phrase
from lst_cli.reports.fund.chapter import STATUS_WORDS, Chapter, sentences
from lst_cli.reports.fund.findings import Findings
from lst_cli.result import Column, Point, Table, Unit, View
from lst_cli.views.verdict import checks_table, value_column

_HOW_SURE = "A result is firm if it stands at either end of the range of what is assumed about trading."
_MOST_IN_A_LINE = 3


def limit_name(metric: str, policy: str | None = None, horizon: int | None = None) -> str:
    """What a limit is on, with any policy and horizon of its own."""
    days = f"within {count(horizon, 'day')}" if horizon else None
    return ", ".join(filter(None, [metric_of(metric).name.removeprefix("the "), policy, days]))


def chapter(findings: Findings) -> Chapter:
    """Which limits hold, and how firmly?"""
    checks = sorted(findings.verdict.checks, key=lambda one: -STATUSES.index(one.status))
    own = any(check.stated for check in checks)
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
        f"{sentence(metric_of(metric).name)} is {meaning}."
        for metric, meaning in ((key, one.meaning) for key, one in known_metrics().items())
        if any(check.metric == metric for check in checks)
    ]
    return Chapter(
        "Limits",
        sentences("" if own else standard, counted, _HOW_SURE),
        [View(_table(checks), len(checks), note=sentences(*meanings))],
        headlines=[Point("Limits", sentences(counted, *dict.fromkeys(named)), findings.verdict.status)] if own else [],
        tables=[checks_table(findings.verdict)],
        in_full=True,
    )


def _table(checks: list[Check]) -> Table:
    names = [limit_name(one.metric) for one in checks]
    columns = [
        Column("scenario", Unit.TEXT, [check.scenario for check in checks]),
        Column("measure", Unit.TEXT, names),
        Column("value", Unit.TEXT, list(map(_value, checks)), tones=value_column("value", checks).tones),
        Column("limit", Unit.TEXT, list(map(_levels, checks))),
        Column("result", Unit.TEXT, [STATUS_WORDS[one.status] for one in checks], tones=[one.status for one in checks]),
        Column("how_sure", Unit.TEXT, list(map(_how_sure, checks))),
    ]
    if any(causes := [check.bottleneck_label if check.status != "ok" else None for check in checks]):
        columns.append(Column("cause", Unit.TEXT, causes, title="weighs on it most"))
    return Table("checks", "Each limit under each scenario", lambda: columns)


def _value(check: Check) -> str:
    return metric_of(check.metric).show(check.value) if not check.wiped_out else "wiped out"


def _levels(check: Check) -> str:
    if check.metric == SOLVENCY.key:
        return "above 0"
    side, breach, warn = "at least" if metric_of(check.metric).is_floor else "at most", check.breach, check.warn
    levels = [] if breach is None else [f"{side} {metric_of(check.metric).show(breach)}"]
    return "; ".join(levels if warn is None else [*levels, f"warning at {metric_of(check.metric).show(warn)}"])


def _how_sure(check: Check) -> str:
    return "incomplete data" if check.unknown else str(check.basis)
