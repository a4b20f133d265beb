"""`lst history`: how have the funds fared?"""

import math
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated

from lst_cli.analyses.monitor.night_result import EVERY_ROW, ROW_UNITS, check_columns, grid, trend_chart, weakest_funds
from lst_cli.analyses.shared.inputs import path_of
from lst_cli.analyses.shared.options import DateLike, File
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.errors import InputError, suggest
from lst_cli.core.formatting import count, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.models.scalars import Text
from lst_cli.nightly import database, records
from lst_cli.nightly.task import Row
from lst_cli.readers.input_files import read_input
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View
from lst_cli.verdict.limits import Check

SinceOption = Annotated[DateLike | None, Option("Leave out the runs before this date.", "DATE")]
Stored = Sequence[tuple[str, int, Row]]


@command
def history(
    *,
    history: Annotated[File | None, Option("The history that `lst batch` wrote.", "FILE")] = None,
    fund: Annotated[Text | None, Option("Only the fund of this name.", "NAME")] = None,
    since: SinceOption = None,
    all_runs: Annotated[bool, Option("Show every run, not only the latest of each day.")] = False,
) -> Result:
    """Trends and breaches from the nightly history.

    Example: lst history --history history.sqlite --fund "Sample credit"
    """
    if history is None:
        raise InputError("is needed: name the file that `lst batch --history` wrote", field="--history")
    return history_result("history", path_of(history, {}), since, fund=fund, all_runs=all_runs)


def history_result(
    name: str,
    path: Path,
    since: date | str | None,
    *,
    fund: str | None = None,
    batch: str | None = None,
    all_runs: bool = False,
) -> Result:
    """The stored runs of a period: their latest status, trends, breaches, failures and the quality of the data."""
    start, warnings = None if since is None else str(since), []
    with database.reading(path) as connection:
        if fund is not None and fund not in (known := records.names(connection, "fund")):
            raise InputError(
                f"has no fund '{fund}'", file=str(path), hint=suggest(fund, known[:200]) if known else None
            )
        if batch is not None and batch not in records.names(connection, "batch"):
            warnings.append(
                Notice("other-batch", f"{path} has no run of the batch '{batch}', so all its runs are shown.")
            )
            batch = None
        stored = records.results(connection, fund=fund, since=start, batch=batch, all_runs=all_runs)
        findings = records.findings(connection, fund=fund, since=start, batch=batch)
        failures = records.failures(connection, fund=fund, since=start, batch=batch)
        counted = records.warning_counts(connection, fund=fund, since=start, batch=batch)
    if not stored and not failures:
        raise InputError(f"has no runs{f' since {since}' if since else ''}", file=str(path))
    days = sorted({day for day, *_ in (*stored, *failures)})
    series: dict[tuple[str, str], list[tuple[str, Row]]] = {}
    for day, _, row in stored:
        series.setdefault((row.fund, row.scenario), []).append((day, row))
    last_run = {row.fund: day for day, _, row in stored}
    missing = {name for name, day in last_run.items() if day < days[-1]}
    latest = [
        rows[-1][1]._replace(status="missing") if key[0] in missing else rows[-1][1] for key, rows in series.items()
    ]
    results = Table.of(
        "results",
        "Results",
        {"as_of": Unit.TEXT, "run": Unit.COUNT, **ROW_UNITS},
        [(day, run, *row) for day, run, row in stored],
    )
    trends = Table.of(
        "trends",
        "Coverage over the period",
        {"fund": Unit.TEXT, "scenario": Unit.TEXT}
        | dict.fromkeys(("first", "latest", "lowest"), Unit.RATIO)
        | {"last_run": Unit.TEXT, "status": Unit.TEXT},
        [
            (*key, rows[0][1].rcr, rows[-1][1].rcr, min(row.rcr for _, row in rows), rows[-1][0], rows[-1][1].status)
            for key, rows in series.items()
        ],
    )
    breaches = Table(
        "breaches",
        "Breaches and warnings, of every run",
        lambda: [
            Column("as_of", Unit.TEXT, [one[0] for one in findings]),
            Column("run", Unit.COUNT, [one[1] for one in findings]),
            *check_columns([one[2] for one in findings]),
        ],
    )
    episodes = _episodes(findings, last_run)
    errors = Table.of("errors", "Funds that failed", dict.fromkeys(("as_of", "file", "message"), Unit.TEXT), failures)
    quality = _quality(stored)
    notices = Table.of(
        "data_warnings",
        "Warnings about the data",
        {"fund": Unit.TEXT, "code": Unit.TEXT, "days": Unit.COUNT, "last": Unit.TEXT, "message": Unit.TEXT},
        counted,
    )

    def exhibits() -> list[View | Chart]:
        lowest: dict[tuple[str, str], float] = {}
        weakest = weakest_funds(latest)
        for day, _, row in stored:
            if row.fund in weakest:
                lowest[day, row.fund] = min(row.rcr, lowest.get((day, row.fund), math.inf))
        nights = results.select(
            "as_of",
            "run",
            "scenario",
            "rcr",
            "time_to_liquidity",
            "status",
            rows=range(len(stored))[-20:],
            title="The latest runs",
        )
        return [
            View(grid(latest, "Latest status and coverage, by fund and scenario"), 20, on_page=EVERY_ROW),
            View(episodes.select("fund", "scenario", "metric", "value", "status", "since", "state"), 20, on_page=1000),
            View(errors, 5, on_page=200),
            *trend_chart([(*key, rcr) for key, rcr in lowest.items()]),
            View(nights, 20, of=len(stored)) if fund else View(trends, on_page=200),
            View(quality, on_page=EVERY_ROW),
            View(notices.select("fund", "days", "last", "message"), 3, on_page=200),
        ]

    still_open = len(episodes.where(status="breach", state="open"))
    gaps = (
        [f"{count(stale, 'fund has', 'funds have')} stale data"]
        if (stale := len({row.fund for row in latest if row.status == "stale"}))
        else []
    )
    gaps += [f"{listing(sorted(missing))} did not run on {days[-1]}"] * bool(missing)
    breached = len(
        {(check.fund, check.scenario, check.key, check.since) for *_, check in findings if check.status == "breach"}
    )
    funds = len({row.fund for row in latest})
    answer = (
        f"From {days[0]} to {days[-1]}, {count(funds, 'fund')} ran on {count(len(days), 'day')}, with "
        f"{count(breached, 'breach', 'breaches')} and {count(len(failures), 'failure')}. "
        f"At the end, {listing([count(still_open, 'breach is', 'breaches are') + ' open', *gaps])}."
    )
    figures = {"funds": funds, "days": len(days), "breaches": breached, "failures": len(failures)}
    return Result(
        name,
        f"Liquidity from {days[0]} to {days[-1]}",
        answer,
        [Figure(key, value, Unit.COUNT) for key, value in figures.items()],
        [results, trends, breaches, episodes, errors, quality, notices],
        {"history": str(path), "fund": fund, "batch": batch, "since": since, "all_runs": all_runs},
        Provenance.of(
            warnings,
            None if all_runs else "A day shows its latest run, but the breaches of every run are listed.",
            read_input(path, limit=1 << 60).record,
        ),
        exhibits,
    )


