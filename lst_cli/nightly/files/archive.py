"""The archive: the bytes of every input, compressed and named by their hash, so that each is stored once."""

import gzip
import hashlib
import os
import posixpath
import re
import time
import uuid
import zlib
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.atomic_write import ABANDONED_AFTER, cannot_write, flush_to_disk
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile
from lst_cli.funds.fund import Fund
from lst_cli.readers.input_files import MAX_BYTES, Disk, InputFiles

BUNDLED = "bundled:"
_FLUSHED_AT_ONCE = 16  # a file system serves many waiting flushes with one write


def compressed(data: bytes) -> bytes:
    """A file as the archive holds it. The fastest level still takes a table to under half its size."""
    return gzip.compress(data, compresslevel=1, mtime=0)


class Archive:
    """A folder of files like `3f/3f9a….gz`. Any number of batches may add to it at once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._kept: set[str] = set()
        self._written: list[Path] = []

    def path_of(self, sha256: str) -> Path:
        """Where the file with this hash is kept."""
        return self.folder.joinpath(sha256[:2], f"{sha256}.gz")

    def add(self, contents: Mapping[str, bytes]) -> None:
        """Keep files that are already `compressed`, by hash. One that is there but damaged is written again."""
        for sha256, packed in contents.items():
            if sha256 not in self._kept and not self._holds(sha256, packed):
                self._write(self.path_of(sha256), packed)
            self._kept.add(sha256)

    def flush(self) -> None:
        """Wait until what was added would outlast a power cut, and clear away what a killed run left."""
        folders = {path.parent for path in self._written}
        try:
            with ThreadPoolExecutor(_FLUSHED_AT_ONCE) as threads:
                list(threads.map(flush_to_disk, [*self._written, *folders, self.folder]))
        except OSError as error:
            raise cannot_write(self.folder, error) from None
        for draft in self.folder.glob(".*.part"):
            with suppress(OSError):
                if time.time() - draft.stat().st_mtime > ABANDONED_AFTER:
                    draft.unlink()

    def read(self, file: InputFile) -> bytes:
        """An input's bytes, checked against its hash."""
        path, hint = self.path_of(file.sha256), "Restore it from a backup of the archive."
        try:
            data = _unpacked(path.read_bytes(), file.sha256)
        except OSError as error:
            fault = "is missing" if isinstance(error, FileNotFoundError) else f"can't be read ({error.strerror})"
            raise InputError(f"the archive's copy of {file.path} {fault}", file=str(path), hint=hint) from None
        if data is None:
            raise InputError(f"the archive's copy of {file.path} has been altered", file=str(path), hint=hint)
        return data

    def _holds(self, sha256: str, packed: bytes) -> bool:
        try:
            there = self.path_of(sha256).read_bytes()
        except OSError:
            return False
        return there == packed or _unpacked(there, sha256) is not None

    def _write(self, path: Path, packed: bytes) -> None:
        draft = self.folder / f".{uuid.uuid4().hex}.part"
        try:
            if not self._written:
                self.folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(packed)
            try:
                draft.replace(path)
            except FileNotFoundError:
                path.parent.mkdir(exist_ok=True)
                draft.replace(path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            if not self._holds(path.stem, packed):  # on Windows, another run that is reading it blocks the rename
                raise cannot_write(path, error) from None
        self._written.append(path)


def _unpacked(packed: bytes, sha256: str) -> bytes | None:
    try:
        data = gzip.decompress(packed)
    except (OSError, EOFError, zlib.error):
        return None
    return data if hashlib.sha256(data).hexdigest() == sha256 else None


def is_absolute(path: str) -> bool:
    """Whether a path starts from a root or a drive, on any system."""
    return re.match(r"([A-Za-z]:)?[/\\]", path) is not None


def place_of(path: str, started_in: str) -> str:
    """One spelling of where a file was on the night: absolute and with forward slashes, on any system."""
    if path.startswith(BUNDLED):
        return path
    text = path.replace("\\", "/")
    if not is_absolute(text):
        text = posixpath.join(started_in.replace("\\", "/"), text)
    return posixpath.normpath(text)


class ArchivedDisk(Disk):
    """The disk as one fund saw it on one night. It has nothing else, so nothing of today's can be read by mistake."""

    def __init__(
        self, archive: Path, files: Sequence[InputFile], listings: Mapping[str, list[str]], started_in: str, home: str
    ) -> None:
        self._archive, self._started_in, self._home = archive, started_in, home
        self._files = {place_of(file.path, started_in): file for file in files}
        self._listings = {place_of(folder, started_in): names for folder, names in listings.items()}

    def _place(self, path: Path) -> str:
        text = bundled.display(path)
        place, home = place_of(text, self._started_in), home_folder()
        if place not in self._files and place not in self._listings and text.startswith(home):
            return place_of(self._home + text.removeprefix(home), self._started_in)  # `~` was another user's
        return place

    def read(self, path: Path, limit: int) -> bytes:
        """The file's bytes on the night."""
        if file := self._files.get(self._place(path)):
            return Archive(self._archive).read(file)
        raise FileNotFoundError

    def exists(self, path: Path) -> bool:
        """Whether the night read a file, or looked into a folder, at this path."""
        place = self._place(path)
        return place in self._files or place in self._listings

    def listing(self, path: Path) -> list[Path] | None:
        """What a folder held on the night."""
        names = self._listings.get(self._place(path))
        return None if names is None else [path / name for name in names]


def home_folder() -> str:
    """What `~` stands for in a path."""
    return os.path.expanduser("~")  # noqa: PTH111 (Path.home raises for a user without one)


def read_companions(fund: Fund, files: InputFiles) -> None:
    """Read what a fund file names for other commands, so that they run on its extracted files too."""
    terms = fund.terms
    names = [table.file for table in (terms.flows, terms.investors) if table]
    names += [terms.correlation] if isinstance(terms.correlation, str) else []
    names += [] if terms.cost_model in bundled.names("costs") else [terms.cost_model]
    for name in names:
        with suppress(InputError):  # a night doesn't fail for a file that it doesn't need
            files.read(fund.locate(name), MAX_BYTES)


def read_word_lists(files: InputFiles) -> None:
    """Read the bundled lists of column names, classes and instruments, by which every table is understood."""
    for path in sorted(bundled.CONFIGS.glob("*.yaml")):
        files.read(path, MAX_BYTES)


def changed_word_lists(then: Sequence[InputFile]) -> list[str]:
    """The lists that are no longer as a night had them. They are part of the program, so a replay uses today's."""
    today = InputFiles()
    read_word_lists(today)
    hashes = {file.path: file.sha256 for file in today.records}
    return [file.path for file in then if hashes.get(file.path, file.sha256) != file.sha256]
