"""Leavers' units on their way out of the fund, and what a swing charges them (ours).

Units are counted so that one is worth 1 at the start, and stand in one line, in the order in which the gate let them
through. Three marks move along it: `admitted` (through the gate), `funded` (the money for them has been raised, so
their charge is known) and `redeemed` (paid). With borrowing, `redeemed` can be ahead of `funded`.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from lst_cli.core.arrays import Floats


@dataclass(frozen=True)
class Tally:
    """A running total along the line of units: straight between its points, and flat after the last."""

    units: Floats = field(default_factory=lambda: np.zeros(1))
    totals: Floats = field(default_factory=lambda: np.zeros(1))

    @property
    def end(self) -> float:
        """The units that it covers."""
        return float(self.units[-1])

    @property
    def total(self) -> float:
        """The total over all of them."""
        return float(self.totals[-1])

    def between(self, start: float, end: float) -> float:
        """What the units between two marks add."""
        if not self.total:
            return 0.0
        before, after = np.interp((start, end), self.units, self.totals)
        return float(after - before)

    def part(self, start: float, end: float) -> "Tally":
        """The stretch between two marks, with its total counted from the first."""
        units = np.concatenate(([start], self.units[(self.units > start) & (self.units < end)], [end]))
        totals = np.interp(units, self.units, self.totals)
        return Tally(units, totals - totals[0])

    def with_units(self, units: float, amount: float) -> "Tally":
        """The tally with more units, which add an amount evenly."""
        if self.end + units <= self.end:
            return self
        return Tally(np.append(self.units, self.end + units), np.append(self.totals, self.total + amount))

    def followed_by(self, other: "Tally", end: float, scale: float = 1.0) -> "Tally":
        """The tally taken on to a mark, adding `scale` times what another adds on the way."""
        if end <= self.end:
            return self
        rest = other.part(self.end, end)
        return Tally(
            np.append(self.units, rest.units[1:]), np.append(self.totals, self.total + scale * rest.totals[1:])
        )

    def reached_by(self, money: float, start: float, end: float, price: float, scale: float = 1.0) -> float:
        """The mark, at most `end`, up to which money pays units from `start`: `price` each, less `scale` times this."""
        if money <= 0 or end <= start:
            return start
        stretch = self.part(start, end)
        return float(np.interp(money, price * (stretch.units - start) - scale * stretch.totals, stretch.units))


@dataclass(frozen=True)
class Claims:
    """Where every unit that has asked to leave stands."""

    waiting: float = 0.0  # at the gate
    cancelled: float = 0.0
    swung: Tally = field(default_factory=Tally)  # of the admitted units, those that deal at a swung price
    charges: Tally = field(default_factory=Tally)  # on the funded units, in money
    redeemed: float = 0.0

    @property
    def admitted(self) -> float:
        """The units that the gate has let through."""
        return self.swung.end

    @property
    def funded(self) -> float:
        """The units whose charge is known."""
        return self.charges.end

    @property
    def leaving(self) -> float:
        """All the units that have asked to leave, less those cancelled."""
        return self.admitted + self.waiting

    def admitting(self, units: float, swings: bool) -> "Claims":
        """Let waiting units through. They keep the day's answer on the swing until they are paid."""
        return replace(self, waiting=self.waiting - units, swung=self.swung.with_units(units, units if swings else 0.0))

    def cancelling(self) -> "Claims":
        """Drop what the gate has refused. What it let through still waits for its money."""
        return replace(self, waiting=0.0, cancelled=self.cancelled + self.waiting)

    def funding(self, money: float, price: float, factor: float) -> "Claims":
        """Set money against the next units: `price` each, and `price · (1 − factor)` for those that swing."""
        end = self.swung.reached_by(money, self.funded, self.admitted, price, price * factor)
        return replace(self, charges=self.charges.followed_by(self.swung, end, price * factor))
