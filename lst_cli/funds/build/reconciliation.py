"""Whether the rows that were read agree with what the file itself says they add up to."""

from dataclasses import dataclass
from typing import NamedTuple


class Comparison(NamedTuple):
    """One figure that the file states, beside the one that its rows give."""

    check: str
    stated: float
    found: float
    agrees: bool


@dataclass(frozen=True)
class Reconciliation:
    """`reconciled` is None where the file states nothing to compare with."""

    checks: tuple[Comparison, ...] = ()
    reconciled: bool | None = None
