"""High-quality liquid assets: cash conversion factors instead of volumes.

The source is T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 2.1.2. A factor (CCF)
is the share of a position's value that counts as cash.
"""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Floats, Mask, divide
from lst_cli.engine.portfolio import Portfolio


def liquid_share(portfolio: Portfolio, factors: Floats) -> float:
    """`κ · Σ w · CCF` over long positions, as a share of net assets."""
    return portfolio.pass_through * float((portfolio.value * factors).sum()) / portfolio.net_assets


def usable_factors(portfolio: Portfolio, factors: Floats, deposits: Mask, day: int) -> Floats:
    """The factors on what can be used by a day (ours).

    That is the free and sellable share, cash and margin gains only once they have come, a deposit only once it has
    matured, a lump once it is sold, and no more of a held fund than its terms let out.
    """
    timetable = portfolio.timetable
    unfenced = replace(portfolio, timetable=timetable and replace(timetable, fences=()))
    at_hand = divide(unfenced.whole_sale.by(day), portfolio.value, 1.0)
    if timetable is None:
        return factors * np.where(portfolio.cash, at_hand, portfolio.sellable)
    sellable = np.where(timetable.maturity <= day, timetable.repayable, portfolio.sellable)
    free = np.minimum(timetable.free_on(day), sellable) * ~(deposits & (timetable.maturity > day))
    usable = factors * np.where(portfolio.cash, at_hand, free) * portfolio.value
    usable = np.where(timetable.on_terms, np.minimum(usable, portfolio.whole_sale.by(day)), usable)
    usable[timetable.lumps.rows] *= portfolio.settlement[timetable.lumps.rows] < day
    for fence in timetable.fences:
        usable[fence.rows] = fence.let_through(usable, portfolio.value, day)
    return divide(usable, portfolio.value, 0.0)


def herfindahl(sizes: Floats) -> float:
    """`H = Σ w²`, with the sizes rescaled to add up to 1; 0 if there are none."""
    total = sizes.sum()
    return float(((sizes / total) ** 2).sum()) if total > 0 else 0.0


def specific_risk(
    size_ratio: float, concentration_ratio: float, size_slope: float, concentration_slope: float, cap: float
) -> float:
    """`SF = min(SF⁺, ξ_s · (TNA/TNA* − 1)⁺ + ξ_c · (√(H/H*) − 1)⁺)`, from the two ratios."""
    size = size_slope * max(0.0, size_ratio - 1)
    return min(cap, size + concentration_slope * max(0.0, float(np.sqrt(concentration_ratio)) - 1))


def risk_sensitive_factors(
    day: int, speed: Floats, loss: Floats, max_drawdown: Floats, specific: float, conservative: bool
) -> Floats:
    """`CCF(τ) = min(1, λτ) · (1 − min(MDD, η√(τ/2))) · (1 − SF)`; the conservative form has `η√τ`.

    τ is the horizon in days, λ the share sold a day, η the loss per root day, MDD the largest loss, and SF the fund's
    specific risk. All but τ are fractions.
    """
    drawdown = np.minimum(max_drawdown, loss * np.sqrt(day if conservative else day / 2))
    factors: Floats = np.minimum(1.0, speed * day) * (1 - drawdown) * (1 - specific)
    return factors
