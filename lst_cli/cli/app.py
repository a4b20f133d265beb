"""Builds each typer command from its analysis function's signature, so that an option is defined once."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from lst_cli.cli.delivery import FORMATS, execute
from lst_cli.commands import COMMANDS, function_for
from lst_cli.version import __version__

_ABOUT = """Liquidity stress testing of investment funds: can redemptions be paid, how fast, at what cost, what
would break the fund, and which tool would protect it. Rates are written 0.2, 20% or 20bp."""
_EXIT_CODES = (
    "Exit codes: 0 computed, 1 a bug, 2 bad input, 3 a limit is breached, 4 a pass is unproven or the batch is "
    "incomplete."
)
# What --help lists first. Every other command is under its own group.
_FIRST = {
    **dict.fromkeys(("init", "validate", "check", "cure", "report", "batch"), "A day's work, in order"),
    **dict.fromkeys(("rcr", "reverse-stress", "cash-buffer"), "Three quick answers"),
}

_NO_VALUE = " "  # what --help shows for a switch, in place of its type
_OUTPUT_FLAGS = {
    "format": ("|".join(FORMATS), "How to write the result. Default: table, or by the suffix of --output."),
    "output": ("FILE", "Write to this file instead of the terminal."),
    "table": ("NAME", "Give this table alone, in full."),
}


def _as_a_switch(option: Any) -> Any:
    """The help option without its type, which typer would show."""
    if option is not None:
        option.metavar = _NO_VALUE
    return option


class _Group(TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _as_a_switch(super().get_help_option(ctx))


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:
        return _as_a_switch(super().get_help_option(ctx))


def run(arguments: Sequence[str]) -> None:
    """Parse the arguments and run one command. Only that command is imported."""
    app = typer.Typer(
        cls=_Group,
        help=_unwrapped(_ABOUT),
        epilog=_EXIT_CODES,
        add_completion=False,
        rich_markup_mode="rich",
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def root(
        version: bool = typer.Option(
            False, "--version", metavar=_NO_VALUE, is_eager=True, callback=_version, help="Show the version."
        ),
    ) -> None:
        pass

    first = arguments[0] if arguments else "--help"
    panels = _FIRST | {name: group for name, group in COMMANDS.items() if name not in _FIRST}
    for name in [first] if first in COMMANDS else [] if first == "--version" else panels:
        function = function_for(name)
        about, _, example = (inspect.getdoc(function) or "").partition("\n\nExample: ")
        add = app.command(
            name, cls=_Command, help=_unwrapped(about), epilog=f"Example: {example}", rich_help_panel=panels[name]
        )
        add(_callback(name, function))
    app(_with_bare_values(arguments) or ["--help"], prog_name="lst")


def _version(wanted: bool) -> None:
    if wanted:
        print(f"lst {__version__}")
        raise typer.Exit


def _unwrapped(text: str) -> str:
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in text.split("\n\n"))


def _with_bare_values(arguments: Sequence[str]) -> list[str]:
    """Fill in the value of a flag that may stand alone, such as `--flows`."""
    if not arguments or arguments[0] not in COMMANDS:
        return list(arguments)
    from lst_cli.commands.shared.signature import parameters_of

    bare = {one.flag: one.option.bare for one in parameters_of(function_for(arguments[0])).values() if one.option.bare}
    return [
        f"{word}={bare[word]}"
        if word in bare and (following.startswith("-") or following.endswith((".yaml", ".yml")))
        else word
        for word, following in zip(arguments, [*arguments[1:], "-"])
    ]


def _callback(name: str, function: Callable[..., Any]) -> Callable[..., None]:
    """A function that typer can read: every value stays text, for the analysis to check as it would from Python."""
    from lst_cli.commands.shared.signature import parameters_of
    from lst_cli.result import Result

    def declared(key: str, kind: Any, default: Any) -> inspect.Parameter:
        return inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)

    parameters = []
    own = parameters_of(function)
    for one in own.values():
        option = one.option
        if one.positional:
            default = typer.Argument(
                ... if one.required else None, metavar=option.metavar, help=option.help, show_default=False
            )
            parameters.append(declared(one.name, str | None, default))
            if option.also_flag:
                default = typer.Option(None, one.flag, metavar="FILE", help=f"The same as {option.metavar}.")
                parameters.append(declared(f"{one.name}_by_flag", str | None, default))
            continue
        flag = f"{one.flag}/--no-{one.flag[2:]}" if one.is_switch and one.default is None else one.flag
        kind = bool | None if one.is_switch else list[str] | None if option.each else str | None
        text = one.help + (" May be repeated." if option.each else "")
        default = typer.Option(
            None,
            flag,
            metavar=_NO_VALUE if one.is_switch else option.metavar,
            help=text,
            show_default=False,
            rich_help_panel=option.panel,
        )
        parameters.append(declared(one.name, kind, default))
    reports = "output" not in own and inspect.signature(function).return_annotation is Result
    for key, (metavar, text) in _OUTPUT_FLAGS.items() if reports else ():
        default = typer.Option(
            None, f"--{key}", metavar=metavar, help=text, show_default=False, rich_help_panel="Output"
        )
        parameters.append(declared(key, str | None, default))
    text = "Show every warning, and not only the five that could move the answer most."
    default = typer.Option(False, "--verbose", metavar=_NO_VALUE, help=text, rich_help_panel="Output")
    parameters.append(declared("verbose", bool, default))

    def callback(**values: Any) -> None:
        output = {key: values.pop(key) for key in _OUTPUT_FLAGS if reports}
        output["verbose"] = values.pop("verbose")
        given = {key: value for key, value in values.items() if value not in (None, [])}
        for key in [key for key in own if f"{key}_by_flag" in given]:
            if key in given:
                raise typer.BadParameter("was given as an argument too", param_hint=own[key].flag)
            given[key] = given.pop(f"{key}_by_flag")
        raise typer.Exit(execute(name, function, given, **output))

    callback.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return callback
