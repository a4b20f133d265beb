"""Runs one analysis and delivers its result: to stdout or a file, with warnings and errors on stderr."""

import json
import os
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lst_cli.core import bundled
from lst_cli.core.errors import InputError, suggest
from lst_cli.output import FORMATS, render

if TYPE_CHECKING:
    from lst_cli.core.provenance import Notice
    from lst_cli.result import MailedResult, Result


_RUN_THE_EXAMPLE = ("rcr", "ttl", "hqla", "reverse-stress")
_MOST_WARNINGS = 5
_SUFFIXES = {".txt": "table", ".htm": "html"} | {f".{name}": name for name in FORMATS if name != "table"}
_BANNER = "EXAMPLE: no fund was given, so this is the bundled example fund, not yours. `lst init` starts your own."


def execute(
    command: str,
    function: Callable[..., Any],
    values: dict[str, Any],
    format: str | None = None,
    output: str | None = None,
    table: str | None = None,
    verbose: bool = False,
) -> int:
    """Run a command, and return its exit code."""
    from lst_cli.output.terminal import print_message

    try:
        kind = _format(format, output)
        _check_ahead(command, values, output, table)
        is_example = _wants_example(command, values, kind)
        result = function(**values, fund=bundled.EXAMPLE_FUND) if is_example else function(**values)
        if isinstance(result, dict):
            _to_stdout([json.dumps(result, indent=2).encode(), b"\n"])
            return 0
        if is_example:
            result = replace(result, finding=f"{_BANNER}\n{result.finding}")
        if values.get("quiet"):
            _mail(result, kind, output, table)
            return int(result.exit_code)
        _deliver(_only(result, table), kind, output)
    except InputError as error:
        for line in str(error).splitlines():
            print_message("error", line)
        return 2
    overrides_listed = kind == "table" and not output  # the terminal view has them itself
    _warn([warning for warning in result.warnings if not (overrides_listed and warning.code == "override")], verbose)
    return int(result.exit_code)


def _warn(notices: Sequence["Notice"], verbose: bool) -> None:
    """Every fund that failed, and the warnings that could move the answer most."""
    from lst_cli.output.terminal import print_message

    for notice in notices:
        if notice.code == "failed":
            print_message("error", notice.message)
    warnings = [notice for notice in notices if notice.code != "failed"]
    if len(warnings) > 1:
        from lst_cli.core.warning_codes import gravest_first

        warnings = gravest_first(warnings)
    shown = warnings if verbose else warnings[:_MOST_WARNINGS]
    for warning in shown:
        print_message("warning", warning.message)
    if len(shown) < len(warnings):
        print_message("warning", f"And {len(warnings) - len(shown):,} more: --verbose shows them all.")


def _mail(result: "MailedResult", kind: str, output: str | None, table: str | None) -> None:
    """Only what needs a person. It takes the view's place; if the result is wanted too, it goes to stderr."""
    from lst_cli.output.terminal import print_message
    from lst_cli.result.text import printable

    for text in result.new_errors:
        print_message("error", text)
    if kind == "table" and not output and not table:
        _deliver(replace(result, verbatim="\n".join(map(printable, result.news))), kind, output)
        return
    for line in result.news:
        print_message("warning", line)
    _deliver(_only(result, table), kind, output)


def _format(name: str | None, output: str | None) -> str:
    if name is None:
        name = _SUFFIXES.get(Path(output).suffix.lower()) if output else "table"
        if name is None:
            raise InputError(
                "its suffix names no format", file=output, hint=f"End it in {', '.join(_SUFFIXES)}, or give --format."
            )
    if name.lower() not in FORMATS:
        raise InputError(f"'{name}' is not known", field="--format", hint=suggest(name, FORMATS))
    if name.lower() == "xlsx" and not output and sys.stdout.isatty():
        raise InputError("a workbook can't be shown in a terminal", field="--format", hint="Give --output FILE.xlsx.")
    return name.lower()


def _check_ahead(command: str, values: dict[str, Any], output: str | None, table: str | None) -> None:
    """Refuse before the work what would be refused after it: by then, a batch has recorded its night."""
    if output and not Path(output).parent.is_dir():
        raise InputError("can't be written: its folder does not exist", file=output)
    if command != "batch":
        return
    if table is not None:
        from lst_cli.commands.monitor.night_result import TABLES

        _check_table(table, TABLES)
    if output:
        from lst_cli.commands.monitor.batch import check_output

        check_output(Path(output), values)


def _check_table(table: str, tables: Collection[str]) -> None:
    if table not in tables:
        raise InputError(f"there is no table '{table}' here", field="--table", hint=suggest(table, tables))


def _wants_example(command: str, values: dict[str, Any], kind: str) -> bool:
    """Only a person at a terminal view gets the example, so that no script mistakes it for its fund."""
    if command not in _RUN_THE_EXAMPLE or "fund" in values or kind != "table" or "fail_under" in values:
        return False
    from lst_cli.commands.shared.inputs import default_fund

    return default_fund() is None


def _only(result: "Result", table: str | None) -> "Result":
    if table is None:
        return result
    _check_table(table, result.tables)
    return result.only(table)


def _deliver(result: "Result", kind: str, output: str | None) -> None:
    if output:
        from lst_cli.core.atomic_write import write_file

        write_file(Path(output), render(result, kind), result.inputs)
    elif not result.silent or kind != "table":
        _to_stdout(render(result, kind, sys.stdout))


def _to_stdout(chunks: Iterable[bytes]) -> None:
    try:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush fails too
        if not isinstance(error, BrokenPipeError):  # `| head` has had what it wanted
            raise InputError(f"can't be written: {error.strerror}", file="standard output") from None
