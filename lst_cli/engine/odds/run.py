"""Every path at once through the fund's dealing days, its gate and its sales. Units start at 1, and never exceed it."""

from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Mask
from lst_cli.engine.odds import MONTH, QUARTER
from lst_cli.engine.odds.means import Means

_LEAST_QUEUE = 1e-6  # of the units: a gate with less behind it is open
_MOST_GROWTH = 100.0  # as a logarithm. It refills any fund, and keeps a launch from overflowing
_BACKLOG_NOISE = 1e-9  # days


class DealingRules(NamedTuple):
    """When investors leave, and how many at once. The gate and the cap are shares of the units on the day."""

    interval: int = 1  # trading days; it divides a month
    gate: float | None = None  # what it refuses waits
    cap: float | None = None  # what it refuses lapses


class PathsSoFar(NamedTuple):
    """What has happened on each path by some day."""

    late: Mask
    largest_queue: Floats
    longest_queue: Floats  # dealing days in a row on which the gate was closed


class _Investors:
    """The units in issue on each path, and the queue among them."""

    def __init__(self, paths: int, rules: DealingRules) -> None:
        self._rules, self.units = rules, np.ones(paths)
        self._queue, self._closed_for, self.largest_queue, self.longest_queue = np.zeros((4, paths))

    def deal(self, growth: Floats) -> None:
        """Those who are not queuing already ask to leave, or are joined by others."""
        gate, cap = self._rules.gate, self._rules.cap
        flow = (self.units - self._queue) * (growth - 1)
        if cap is not None:
            flow = np.maximum(flow, -cap * self.units)
        if gate is not None:
            waiting = self._queue - np.minimum(flow, 0.0)
            through = np.minimum(waiting, gate * self.units)
            self._queue, flow = waiting - through, np.maximum(flow, 0.0) - through
            self._closed_for = (self._closed_for + 1) * (self._queue > _LEAST_QUEUE * self.units)
            self.largest_queue = np.maximum(self.largest_queue, self._queue)
            self.longest_queue = np.maximum(self.longest_queue, self._closed_for)
        self.units = np.minimum(self.units + flow, 1.0)


def _growth(flows: Floats, day: int, interval: int) -> Floats:
    """What a dealing day, counted from 0, multiplies the units by: the flows of the interval that it starts."""
    return np.asarray(np.exp(np.minimum(flows[day : day + interval].sum(axis=0), _MOST_GROWTH)))


def run_paths(flows: Floats, rules: DealingRules, means: Means) -> dict[int, PathsSoFar]:
    """The outcome after a month and after a quarter. The backlog is the days of selling that the orders still need."""
    paths = flows.shape[1]
    investors = _Investors(paths, rules)
    late = np.zeros(paths, bool)
    outcomes = {}
    backlog, selling_days = np.zeros((2, paths))
    for day in range(QUARTER):
        if day % rules.interval == 0:
            investors.deal(_growth(flows, day, rules.interval))
        needed = means.in_cash * (1 - investors.units) + means.other_needs[day]
        before, selling_days = selling_days, means.days_to_raise(needed)
        backlog = np.maximum(backlog - 1, 0.0) + selling_days - before
        # Sales that only repay a credit line keep nobody waiting.
        late = late | ((backlog > means.slack + _BACKLOG_NOISE) & (needed > TOLERANCE))
        if day + 1 in (MONTH, QUARTER):
            outcomes[day + 1] = PathsSoFar(late, investors.largest_queue, investors.longest_queue)
    return outcomes


def deepest_falls(flows: Floats, interval: int = 1) -> Floats:
    """By each day and on each path, the deepest fall in units from an earlier high, before any gate or cap."""
    falls = np.empty(flows.shape)
    units, lowest = np.ones((2, flows.shape[1]))
    for day in range(0, len(flows), interval):
        units = np.minimum(units * _growth(flows, day, interval), 1.0)
        lowest = np.minimum(lowest, units)
        falls[day : day + interval] = 1 - lowest
    return falls
