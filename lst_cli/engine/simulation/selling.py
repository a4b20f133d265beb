"""One day's sale, under a policy and within that day's capacity (ours)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, divide
from lst_cli.core.errors import InputError
from lst_cli.engine.costs import Costs
from lst_cli.engine.policies import Policy, part_of_day, plan, trades
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.simulation.fixed_point import fixed_point
from lst_cli.engine.simulation.holdings import Holdings

_SLICING = ("pro-rata", "cash-first")


class DaySale(NamedTuple):
    """A sale, in money."""

    securities: float = 0.0  # the value sold, cash aside
    raised: float = 0.0  # for investors, before costs: κ times the value sold, cash included
    cost: float = 0.0
    proceeds: tuple[tuple[int, float], ...] = ()  # what it raises after costs, each with its days to settle
    amounts: Floats | None = None  # of each position; None if nothing is sold


NO_SALE = DaySale()
CostToCover = Callable[[DaySale], float]


def whole_cost(sale: DaySale) -> float:
    """What a sale has to raise besides the need, when the fund bears its cost."""
    return sale.cost


@dataclass(frozen=True, eq=False)
class Market:
    """The portfolio at the start of a run and what selling it costs. Prices stand still."""

    portfolio: Portfolio
    costs: Costs
    delays: list[int]  # the distinct days to settle
    delay_of: Floats  # each position's place among them
    settles_together: bool  # cash at once, and all else on one day: a waterfall need not look beyond today

    @classmethod
    def of(cls, portfolio: Portfolio, costs: Costs) -> "Market":
        """Group the positions by their days to settle."""
        delays, delay_of = np.unique(portfolio.settlement, return_inverse=True)
        live = (portfolio.value > 0) & (portfolio.capacity > 0)
        of_cash, of_rest = (np.unique(portfolio.settlement[live & side]) for side in (portfolio.cash, ~portfolio.cash))
        return cls(portfolio, costs, delays.astype(int).tolist(), delay_of, not of_cash.any() and of_rest.size <= 1)

    def sale(self, amounts: Floats, earlier: DaySale) -> DaySale:
        """What selling these amounts brings. After an earlier sale on the same day, it costs what it adds to that."""
        portfolio = self.portfolio
        if earlier.amounts is None:
            cost = self.costs.of_day(amounts)
        else:
            cost = self.costs.of_day(amounts + earlier.amounts) - self.costs.of_day(earlier.amounts)
        total = float(amounts.sum())
        proceeds = np.bincount(self.delay_of, portfolio.pass_through * amounts - cost)
        return DaySale(
            total - float(amounts[portfolio.cash].sum()),
            portfolio.pass_through * total,
            float(cost.sum()),
            tuple(zip(self.delays, proceeds.tolist())),
            amounts,
        )


def sell(
    market: Market,
    holdings: Holdings,
    policy: Policy,
    need: float,
    *,
    to_cover: CostToCover = whole_cost,
    earlier: DaySale = NO_SALE,
) -> tuple[Holdings, DaySale]:
    """Sell today towards a need in money, and towards the part of the sale's own cost that `to_cover` gives.

    Pro-rata and cash-first finish each slice that they start, as in `coverage`: what is planned and not yet sold counts
    towards the need, so a slow position is waited for, and the liquid ones are not sold again in its place.
    """
    portfolio, slices = market.portfolio, policy in _SLICING
    precision = TOLERANCE * portfolio.net_assets
    backlog = holdings.planned - holdings.raised if slices else 0.0
    if max(need, backlog) <= precision:
        return holdings, NO_SALE
    left = holdings.left
    capacity = portfolio.capacity if earlier.amounts is None else portfolio.capacity - earlier.amounts
    most = np.minimum(left, np.maximum(capacity, 0.0))
    if not most.any():
        return holdings, NO_SALE

    def attempt(amount: float) -> tuple[float, DaySale]:
        lost = 0.0
        if slices:
            owed = plan(holdings.portfolio, policy, holdings.planned + amount, 1) - holdings.sliced
            amounts = np.minimum(np.where(owed > TOLERANCE * portfolio.value, owed, 0.0), most)
            # What has matured or gone to other uses can't give its part of a slice; the rest make up for it.
            lost = portfolio.pass_through * float(np.maximum(owed - left, 0.0).sum())
        elif policy == "waterfall":
            amounts = _fastest(market, left, most, amount)
        else:
            amounts = _even_slice(portfolio, left, most, amount)
        sale = market.sale(amounts, earlier)
        return max(need - backlog + lost + to_cover(sale), 0.0), sale

    amount, sale = fixed_point(attempt, max(need - backlog, 0.0), precision / 10)
    if sale.cost >= sale.raised > 0:
        raise InputError(
            "a day's sale would cost more than it raises", hint="Check the spreads, volatilities and cost model."
        )
    assert sale.amounts is not None
    holdings = holdings.after_slice(sale.amounts, amount) if slices else holdings.after_sale(sale.amounts)
    return holdings, sale


def _fastest(market: Market, left: Floats, most: Floats, amount: float) -> Floats:
    """Today's part of the sale that has an amount in hand soonest."""
    portfolio = market.portfolio
    if not market.settles_together:
        rest = replace(portfolio, value=left * (portfolio.capacity > 0), sellable=np.ones(most.size))
        return np.minimum(trades(rest, "waterfall", amount, 1), most)
    gross = amount / portfolio.pass_through
    return most if gross >= most.sum() else part_of_day(portfolio, most, gross)


def _even_slice(portfolio: Portfolio, left: Floats, most: Floats, amount: float) -> Floats:
    """The same share of every position, as large as the amount asks and the slowest position allows."""
    base = portfolio.sliced
    wanted = amount / portfolio.pass_through / (float(base.sum()) or 1.0)
    return min(wanted, float(divide(most, base, 1.0).min())) * base
