"""Makes an analysis function's signature the one definition of its options, for Python and the shell alike."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, wraps
from typing import Any, ParamSpec, TypeVar, cast, get_args, get_type_hints

from pydantic import TypeAdapter, ValidationError

from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.formatting import flag_of
from lst_cli.models.base import explain, listed
from lst_cli.readers.input_files import recording
from lst_cli.result import Result

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True, eq=False)
class Option:
    """Goes last in a parameter's `Annotated`."""

    help: str
    metavar: str | None = None
    each: Any = None  # the type of each value, if the option takes one or several
    panel: str | None = None
    bare: str | None = None  # its value when the flag stands alone
    also_flag: bool = False  # an argument that may be given by its flag, as in the commands where it is one


@dataclass(frozen=True)
class Parameter:
    """One argument or option of a command."""

    name: str
    annotation: Any
    default: Any = None
    positional: bool = False

    @property
    def option(self) -> Option:
        """Its help and its form."""
        option: Option = self.annotation.__metadata__[-1]
        return option

    @property
    def flag(self) -> str:
        """Its name in the shell."""
        return flag_of(self.name)

    @property
    def required(self) -> bool:
        """Whether it must be given."""
        return self.default is inspect.Parameter.empty

    @property
    def is_switch(self) -> bool:
        """Whether it is on or off, and takes no value."""
        return self.annotation.__origin__ in (bool, bool | None)

    @property
    def help(self) -> str:
        """Its help, with the default if the signature has one."""
        if self.default is None or self.is_switch:
            return self.option.help
        shown = f"{self.default * 100:g}%" if self.option.metavar == "RATE" else self.default
        return f"{self.option.help} Default: {f'{shown:g}' if isinstance(shown, float) else shown}."

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.option.each or self.annotation)

    def check(self, value: Any) -> Any:
        """The value as the analysis wants it."""
        if self.option.each:
            return [self._adapter.validate_python(item) for item in listed(value)]
        return self._adapter.validate_python(value)


@cache
def parameters_of(function: Callable[..., Any]) -> dict[str, Parameter]:
    """A command's parameters, with its `**options` spelled out."""
    parameters: dict[str, Parameter] = {}
    for name, declared in inspect.signature(inspect.unwrap(function)).parameters.items():
        if declared.kind is declared.VAR_KEYWORD:
            shared = get_type_hints(get_args(declared.annotation)[0], include_extras=True)
            parameters |= {key: Parameter(key, annotation) for key, annotation in shared.items()}
        else:
            positional = declared.kind is not declared.KEYWORD_ONLY
            parameters[name] = Parameter(name, declared.annotation, declared.default, positional)
    return parameters


def command(function: Callable[P, R]) -> Callable[P, R]:
    """Check and convert the arguments on each call, so that "20%" works as 0.2 does. None is "not given".

    Every file that the call reads is listed among its result's inputs.
    """

    @wraps(function)
    def checked(*arguments: P.args, **options: P.kwargs) -> R:
        parameters = parameters_of(checked)
        names = [name for name, parameter in parameters.items() if parameter.positional][: len(arguments)]
        if len(names) < len(arguments) or options.keys() & set(names):
            raise TypeError(f"{function.__name__}() takes its options by keyword, and each once")
        if unknown := options.keys() - parameters.keys():
            raise TypeError(f"{function.__name__}() has no option {min(unknown)!r}")
        values, problems = {}, []
        for name, value in (dict(zip(names, arguments)) | options).items():
            try:
                if value is not None:
                    values[name] = parameters[name].check(value)
            except ValidationError as error:
                field = name if parameters[name].positional else parameters[name].flag
                problems += [Problem(message, field=field) for _, message, _ in explain(error)]
        raise_problems(problems)
        with recording() as files:
            returned: Any = function(**values)  # type: ignore[call-arg]
        if isinstance(returned, Result):
            returned = replace(returned, provenance=returned.provenance + files.records)
        return cast(R, returned)

    checked.__signature__ = _spelled_out(inspect.signature(function))  # type: ignore[attr-defined]
    return checked


def _spelled_out(signature: inspect.Signature) -> inspect.Signature:
    """The signature that `help()` shows: each shared option by name, in place of `**options`."""
    parameters = []
    for parameter in signature.parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            shared = get_args(parameter.annotation)[0].__annotations__
            parameters += [inspect.Parameter(name, parameter.KEYWORD_ONLY, default=None) for name in shared]
        else:
            parameters.append(parameter)
    return signature.replace(parameters=parameters)
