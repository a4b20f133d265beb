"""Side pockets: slow positions are set aside, and investors deal in a mirror fund of the rest.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 3.2.2. The rule for what is
slow is ours.
"""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.engine.measures.buckets import tranches
from lst_cli.engine.portfolio import Portfolio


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
    pocket, pass_through = portfolio.value - rest, portfolio.pass_through
    mirror = portfolio.holding(rest, pass_through * float(rest.sum()), skip, free=rest) if rest.any() else None
    return Split(pocket, days, pass_through * float(pocket.sum()), mirror)
