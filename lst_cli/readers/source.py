"""An input file that has been read: its bytes, and its text in whatever encoding it was saved."""

import io
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile

CUT_OFF = "It may be cut off: fetch it again."
_HEAD = 65_536
_OTHER_ENCODINGS = ("cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32")


class Source:
    """The bytes of a file, with their hash. `input_files.read_input` is the way to one."""

    def __init__(self, path: Path, data: bytes, sha256: str) -> None:
        self.path = path
        self.name = bundled.display(path)
        self.data = data
        self.head = data[:_HEAD]
        self.record = InputFile(self.name, sha256)

    @property
    def is_blank(self) -> bool:
        """Whether it holds nothing but white space."""
        return len(self.head) < _HEAD and not self.head.strip(b" \t\r\n\xef\xbb\xbf")

    def open(self) -> io.BytesIO:
        """A fresh stream of the file's bytes."""
        return io.BytesIO(self.data)

    @cached_property
    def encoding(self) -> str:
        """UTF-8, or else the one that chardet finds. It takes 0.1 s to load, which a run on UTF-8 is spared."""
        with suppress(UnicodeDecodeError):
            if "\0" not in self.data.decode():
                return "utf-8-sig"
        import chardet

        encoding = chardet.detect(self.head, include_encodings=_OTHER_ENCODINGS)["encoding"]
        if encoding is None:
            raise self.error("is a binary file, not text or a workbook", hint="Save it as CSV or xlsx.")
        return encoding

    @cached_property
    def opening(self) -> str:
        """The start of its text, by which its format is known."""
        return self.head.decode(self.encoding, "replace").removeprefix("\ufeff")

    def text(self) -> io.TextIOWrapper:
        """A fresh stream of the file's text, with every line end as a newline."""
        return io.TextIOWrapper(self.open(), self.encoding, errors="replace")

    def error(self, message: str, line: int | None = None, hint: str | None = None) -> InputError:
        """An error about this file."""
        return InputError(message, file=self.name, line=line, hint=hint)
