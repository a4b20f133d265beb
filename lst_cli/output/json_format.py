"""A result as JSON: one row a line, unrounded, and the same bytes for the same inputs."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from lst_cli.result import Result, Table, plain
from lst_cli.version import __version__

SCHEMA_VERSION = 1
_dump = json.JSONEncoder(allow_nan=False).encode
_dump_lines = json.JSONEncoder(allow_nan=False, separators=("\n", ": ")).encode


def render(result: Result) -> Iterator[bytes]:
    """The document, in pieces."""
    sizes = [len(table) for table in result.table_list]  # any error comes before the first byte
    head = {
        "schema_version": SCHEMA_VERSION,
        "version": __version__,
        "command": result.command,
        "answer": result.answer,
        "parameters": {key: plain(value) for key, value in result.parameters.items()},
        "summary": result.summary,
    }
    yield ("{\n" + "".join(f"{_dump(key)}: {_dump(value)},\n" for key, value in head.items()) + '"tables": {').encode()
    for number, (table, size) in enumerate(zip(result.table_list, sizes)):
        yield f"{',' * bool(number)}\n{_dump(table.name)}: [".encode()
        yield from _rows(table)
        yield b"\n]" if size else b"]"
    tail: dict[str, list[Any]] = {
        "warnings": [{"code": warning.code, "message": warning.message} for warning in result.warnings],
        "assumptions": result.assumptions,
        "inputs": [vars(file) for file in result.inputs],
    }
    lists = [f"{_dump(key)}: [" + ",".join(f"\n {_dump(item)}" for item in items) + "]" for key, items in tail.items()]
    yield ("},\n" + ",\n".join(lists) + "\n}\n").encode()


def _rows(table: Table) -> Iterator[bytes]:
    """Written by column, so that no dict is made for a row."""
    row = "{" + ", ".join(f"{_dump(name).replace('%', '%%')}: %s" for name in table.columns) + "}"
    for number, rows in enumerate(table.chunks()):
        cells = zip(*(_texts(column.plain(rows)) for column in table.columns.values()))
        yield (",\n " if number else "\n ").encode() + ",\n ".join(map(row.__mod__, cells)).encode()


def _texts(values: list[Any]) -> Iterable[str]:
    """Each value as JSON. In a column of one plain type, a value that recurs is written once."""
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) > 1 or not kinds <= {str, float, int, bool}:  # 1, 1.0 and True would be one key, and a list none
        return map(_dump, values)
    distinct = list(dict.fromkeys(values))
    texts = _dump_lines(distinct)[1:-1].split("\n")  # a newline within a text is escaped
    return texts if len(distinct) == len(values) else map(dict(zip(distinct, texts)).__getitem__, values)
