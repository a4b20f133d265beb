"""The days after the horizon on which something is due, so that cash is not spent twice (ours).

What leavers were paid is no longer there for a later payment. So on each such day t, a sale of everything has to have
brought `leaving / κ(t) + M(t) + P(t)`. Each day has its own κ, since a loan that is repaid in full by then is not also
repaid out of the leavers' sales. The symbols are those of `coverage` and `dues`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.engine.dues import Dues
from lst_cli.engine.portfolio import Portfolio


@dataclass(frozen=True)
class LaterDays:
    """One entry for each such day, soonest first. Amounts are running totals, in money."""

    portfolio: Portfolio
    leaving: float  # the redemption in cash, and the other outflows that have no day
    days: Ints
    due: Floats  # M + P
    pass_through: Floats  # κ

    @classmethod
    def of(cls, portfolio: Portfolio, dues: Dues, leaving: float, horizon: int) -> "LaterDays | None":
        """None if nothing is due after the horizon."""
        if not dues or dues.items[-1].day <= horizon:
            return None
        days = dues.days[dues.days > horizon]
        liabilities = dues.liabilities().running(days).tolist()
        pass_through = np.array([portfolio.pass_through_owing(amount) for amount in liabilities])
        return cls(portfolio, leaving, days, dues.running(days), pass_through)

    @cached_property
    def needed(self) -> Floats:
        """What sales and maturities have to bring, before κ."""
        return np.asarray(self.leaving / self.pass_through + self.due)

    @cached_property
    def brought(self) -> Floats:
        """What they can bring, with everything sold at its limit."""
        return self.portfolio.whole_sale.totals(self.days)

    @cached_property
    def rcr(self) -> Floats:
        """A waterfall's RCR with each day as its horizon."""
        return np.asarray(self.brought / self.needed)

    @property
    def shortfall(self) -> float:
        """The largest of its shortfalls, as a share of net assets."""
        short = self.pass_through * (self.needed - self.brought)
        return max(float(short.max()), 0.0) / self.portfolio.net_assets

    def most_leaving(self, minimum: float) -> float:
        """The most that can go to leavers while every day keeps a minimum RCR; negative if nothing can."""
        return float((self.pass_through * (self.brought / minimum - self.due)).min())

    def with_volume(self, multiplier: "float | Floats") -> "LaterDays":
        """The same needs, in a thinner market."""
        return replace(self, portfolio=self.portfolio.with_volume(multiplier))
