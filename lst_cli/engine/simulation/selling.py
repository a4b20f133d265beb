"""Sells a portfolio down day by day, under a policy and within each day's capacity."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, divide
from lst_cli.engine.costs import Costs
from lst_cli.engine.policies import Policy, part_of_day, plan, trades
from lst_cli.engine.portfolio import Portfolio


class DaySale(NamedTuple):
    """One day's sale, in money."""

    securities: float  # value sold, cash aside
    cash_used: float
    for_investors: float  # κ times both
    cost: float
    proceeds: dict[int, float]  # net of cost, by days until they settle


NO_SALE = DaySale(0.0, 0.0, 0.0, 0.0, {})


class Seller:
    """Keeps what has been sold. Pro-rata and cash-first finish each slice that they start, as in `coverage`."""

    def __init__(self, portfolio: Portfolio, costs: Costs, policy: Policy) -> None:
        self._portfolio, self._costs, self._policy = portfolio, costs, policy
        self._delays, self._delay_of = np.unique(portfolio.settlement, return_inverse=True)
        self._dust = 1e-13 * portfolio.available
        self._slices = policy in ("pro-rata", "cash-first")
        # Where cash comes first and all else settles together, a waterfall need not look beyond today.
        delays = [
            np.unique(portfolio.settlement[side & (portfolio.value > 0) & (portfolio.capacity > 0)])
            for side in (portfolio.cash, ~portfolio.cash)
        ]
        self._looks_ahead = delays[0].any() or delays[1].size > 1
        self._planned = self._raised = 0.0  # for investors, before costs
        self.sold = np.zeros(portfolio.value.size)

    def sell(self, need: float, cover_cost: bool) -> DaySale:
        """Sell today so that `need` is raised, counting what is planned already; with `cover_cost`, after costs."""
        portfolio = self._portfolio
        backlog = self._planned - self._raised if self._slices else 0.0
        left = portfolio.available - self.sold
        most = np.minimum(left * (left > self._dust), portfolio.capacity)
        if max(need, backlog) <= 1e-12 * portfolio.net_assets or not most.any():
            return NO_SALE
        need -= backlog
        amount, before = max(need, 0.0), None
        for _ in range(40):  # the secant method, on `amount = need + cost(amount)`
            today = self._trades(amount, most)
            cost = self._costs.of_day(today)
            miss = max(need + cover_cost * float(cost.sum()), 0.0) - amount
            if abs(miss) <= 1e-13 * portfolio.net_assets or (miss > 0 and not self._slices and today is most):
                break
            slope = (before[1] - miss) / (amount - before[0]) if before and amount != before[0] else 1.0
            before, amount = (amount, miss), max(amount + miss / (slope if slope > 0.1 else 1.0), 0.0)
        self.sold += today
        total, cash = float(today.sum()), float(today[portfolio.cash].sum())
        self._planned += amount
        self._raised += portfolio.pass_through * total
        proceeds = np.bincount(self._delay_of, portfolio.pass_through * today - cost)
        settling = {int(delay): float(money) for delay, money in zip(self._delays, proceeds) if money}
        return DaySale(total - cash, cash, portfolio.pass_through * total, float(cost.sum()), settling)

    def _trades(self, amount: float, most: Floats) -> Floats:
        portfolio = self._portfolio
        gross = amount / portfolio.pass_through
        if self._slices:
            owed = plan(portfolio, self._policy, self._planned + amount, 1) - self.sold
            return np.minimum(owed * (owed > self._dust), most)
        if self._policy == "waterfall" and self._looks_ahead:
            rest = replace(portfolio, value=(portfolio.available - self.sold) * (most > 0), sellable=np.ones(most.size))
            return np.minimum(trades(rest, "waterfall", amount, 1), most)
        if self._policy == "waterfall":
            return most if gross >= most.sum() else part_of_day(portfolio, most, gross)
        base = portfolio.sliced
        return min(gross / (float(base.sum()) or 1.0), float(divide(most, base, 1.0).min())) * base
