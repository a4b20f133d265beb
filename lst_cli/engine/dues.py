"""What falls due in cash on a known day, apart from the redemption (ours)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints

DueKind = Literal["margin", "loan", "loss", "payment"]


class Due(NamedTuple):
    """One amount, in money, and the trading day on which it has to be paid."""

    day: int
    amount: float
    kind: DueKind  # a `loss` is that of a derivative without margin
    accrued: bool = True  # whether it is a liability already, so that net assets are net of it
    name: str = ""


@dataclass(frozen=True)
class Dues:
    """Dated amounts. Those within a horizon are M if they are liabilities already, and P if not."""

    items: tuple[Due, ...] = ()

    @classmethod
    def of(cls, items: Iterable[Due]) -> "Dues":
        """The amounts that are above zero, soonest first."""
        return cls(tuple(sorted((due for due in items if due.amount > 0), key=lambda due: due.day)))

    def __bool__(self) -> bool:
        return bool(self.items)

    def only(self, *kinds: DueKind) -> "Dues":
        """The amounts of these kinds."""
        return Dues(tuple(due for due in self.items if due.kind in kinds))

    def liabilities(self) -> "Dues":
        """The amounts that are liabilities already."""
        return Dues(tuple(due for due in self.items if due.accrued))

    def liabilities_by(self, day: float) -> float:
        """M: what is due by the end of `day` and is a liability already."""
        return sum((due.amount for due in self.items if due.day <= day and due.accrued), 0.0)

    def by(self, day: float) -> float:
        """M + P: all that is due by the end of `day`."""
        return sum((due.amount for due in self.items if due.day <= day), 0.0)

    @cached_property
    def days(self) -> Ints:
        """The days on which something is due, in order."""
        return np.array(sorted({due.day for due in self.items}), np.intp)

    def running(self, days: Ints) -> Floats:
        """`by`, for each of these days."""
        totals = np.cumsum([0.0, *(due.amount for due in self.items)])
        return totals[np.searchsorted([due.day for due in self.items], days, "right")]

    def daily(self, days: int) -> Floats:
        """What is due on each of the days 1 to `days`."""
        return np.diff(self.running(np.arange(days + 1)))


NO_DUES = Dues()
