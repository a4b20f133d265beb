"""The places on a page that can be linked to."""

import re
from collections.abc import Iterable
from html import escape

from lst_cli.result.text import printable

_DATE = re.compile(r"(?<![\w-])\d{4}-\d\d-\d\d(?![\w-])")


def text(value: object) -> str:
    """Anyone's text as markup that shows it."""
    return escape(printable(str(value)))


def prose(value: object) -> str:
    """The same for running text, in which a browser would wrap a date at its hyphens."""
    markup = text(value)
    return _DATE.sub(r"<time>\g<0></time>", markup) if "-" in markup else markup


class Anchors:
    """Gives each anchor an id of its own, so that users' names never reach an id or an address."""

    def __init__(self, anchors: Iterable[str | None]) -> None:
        self._ids = {anchor: f"at-{number}" for number, anchor in enumerate(dict.fromkeys(filter(None, anchors)), 1)}
        self._placed: set[str] = set()

    def place(self, anchor: str | None) -> str:
        """The attribute that puts an anchor on an element. Only the first element to ask gets it."""
        if not anchor or anchor in self._placed:
            return ""
        self._placed.add(anchor)
        return f' id="{self._ids[anchor]}"'

    def link(self, words: str, anchor: str | None) -> str:
        """Some text as markup, which leads to the anchor if that is on the page."""
        return f'<a href="#{self._ids[anchor]}">{prose(words)}</a>' if anchor in self._ids else prose(words)


def css_string(value: str) -> str:
    """Anyone's text as a string of CSS, which is also safe inside an attribute or a style element."""
    escaped = (char if char.isalnum() or char == " " else f"\\{ord(char):x} " for char in printable(value))
    return f"'{''.join(escaped)}'"
