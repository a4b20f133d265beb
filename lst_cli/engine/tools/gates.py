"""Gates and suspensions: who is paid when (the paper's section 3.2.1). Amounts are shares of initial net assets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import MAX_DAYS, TOLERANCE, TRADING_DAYS, ceil

MOST_PAYMENTS = 1_000_000


class Payment(NamedTuple):
    """One day's payment on one request, which is numbered from 0."""

    request: int
    day: int
    paid: float


@dataclass(frozen=True)
class Gate:
    """Each day pays at most `limit`, after `suspended` days on which nothing is paid."""

    limit: float
    in_order: bool = True  # older requests first; else all in proportion to what is unpaid
    carries: bool = True  # else what a day leaves unpaid is cancelled
    on_current: bool = False  # the limit is a share of current net assets
    suspended: int = 0


@dataclass(frozen=True)
class Queue:
    """What became of the requests."""

    payments: list[Payment]
    paid: float
    cancelled: float
    unpaid: float  # when the list of payments ends
    last_day: float  # of the last payment, listed or not; infinite if the queue never clears


def run_gate(gate: Gate, requests: Mapping[int, list[int]], amounts: list[float]) -> Queue:
    """Serve requests, given as their numbers by day and their amounts."""
    size = np.array(amounts)
    waiting = np.zeros(size.size)
    payments: list[Payment] = []
    paid = cancelled = 0.0
    day, last_request = 0, max(requests)
    endless = gate.limit == 0 or (gate.carries and gate.on_current and gate.limit < 1 and size.sum() >= 1 - TOLERANCE)
    end = (
        last_request
        if gate.limit == 0
        else max(last_request, gate.suspended + TRADING_DAYS)
        if endless
        else MAX_DAYS + gate.suspended
    )
    while day < last_request or (waiting.any() and day < end and len(payments) < MOST_PAYMENTS):
        day += 1
        arriving = requests.get(day, [])
        waiting[arriving] = size[arriving]
        room = 0.0 if day <= gate.suspended else gate.limit * (1 - paid if gate.on_current else 1)
        total = float(waiting.sum())
        if gate.in_order:
            today = np.clip(room - (np.cumsum(waiting) - waiting), 0, waiting)
        else:
            today = waiting * min(1.0, room / total) if total else waiting.copy()
        noise = TOLERANCE * day * room
        today = np.where(waiting - today <= noise, waiting, np.where(today <= noise, 0.0, today))
        payments += [Payment(int(request), day, float(today[request])) for request in np.flatnonzero(today)]
        paid, waiting = paid + float(today.sum()), waiting - today
        if not gate.carries:
            cancelled, waiting = cancelled + float(waiting.sum()), np.zeros(size.size)
    unpaid = float(waiting.sum())
    last_day = float(payments[-1].day if payments else 0)
    if unpaid:
        last_day = math.inf if endless else day + _days_to_clear(gate, unpaid, 1 - paid)
    return Queue(payments, paid, cancelled, unpaid, last_day)


def _days_to_clear(gate: Gate, unpaid: float, left: float) -> float:
    days = math.log1p(-unpaid / left) / math.log1p(-gate.limit) if gate.on_current else unpaid / gate.limit
    return float(ceil(np.array([days * (1 - 1e-10)]))[0])
