"""Mend and cheapen a list by exchanges: change one trade, and let another make up the difference (ours).

Each step takes the exchange that leaves the least breach and then the least cost, until none helps. Amounts stay among
those that the desk's rules allow. It finds a list that no one exchange improves, which need not be the best.

A list's breach is the sum of the shares by which it misses the outflow, the count and each limit: 0 if it keeps them.
Its `Ledger` judges thousands of changes at once, each from the list's own totals.
"""

from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints
from lst_cli.engine.optimal.candidates import Candidates, dense
from lst_cli.engine.optimal.problem import CLOSE_ENOUGH, SOLVER_ZERO, Limits
from lst_cli.engine.optimal.rules import DeskRules

_LEAST_RISK = 1e-4  # a breach of a risk limit under 1 bp is measured as a share of 1 bp
_STEPS = (1 / 2, 1 / 8, 1 / 32, 1 / 256)  # shares of a trade by which it may grow or shrink
_SHORTLIST = 8  # candidates to sell less of, to sell more of, and to bring in
_PROGRESS = 1e-3  # the share by which a step must lower a breach


class Alternatives(NamedTuple):
    """Alternatives, each of which gives one candidate another amount, with what that adds to the list's totals."""

    rows: Ints
    amount: Floats
    value: Floats
    cost: Floats
    late: Floats
    trades: Floats


class TradeLedger:
    """One list: an allowed amount of each candidate, in money."""

    def __init__(self, candidates: Candidates, limits: Limits, rules: DeskRules, sold: Floats) -> None:
        self.candidates, self.sold, self._limits, self._rules = candidates, sold, limits, rules
        self.total = float(sold.sum())
        self._costs = candidates.cost(sold)
        self._late = candidates.late(sold)
        self.cost = float(self._costs.sum())
        self._away = candidates.problem.neutral_sale(self.total) - candidates.spread_out(sold)
        none = Alternatives(np.zeros(1, np.intp), sold[:1], *np.zeros((4, 1)))
        self.breach = float(self.breach_after(none)[0])
        self.limit_breach = float(self.limit_breach_after(none)[0])

    def change(self, rows: Ints, amount: Floats) -> Alternatives:
        """The alternatives of selling these amounts of these candidates."""
        chosen, before = self.candidates.take(rows), self.sold[rows]
        cost, late = chosen.cost(amount) - self._costs[rows], chosen.late(amount) - self._late[rows]
        return Alternatives(rows, amount, amount - before, cost, late, np.sign(amount) - np.sign(before))

    def breach_after(self, *changes: Alternatives) -> Floats:
        """The breach after each alternative of one change, or of two together, which are to different candidates."""
        gross, total = self.candidates.problem.gross, self._total_after(changes)
        shares = [1 - total / gross, (total - self._most_excess(changes)) / gross - 1]
        most = self._rules.max_trades
        if most is not None:
            shares.append(np.count_nonzero(self.sold) + sum(change.trades for change in changes) - most + 0 * total)
        return _excess(shares) + self.limit_breach_after(*changes)

    def promise(self, change: Alternatives) -> Floats:
        """The limits' breach after each alternative, if the rest of the list made up its value and changed no more."""
        total = np.full(change.rows.size, self.total)
        if self._limits.tracking_risk is None:
            return self._limit_breach((change,), total, None)
        risk = self.candidates.risk
        rows = self.candidates.rows[change.rows]
        more = change.value
        square, exposures = risk.specific**2, self._away @ risk.loadings
        variance = square @ self._away**2 + square[rows] * more * (more - 2 * self._away[rows])
        return self._limit_breach((change,), total, risk.length_less(exposures, variance, rows, more))

    def limit_breach_after(self, *changes: Alternatives) -> Floats:
        """The part of the breach that is due to the limits on tracking risk, shortfall and cash."""
        total = self._total_after(changes)
        length = None if self._limits.tracking_risk is None else self._length_after(changes, total)
        return self._limit_breach(changes, total, length)

    def _limit_breach(self, changes: tuple[Alternatives, ...], total: Floats, length: Floats | None) -> Floats:
        problem, limits = self.candidates.problem, self._limits
        shares = [0 * total]
        if limits.shortfall is not None:
            late = self._late.sum() + sum(change.late for change in changes)
            shares.append((late - limits.shortfall * total) / problem.gross)
        if limits.cash is not None:
            cash = self.candidates.is_cash
            spent = self.sold[cash].sum() + sum(change.value * cash[change.rows] for change in changes)
            shares.append((spent - problem.cash_held + limits.cash * problem.left) / problem.gross)
        if limits.tracking_risk is not None and length is not None:
            kept = np.maximum(problem.kept_after(total), TOLERANCE * problem.gross)
            excess = length / kept - max(limits.tracking_risk, SOLVER_ZERO)
            shares.append(excess / max(limits.tracking_risk, _LEAST_RISK))
        return _excess(shares)

    def _total_after(self, changes: tuple[Alternatives, ...]) -> Floats:
        return np.asarray(self.total + sum(change.value for change in changes))

    def _most_excess(self, changes: tuple[Alternatives, ...]) -> Floats:
        """One ticket, or the largest lot that is in the list after the changes."""
        lot = self.candidates.amounts.lot
        most = np.full(changes[0].rows.size, self._rules.min_ticket or 0.0)
        listed = lot * (self.sold > 0)
        for row in np.argsort(listed)[-3:]:  # two changes leave one of the three largest as it is
            untouched = np.all([change.rows != row for change in changes], axis=0)
            most = np.maximum(most, listed[row] * untouched)
        for change in changes:
            most = np.maximum(most, lot[change.rows] * (change.amount > 0))
        return most

    def _length_after(self, changes: tuple[Alternatives, ...], total: Floats) -> Floats:
        """Selling d more of one position takes d from its w, and adds d times the weights to every w."""
        problem, risk = self.candidates.problem, self.candidates.risk
        away = self._away
        weights = problem.weights
        square = risk.specific**2
        more = total - self.total
        exposures = away @ risk.loadings + np.outer(more, weights @ risk.loadings)
        variance = square @ away**2 + 2 * more * (square @ (away * weights)) + more**2 * (square @ weights**2)
        for change in changes:
            rows = self.candidates.rows[change.rows]
            exposures -= dense(risk.loadings[rows]) * change.value[:, None]
            variance += square[rows] * change.value * (change.value - 2 * (away[rows] + more * weights[rows]))
        return risk.length(exposures, variance)


def _excess(shares: list[Floats]) -> Floats:
    """The sum of the shares that are positive by more than noise."""
    return np.asarray(sum(np.where(share > TOLERANCE / 2, share, 0.0) for share in shares))


def improved(
    candidates: Candidates, limits: Limits, rules: DeskRules, sold: Floats, steps: tuple[int, int]
) -> TradeLedger:
    """The list after at most so many steps to mend it, and so many more to cheapen it."""
    ledger = TradeLedger(candidates, limits, rules, sold)
    to_mend, to_cheapen = steps
    while to_mend if ledger.breach else to_cheapen:
        after = TradeLedger(candidates, limits, rules, _best_exchange(ledger))
        is_no_better = after.breach > ledger.breach * (1 - _PROGRESS)
        if ledger.breach:
            to_mend -= 1
        else:
            to_cheapen -= 1
            is_no_better |= after.cost >= ledger.cost * (1 - CLOSE_ENOUGH)
        if is_no_better:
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
    changes, place = ([alone], best) if best < rows.size else ([first, second], best - rows.size)
    for change in changes:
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
