"""The search for the cheapest sale. Every candidate is checked against the true cost and the true limits."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

import numpy as np

from lst_cli.core.arrays import Floats, at_least, divide
from lst_cli.engine.costs import liquidation_shortfall
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.tracking import tracking_risk
from lst_cli.engine.optimal.relaxation import Limits, Relaxed, SaleProblem

_CLOSE_ENOUGH = 1e-5  # relative gap to the bound at which the search stops
_MARGINS = (2e-6, 5e-5, 1e-3)  # by which limits are tightened, until the solver's own tolerance doesn't cross them
_NOISE = 1e-8


@dataclass(frozen=True)
class Trades:
    """A sale, measured."""

    sold: Floats
    cost: float  # share of the value sold
    tracking_risk: float
    shortfall: float
    cash_after: float
    raises_outflow: bool

    def within(self, limits: Limits) -> bool:
        """Whether it raises the outflow and meets every limit."""
        return (
            self.raises_outflow
            and (
                limits.tracking_risk is None or not self.tracking_risk > max(limits.tracking_risk * (1 + 1e-9), _NOISE)
            )
            and (limits.shortfall is None or self.shortfall <= max(limits.shortfall * (1 + 1e-9), _NOISE))
            and (limits.cash is None or self.cash_after >= limits.cash - 1e-9)
        )


def measure(problem: SaleProblem, planned: Floats) -> Trades:
    """A plan's true cost, tracking risk, shortfall and cash."""
    portfolio = problem.portfolio
    sale = Sale(planned, portfolio.capacity)
    sold, total = sale.attainable, float(sale.attainable.sum())
    return Trades(
        sold,
        problem.costs.unit_cost(sale),
        tracking_risk(problem.risk, portfolio, sold),
        liquidation_shortfall(sale, problem.horizon),
        float((portfolio.value - sold)[portfolio.cash].sum()) / problem.left,
        abs(total / problem.gross - 1) < 1e-9,
    )


def optimal_sale(problem: SaleProblem, limits: Limits, known: Iterable[Floats] = ()) -> tuple[Trades | None, float]:
    """The cheapest sale found (None if the limits conflict), and a cost that no sale can beat.

    It is never dearer than one of the `known` plans that meets the limits.
    """
    if not at_least(float(problem.most.sum()), problem.gross):
        return None, math.nan
    search = _Search(problem, limits)
    for plan in known:
        search.consider(measure(problem, plan))
    bound = search.run()
    return search.best, min(bound, search.best.cost) if search.best and bound > -math.inf else math.nan


def _tightened(limits: Limits, margin: float) -> Limits:
    return Limits(
        limits.tracking_risk and limits.tracking_risk * (1 - margin),
        limits.shortfall and max(limits.shortfall - margin / 10, 0.0),
        limits.cash and limits.cash * (1 + margin / 10),
    )


