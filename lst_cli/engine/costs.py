"""Transaction costs: the two-regime power law (the paper's section 2.2.2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, divide
from lst_cli.engine.kernel import Sale


class Bill(NamedTuple):
    """What a sale costs for each position, in money."""

    explicit: Floats
    spread: Floats
    impact: Floats

    @property
    def total(self) -> Floats:
        """All three parts."""
        return np.asarray(self.explicit + self.spread + self.impact)


@dataclass(frozen=True)
class Costs:
    """A day's sale y costs `y · c(x)`, with `x = y / depth`.

    `c(x) = fee + spread + impact · x^γ₁` up to the threshold x̃, and has `impact · x̃^(γ₁−γ₂) · x^γ₂` above it.
    """

    fee: Floats
    spread: Floats  # a · s
    impact: Floats  # β · σ, with σ daily
    depth: Floats  # the day's stressed volume, or the amount outstanding, in money
    exponent: Floats | float  # γ₁
    threshold: Floats | float  # x̃; infinite with one regime
    exponent_above: Floats | float  # γ₂

    def impact_of_day(self, sold: Floats) -> Floats:
        """The impact of one day's sale of each position, in money."""
        x = sold / self.depth
        if not (x > self.threshold).any():  # most days, nothing is sold into the second regime
            return np.asarray(sold * self.impact * x**self.exponent)
        below, above = np.minimum(x, self.threshold), np.maximum(x / self.threshold, 1.0)
        shape = below**self.exponent * above**self.exponent_above
        return np.asarray(sold * self.impact * shape)

    def of_day(self, sold: Floats) -> Floats:
        """The whole cost of one day's sale of each position, in money."""
        return np.asarray((self.fee + self.spread) * sold + self.impact_of_day(sold))

    def largest_day(self, max_cost: float) -> Floats:
        """The largest day's sale of each position with `c(x) ≤ max_cost`, in money; infinite without impact."""
        room = max_cost - self.fee - self.spread
        shape = divide(np.maximum(room, 0.0), self.impact, np.inf)
        with np.errstate(over="ignore", invalid="ignore"):
            x = shape ** (1 / self.exponent)
            beyond = self.threshold * (shape / self.threshold**self.exponent) ** (1 / self.exponent_above)
        return np.where(room >= -TOLERANCE * max_cost, np.where(x > self.threshold, beyond, x) * self.depth, 0.0)

    def of_sale(self, sale: Sale) -> Bill:
        """The cost of selling at the daily limit until done: so many full days, and the rest on the last."""
        sold = sale.attainable
        full_days = np.floor(divide(sold, sale.rate, 0.0))
        rest = np.maximum(sold - full_days * sale.rate, 0)
        impact = full_days * self.impact_of_day(sale.rate) + self.impact_of_day(rest)
        return Bill(self.fee * sold, self.spread * sold, impact)

    def unit_cost(self, sale: Sale) -> float:
        """A sale's cost as a share of the value sold; NaN if it sells nothing."""
        value = float(sale.attainable.sum())
        return float(self.of_sale(sale).total.sum()) / value if value else np.nan


def liquidation_shortfall(sale: Sale, day: int) -> float:
    """`1 − LR(day)`, counting value traded whether settled or not; NaN if nothing is planned."""
    planned = float(sale.amount.sum())
    return float((sale.amount - sale.by(day)).sum()) / planned if planned else np.nan
