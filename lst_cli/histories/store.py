"""Adds a night to the history. Every value goes in as a parameter."""

from collections.abc import Iterable, Sequence
from sqlite3 import Connection
from typing import Any

from lst_cli.nightly.night import Night
from lst_cli.nightly.outcome import Change, Check, Outcome, Row, Size, storable
from lst_cli.version import __version__

_FUND_COLUMNS = ("as_of", "fund", "file", "computed", "id", "followed_as", "stale", "suspect", "digest", *Size._fields)


def store(database: Connection, night: Night, started: str) -> int:
    """Add the night, once it has been set against the earlier ones. Returns the run's number."""
    as_of, batch = night.plan.run_date.isoformat(), night.plan.name
    head = (as_of, batch, started, __version__)
    run = database.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?)", head).lastrowid or 0

    def insert(table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        names = ", ".join(f'"{name}"' for name in columns)
        statement = f"INSERT INTO {table} (run, {names}) VALUES (?{', ?' * len(columns)})"
        cells = ([storable(cell) if type(cell) is str else cell for cell in (run, *row)] for row in rows)
        database.executemany(statement, cells)

    insert("funds", _FUND_COLUMNS, ((as_of, *_fund(one)) for one in night.outcomes if one.followed_as))
    insert("results", Row._fields, night.rows)
    checks = ((as_of, batch, check.key[1], *check) for check in night.checks)
    insert("checks", ("as_of", "batch", "key", *Check._fields), checks)
    insert("errors", ("file", "message", "fund"), ((one.file, one.message, one.fund) for one in night.failures))
    insert("changes", Change._fields, night.changes)
    warnings: list[Sequence[str | None]] = [
        (outcome.name, one.code, one.message) for outcome in night.outcomes for one in outcome.warnings
    ]
    warnings += [(None, one.code, one.message) for one in night.warnings]
    warnings += [one for one in night.changes if one.kind == "fund-gone"]  # where format 1 has them too
    insert("warnings", ("fund", "code", "message"), warnings)
    return run


def _fund(one: Outcome) -> tuple[Any, ...]:
    size = one.size or [None] * len(Size._fields)
    return one.name, one.file, bool(one.rows), one.id, one.followed_as, one.stale, one.suspect, one.digest, *size
