"""The section on the limits: each one under each scenario, with the failures first; and the doubts behind them."""

from lst_cli.core.formatting import count, listing, sentence, sentences
from lst_cli.limits.checks import STATUSES, Check
from lst_cli.limits.judge import Verdict
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.limits.wording import STATUS_WORDS, bound_phrase, limit_name, standing_phrase
from lst_cli.reports.fund.findings import Chapter, Findings, tone_of
from lst_cli.result import Column, Point, Table, Unit, View
from lst_cli.views.verdict import checks_table, doubts_table

TITLE = "Limits"
_MOST_IN_A_LINE = 3


def chapter(findings: Findings) -> Chapter:
    """Which limits hold, and how firmly?"""
    verdict = findings.verdict
    checks = sorted(verdict.checks, key=lambda check: -STATUSES.index(check.status))
    metrics = {check.metric: check.on for check in checks if check.stated}
    meanings = [f"{sentence(metric.name)} is {metric.meaning}." for metric in metrics.values()]
    doubts = doubts_table(verdict)
    exhibits = [View(_table(verdict, checks), len(checks), note=sentences(*meanings))]
    if verdict.doubts and verdict.basis != "firm":
        names = Column("doubt", Unit.TEXT, [sway.doubt.name for sway in verdict.doubts])
        ends = [doubts.columns["cautious"], doubts.columns["hopeful"]]
        exhibits.append(View(Table(doubts.name, doubts.title, [names, *ends])))
    text = sentences(
        _tally(verdict), "A result is firm if it stands at either end of the range of everything that is assumed."
    )
    # Without limits of its own or a doubt that could turn it, the section on the scenarios has said all this.
    is_detail = not metrics and verdict.basis == "firm"
    tables = [checks_table(verdict), doubts]
    return Chapter(TITLE, text, exhibits, headlines=_others(verdict), tables=tables, appendix=is_detail, in_full=True)


def _tally(verdict: Verdict) -> str:
    statuses = [check.status for check in verdict.checks]
    parts = [count(len(verdict.breaches), "breach", "breaches") if verdict.breaches else "no breach"]
    parts += [count(statuses.count("warn"), "warning")] if "warn" in statuses else []
    parts += [f"{statuses.count('unproven'):,} unproven"] if "unproven" in statuses else []
    return f"{sentence(listing(parts))} in {count(len(statuses), 'check')}."


def _others(verdict: Verdict) -> list[Point]:
    """A line on the breaches and warnings that the box doesn't tell of. A wipe-out is told once for its scenario."""
    checks = [*verdict.breaches, *(check for check in verdict.checks if check.status == "warn")]
    checks = [check for check in checks if not check.wiped_out or check.on is SOLVENCY]
    checks = [check for check in checks if check.counted_as != verdict.deciding.counted_as]
    if not checks:
        return []
    named = [f"Under {check.scenario}, {standing_phrase(check)}." for check in checks[:_MOST_IN_A_LINE]]
    return [Point(TITLE, sentences(_tally(verdict), *named), checks[0].status)]


def _table(verdict: Verdict, checks: list[Check]) -> Table:
    tones = [tone_of(check.status, check.basis) for check in checks]
    columns = [
        Column("scenario", Unit.TEXT, [check.scenario for check in checks]),
        Column("measure", Unit.TEXT, [limit_name(check, verdict) for check in checks]),
        Column(
            "value", Unit.TEXT, ["wiped out" if check.wiped_out else check.on.show(check.value) for check in checks]
        ),
        Column("limit", Unit.TEXT, list(map(_levels, checks))),
        Column("result", Unit.TEXT, [_result(check, verdict) for check in checks], tones=tones),
        Column("how_sure", Unit.TEXT, ["incomplete data" if check.unknown else check.basis for check in checks]),
    ]
    causes = [
        check.bottleneck_label if check.status in ("warn", "breach") and not check.fault else None for check in checks
    ]
    if any(causes):
        columns.append(Column("cause", Unit.TEXT, causes, title="weighs on it most"))
    return Table("checks", "Each limit under each scenario", columns)


def _result(check: Check, verdict: Verdict) -> str:
    """One check that holds is no pass for its scenario."""
    if check.status == "ok" and verdict.trial(check.scenario).status == "breach":
        return "met, but the scenario fails"
    return STATUS_WORDS[check.status]


def _levels(check: Check) -> str:
    if check.on is SOLVENCY:
        return "above 0"
    levels = []
    if check.breach is not None:
        levels.append(bound_phrase(check, check.breach))
    if check.warn is not None:
        levels.append(f"warning at {check.on.show(check.warn)}")
    return "; ".join(levels)
