"""The history file: SQLite, with a format version. It only grows."""

import os
import shutil
import sqlite3
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from lst_cli.core.atomic_write import cannot_write, check_folder
from lst_cli.core.errors import InputError
from lst_cli.histories import schema

_WAIT_SECONDS = 600  # for another run to finish writing
_LEFT = "It is left as it was."


class ReadableHistory:
    """A history that must exist, for a command that only reads. One of an older format is migrated in a copy."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError("no such history", file=str(path), hint="`lst batch --history FILE` starts one.")
        self._named, self._file = path, path.absolute()
        with self.reading() as database:
            if _format_of(database, path) < schema.FORMAT_VERSION:
                self._file = self._migrated_copy(database)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """The history as it is at this moment."""
        # Not opened read-only, which could not roll back what a killed run left half done. Nothing is ever committed.
        with _connected(self._file, self._named) as database:
            database.execute("BEGIN")
            database.execute("PRAGMA user_version")  # a first read, which takes the lock
            yield database

    def _migrated_copy(self, database: sqlite3.Connection) -> Path:
        try:
            folder = tempfile.mkdtemp(prefix="lst-")
        except OSError as error:
            message = f"is of an older format, and there is no room for the copy that is read: {error.strerror}"
            raise InputError(message, file=str(self._named), hint="Set TMPDIR to a folder that has room.") from None
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        copy = Path(folder, "history.sqlite")
        with _connected(copy, self._named) as migrated:
            migrated.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
            database.backup(migrated)
            schema.upgrade(migrated, _format_of(migrated, self._named))
        return copy


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction, which also creates or migrates the history. It commits only if the block ends well."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None
    with _connected(path) as database:
        database.execute("BEGIN IMMEDIATE")  # a read that later turns into a write would not wait its turn
        schema.upgrade(database, _format_of(database, path))
        yield database
        database.execute("COMMIT")


def check_writable(path: Path) -> None:
    """Refuse, before any work, a history that a night could not be added to."""
    if path.exists():
        with _connected(path) as database:
            _format_of(database, path)
        if not os.access(path, os.W_OK):
            raise InputError("can't be written: it is read-only", file=str(path))
    check_folder(path.parent, path)  # SQLite keeps its journal beside the file


@contextmanager
def _connected(path: Path, named: Path | None = None) -> Iterator[sqlite3.Connection]:
    # By its path and not a URI: `as_uri` makes a Windows share's server the authority, which SQLite refuses.
    try:
        with closing(sqlite3.connect(path.absolute(), timeout=_WAIT_SECONDS, isolation_level=None)) as database:
            yield database
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise
    except sqlite3.DatabaseError as error:
        raise InputError(f"can't be used as a history: {error}", file=str(named or path), hint=_LEFT) from None


def _format_of(database: sqlite3.Connection, path: Path) -> int:
    """A history's format, or 0 for an empty file. Anything else is refused untouched."""
    application, version, objects = database.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if version > schema.FORMAT_VERSION and application in (0, schema.APPLICATION_ID):
        message = (
            f"is a history of format {version}, from a newer version of lst; this one reads up to format "
            f"{schema.FORMAT_VERSION}"
        )
        raise InputError(message, file=str(path), hint=f"Upgrade lst. {_LEFT}")
    if application != schema.APPLICATION_ID and objects:
        raise InputError("is a database, but not a history of lst", file=str(path), hint=_LEFT)
    return int(version) if application == schema.APPLICATION_ID else 0
