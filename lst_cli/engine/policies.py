"""What each liquidation policy plans to sell, in money (the paper's section 2.2; cash-first is ours)."""

import math
from typing import Literal, get_args

import numpy as np

from lst_cli.core.arrays import Floats, at_least, divide
from lst_cli.engine.kernel import reach
from lst_cli.engine.portfolio import Portfolio

Policy = Literal["pro-rata", "optimal-pro-rata", "waterfall", "cash-first"]
POLICIES: tuple[Policy, ...] = get_args(Policy)


def plan(portfolio: Portfolio, policy: Policy, outflow: float, horizon: float) -> Floats:
    """The planned sale q for an outflow N and a horizon τ.

    waterfall: `α·v`. pro-rata: `min(f, α)·v`, with the share f that raises N. cash-first: cash, then the same for
    what is still owed. optimal-pro-rata: `φ·v`, the largest slice that is done within τ.
    """
    if policy == "waterfall":
        return portfolio.available
    if policy == "optimal-pro-rata":
        return largest_slice(portfolio, horizon)[0] * portfolio.sliced
    gross = outflow / portfolio.pass_through
    if policy == "pro-rata":
        return _slice(portfolio, portfolio.sliced, gross)
    cash = _spend_cash(portfolio, gross)
    spent = float(cash.sum())
    return (
        cash if at_least(spent, gross) else cash + _slice(portfolio, portfolio.sliced * ~portfolio.cash, gross - spent)
    )


def _slice(portfolio: Portfolio, base: Floats, gross: float) -> Floats:
    total = float(base.sum())
    return np.minimum(gross / total if total else 0.0, portfolio.sellable) * base


def _spend_cash(portfolio: Portfolio, gross: float) -> Floats:
    """Cash up to `gross`, soonest settled first; balances that settle together go in proportion."""
    spent = np.zeros(portfolio.value.size)
    held = portfolio.available[portfolio.cash]
    if held.size:
        _, group = np.unique(portfolio.settlement[portfolio.cash], return_inverse=True)
        totals = np.bincount(group, held)
        used = np.clip(gross - (np.cumsum(totals) - totals), 0, totals)
        spent[portfolio.cash] = held * divide(used, totals, 0.0)[group]
    return spent


def sellable_by(portfolio: Portfolio, day: float) -> Floats:
    """`min(α·v, (day − d)⁺·C)`: the most that each position can bring in by `day`."""
    return portfolio.whole_sale.by(day)


def largest_slice(portfolio: Portfolio, horizon: float) -> tuple[float, int]:
    """`φ = min_i min(α, (τ − d)⁺·C / v)`, and the position that sets it."""
    shares = divide(sellable_by(portfolio, horizon), portfolio.sliced, np.inf)
    limiting = int(shares.argmin())
    return (float(shares[limiting]) if math.isfinite(shares[limiting]) else 0.0), limiting


def trades(portfolio: Portfolio, policy: Policy, outflow: float, horizon: float) -> Floats:
    """The plan as it would be traded: a waterfall stops once the outflow is met."""
    if policy != "waterfall":
        return plan(portfolio, policy, outflow, horizon)
    gross = outflow / portfolio.pass_through
    sale = portfolio.whole_sale
    day = sale.first_day(gross)
    if math.isinf(day):
        return sale.attainable
    before = sale.by(day - 1)
    return before + part_of_day(portfolio, sale.by(day) - before, gross - float(before.sum()))


def part_of_day(portfolio: Portfolio, most: Floats, gross: float) -> Floats:
    """Raise `gross` within one day, from at most `most`: cash at once, then everything at its own speed."""
    cash = most * portfolio.cash
    held = float(cash.sum())
    if at_least(held, gross):
        return cash * min(1.0, gross / held) if held else cash
    speed = np.where(portfolio.cash, 0.0, portfolio.capacity)
    time = reach(most - cash, speed, gross - held)
    return most if time >= 1 else cash + np.minimum(most, time * speed)
