"""A list that a desk can trade: few trades, none small, in round lots. A heuristic (ours).

1. The decomposition is run with the rules, so that each position either trades a proper amount or stays out. Its blend
   gives each position a chance of being in the list.
2. Positions are drawn by those chances, and the decomposition is run again on them alone.
3. Their amounts are rounded, and exchanges mend what that breaks, and lower the cost.

If the list breaks a limit, the steps are taken again with more room to spare. A small fund gets several draws. A list
is given only if its true measures keep every limit and rule. A cheaper one may exist, or one where none is found.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, at_least
from lst_cli.engine.optimal.candidates import Candidates, candidates_of
from lst_cli.engine.optimal.decomposition import Blend, Effort, decompose
from lst_cli.engine.optimal.exchange import TradeLedger, improved
from lst_cli.engine.optimal.problem import MARGINS, Limits, SaleProblem, Trades
from lst_cli.engine.optimal.rules import Amounts, DeskRules

SMALL_FUND = 40  # candidates, up to which there is time for many draws
_SHORT_LIST = 6  # trades: chances say little about so few, so exchanges also build a list from nothing
_ATTEMPTS = 3
_NEAR_MISS = 0.15  # a breach under which the same positions are given other amounts, before others are drawn
_FAR_MISS = 1.0  # a breach of as much again as the limit, which a wider margin seldom mends
_FIRST_MARGIN, _MOST_MARGIN = 1e-2, 0.7  # by which the limits are tightened, to leave room for rounding
_CHOOSING = Effort(gap=3e-3, rounds=40)
SURE = 1e-3  # a chance this near to 0 or 1 is taken as that


class _Plan(NamedTuple):
    draws: tuple[float, ...]  # where each draw starts, from 0 to 1
    sizing: Effort
    steps: tuple[int, int]  # exchanges to mend a list, and to cheapen it


_THOROUGH = _Plan((0.5, 0.1, 0.9, 0.3, 0.7), Effort(gap=1e-4, rounds=40), (60, 60))
_QUICK = _Plan((0.5,), Effort(gap=2e-3, rounds=30), (40, 4))


def is_tradable(problem: SaleProblem, limits: Limits, rules: DeskRules, trades: Trades) -> bool:
    """Whether a sale raises the outflow, and keeps every limit and rule."""
    return trades.keeps(limits) and rules.allow(trades.sold, problem.portfolio.value, problem.gross)


def fewest_trades(candidates: Candidates) -> float:
    """The count of trades under which no list raises enough, whatever its risk; infinite if none does."""
    raised = np.cumsum(np.sort(candidates.amounts.most)[::-1])
    needed = candidates.problem.gross
    if not raised.size or not at_least(float(raised[-1]), needed):
        return math.inf
    count = int(np.searchsorted(raised, needed))  # one short, unless these miss it by noise alone
    return count if count and at_least(float(raised[count - 1]), needed) else count + 1


def trade_list(problem: SaleProblem, limits: Limits, rules: DeskRules, *, persist: bool = True) -> Trades | None:
    """The cheapest list found, in money; None if none was found.

    Unless it is to `persist`, the search of a large fund ends with the first attempt that is wide of the limits. Any
    list that it finds is the one that a persistent search finds too.
    """
    candidates = candidates_of(problem, limits, rules)
    if not problem.gross or fewest_trades(candidates) > min(rules.max_trades or math.inf, candidates.rows.size):
        return None
    search = _ListSearch(candidates, limits, rules)
    margin = _FIRST_MARGIN
    blend = None
    for attempt in range(_ATTEMPTS):
        if blend is None or not search.draws_by_cell:  # a draw by cell hardly depends on the margin
            blend = decompose(candidates, limits, _CHOOSING, margin=margin, max_trades=rules.max_trades)
        lists = list(search.lists(blend, attempt, margin))
        for ledger in sorted(lists, key=lambda ledger: ledger.cost):
            trades = problem.measure(candidates.spread_out(ledger.sold))
            if is_tradable(problem, limits, rules, trades):
                return trades
        breach = min((ledger.limit_breach for ledger in lists), default=0.0)
        if blend.bound == math.inf or (not persist and breach > _FAR_MISS and candidates.rows.size > SMALL_FUND):
            break
        margin = _wider(margin, breach)
    return None


def _wider(margin: float, breach: float) -> float:
    """The margin to try after one that ended in a breach."""
    return min(4 * margin + 2 * breach, _MOST_MARGIN)


class _ListSearch:
    """Turns a blend into lists."""

    def __init__(self, candidates: Candidates, limits: Limits, rules: DeskRules) -> None:
        self._candidates, self._limits, self._rules = candidates, limits, rules
        self._small = candidates.rows.size <= SMALL_FUND
        self._plan = _THOROUGH if self._small else _QUICK
        self._chooses = bool(rules.max_trades or rules.min_ticket)  # with lots alone, rounding does the choosing
        self.draws_by_cell = self._chooses and candidates.risk.is_sum and not self._small

    def lists(self, blend: Blend, attempt: int, margin: float) -> Iterator[TradeLedger]:
        """The lists of one attempt, each mended as far as it could be."""
        if not attempt and (self._small or blend.chance.sum() < _SHORT_LIST):
            yield self._improved(np.zeros(blend.sold.size))
        if blend.bound == math.inf and not self._small:
            return
        if not self._chooses:
            yield self._improved(rounded(self._candidates.amounts, blend.sold, blend.order))
        for rows in self._draws(blend, attempt) if self._chooses or self._small else ():
            start = np.zeros(blend.sold.size)
            start[rows] = blend.sold[rows] / np.maximum(blend.chance[rows], SURE)
            ledger = self._sized(rows, start, blend.order, margin)
            if 0 < ledger.breach < _NEAR_MISS and not self._small:
                wider = _wider(margin, ledger.breach)
                ledger = self._sized(np.flatnonzero(ledger.sold), ledger.sold, blend.order, wider)
            yield ledger

    def _draws(self, blend: Blend, attempt: int) -> list[Ints]:
        """Sets of candidates to make a list of. They differ from one attempt to the next."""
        candidates, most, draws = self._candidates, self._rules.max_trades, []
        cells = candidates.risk.cells
        if cells is not None and not (self.draws_by_cell and attempt == _ATTEMPTS - 1):
            draws.append(drawn_by_cell(candidates, blend, cells, most, by_size=attempt == 1))
        if self._small or not draws:
            draws += [drawn_evenly(candidates, blend, (at + attempt / _ATTEMPTS) % 1, most) for at in self._plan.draws]
        return list({rows.tobytes(): rows for rows in draws if rows.size}.values())

    def _sized(self, rows: Ints, start: Floats, order: Ints, margin: float) -> TradeLedger:
        """A list that trades these candidates, in the amounts that suit them best."""
        chosen, sold = self._candidates.take(rows), np.zeros(start.size)
        start = np.clip(start[rows], chosen.amounts.least, chosen.amounts.most)
        spare = margin if chosen.amounts.lot.any() else MARGINS[1]
        sold[rows] = decompose(chosen, self._limits, self._plan.sizing, margin=spare, start=start).sold
        return self._improved(rounded(self._candidates.amounts, sold, order))

    def _improved(self, sold: Floats) -> TradeLedger:
        return improved(self._candidates, self._limits, self._rules, sold, self._plan.steps)


def drawn_evenly(candidates: Candidates, blend: Blend, start: float, most: int | None) -> Ints:
    """Candidates drawn by their chances, at even steps from `start` along the blend's order.

    The smallest are dropped if there are too many, or if their least trades come to more than is needed.
    """
    chance = blend.chance[blend.order]
    chance = np.where(chance > 1 - SURE, 1.0, np.where(chance < SURE, 0.0, chance))
    drawn = blend.order[np.diff(np.floor(np.cumsum(chance) + start), prepend=0) > 0]
    drawn = drawn[np.argsort(-blend.sold[drawn], kind="stable")[:most]]
    least = candidates.amounts.least[drawn]
    return np.sort(drawn[np.cumsum(least) - least < candidates.problem.gross])


def drawn_by_cell(candidates: Candidates, blend: Blend, cells: Ints, most: int | None, *, by_size: bool) -> Ints:
    """Candidates for the bond measure, which wants each cell of sector and maturity to sell its own part.

    A cell's candidates queue by their chance, or `by_size`. Places go first to those that do most to cover what the
    blend sells of their cell, and then to those that bring a cell up to the blend's count of trades.
    """
    amounts = candidates.amounts
    cell = np.where(candidates.is_cash, 0, cells[candidates.rows] + 1)
    sale, trades = np.bincount(cell, blend.sold), np.bincount(cell, blend.chance)
    size = np.minimum(amounts.most, sale[cell]) * (amounts.least <= 2 * sale[cell])
    chance = np.round(blend.chance, 1)
    queue = np.lexsort((-chance, -size, cell) if by_size else (-size, -chance, cell))
    cell, least, size = cell[queue], amounts.least[queue], size[queue]
    first = np.searchsorted(cell, cell)

    def ahead(values: Floats) -> Floats:
        before = np.cumsum(values) - values
        return np.asarray(before - before[first])

    uncovered = np.clip(sale[cell] - ahead(size), 0, size)
    place = ahead(size > 0) + 1 / 2
    covers = uncovered > np.maximum(least / 2, SURE * sale[cell])
    fills = (size > 0) & (place < trades[cell]) & (ahead(least * (size > 0)) + least <= sale[cell])
    ranked = np.lexsort((-trades[cell] / place, -uncovered * covers))
    return np.sort(queue[ranked[(covers | fills)[ranked]][:most]])


def rounded(allowed: Amounts, sold: Floats, order: Ints) -> Floats:
    """Allowed amounts near to these. Each makes up for the rounding of those before it in an order."""
    low, high = allowed.below(sold), allowed.above(sold)
    between = order[high[order] > low[order]]
    owed, raised = 0.0, []
    for row, rest, step in zip(between.tolist(), (sold - low)[between].tolist(), (high - low)[between].tolist()):
        owed += rest
        if owed >= step / 2:
            owed -= step
            raised.append(row)
    low[raised] = high[raised]
    return low
