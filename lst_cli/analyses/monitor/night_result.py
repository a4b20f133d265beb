"""A night of the batch as a Result, and the tables that the history shares with it."""

from collections.abc import Sequence
from dataclasses import replace

from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.nightly.night import Night
from lst_cli.nightly.task import Row
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.result_text import cell
from lst_cli.verdict.limits import CHECK_FIELDS, SEVERITY, Check

ROW_UNITS = dict.fromkeys(Row._fields, Unit.TEXT) | {
    "rcr": Unit.RATIO,
    "shortfall": Unit.SHARE,
    "time_to_liquidity": Unit.DAYS,
    "no_data_weight": Unit.SHARE,
    "redemption": Unit.SHARE,
    "horizon": Unit.DAYS,
    "assumed_weight": Unit.SHARE,
}
TABLES = ("results", "breaches", "errors", "shared")
EVERY_ROW = 1_000_000
_METRIC_UNITS = {"rcr": Unit.RATIO, "time_to_liquidity": Unit.DAYS, "cost": Unit.BP}
_NEEDS_A_PERSON = (
    "failed",
    "stale",
    "limit-breached",
    "limit-warning",
    "fund-gone",
    "limit-not-checked",
    "dated-later",
)
_FUNDS_IN_TREND = 6


def check_columns(checks: Sequence[Check]) -> list[Column]:
    """Warnings and breaches, each figure in its metric's unit."""
    units = [_METRIC_UNITS.get(check.metric, Unit.SHARE) for check in checks]
    columns = [
        Column(name, Unit.DAYS if name == "horizon" else Unit.TEXT, [getattr(check, name) for check in checks])
        for name in CHECK_FIELDS
        if name != "key"
    ]
    return [
        replace(one, unit=Unit.NUMBER, units=units) if one.name in ("value", "limit", "previous") else one
        for one in columns
    ]


def weakest_funds(rows: Sequence[Row]) -> list[str]:
    """The few funds whose trend is worth a line: those with the lowest coverage."""
    return list(dict.fromkeys(row.fund for row in sorted(rows, key=lambda row: row.rcr)))[:_FUNDS_IN_TREND]


def grid(rows: Sequence[Row], title: str) -> Table:
    """Coverage with a row for each fund, worst status first, and a column for each scenario."""
    cells = {(row.fund, row.scenario): row for row in rows}
    worst: dict[str, str] = {}
    for row in rows:
        worst[row.fund] = max(worst.get(row.fund, "ok"), row.status, key=SEVERITY.__getitem__)
    funds = sorted(worst, key=lambda fund: -SEVERITY[worst[fund]])
    columns = [Column("fund", Unit.TEXT, funds), Column("status", Unit.TEXT, [worst[fund] for fund in funds])]
    for number, scenario in enumerate(dict.fromkeys(row.scenario for row in rows)):
        found = [cells.get((fund, scenario)) for fund in funds]
        columns.append(
            Column(
                f"#{number}",
                Unit.RATIO,
                [row and row.rcr for row in found],
                title=scenario,
                tones=[row and row.status for row in found],
            )
        )
    return Table("results", title, lambda: columns)


def trend_chart(points: Sequence[tuple[str, str, float]]) -> list[Chart]:
    """Coverage by night and fund, from (date, fund, RCR)."""
    table = Table.of("results", "", {"date": Unit.TEXT, "fund": Unit.TEXT, "rcr": Unit.RATIO}, points)
    return (
        [
            Chart(
                table.pivot("date", "fund", "rcr", "Coverage in the worst scenario, for the weakest funds"),
                "line",
                "RCR",
                1.0,
            )
        ]
        if points
        else []
    )


