"""Redemptions in kind: a leaver is paid with a slice of the securities.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 3.2.3.
"""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, Mask, at_least, floor
from lst_cli.engine.portfolio import Portfolio


@dataclass(frozen=True, eq=False)
class Basket:
    """What a leaver gets, in money unless it is called units."""

    units: Floats  # of each position; NaN for one that goes by its value
    values: Floats
    owed: float
    tied_up: float  # the part of the leaver's slice that is pledged or posted, and so is left out

    @property
    def delivered(self) -> float:
        """The value of the securities."""
        return float(self.values.sum())

    @property
    def cash_balance(self) -> float:
        """The rest of what is owed."""
        return 0.0 if at_least(self.delivered, self.owed) else self.owed - self.delivered


def basket(portfolio: Portfolio, redemption: float, unit_value: Floats, deliverable: Mask) -> Basket:
    """`⌊R · κ · v / p⌋` units of each deliverable position, and no more than is free.

    R is the redemption as a share of net assets, v a position's value and p that of one of its units. κ is the share
    of the positions that belongs to investors, and not to lenders. A position without units goes by its value.
    """
    due = np.where(deliverable, redemption * portfolio.pass_through * portfolio.value, 0.0)
    free = due if portfolio.timetable is None else np.minimum(due, portfolio.timetable.free * portfolio.value)
    units = floor(free / unit_value)
    values = np.where(np.isnan(units), free, units * unit_value)
    return Basket(units, values, redemption * portfolio.net_assets, float((due - free).sum()))
