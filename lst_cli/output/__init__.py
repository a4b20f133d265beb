"""One module a format, each able to render any Result."""

from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from lst_cli.result import Result

FORMATS = ("table", "json", "csv", "xlsx", "html")


def render(result: "Result", format: str, terminal: TextIO | None = None) -> Iterator[bytes]:
    """A result in one of FORMATS, in pieces. The terminal view fits `terminal`, or else a plain file of 80 columns."""
    if format == "table":
        yield from import_module("lst_cli.output.terminal").render(result, terminal)
    else:
        yield from import_module(f"lst_cli.output.{format}_format").render(result)
