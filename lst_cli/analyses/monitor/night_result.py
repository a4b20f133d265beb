"""A night of the batch as a Result."""

from collections.abc import Sequence

from lst_cli.analyses.monitor.night_mail import NEEDS_A_PERSON, failure_text, night_mail
from lst_cli.analyses.monitor.night_tables import (
    BREACH_COLUMNS,
    CHECK_COLUMNS,
    EVERY_ROW,
    ROW_UNITS,
    check_table,
    grid,
    trend_chart,
    without_blanks,
)
from lst_cli.analyses.shared.mailed import MailedResult
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.nightly.history.limit_trends import Backdrop
from lst_cli.nightly.limit_text import figure_text
from lst_cli.nightly.night import Failure, Night, SharedRow
from lst_cli.nightly.outcome import SEVERITY, Change, Check
from lst_cli.result import Chart, Figure, Table, Unit, View

TABLES = ("results", "breaches", "errors", "shared", "changes", "checks")
_SHARED_UNITS = dict(zip(SharedRow._fields, (Unit.TEXT, Unit.TEXT, Unit.RATIO, Unit.RATIO, Unit.SHARE)))
_NOTE = "Each fund sells by its own policy. A bottleneck is the position that does most to hold that figure back."
_HELD = (
    "A breach that is `held` has no failing figure tonight. It stays open, since its fund failed, is suspect or jumped."
)


def night_result(night: Night, quiet: bool = False, backdrop: Backdrop | None = None) -> MailedResult:
    """Breaches, changes and failures first, then funds by scenarios, then the trend."""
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
        {"batch": plan.name, "as_of": plan.run_date, "scenarios": [one.name for one in plan.job.rulebook.scenarios]},
        Provenance.of(
            _warnings(night, findings), _NOTE, _HELD if any(one.held for one in findings) else None, night.inputs
        ),
        lambda: _exhibits(night, findings, {table.name: table for table in tables}),
        f"Batch {plan.name}, as of {plan.run_date}.",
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
    scenarios = count(len(night.plan.job.rulebook.scenarios), "scenario")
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
    return f"{check.fund} ({check.scenario}: {check.metric} {figure})"


def _exhibits(night: Night, findings: Sequence[Check], tables: dict[str, Table]) -> list[View | Chart]:
    breaches, errors, shared = tables["breaches"], tables["errors"], night.shared
    order = sorted(
        range(len(findings)), key=lambda row: (-SEVERITY[findings[row].status], findings[row].state != "new")
    )
    columns = ["fund", "scenario", "metric", "value", "limit", "status"]
    columns += without_blanks(breaches, "state", "since", "held", "cause")
    if len({(one.fund, one.scenario, one.metric) for one in findings}) < len(findings):
        columns += ["policy", "horizon"]
    crowded = [row for row, one in enumerate(shared) if one.rcr_shared < one.rcr]
    crowded.sort(key=lambda row: shared[row].rcr_shared)
    return [
        View(breaches.select(*columns, "bottleneck", rows=order[:1000]), 100, of=len(order), on_page=1000),
        View(tables["changes"], 20, on_page=1000),
        View(errors.select(*without_blanks(errors, "fund", "since"), "file", "message"), 20, on_page=EVERY_ROW),
        View(grid(night.rows, "Coverage by fund and scenario"), 20, on_page=EVERY_ROW),
        View(
            tables["shared"].select(rows=crowded[:40], title="Where selling into one market bites most"),
            5,
            of=len(shared),
        ),
        *trend_chart(night.trend),
    ]
