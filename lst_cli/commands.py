"""The commands, grouped as the paper groups its tools. Each is imported only when it is asked for."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

GROUPS = {
    "Measure": ("rcr", "ttl", "schedule", "hqla", "reverse-stress", "cost", "redemptions", "buckets"),
    "Manage": ("optimize", "cash-buffer", "gate", "swing", "side-pocket", "in-kind", "simulate"),
    "Monitor": ("batch", "history", "monitor", "report"),
    "Files": ("validate", "init", "schema", "scenarios"),
}
COMMANDS = {name: group for group, names in GROUPS.items() for name in names}


def function_for(command: str) -> Callable[..., Any]:
    """The analysis behind a command: the function of its name, in the module of its name."""
    name = command.replace("-", "_")
    function: Callable[..., Any] = getattr(import_module(f"lst_cli.analyses.{name}"), name)
    return function
