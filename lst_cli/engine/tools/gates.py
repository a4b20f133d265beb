"""Gates and suspensions: who is paid when.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3" (2021), section 3.2.1. Cancelling, a gate on
current net assets and dealing intervals are ours. Amounts are shares of initial net assets, and days are trading days.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import MAX_DAYS, TOLERANCE, TRADING_DAYS, Floats, at_least, ceil

MOST_PAYMENTS = 1_000_000  # that are listed; the day on which a longer queue clears is worked out from what is left
_QUEUE_NOISE = 1e-10  # what is left of a queue carries the rounding of up to MAX_DAYS subtractions


@dataclass(frozen=True)
class Gate:
    """The most that one dealing day lets through. `lst gate`, `lst simulate` and `lst tools` all ask this rule."""

    limit: float = math.inf  # a share of net assets; infinite without a gate
    in_order: bool = True  # older requests first; else all in proportion to what is unpaid
    carries: bool = True  # else what a dealing day refuses is cancelled
    on_current: bool = False  # the limit is a share of current net assets, not of those at the start
    suspended: int = 0  # days at the start on which nothing gets through
    interval: int = 1  # the fund deals on the days that are multiples of this

    def deals_on(self, day: int) -> bool:
        """Whether it is a dealing day, suspended or not."""
        return day % self.interval == 0

    def next_dealing_day(self, day: int) -> int:
        """The first dealing day from this day on."""
        return day + -day % self.interval

    def room(self, day: int, initial: float, current: float) -> float:
        """What may get through on a day, in the unit of the initial and the current net assets."""
        if day <= self.suspended or not self.deals_on(day):
            return 0.0
        if math.isinf(self.limit):
            return math.inf
        return self.limit * (max(current, 0.0) if self.on_current else initial)


class GatePayment(NamedTuple):
    """One day's payment on one request, which is numbered from 0 in the order given."""

    request: int
    day: int
    paid: float


@dataclass(frozen=True)
class Queue:
    """What became of the requests."""

    payments: list[GatePayment]
    paid: float
    cancelled: float
    unpaid: float  # when the list of payments ends
    last_day: float  # of the last payment, listed or not; infinite if the queue never clears


def run_gate(gate: Gate, days: Sequence[int], amounts: Sequence[float]) -> Queue:
    """Serve requests, given as the day and the amount of each. One made between dealing days waits for the next."""
    order = np.argsort(days, kind="stable")
    size = np.array(amounts)[order]
    arrivals = _by_dealing_day(gate, np.array(days)[order].tolist())
    last_request = max(arrivals)
    endless = _never_clears(gate, float(size.sum()))
    last_listed = 0 if gate.limit == 0 else gate.suspended + (TRADING_DAYS if endless else MAX_DAYS * gate.interval)
    waiting = np.zeros(size.size)
    payments: list[GatePayment] = []
    day, paid, cancelled = 0, 0.0, 0.0
    while day < last_request or (waiting.any() and day < last_listed and len(payments) < MOST_PAYMENTS):
        day += gate.interval
        arriving = arrivals.get(day, [])
        waiting[arriving] = size[arriving]
        today = _share_out(gate, waiting, gate.room(day, 1.0, 1 - paid), day // gate.interval)
        payments += [GatePayment(int(order[place]), day, float(today[place])) for place in np.flatnonzero(today)]
        paid, waiting = paid + float(today.sum()), waiting - today
        if not gate.carries:
            cancelled, waiting = cancelled + float(waiting.sum()), np.zeros(size.size)
    unpaid = float(waiting.sum())
    last_day = float(payments[-1].day if payments else 0)
    if unpaid:
        last_day = math.inf if endless else day + gate.interval * _dealing_days_to_clear(gate, unpaid, 1 - paid)
    return Queue(payments, paid, cancelled, unpaid, last_day)


def _by_dealing_day(gate: Gate, days: Sequence[int]) -> Mapping[int, list[int]]:
    places: dict[int, list[int]] = {}
    for place, day in enumerate(days):
        places.setdefault(gate.next_dealing_day(day), []).append(place)
    return places


def _never_clears(gate: Gate, requested: float) -> bool:
    """A gate on current net assets shrinks with the fund, so it never lets the whole fund out."""
    return gate.limit == 0 or (gate.carries and gate.on_current and gate.limit < 1 and at_least(requested, 1))


def _share_out(gate: Gate, waiting: Floats, room: float, dealing_days: int) -> Floats:
    """What each waiting request gets of a day's room. Rounding, which adds up over the days, leaves no crumbs."""
    total = float(waiting.sum())
    if total <= room:
        return waiting.copy()
    older = np.cumsum(waiting) - waiting
    today = np.clip(room - older, 0, waiting) if gate.in_order else waiting * (room / total)
    noise = TOLERANCE * dealing_days * room
    return np.where(waiting - today <= noise, waiting, np.where(today <= noise, 0.0, today))


def _dealing_days_to_clear(gate: Gate, unpaid: float, net_assets: float) -> float:
    days = math.log1p(-unpaid / net_assets) / math.log1p(-gate.limit) if gate.on_current else unpaid / gate.limit
    return float(ceil(np.array([days * (1 - _QUEUE_NOISE)]))[0])
