"""A gate and a swing threshold drawn from a fund's flows and costs, and tried on its history (ours).

A flow is one dealing day's change in units over the units before it: negative for a net redemption.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Mask, divide, largest
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.scan import first_negative
from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import DealingDay, Swing

SLIVERS = 0.005  # a rule: the slowest positions, up to this share of net assets, set no pace
SMALLEST_FLOW = 1e-9  # stands for a flow of nearly nothing, whose factor is the spread and the fees alone
_FLOW_ROUNDING = 1e-6  # files round their units, so a flow this close to a gate or a threshold is at it
_FLOWS = np.geomspace(SMALLEST_FLOW, 1, 28).tolist()  # those that a search tries first
_FLOW_PRECISION = 1e-13


def least_gate(value_at_risk: float) -> float:
    """The least whole percent, from 1%, that reaches a VaR which is first rounded to a basis point."""
    return max(math.ceil(round(value_at_risk * 10_000) / 100), 1) / 100


def paces(portfolio: Portfolio, horizon: int) -> Floats:
    """`C / v`: the share of each position that can be sold in a day.

    The least of them is the share of net assets that a pro-rata sale raises a day. It is 0 for what can't be sold at
    all. It is infinite for cash, for what is repaid within the horizon and so not sold, for what a slice leaves out,
    and for the slowest of the rest while those two together stay within `SLIVERS`.
    """
    capacity = np.minimum(portfolio.for_trading(0).capacity, portfolio.mean_capacity)
    capacity = np.where(portfolio.for_sale > 0, capacity, 0.0)
    pace = divide(capacity, np.where(portfolio.cash, 0.0, portfolio.sliced), np.inf)
    pace[portfolio.matured_by(horizon) > 0] = np.inf
    room = SLIVERS * portfolio.net_assets * (1 + TOLERANCE) - portfolio.value[portfolio.skipped].sum()
    slowest_first = np.lexsort((portfolio.value, pace))
    pace[slowest_first[np.cumsum(portfolio.value[slowest_first]) <= room]] = np.inf
    return pace


def slowest(portfolio: Portfolio, pace: Floats, most: int) -> list[int]:
    """The positions with the least pace; of those that can't be sold, the largest first."""
    stuck = largest(np.where(pace == 0, portfolio.value, 0.0), most).tolist()
    return [*stuck, *largest(divide(np.ones(pace.size), pace, 0.0), most).tolist()][:most]


def flow_that_dilutes(dilution: Callable[[float], float], tolerance: float) -> float:
    """The least flow, up to the whole fund, whose dilution reaches a tolerance; infinite if none does."""
    flow = first_negative(lambda flow: tolerance * (1 - TOLERANCE) - dilution(flow), 1.0, _FLOWS, _FLOW_PRECISION)
    return math.inf if math.isnan(flow) else max(flow, SMALLEST_FLOW)


@dataclass(frozen=True, eq=False)
class GateRecord:
    """What a gate would have done on each dealing day."""

    closed: Mask  # the day's net redemption was over the gate
    queue: Floats  # still waiting at the day's end, as a share of net assets

    @property
    def longest_queue(self) -> int:
        """The most dealing days in a row that ended with somebody waiting."""
        return max((len(list(days)) for waiting, days in groupby((self.queue > 0).tolist()) if waiting), default=0)


def try_gate(gate: Gate, flows: Floats) -> GateRecord:
    """Put each day's net redemption behind the gate. Later subscriptions don't shorten the queue."""
    room = replace(gate, suspended=0).room(gate.interval, 1.0, 1.0)  # each day's own net assets are the base
    asked, queue, waiting = np.maximum(-flows, 0.0), [], 0.0
    for today in asked.tolist():
        refused = waiting + today - room
        waiting = refused if gate.carries and refused > _FLOW_ROUNDING else 0.0
        queue.append(waiting)
    return GateRecord(asked > room + _FLOW_ROUNDING, np.array(queue))


@dataclass(frozen=True, eq=False)
class SwingRecord:
    """What a swing would have done. Dilution is the sum of each day's fall in NAV per unit; NaN without costs."""

    swung: Mask
    spared: float
    borne: float  # on the days under the threshold, and beyond the cap


def try_swing(swing: Swing, flows: Floats, factors: Floats) -> SwingRecord:
    """Swing each day whose net flow, either way, reaches the threshold. `factors` would cover each day's whole cost."""
    swung, spared, borne = [], 0.0, 0.0
    for flow, factor in zip(flows.tolist(), factors.tolist()):
        day = DealingDay(1.0, 1.0, max(flow, 0.0), max(-flow, 0.0), factor * abs(flow))
        swung.append(flow != 0 and abs(flow) >= swing.threshold - _FLOW_ROUNDING)
        dilution = 1 - day.diluted_nav
        passed_on = dilution * swing.capped(factor) / factor if swung[-1] and factor else 0.0
        spared, borne = spared + passed_on, borne + dilution - passed_on
    return SwingRecord(np.array(swung, bool), spared, borne)
