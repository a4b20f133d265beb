"""What is left of each position as a run goes on (ours). Amounts are money, at prices that stand still."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.engine.costs import Costs
from lst_cli.engine.kernel import Sale
from lst_cli.engine.portfolio import Portfolio


@dataclass(frozen=True, eq=False)
class Holdings:
    """The portfolio at the start, and what has gone from each position since."""

    portfolio: Portfolio
    sold: Floats
    sliced: Floats  # the part of `sold` that went towards a slicing policy's plan
    delivered: Floats  # to leavers, in kind
    repaid: Floats
    planned: float = 0.0  # what the slices begun so far are to raise for investors, before costs
    raised: float = 0.0  # what they have raised

    @classmethod
    def of(cls, portfolio: Portfolio) -> "Holdings":
        """Before anything has gone."""
        nothing = np.zeros(portfolio.value.size)
        return cls(portfolio, nothing, nothing, nothing, nothing)

    @cached_property
    def value(self) -> Floats:
        """What is still held."""
        return self._without_crumbs(self.portfolio.value - self.sold - self.delivered - self.repaid)

    @cached_property
    def left(self) -> Floats:
        """What can still be sold."""
        portfolio = self.portfolio
        return self._without_crumbs(portfolio.sellable * (portfolio.value - self.delivered) - self.sold - self.repaid)

    @cached_property
    def cash(self) -> float:
        """What is still held of the cash positions."""
        return float(self.value[self.portfolio.cash].sum())

    def _without_crumbs(self, amounts: Floats) -> Floats:
        return np.where(amounts > TOLERANCE * self.portfolio.value, amounts, 0.0)

    def cost_of_selling(self, costs: Costs) -> float:
        """The most that selling all that is left can cost: each position at its daily limit."""
        return float(costs.of_sale(Sale(self.left, self.portfolio.capacity)).total.sum())

    def after_sale(self, amounts: Floats) -> "Holdings":
        """Once these amounts are sold."""
        return replace(self, sold=self.sold + amounts)

    def after_slice(self, amounts: Floats, planned: float) -> "Holdings":
        """Once the plan has grown by `planned`, and these amounts are sold towards it."""
        return replace(
            self,
            sold=self.sold + amounts,
            sliced=self.sliced + amounts,
            planned=self.planned + planned,
            raised=self.raised + self.portfolio.pass_through * float(amounts.sum()),
        )

    def after_delivery(self, in_kind: float) -> "Holdings":
        """Once leavers have had this much in kind: the same share of all that is held, with its liabilities."""
        if not in_kind or not self.value.any():
            return self
        share = min(in_kind / self.portfolio.pass_through / float(self.value.sum()), 1.0)
        return replace(self, delivered=self.delivered + share * self.value)

    def on_day(self, day: int) -> tuple["Holdings", float]:
        """x"""
        return self, 0.0

    def maturing_by(self, day: int) -> float:
        """x"""
        return 0.0

    def worth_waiting_for(self, day: int, need: float) -> float:
        """x"""
        return 0.0

    def last_change(self, day: int) -> int:
        """x"""
        return 0
