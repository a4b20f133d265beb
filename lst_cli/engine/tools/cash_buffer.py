"""What a cash buffer gains and costs (the paper's section 3.1 and its appendix A.2).

The cost of selling, TC, is taken as straight between closely spaced points. The integrals are then exact: by parts,
`∫ʷ¹ TC(x − w) dF = ∫ TC′(u) · (1 − F(u + w)) du`, and the survival function's integral is known.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TRADING_DAYS, Floats, floor
from lst_cli.engine.costs import Costs
from lst_cli.engine.kernel import Sale
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.statistics.distributions import Distribution

_POINTS = 2000
_APPROXIMATE_POINTS = 100_000  # the approximation's slope is TC′ itself, which needs a finer mesh
_GRID = np.unique(np.concatenate((np.linspace(0, 1, 401), np.geomspace(1e-4, 0.02, 30))))


class CostCurve(NamedTuple):
    """`TC(x)`, as a share of net assets, at rising shares x of the fund from 0 to 1."""

    shares: Floats
    costs: Floats


def stylised_costs(half_spread: float, volatility: float, impact: float, limit: float, approximate: bool) -> CostCurve:
    """`TC(x) = s·x + β·σ·(k·x⁺^1.5 + (x − k·x⁺)^1.5)`, with `k = ⌊x / x⁺⌋` full days and σ daily."""
    points, days = _APPROXIMATE_POINTS if approximate else _POINTS, math.ceil(1 / limit)
    shares = np.linspace(0, 1, points)
    if days < points:  # each day's curve bends most at its start
        steps = np.arange(days)[:, None] + np.linspace(0, 1, points // days + 1)[:-1] ** 2
        shares = np.append(steps[steps * limit < 1 - 1e-9] * limit, 1.0)
    full = floor(shares / limit)
    curved = full * limit**1.5 + np.maximum(shares - full * limit, 0) ** 1.5
    return CostCurve(shares, half_spread * shares + impact * volatility / math.sqrt(TRADING_DAYS) * curved)


def fund_costs(portfolio: Portfolio, costs: Costs, plan: Callable[[float], Floats]) -> CostCurve:
    """A fund's own cost of raising each share of its net assets, by `plan(outflow)`."""
    shares = np.linspace(0, 1, min(max(10_000_000 // portfolio.value.size, 100), _POINTS)) ** 2
    bills = (costs.of_sale(Sale(plan(share * portfolio.net_assets), portfolio.capacity)) for share in shares.tolist())
    return CostCurve(shares, np.array([bill.total.sum() for bill in bills]) / portfolio.net_assets)


class Gain:
    """`gain(w) = ∫₀ʷ (TC(x) − c·x) dF + ∫ʷ¹ (TC(x) − TC(x − w)) dF`, or the paper's `∫₀ʷ TC dF + TC(w)(1 − F(w))`."""

    def __init__(self, curve: CostCurve, redemptions: Distribution, cash_cost: float, approximate: bool) -> None:
        self._shares, self._law, self._cash_cost, self._approximate = curve.shares, redemptions, cash_cost, approximate
        self._slopes = np.diff(curve.costs) / np.diff(curve.shares)
        self._bends = -np.diff(self._slopes, prepend=0.0, append=0.0)
        self._running = np.concatenate(
            ([0.0], np.cumsum(self._slopes * np.diff(redemptions.limited_mean(curve.shares))))
        )

    def _shifted(self, function: Callable[[Floats], Floats], buffers: Floats) -> Floats:
        return np.asarray((function(np.minimum(self._shares + buffers[:, None], 1.0)) * self._bends).sum(axis=1))

    def at(self, buffers: Floats) -> Floats:
        """The expected gain of each buffer, for one redemption."""
        if self._approximate:
            return np.interp(buffers, self._shares, self._running)
        law = self._law
        paid_in_cash = law.limited_mean(buffers) - buffers * law.survival(buffers)
        gain = self._running[-1] - self._shifted(law.limited_mean, buffers) - self._cash_cost * paid_in_cash
        return np.where(buffers > 0, gain, 0.0)

    @cached_property
    def on_grid(self) -> Floats:
        """The gain on the grid that the search for the optimum starts from."""
        return self.at(_GRID)

    def slope(self, buffers: Floats) -> Floats:
        """`gain′(w)`."""
        law = self._law
        if self._approximate:
            piece = np.minimum(np.searchsorted(self._shares, buffers, "right"), self._slopes.size) - 1
            return np.asarray(self._slopes[piece] * law.survival(buffers))
        return -self._shifted(law.survival, buffers) - self._cash_cost * law.weighted_density(buffers)


@dataclass(frozen=True)
class Market:
    """Yearly returns and risks of the assets and of cash."""

    premium: float
    volatility: float
    cash_return: float
    cash_volatility: float
    correlation: float

    @property
    def gap_variance(self) -> float:
        """`σ_cash² + σ_asset² − 2ρ·σ_cash·σ_asset`."""
        return max(
            self.cash_volatility**2
            + self.volatility**2
            - 2 * self.correlation * self.cash_volatility * self.volatility,
            0,
        )

    def with_buffer(self, buffer: float) -> dict[str, float]:
        """The fund's return and risk with a buffer w, against the fully invested fund."""
        cash, assets = buffer * self.cash_volatility, (1 - buffer) * self.volatility
        volatility = math.sqrt(max(cash**2 + assets**2 + 2 * self.correlation * cash * assets, 0))
        tracking_error, excess = buffer * math.sqrt(self.gap_variance), (1 - buffer) * self.premium
        return {
            "expected_return": self.cash_return + excess,
            "volatility": volatility,
            "tracking_error": tracking_error,
            "beta": 1 - buffer + (self.correlation * cash / self.volatility if self.volatility else 0),
            "sharpe_ratio": excess / volatility if volatility else math.nan,
            "information_ratio": -buffer * self.premium / tracking_error if tracking_error else math.nan,
        }


@dataclass(frozen=True)
class Buffer:
    """`net cost(w) = w·premium + λ/2·w²·gap variance − events·gain(w)`."""

    gain: Gain
    market: Market
    risk_aversion: float
    events: float

    def _carry(self, buffers: Floats) -> Floats:
        return np.asarray(
            buffers * self.market.premium + self.risk_aversion / 2 * buffers**2 * self.market.gap_variance
        )

    def net_cost(self, buffers: Floats) -> Floats:
        """Each buffer's yearly cost less its gain, as a share of net assets."""
        return self._carry(buffers) - self.events * self.gain.at(buffers)

    def break_even_premium(self, buffers: Floats) -> Floats:
        """`events·gain′(w) − λ·w·gap variance`: the premium under which a little more cash pays."""
        return self.events * self.gain.slope(buffers) - self.risk_aversion * buffers * self.market.gap_variance

    def optimum(self) -> tuple[float, float]:
        """The global minimum on [0, 1], and the net cost there. A trading limit gives the curve several dips."""
        costs = self._carry(_GRID) - self.events * self.gain.on_grid
        padded = np.concatenate(([np.inf], costs, [np.inf]))
        dips = np.flatnonzero((costs <= padded[:-2]) & (costs <= padded[2:]))
        best = 0.0, 0.0
        for dip in dips[np.argsort(costs[dips], kind="stable")][:3]:
            points, lowest = _GRID, int(dip)
            for _ in range(6):
                points = np.linspace(points[max(lowest - 1, 0)], points[min(lowest + 1, points.size - 1)], 9)
                found = self.net_cost(points)
                lowest = int(found.argmin())
            if found[lowest] < best[1] - 1e-15:
                best = float(points[lowest]), float(found[lowest])
        return best
