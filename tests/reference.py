"""Coverage worked out the slow way, from the methods page alone: one position and one day at a time."""

import math
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from lst_cli.engine.portfolio import build_portfolio


@dataclass
class Holding:
    value: float
    capacity: float
    sellable: float = 1.0
    settlement: int = 0

    @property
    def is_cash(self):
        return math.isinf(self.capacity)


@dataclass
class Book:
    """Long holdings, a loan against them, and the share that slicing may skip."""

    holdings: list
    loan_share: float = 0.0
    skip: float = 0.0

    @property
    def kappa(self):
        return 1 - self.loan_share

    @property
    def net_assets(self):
        return self.kappa * sum(one.value for one in self.holdings)

    def portfolio(self):
        rows = [*self.holdings, Holding(self.net_assets - self.net_assets / self.kappa, 0), Holding(0, 0)]
        arrays = {
            name: np.array([getattr(one, name) for one in rows], float)
            for name in ("value", "capacity", "sellable", "settlement")
        }
        return build_portfolio(
            **arrays, cash=np.array([one.is_cash for one in rows]), net_assets=self.net_assets
        ).skipping(self.skip)

    def skipped(self):
        def days(one):
            return one.value / one.capacity + one.settlement if one.capacity and one.sellable else math.inf

        chosen, total = [], 0
        for one in sorted((one for one in self.holdings if not one.is_cash), key=lambda one: (-days(one), one.value)):
            total += one.value
            if total > self.skip * self.net_assets * (1 + 1e-12):
                break
            chosen.append(id(one))
        return [id(one) in chosen for one in self.holdings]

    def plan(self, policy, outflow, horizon):
        pairs = list(zip(self.holdings, self.skipped()))
        base = self.net_assets - self.kappa * sum(one.value for one, out in pairs if out)
        if policy == "waterfall":
            return [one.sellable * one.value for one in self.holdings]
        if policy == "pro-rata":
            return [0 if out else min(outflow / base, one.sellable) * one.value for one, out in pairs]
        if policy == "optimal-pro-rata":
            reach = [
                min(
                    one.sellable,
                    (horizon - one.settlement) * one.capacity / one.value if horizon > one.settlement else 0,
                )
                for one, out in pairs
                if not out
            ]
            return [0 if out else min(reach) * one.value for one, out in pairs]
        spent, wanted = {}, outflow / self.kappa
        for one in sorted((one for one in self.holdings if one.is_cash), key=lambda one: one.settlement):
            spent[id(one)] = min(one.sellable * one.value, wanted)
            wanted -= spent[id(one)]
        base -= self.kappa * sum(one.value for one in self.holdings if one.is_cash)
        share = self.kappa * wanted / base if base > 1e-9 else 0
        return [spent.get(id(one), 0 if out else min(share, one.sellable) * one.value) for one, out in pairs]

    def raised(self, policy, outflow, horizon, days):
        """The cash in hand at the end of each day."""
        arrivals = [0.0] * days
        for one, left in zip(self.holdings, self.plan(policy, outflow, horizon)):
            for day in range(days - one.settlement):
                today = min(left, one.capacity)
                left -= today
                arrivals[day + one.settlement] += self.kappa * today
        return [sum(arrivals[: day + 1]) for day in range(days)]


holdings = st.builds(
    Holding,
    value=st.integers(1, 1000).map(float),
    capacity=st.sampled_from([0, 3, 7.5, 20, 50, 130, 2000, math.inf]),
    sellable=st.sampled_from([1, 1, 1, 0.5, 0.1, 0]),
    settlement=st.sampled_from([0, 0, 1, 2, 5]),
)
books = st.builds(
    Book, st.lists(holdings, min_size=1, max_size=6), st.sampled_from([0, 0, 0.2]), st.sampled_from([0, 0, 0.05, 0.3])
)
policies = st.sampled_from(["pro-rata", "optimal-pro-rata", "waterfall", "cash-first"])
rates = st.integers(1, 100).map(lambda percent: percent / 100)


def slow_rcr(book, policy, outflow, day):
    return book.raised(policy, outflow, day, day)[-1] / outflow


def thinner(book, multiplier):
    """The book at another volume, with the same positions skipped."""
    scaled = Book(
        [
            Holding(one.value, one.capacity * (1 if one.is_cash else multiplier), one.sellable, one.settlement)
            for one in book.holdings
        ],
        book.loan_share,
    )
    scaled.skipped = book.skipped
    return scaled
