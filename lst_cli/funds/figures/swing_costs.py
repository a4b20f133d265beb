"""The swing factor that covers a fund's own costs, at any size of flow."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from lst_cli.engine.tools.pricing import swing_factor
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import Costing, MissingCostData, costing
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.funds.stress.stressing import stress


class Tier(NamedTuple):
    """The factor for one size of flow, in one market."""

    scenario: str
    redemption: float  # a share of net assets
    swing_factor: float  # NaN if the sale can't be costed
    days: int  # that the sale takes


@dataclass(frozen=True, eq=False)
class SwingCosts:
    """The sales for a redemption and nothing else: leavers pay neither for margin calls nor for a larger slice."""

    case: Case
    prices: Costing

    @classmethod
    def of(cls, case: Case) -> "SwingCosts":
        """The costs in a case's market, under its policy."""
        policy = "pro-rata" if case.policy == "optimal-pro-rata" else case.policy
        alone = replace(case.without_other_outflows(), policy=policy)
        return cls(alone, costing(alone))

    def case_at(self, flow: float) -> Case:
        """The case for a net flow, as a share of net assets. Buying is costed like selling."""
        return replace(self.case, redemption=flow)

    def factor(self, flow: float) -> float:
        """`TC / (κ · value sold)` for a net flow; NaN if nothing can be raised. It refuses a sale that lacks data.

        What matures within the horizon counts as sold, at no cost.
        """
        if not self.case.in_cash:
            return 0.0
        case = self.case_at(flow)
        sale = case.sale()
        self.prices.require(sale.attainable)
        cost = float(self.prices.costs.of_sale(sale).total.sum())
        return swing_factor(cost, float(sale.attainable.sum() + case.repaid().sum()), case.portfolio.pass_through)

    def dilution(self, flow: float) -> float:
        """What a net flow costs every investor without a swing, as a share of the NAV. Only its cash part is sold."""
        return flow * self.case.in_cash * self.factor(flow)

    def tier(self, name: str, flow: float) -> Tier:
        """A row for a table, in which a sale that lacks data is a blank."""
        days = self.case_at(flow).sale().last_day
        try:
            return Tier(name, flow, self.factor(flow), days)
        except MissingCostData:
            return Tier(name, flow, math.nan, days)

    def in_calm_markets(self) -> "SwingCosts":
        """The same fund, policy and cost model without the scenario."""
        case = self.case
        calm = stress(
            case.fund, horizon=case.horizon, policy=case.policy, skip_least_liquid=case.skip, cost_terms=case.cost_terms
        )
        return SwingCosts.of(calm)

    @property
    def stress_name(self) -> str | None:
        """What to call the market beside the baseline; None if it is the baseline."""
        name = self.case.scenario.name
        return name if name != BASELINE.name else "stressed" if self.case.shocks else None


def calibrate(costs: SwingCosts, flows: Iterable[float]) -> list[Tier]:
    """The factor at each size of flow, in calm markets and then in the case's own, if that is another."""
    name, sizes = costs.stress_name, sorted(set(flows))
    markets = {BASELINE.name: costs.in_calm_markets(), name: costs} if name else {BASELINE.name: costs}
    return [market.tier(label, flow) for label, market in markets.items() for flow in sizes]
