"""The money that a run has raised and not yet paid out, and its credit line (ours).

A sale of S brings `κ · S` into the purse, since the rest repays the fund's liabilities in proportion. A dated amount is
itself such a liability, and is met by a sale of its own size, so in the purse it weighs κ times that size.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Purse:
    """Cash in hand and on its way, and what has been borrowed."""

    limit: float  # of the credit line, in money
    pass_through: float  # κ
    masters_limit: float = 0.0  # of further lines that serve the dated amounts alone, in money
    cash: float = 0.0
    loan: float = 0.0  # borrowed for leavers and for the other outflows
    bridge: float = 0.0  # borrowed for dated amounts, at their weight in the purse
    arriving: Mapping[int, float] = field(default_factory=dict)  # proceeds, by the day on which they settle

    @property
    def unsettled(self) -> float:
        """All that is on its way."""
        return float(sum(self.arriving.values()))

    @property
    def borrowed(self) -> float:
        """What the lender is owed, in money."""
        return self.loan + self.bridge / self.pass_through

    @property
    def credit(self) -> float:
        """What is left of the fund's own credit line, in money."""
        return max(self.limit - max(self.loan, self.borrowed - self.masters_limit), 0.0)

    def arriving_by(self, day: int) -> float:
        """What will have settled by a day."""
        return float(sum(money for when, money in self.arriving.items() if when <= day))

    def expecting(self, proceeds: Mapping[int, float]) -> "Purse":
        """With more proceeds on their way, by the day on which they settle."""
        added = {day: self.arriving.get(day, 0.0) + money for day, money in proceeds.items() if money}
        return replace(self, arriving={**self.arriving, **added}) if added else self

    def settled(self, day: int, set_aside: float = 0.0) -> "Purse":
        """Once a day's proceeds have come in. Cash repays the bridge, and then the loan, but not from `set_aside`."""
        cash = self.cash + self.arriving.get(day, 0.0)
        on_bridge = min(cash, self.bridge)
        on_loan = min(max(cash - max(set_aside, on_bridge), 0.0), self.loan)
        return replace(
            self,
            cash=cash - on_bridge - on_loan,
            loan=self.loan - on_loan,
            bridge=self.bridge - on_bridge,
            arriving={when: money for when, money in self.arriving.items() if when != day},
        )

    def spare(self, held_back: float) -> float:
        """The most that can be paid out while this much is left for dated amounts, in cash or else in credit."""
        if held_back <= self.cash:
            return self.cash - held_back + self.credit
        return max(self.credit - (held_back - self.cash) / self.pass_through, 0.0)

    def paying(self, money: float, held_back: float = 0.0) -> "Purse":
        """After a payment to leavers or on the other outflows: from the cash not held back, and then from credit."""
        from_cash = min(money, max(self.cash - held_back, 0.0))
        return replace(self, cash=self.cash - from_cash, loan=self.loan + money - from_cash)

    def meeting(self, dated: float, kept: float = 0.0) -> tuple["Purse", float]:
        """After paying what it can of a dated amount in money, without the cash that is `kept`; and what is unpaid."""
        cash = max(self.cash - kept, 0.0)
        paid = min(dated, cash / self.pass_through + max(self.limit + self.masters_limit - self.borrowed, 0.0))
        weight = self.pass_through * paid
        from_cash = min(weight, cash)
        return replace(self, cash=self.cash - from_cash, bridge=self.bridge + weight - from_cash), dated - paid

    def without_crumbs(self, dust: float) -> "Purse":
        """With loans that are only rounding taken as repaid."""
        return replace(
            self, loan=self.loan if self.loan > dust else 0.0, bridge=self.bridge if self.bridge > dust else 0.0
        )
