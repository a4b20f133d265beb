"""A list that a desk can trade: few trades, none small, in round lots. A heuristic (ours).

1. The decomposition is run with the rules, so that each position either trades a proper amount or stays out. Its blend
   gives each position a chance of being in the list.
2. Positions are drawn by those chances, and the decomposition is run again on them alone.
3. Their amounts are rounded, and exchanges mend what that breaks, and lower the cost.

If the list breaks a limit, the steps are taken again with more room to spare. A small fund gets several draws. A list
is given only if its true measures keep every limit and rule, but a cheaper one may exist, or one where none is found.
"""

import math
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, at_least
from lst_cli.engine.optimal.candidates import Candidates, candidates_of
from lst_cli.engine.optimal.decomposition import Blend, Effort, decompose
from lst_cli.engine.optimal.drawing import SURE, drawn_by_cell, drawn_evenly, rounded
from lst_cli.engine.optimal.exchange import improved
from lst_cli.engine.optimal.incumbent import MARGINS
from lst_cli.engine.optimal.problem import Limits, SaleProblem, Trades
from lst_cli.engine.optimal.rules import DeskRules

SMALL_FUND = 40  # candidates, up to which there is time for many draws
_SHORT_LIST = 6  # trades: chances say little about so few, so exchanges also build a list from nothing
_ATTEMPTS = 3
_FIRST_MARGIN, _MOST_MARGIN = 2e-3, 0.7  # by which the limits are tightened, to leave room for rounding
_CHOOSING = Effort(gap=3e-3, rounds=40)


class _Plan(NamedTuple):
    draws: tuple[float, ...]  # where each draw starts, from 0 to 1
    sizing: Effort
    steps: tuple[int, int]  # exchanges to mend a list, and to cheapen it


_THOROUGH = _Plan((0.5, 0.1, 0.9, 0.3, 0.7), Effort(gap=1e-4, rounds=40), (60, 60))
_QUICK = _Plan((0.5,), Effort(gap=1e-3, rounds=30), (40, 4))


def is_tradable(problem: SaleProblem, limits: Limits, rules: DeskRules, trades: Trades) -> bool:
    """Whether a sale raises the outflow, and keeps every limit and rule."""
    return trades.keeps(limits) and rules.allow(trades.sold, problem.portfolio.value, problem.gross)


def fewest_trades(candidates: Candidates) -> float:
    """The count of trades under which no list raises enough, whatever its risk; infinite if none does."""
    raised, needed = np.cumsum(np.sort(candidates.amounts.most)[::-1]), candidates.problem.gross
    if not raised.size or not at_least(float(raised[-1]), needed):
        return math.inf
    count = int(np.searchsorted(raised, needed))  # one short, unless these miss it by noise alone
    return count if count and at_least(float(raised[count - 1]), needed) else count + 1


def trade_list(problem: SaleProblem, limits: Limits, rules: DeskRules) -> Trades | None:
    """The cheapest list found, in money; None if none was found."""
    candidates = candidates_of(problem, limits, rules)
    if not problem.gross or fewest_trades(candidates) > min(rules.max_trades or math.inf, candidates.rows.size):
        return None
    plan = _THOROUGH if candidates.rows.size <= SMALL_FUND else _QUICK
    margin, chooses = _FIRST_MARGIN, bool(rules.max_trades or rules.min_ticket)
    for attempt in range(_ATTEMPTS):
        blend = decompose(candidates, limits, _CHOOSING, margin=margin, max_trades=rules.max_trades)
        draws = _draws(candidates, rules, blend, plan, attempt) if chooses or plan is _THOROUGH else []
        starts = [_sized(candidates, limits, blend, rows, plan, margin) for rows in draws]
        if not chooses and (blend.bound < math.inf or plan is _THOROUGH):
            starts.append(rounded(candidates.amounts, blend.sold, blend.order))
        if not attempt and (plan is _THOROUGH or blend.chance.sum() < _SHORT_LIST):
            starts.append(np.zeros(blend.sold.size))
        mended = [improved(candidates, limits, rules, start, plan.steps) for start in starts]
        for ledger in sorted(mended, key=lambda one: one.cost):
            if is_tradable(problem, limits, rules, trades := problem.measure(candidates.spread_out(ledger.sold))):
                return trades
        if blend.bound == math.inf:
            break
        margin = min(4 * margin + 2 * min((one.limit_breach for one in mended), default=0.0), _MOST_MARGIN)
    return None


def _draws(candidates: Candidates, rules: DeskRules, blend: Blend, plan: _Plan, attempt: int) -> list[Ints]:
    """Sets of candidates to make a list of. They differ from one attempt to the next."""
    if blend.bound == math.inf and plan is _QUICK:
        return []
    most, cells, draws = rules.max_trades, candidates.risk.cells, []
    if cells is not None:
        draws.append(drawn_by_cell(candidates, blend, cells, most, by_size=attempt == 1))
    if not draws or plan is _THOROUGH:
        draws += [drawn_evenly(candidates, blend, (start + attempt / _ATTEMPTS) % 1, most) for start in plan.draws]
    return list({rows.tobytes(): rows for rows in draws if rows.size}.values())


def _sized(candidates: Candidates, limits: Limits, blend: Blend, rows: Ints, plan: _Plan, margin: float) -> Floats:
    """A list of these candidates in allowed amounts, which comes near to the outflow and the limits."""
    amounts, sold = candidates.amounts, np.zeros(blend.sold.size)
    sold[rows] = np.clip(blend.sold / np.maximum(blend.chance, SURE), amounts.least, amounts.most)[rows]
    spare = margin if amounts.lot.any() else MARGINS[1]
    sold[rows] = decompose(candidates.take(rows), limits, plan.sizing, margin=spare, start=sold[rows]).sold
    return rounded(amounts, sold, blend.order)
