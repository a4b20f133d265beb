"""What a figure rests on: warnings, notes and input files, as one value that combines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Notice:
    """A warning: a stable `code` for scripts, and a `message` for people.

    A warning too grave to be left under the answer also has a sentence for the answer itself: every answer that rests
    on it starts with `opens`, or ends with `closes`.
    """

    code: str
    message: str
    opens: str = ""
    closes: str = ""


@dataclass(frozen=True)
class InputFile:
    """A file that a result rests on, with the hash of the bytes that were read."""

    path: str
    sha256: str


Part: TypeAlias = "Provenance | Notice | InputFile | str | Iterable[Part] | None"


@dataclass(frozen=True)
class Provenance:
    """Warnings, notes on what was assumed, and inputs. Each is listed once, in the order in which it first came."""

    warnings: tuple[Notice, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: tuple[InputFile, ...] = ()

    @classmethod
    def of(cls, *parts: Part) -> "Provenance":
        """Combine any warnings, notes (plain text), inputs, other provenances, and lists of those."""
        if not parts or not (found := dict.fromkeys(_flatten(parts))):
            return _NOTHING
        return cls(
            tuple(one for one in found if isinstance(one, Notice)),
            tuple(one for one in found if isinstance(one, str)),
            tuple(one for one in found if isinstance(one, InputFile)),
        )

    def __add__(self, other: Part) -> "Provenance":
        return Provenance.of(self, other) if other else self


_NOTHING = Provenance()
_SINGLE = (Notice, InputFile, str)


def _flatten(parts: Iterable[Part]) -> Iterator[Notice | InputFile | str]:
    for part in parts:
        if not part:
            continue
        if isinstance(part, _SINGLE):
            yield part
        elif isinstance(part, Provenance):
            yield from part.warnings
            yield from part.notes
            yield from part.inputs
        else:
            yield from _flatten(part)
