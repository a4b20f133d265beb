"""A YAML file as a checked model, with every fault traced to its line."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ValidationError

from lst_cli.core import bundled
from lst_cli.core.errors import Problem, raise_problems
from lst_cli.core.provenance import InputFile
from lst_cli.models.base import explain
from lst_cli.readers.formats.yaml_tree import MAX_YAML_BYTES, parse_yaml
from lst_cli.readers.input_files import read_input
from lst_cli.readers.source import Source

M = TypeVar("M", bound=BaseModel)
YAML_SUFFIXES = (".yaml", ".yml", ".json")


@dataclass(frozen=True)
class CheckedFile(Generic[M]):
    """A model, and the file that it came from."""

    content: M
    source: Source
    tree: Any

    def line(self, *place: int | str) -> int | None:
        """The line of a key or item, given as the steps that lead to it."""
        return _locate(self.tree, place)


class YamlFile:
    """A YAML file that has been read, but not yet checked against a format."""

    def __init__(self, path: Path) -> None:
        self.source = read_input(path, MAX_YAML_BYTES)
        self.tree, self._repeats = parse_yaml(self.source)
        if not isinstance(self.tree, dict):
            raise self.source.error("is empty" if self.tree is None else "must be a set of `key: value` pairs")

    def checked(self, model: type[M]) -> CheckedFile[M]:
        """The file as a `model`. All its faults are raised at once."""
        problems = list(self._repeats)
        try:
            content = model.model_validate(self.tree)
        except ValidationError as error:
            for place, message, hint in explain(error, model):
                field = ".".join(step for step in place if isinstance(step, str) and step != "[key]")
                problems.append(Problem(message, self.source.name, _locate(self.tree, place), field or None, hint))
        raise_problems(problems)
        return CheckedFile(content, self.source, self.tree)


def is_document(path: Path) -> bool:
    """Whether a file is one of our own formats, and not a table. JSON that is a list of rows is a table."""
    if path.suffix.lower() != ".json":
        return path.suffix.lower() in YAML_SUFFIXES
    return not read_input(path).opening.lstrip(" \t\r\n\ufeff").startswith("[")


def read_document(path: Path, model: type[M]) -> CheckedFile[M]:
    """Read and check a YAML file. A bundled one is parsed once, however many funds use it."""
    if not path.is_relative_to(bundled.CONFIGS):
        return YamlFile(path).checked(model)
    key = read_input(path, MAX_YAML_BYTES).record, model
    if key not in _bundled:
        _bundled[key] = YamlFile(path).checked(model)
    return _bundled[key]


_bundled: dict[tuple[InputFile, type[BaseModel]], CheckedFile[Any]] = {}


def _locate(tree: Any, place: Sequence[int | str]) -> int | None:
    line = None
    for step in place:
        if step in getattr(tree, "lines", ()):
            line = tree.lines[step]
            tree = tree.get(step) if isinstance(tree, dict) else tree[step]
    return line
