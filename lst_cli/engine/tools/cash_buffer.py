"""What a cash buffer gains and costs.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 3.1.2.

    w       the buffer, as a share of net assets
    x       a redemption, as a share of net assets, with distribution F
    TC(x)   the cost of selling x, as a share of net assets
    c       the cost of using cash, as a share of what is used

TC is taken as straight between closely spaced points. The integrals are then exact: by parts,
`∫ʷ¹ TC(x − w) dF = ∫ TC′(u) · (1 − F(u + w)) du`, and the survival function's integral is known.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, TRADING_DAYS, Floats, floor
from lst_cli.engine.costs import Costs
from lst_cli.engine.kernel import Sale
from lst_cli.engine.policies import trades
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.statistics.distributions import Capped, Distribution, PowerDistribution

_POINTS = 2000  # on the curve of costs
_MOST_WORK = 10_000_000  # points times positions: a large fund gets fewer points
_APPROXIMATE_POINTS = 100_000  # the approximation's slope is TC′ itself, which needs a finer mesh
# The search for the optimum starts from these buffers, and closes in on the deepest dips, four times nearer each step.
_GRID = np.array(sorted({*np.linspace(0, 1, 401), *np.geomspace(1e-4, 0.02, 30)}))
_AT_ONCE = 10  # buffers. So few keep the arrays in the processor's cache
_DIPS, _REFINEMENTS = 3, 6
_ETAS, _PREMIUMS = (0.5, 1.0, 2.0, 3.0), (0.0025, 0.005, 0.01, 0.025)  # those of the paper's tables


class CostCurve(NamedTuple):
    """`TC(x)`, as a share of net assets, at rising shares x of the fund from 0 to 1."""

    shares: Floats
    costs: Floats


def stylised_costs(half_spread: float, volatility: float, impact: float, limit: float, approximate: bool) -> CostCurve:
    """`TC(x) = s·x + β·σ·(k·x⁺^1.5 + (x − k·x⁺)^1.5)`, with `k = ⌊x / x⁺⌋` full days of selling.

    s is the half spread, β the impact coefficient, σ the volatility (given yearly, and used daily), and x⁺ the limit:
    the share of the fund that is sold in a day.
    """
    points = _APPROXIMATE_POINTS if approximate else _POINTS
    days = math.ceil(1 / limit)
    shares = np.linspace(0, 1, points)
    if days < points:  # each day's curve bends most at its start
        steps = np.arange(days)[:, None] + np.linspace(0, 1, points // days + 1)[:-1] ** 2
        shares = np.append(steps[steps * limit < 1 - TOLERANCE] * limit, 1.0)
    full = floor(shares / limit)
    curved = full * limit**1.5 + np.maximum(shares - full * limit, 0) ** 1.5
    return CostCurve(shares, half_spread * shares + impact * volatility / math.sqrt(TRADING_DAYS) * curved)


def fund_costs(portfolio: Portfolio, costs: Costs, horizon: int) -> CostCurve:
    """A fund's own cost of raising each share of its net assets, pro rata (ours).

    What matures within the horizon is not sold, and costs nothing.
    """
    shares = np.linspace(0, 1, min(max(_MOST_WORK // portfolio.value.size, 100), _POINTS)) ** 2
    plans = (trades(portfolio, "pro-rata", share * portfolio.net_assets, horizon) for share in shares.tolist())
    capacity = portfolio.for_trading(horizon).capacity
    bills = (costs.of_sale(Sale(amounts, capacity)) for amounts in plans)
    return CostCurve(shares, np.array([bill.total.sum() for bill in bills]) / portfolio.net_assets)


class Gain:
    """The trading cost that a buffer is expected to save on one redemption, as a share of net assets.

    `gain(w) = ∫₀ʷ (TC(x) − c·x) dF + ∫ʷ¹ (TC(x) − TC(x − w)) dF`: a redemption within the buffer needs no sale, and a
    larger one a smaller sale. The paper's approximation is `∫₀ʷ TC dF + TC(w) · (1 − F(w))`.
    """

    def __init__(
        self, curve: CostCurve, redemptions: Distribution, cash_cost: float, approximate: bool, cap: float | None = None
    ) -> None:
        self._curve, self._shares, self.law = curve, curve.shares, redemptions
        self._cash_cost, self._approximate, self._cap = cash_cost, approximate, cap
        self.let_out = redemptions if cap is None else Capped(redemptions, cap)
        self._slopes = np.diff(curve.costs) / np.diff(curve.shares)
        self._bends = -np.diff(self._slopes, prepend=0.0, append=0.0)
        by_piece = self._slopes * np.diff(self.let_out.limited_mean(curve.shares))
        self._running = np.concatenate(([0.0], np.cumsum(by_piece)))

    def under(self, redemptions: Distribution) -> "Gain":
        """The gain on the same costs, with other redemptions."""
        return Gain(self._curve, redemptions, self._cash_cost, self._approximate, self._cap)

    def _shifted(self, function: Callable[[Floats], Floats], buffers: Floats) -> Floats:
        """`∫ TC′(u) · g′(u + w) du` for a function g, summed over the points at which TC bends."""
        sums = np.empty(buffers.size)
        for start in range(0, buffers.size, _AT_ONCE):
            shifted = np.minimum(self._shares + buffers[start : start + _AT_ONCE, None], 1.0)
            sums[start : start + _AT_ONCE] = (function(shifted) * self._bends).sum(axis=1)
        return sums

    def at(self, buffers: Floats) -> Floats:
        """The expected gain of each buffer, for one redemption."""
        if self._approximate:
            return np.interp(buffers, self._shares, self._running)
        law = self.let_out
        paid_in_cash = law.limited_mean(buffers) - buffers * law.survival(buffers)
        gain = self._running[-1] - self._shifted(law.limited_mean, buffers) - self._cash_cost * paid_in_cash
        return np.where(buffers > 0, gain, 0.0)

    @cached_property
    def on_grid(self) -> Floats:
        """The gain on the grid that the search for the optimum starts from."""
        return self.at(_GRID)

    def slope(self, buffers: Floats) -> Floats:
        """`gain′(w)`: what a little more cash adds to the gain, for each unit of cash added."""
        law = self.let_out
        if self._approximate:
            piece = np.minimum(np.searchsorted(self._shares, buffers, "right"), self._slopes.size) - 1
            return np.asarray(self._slopes[piece] * law.survival(buffers))
        return -self._shifted(law.survival, buffers) - self._cash_cost * law.weighted_density(buffers)


@dataclass(frozen=True)
class Returns:
    """Yearly returns and risks of the assets and of cash."""

    premium: float  # what the assets earn over cash
    volatility: float  # σ_asset
    cash_return: float
    cash_volatility: float  # σ_cash
    correlation: float  # ρ

    @property
    def gap_variance(self) -> float:
        """`σ_cash² + σ_asset² − 2ρ·σ_cash·σ_asset`: the variance of the gap between the two returns."""
        cash, assets = self.cash_volatility, self.volatility
        return max(cash**2 + assets**2 - 2 * self.correlation * cash * assets, 0)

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
    """`net cost(w) = w·premium + λ/2·w²·gap variance − events·gain(w)`, a year, as a share of net assets."""

    gain: Gain
    returns: Returns
    risk_aversion: float  # λ: to tracking error
    events: float  # redemptions a year; the paper has one

    def _carry(self, buffers: Floats) -> Floats:
        return np.asarray(
            buffers * self.returns.premium + self.risk_aversion / 2 * buffers**2 * self.returns.gap_variance
        )

    def net_cost(self, buffers: Floats) -> Floats:
        """Each buffer's yearly cost less its gain, as a share of net assets."""
        return self._carry(buffers) - self.events * self.gain.at(buffers)

    def break_even_premium(self, buffers: Floats) -> Floats:
        """`events·gain′(w) − λ·w·gap variance`: the premium under which a little more cash pays."""
        return self.events * self.gain.slope(buffers) - self.risk_aversion * buffers * self.returns.gap_variance

    def optimum(self) -> tuple[float, float]:
        """The global minimum on [0, 1], and the net cost there. A trading limit gives the curve several dips."""
        costs = self._carry(_GRID) - self.events * self.gain.on_grid
        padded = np.concatenate(([np.inf], costs, [np.inf]))
        dips = np.flatnonzero((costs <= padded[:-2]) & (costs <= padded[2:]))
        best = 0.0, 0.0
        for dip in dips[np.argsort(costs[dips], kind="stable")][:_DIPS]:
            points, lowest = _GRID, int(dip)
            for _ in range(_REFINEMENTS):
                points = np.linspace(points[max(lowest - 1, 0)], points[min(lowest + 1, points.size - 1)], 9)
                net_costs = self.net_cost(points)
                lowest = int(net_costs.argmin())
            if net_costs[lowest] < best[1] - TOLERANCE * abs(self.gain.on_grid).max():
                best = float(points[lowest]), float(net_costs[lowest])
        return best

    def sensitivity(self) -> Iterator[tuple[float | None, float, float, float]]:
        """η, a premium, and the optimum there with its net gain. Fitted redemptions have no η to vary."""
        law = self.gain.law
        gains: dict[float | None, Gain] = {None: self.gain}
        if isinstance(law, PowerDistribution):
            etas = sorted({*_ETAS, law.eta})
            gains = {eta: self.gain if eta == law.eta else self.gain.under(PowerDistribution(eta)) for eta in etas}
        for eta, gain in gains.items():
            for premium in sorted({*_PREMIUMS, self.returns.premium}):
                best, cost = replace(self, gain=gain, returns=replace(self.returns, premium=premium)).optimum()
                yield eta, premium, best, -cost

    def appraise(self, buffer: float | None) -> "Appraisal":
        """The optimum, and the effects of a buffer: the one given, else that optimum."""
        optimum, least_cost = self.optimum()
        chosen = np.array([optimum if buffer is None else buffer])
        return Appraisal(
            optimum=optimum,
            net_gain=-least_cost,
            break_even_premium=float(self.break_even_premium(np.zeros(1))[0]),
            buffer=float(chosen[0]),
            expected_gain=float(self.gain.at(chosen)[0]),
            net_cost=float(self.net_cost(chosen)[0]),
            effects=self.returns.with_buffer(float(chosen[0])),
        )


class Appraisal(NamedTuple):
    """The best buffer, and what one buffer does. All but the ratios among the effects are shares of net assets."""

    optimum: float
    net_gain: float  # a year, at the optimum
    break_even_premium: float  # under which some buffer pays
    buffer: float
    expected_gain: float  # of that buffer, on one redemption
    net_cost: float  # of that buffer, a year
    effects: dict[str, float]  # of that buffer, on return and risk
