"""Dilution, swing pricing, dual pricing and anti-dilution levies. Prices are per unit.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 3.3.
"""

import math
from dataclasses import dataclass

from lst_cli.core.arrays import at_least


def swing_factor(cost: float, sold: float, pass_through: float) -> float:
    """`TC / (κ · value sold)`: a sale's cost over what it raises for investors; NaN if nothing is sold (ours).

    TC and the value sold are money. κ is the share of a sale that is left once liabilities have had theirs: a fund that
    sells three for each one redeemed charges its leavers the cost of all three.
    """
    return cost / (pass_through * sold) if sold > 0 else math.nan


@dataclass(frozen=True)
class DealingDay:
    """One day's orders, and the cost of trading for the difference."""

    nav: float  # the gross NAV: the price of a unit before that cost
    units: float  # n: units before dealing
    subscriptions: float  # N⁺: units bought
    redemptions: float  # N⁻: units sold back
    cost: float = 0.0  # TC, in money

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

    def dual_prices(self, penalty: float) -> tuple[float, float]:
        """`ask = NAV + a·TC/N⁺` and `bid = NAV − (1 − a)·TC/N⁻`, with `a = N⁺ / (N⁺ + γ·N⁻)`.

        γ is the `penalty`: how many times a subscriber's charge a leaver pays. On a side where nobody deals, the
        price is that of a first small order.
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


@dataclass(frozen=True)
class Swing:
    """When the price swings, and how far. `lst swing` and `lst simulate` both ask this rule.

    The defaults are a full swing, which passes on what a levy at cost does.
    """

    threshold: float = 0.0  # the least `DealingDay.flow` at which it swings
    max_factor: float | None = None

    def applies(self, day: DealingDay) -> bool:
        """Whether there is a net flow, and it reaches the threshold."""
        return day.net != 0 and at_least(day.flow, self.threshold)

    def capped(self, factor: float) -> float:
        """A factor, within the cap."""
        return factor if self.max_factor is None else min(factor, self.max_factor)

    def dynamic(self, product: float, factor: float) -> "Swing":
        """The rule with the threshold `product / factor`, so that a dearer market swings at smaller flows."""
        applied = self.capped(factor)
        return Swing(product / applied if applied else math.inf, self.max_factor)

    def price(self, day: DealingDay, factor: float) -> float:
        """The NAV moved by the capped factor towards the net flow, if it swings."""
        return day.nav * (1 + math.copysign(self.capped(factor), day.net)) if self.applies(day) else day.nav
