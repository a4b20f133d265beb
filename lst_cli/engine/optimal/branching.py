"""The search over each position's count of full days, with a conic program for each choice of counts (ours).

It rounds the counts of the relaxation, moves them by one while the cost falls, and then branches on them to raise the
bound. It may solve `100,000 / n²` programs for n positions, from 4 to 600: enough to prove the optimum of a small fund.
"""

import heapq
import math
from itertools import count

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.engine.optimal.incumbent import MARGINS, Incumbent
from lst_cli.engine.optimal.relaxation import Relaxation, Relaxed

_WHOLE = 1e-6  # days: a count from the solver that is this near a whole number is one
_AT_LIMIT = 1e-5  # days: a sale that is this near the end of a day may go on into the next


class DaySearch:
    """One search, which hands each sale that it finds to an incumbent."""

    def __init__(self, found: Incumbent) -> None:
        self._found, self._limits, self._tradable = found, found.limits, found.problem.tradable
        self._relaxation = Relaxation(found.problem)
        self._most = self._relaxation.most_full_days
        self._margins = list(MARGINS)
        self._solves_left = min(max(100_000 // self._tradable.size**2, 4), 600)
        self._tried: set[bytes] = set()

    def run(self) -> float:
        """Search, and return the lower bound: minus infinity if none was proved."""
        found, none = self._found, np.zeros(self._most.size)
        root = self._relaxation.solve(self._limits, none, self._most)
        if root is None:
            return -math.inf
        found.consider_solution(root.sold)
        if not found.is_near(root.bound):
            self._fix(self._days_of(root.sold, _WHOLE))
            self._fix(np.round(root.full_days) + 0.0)
            # A position that ends just on a day's limit can go on at the cheap start of the next day.
            while found.best and not found.is_near(root.bound) and self._fix(self._days_of(found.best.sold, _AT_LIMIT)):
                pass
            if found.best is None and (
                inside := self._relaxation.solve(self._limits.tightened(MARGINS[1]), none, self._most)
            ):
                found.consider_solution(inside.sold)
            self._move_one_day(root, self._solves_left // 2)
        return max(self._branch(root), 0.0) if root.bound > -math.inf else root.bound

    def _days_of(self, sold: Floats, nudge: float) -> Floats:
        return np.asarray(np.clip(np.floor(sold[self._tradable] / self._relaxation.day + nudge), 0, self._most))

    def _fix(self, full_days: Floats) -> bool:
        """Solve the convex problem with these counts of full days, and say if that gave a cheaper sale."""
        if self._solves_left <= 0 or full_days.tobytes() in self._tried:
            return False
        self._tried.add(full_days.tobytes())
        self._solves_left -= 1
        while solved := self._relaxation.solve(self._limits.tightened(self._margins[0]), full_days, full_days):
            better = self._found.consider_solution(solved.sold)
            if self._found.best or len(self._margins) == 1:
                return better
            del self._margins[0]
        return False

    def _move_one_day(self, root: Relaxed, keep: int) -> None:
        """Move one count by ±1 while the cost falls, until only `keep` solves are left."""
        found, improved = self._found, True
        while improved and found.best and not found.is_near(root.bound):
            current, improved = self._days_of(found.best.sold, _AT_LIMIT), False
            for position in np.argsort(-np.abs(current - root.full_days), kind="stable"):
                for step in (1, -1):
                    if self._solves_left <= keep:
                        return
                    moved = current.copy()
                    moved[position] += step
                    if 0 <= moved[position] <= self._most[position] and self._fix(moved):
                        current, improved = moved, True

    def _branch(self, root: Relaxed) -> float:
        """Split the range of one count at a time, least bound first. On a small fund, that proves the optimum."""
        order, closed = count(), math.inf
        nodes = [(root.bound, next(order), np.zeros(self._most.size), self._most, root)]
        while nodes and self._solves_left > 1 and not self._found.is_near(nodes[0][0]):
            bound, _, low, high, node = heapq.heappop(nodes)
            fraction = np.abs(node.full_days - np.round(node.full_days)) * (high > low)
            if fraction.max() < _WHOLE:
                self._fix(np.round(node.full_days) + 0.0)
                closed = min(closed, bound)
                continue
            position = int((fraction * (fraction >= _WHOLE) * self._relaxation.day).argmax())
            down, up = high.copy(), low.copy()
            down[position] = np.floor(node.full_days[position])
            up[position] = down[position] + 1
            for ranges in ((low, down), (up, high)):
                self._solves_left -= 1
                if child := self._relaxation.solve(self._limits, *ranges):
                    self._found.consider_solution(child.sold)
                    heapq.heappush(nodes, (max(bound, child.bound), next(order), *ranges, child))
        return min(closed, nodes[0][0] if nodes else math.inf)
