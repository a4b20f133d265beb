"""The cheapest sale found so far. Every candidate is held to the true cost and the true limits."""

import numpy as np

from lst_cli.core.arrays import Floats, divide
from lst_cli.engine.optimal.problem import Limits, SaleProblem, Trades

CLOSE_ENOUGH = 1e-5  # the gap to the bound, as a share of the cost, at which a search stops
MARGINS = (2e-6, 5e-5, 1e-3)  # by which limits are tightened in turn, until the solver's noise doesn't cross them
_DUST_OF_SALE, _DUST_OF_DAY = 1e-7, 1e-3  # an amount under both these shares is the solver's noise, and no trade


class Incumbent:
    """Keeps the best of the sales that it is shown."""

    def __init__(self, problem: SaleProblem, limits: Limits) -> None:
        self.problem, self.limits = problem, limits
        self.best: Trades | None = None

    def consider(self, trades: Trades) -> bool:
        """Keep a sale if it is within the limits and the cheapest so far."""
        if better := trades.within(self.limits) and (self.best is None or trades.cost < self.best.cost):
            self.best = trades
        return better

    def consider_solution(self, sold: Floats) -> bool:
        """Try a solver's point without its dust, which would add trades and days; failing that, as it is."""
        problem = self.problem
        day = np.minimum(problem.portfolio.capacity, problem.most)
        most = np.minimum(problem.most, problem.horizon * day) if self.limits.shortfall == 0 else problem.most
        sold = np.clip(sold, 0, most)
        whole = np.minimum(np.round(divide(sold, day, 0.0)) * day, most)
        whole = np.where(most - sold < np.abs(sold - whole), most, whole)
        snapped = np.abs(sold - whole) <= np.minimum(_DUST_OF_SALE * problem.gross, _DUST_OF_DAY * day)
        for point, loose in ((np.where(snapped, whole, sold), ~snapped), (sold, sold > 0)):
            gap = problem.gross - float(point.sum())
            room = np.minimum(point, most - point if gap > 0 else point) * loose
            point = point + gap * room / room.sum() if room.sum() >= abs(gap) > 0 else point
            if (trades := problem.measure(point)).within(self.limits):
                return self.consider(trades)
        return False

    def is_near(self, bound: float, gap: float = CLOSE_ENOUGH) -> bool:
        """Whether the best sale costs no more than a bound, but for the share `gap` of its cost."""
        return self.best is not None and self.best.cost - bound <= gap * self.best.cost
