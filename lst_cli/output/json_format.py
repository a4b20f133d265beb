"""A result as JSON: one row a line, unrounded, and the same bytes for the same inputs."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from lst_cli.result import Result, Table, plain
from lst_cli.version import __version__

SCHEMA_VERSION = 1


def _dump(value: Any) -> str:
    return json.dumps(value, allow_nan=False)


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
        "inputs": [asdict(one) for one in result.inputs],
    }
    lists = [f"{_dump(key)}: [" + ",".join(f"\n {_dump(item)}" for item in items) + "]" for key, items in tail.items()]
    yield ("},\n" + ",\n".join(lists) + "\n}\n").encode()


def _rows(table: Table) -> Iterator[bytes]:
    opening = "{" + _dump(next(iter(table.columns))) + ":"  # no text holds this, as its quotes would be escaped
    for number, rows in enumerate(table.chunks()):
        text = _dump(table[rows])[1:-1].replace(f", {opening}", f",\n {opening}")
        yield f"{',' * bool(number)}\n {text}".encode()
