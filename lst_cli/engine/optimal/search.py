"""The cheapest sale within limits, by the method that suits the fund's size (ours).

A large fund is decomposed. For a small one, `DaySearch` tries each position's count of full days, with a conic program
for each choice of counts. It rounds the counts of the relaxation, moves them by one while the cost falls, and then
branches on them to raise the bound. It may solve `100,000 / n²` programs for n positions, from 4 to 600: enough to
prove the optimum of a small fund.
"""

import heapq
import math
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.decomposition import Effort, decompose
from lst_cli.engine.optimal.problem import CLOSE_ENOUGH, MARGINS, Incumbent, Limits, SaleProblem, Trades
from lst_cli.engine.optimal.relaxation import Relaxation, Relaxed
from lst_cli.engine.optimal.rules import DeskRules
from lst_cli.engine.optimal.trade_list import is_tradable, trade_list

_WHOLE = 1e-6  # days: a count from the solver that is this near a whole number is one
_AT_LIMIT = 1e-5  # days: a sale that is this near the end of a day may go on into the next
LARGE_FUND = 1000  # tradable positions, above which one conic program for them all is the slower way
_TO_THE_END = Effort(gap=CLOSE_ENOUGH / 2, rounds=80)
_GOOD_GAP = 0.005  # a gap, as a share of the cost, that the conic programs of a large fund seldom better


class DaySearch:
    """One search, which hands each sale that it finds to an incumbent."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._limits, self._tradable = incumbent, incumbent.limits, incumbent.problem.tradable
        self._relaxation = Relaxation(incumbent.problem)
        self._most = self._relaxation.most_full_days
        self._margins = list(MARGINS)
        self._solves_left = min(max(100_000 // self._tradable.size**2, 4), 600)
        self._tried: set[bytes] = set()

    def run(self) -> float:
        """Search, and return the lower bound: minus infinity if none was proved."""
        incumbent, none = self._incumbent, np.zeros(self._most.size)
        root = self._relaxation.solve(self._limits, none, self._most)
        if root is None:
            return -math.inf
        incumbent.consider_solution(root.sold)
        if not incumbent.is_near(root.bound):
            self._fix(self._days_of(root.sold, _WHOLE))
            self._fix(np.round(root.full_days) + 0.0)
            # A position that ends just on a day's limit can go on at the cheap start of the next day.
            while incumbent.best and not incumbent.is_near(root.bound):
                if not self._fix(self._days_of(incumbent.best.sold, _AT_LIMIT)):
                    break
            if incumbent.best is None:
                inside = self._relaxation.solve(self._limits.tightened(MARGINS[1]), none, self._most)
                if inside:
                    incumbent.consider_solution(inside.sold)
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
            better = self._incumbent.consider_solution(solved.sold)
            if self._incumbent.best or len(self._margins) == 1:
                return better
            del self._margins[0]
        return False

    def _move_one_day(self, root: Relaxed, keep: int) -> None:
        """Move one count by ±1 while the cost falls, until only `keep` solves are left."""
        incumbent, improved = self._incumbent, True
        while improved and incumbent.best and not incumbent.is_near(root.bound):
            current, improved = self._days_of(incumbent.best.sold, _AT_LIMIT), False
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
        while nodes and self._solves_left > 1 and not self._incumbent.is_near(nodes[0][0]):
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
                    self._incumbent.consider_solution(child.sold)
                    heapq.heappush(nodes, (max(bound, child.bound), next(order), *ranges, child))
        return min(closed, nodes[0][0] if nodes else math.inf)


class Optimum(NamedTuple):
    """The cheapest sale found, None if there is none; and a cost that no sale can beat, NaN if none was proved."""

    trades: Trades | None
    bound: float  # share of the value sold


def optimal_sale(problem: SaleProblem, limits: Limits, known: Iterable[Floats] = ()) -> Optimum:
    """The cheapest sale found. It is never dearer than one of the `known` plans that meets the limits."""
    if not problem.can_raise:
        return Optimum(None, math.nan)
    if not problem.gross:
        nothing = problem.measure(np.zeros(problem.most.size))
        return Optimum(nothing if nothing.keeps(limits) else None, math.nan)
    incumbent, bound = Incumbent(problem, limits), -math.inf
    for plan in known:
        incumbent.consider(problem.measure(plan))
    if problem.tradable.size > LARGE_FUND:
        bound = _by_prices(incumbent)
    if bound == -math.inf or not (bound == math.inf or incumbent.is_near(bound, _GOOD_GAP)):
        bound = max(bound, DaySearch(incumbent).run())
    best = incumbent.best
    return Optimum(best, min(bound, best.cost) if best and math.isfinite(bound) else math.nan)


def tradable_sale(
    problem: SaleProblem, limits: Limits, rules: DeskRules, free: Optimum, known: Iterable[Floats] = ()
) -> Optimum:
    """The cheapest list found that also keeps a desk's rules, given the optimum without them.

    The bound stays that of the sale without rules. A list that sells more than G costs at least what its part G does,
    so where that excess takes its unit cost under the bound, the bound is spread over the list's own value.
    """
    if free.trades and is_tradable(problem, limits, rules, free.trades):
        return free
    tried = [trade_list(problem, limits, rules), *map(problem.measure, known)]
    lists = [trades for trades in tried if trades and is_tradable(problem, limits, rules, trades)]
    if not lists:
        return Optimum(None, free.bound)
    trades = min(lists, key=lambda trades: trades.cost * trades.value)
    bound = free.bound * problem.gross / trades.value if free.bound > trades.cost else free.bound
    return Optimum(trades, trades.cost if bound > trades.cost else bound)


def _by_prices(incumbent: Incumbent) -> float:
    """Solve by decomposition, and return its bound."""
    candidates, bound = candidates_of(incumbent.problem, incumbent.limits), 0.0
    if not candidates.rows.size:
        return -math.inf
    for margin in MARGINS[:2]:
        blend = decompose(candidates, incumbent.limits, _TO_THE_END, margin=margin)
        incumbent.consider_solution(candidates.spread_out(blend.sold))
        bound = max(bound, blend.bound)
        if incumbent.is_near(bound, _GOOD_GAP) or bound == math.inf:
            break
    return bound
