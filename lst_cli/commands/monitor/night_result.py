"""A night of the batch as a Result."""

from collections.abc import Sequence

from lst_cli.commands.monitor.history_tables import BREACH_COLUMNS, LIMIT_COLUMNS, ROW_UNITS, findings_table
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.histories.compare import ComparedNight
from lst_cli.histories.limit_trends import Backdrop
from lst_cli.histories.records import NO_FIGURE, TROUBLE, Change, Failure, Finding
from lst_cli.limits.checks import gravest
from lst_cli.nightly.night import Night, SharedRow
from lst_cli.reports.mail import NEEDS_A_PERSON, night_mail
from lst_cli.reports.range import words
from lst_cli.reports.range.headlines import banner, headlines, not_run
from lst_cli.reports.range.night import (
    crowded_out,
    missed_before,
    night_events,
    night_omissions,
    night_sections,
    night_standings,
    one_market,
)
from lst_cli.result import Figure, MailedResult, Table, Unit

TABLES = ("results", "breaches", "errors", "shared", "changes", "checks")
_SHARED_UNITS = dict(zip(SharedRow._fields, (Unit.TEXT, Unit.TEXT, Unit.RATIO, Unit.RATIO, Unit.SHARE)))
_NOTE = "Each fund sells by its own policy, unless a limit names another."
_HELD = (
    "A breach stays open without a failing figure on a night when its fund fails, jumps, goes back to older holdings, "
    "or is suspect or unproven."
)


def night_result(night: Night, compared: ComparedNight, backdrop: Backdrop, quiet: bool) -> MailedResult:
    """The tables for scripts, and the page for people."""
    plan = night.plan
    events = night_events(night, compared)
    funds = night_standings(night, compared, events)
    omissions = night_omissions(night, compared)
    mail = night_mail(night, compared, backdrop.just_missed)
    listed = [finding for finding in compared.findings if finding.status in TROUBLE or finding.state]
    measured = [finding for finding in compared.findings if finding.measured != NO_FIGURE]
    shared = Table.of("shared", "Coverage when the funds sell into one market", _SHARED_UNITS, night.shared)
    tables = [
        Table.of("results", "Results", ROW_UNITS, compared.rows),
        findings_table("breaches", "Breaches and warnings", BREACH_COLUMNS, listed),
        Table.of("errors", "Funds that failed", dict.fromkeys(Failure._fields, Unit.TEXT), compared.failures),
        shared,
        Table.of("changes", "Changes", dict.fromkeys(Change._fields, Unit.TEXT), compared.changes),
        findings_table("checks", "Every limit", LIMIT_COLUMNS, measured),
    ]
    outcomes = [fund.outcome for fund in compared.funds]
    counts = {
        "funds": sum(bool(outcome.rows and not outcome.errors) for outcome in outcomes),
        "failed": sum(bool(outcome.errors) for outcome in outcomes),
        "stale": sum(outcome.stale for outcome in outcomes),
        "breaches": compared.count("breach"),
        "suspect": sum(outcome.suspect for outcome in outcomes),
        "unproven": sum(gravest(check.status for check in outcome.checks) == "unproven" for outcome in outcomes),
    }
    crowded = crowded_out(night)
    held = _HELD if any(finding.held for finding in listed) else None
    return MailedResult(
        "batch",
        f"Nightly run of {plan.run_date}",
        _answer(night, compared, counts),
        [Figure(key, value, Unit.COUNT) for key, value in counts.items()],
        tables,
        {"batch": plan.name, "as_of": plan.run_date, "scenarios": night.scenarios},
        Provenance.of(_warnings(night, compared, listed), _NOTE, held, night.inputs),
        subject=f"Batch {plan.name}, as of {plan.run_date}.",
        sections=night_sections(night, compared, funds, backdrop, shared),
        banner=banner(funds, bool(omissions), len(backdrop.just_missed), len(crowded)),
        points=headlines(funds, events, [*not_run(omissions), *missed_before(backdrop), *one_market(crowded)]),
        exit_code=compared.exit_code,
        silent=quiet and not (mail.errors or mail.lines),
        new_errors=mail.errors,
        news=mail.lines,
    )


def _answer(night: Night, compared: ComparedNight, counts: dict[str, int]) -> str:
    def counted(*parts: tuple[int, str, str, str]) -> str:
        return listing([f"{count(number, single, many)} {what}" for number, single, many, what in parts if number])

    gaps = counted(
        (counts["failed"], "fund", "funds", "failed"),
        (counts["stale"], "fund has", "funds have", "stale data"),
        (counts["suspect"], "fund is", "funds are", "suspect"),
        (len(compared.empty_places), "place has", "places have", "no fund"),
    )
    found = counted(
        (counts["breaches"], "limit is", "limits are", "breached"),
        (counts["unproven"], "fund is", "funds are", "not proven to pass"),
        (compared.count("warn"), "limit is", "limits are", "at the warning level"),
    )
    sentences = [f"The night is incomplete: {gaps}."] if gaps else []
    if compared.findings:
        ran = f"{count(counts['funds'], 'fund')} ran under {count(len(night.scenarios), 'scenario')}"
        sentences.append(f"{ran}: {found or 'none of their limits is breached'}.")
    waived = len({finding.counted_as for finding in compared.ended("waived")})
    if waived:
        ended = count(waived, "breach or warning", "breaches or warnings")
        sentences.append(f"A change of a limit or a setting has ended {ended}.")
    gone = [change.fund for change in compared.changes if change.kind == "fund-gone"]
    if gone:
        sentences.append(f"Ran last time, and gone tonight: {listing(gone, most=50)}.")
    return " ".join(sentences)


def _warnings(night: Night, compared: ComparedNight, listed: Sequence[Finding]) -> list[Notice]:
    warnings = [Notice("failed", failure.text) for failure in compared.failures]
    for status, code, what in (
        ("breach", "limit-breached", "In breach"),
        ("warn", "limit-warning", "At the warning level"),
    ):
        findings = list({finding.counted_as: finding for finding in listed if finding.status == status}.values())
        if findings:
            warnings.append(Notice(code, f"{what}: {listing(list(map(_named, findings[:3])), len(findings))}."))
    warnings += night.warnings
    warnings += [change.notice.within(change.fund) for change in compared.changes]
    by_fund = [notice.within(fund.outcome.label) for fund in compared.funds for notice in fund.outcome.warnings]
    return warnings + sorted(by_fund, key=lambda notice: notice.code not in NEEDS_A_PERSON)


def _named(finding: Finding) -> str:
    check = finding.check
    figure = f"still open since {finding.since}" if finding.held else words.figure(check, check.value)
    return f"{finding.fund} ({check.scenario}: {check.on.name} {figure})"
