"""The history's tables in each format, and the way from one format to the next."""

import sqlite3

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"lst ")

_FORMAT_1 = {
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
_FORMAT_1_INDEXES = {
    "index_0": "funds (fund, as_of, run)",
    "index_1": "results (run, fund)",
    "index_2": "checks (run, fund)",
    "index_4": "warnings (run)",
}

# Format 2 only adds. Its columns are null in the rows of format 1, which are never rewritten.
_FORMAT_2_COLUMNS = {
    "funds": (
        "id TEXT",
        "followed_as TEXT",
        "net_assets REAL",
        "positions INTEGER",
        "no_data_weight REAL",
        "assumed_weight REAL",
        "stale INTEGER",
        "suspect INTEGER",
        "digest TEXT",
    ),
    "checks": ("warn REAL", "breach REAL", "measured TEXT", "stated INTEGER", "held TEXT", "cause TEXT"),
    "errors": ("fund TEXT",),
}
_FORMAT_2_TABLES = {"changes": "run INTEGER NOT NULL, fund TEXT NOT NULL, kind TEXT NOT NULL, message TEXT"}
_FORMAT_2_INDEXES = {
    "changes_by_run": "changes (run)",
    "errors_by_run": "errors (run, file)",
    "failing_checks": "checks (run, fund) WHERE coalesce(measured, status) IN ('warn', 'breach')",
}


def upgrade(database: sqlite3.Connection, version: int) -> None:
    """Bring a file of this format (0 if it is empty) to today's, within the caller's transaction."""
    if version < 1:
        _add(database, _FORMAT_1, _FORMAT_1_INDEXES)
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    if version < 2:
        for table, columns in _FORMAT_2_COLUMNS.items():
            for column in columns:
                database.execute(f"ALTER TABLE {table} ADD COLUMN {column}")
        _add(database, _FORMAT_2_TABLES, _FORMAT_2_INDEXES)
        database.execute("PRAGMA user_version = 2")


def _add(database: sqlite3.Connection, tables: dict[str, str], indexes: dict[str, str]) -> None:
    refusal = "SELECT RAISE(ABORT, 'the history only grows')"
    for name, columns in tables.items():
        database.execute(f"CREATE TABLE {name} ({columns})")
        for change in ("update", "delete"):
            database.execute(f"CREATE TRIGGER no_{change}_of_{name} BEFORE {change} ON {name} BEGIN {refusal}; END")
    for name, columns in indexes.items():
        database.execute(f"CREATE INDEX {name} ON {columns}")


def disguise(database: sqlite3.Connection, version: int) -> None:
    """Make a file of an earlier format read as today's, without writing to it: temporary names hide the file's own."""
    if version < 1:
        for name, columns in _FORMAT_1.items():
            added = "".join(f", {column}" for column in _FORMAT_2_COLUMNS.get(name, ()))
            database.execute(f"CREATE TEMP TABLE {name} ({columns}{added})")
    elif version < 2:
        for name, more in _FORMAT_2_COLUMNS.items():
            blanks = ", ".join(f"NULL AS {column.split()[0]}" for column in more)
            database.execute(f"CREATE TEMP VIEW {name} AS SELECT rowid AS rowid, *, {blanks} FROM main.{name}")
    if version < 2:
        for name, columns in _FORMAT_2_TABLES.items():
            database.execute(f"CREATE TEMP TABLE {name} ({columns})")
