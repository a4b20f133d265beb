"""Where each position's value for a field came from, recorded as the fields are filled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lst_cli.core.arrays import Ints, Mask
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import encode
from lst_cli.models.formulas import Formula
from lst_cli.models.position import SECURITY_CODES, Positions
from lst_cli.models.rules import RuleBase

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


class Filling:
    """`positions` is replaced at each change, so those that it started from stay as they were."""

    def __init__(self, positions: Positions) -> None:
        self.positions = positions
        self.origins = [Origin("an override"), Origin("the position")]
        self.origin: dict[str, Ints] = {}
        self.notices: list[Notice] = []
        self.notes: list[str] = []

    def add_origin(self, origin: Origin) -> int:
        """Its number, which ranks it below all that came before."""
        self.origins.append(origin)
        return len(self.origins) - 1

    def origin_of(self, field: str) -> Ints:
        """The number of the origin of each position's value."""
        return self.origin[field] if field in self.origin else np.full(self.positions.size, OWN, np.int32)

    def put(self, field: str, rows: Mask, values: Any, origin: int) -> None:
        """Set a field, whatever it held."""
        self.positions = self.positions.with_values(field, rows, values)
        self.origin[field] = np.where(rows, np.int32(origin), self.origin_of(field))

    def fill(self, field: str, rows: Mask, values: Any, origin: int) -> None:
        """Set a field where it is blank."""
        blank = rows & ~self.positions.has(field)
        if blank.any():
            self.put(field, blank, values, origin)

    def names(self, rows: Mask) -> str:
        """Some positions' ids, for a warning."""
        return listing(self.positions.id[rows][:5].tolist(), int(rows.sum()))

    def matches_nothing(self, what: str, rule: RuleBase) -> None:
        """Warn of a rule that applies to no position."""
        self.notices.append(Notice("rule-matches-nothing", f"{what} matches no position: {rule.scope}."))


def plain_values(rule: RuleBase) -> dict[str, Any]:
    """The fields that a rule sets without a formula, as columns hold them."""
    given = {field: value for field, value in rule.given().items() if not isinstance(value, Formula)}
    values = {
        field: value.upper() if field in SECURITY_CODES else encode(field, value) for field, value in given.items()
    }
    if "bid_ask_spread" in values:
        values.setdefault("half_spread", values.pop("bid_ask_spread") / 2)
    return values
