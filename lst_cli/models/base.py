"""What all file models share, and how pydantic's errors become ours."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from lst_cli.core.errors import MAX_PROBLEMS, suggest
from lst_cli.models.scalars import Numeric

FORMAT_VERSION = 1

_PLAIN_MESSAGES = {
    "missing": "is required",
    "model_type": "must be a set of `key: value` pairs",
    "dict_type": "must be a set of `key: value` pairs",
    "list_type": "must be a list",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "too_short": "must not be empty",
}


class Model(BaseModel):
    """A part of a file. Unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Document(Model):
    """A whole file. One that says it is of a later format is refused."""

    version: Annotated[int, Numeric(low=1, high=FORMAT_VERSION, whole=True)] = FORMAT_VERSION


def listed(value: Any) -> list[Any]:
    """A list from one item or several."""
    return list(value) if isinstance(value, list | tuple) else [value]


OneOrMany = BeforeValidator(listed)


def model_or_file(value: Any, handler: Any) -> Any:
    """For a `WrapValidator`: text is left as it is, as the name of a file."""
    return value if isinstance(value, str) else handler(value)


def explain(error: ValidationError, model: Any = None) -> Iterator[tuple[Sequence[int | str], str, str | None]]:
    """The place, the message and the hint of each fault that pydantic found in an instance of `model`."""
    for fault in error.errors(include_url=False, include_input=False)[: MAX_PROBLEMS + 1]:
        place, kind = fault["loc"], fault["type"]
        if kind == "extra_forbidden":
            key = str(place[-1])
            comma = "Inside { }, a comma ends a value: write numbers without one."
            yield place, "unknown key", comma if key[:1].isdigit() else suggest(key, _keys_at(model, place[:-1]))
        else:
            yield place, _PLAIN_MESSAGES.get(kind, fault["msg"].removeprefix("Value error, ")), None


def _keys_at(model: Any, place: Sequence[int | str]) -> list[str]:
    for step in place:
        if step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    return list(model.model_fields)


def _model_in(annotation: Any) -> Any:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
