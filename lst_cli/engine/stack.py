"""One portfolio under several scenarios at once, as arrays with a row for each scenario.

On a few hundred positions numpy's fixed cost for a call outweighs the work, so ten scenarios as one array cost little
more than two alone. The formulas are those of `portfolio`, `policies` and `measures.coverage`, for a portfolio without
a timetable that skips nothing. They take the same steps in the same order, and so give the same figures to the last
digit.
"""

import math
from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Mask, at_least, divide
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.coverage import CapacityCurve
from lst_cli.engine.policies import Policy
from lst_cli.engine.portfolio import net_cash, remainder_of

STACKED_POLICIES: tuple[Policy, ...] = ("waterfall", "pro-rata")
_DAYS_TRIED = 4  # for all the rows at once. A row that takes longer is searched on its own


@dataclass(frozen=True)
class Stack:
    """The fields of a `Portfolio`, by scenario. No scenario changes `settlement` or `cash`."""

    value: Floats
    capacity: Floats
    sellable: Floats
    settlement: Floats
    cash: Mask
    net_assets: Floats
    long: Floats

    def weight_of(self, entries: Mask) -> list[float]:
        """The share of net assets that some long positions make up."""
        weights: list[float] = (self.value.compress(entries, axis=1).sum(axis=1) / self.net_assets).tolist()
        return weights


def long_values(signed: Floats, cash: Mask, to_explain: Floats) -> Floats:
    """The long values once the cash is netted, with the remainder of `to_explain` in the last column."""
    long, balances = np.maximum(signed, 0.0), signed.compress(cash, axis=1)
    if (balances < 0).any():
        long[:, cash] = np.maximum([net_cash(row) for row in balances], 0.0)
    long[:, -1] = list(map(remainder_of, to_explain.tolist(), long.sum(axis=1).tolist()))
    return long


def snap_to_one(ratio: float) -> float:
    """A ratio, or 1 if it differs from that by noise alone."""
    return 1.0 if abs(ratio - 1) <= TOLERANCE else ratio


class StackedCoverage:
    """A `Coverage` for each scenario, against its own outflow. Every figure is a list."""

    def __init__(self, stack: Stack, policy: Policy, outflow: Floats, horizon: int) -> None:
        self._stack, self._policy, self._outflow, self._horizon = stack, policy, outflow, horizon
        self._pass_through = stack.net_assets / stack.long
        self._gross = outflow / self._pass_through
        share = stack.sellable
        if policy == "pro-rata":
            share = np.minimum((self._gross / stack.long)[:, None], share)
        self._sale = Sale(share * stack.value, stack.capacity, stack.settlement)
        self._sold = self._sale.by(horizon)
        rcr = (self._pass_through[:, None] * self._sold).sum(axis=1) / outflow
        self.rcr = list(map(snap_to_one, rcr.tolist()))

    def shortfall(self) -> list[float]:
        """`LS(τ) = (N − A(τ))⁺ / TNA`."""
        rows = zip(self.rcr, self._outflow.tolist(), self._stack.net_assets.tolist())
        return [max(0.0, 1 - rcr) * outflow / net_assets for rcr, outflow, net_assets in rows]

    def time_to_liquidity(self) -> list[float]:
        """The first day with `RCR ≥ 1`, or infinity."""
        sale, targets = self._sale, self._gross.tolist()
        days, waiting = [math.inf] * len(targets), []
        for row, total in enumerate(sale.attainable.sum(axis=1).tolist()):
            if not at_least(targets[row], total):
                waiting.append(row)
            elif at_least(total, targets[row]):  # it takes all that is planned
                days[row] = max(int(sale.finish[row].max()), 1)
        for day in range(1, _DAYS_TRIED + 1):
            if waiting:
                raised = sale.by(day).sum(axis=1).tolist()
                for row in waiting:
                    days[row] = day if at_least(raised[row], targets[row]) else math.inf
                waiting = [row for row in waiting if days[row] > day]
        for row in waiting:
            days[row] = Sale(sale.amount[row], sale.rate[row], sale.delay).first_day(targets[row])
        return days

    def bottlenecks(self) -> list[int | None]:
        """A waterfall's largest value left unsold at the horizon; else the position slowest to give its slice."""
        value = self._stack.value
        if self._policy == "waterfall":
            ranks = np.where(self._sold < value * (1 - TOLERANCE), value - self._sold, 0.0)
        else:
            ranks = self._slowness()
        return [at if ranks[row, at] > 0 else None for row, at in enumerate(ranks.argmax(axis=1).tolist())]

    def _slowness(self) -> Floats:
        """As `Portfolio.slowest` ranks the positions."""
        stack = self._stack
        share = np.minimum(self._outflow / (self._pass_through * stack.long), 1.0)[:, None]
        speed = np.where(stack.sellable >= share * (1 - TOLERANCE), stack.capacity, 0.0)
        days = divide(share * stack.value, speed, np.inf) + stack.settlement
        return np.where((stack.value > 0) & ~stack.cash, np.where(np.isinf(days), 1e200 * stack.value, days), 0.0)

    def curves(self) -> list[CapacityCurve]:
        """How each RCR depends on capacity."""
        stack = self._stack
        slopes = np.where(stack.cash, 0.0, stack.capacity)
        slopes *= np.maximum(self._horizon - stack.settlement, 0)
        slopes[:, stack.cash] = np.inf
        scales = (self._pass_through / self._outflow).tolist()
        return [CapacityCurve(*row, by_slowest=False) for row in zip(self._sold, slopes, scales)]
