"""What a desk asks of a list of trades, and the amounts of each position that this leaves (ours).

A trade is of at least one ticket and in whole lots, or else it is the whole position. A list has at most so many
trades. It raises at least what is needed, and at most one ticket, or one of its own lots, more.
"""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, at_least, ceil, floor


@dataclass(frozen=True, eq=False)
class DeskRules:
    """The rules of a list. One that is None doesn't bind."""

    max_trades: int | None = None
    min_ticket: float | None = None  # money
    lots: Floats | None = None  # the value of each position's lot, in the portfolio's shape; 0 where it has none

    @property
    def given(self) -> bool:
        """Whether there is any rule."""
        return self.max_trades is not None or bool(self.min_ticket) or self.lots is not None

    def most_excess(self, sold: Floats) -> float:
        """How much more than is needed a list may raise, in money."""
        lot = 0.0 if self.lots is None else float(self.lots[sold > 0].max(initial=0))
        return max(self.min_ticket or 0.0, lot)

    def allow(self, sold: Floats, held: Floats, needed: float) -> bool:
        """Whether a list keeps every rule, given the value that is held of each position and the value to sell."""
        proper = sold >= (self.min_ticket or 0.0) * (1 - TOLERANCE)
        if self.lots is not None:
            lots = sold / np.where(self.lots > 0, self.lots, np.inf)
            proper &= floor(lots) == ceil(lots)
        total = float(sold.sum())
        return (
            bool((proper | (sold == 0) | (sold == held)).all())
            and (self.max_trades is None or int(np.count_nonzero(sold)) <= self.max_trades)
            and at_least(total, needed)
            and at_least(needed + self.most_excess(sold), total)
        )


@dataclass(frozen=True, eq=False)
class Amounts:
    """What may be sold of some positions, in money: nothing, `least`, `most`, or whole lots between the two."""

    least: Floats
    most: Floats  # 0, like `least`, if no trade is allowed
    lot: Floats  # 0 for any amount

    @classmethod
    def under(cls, ticket: float, lot: Floats, ceiling: Floats, held: Floats) -> "Amounts":
        """The amounts that a ticket and lots allow up to a ceiling. All that is `held` is one, if it is under that."""
        most = np.where(ceiling >= held, held, np.minimum(_in_lots(ceiling, lot, up=False), ceiling))
        least = np.maximum(_in_lots(np.full(lot.size, ticket), lot, up=True), lot)
        most = np.where((most == held) | (most >= least * (1 - TOLERANCE)), most, 0.0)
        return cls(np.minimum(least, most), most, lot)

    def take(self, rows: Ints) -> "Amounts":
        """Those of some positions."""
        return Amounts(self.least[rows], self.most[rows], self.lot[rows])

    def above(self, amount: Floats) -> Floats:
        """The least allowed amount that reaches `amount`; `most` if none does."""
        rounded = np.clip(_in_lots(np.maximum(amount, 0), self.lot, up=True), self.least, self.most)
        return np.where(amount > 0, rounded, 0.0)

    def below(self, amount: Floats) -> Floats:
        """The greatest allowed amount that doesn't pass `amount`."""
        rounded = np.clip(_in_lots(np.maximum(amount, 0), self.lot, up=False), self.least, self.most)
        noise = 1 - TOLERANCE
        return np.where(amount >= self.most * noise, self.most, np.where(amount >= self.least * noise, rounded, 0.0))


def _in_lots(amount: Floats, lot: Floats, *, up: bool) -> Floats:
    lots = amount / np.where(lot > 0, lot, np.inf)
    return np.where(lot > 0, (ceil(lots) if up else floor(lots)) * lot, amount)
