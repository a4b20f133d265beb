"""A night of the batch as a Result."""

from collections.abc import Sequence

from lst_cli.commands.monitor.night_tables import (
    BREACH_COLUMNS,
    CHECK_COLUMNS,
    ROW_UNITS,
    check_table,
)
from lst_cli.commands.shared.mailed import MailedResult
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.histories.limit_trends import Backdrop
from lst_cli.limits.metrics import metric_of
from lst_cli.nightly.limit_text import figure_text
from lst_cli.nightly.night import Failure, Night, SharedRow
from lst_cli.nightly.outcome import Change, Check
from lst_cli.reports.mail import NEEDS_A_PERSON, failure_text, night_mail
from lst_cli.reports.range.headlines import banner, headlines, not_run
from lst_cli.reports.range.night import (
    crowded_out,
    night_events,
    night_omissions,
    night_sections,
    night_standings,
)
from lst_cli.result import Figure, Table, Unit

TABLES = ("results", "breaches", "errors", "shared", "changes", "checks")
_SHARED_UNITS = dict(zip(SharedRow._fields, (Unit.TEXT, Unit.TEXT, Unit.RATIO, Unit.RATIO, Unit.SHARE)))
_NOTE = "Each fund sells by its own policy, unless a limit names another."
_HELD = "A breach stays open without a failing figure on a night when its fund fails, is suspect or jumps."


def night_result(night: Night, quiet: bool, backdrop: Backdrop) -> MailedResult:
    """The tables for scripts, and the page for people."""
    funds, omissions = night_standings(night, backdrop), night_omissions(night)
    plan, checks, mail = night.plan, night.checks, night_mail(night)
    findings = [check for check in checks if check.status != "ok" or check.state]
    measured = [check for check in checks if check.measured != "none"]
    tables = [
        Table.of("results", "Results", ROW_UNITS, night.rows),
        check_table("breaches", "Breaches and warnings", BREACH_COLUMNS, findings),
        Table.of("errors", "Funds that failed", dict.fromkeys(Failure._fields, Unit.TEXT), night.failures),
        Table.of("shared", "Coverage when the funds sell into one market", _SHARED_UNITS, night.shared),
        Table.of("changes", "Changes", dict.fromkeys(Change._fields, Unit.TEXT), night.changes),
        check_table("checks", "Every limit", CHECK_COLUMNS, measured),
    ]
    counts = {
        "funds": sum(bool(one.rows and not one.errors) for one in night.outcomes),
        "failed": sum(bool(one.errors) for one in night.outcomes),
        "stale": sum(one.stale for one in night.outcomes),
        "breaches": night.count("breach"),
        "suspect": sum(one.suspect for one in night.outcomes),
    }
    return MailedResult(
        "batch",
        f"Nightly run of {plan.run_date}",
        _answer(night, counts, findings, bool(measured)),
        [Figure(key, value, Unit.COUNT) for key, value in counts.items()],
        tables,
        {"batch": plan.name, "as_of": plan.run_date, "scenarios": [one.name for one in plan.job.scenarios]},
        Provenance.of(
            _warnings(night, findings), _NOTE, _HELD if any(one.held for one in findings) else None, night.inputs
        ),
        subject=f"Batch {plan.name}, as of {plan.run_date}.",
        sections=night_sections(night, funds, backdrop, next(one for one in tables if one.name == "shared")),
        banner=banner(funds, incomplete=bool(omissions)),
        points=headlines(funds, night_events(night), [*not_run(omissions), *crowded_out(night)]),
        exit_code=night.exit_code,
        silent=quiet and not (mail.errors or mail.lines),
        new_errors=mail.errors,
        news=mail.lines,
    )


def _answer(night: Night, counts: dict[str, int], findings: Sequence[Check], has_limits: bool) -> str:
    def counted(*parts: tuple[int, str, str, str]) -> str:
        return listing([f"{count(number, one, many)} {what}" for number, one, many, what in parts if number])

    gaps = counted(
        (counts["failed"], "fund", "funds", "failed"),
        (counts["stale"], "fund has", "funds have", "stale data"),
        (counts["suspect"], "fund is", "funds are", "suspect"),
        (len(night.plan.search.unmatched), "place has", "places have", "no fund"),
    )
    found = counted(
        (counts["breaches"], "limit is", "limits are", "breached"),
        (night.count("warn"), "limit is", "limits are", "at the warning level"),
    )
    verdict = found or ("none of their limits is breached" if has_limits else "no limits were checked")
    scenarios = count(len(night.plan.job.scenarios), "scenario")
    sentences = [
        gaps and f"The night is incomplete: {gaps}.",
        f"{count(counts['funds'], 'fund')} ran under {scenarios}: {verdict}.",
    ]
    if waived := len({check.counted_as for check in findings if check.state == "waived"}):
        sentences.append(
            f"A looser or removed limit has ended {count(waived, 'breach or warning', 'breaches or warnings')}."
        )
    if gone := [one.fund for one in night.changes if one.kind == "fund-gone"]:
        sentences.append(f"Ran last time, and gone tonight: {listing(gone, most=50)}.")
    return " ".join(filter(None, sentences))


def _warnings(night: Night, findings: Sequence[Check]) -> list[Notice]:
    warnings = [Notice("failed", failure_text(one)) for one in night.failures]
    for status, code, what in (
        ("breach", "limit-breached", "In breach"),
        ("warn", "limit-warning", "At the warning level"),
    ):
        if checks := list({one.counted_as: one for one in findings if one.status == status}.values()):
            warnings.append(Notice(code, f"{what}: {listing(list(map(_named, checks[:3])), len(checks))}."))
    warnings += night.warnings
    warnings += [Notice(one.kind, f"{one.fund}: {one.message}") for one in night.changes]
    by_fund = [Notice(one.code, f"{fund.label}: {one.message}") for fund in night.outcomes for one in fund.warnings]
    return warnings + sorted(by_fund, key=lambda one: one.code not in NEEDS_A_PERSON)


def _named(check: Check) -> str:
    figure = f"still open since {check.since}" if check.held else figure_text(check, check.value)
    return f"{check.fund} ({check.scenario}: {metric_of(check.metric).name} {figure})"
