"""One module a command, in the groups that `--help` shows: from options to a `Result`.

A command has no mathematics of its own, and prints nothing. Each is imported only when it is asked for.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from lst_cli.commands import decide, files, manage, measure, monitor

GROUPS = {
    "Measure": measure.COMMANDS,
    "Decide": decide.COMMANDS,
    "Manage": manage.COMMANDS,
    "Monitor": monitor.COMMANDS,
    "Files": files.COMMANDS,
}
COMMANDS = {name: group for group, names in GROUPS.items() for name in names}


def function_for(command: str) -> Callable[..., Any]:
    """The analysis behind a command: the function of its name, in the module of its name, in its group's folder."""
    name = command.replace("-", "_")
    module = import_module(f"lst_cli.commands.{COMMANDS[command].lower()}.{name}")
    function: Callable[..., Any] = getattr(module, name)
    return function
