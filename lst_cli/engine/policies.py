"""What each liquidation policy plans to sell, in money (the paper's section 2.2; cash-first is ours)."""

import math
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, at_least, divide
from lst_cli.engine.kernel import reach
from lst_cli.engine.portfolio import Portfolio

Policy = Literal["pro-rata", "optimal-pro-rata", "waterfall", "cash-first"]
POLICIES: tuple[Policy, ...] = get_args(Policy)


def plan(portfolio: Portfolio, policy: Policy, outflow: float, horizon: float) -> Floats:
    """The amount q that a policy plans to raise from each position, for an outflow N and a horizon τ.

    waterfall: `α·v`. pro-rata: `min(f, α)·v`, with the share f that raises N. cash-first: cash, then what matures
    within τ, then such a share of the rest. optimal-pro-rata: `φ·v`, the largest slice that is done within τ.
    """
    if policy == "waterfall":
        return portfolio.whole_sale.amount
    if policy == "optimal-pro-rata":
        return largest_slice(portfolio, horizon)[0] * portfolio.sliced
    gross = outflow / portfolio.pass_through
    if policy == "pro-rata":
        return _slice(portfolio, portfolio.sliced, gross)
    rows, turn = spent_first(portfolio, horizon)
    first = np.zeros(portfolio.value.size)
    first[rows] = _spend_in_turn(portfolio.plannable[rows] * portfolio.value[rows], turn, gross)
    spent = float(first.sum())
    if at_least(spent, gross):
        return first
    return first + _slice(portfolio, portfolio.sliced * ~rows, gross - spent)


def _slice(portfolio: Portfolio, base: Floats, gross: float) -> Floats:
    total = float(base.sum())
    return np.minimum(gross / total if total else 0.0, portfolio.plannable) * base


def spent_first(portfolio: Portfolio, horizon: float) -> tuple[Mask, Ints]:
    """What cash-first spends before it sells, and the turn of each: cash by settlement, then maturities by day."""
    rows, order = portfolio.cash, portfolio.settlement
    if portfolio.timetable is not None:
        maturity = portfolio.timetable.maturity
        rows = rows | (np.isfinite(maturity) & (maturity <= horizon))
        order = np.where(portfolio.cash, order, order.max() + maturity)
    return rows, np.unique(order[rows], return_inverse=True)[1]


def _spend_in_turn(held: Floats, turn: Ints, gross: float) -> Floats:
    """Up to `gross`. Amounts that have the same turn go in proportion."""
    if not held.size:
        return held
    totals = np.bincount(turn, held)
    used = np.clip(gross - (np.cumsum(totals) - totals), 0, totals)
    return np.asarray(held * divide(used, totals, 0.0)[turn])


def largest_slice(portfolio: Portfolio, horizon: float) -> tuple[float, int]:
    """`φ = min_i min(α, (τ − d)⁺·C / v)`, and the position that sets it."""
    shares = divide(portfolio.whole_sale.by(horizon), portfolio.sliced, np.inf)
    limiting = int(shares.argmin())
    return (float(shares[limiting]) if math.isfinite(shares[limiting]) else 0.0), limiting


def repayments(portfolio: Portfolio, policy: Policy, outflow: float, horizon: float) -> Floats:
    """The part of a plan that matures within the horizon. It counts as raised, and is not sold."""
    matured = portfolio.matured_by(horizon)
    if not matured.any():
        return matured
    if policy == "waterfall":
        return matured * min(outflow / portfolio.pass_through / float(matured.sum()), 1.0)
    return np.minimum(matured, plan(portfolio, policy, outflow, horizon))


def trades(portfolio: Portfolio, policy: Policy, outflow: float, horizon: float) -> Floats:
    """The plan as it would be traded: without `repayments`, and a waterfall stops once the outflow is met."""
    if portfolio.timetable is not None:
        desk = portfolio.for_trading(horizon)
        if policy != "waterfall":
            return np.minimum(plan(portfolio, policy, outflow, horizon), desk.available)
        repaid = portfolio.pass_through * float(portfolio.matured_by(horizon).sum())
        if at_least(repaid, outflow):
            return 0 * desk.value
        in_time = portfolio.whole_sale.by(horizon) if portfolio.timetable.fences else None
        if in_time is not None and at_least(portfolio.pass_through * float(in_time.sum()), outflow):
            # A master sells during its notice, which a desk's delay can't show: take only what is cash in time.
            desk = replace(desk, sellable=np.minimum(desk.sellable, divide(in_time, desk.value, 0.0)))
        return trades(desk, policy, outflow - repaid, horizon)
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
    cash = portfolio.cash_rows
    held, sold = float(most[cash].sum()), np.zeros(most.size)
    if at_least(held, gross):
        sold[cash] = most[cash] * (min(1.0, gross / held) if held else 1.0)
        return sold
    speed = portfolio.market_speed
    time = reach(most, speed, gross - held)  # cash has no speed, and so takes no part
    if time >= 1:
        return most
    np.minimum(most, time * speed, out=sold)
    sold[cash] = most[cash]
    return sold
