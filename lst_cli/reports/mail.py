"""What a night prints under `--quiet`: a line for each thing that is new, and then one for all that only continues."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lst_cli.core.formatting import count, listing
from lst_cli.nightly.limit_text import figure_text, metric_text
from lst_cli.nightly.night import Failure, Night
from lst_cli.nightly.outcome import Check

# The warnings that need a person, with what to call the funds that have had them since an earlier night.
NEEDS_A_PERSON = {
    "stale": "stale",
    "suspect": "suspect",
    "limit-not-checked": "a limit not checked",
    "dated-later": "dated after the run",
}
_MOST_NEW = 100  # of each kind of finding. Changes are never cut short, since they are told only once
_EVERY = 1_000_000


class Mail(NamedTuple):
    """It is empty if nothing needs a person."""

    errors: list[str]
    lines: list[str]


def failure_text(failure: Failure) -> str:
    """A failure, starting with its file."""
    return failure.message if failure.message.startswith(failure.file) else f"{failure.file}: {failure.message}"


def night_mail(night: Night) -> Mail:
    """Without a history nothing is known to continue, so all is new."""
    today = night.plan.run_date.isoformat()
    errors = [failure_text(one) for one in night.failures if one.since in (None, today)]
    findings = [check for check in night.checks if check.status != "ok" or check.state]
    fresh = [check for check in findings if check.state in (None, "new")]
    breach, warning = ("New breach", "New warning") if night.plan.destinations.history else ("In breach", "At warning")
    lines = [
        *_checks(breach, [one for one in fresh if one.status == "breach"]),
        *_by_message((one.fund, one.message) for one in night.changes),
        *_checks("Waived", [one for one in findings if one.state == "waived"]),
        *_by_message(
            (outcome.label, one.message)
            for outcome in night.outcomes
            for one in outcome.warnings
            if one.code in NEEDS_A_PERSON and one.code not in outcome.warned_before
        ),
        *_checks(warning, [one for one in fresh if one.status == "warn"]),
        *(one.message for one in night.warnings if one.message not in night.warned_before),
    ]
    continuing = _continuing(night, [one for one in findings if one.state not in (None, "new") and one.status != "ok"])
    if lines or errors or continuing:  # good news alone wakes nobody
        lines += _checks("Cleared", [one for one in findings if one.state == "cleared"])
    return Mail(errors, lines + continuing)


def _checks(what: str, checks: Sequence[Check]) -> list[str]:
    scenarios: dict[tuple[str, ...], list[Check]] = defaultdict(list)
    for check in checks:
        scenarios[check.counted_as].append(check)
    lines = [f"{what}: {_check_text(same)}" for same in list(scenarios.values())[:_MOST_NEW]]
    if len(scenarios) > _MOST_NEW:
        lines.append(f"{what}: {len(scenarios) - _MOST_NEW:,} more, which are in the night's results.")
    return lines


def _check_text(same: Sequence[Check]) -> str:
    check = same[0]
    figure = "is no longer checked" if check.measured == "none" else f"is {figure_text(check, check.value)}"
    details = [f"limit {figure_text(check, check.limit)}"]
    if check.previous is not None:
        details.append(f"was {figure_text(check, check.previous)}")
    if check.cause:
        details.append(f"largest cause: {check.cause}")
    if check.bottleneck and check.status != "ok":
        details.append(f"bottleneck {check.bottleneck}")
    under = listing([one.scenario for one in same], most=3)
    return f"{check.fund} under {under}: {metric_text(check)} {figure} ({'; '.join(details)})."


def _by_message(messages: Iterable[tuple[str, str]]) -> list[str]:
    """What is said of several funds alike, such as a change to one of the batch's limits, is said once."""
    funds: dict[str, list[str]] = defaultdict(list)
    for fund, message in messages:
        funds[message].append(fund)
    return [f"{listing(names, most=_EVERY)}: {message}" for message, names in funds.items()]


def _continuing(night: Night, checks: Sequence[Check]) -> list[str]:
    today = night.plan.run_date.isoformat()
    parts = []
    for status, noun, plural in (("breach", "breach", "breaches"), ("warn", "warning", "warnings")):
        if found := [one for one in checks if one.status == status]:
            oldest, funds = min(one.since or today for one in found), list(dict.fromkeys(one.fund for one in found))
            number = count(len({one.counted_as for one in found}), noun, plural)
            several = ", the oldest" if any(one.since != oldest for one in found) else ""
            parts.append(f"{number}{several} since {oldest} ({listing(funds)})")
    if failing := [one.fund or one.file for one in night.failures if one.since not in (None, today)]:
        parts.append(f"failing ({listing(failing)})")
    for code, what in NEEDS_A_PERSON.items():
        again = [
            outcome.label
            for outcome in night.outcomes
            if code in outcome.warned_before and any(one.code == code for one in outcome.warnings)
        ]
        if again:
            parts.append(f"{what} ({listing(again)})")
    return [f"Continuing: {'; '.join(parts)}."] if parts else []
