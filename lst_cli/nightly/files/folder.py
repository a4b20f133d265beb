"""A night's dated folder, which appears whole or not at all."""

import errno
import hashlib
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import Self

from lst_cli.core.atomic_write import ABANDONED_AFTER, cannot_write, flush_to_disk
from lst_cli.core.errors import InputError
from lst_cli.nightly.workers.aside import aside
from lst_cli.output import render
from lst_cli.result import Result

EARLIER = ".earlier"
RESULT_FILES = {"results.csv": "csv", "results.json": "json", "report.html": "html"}
_DRAFT = ".draft-"
_LARGE_NIGHT = 2_000  # rows of results, from which it pays to write the page and the tables at the same time


class DraftFolder:
    """Files are written to a hidden folder, which one rename turns into the dated one. An error undoes it all."""

    def __init__(self, out: Path, day: date) -> None:
        self._out, self._day = out, day.isoformat()
        self.target = out / self._day
        self._is_published = False
        self._replaced: Path | None = None  # where the day's earlier run went
        self._draft = out / f"{_DRAFT}{uuid.uuid4().hex}"

    def __enter__(self) -> Self:
        try:
            self._draft.mkdir(parents=True)
        except OSError as error:
            raise cannot_write(self._out, error) from None
        for other in self._out.glob(f"{_DRAFT}*"):  # what a killed run left
            with suppress(OSError):
                if time.time() - other.stat().st_mtime > ABANDONED_AFTER:
                    shutil.rmtree(other)
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError):  # not an interrupt, which may have come after the history took the night
            self._withdraw()
        shutil.rmtree(self._draft, ignore_errors=True)

    def write(self, name: str, chunks: Iterable[bytes]) -> str:
        """Add a file. Returns its hash."""
        digest = hashlib.sha256()
        try:
            with (self._draft / name).open("wb") as stream:
                for chunk in chunks:
                    stream.write(chunk)
                    digest.update(chunk)
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise cannot_write(self.target / name, error) from None
        return digest.hexdigest()

    def write_result(self, result: Result) -> dict[str, str]:
        """The night's result, in each format that the folder holds. Returns each file's hash."""

        def written(*kinds: str) -> dict[str, str]:
            return {
                name: self.write(name, render(result, kind)) for name, kind in RESULT_FILES.items() if kind in kinds
            }

        if len(result.table_list[0]) < _LARGE_NIGHT:
            return written(*RESULT_FILES.values())
        with aside(lambda: written("csv", "json")) as tables:
            page = written("html")
            return tables() | page

    def publish(self) -> None:
        """Take the dated name, and keep an earlier run of the day under `.earlier`.

        If that one can't be moved, as on Windows while one of its files is open, `target` becomes a name beside it.
        """
        try:
            while not _moved(self._draft, self.target):
                if not self._move_aside():
                    names = (self._out / f"{self.target.name}.{number}" for number in count(2))
                    self.target = next(name for name in names if _moved(self._draft, name))
                    break
            self._is_published = True
            flush_to_disk(self.target)
            flush_to_disk(self._out)
        except OSError as error:
            raise cannot_write(self.target, error) from None

    def _move_aside(self) -> bool:
        try:
            (self._out / EARLIER).mkdir(exist_ok=True)
            names = (self._out / EARLIER / f"{self.target.name}.{number}" for number in count(1))
            self._replaced = next(name for name in names if _moved(self.target, name))
        except FileNotFoundError:  # another run has just moved it
            pass
        except OSError:
            return False
        return True

    def _withdraw(self) -> None:
        """Put things back as they were, since the night could not be recorded after all."""
        with suppress(OSError):
            if self._is_published:
                self.target.rename(self._draft)
            if self._replaced:
                self._replaced.rename(self._out / self._day)


def _moved(folder: Path, name: Path) -> bool:
    """Rename a folder, unless the name is taken."""
    try:
        folder.rename(name)
    except OSError as error:
        if error.errno not in (errno.ENOTEMPTY, errno.EEXIST) and not os.path.lexists(name):
            raise
        return False
    return True


def dated_folders(out: Path) -> dict[str, list[Path]]:
    """The folders of each date's runs: the one with the date's name, those beside it, and those under `.earlier`."""
    folders: dict[str, list[Path]] = {}
    for folder in [*sorted(out.glob("*-*-*")), *sorted(out.glob(f"{EARLIER}/*-*-*"))]:
        if found := re.fullmatch(r"(\d{4}-\d\d-\d\d)(\.\d+)?", folder.name):
            folders.setdefault(found[1], []).append(folder)
    return folders
