"""What a sale costs under a case, and how far it moves the weights."""

import math
from dataclasses import dataclass
from functools import cached_property

from lst_cli.core.arrays import Floats
from lst_cli.engine.costs import Bill
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.tracking import Risk, tracking_risk
from lst_cli.funds.stress.costing import Costing


@dataclass(frozen=True)
class SaleCost:
    """One sale, costed. Amounts are in money."""

    sale: Sale
    prices: Costing
    risk: Risk | None

    @cached_property
    def bill(self) -> Bill:
        """The cost for each position. It is an error if one that is sold lacks what its cost needs."""
        self.prices.require(self.sale.attainable)
        return self.prices.costs.of_sale(self.sale)

    @cached_property
    def value(self) -> float:
        """What is sold."""
        return float(self.sale.attainable.sum())

    @property
    def unsold(self) -> float:
        """What is planned, but illiquid."""
        return float((self.sale.amount - self.sale.attainable).sum())

    @property
    def total(self) -> float:
        """The whole cost."""
        return float(self.bill.total.sum())

    @property
    def tracking_risk(self) -> float:
        """The annual risk of the weights after the sale against those before it; NaN without a model."""
        return tracking_risk(self.risk, self.prices.case.portfolio, self.sale.attainable)

    def share(self, part: Floats) -> float:
        """A part of the bill as a share of the value sold."""
        return float(part.sum()) / self.value if self.value else math.nan
