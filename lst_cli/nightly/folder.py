"""A night's dated folder, which appears whole or not at all."""

import errno
import json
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

from lst_cli.core.atomic_write import cannot_write
from lst_cli.output import render
from lst_cli.result import Result

EARLIER = ".earlier"
_DRAFT = ".draft-"
_ABANDONED_AFTER = 86_400  # seconds


class Draft:
    """Files are written to a hidden folder, which one rename turns into the dated one. Unpublished, it is removed."""

    def __init__(self, out: Path, day: date) -> None:
        self._out, self.target = out, out / day.isoformat()
        self._draft = out / f"{_DRAFT}{uuid.uuid4().hex}"

    def __enter__(self) -> Self:
        try:
            self._draft.mkdir(parents=True)
        except OSError as error:
            raise cannot_write(self._out, error) from None
        for other in self._out.glob(f"{_DRAFT}*"):  # what a killed run left
            with suppress(OSError):
                if time.time() - other.stat().st_mtime > _ABANDONED_AFTER:
                    shutil.rmtree(other)
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self._draft, ignore_errors=True)

    def write(self, name: str, chunks: Iterable[bytes]) -> None:
        """Add a file."""
        try:
            with (self._draft / name).open("wb") as stream:
                stream.writelines(chunks)
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise cannot_write(self.target / name, error) from None

    def write_result(self, result: Result) -> None:
        """The night's result, in each format that the folder holds."""
        for name, kind in (("results.csv", "csv"), ("results.json", "json"), ("report.html", "html")):
            self.write(name, render(result, kind))

    def publish(self) -> None:
        """Take the dated name. An earlier run of the same day is kept, under `.earlier`."""
        try:
            numbers = count(1)
            while not _moved(self._draft, self.target):
                (self._out / EARLIER).mkdir(exist_ok=True)
                with suppress(FileNotFoundError):  # another run has just moved it
                    _moved(self.target, self._out / EARLIER / f"{self.target.name}.{next(numbers)}")
        except OSError as error:
            raise cannot_write(self.target, error) from None


def _moved(folder: Path, name: Path) -> bool:
    """Rename a folder, unless the name is taken."""
    try:
        folder.rename(name)
    except OSError as error:
        if error.errno not in (errno.ENOTEMPTY, errno.EEXIST):
            raise
        return False
    return True


def last_nights_funds(out: Path, day: date, batch: str) -> dict[str, str]:
    """The funds, by file, in the manifest of the latest earlier night; none if there is no such night."""
    nights = sorted(
        one.name
        for one in out.glob("*-*-*")
        if re.fullmatch(r"\d{4}-\d\d-\d\d", one.name) and one.name < day.isoformat()
    )
    try:
        manifest = json.loads((out / nights[-1] / "manifest.json").read_bytes())
        return {str(file): str(name) for file, name in manifest["funds"].items()} if manifest["batch"] == batch else {}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}
