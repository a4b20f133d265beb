"""What a night stores in the history, and what is asked of it later. Every value goes in as a parameter."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields
from sqlite3 import Connection
from typing import Any

from lst_cli.nightly.limits import SEVERITY, Check
from lst_cli.nightly.night import Night
from lst_cli.nightly.task import Row
from lst_cli.version import __version__

CHECK_FIELDS = tuple(field.name for field in fields(Check))
_LATEST_OF_DAY = (
    "run = (SELECT max(run) FROM funds same WHERE same.fund = funds.fund AND same.as_of = funds.as_of AND "
    "same.computed)"
)


def store(database: Connection, night: Night, started: str) -> int:
    """Set the night against the earlier ones, then add it. Returns the run's number."""
    as_of, batch = night.plan.run_date.isoformat(), night.plan.name
    last = "SELECT run FROM runs WHERE batch = ? AND as_of < ? ORDER BY as_of DESC, run DESC LIMIT 1"
    night.miss(dict(database.execute(f"SELECT file, fund FROM funds WHERE run = ({last})", (batch, as_of))))
    for outcome in night.outcomes:
        if outcome.checks:
            _compare(database, outcome.checks, as_of)
    run = (
        database.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?)", (as_of, batch, started, __version__)).lastrowid
        or 0
    )

    def insert(table: str, rows: Iterable[Sequence[Any]]) -> None:
        if values := [
            (
                run,
                *(
                    cell.encode(errors="replace").decode() if type(cell) is str and not cell.isascii() else cell
                    for cell in row
                ),
            )
            for row in rows
        ]:
            database.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values[0]))})", values)

    insert("funds", ((as_of, one.name, one.file, bool(one.rows)) for one in night.outcomes if one.name))
    insert("results", night.rows)
    insert("checks", (tuple(vars(check).values()) for check in night.checks))
    insert("errors", night.errors)
    insert("warnings", ((one.name, notice.code, notice.message) for one in night.outcomes for notice in one.warnings))
    return run


def _compare(database: Connection, checks: Sequence[Check], as_of: str) -> None:
    """Mark each of one fund's checks new, continuing or cleared, against the last night on which it was computed.

    An earlier run of the same day counts too, so that a rerun shows a breach as cleared and can't just drop it.
    """
    fund = checks[0].fund
    runs = "SELECT run FROM funds WHERE fund = ? AND computed AND as_of {} ? ORDER BY as_of DESC, run DESC LIMIT 1"
    query = "SELECT scenario, key, value, status, since FROM checks WHERE fund = ? AND run = ({})"
    before, today = (
        {
            (scenario, key): rest
            for scenario, key, *rest in database.execute(query.format(runs.format(sign)), (fund, fund, as_of))
        }
        for sign in "<="
    )
    for check in checks:
        check.previous, status, since = before.get((check.scenario, check.key), (None, "ok", None))
        if check.status != "ok":
            continuing = SEVERITY[status] >= SEVERITY[check.status]
            check.state, check.since = ("continuing", since) if continuing else ("new", as_of)
            continue
        earlier = today.get((check.scenario, check.key), (None, "ok", None))
        if status == "ok" and earlier[1] != "ok":
            check.previous, status, since = earlier
        if status != "ok":
            check.state, check.since = "cleared", since


def _selected(fund: str | None, since: str | None, batch: str | None, all_runs: bool) -> tuple[str, list[str]]:
    """The (run, as_of, fund) that a question is about, as a subquery and its parameters."""
    tests = {"fund = ?": fund, "as_of >= ?": since, "run IN (SELECT run FROM runs WHERE batch = ?)": batch}
    conditions = [
        "computed",
        *(test for test, value in tests.items() if value is not None),
        *[_LATEST_OF_DAY] * (not all_runs),
    ]
    return f"(SELECT run, as_of, fund FROM funds WHERE {' AND '.join(conditions)})", [
        value for value in tests.values() if value is not None
    ]


def results(
    database: Connection,
    *,
    fund: str | None = None,
    since: str | None = None,
    batch: str | None = None,
    all_runs: bool = False,
) -> list[tuple[str, int, Row]]:
    """Stored results with their date and run, oldest first. Unless `all_runs`, a day shows its latest."""
    chosen, parameters = _selected(fund, since, batch, all_runs)
    query = (
        f"SELECT as_of, run, {', '.join(Row._fields)} FROM {chosen} JOIN results USING (run, fund) ORDER BY as_of, "
        "run, results.rowid"
    )
    return [(as_of, run, Row(*cells)) for as_of, run, *cells in database.execute(query, parameters)]


def findings(
    database: Connection, *, fund: str | None = None, since: str | None = None, batch: str | None = None
) -> list[tuple[str, int, Check]]:
    """Every warning, breach and clearing of every run: a rerun hides none."""
    chosen, parameters = _selected(fund, since, batch, all_runs=True)
    names = ", ".join(f'"{name}"' for name in CHECK_FIELDS)
    query = (
        f"SELECT as_of, run, {names} FROM {chosen} JOIN checks USING (run, fund) WHERE state IS NOT NULL ORDER BY "
        "as_of, run, checks.rowid"
    )
    return [(as_of, run, Check(*cells)) for as_of, run, *cells in database.execute(query, parameters)]


def lowest_coverage(database: Connection, funds: Sequence[str], until: str, days: int) -> list[tuple[str, str, float]]:
    """Each fund's lowest RCR over its scenarios on its last `days` nights, as (date, fund, RCR), oldest first."""
    rows = []
    for fund in funds:
        chosen, parameters = _selected(fund, None, None, all_runs=False)
        query = (
            f"SELECT as_of, fund, min(rcr) FROM {chosen} JOIN results USING (run, fund) WHERE as_of <= ? GROUP BY "
            "as_of ORDER BY as_of DESC LIMIT ?"
        )
        rows += database.execute(query, (*parameters, until, days)).fetchall()
    return sorted(((day, fund, math.nan if rcr is None else rcr) for day, fund, rcr in rows), key=lambda row: row[0])


def failures(database: Connection, since: str | None, batch: str | None) -> list[tuple[str, str, str]]:
    """The date, the file and the message of each fund that failed."""
    query = (
        "SELECT as_of, file, message FROM runs JOIN errors USING (run) WHERE as_of >= ? AND batch = coalesce(?, batch) "
        "ORDER BY as_of, run"
    )
    return database.execute(query, (since or "", batch)).fetchall()


def warning_counts(database: Connection, since: str | None, batch: str | None) -> list[tuple[str, str, int, str, str]]:
    """For each fund and kind of warning: on how many days, the last of them, and the message then."""
    query = (
        "SELECT fund, code, count(DISTINCT as_of), max(as_of), message FROM runs JOIN warnings USING (run) "
        "WHERE as_of >= ? AND batch = coalesce(?, batch) GROUP BY fund, code ORDER BY fund, code"
    )
    return database.execute(query, (since or "", batch)).fetchall()


def names(database: Connection, column: str) -> list[str]:
    """The names of the stored funds (`fund`), or of the batches (`batch`)."""
    table = {"fund": "funds", "batch": "runs"}[column]
    return [name for (name,) in database.execute(f"SELECT DISTINCT {column} FROM {table} ORDER BY 1")]
