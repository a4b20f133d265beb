"""Redemptions in kind (the paper's section 3.2.3)."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask, floor
from lst_cli.engine.portfolio import Portfolio


def basket(portfolio: Portfolio, redemption: float, unit_value: Floats, deliverable: Mask) -> tuple[Floats, Floats]:
    """The units and the value of a pro-rata basket, rounded down. A position without units goes by its value."""
    share = redemption * portfolio.pass_through * portfolio.value * deliverable
    units = floor(share / unit_value)
    return units, np.where(np.isnan(units), share, units * unit_value)
