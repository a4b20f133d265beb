"""Where each position's value for a field came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lst_cli.core.arrays import Ints, Mask
from lst_cli.models.formulas import Formula

OVERRIDE, OWN = 0, 1
DEFAULT_RANGE = (0.5, 2.0)


@dataclass(frozen=True)
class Origin:
    """An override, the position itself, a market data source, or one assumption rule."""

    label: str
    assumed: bool = False
    range: tuple[float, float] = DEFAULT_RANGE  # an assumed capacity's cautious and hopeful multiple
    rule: str = ""  # which rule of its set it is, and what that matches
    source: str | None = None  # where its figures come from
    formulas: Mapping[str, Formula] = field(default_factory=dict)
    rate: float = 1.0  # the fund's currency per unit of the rule's
    is_bundled: bool = False


@dataclass(frozen=True)
class Origins:
    """The origins, numbered in order of precedence, and for each field the number behind each position's value."""

    known: Sequence[Origin]
    by_field: Mapping[str, Ints]

    def of(self, field: str, size: int) -> Ints:
        """The numbers for one field. Entries after the positions, such as the remainder, count as their own."""
        numbers = np.full(size, OWN, np.int32)
        if field in self.by_field:
            numbers[: self.by_field[field].size] = self.by_field[field]
        return numbers

    def is_assumed(self, numbers: Ints) -> Mask:
        """Which of these origins are assumptions."""
        return np.asarray(np.array([origin.assumed for origin in self.known])[numbers])
