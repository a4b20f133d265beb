"""The evidence for a fund's gate and swing: its flows, the pace at which it can sell, and its costs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.core.errors import InputError
from lst_cli.engine.statistics.flows import historical_tail
from lst_cli.engine.tools import back_test
from lst_cli.engine.tools.back_test import SMALLEST_FLOW, GateRecord, SwingRecord
from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import DealingDay, Swing
from lst_cli.funds.dealing import dealing_interval, gate_of, swing_of
from lst_cli.funds.figures.eu_tools import gate_works, threshold_works
from lst_cli.funds.figures.odds import Odds, odds_of
from lst_cli.funds.figures.swing_costs import SwingCosts, Tier, calibrate
from lst_cli.funds.liabilities import FlowHistory
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import MissingCostData
from lst_cli.models.fund import Tools

CONFIDENCE = 0.99
_TIERS = (0.01, 0.02, 0.05, 0.1, 0.2)
_CURVE_POINTS = 60  # the most sizes of flow that are costed for the back-test; the rest lie between them


class Pace(NamedTuple):
    """What a pro-rata sale raises a day under the scenario, as a share of net assets."""

    daily: float  # infinite if the fund is all cash
    slowest: list[int]  # the entries that hold it back, the one that sets it first
    of_each: Floats


class Factors(NamedTuple):
    """The swing, and the factors that cover a pro-rata slice at its threshold. What can't be worked out is NaN."""

    rule: Swing
    calm: float
    stressed: float
    tiers: list[Tier]
    by_costs: float = math.nan  # the flow that dilutes by the tolerance; infinite if none does
    lacking: MissingCostData | None = None


class Past(NamedTuple):
    """The fund's dealing days, and what the tools would have done on them."""

    history: FlowHistory
    rows: int  # of the history, to a dealing day
    rows_are_dealing_days: bool  # they are no further apart than those
    value_at_risk: float
    days: Floats
    flows: Floats
    gate: GateRecord
    swing: SwingRecord | None  # None without a threshold


@dataclass(frozen=True, eq=False)
class Evidence:
    """A gate and a swing, as set or as the fund's data suggest, and what speaks for them."""

    case: Case
    costs: SwingCosts
    tools: Tools
    tolerance: float
    gate: Gate | None  # None if there is neither a setting nor a history
    pace: Pace
    factors: Factors
    past: Past | None

    @cached_property
    def odds(self) -> Odds | None:
        """The gate on flows that could come; None if the history or the dealing terms don't allow that."""
        if self.gate is None or self.past is None:
            return None
        try:
            return odds_of(self.case, self.past.history, self.gate.limit)
        except InputError:
            return None

    @property
    def slower_than_gate(self) -> float | None:
        """The share of net assets that can't give its part of the gate between two dealing days; None without one."""
        if self.gate is None:
            return None
        to_raise = self.gate.limit * self.case.in_cash / self.gate.interval
        return self.case.weight_of(self.pace.of_each < to_raise * (1 - TOLERANCE))

    @property
    def gate_above_pace(self) -> bool | None:
        """Whether the gate lets through more than a pro-rata sale raises; None without a gate."""
        return None if self.slower_than_gate is None else self.slower_than_gate > 0

    @property
    def gate_hides_flows(self) -> bool:
        """Whether even a day that fills the gate stays under the swing's threshold."""
        rule = self.factors.rule
        if self.gate is None or not self.gate.limit or not math.isfinite(rule.threshold):
            return False
        return not rule.applies(DealingDay(1.0, 1.0, 0.0, self.gate.limit))

    @property
    def slow_tiers(self) -> list[Tier]:
        """The tiers whose sale outlasts the horizon."""
        return [tier for tier in self.factors.tiers if tier.days > self.case.horizon]

    @property
    def recommended(self) -> Tools:
        """The settings to keep: each as it is set where it would work, and else as the flows and costs call for.

        The threshold is that for a flow in cash, since dealing in kind may stop in a run.
        """
        tools, by_costs = self.tools, self.factors.by_costs * self.case.in_cash
        settings = {key: getattr(tools, key) for key in tools.model_fields_set if getattr(tools, key) is not None}
        settings.pop("gate", None)
        by_flows = back_test.least_gate(self.past.value_at_risk) if self.past else None
        gate = next(filter(gate_works, (tools.gate, by_flows)), None)
        if gate is not None:
            settings["gate"] = gate
        if tools.levy:  # it does a swing's job already
            return Tools.model_construct(**settings)
        if has_threshold(tools) and threshold_works(tools.threshold, gate):
            settings["swing"] = True
        elif math.isfinite(by_costs) or tools.swing:
            threshold = _behind_gate(by_costs if math.isfinite(by_costs) else tools.threshold, gate)
            settings |= {"swing": True, "threshold": _two_digits(threshold)}
        if settings.get("max_factor") == 0:
            del settings["max_factor"]
        return Tools.model_construct(**settings)


