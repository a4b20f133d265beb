"""The history file: SQLite, with a format version. It only grows."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from lst_cli.core.atomic_write import cannot_write
from lst_cli.core.errors import InputError

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"lst ")
_WAIT_SECONDS = 600  # for another run to finish writing

_TABLES = {
    "runs": "run INTEGER PRIMARY KEY, as_of TEXT NOT NULL, batch TEXT NOT NULL, started TEXT, version TEXT",
    "funds": "run INTEGER NOT NULL, as_of TEXT NOT NULL, fund TEXT NOT NULL, file TEXT, computed INTEGER",
    "results": "run INTEGER NOT NULL, fund TEXT NOT NULL, scenario TEXT, policy TEXT, rcr REAL, shortfall REAL, "
    "time_to_liquidity REAL, no_data_weight REAL, holdings_date TEXT, market_date TEXT, status TEXT, redemption REAL, "
    "horizon INTEGER, assumed_weight REAL, bottleneck TEXT",
    "checks": "run INTEGER NOT NULL, as_of TEXT NOT NULL, batch TEXT NOT NULL, fund TEXT NOT NULL, scenario TEXT, "
    'metric TEXT, value REAL, "limit" REAL, '
    "status TEXT, previous REAL, since TEXT, state TEXT, bottleneck TEXT, policy TEXT, horizon INTEGER, key TEXT",
    "errors": "run INTEGER NOT NULL, file TEXT, message TEXT",
    "warnings": "run INTEGER NOT NULL, fund TEXT, code TEXT, message TEXT",
}
_INDEXES = (
    "funds (fund, as_of, run)",
    "results (run, fund)",
    "checks (run, fund)",
    "checks (fund, scenario, key, as_of, run)",
    "warnings (run)",
)


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A history that must exist, for reading only."""
    if not path.is_file():
        raise InputError("no such history", file=str(path), hint="`lst batch --history FILE` starts one.")
    # Not mode=ro, which could not roll back what a killed run left half done.
    with _connected(path, "rw") as database:
        database.execute("BEGIN")
        if not _is_ours(database, path):
            for name, columns in _TABLES.items():  # an empty file reads as a history without runs
                database.execute(f"CREATE TEMP TABLE {name} ({columns})")
        database.execute("PRAGMA query_only = ON")
        yield database


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction on a history, which is created if need be. It commits only if the block ends well."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None
    with _connected(path, "rwc") as database:
        database.execute("BEGIN IMMEDIATE")  # a read that later turns into a write would not wait its turn
        if not _is_ours(database, path):
            _create(database)
        yield database
        database.execute("COMMIT")


@contextmanager
def _connected(path: Path, mode: str) -> Iterator[sqlite3.Connection]:
    try:
        uri = f"{path.absolute().as_uri()}?mode={mode}"
        with closing(sqlite3.connect(uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None)) as database:
            yield database
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise
    except sqlite3.DatabaseError as error:
        raise InputError(f"can't be used as a history: {error}", file=str(path), hint="It is left as it was.") from None


def _is_ours(database: sqlite3.Connection, path: Path) -> bool:
    """True for a history, and False for an empty file. Anything else is refused untouched."""
    application, version = (
        database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    if version > FORMAT_VERSION and application in (0, _APPLICATION_ID):
        message = (
            f"is a history of format {version}, from a newer version of lst; this one reads up to format "
            f"{FORMAT_VERSION}"
        )
        raise InputError(message, file=str(path), hint="Upgrade lst. The file is left as it was.")
    if application != _APPLICATION_ID and database.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError("is a database, but not a history of lst", file=str(path), hint="It is left as it was.")
    return bool(application == _APPLICATION_ID)


def _create(database: sqlite3.Connection) -> None:
    for name, columns in _TABLES.items():
        database.execute(f"CREATE TABLE {name} ({columns})")
        for change in ("UPDATE", "DELETE"):
            refusal = "SELECT RAISE(ABORT, 'the history only grows')"
            database.execute(
                f"CREATE TRIGGER no_{change.lower()}_of_{name} BEFORE {change} ON {name} BEGIN {refusal}; END"
            )
    for number, columns in enumerate(_INDEXES):
        database.execute(f"CREATE INDEX index_{number} ON {columns}")
    database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
