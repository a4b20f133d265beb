"""High-quality liquid assets: cash conversion factors instead of volumes (the paper's section 2.1.2)."""

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.engine.portfolio import Portfolio


def liquid_share(portfolio: Portfolio, factors: Floats) -> float:
    """`κ · Σ w · CCF` over long positions, as a share of net assets."""
    return portfolio.pass_through * float((portfolio.value * factors).sum()) / portfolio.net_assets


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

    λ is the share sold a day and η the loss per root day.
    """
    drawdown = np.minimum(max_drawdown, loss * np.sqrt(day if conservative else day / 2))
    factors: Floats = np.minimum(1.0, speed * day) * (1 - drawdown) * (1 - specific)
    return factors
