"""Side pockets (the paper's section 3.2.2)."""

from lst_cli.core.arrays import Mask
from lst_cli.engine.portfolio import Portfolio


def side_pocket(portfolio: Portfolio, max_days: int, skip: float) -> tuple[Mask, Portfolio | None]:
    """The positions that take more than `max_days` to turn into cash, and the mirror fund of the rest, if any.

    Each side takes its share of the liabilities.
    """
    pocket = (portfolio.value > 0) & (portfolio.days_to_settle() > max_days)
    rest = portfolio.value * ~pocket
    return pocket, portfolio.holding(rest, portfolio.pass_through * float(rest.sum()), skip) if rest.any() else None
