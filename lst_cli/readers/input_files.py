"""The one door for input files: each is read once, and those very bytes are hashed and recorded.

A command runs inside `recording()`. Whatever it reads through `read_input`, however deep, is then among its result's
inputs, and a file that is replaced meanwhile can't be seen in two versions.
"""

import hashlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile
from lst_cli.readers.source import Source

MAX_BYTES = 1_000_000_000


class Disk:
    """Where files come from. A subclass can serve them from somewhere else."""

    def read(self, path: Path, limit: int) -> bytes:
        """The file's bytes. It may be a pipe, so its size is checked by reading."""
        with path.open("rb") as stream:
            status = os.fstat(stream.fileno())
            if status.st_size > limit:
                raise _too_large(path, limit)
            return stream.read() if stat.S_ISREG(status.st_mode) else stream.read(limit + 1)

    def exists(self, path: Path) -> bool:
        """Whether there is a file or a folder at this path."""
        return os.path.exists(path)  # noqa: PTH110 (Path.exists raises on a name that is too long)

    def listing(self, path: Path) -> list[Path] | None:
        """What a folder holds, in order; None if the path is no folder."""
        return sorted(path.iterdir()) if os.path.isdir(path) else None  # noqa: PTH112 (as for `exists`)


class InputFiles:
    """The files that one run has read."""

    def __init__(self, disk: Disk | None = None) -> None:
        self.disk = disk or Disk()
        self._contents: dict[str, tuple[bytes, str]] = {}  # bytes and hash, however the path was spelt
        self.sources: dict[Path, Source] = {}
        self.listings: dict[str, list[str]] = {}  # the names in each folder that was looked into

    @property
    def records(self) -> list[InputFile]:
        """The name and hash of each, in the order in which they were read."""
        return [source.record for source in self.sources.values()]

    @property
    def contents(self) -> dict[str, bytes]:
        """The bytes of each, by their hash."""
        return {sha256: data for data, sha256 in self._contents.values()}

    def listing(self, path: Path) -> list[Path] | None:
        """What a folder holds; None if the path is no folder."""
        try:
            listed = self.disk.listing(path)
        except OSError as error:
            raise InputError(f"can't be read: {error.strerror}", file=bundled.display(path)) from None
        if listed is not None:
            self.listings[bundled.display(path)] = [file.name for file in listed]
        return listed

    def read(self, path: Path, limit: int) -> Source:
        """A file, from the disk only the first time."""
        if path not in self.sources:
            place = os.path.abspath(path)  # noqa: PTH100 (Path.absolute leaves `..` in)
            if place not in self._contents:
                data = self._from_disk(path, limit)
                self._contents[place] = data, hashlib.sha256(data).hexdigest()
            self.sources[path] = Source(path, *self._contents[place])
        if len(self.sources[path].data) > limit:
            raise _too_large(path, limit)
        return self.sources[path]

    def _from_disk(self, path: Path, limit: int) -> bytes:
        try:
            return self.disk.read(path, limit)
        except FileNotFoundError:
            raise InputError("no such file", file=bundled.display(path)) from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"can't be read: {reason}", file=bundled.display(path)) from None


_current: ContextVar[InputFiles | None] = ContextVar("input_files", default=None)


def current() -> InputFiles:
    """The files of the run in hand; outside one, a record that nobody keeps."""
    return _current.get() or InputFiles()


@contextmanager
def recording(files: InputFiles | None = None) -> Iterator[InputFiles]:
    """Record what is read. Without `files`, a command that another calls shares that one's record."""
    files = files or current()
    token = _current.set(files)
    try:
        yield files
    finally:
        _current.reset(token)


def read_input(path: Path, limit: int = MAX_BYTES) -> Source:
    """Read a file that has something in it, of at most `limit` bytes."""
    source = current().read(path, limit)
    if source.is_blank:
        raise source.error("is empty")
    return source


def exists(path: Path) -> bool:
    """Whether the run can see a file or a folder there."""
    return current().disk.exists(path)


def folder_listing(path: Path) -> list[Path] | None:
    """What a folder of inputs holds; None if the path is no folder."""
    return current().listing(path)


def _too_large(path: Path, limit: int) -> InputError:
    size = f"{limit / 1e9:g} GB" if limit >= 1e9 else f"{limit / 1e6:g} MB"
    return InputError(f"is larger than the limit of {size}", file=bundled.display(path))
