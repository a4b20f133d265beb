"""What a night prints under `--quiet`: a line for each thing that is new, and then one for all that only continues."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lst_cli.core.formatting import count, listing, sentences
from lst_cli.core.provenance import Notice
from lst_cli.histories.compare import ComparedNight
from lst_cli.histories.episodes import as_counted
from lst_cli.histories.records import NO_FIGURE, Finding
from lst_cli.limits.wording import with_terms
from lst_cli.nightly.night import Night
from lst_cli.nightly.team_log import is_past_due
from lst_cli.reports.range import words

# The warnings that need a person, with what to call the funds that have had them since an earlier night.
NEEDS_A_PERSON = {
    "stale": "stale",
    "suspect": "suspect",
    "unproven": "unproven",
    "limit-not-checked": "a limit not checked",
    "dated-later": "dated after the run",
}
_STATUSES = ("stale", "suspect", "unproven")  # they set the exit code, and so are mailed even if acknowledged
_MOST_NEW = 100  # of each kind of finding. Changes are never cut short, since they are told only once


class Mail(NamedTuple):
    """It is empty if nothing needs a person."""

    errors: list[str]
    lines: list[str]


def night_mail(night: Night, compared: ComparedNight, missed: Sequence[str]) -> Mail:
    """`missed` are the business days since the last run. Without a history nothing is known to continue."""
    today = night.plan.run_date.isoformat()
    errors = [failure.text for failure in compared.failures if failure.since in (None, today)]
    breach, warning = ("New breach", "New warning") if night.plan.destinations.history else ("In breach", "At warning")
    new_breaches = compared.started("breach")
    lines = [
        *_findings(breach, new_breaches),
        *_in_money(compared, new_breaches[:_MOST_NEW]),
        *_by_message((change.fund, change.notice.message) for change in compared.changes),
        *_findings("Waived", compared.ended("waived")),
        *_by_message(
            (fund.outcome.label, notice.message)
            for fund in compared.funds
            for notice in fund.outcome.warnings
            if _needs_a_person(notice) and notice.code not in fund.warned_before
        ),
        *_findings(warning, compared.started("warn")),
        *(notice.message for notice in night.warnings if notice.message not in compared.warned_before),
    ]
    continuing = _continuing(compared, today)
    if lines or errors or continuing:  # good news alone wakes nobody, nor does a batch that is only run weekly
        lines += [f"Nothing ran on {words.nights(missed, ())}."] if missed else []
        lines += _findings("Eased to a warning", compared.ended("now warn"))
        lines += _findings("Cleared", compared.ended("cleared"))
    return Mail(errors, lines + continuing)


def _needs_a_person(notice: Notice) -> bool:
    return notice.code in NEEDS_A_PERSON and (not notice.acknowledged or notice.code in _STATUSES)


def _findings(what: str, findings: Sequence[Finding]) -> list[str]:
    counted: dict[tuple[str, ...], list[Finding]] = defaultdict(list)
    for finding in findings:
        counted[finding.counted_as].append(finding)
    lines = [f"{what}: {_finding_text(same)}" for same in list(counted.values())[:_MOST_NEW]]
    if len(counted) > _MOST_NEW:
        lines.append(f"{what}: {len(counted) - _MOST_NEW:,} more, which are in the night's results.")
    return lines


def _in_money(compared: ComparedNight, breaches: Sequence[Finding]) -> list[str]:
    """For each fund with a new breach, the amount behind the worst of them, and the remedy."""
    worst = {finding.fund: finding.check for finding in sorted(breaches, key=lambda finding: -finding.check.room)}
    lines = []
    for outcome in (fund.outcome for fund in compared.funds if fund.rows and fund.outcome.label in worst):
        check = worst[outcome.label]
        remedies = None if outcome.stale or outcome.suspect else outcome.brief.remedies
        text = sentences(outcome.brief.amounts.get(check.key), remedies)
        under = "" if check.on.counts_once else f" under {check.scenario}"
        lines += [f"{outcome.label}{under}: {text}"] if text else []
    return lines


def _finding_text(same: Sequence[Finding]) -> str:
    finding = same[0]
    check, show = finding.check, finding.check.on.show
    figure = "is no longer listed" if finding.measured == NO_FIGURE else f"is {words.figure(check, check.value)}"
    ending = finding.ending if finding.state != "new" else None
    crossed = ending or finding
    details = [f"{'warning level' if crossed.status == 'warn' else 'limit'} {show(crossed.limit or 0.0)}"]
    if finding.previous is not None and not math.isnan(finding.previous):
        details.append(f"was {show(finding.previous)}")
    if ending and ending.edits:
        proof = "after" if ending.state == "waived" else "with or without"
        details.append(f"{proof} the change to {listing(ending.edits)}")
    if finding.cause:
        details.append(f"largest cause: {finding.cause}")
    if check.bottleneck and finding.status != "ok":
        details.append(f"bottleneck {check.bottleneck}")
    under = listing([other.check.scenario for other in same], most=3)
    return f"{finding.fund} under {under}: {with_terms(check.metric, check)} {figure} ({'; '.join(details)})."


def _by_message(messages: Iterable[tuple[str, str]]) -> list[str]:
    """What is said of several funds alike, such as a change to one of the batch's limits, is said once."""
    funds: dict[str, list[str]] = defaultdict(list)
    for fund, message in messages:
        funds[message].append(fund)
    return [f"{listing(names, most=len(names))}: {message}" for message, names in funds.items()]


def _continuing(compared: ComparedNight, today: str) -> list[str]:
    parts = []
    for status, noun, plural in (("breach", "breach", "breaches"), ("warn", "warning", "warnings")):
        new = {finding.counted_as for finding in compared.started(status)}
        starts = {}
        for fund in compared.funds:
            for spell in as_counted(fund.episodes):
                counted_as = fund.outcome.label, *spell[0].last.counted_as
                if spell[0].status == status and not spell[0].ended and counted_as not in new:
                    starts[counted_as] = min(episode.since for episode in spell)
        if starts:
            funds = listing(list(dict.fromkeys(fund for fund, *_ in starts)))
            oldest = ", the oldest" if len(set(starts.values())) > 1 else ""
            parts.append(f"{count(len(starts), noun, plural)}{oldest} since {min(starts.values())} ({funds})")
    overdue = [
        fund.outcome.label
        for fund in compared.funds
        if any(
            finding.status == "breach" and is_past_due(compared.log.get(fund.followed_as, ()), finding.since, today)
            for finding in fund.findings
        )
    ]
    if overdue:
        parts.append(f"overdue ({listing(overdue)})")
    failing = [failure.fund or failure.file for failure in compared.failures if failure.since not in (None, today)]
    if failing:
        parts.append(f"failing ({listing(failing)})")
    for code, what in NEEDS_A_PERSON.items():
        again = [
            fund.outcome.label
            for fund in compared.funds
            if code in fund.warned_before
            and any(notice.code == code and _needs_a_person(notice) for notice in fund.outcome.warnings)
        ]
        if again:
            parts.append(f"{what} ({listing(again)})")
    return [f"Continuing: {'; '.join(parts)}."] if parts else []
