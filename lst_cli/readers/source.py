"""An input file: opened once, checked for size, and hashed for the audit trail."""

import hashlib
import io
import os
import re
import stat
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.errors import InputError

MAX_BYTES = 1_000_000_000
_HELD_IN_MEMORY = 8_000_000
_HEAD = 65_536


@dataclass(frozen=True)
class InputFile:
    """A file that a result rests on."""

    path: str
    sha256: str


class Source:
    """A readable file. A small one, or a pipe, is held in memory, so what is hashed is what is read."""

    def __init__(self, path: Path, limit: int = MAX_BYTES) -> None:
        self.path, self.name = path, bundled.display(path)
        self._data: bytes | None = None
        try:
            with path.open("rb") as stream:
                status = os.fstat(stream.fileno())
                if status.st_size <= _HELD_IN_MEMORY or not stat.S_ISREG(status.st_mode):
                    self._data = stream.read(status.st_size + 1 if stat.S_ISREG(status.st_mode) else limit + 1)
                self.head = stream.read(_HEAD) if self._data is None else self._data[:_HEAD]
        except FileNotFoundError:
            raise self.error("no such file") from None
        except (OSError, ValueError) as error:
            raise self.error(f"can't be read: {getattr(error, 'strerror', error)}") from None
        if max(status.st_size, len(self._data or b"")) > limit:
            size = f"{limit / 1e9:g} GB" if limit >= 1e9 else f"{limit / 1e6:g} MB"
            raise self.error(f"is larger than the limit of {size}")
        if not self.head.strip(b" \t\r\n\xef\xbb\xbf") and len(self.head) < _HEAD:
            raise self.error("is empty")

    def open(self) -> io.BufferedReader | io.BytesIO:
        """A fresh stream of the file's bytes."""
        return self.path.open("rb") if self._data is None else io.BytesIO(self._data)

    @cached_property
    def record(self) -> InputFile:
        """Its name and hash."""
        with self.open() as stream:
            return InputFile(self.name, hashlib.file_digest(stream, "sha256").hexdigest())

    @cached_property
    def encoding(self) -> str:
        """UTF-16 by its mark or its zero bytes; else UTF-8 if all of it is; else Windows-1252."""
        head = self.head[:2000]
        if head.startswith((b"\xff\xfe\x00\x00", b"\x00\x00\xfe\xff")):
            return "utf-32"
        if head.startswith((b"\xff\xfe", b"\xfe\xff")):
            return "utf-16"
        if b"\x00" in head:
            even, odd = head[::2].count(0), head[1::2].count(0)
            if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 50:
                return "utf-16-be" if even > odd else "utf-16-le"
        if re.search(rb"[\x00-\x08\x0e-\x19]", head) or head.startswith(b"%PDF"):
            raise self.error("is a binary file, not text or a workbook", hint="Save it as CSV or xlsx.")
        try:
            with io.TextIOWrapper(self.open(), "utf-8", newline="") as text:
                while text.read(1 << 20):
                    pass
        except UnicodeDecodeError:
            return "cp1252"
        return "utf-8-sig"

    def text(self) -> io.TextIOWrapper:
        """A fresh stream of the file's text, with every line end as a newline."""
        return io.TextIOWrapper(self.open(), self.encoding, errors="replace")

    def error(self, message: str, line: int | None = None, hint: str | None = None) -> InputError:
        """An error about this file."""
        return InputError(message, file=self.name, line=line, hint=hint)


def resolve(text: str, folder: Path, run_date: date) -> Path:
    """A path as a file or a flag gives it: relative to `folder`, with `{as_of}` as the run's date."""
    if "{" in text:
        text = re.sub(r"\{as_of(?::([^}]*))?\}", lambda match: run_date.strftime(match[1] or "%Y-%m-%d"), text)
    path = folder / os.path.expanduser(text)  # noqa: PTH111 (Path.expanduser raises on an unknown user)
    if "\\" in text and not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return folder / text.replace("\\", "/")
    return path
