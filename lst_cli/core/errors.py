"""Faults in the input, which stop a run and say how to mend them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MAX_PROBLEMS = 20


@dataclass(frozen=True)
class Problem:
    """One fault in the input: what it is, where, and how to mend it."""

    message: str
    file: str | None = None
    line: int | None = None
    field: str | None = None
    hint: str | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None, self.field]))
        text = f"{place}: {self.message}" if place else self.message
        return f"{text.rstrip('.')}. {self.hint}" if self.hint else text


class InputError(Exception):
    """Bad input. `problems` holds each fault; `file`, `line`, `field` and `hint` are those of the first."""

    def __init__(
        self,
        message: str,
        *,
        file: str | None = None,
        line: int | None = None,
        field: str | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.field, self.hint = file, line, field, hint
        self.problems = [Problem(message, file, line, field, hint)]

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MAX_PROBLEMS]]
        if len(self.problems) > MAX_PROBLEMS:
            lines.append(f"Only the first {MAX_PROBLEMS} errors are shown.")
        return "\n".join(lines)


def raise_problems(problems: Sequence[Problem]) -> None:
    """Raise all the problems as one error, in the order of their lines. Do nothing if there are none."""
    if problems:
        ordered = sorted(problems, key=lambda problem: problem.line or 0)
        first = ordered[0]
        error = InputError(first.message, file=first.file, line=first.line, field=first.field, hint=first.hint)
        error.problems = ordered
        raise error


def suggest(name: str, known: Iterable[str]) -> str:
    """The hint for a name that isn't known: the nearest one, or else the choices."""
    from difflib import get_close_matches

    choices = list(known)
    if nearest := get_close_matches(name.lower(), choices, n=1):
        return f"Did you mean {nearest[0]}?"
    return f"Choose from: {', '.join(choices)}."
