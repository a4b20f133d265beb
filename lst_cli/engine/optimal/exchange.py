"""Mend and cheapen a list by exchanges: change one trade, and let another make up the difference (ours).

Each step takes the exchange that leaves the least breach and then the least cost, until none helps. Amounts stay among
those that the desk's rules allow. It finds a list that no one exchange improves, which need not be the best.
"""

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.engine.optimal.candidates import Candidates
from lst_cli.engine.optimal.incumbent import CLOSE_ENOUGH
from lst_cli.engine.optimal.ledger import TradeLedger
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.rules import DeskRules

_STEPS = (1 / 2, 1 / 8, 1 / 32, 1 / 256)  # shares of a trade by which it may grow or shrink
_SHORTLIST = 8  # candidates to sell less of, to sell more of, and to bring in
_PROGRESS = 1e-3  # the share by which a step must lower a breach


def improved(
    candidates: Candidates, limits: Limits, rules: DeskRules, sold: Floats, steps: tuple[int, int]
) -> TradeLedger:
    """The list after at most so many steps to mend it, and so many more to cheapen it."""
    ledger, (to_mend, to_cheapen) = TradeLedger(candidates, limits, rules, sold), steps
    while to_mend if ledger.breach else to_cheapen:
        to_mend, to_cheapen = (to_mend - 1, to_cheapen) if ledger.breach else (to_mend, to_cheapen - 1)
        after = TradeLedger(candidates, limits, rules, _best_exchange(ledger))
        if after.breach > ledger.breach * (1 - _PROGRESS) or (
            not ledger.breach and after.cost >= ledger.cost * (1 - CLOSE_ENOUGH)
        ):
            break
        ledger = after
    return ledger


def _best_exchange(ledger: TradeLedger) -> Floats:
    candidates, sold = ledger.candidates, ledger.sold
    movers, partners = _shortlist(ledger)
    rows, amounts = _other_amounts(ledger, movers)
    alone = ledger.change(rows, amounts)
    move, partner = np.nonzero(rows[:, None] != partners)
    first, others = ledger.change(rows[move], amounts[move]), partners[partner]
    lacking = candidates.problem.gross - ledger.total - first.value
    second = ledger.change(others, candidates.amounts.take(others).above(sold[others] + lacking))
    breach = np.concatenate([ledger.breach_after(alone), ledger.breach_after(first, second)])
    cost = np.concatenate([alone.cost, first.cost + second.cost])
    best = int(np.where(breach == breach.min(), cost, np.inf).argmin())
    after = sold.copy()
    for change, place in [(alone, best)] if best < rows.size else [(one, best - rows.size) for one in (first, second)]:
        after[change.rows[place]] = change.amount[place]
    return after


def _other_amounts(ledger: TradeLedger, rows: Ints) -> tuple[Ints, Floats]:
    """Amounts worth trying for some candidates: the ends of their range, the ends of a day, and steps of all sizes."""
    chosen, sold = ledger.candidates.take(rows), ledger.sold[rows]
    allowed, day = chosen.amounts, chosen.day
    size = np.where(sold > 0, sold, np.minimum(allowed.most, chosen.problem.gross))
    steps = [allowed.lot / 2, *(size * step for step in _STEPS)]
    tried = [
        0 * sold,
        allowed.least,
        allowed.most,
        allowed.above(sold + chosen.problem.gross - ledger.total),
        allowed.below(chosen.problem.horizon * day),
        *(allowed.below(day * (np.floor(sold / day) + more)) for more in (0, 1)),
        *(allowed.above(sold + step) for step in steps),
        *(allowed.below(sold - step) for step in steps),
    ]
    table = np.sort(np.array(tried).T, axis=1)
    place, column = np.nonzero(np.diff(table, axis=1, prepend=-1.0))
    return rows[place], table[place, column]


def _shortlist(ledger: TradeLedger) -> tuple[Ints, Ints]:
    """The candidates to change, and those to make up the difference: all, or the most promising of many.

    A change is ranked by what it does for each unit of money: to the breach if there is one, and else to the cost.
    """
    sold, allowed = ledger.sold, ledger.candidates.amounts
    everyone = np.arange(sold.size)
    if sold.size <= 3 * _SHORTLIST:
        return everyone, everyone
    usual = ledger.candidates.problem.gross / max(int(np.count_nonzero(sold)), 1)

    def best(amount: Floats, among: Ints) -> Ints:
        rows: Ints = among[amount[among] != sold[among]]
        if not rows.size:
            return rows
        change = ledger.change(rows, amount[rows])
        effect = ledger.promise(change) - ledger.limit_breach if ledger.limit_breach else change.cost
        return np.asarray(rows[np.argsort(effect / np.abs(change.value), kind="stable")[:_SHORTLIST]])

    listed, unlisted = np.flatnonzero(sold), np.flatnonzero(sold == 0)
    less = best(allowed.below(sold * (1 - _STEPS[2])), listed)
    more = best(allowed.above(sold * (1 + _STEPS[2])), listed)
    new = best(allowed.above(np.full(sold.size, usual)), unlisted)
    smallest = listed[np.argsort(sold[listed], kind="stable")[:2]]
    roomiest = np.argsort(sold - allowed.most, kind="stable")[:2]
    return np.unique(np.concatenate([less, smallest, roomiest])), np.unique(np.concatenate([more, new, roomiest]))
