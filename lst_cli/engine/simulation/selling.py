"""One day's sale, under a policy and within that day's capacity (ours)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, divide
from lst_cli.core.errors import InputError
from lst_cli.engine.policies import Policy, part_of_day, plan, trades
from lst_cli.engine.scan import fixed_point
from lst_cli.engine.simulation.inventory import Inventory
from lst_cli.engine.simulation.markets import NO_SALE, DaySale, Market

_SLICING = ("pro-rata", "cash-first")


def whole_cost(sale: DaySale) -> float:
    """What a sale has to raise besides the need, when the fund bears its cost."""
    return sale.cost


def sell(
    market: Market,
    inventory: Inventory,
    day: int,
    need: float,
    *,
    policy: Policy = "waterfall",
    to_cover: Callable[[DaySale], float] = whole_cost,
    earlier: DaySale = NO_SALE,
) -> tuple[Inventory, DaySale]:
    """Sell on a day towards a need in money, and towards the part of the sale's own cost that `to_cover` gives.

    Pro-rata and cash-first finish each slice that they start, as in `coverage`: what is planned and not yet sold counts
    towards the need, so a slow position is waited for, and the liquid ones are not sold again in its place.
    """
    portfolio, slices = market.portfolio, policy in _SLICING
    precision = TOLERANCE * portfolio.net_assets
    backlog = inventory.planned - inventory.raised if slices else 0.0
    if max(need, backlog) <= precision:
        return inventory, NO_SALE
    left = market.left(inventory, day)
    capacity = portfolio.capacity if earlier.amounts is None else np.maximum(portfolio.capacity - earlier.amounts, 0.0)
    most = np.minimum(left, capacity)
    if not most.any():
        return inventory, NO_SALE

    def attempt(amount: float) -> tuple[float, DaySale]:
        lost = 0.0
        if slices:
            owed, lost = _owed_to_slices(inventory, policy, amount, market.horizon)
            amounts = np.minimum(owed, most)
        elif policy == "waterfall":
            amounts = _fastest(market, left, most, amount)
        else:
            amounts = _even_slice(inventory, most, amount)
        sale = market.sale(amounts, earlier)
        return max(need - backlog + lost + to_cover(sale), 0.0), sale

    amount, sale = fixed_point(attempt, max(need - backlog, 0.0), precision / 10)
    if sale.cost >= sale.raised > 0:
        raise InputError(
            "a day's sale would cost more than it raises", hint="Check the spreads, volatilities and cost model."
        )
    assert sale.amounts is not None
    return inventory.after_slice(sale.amounts, amount) if slices else inventory.after_sale(sale.amounts), sale


def _owed_to_slices(inventory: Inventory, policy: Policy, amount: float, horizon: int) -> tuple[Floats, float]:
    """What each position still owes the plan once that has grown by an amount; and what the plan has lost.

    A position that has matured, or gone to other uses, can't give its part. The others make up for it.
    """
    portfolio = inventory.portfolio
    owed = plan(portfolio, policy, inventory.planned + amount, horizon) - inventory.sliced
    owed = np.where(owed > TOLERANCE * portfolio.value, owed, 0.0)
    lost = np.maximum(owed - inventory.left_of(portfolio.plannable), 0.0)
    return owed, portfolio.pass_through * float(lost.sum())


def _fastest(market: Market, left: Floats, most: Floats, amount: float) -> Floats:
    """Today's part of the sale that has an amount in hand soonest."""
    portfolio = market.portfolio
    if not market.settles_together:
        rest = replace(portfolio, value=left * (portfolio.capacity > 0), sellable=np.ones(most.size))
        return np.minimum(trades(rest, "waterfall", amount, 1), most)
    gross = amount / portfolio.pass_through
    return most if gross >= most.sum() else part_of_day(portfolio, most, gross)


def _even_slice(inventory: Inventory, most: Floats, amount: float) -> Floats:
    """The same share of every position still held, as large as the amount asks and the slowest position allows."""
    base = np.where(inventory.value > 0, inventory.portfolio.sliced, 0.0)
    wanted = amount / inventory.portfolio.pass_through / (float(base.sum()) or 1.0)
    return min(wanted, float(divide(most, base, 1.0).min())) * base
