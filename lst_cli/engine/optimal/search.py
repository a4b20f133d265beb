"""The cheapest sale within limits, by the method that suits the fund's size."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.engine.optimal.branching import DaySearch
from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.decomposition import Effort, decompose
from lst_cli.engine.optimal.incumbent import CLOSE_ENOUGH, MARGINS, Incumbent
from lst_cli.engine.optimal.problem import Limits, SaleProblem, Trades
from lst_cli.engine.optimal.rules import DeskRules
from lst_cli.engine.optimal.trade_list import is_tradable, trade_list

LARGE_FUND = 1000  # tradable positions, above which one conic program for them all is the slower way
_TO_THE_END = Effort(gap=CLOSE_ENOUGH / 2, rounds=80)
_GOOD_GAP = 0.005  # a gap, as a share of the cost, that the conic programs of a large fund seldom better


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
    found, bound = Incumbent(problem, limits), -math.inf
    for plan in known:
        found.consider(problem.measure(plan))
    if problem.tradable.size > LARGE_FUND:
        bound = _by_prices(found)
    if bound == -math.inf or not (bound == math.inf or found.is_near(bound, _GOOD_GAP)):
        bound = max(bound, DaySearch(found).run())
    return Optimum(found.best, min(bound, found.best.cost) if found.best and math.isfinite(bound) else math.nan)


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
    lists = [one for one in tried if one and is_tradable(problem, limits, rules, one)]
    if not lists:
        return Optimum(None, free.bound)
    trades = min(lists, key=lambda one: one.cost * one.value)
    bound = free.bound * problem.gross / trades.value if free.bound > trades.cost else free.bound
    return Optimum(trades, trades.cost if bound > trades.cost else bound)


def _by_prices(found: Incumbent) -> float:
    """Solve by decomposition, and return its bound."""
    candidates, bound = candidates_of(found.problem, found.limits), 0.0
    if not candidates.rows.size:
        return -math.inf
    for margin in MARGINS[:2]:
        blend = decompose(candidates, found.limits, _TO_THE_END, margin=margin)
        found.consider_solution(candidates.spread_out(blend.sold))
        if found.is_near(bound := max(bound, blend.bound), _GOOD_GAP) or bound == math.inf:
            break
    return bound
