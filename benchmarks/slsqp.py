"""The optimal liquidation problem for scipy's SLSQP, written from the methods page with exact gradients."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize


def solve(table: Path, redemption: float, max_risk: float, max_shortfall: float) -> tuple[float, bool]:
    """The cost that SLSQP reaches from a pro-rata start on a `varied_fund`, and whether that sale meets the limits."""
    value, volume, spread, volatility = np.loadtxt(table, delimiter=",", skiprows=1, usecols=(1, 2, 3, 4)).T
    size, outflow = value.size, redemption * value.sum()
    weight, limit = value / value.sum(), 0.1 * volume / outflow  # sales are shares of the outflow
    impact = 0.4 * volatility / math.sqrt(260)
    covariance = np.outer(volatility, volatility) * (0.3 + 0.7 * np.eye(size)) * (redemption / (1 - redemption)) ** 2

    def day(sold: Any) -> tuple[Any, Any]:
        x = 0.1 * sold / limit
        shape = np.where(x <= 0.05, np.sqrt(x), x / math.sqrt(0.05))
        return sold * impact * shape, impact * shape * np.where(x <= 0.05, 1.5, 2)

    def cost(sold: Any) -> tuple[float, Any]:
        full, rest = np.divmod(np.maximum(sold, 0), limit)
        part, slope = day(rest)
        return 1e4 * float((spread * sold + full * day(limit)[0] + part).sum()), 1e4 * (spread + slope)

    limits: list[dict[str, Any]] = [
        {"type": "eq", "fun": lambda sold: sold.sum() - 1, "jac": lambda sold: np.ones(size)},
        {
            "type": "ineq",
            "fun": lambda sold: 1 - (sold - weight) @ covariance @ (sold - weight) / max_risk**2,
            "jac": lambda sold: -2 * covariance @ (sold - weight) / max_risk**2,
        },
        {
            "type": "ineq",
            "fun": lambda sold: max_shortfall - np.maximum(sold - limit, 0).sum(),
            "jac": lambda sold: -1.0 * (sold > limit),
        },
    ]
    bounds = [(0, most) for most in weight / redemption]
    found = minimize(
        cost, weight, jac=True, method="SLSQP", bounds=bounds, constraints=limits, options={"maxiter": 1000}
    )
    return cost(found.x)[0] / 1e4, abs(found.x.sum() - 1) < 1e-6 and all(
        one["fun"](found.x) > -1e-4 for one in limits[1:]
    )
