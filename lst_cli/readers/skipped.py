"""The record of a line that a reader left out."""

from typing import NamedTuple


class Skipped(NamedTuple):
    """A line that was not read as data, and why. A `loud` one deserves a warning."""

    line: int
    text: str
    reason: str
    loud: bool = False
