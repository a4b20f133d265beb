"""What a topic finds: its tables, and the errors that may not grow."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Error(NamedTuple):
    """How far lst is from the truth by one measure. Less is better, so count the misses and not the hits."""

    name: str  # with its unit, and without a figure that depends on the files
    size: float
    decimals: int = 1  # it is recorded, and compared, to this many

    @property
    def shown(self) -> str:
        """The size as the page has it."""
        return f"{self.size:.{self.decimals}f}"


class Evidence(NamedTuple):
    """One topic's part of the record."""

    tables: Sequence[str]  # in Markdown
    errors: Sequence[Error]
    headline: str = ""  # a sentence for the README

    @property
    def text(self) -> str:
        """Its tables, and last that of its errors."""
        errors = table(("Error", "Size"), [(error.name, error.shown) for error in self.errors])
        return "\n\n".join([*self.tables, errors])


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table in Markdown."""
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "/") for cell in line) + " |" for line in lines)


def signed_percent(share: float) -> str:
    """A return, such as −21.6%."""
    return f"{share:+.1%}".replace("-", "−")
