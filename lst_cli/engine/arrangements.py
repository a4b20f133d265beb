"""Side pockets and redemptions in kind (the paper's sections 3.2.2 and 3.2.3)."""

import numpy as np

from lst_cli.engine.numeric import Floats, Mask, floor
from lst_cli.engine.portfolio import Portfolio


def side_pocket(portfolio: Portfolio, max_days: int, skip: float) -> tuple[Mask, Portfolio | None]:
    """The positions that take more than `max_days` to turn into cash, and the mirror fund of the rest, if any.

    Each side takes its share of the liabilities.
    """
    pocket = (portfolio.value > 0) & (portfolio.days_to_settle() > max_days)
    rest = portfolio.value * ~pocket
    return pocket, portfolio.holding(rest, portfolio.pass_through * float(rest.sum()), skip) if rest.any() else None


def basket(portfolio: Portfolio, redemption: float, unit_value: Floats, deliverable: Mask) -> tuple[Floats, Floats]:
    """The units and the value of a pro-rata basket, rounded down. A position without units goes by its value."""
    share = redemption * portfolio.pass_through * portfolio.value * deliverable
    units = floor(share / unit_value)
    return units, np.where(np.isnan(units), share, units * unit_value)
