"""The history's tables in each format, and the way from one format to the next. No other module knows an old one."""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence

FORMAT_VERSION = 3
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

# Format 2 only added. It left its columns null in the rows of format 1.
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

# `funds.settings` is the digest of a row of `settings`, which gives the digest of each of their parts, so what doesn't
# change is stored once. It is null on a night that did not record them.
_FORMAT_3_COLUMNS = {
    "funds": ("settings TEXT", "brief TEXT"),
    "results": ("basis TEXT",),
    "checks": (
        "basis TEXT",
        "unknown TEXT",
        "fault TEXT DEFAULT ''",
        "lacks_cost_data INTEGER DEFAULT 0",
        "wiped_out INTEGER DEFAULT 0",
        "bottleneck_label TEXT",
    ),
    "changes": ("key TEXT", "before TEXT", "after TEXT"),
    "warnings": ("statement TEXT",),  # the message without its advice, if it has any
}
_FORMAT_3_TABLES = {"settings": "digest TEXT PRIMARY KEY, content TEXT NOT NULL"}
_FORMAT_3_INDEXES = {"failing_checks": "checks (run, fund) WHERE measured IN ('warn', 'breach')"}

# Format 3 fills in what older rows lack, as far as it follows from what they have. No value that they had is changed.
_FIRST_RESULT = "FROM results r WHERE r.run = funds.run AND r.fund = funds.fund ORDER BY r.rowid LIMIT 1"
_FILLING_IN = (
    # Format 1 told of a fund that had gone only in a warning, and kept only the file of a failure.
    """INSERT INTO changes (run, fund, kind, message) SELECT run, fund, code, message FROM warnings
    WHERE code = 'fund-gone' AND (run, fund) NOT IN (SELECT run, fund FROM changes WHERE kind = 'fund-gone')""",
    "CREATE INDEX funds_by_file ON funds (file, run)",
    """UPDATE errors SET fund = (
        SELECT fund FROM funds WHERE file = errors.file AND run <= errors.run ORDER BY run DESC LIMIT 1
    ) WHERE fund IS NULL""",
    "DROP INDEX funds_by_file",
    # It followed a fund by its name, and had a second row for a namesake that it refused, which is not followed.
    f"""UPDATE funds SET followed_as = fund, suspect = 0,
        (stale, no_data_weight, assumed_weight) = (
            SELECT status = 'stale', no_data_weight, assumed_weight {_FIRST_RESULT}
        )
    WHERE rowid IN (
        SELECT own FROM (SELECT rowid AS own, max(computed) FROM funds WHERE followed_as IS NULL GROUP BY run, fund)
    )""",
    # It kept only the level that set the status. That of a pass is a breach level, unless it ever set off a warning.
    """UPDATE checks SET warn = "limit"
    WHERE measured IS NULL AND status != 'breach' AND (batch, fund, key, "limit") IN (
        SELECT batch, fund, key, "limit" FROM checks WHERE measured IS NULL AND status = 'warn'
    )""",
    """UPDATE checks SET breach = "limit" WHERE measured IS NULL AND warn IS NULL""",
    # It listed each of several limits on one figure. Only the gravest counts as measured.
    """UPDATE checks SET stated = 1, measured = CASE WHEN rowid IN (
        SELECT own FROM (
            SELECT rowid AS own, row_number() OVER (
                PARTITION BY run, fund, scenario, metric, CASE WHEN metric IN (
                    'rcr', 'breaking_redemption', 'shortfall', 'time_to_liquidity', 'cost'
                ) THEN policy || horizon END
                ORDER BY status = 'breach' DESC, status = 'warn' DESC, rowid DESC
            ) AS place FROM checks WHERE measured IS NULL
        ) WHERE place = 1
    ) THEN status ELSE 'none' END WHERE measured IS NULL""",
    # In format 2, only the check on net assets showed that a scenario had wiped a fund out.
    """UPDATE checks SET wiped_out = 1 WHERE measured != 'none' AND (run, fund, scenario) IN (
        SELECT run, fund, scenario FROM checks WHERE metric = 'net_assets' AND measured = 'breach'
    )""",
)
_FILLED_TABLES = ("errors", "funds", "checks")


def upgrade(database: sqlite3.Connection, version: int) -> None:
    """Bring a file of this format (0 if it is empty) to today's, within the caller's transaction."""
    if version < 1:
        _add(database, {}, _FORMAT_1, _FORMAT_1_INDEXES)
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    if version < 2:
        _add(database, _FORMAT_2_COLUMNS, _FORMAT_2_TABLES, _FORMAT_2_INDEXES)
    if version < 3:
        database.execute("DROP INDEX IF EXISTS failing_checks")
        _add(database, _FORMAT_3_COLUMNS, _FORMAT_3_TABLES, _FORMAT_3_INDEXES)
        for table in _FILLED_TABLES:
            database.execute(f"DROP TRIGGER IF EXISTS no_update_of_{table}")
        for statement in _FILLING_IN:
            database.execute(statement)
        _forbid(database, "update", _FILLED_TABLES)
        database.execute("PRAGMA user_version = 3")


def _add(
    database: sqlite3.Connection,
    more_columns: Mapping[str, Sequence[str]],
    tables: Mapping[str, str],
    indexes: Mapping[str, str],
) -> None:
    for table, added in more_columns.items():
        for column in added:
            database.execute(f"ALTER TABLE {table} ADD COLUMN {column}")
    for table, columns in tables.items():
        database.execute(f"CREATE TABLE {table} ({columns})")
    _forbid(database, "update", tables)
    _forbid(database, "delete", tables)
    for index, columns in indexes.items():
        database.execute(f"CREATE INDEX {index} ON {columns}")


def _forbid(database: sqlite3.Connection, change: str, tables: Iterable[str]) -> None:
    refusal = "SELECT RAISE(ABORT, 'the history only grows')"
    for table in tables:
        database.execute(f"CREATE TRIGGER no_{change}_of_{table} BEFORE {change} ON {table} BEGIN {refusal}; END")
