"""A fund of other sizes in the same markets: each security's capacity stays what it is in money."""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.funds.fund import Fund


def scaled(fund: Fund, multiple: float) -> Fund:
    """The fund with every position and payment that many times as large."""
    return fund if multiple == 1 else in_same_markets(fund, multiple, multiple * fund.net_assets)


def in_same_markets(fund: Fund, factors: Floats | float, net_assets: float) -> Fund:
    """`Fund.resized`, with each `days_to_liquidate` restated: it was given for the position's old size."""
    resized = fund.resized(factors, net_assets)
    if "days_to_liquidate" not in fund.entries:
        return resized
    days = fund.entries.days_to_liquidate * np.where(factors == 0, 1.0, np.abs(factors))
    return replace(resized, entries=resized.entries.with_columns(days_to_liquidate=days))
