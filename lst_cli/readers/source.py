"""An input file that has been read: its bytes, and its text in whatever encoding it was saved."""

import io
from functools import cached_property
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile

_HEAD = 65_536
_CONTROLS = bytes((*range(0x09), *range(0x0E, 0x1A)))  # which no text holds


class Source:
    """The bytes of a file, with their hash. `input_files.read_input` is the way to one."""

    def __init__(self, path: Path, data: bytes, sha256: str) -> None:
        self.path, self.name, self.data, self.head = path, bundled.display(path), data, data[:_HEAD]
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
        if len(head.translate(None, _CONTROLS)) < len(head) or head.startswith(b"%PDF"):
            raise self.error("is a binary file, not text or a workbook", hint="Save it as CSV or xlsx.")
        if self.data.isascii():
            return "utf-8-sig"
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
