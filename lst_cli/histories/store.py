"""Adds a night to the history. Every value goes in as a parameter."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from functools import cache
from sqlite3 import Connection
from typing import Any

from lst_cli.core.provenance import Notice
from lst_cli.funds.settings import Settings
from lst_cli.histories.compare import ComparedNight, Followed, Tonight
from lst_cli.histories.records import FINDING_COLUMNS, Change, Row, Size, storable
from lst_cli.version import __version__

_FUND_COLUMNS = ("as_of", "fund", "file", "computed", "id", "followed_as", "stale", "suspect", "digest", *Size._fields)


def store(
    database: Connection, tonight: Tonight, compared: ComparedNight, warnings: Sequence[Notice], started: str
) -> int:
    """Add the night, with its `warnings` about no one fund. Returns the run's number."""
    as_of, batch = tonight.as_of, tonight.batch
    head = (as_of, batch, started, __version__)
    run = database.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?)", head).lastrowid or 0

    def insert(table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        names = ", ".join(f'"{name}"' for name in columns)
        statement = f"INSERT INTO {table} (run, {names}) VALUES (?{', ?' * len(columns)})"
        cells = ([storable(cell) if type(cell) is str else cell for cell in (run, *row)] for row in rows)
        database.executemany(statement, cells)

    @cache
    def kept(content: str) -> str:
        digest = hashlib.sha256(content.encode()).hexdigest()
        database.execute("INSERT OR IGNORE INTO settings VALUES (?, ?)", (digest, content))
        return digest

    def digest_of(settings: Settings | None) -> str | None:
        if settings is None:
            return None
        return kept(json.dumps({name: kept(part) for name, part in settings.parts.items()}))

    followed = [fund for fund in compared.funds if fund.followed_as]
    funds = [
        (*_fund_cells(as_of, fund), digest_of(fund.outcome.settings), fund.outcome.brief.stored()) for fund in followed
    ]
    insert("funds", (*_FUND_COLUMNS, "settings", "brief"), funds)
    insert("results", Row._fields, compared.rows)
    findings = ((as_of, batch, finding.check.key[1], *finding.cells()) for finding in compared.findings)
    insert("checks", ("as_of", "batch", "key", *FINDING_COLUMNS), findings)
    insert("errors", ("file", "message", "fund"), (failure[:3] for failure in compared.failures))
    insert("changes", Change._fields, compared.changes)
    told = [(fund.outcome.name, notice) for fund in compared.funds for notice in fund.outcome.warnings]
    told += [(None, notice) for notice in warnings]
    insert(
        "warnings",
        ("fund", "code", "message", "statement"),
        ((name, notice.code, notice.message, notice.statement if notice.advice else None) for name, notice in told),
    )
    return run


def _fund_cells(as_of: str, fund: Followed) -> tuple[Any, ...]:
    outcome = fund.outcome
    names = as_of, outcome.name, outcome.file, bool(outcome.rows), outcome.id, fund.followed_as
    return *names, outcome.stale, outcome.suspect, outcome.digest, *(outcome.size or [None] * len(Size._fields))