def night_result(night: Night, trend: Sequence[tuple[str, str, float]]) -> Result:
    """Breaches and failures first, then funds by scenarios, then the trend."""
    plan, rows, errors = night.plan, night.rows, night.errors
    findings = [check for check in night.checks if check.status != "ok" or check.state]
    breaches, near = ([check for check in findings if check.status == status] for status in ("breach", "warn"))
    computed = sum(bool(outcome.rows and not outcome.errors) for outcome in night.outcomes)
    stale = len({row.fund for row in rows if row.status == "stale"})
    counts = {"funds": computed, "failed": len(errors), "stale": stale, "breaches": len(breaches)}
    results = Table.of("results", "Results", ROW_UNITS, rows)
    breach_table = Table("breaches", "Breaches and warnings", lambda: check_columns(findings))
    error_table = Table.of("errors", "Funds that failed", {"file": Unit.TEXT, "message": Unit.TEXT}, errors)
    units = {
        "fund": Unit.TEXT,
        "scenario": Unit.TEXT,
        "rcr": Unit.RATIO,
        "rcr_shared": Unit.RATIO,
        "matched_weight": Unit.SHARE,
    }
    shared = Table.of("shared", "Coverage when the funds sell into one market", units, night.shared)

    def exhibits() -> list[View | Chart]:
        worst_first = sorted(range(len(findings)), key=lambda row: -SEVERITY[findings[row].status])
        apart = (
            ("policy", "horizon")
            if len({(one.fund, one.scenario, one.metric) for one in findings}) < len(findings)
            else ()
        )
        dated = ("state", "since") if any(check.state for check in findings) else ()
        crowded = sorted(
            (row for row, one in enumerate(night.shared) if one[3] < one[2]), key=lambda row: night.shared[row][3]
        )
        return [
            View(
                breach_table.select(
                    "fund",
                    "scenario",
                    "metric",
                    "value",
                    "limit",
                    "status",
                    *dated,
                    *apart,
                    "bottleneck",
                    rows=worst_first,
                ),
                100,
                on_page=1000,
            ),
            View(error_table, 20, on_page=EVERY_ROW),
            View(grid(rows, "Coverage by fund and scenario"), 20, on_page=EVERY_ROW),
            View(shared.select(rows=crowded[:40], title="Where selling into one market bites most"), 5, of=len(shared)),
            *trend_chart(trend),
        ]

    warnings = [
        Notice("failed", message if message.startswith(file) else f"{file}: {message}") for file, message in errors
    ]
    for code, checks, what in (
        ("limit-breached", breaches, "In breach"),
        ("limit-warning", near, "At the warning level"),
    ):
        if checks:
            named = [
                f"{one.fund} ({one.scenario}: {one.metric} "
                f"{cell(one.value, _METRIC_UNITS.get(one.metric, Unit.SHARE))})"
                for one in checks[:3]
            ]
            warnings.append(Notice(code, f"{what}: {listing(named, len(checks))}."))
    if night.gone:
        warnings.append(Notice("fund-gone", f"Ran last time, and gone tonight: {listing(night.gone, most=50)}."))
    by_fund = [
        Notice(one.code, f"{outcome.name}: {one.message}") for outcome in night.outcomes for one in outcome.warnings
    ]
    warnings += sorted(by_fund, key=lambda one: one.code not in _NEEDS_A_PERSON)
    scenarios = [scenario.name for scenario in plan.job.scenarios]
    return Result(
        "batch",
        f"Nightly run of {plan.run_date}",
        _answer(counts, len(near), len(scenarios), bool(night.checks))
        + "".join(f" {one.message}" for one in warnings if one.code == "fund-gone"),
        [Figure(key, value, Unit.COUNT) for key, value in counts.items()],
        [results, breach_table, error_table, shared],
        {"batch": plan.name, "as_of": plan.run_date, "scenarios": scenarios},
        Provenance.of(
            warnings,
            "Each fund sells by its own policy. The bottleneck is the position that is slowest to give its share.",
            plan.inputs,
            [outcome.inputs for outcome in night.outcomes],
        ),
        exhibits,
        f"Batch {plan.name}, as of {plan.run_date}.",
        exit_code=4 if errors or stale else 3 if breaches else 0,
        silent=not any(one.code in _NEEDS_A_PERSON for one in warnings),
    )


def _answer(counts: dict[str, int], near: int, scenarios: int, has_limits: bool) -> str:
    gaps = [f"{count(counts['failed'], 'fund')} failed"] * bool(counts["failed"])
    gaps += [f"{count(counts['stale'], 'fund has', 'funds have')} stale data"] * bool(counts["stale"])
    found = [count(counts["breaches"], "limit is breached", "limits are breached")] * bool(counts["breaches"])
    found += [f"{count(near, 'limit is', 'limits are')} at the warning level"] * bool(near)
    verdict = listing(found) or ("none of their limits is breached" if has_limits else "no limits were checked")
    incomplete = f"The night is incomplete: {listing(gaps)}. " if gaps else ""
    return f"{incomplete}{count(counts['funds'], 'fund')} ran under {count(scenarios, 'scenario')}: {verdict}."
