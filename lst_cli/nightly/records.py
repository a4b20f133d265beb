"""What a night stores in the history, and what is asked of it later. Every value goes in as a parameter."""

import math
from collections.abc import Iterable, Sequence
from sqlite3 import Connection
from typing import Any

from lst_cli.nightly.night import Night
from lst_cli.nightly.task import Row
from lst_cli.verdict.limits import CHECK_FIELDS, SEVERITY, Check
from lst_cli.version import __version__

_PERIOD = "as_of >= ? AND batch = coalesce(?, batch)"


def store(database: Connection, night: Night, started: str) -> int:
    """Set the night against the earlier ones, then add it. Returns the run's number."""
    as_of, batch = night.plan.run_date.isoformat(), night.plan.name
    last = "SELECT run FROM runs WHERE batch = ? AND as_of < ? ORDER BY as_of DESC, run DESC LIMIT 1"
    night.miss(dict(database.execute(f"SELECT file, fund FROM funds WHERE run = ({last})", (batch, as_of))))
    for check in night.checks:
        _compare(database, check, as_of, batch)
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
    insert("checks", ((as_of, batch, *vars(check).values()) for check in night.checks))
    insert("errors", night.errors)
    insert("warnings", ((one.name, notice.code, notice.message) for one in night.outcomes for notice in one.warnings))
    insert("warnings", ((name, "fund-gone", "It ran the night before, and is gone.") for name in night.gone))
    return run


def _compare(database: Connection, check: Check, as_of: str, batch: str) -> None:
    """Mark a check new, continuing or cleared, against the last night on which it was made: by this batch, if ever.

    An earlier run of the same day counts too, so that a rerun shows a breach as cleared and can't just drop it.
    """

    def last(when: str) -> tuple[float | None, str, str | None]:
        query = (
            f"SELECT value, status, since FROM checks WHERE fund = ? AND scenario = ? AND key = ? AND as_of {when} ? "
            "AND batch = coalesce(?, batch) ORDER BY as_of DESC, run DESC LIMIT 1"
        )
        found = (
            database.execute(query, (check.fund, check.scenario, check.key, as_of, by)).fetchone()
            for by in (batch, None)
        )
        return next(filter(None, found), (None, "ok", None))

    check.previous, status, since = last("<")
    if check.status != "ok":
        continuing = SEVERITY[status] >= SEVERITY[check.status]
        check.state, check.since = ("continuing", since) if continuing else ("new", as_of)
        return
    if status == "ok" and (today := last("="))[1] != "ok":
        check.previous, status, since = today
    if status != "ok":
        check.state, check.since = "cleared", since


def _selected(fund: str | None, since: str | None, batch: str | None, all_runs: bool) -> tuple[str, list[str]]:
    """The (run, as_of, fund) that a question is about, as a subquery and its parameters."""
    tests = {"fund = ?": fund, "as_of >= ?": since, "run IN (SELECT run FROM runs WHERE batch = ?)": batch}
    where = " AND ".join(["computed", *(test for test, value in tests.items() if value is not None)])
    chosen = f"run, as_of, fund FROM funds WHERE {where}"
    if not all_runs:
        chosen = f"max(run) AS {chosen} GROUP BY as_of, fund"
    return f"(SELECT {chosen})", [value for value in tests.values() if value is not None]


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
    database: Connection, *, fund: str | None, since: str | None, batch: str | None
) -> list[tuple[str, int, Check]]:
    """Every warning, breach and clearing of every run: a rerun hides none."""
    names = ", ".join(f'"{name}"' for name in CHECK_FIELDS)
    query = (
        f"SELECT as_of, run, {names} FROM checks WHERE state IS NOT NULL AND {_PERIOD} AND fund = coalesce(?, fund) "
        "ORDER BY as_of, run, rowid"
    )
    return [(as_of, run, Check(*cells)) for as_of, run, *cells in database.execute(query, (since or "", batch, fund))]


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


def failures(
    database: Connection, *, fund: str | None, since: str | None, batch: str | None
) -> list[tuple[str, str, str]]:
    """The date, the file and the message of each fund that failed."""
    of_fund = "(? IS NULL OR file IN (SELECT file FROM funds WHERE fund = ?))"
    query = (
        f"SELECT as_of, file, message FROM runs JOIN errors USING (run) WHERE {_PERIOD} AND {of_fund} ORDER BY as_of, "
        "run"
    )
    return database.execute(query, (since or "", batch, fund, fund)).fetchall()


def warning_counts(
    database: Connection, *, fund: str | None, since: str | None, batch: str | None
) -> list[tuple[str, str, int, str, str]]:
    """For each fund and kind of warning: on how many days, the last of them, and the message then."""
    query = (
        "SELECT fund, code, count(DISTINCT as_of), max(as_of), message FROM runs JOIN warnings USING (run) WHERE "
        f"{_PERIOD} AND fund = coalesce(?, fund) GROUP BY fund, code ORDER BY fund, code"
    )
    return database.execute(query, (since or "", batch, fund)).fetchall()


def names(database: Connection, column: str) -> list[str]:
    """The names of the stored funds (`fund`), or of the batches (`batch`)."""
    table = {"fund": "funds", "batch": "runs"}[column]
    return [name for (name,) in database.execute(f"SELECT DISTINCT {column} FROM {table} ORDER BY 1")]
