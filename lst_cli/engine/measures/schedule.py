"""A sale written out as trades, and the weights that it leaves."""

import numpy as np

from lst_cli.core.arrays import MAX_DAYS, TOLERANCE, Floats, Ints, at_least, filled
from lst_cli.engine.kernel import Sale, first_true
from lst_cli.engine.portfolio import Portfolio

MOST_TRADES = 5_000_000  # rows in one list, so that it fits in memory


def days_that_fit(sale: Sale) -> int:
    """The most days of a sale whose trades can be listed."""
    return first_true(lambda day: bool(np.minimum(sale.finish, day + 1).sum() > MOST_TRADES), 1, MAX_DAYS)


def daily_trades(sale: Sale, days: int) -> tuple[Ints, Ints, Floats]:
    """The day, the position and the value of each trade up to `days`, by day and then by position."""
    counts = np.minimum(sale.finish, days).astype(np.intp)
    position = np.repeat(np.arange(counts.size), counts)
    earlier = np.arange(position.size) - np.repeat(np.cumsum(counts) - counts, counts)
    rate = sale.rate[position]
    value = np.minimum(rate, sale.amount[position] - earlier * rate)
    order = np.argsort(earlier, kind="stable")
    return earlier[order] + 1, position[order], value[order]


def quantities(value: Floats, unit_value: Floats) -> Floats:
    """Values in units. A count that misses a whole number by the noise of a sale's many days is that number."""
    quantity = value / unit_value
    whole = np.round(quantity)
    return np.where(np.abs(quantity - whole) < TOLERANCE * MAX_DAYS * whole, whole, quantity)


def round_to_units(planned: Floats, unit_value: Floats, available: Floats) -> Floats:
    """Round each planned quantity to the nearest unit that is held. Positions without units stay as they are."""
    return filled(np.minimum(np.floor(planned / unit_value + 0.5) * unit_value, available), planned)


def weights_after(portfolio: Portfolio, sold: Floats) -> Floats:
    """Shares of net assets after a sale. Negative positions and TBAs shrink by the share of long value sold."""
    long, gone = float(portfolio.value.sum()), float(sold.sum())
    if at_least(gone, long):
        return np.full(sold.size, np.nan)
    left = 1 - gone / long
    return np.where(portfolio.value == 0, portfolio.signed, (portfolio.value - sold) / left) / portfolio.net_assets
