"""Two tools that carve positions out of a fund in place of selling them.

A side pocket sets the slow ones aside, and investors deal in a mirror fund of the rest. A redemption in kind pays a
leaver with a slice of the securities.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), sections 3.2.2 and 3.2.3. The rule
for what is slow is ours.
"""

from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Mask, at_least, divide, floor
from lst_cli.engine.measures.buckets import tranches
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Split:
    """A fund in two parts. Each bears its share of the liabilities, so its net assets are κ times its positions."""

    pocket: Floats  # the value of each position that is set aside
    days: Floats  # that the slowest part of each takes to turn into cash; infinite if it never does
    pocket_net_assets: float
    mirror: Portfolio | None  # None if nothing is left for it


def side_pocket(portfolio: Portfolio, max_days: int, skip: float) -> Split:
    """Set aside what takes more than `max_days` to turn into cash, by sale or at maturity.

    The pledged and the free part of a position are judged apart. `skip` is the mirror fund's `skip_least_liquid`.
    """
    slow, days = np.zeros(portfolio.value.size), np.zeros(portfolio.value.size)
    for part in tranches(portfolio):
        slow += np.where(part.days > max_days, part.value, 0.0)
        days = np.maximum(days, np.where(part.value > 0, part.days, 0.0))
    rest = np.where(portfolio.value - slow > TOLERANCE * portfolio.value, portfolio.value - slow, 0.0)
    pocket, pass_through = portfolio.value - rest, portfolio.pass_through_owing(0.0)
    mirror = None
    if rest.any():
        mirror = portfolio.holding(rest, pass_through * float(rest.sum()), 0.0)
        if portfolio.timetable is not None:
            mirror = replace(mirror, timetable=_freed_as_before(portfolio.timetable, portfolio.value, rest))
    return Split(pocket, days, pass_through * float(pocket.sum()), mirror and mirror.skipping(skip))


def _freed_as_before(timetable: Timetable, value: Floats, kept: Floats) -> Timetable:
    """The timetable of the parts that are kept. They are the first to be free, and each loan frees the same money."""
    free, scale = divide(np.minimum(timetable.free * value, kept), kept, 1.0), divide(value, kept, 0.0)
    releases = (release._replace(share=release.share * scale[release.rows]) for release in timetable.releases)
    return replace(timetable, free=free, releases=tuple(releases))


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
