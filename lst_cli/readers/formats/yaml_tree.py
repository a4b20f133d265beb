"""YAML as plain lists, dicts and text, with line numbers and limits.

It is built from the parser's events, because PyYAML's own loaders read `0700` as 448 and `ON` as true, let a repeated
key win silently, and crash on deep nesting.
"""

import re
from typing import Any

import yaml

from lst_cli.core.errors import Problem
from lst_cli.readers.source import Source

MAX_YAML_BYTES = 20_000_000
MAX_DEPTH = 32
MAX_NODES = 1_000_000

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TOO_DEEP = f"is nested deeper than the limit of {MAX_DEPTH} levels"
_NULLS = frozenset(("", "~", "null"))


class LinedMap(dict[str, Any]):
    """A mapping that knows the line of each key. A key without a value is left out."""

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


class LinedList(list[Any]):
    """A list that knows the line of each item."""

    def __init__(self) -> None:
        self.lines: dict[int, int] = {}


def parse_yaml(source: Source) -> tuple[Any, list[Problem]]:
    """The file's one document, and its repeated keys."""
    with source.text() as stream:
        text = stream.read().rstrip("\x1a")
    if "\u00a0" in text:  # pasted from a page or a mail, where it indents or follows a colon
        text = re.sub("(?m)^[ \u00a0]+-?\u00a0?|:\u00a0", lambda spaces: spaces[0].replace("\u00a0", " "), text)
    try:
        return _Builder(source, text).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
        tabbed = "\t" in "".join(text.split("\n")[line - 1 : line])
        hint = "Indent with spaces, not tabs." if tabbed else "Check the indentation, brackets and quotes."
        problem = str(getattr(error, "problem", None) or getattr(error, "reason", ""))
        if "nesting depth" in problem:  # the parser looks ahead, and may meet its own limit before ours
            raise source.error(_TOO_DEEP, line) from None
        raise source.error(f"is not valid YAML: {problem}", line, hint) from None


class _Builder:
    def __init__(self, source: Source, text: str) -> None:
        self._source = source
        self._next = _LOADER(text).get_event
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._nodes = self._deepest = 0
        self._repeats: list[Problem] = []

    def document(self) -> tuple[Any, list[Problem]]:
        tree = None
        self._next()
        while isinstance(start := self._next(), yaml.DocumentStartEvent):
            node = self._node(self._next(), 0)
            self._next()
            if tree is not None and node is not None:
                raise self._error("holds more than one document", start, "Remove the --- between them.")
            tree = tree if node is None else node
        return tree, self._repeats

    def _error(self, message: str, event: Any, hint: str | None = None) -> Exception:
        return self._source.error(message, event.start_mark.line + 1, hint)

    def _count(self, nodes: int, depth: int, event: Any) -> None:
        self._nodes += nodes
        self._deepest = max(self._deepest, depth)
        if self._nodes > MAX_NODES:
            message = f"has more than the limit of {MAX_NODES:,} nodes, with its aliases expanded"
            raise self._error(message, event, "Put long lists of positions in a CSV file, under `holdings`.")
        if depth > MAX_DEPTH:
            raise self._error(_TOO_DEEP, event)

    def _node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(f"the alias *{event.anchor} is undefined, or contains itself", event)
            value, nodes, height = self._anchors[event.anchor]
            self._count(nodes, depth + height, event)
            return value
        nodes_before, deepest_before, self._deepest = self._nodes, self._deepest, depth
        if isinstance(event, yaml.ScalarEvent):
            self._count(1, depth, event)
            value = None if not event.style and event.value in _NULLS else event.value
        else:
            self._count(1, depth + 1, event)
            value = self._mapping(depth + 1) if isinstance(event, yaml.MappingStartEvent) else self._list(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._nodes - nodes_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _list(self, depth: int) -> LinedList:
        items = LinedList()
        while not isinstance(event := self._next(), yaml.SequenceEndEvent):
            items.lines[len(items)] = _line(event)
            items.append(self._node(event, depth))
        return items

    def _mapping(self, depth: int) -> LinedMap:
        pairs, inherited = LinedMap(), []
        while not isinstance(event := self._next(), yaml.MappingEndEvent):
            key, value = self._node(event, depth), self._node(self._next(), depth)
            if not isinstance(key, str):
                raise self._error("a key must be plain text", event, "Put text that starts with { or [ in quotes.")
            if key == "<<":
                inherited += value if isinstance(value, list) else [value]
                if not all(isinstance(merged, LinedMap) for merged in inherited):
                    raise self._error("<< merges mappings only", event)
                continue
            if key in pairs.lines:
                message = f"is given twice, here and on line {pairs.lines[key]}"
                self._repeats.append(Problem(message, self._source.name, _line(event), key, "Keep one."))
            pairs.lines[key] = _line(event)
            if value is not None:
                pairs[key] = value
            elif key[:1].isdigit():  # the tail of a number such as 1,000 inside { }: let it be refused by name
                pairs[key] = ""
        for merged in inherited:
            for key in [key for key in merged if key not in pairs.lines]:
                pairs[key], pairs.lines[key] = merged[key], merged.lines[key]
        return pairs


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
