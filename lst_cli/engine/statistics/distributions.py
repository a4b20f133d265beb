"""Distributions F of a redemption x, as a share of net assets from 0 to 1. Their density is f."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, at_least

_LEAST_VARIATION = 1e-9  # of σ over μ: under it, the sizes differ by rounding alone and the beta's shapes overflow


@dataclass(frozen=True)
class PowerDistribution:
    """`F(x) = x^η`: the larger η, the larger the redemptions, and η = 1 makes every size as likely.

    Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 3.1.2.
    """

    eta: float

    @property
    def mean(self) -> float:
        """`η / (η + 1)`."""
        return self.eta / (self.eta + 1)

    def survival(self, x: Floats) -> Floats:
        """`1 − F(x)`."""
        return 1 - x**self.eta

    def limited_mean(self, x: Floats) -> Floats:
        """`E[min(X, x)]`, which is the integral of the survival function up to x."""
        return x - x ** (self.eta + 1) / (self.eta + 1)

    def weighted_density(self, x: Floats) -> Floats:
        """`x · f(x)`."""
        return self.eta * x**self.eta


@dataclass(frozen=True)
class ZeroInflatedBeta:
    """A redemption comes with probability p, and its size is then beta, with mean μ and standard deviation σ (ours)."""

    probability: float  # p
    size: float  # μ
    deviation: float  # σ

    @property
    def exists(self) -> bool:
        """Whether a beta has these moments: `0 < σ² < μ(1 − μ)`."""
        return _LEAST_VARIATION * self.size < self.deviation and self.deviation**2 < self.size * (1 - self.size)

    @property
    def _shapes(self) -> tuple[float, float]:
        spread = self.size * (1 - self.size) / self.deviation**2 - 1
        return self.size * spread, (1 - self.size) * spread

    @property
    def mean(self) -> float:
        """`p · μ`."""
        return self.probability * self.size

    def survival(self, x: Floats) -> Floats:
        """`1 − F(x)`."""
        from scipy.special import betainc

        return np.asarray(self.probability * (1 - betainc(*self._shapes, x)))

    def _mean_up_to(self, x: Floats) -> Floats:
        from scipy.special import betainc

        first, second = self._shapes
        return np.asarray(self.mean * betainc(first + 1, second, x))

    def limited_mean(self, x: Floats) -> Floats:
        """`E[min(X, x)]`."""
        return np.asarray(self._mean_up_to(x) + x * self.survival(x))

    def weighted_density(self, x: Floats) -> Floats:
        """`x · f(x)`."""
        from scipy.special import betaln, xlog1py, xlogy

        first, second = self._shapes
        logs = xlogy(first, x) + xlog1py(second - 1, -np.minimum(x, 1 - TOLERANCE)) - betaln(first, second)
        return np.asarray(self.probability * np.exp(logs))

    def value_at_risk(self, level: float) -> float:
        """VaR at level a: 0 if `p ≤ 1 − a`, else the beta's quantile at `(a + p − 1) / p`."""
        from scipy.special import betaincinv

        if at_least(1 - level, self.probability):
            return 0.0
        return float(betaincinv(*self._shapes, (level + self.probability - 1) / self.probability))

    def expected_shortfall(self, level: float) -> float:
        """CVaR: the mean over the worst `1 − a`."""
        edge = np.array([self.value_at_risk(level)])
        return float(edge[0] + (self.mean - self.limited_mean(edge)[0]) / (1 - level))


Distribution = PowerDistribution | ZeroInflatedBeta


@dataclass(frozen=True)
class Capped:
    """`min(X, cap)`: the redemptions that a fund's rules let out (ours)."""

    asked: Distribution
    cap: float

    @property
    def mean(self) -> float:
        """`E[min(X, cap)]`."""
        return float(self.asked.limited_mean(np.array([self.cap]))[0])

    def survival(self, x: Floats) -> Floats:
        """`1 − F(x)`, which is 0 from the cap on."""
        return np.where(x < self.cap, self.asked.survival(x), 0.0)

    def limited_mean(self, x: Floats) -> Floats:
        """`E[min(X, cap, x)]`."""
        return self.asked.limited_mean(np.minimum(x, self.cap))

    def weighted_density(self, x: Floats) -> Floats:
        """`x · f(x)` under the cap."""
        return np.where(x < self.cap, self.asked.weighted_density(x), 0.0)