def _behind_gate(threshold: float, gate: float | None) -> float:
    """A drawn threshold is at most half of the gate, so that the swing acts before the gate does."""
    return threshold if gate is None or math.isinf(threshold) else min(threshold, gate / 2)


def _two_digits(rate: float) -> float:
    """A rate as someone would set it: rounded down to two digits, and to whole basis points."""
    points = math.floor(round(rate * 10_000, 6))
    step: int = 10 ** max(len(str(points)) - 2, 0)
    return (points - points % step) / 10_000


def has_threshold(tools: Tools) -> bool:
    """Whether a threshold was set, be it 0."""
    return "threshold" in tools.model_fields_set


def gather_evidence(case: Case, tools: Tools, history: FlowHistory | None, tolerance: float) -> Evidence:
    """Work out what is not set, and try it on the history. `tolerance` is the dilution that needs no swing."""
    interval, each = dealing_interval(case.fund.terms), back_test.paces(case.portfolio, case.horizon)
    pace = Pace(float(each.min()), back_test.slowest(case.portfolio, each, 5), each)
    costs = SwingCosts.of(replace(case, policy="pro-rata"))
    calm = costs.in_calm_markets() if costs.stress_name else costs
    gate, past = None if tools.gate is None else gate_of(tools, interval), None
    if history is not None:
        rows = history.rows_in(interval)
        var = historical_tail(history.windows(rows), CONFIDENCE).var
        gate = gate or replace(gate_of(tools, interval), limit=back_test.least_gate(var))
    factors = _factors(calm, costs, tools, tolerance, gate.limit if gate else None)
    if history is not None and gate is not None:
        days, flows = history.dealing_days(rows)
        swung = None
        if not math.isnan(factors.rule.threshold):
            each_day = np.full(flows.size, np.nan) if factors.lacking else _factor_of_each(calm, flows)
            swung = back_test.try_swing(factors.rule, flows, each_day)
        fine_enough = history.row_length < 2 * interval
        past = Past(history, rows, fine_enough, var, days, flows, back_test.try_gate(gate, flows), swung)
    return Evidence(case, costs, tools, tolerance, gate, pace, factors, past)


def _factors(calm: SwingCosts, stressed: SwingCosts, tools: Tools, tolerance: float, gate: float | None) -> Factors:
    rule = swing_of(tools) if has_threshold(tools) else Swing(math.nan, tools.max_factor)
    try:
        if math.isnan(calm.factor(1.0)):  # it can sell nothing
            return Factors(rule, math.nan, math.nan, [])
        by_costs = back_test.flow_that_dilutes(calm.dilution, tolerance)
        if not has_threshold(tools):
            rule = replace(rule, threshold=_behind_gate(by_costs, gate))
        if math.isinf(rule.threshold):
            return Factors(rule, math.nan, math.nan, calibrate(stressed, _TIERS), by_costs)
        flow = max(rule.threshold, SMALLEST_FLOW)
        tiers = calibrate(stressed, [*_TIERS, rule.threshold] if rule.threshold else _TIERS)
        return Factors(rule, calm.factor(flow), stressed.factor(flow), tiers, by_costs)
    except MissingCostData as error:
        return Factors(rule, math.nan, math.nan, [], lacking=error)


def _factor_of_each(calm: SwingCosts, flows: Floats) -> Floats:
    """Each day's factor. Impact grows about as the root of the size, so it is taken as straight in that root."""
    roots = np.sqrt(np.clip(np.abs(flows), SMALLEST_FLOW, 1.0))
    costed = np.unique(roots)
    if costed.size > _CURVE_POINTS:
        costed = np.geomspace(costed[0], costed[-1], _CURVE_POINTS)
    return np.asarray(np.interp(roots, costed, [calm.dilution(root**2) / root**2 for root in costed.tolist()]))
