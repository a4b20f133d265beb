"""A stress case: a fund under a scenario, with the outflow that it has to meet."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.provenance import Provenance
from lst_cli.engine.dues import NO_DUES, Dues
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.engine.measures.ladder import Deficit, Ladder, build_ladder
from lst_cli.engine.measures.later_days import LaterDays
from lst_cli.engine.measures.reverse import Threshold, breaking_redemption
from lst_cli.engine.policies import Policy, repayments, trades
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.assembly.capacity import unit_values
from lst_cli.funds.fund import End, Fund
from lst_cli.funds.stress.obligations import NO_OBLIGATIONS, Obligations
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.pricing.market import Shocks
from lst_cli.pricing.pricer import is_future
from lst_cli.pricing.pricers import MarketMove
from lst_cli.readers.positions.stated_terms import titled


class CostTerms(NamedTuple):
    """How a case's sales are costed, where that is not left to the fund's file."""

    model: str | None = None
    explicit_cost: float | None = None
    max_cost: float | None = None  # no day's sale of a position may cost more, as a share of it


FUNDS_OWN_COSTS = CostTerms()


@dataclass(frozen=True, eq=False)
class Case:
    """One fund, scenario, redemption and horizon. Arrays are in the portfolio's shape."""

    fund: Fund
    scenario: Scenario
    portfolio: Portfolio
    redemption: float
    horizon: int
    policy: Policy
    skip: float
    shocks: Shocks
    move: MarketMove | None
    cost_terms: CostTerms
    provenance: Provenance
    uncapped_capacity: Floats | None = None  # the portfolio's capacity before `max_cost` lowered it
    obligations: Obligations = NO_OBLIGATIONS
    other_outflows: float = 0.0  # in money: the scenario's, if they are due at the horizon

    @property
    def price_factor(self) -> Floats | float:
        """What the scenario multiplies each security's price by."""
        return self.move.factor if self.move else 1.0

    @property
    def nav_change(self) -> float:
        """The scenario's change in net assets, as a share of them."""
        return self.portfolio.net_assets / self.fund.net_assets - 1

    @property
    def unshocked_weight(self) -> float:
        """What the scenario's market shocks were meant to move and could not, as a share of net assets."""
        return float(self.move.unshocked.sum()) / self.portfolio.net_assets if self.move else 0.0

    @property
    def of_unknown_size(self) -> Mask:
        """The derivatives that the shocks reach, that have no notional, and that may lose more than their value."""
        entries = self.fund.entries
        if self.move is None or not self.fund.pricers.has_derivatives:
            return np.zeros(entries.size, bool)
        lacking = self.move.lacks_notional
        if not lacking.any():
            return lacking
        lacking &= ~titled(entries, lacking, "balances")
        is_linear = entries.has("underlying") | is_future(entries) | titled(entries, lacking, "linear")
        is_sold = (entries.market_value < 0) | (entries.quantity < 0)
        return np.asarray(lacking & (is_sold | (is_linear & ~(entries.option > 0))))

    @property
    def dues(self) -> Dues:
        """The dated amounts that are paid in cash: calls, loans, losses without margin, and payments."""
        return self.obligations.dues

    @property
    def in_cash(self) -> float:
        """The share of a redemption that is not paid in kind, by the fund's terms and by what dealers still take."""
        dealing = self.fund.terms.dealing
        return 1 - min(dealing.in_kind, self.scenario.terms.in_kind) if dealing else 1.0

    @property
    def fixed_outflow(self) -> float:
        """The part of N that is there whatever the redemption: `other outflows + κ · (M + P)`, in money."""
        if not self.dues:
            return self.other_outflows
        return self.other_outflows + self.portfolio.pass_through * self.dues.by(self.horizon)

    @property
    def outflow(self) -> float:
        """`N = R · (1 − in_kind) · TNA + other outflows + κ · (M + P)`, in money."""
        return self.redemption * self.in_cash * self.portfolio.net_assets + self.fixed_outflow

    @property
    def leaving(self) -> float:
        """The part of N that has no day of its own: the redemption in cash and the other outflows, in money."""
        return self.redemption * self.in_cash * self.portfolio.net_assets + self.other_outflows

    @cached_property
    def later_days(self) -> LaterDays | None:
        """The days after the horizon on which something is due; None if there are none."""
        return LaterDays.of(self.portfolio, self.dues, self.leaving, self.horizon)

    @property
    def credit_line(self) -> float:
        """What the fund can borrow on day 1, with its share of its masters' lines, in money."""
        own = self.fund.tools.borrowing * max(self.portfolio.net_assets, 0.0)
        return own + sum(master.borrowing(self.portfolio) for master in self.obligations.masters)

    @cached_property
    def deficit(self) -> Deficit:
        """By how much the dated amounts can't be paid, with everything sold at its limit and the credit line drawn."""
        return self.obligations.deficit(self.portfolio, self.credit_line)

    @property
    def missed_payments(self) -> float:
        """The largest deficit on any day if the redemption is left out, as a share of net assets."""
        return self.deficit.amount / self.portfolio.net_assets

    def ladder(self) -> Ladder:
        """The most cash on each day against what is due. The redemption also repays its share of liabilities."""
        return build_ladder(self.portfolio, self.dues, self.credit_line, self.leaving, self.horizon)

    def shock(self, name: str) -> Floats | float:
        """One field of the shocks, for each position or for all."""
        return self.shocks.get(name)

    def coverage(self, policy: Policy | None = None) -> Coverage:
        """Coverage under a policy; by default, the headline one."""
        return Coverage(self.portfolio, policy or self.policy, self.outflow, self.horizon, self.later_days)

    def sale(self, policy: Policy | None = None) -> Sale:
        """A policy's trades by trade date; by default, the headline policy's. What it is `repaid` is not among them."""
        planned = trades(self.portfolio, policy or self.policy, self.outflow, self.horizon)
        return Sale(planned, self.desk.capacity)

    @cached_property
    def desk(self) -> Portfolio:
        """What can be traded for this horizon, as a portfolio without a timetable."""
        return self.portfolio.for_trading(self.horizon)

    def repaid(self, policy: Policy | None = None) -> Floats:
        """What a policy counts on from each position that matures within the horizon."""
        return repayments(self.portfolio, policy or self.policy, self.outflow, self.horizon)

    def met_by(self, sale: Sale, policy: Policy | None = None) -> float:
        """The share of the outflow that a policy's sale raises in the end, with what it is repaid."""
        if not self.outflow:
            return math.inf if sale.attainable.any() else 1.0
        repaid = 0.0 if self.portfolio.timetable is None else float(self.repaid(policy).sum())
        return self.portfolio.pass_through * (float(sale.attainable.sum()) + repaid) / self.outflow

    def redemption_paid_by(self, gross: float) -> float:
        """The redemption whose cash part some sales and repayments pay, once the rest of the outflow is met."""
        spare = self.portfolio.pass_through * gross - self.fixed_outflow
        if spare <= 0:
            return 0.0
        return min(spare / (self.in_cash * self.portfolio.net_assets), 1.0) if self.in_cash else 1.0

    def breaking_redemption(
        self, policy: Policy | None = None, day: int | None = None, minimum: float = 1.0
    ) -> Threshold:
        """The largest redemption that is covered by a day; by default, the horizon. A missed payment leaves none."""
        if self.deficit.amount:
            return Threshold(0.0, "already_breached")
        most = math.inf
        if self.later_days is not None:
            most = self.later_days.most_leaving(minimum) + self.fixed_outflow - self.other_outflows
        return breaking_redemption(
            self.portfolio,
            policy or self.policy,
            day or self.horizon,
            minimum,
            self.fixed_outflow,
            in_cash=self.in_cash,
            horizon=self.horizon,
            most=most,
        )

    @cached_property
    def weights(self) -> Floats:
        """The long positions as shares of net assets."""
        return self.portfolio.value / self.portfolio.net_assets

    @property
    def listed(self) -> Mask:
        """The entries that a listing shows: every position, and the remainder and the gains if there are any."""
        listed = self.portfolio.value > 0
        listed[self.fund.held] = True
        return listed

    def weight_of(self, rows: Mask) -> float:
        """The share of net assets that some long positions make up."""
        return float(self.portfolio.value[rows].sum()) / self.portfolio.net_assets

    @property
    def no_data_weight(self) -> float:
        """The share of net assets that is illiquid for want of data."""
        return self.weight_of(self.fund.capacity.no_data)

    @property
    def assumed_weight(self) -> float:
        """The share of net assets whose capacity rests on an assumption."""
        return self.weight_of(self.fund.capacity.assumed)

    @cached_property
    def unit_values(self) -> Floats:
        """The stressed value of one unit of each position; NaN where it has no units."""
        values = unit_values(self.fund.entries) * self.price_factor
        return np.where(values > 0, values, np.nan)

    def without_other_outflows(self) -> "Case":
        """The same case with the redemption alone: no other outflows, and M and P as 0, in κ too."""
        terms = self.scenario.terms.model_copy(update={"other_outflows": 0.0})
        portfolio = self.portfolio
        if self.dues or (portfolio.timetable and portfolio.timetable.releases):
            timetable = portfolio.timetable and portfolio.timetable.without_dues()
            portfolio = replace(portfolio.owing(0.0), timetable=timetable)
        return replace(
            self,
            scenario=replace(self.scenario, terms=terms),
            portfolio=portfolio,
            obligations=replace(self.obligations, dues=NO_DUES, masters=()),
            other_outflows=0.0,
        )

    def at_horizon(self, horizon: int) -> "Case":
        """The same case at another horizon, within which other amounts may fall due."""
        portfolio = self.portfolio.owing(self.dues.liabilities_by(horizon)) if self.dues else self.portfolio
        return replace(self, horizon=horizon, portfolio=portfolio)

    def with_assumed_capacity(self, end: End) -> "Case":
        """The same case with the assumed capacities at one end of their range."""
        return replace(self, portfolio=self.portfolio.with_volume(self.fund.capacity.range_end(end)))

    def assumed_multiple(self, end: End) -> float | None:
        """The multiple of the assumed capacities at that end; None where their rules differ."""
        capacity = self.fund.capacity
        multiples = capacity.range_end(end)[capacity.assumed & (self.portfolio.value > 0)]
        return float(multiples[0]) if multiples.size and multiples.min() == multiples.max() else None
