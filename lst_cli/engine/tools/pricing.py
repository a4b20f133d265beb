"""Dilution, swing pricing, dual pricing and anti-dilution levies (the paper's section 3.3). Prices are per unit."""

import math
from dataclasses import dataclass

from lst_cli.core.arrays import at_least


@dataclass(frozen=True)
class DealingDay:
    """A gross NAV, n units before, N⁺ subscribed and N⁻ redeemed, and the cost TC of trading for the difference."""

    nav: float
    units: float
    subscriptions: float
    redemptions: float
    cost: float

    @property
    def net(self) -> float:
        """`ΔN = N⁺ − N⁻`."""
        return self.subscriptions - self.redemptions

    @property
    def diluted_nav(self) -> float:
        """`NAV − TC / max(n, n + ΔN)`: the price if everybody bears the cost."""
        return self.nav - self.cost / max(self.units, self.units + self.net)

    @property
    def flow(self) -> float:
        """`|ΔN| / min(n, n + ΔN)`, which is set against the threshold."""
        base = min(self.units, self.units + self.net)
        return abs(self.net) / base if base > 0 else math.inf

    @property
    def factor(self) -> float:
        """`TC / (NAV · |ΔN|)`: the swing that passes on the whole cost."""
        return self.cost / (self.nav * abs(self.net)) if self.net else 0.0

    def swings(self, threshold: float) -> bool:
        """Whether there is a net flow, and it reaches the threshold."""
        return self.net != 0 and at_least(self.flow, threshold)

    def swing_nav(self, factor: float, threshold: float) -> float:
        """The NAV moved by the factor towards the net flow, if it swings."""
        return self.nav * (1 + math.copysign(factor, self.net)) if self.swings(threshold) else self.nav

    def dual_prices(self, penalty: float) -> tuple[float, float]:
        """`ask = NAV + a·TC/N⁺` and `bid = NAV − (1 − a)·TC/N⁻`, with `a = N⁺ / (N⁺ + γ·N⁻)`.

        On a side where nobody deals, that is the limit for a first small order.
        """
        weighted = self.subscriptions + penalty * self.redemptions
        charge = self.cost / weighted if weighted else 0.0
        return self.nav + charge, self.nav - penalty * charge

    def levies(self) -> dict[str, tuple[float, float]]:
        """The entry and exit levy by each rule: the larger side over its own units, or over the net flow; or both."""
        dealt = self.subscriptions + self.redemptions

        def on_larger_side(units: float) -> tuple[float, float]:
            return (self.cost / units if self.net > 0 else 0.0), (self.cost / units if self.net < 0 else 0.0)

        shared = self.cost / dealt if dealt else 0.0
        return {
            "gross": on_larger_side(max(self.subscriptions, self.redemptions)),
            "net": on_larger_side(abs(self.net)),
            "pro-rata": (shared, shared),
        }