def _episodes(findings: Sequence[tuple[str, int, Check]], last_run: dict[str, str]) -> Table:
    """Each spell in warning or breach once: from when to when, and its last figure."""
    spells: dict[tuple[object, ...], tuple[str, Check]] = {}
    open_spell: dict[tuple[object, ...], tuple[object, ...]] = {}
    ended: dict[tuple[object, ...], str] = {}
    for day, _, check in findings:
        limit = check.fund, check.scenario, check.key
        spell = *limit, check.since, check.status
        if limit in open_spell and open_spell[limit] != spell:
            ended.setdefault(open_spell[limit], "cleared" if check.status == "ok" else f"now {check.status}")
        if check.status != "ok":
            spells[spell], open_spell[limit] = (day, check), spell
            ended.pop(spell, None)
    ended |= {
        spell: "not checked"
        for spell, (day, check) in spells.items()
        if spell not in ended and day < last_run[check.fund]
    }
    order = sorted(spells, key=lambda spell: (spell in ended, spells[spell][1].status))
    columns = [
        one
        for one in check_columns([spells[spell][1] for spell in order])
        if one.name not in ("previous", "state", "policy", "horizon", "bottleneck")
    ]
    columns += [
        Column("until", Unit.TEXT, [spells[spell][0] for spell in order]),
        Column("state", Unit.TEXT, [ended.get(spell, "open") for spell in order]),
    ]
    return Table("episodes", "The period's breaches and warnings", lambda: columns)


def _quality(stored: Stored) -> Table:
    days: dict[str, dict[str, Row]] = {}
    for day, _, row in reversed(stored):
        days.setdefault(row.fund, {})[day] = row
    return Table.of(
        "quality",
        "Quality of the data",
        {
            "fund": Unit.TEXT,
            "days": Unit.COUNT,
            "stale_days": Unit.COUNT,
            "most_without_data": Unit.SHARE,
            "most_assumed": Unit.SHARE,
        },
        [
            (
                fund,
                len(rows),
                sum(row.status == "stale" for row in rows.values()),
                max(row.no_data_weight for row in rows.values()),
                max(row.assumed_weight for row in rows.values()),
            )
            for fund, rows in sorted(days.items())
        ],
    )
