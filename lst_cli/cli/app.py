"""Builds each typer command from its analysis function's signature, so that an option is defined once."""

import inspect
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import typer
from typer.core import TyperCommand, TyperGroup

from lst_cli.cli.delivery import execute
from lst_cli.commands import COMMANDS, function_for
from lst_cli.output import FORMATS
from lst_cli.version import __version__

if TYPE_CHECKING:
    from lst_cli.commands.shared.signature import Parameter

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
    is_listing = first not in COMMANDS and first != "--version"
    for name in [name for name in panels if is_listing or name == first]:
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

    parameters = parameters_of(function_for(arguments[0])).values()
    bare = {parameter.flag: parameter.option.bare for parameter in parameters if parameter.option.bare}
    filled = []
    for word, following in zip(arguments, [*arguments[1:], "-"]):
        stands_alone = following.startswith("-") or following.endswith((".yaml", ".yml"))
        filled.append(f"{word}={bare[word]}" if word in bare and stands_alone else word)
    return filled


def _declared(name: str, kind: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)


def _flag(name: str, kind: Any, flag: str, metavar: str | None, text: str, panel: str | None) -> inspect.Parameter:
    option = typer.Option(None, flag, metavar=metavar, help=text, show_default=False, rich_help_panel=panel)
    return _declared(name, kind, option)


def _for_typer(parameter: "Parameter") -> list[inspect.Parameter]:
    """An option; or an argument, with its flag if it may be given by one."""
    name, flag, option = parameter.name, parameter.flag, parameter.option
    if parameter.positional:
        default = ... if parameter.required else None
        argument = typer.Argument(default, metavar=option.metavar, help=option.help, show_default=False)
        forms = [_declared(name, str | None, argument)]
        if option.also_flag:
            forms.append(_flag(f"{name}_by_flag", str | None, flag, "FILE", f"The same as {option.metavar}.", None))
        return forms
    if parameter.is_switch:
        flags = f"{flag}/--no-{flag[2:]}" if parameter.default is None else flag
        return [_flag(name, bool | None, flags, _NO_VALUE, parameter.help, option.panel)]
    if option.each:
        return [_flag(name, list[str] | None, flag, option.metavar, f"{parameter.help} May be repeated.", option.panel)]
    return [_flag(name, str | None, flag, option.metavar, parameter.help, option.panel)]


def _callback(name: str, function: Callable[..., Any]) -> Callable[..., None]:
    """A function that typer can read: every value stays text, for the analysis to check as it would from Python."""
    from lst_cli.commands.shared.signature import parameters_of
    from lst_cli.result import Result

    own = parameters_of(function)
    parameters = [form for parameter in own.values() for form in _for_typer(parameter)]
    reports = "output" not in own and inspect.signature(function).return_annotation is Result
    if reports:
        for key, (metavar, text) in _OUTPUT_FLAGS.items():
            parameters.append(_flag(key, str | None, f"--{key}", metavar, text, "Output"))
    text = "Show every warning, and not only the five that could move the answer most."
    verbose = typer.Option(False, "--verbose", metavar=_NO_VALUE, help=text, rich_help_panel="Output")
    parameters.append(_declared("verbose", bool, verbose))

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