class _Search:
    def __init__(self, problem: SaleProblem, limits: Limits) -> None:
        self._problem, self._limits = problem, limits
        self._margins = list(_MARGINS)
        self._solves_left = min(max(100_000 // problem.tradable.size**2, 4), 600)
        self._tried: set[bytes] = set()
        self.best: Trades | None = None

    def consider(self, trades: Trades) -> bool:
        """Keep a sale if it is within the limits and the cheapest so far."""
        if better := trades.within(self._limits) and (self.best is None or trades.cost < self.best.cost):
            self.best = trades
        return better

    def _consider_solution(self, sold: Floats) -> bool:
        """Try a solver's point without its dust, which would add trades and days; failing that, as it is."""
        problem = self._problem
        day = np.zeros(sold.size)
        day[problem.tradable] = problem.day
        most = np.minimum(problem.most, problem.horizon * day) if self._limits.shortfall == 0 else problem.most
        sold = np.clip(sold, 0, most)
        whole = np.minimum(np.round(divide(sold, day, 0.0)) * day, most)
        whole = np.where(most - sold < np.abs(sold - whole), most, whole)
        snapped = np.abs(sold - whole) <= np.minimum(1e-7 * problem.gross, 1e-3 * day)
        for point, loose in ((np.where(snapped, whole, sold), ~snapped), (sold, sold > 0)):
            gap = problem.gross - float(point.sum())
            room = np.minimum(point, most - point if gap > 0 else point) * loose
            point = point + gap * room / room.sum() if room.sum() >= abs(gap) > 0 else point
            if (trades := measure(problem, point)).within(self._limits):
                return self.consider(trades)
        return False

    def _settled(self, bound: float) -> bool:
        return self.best is not None and self.best.cost - bound <= _CLOSE_ENOUGH * self.best.cost

    def _days_of(self, sold: Floats, nudge: float = 0.0) -> Floats:
        problem = self._problem
        return np.asarray(np.clip(np.floor(sold[problem.tradable] / problem.day + nudge), 0, problem.most_full_days))

    def _fix(self, full_days: Floats) -> bool:
        """Solve the convex problem with these counts of full days."""
        if self._solves_left <= 0 or full_days.tobytes() in self._tried:
            return False
        self._tried.add(full_days.tobytes())
        self._solves_left -= 1
        while found := self._problem.solve(_tightened(self._limits, self._margins[0]), full_days, full_days):
            better = self._consider_solution(found.sold)
            if self.best or len(self._margins) == 1:
                return better
            del self._margins[0]
        return False

    def run(self) -> float:
        """Search, and return the lower bound."""
        high = self._problem.most_full_days
        root = self._problem.solve(self._limits, np.zeros(high.size), high)
        if root is None:
            return -math.inf
        self._consider_solution(root.sold)
        if not self._settled(root.bound):
            self._fix(self._days_of(root.sold, 1e-6))
            self._fix(np.round(root.full_days) + 0.0)
            # A position that ends just on a day's limit can go on at the cheap start of the next day.
            while self.best and not self._settled(root.bound) and self._fix(self._days_of(self.best.sold, 1e-5)):
                pass
            if self.best is None and (
                inside := self._problem.solve(_tightened(self._limits, _MARGINS[1]), np.zeros(high.size), high)
            ):
                self._consider_solution(inside.sold)
            self._move_one_day(root, self._solves_left // 2)
        return max(self._branch(root), 0.0) if root.bound > -math.inf else root.bound

    def _move_one_day(self, root: Relaxed, keep: int) -> None:
        """Move one count by ±1 while the cost falls, until only `keep` solves are left."""
        improved = True
        while improved and self.best and not self._settled(root.bound):
            current, improved = self._days_of(self.best.sold, 1e-5), False
            for position in np.argsort(-np.abs(current - root.full_days), kind="stable"):
                for step in (1, -1):
                    if self._solves_left <= keep:
                        return
                    moved = current.copy()
                    moved[position] += step
                    if 0 <= moved[position] <= self._problem.most_full_days[position] and self._fix(moved):
                        current, improved = moved, True

    def _branch(self, root: Relaxed) -> float:
        """Split the range of one count at a time, least bound first. On a small fund, that proves the optimum."""
        problem, order, closed = self._problem, count(), math.inf
        nodes = [(root.bound, next(order), np.zeros(root.full_days.size), problem.most_full_days, root)]
        while nodes and self._solves_left > 1 and not self._settled(nodes[0][0]):
            bound, _, low, high, node = heapq.heappop(nodes)
            fraction = np.abs(node.full_days - np.round(node.full_days)) * (high > low)
            if fraction.max() < 1e-6:
                self._fix(np.round(node.full_days) + 0.0)
                closed = min(closed, bound)
                continue
            position = int((fraction * (fraction >= 1e-6) * problem.day).argmax())
            down, up = high.copy(), low.copy()
            down[position] = np.floor(node.full_days[position])
            up[position] = down[position] + 1
            for ranges in ((low, down), (up, high)):
                self._solves_left -= 1
                if child := problem.solve(self._limits, *ranges):
                    self._consider_solution(child.sold)
                    heapq.heappush(nodes, (max(bound, child.bound), next(order), *ranges, child))
        return min(closed, nodes[0][0] if nodes else math.inf)
