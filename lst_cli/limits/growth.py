"""How large a strategy can grow before a limit binds (ours).

At k times its size, a fund holds k times each position and owes k times each payment, while each security's capacity
stays what it is in money.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lst_cli.core.arrays import Floats, divide, largest
from lst_cli.engine.scan import NEAR, Probe, Scan
from lst_cli.funds.fund import Fund
from lst_cli.limits.checks import Check, Examiner
from lst_cli.limits.doubts import End, all_at
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.judge import Verdict
from lst_cli.limits.metrics import MISSED_PAYMENTS

MOST_GROWTH = 1000.0
PRECISION = 1e-7  # of the size found, so that it is right to a millionth
# A few very small sizes, then twelve steps to each factor of ten, with today's size among them.
_MULTIPLES = [1e-9, 1e-6, 1e-4, 1e-3, *(10 ** (step / 12) for step in range(-24, 37))]
_MOST_BENDS = 8  # that are tried between two of those: each of many is slight


@dataclass(frozen=True)
class LimitCapacity:
    """The net assets up to which one limit holds at every smaller size: infinite if it never binds, 0 if it always."""

    check: Check  # at today's size
    capacity: float


@dataclass(frozen=True)
class StrategyCapacity:
    """The size at which each of a fund's limits starts to bind."""

    verdict: Verdict  # at today's size
    limits: tuple[LimitCapacity, ...]

    @property
    def capacity(self) -> float:
        """The net assets up to which every smaller size passes; infinite if nothing binds up to `MOST_GROWTH`."""
        return min((limit.capacity for limit in self.limits), default=math.inf)

    @property
    def headroom(self) -> float:
        """The capacity over today's net assets."""
        return self.capacity / self.verdict.fund.net_assets

    @property
    def binding(self) -> LimitCapacity | None:
        """The limit that binds first."""
        return min(self.limits, key=lambda limit: limit.capacity) if math.isfinite(self.capacity) else None

    def at_end(self, end: End) -> float:
        """The capacity with everything assumed at one end."""
        fund = all_at(self.verdict.fund, end)
        if fund is self.verdict.fund:
            return self.capacity
        for scans in _scanning(self.verdict.examiner.of(fund), _can_fail(self.verdict)):
            if edges := [scan.edge for scan in scans if scan.edge is not None]:
                return _in_money(min(edges), fund)
        return math.inf


def strategy_capacity(verdict: Verdict) -> StrategyCapacity:
    """Scan the sizes for each limit."""
    checks = _can_fail(verdict)
    *_, scans = _scanning(verdict.examiner, checks)
    limits = (LimitCapacity(check, _in_money(scan.edge, verdict.fund)) for check, scan in zip(checks, scans))
    return StrategyCapacity(verdict, tuple(limits))


def _scanning(today: Examiner, checks: Sequence[Check]) -> Iterator[list[Scan]]:
    """Each limit's scan, after each size. The limits share the fund at that size, and drop out as they fail."""
    scans = [Scan(partial(_probe, today, check), PRECISION) for check in checks]
    smaller: tuple[float, Examiner] | None = None
    for multiple in _MULTIPLES:
        examiner = today.of(today.fund.scaled(multiple))
        for check, scan in zip(checks, scans):
            if scan.edge is not None:
                continue
            outcome = _standing(examiner.measure(check))
            if check.metric == "cost" and smaller and min(outcome.room, scan.room) < NEAR:
                for bend in _dearest_sizes(check, smaller, (multiple, examiner)):
                    if scan.edge is None:
                        scan.add(bend, _probe(today, check, bend))
            if scan.edge is None:
                scan.add(multiple, outcome)
        yield scans
        if all(scan.edge is not None for scan in scans):
            return
        smaller = multiple, examiner


def _dearest_sizes(check: Check, smaller: tuple[float, Examiner], larger: tuple[float, Examiner]) -> list[float]:
    """The sizes between two at which a position's sale just fills a day. Its cost peaks there, and then falls back.

    The sharpest peaks are those of the costliest positions, on their first days.
    """
    low, high = smaller[0], larger[0]
    before, after = smaller[1].gauge(check), larger[1].gauge(check)
    if before is None or after is None or check.on.parts is None:
        return []
    days_before, days_after = _days_of_sale(before), _days_of_sale(after)
    full_days = np.floor(days_before) + np.arange(1, _MOST_BENDS + 1)[:, np.newaxis]
    step = divide(full_days - days_before, np.broadcast_to(days_after - days_before, full_days.shape), np.inf)
    between = (step > PRECISION) & (step < 1 - PRECISION)
    steps, same = np.unique(np.round(step[between], 9), return_inverse=True)
    sharpness = np.bincount(same, np.nan_to_num(check.on.parts(after) / full_days)[between])
    return sorted(low + (high - low) * float(steps[place]) for place in largest(sharpness, _MOST_BENDS))


def _days_of_sale(gauge: Gauge) -> Floats:
    return divide(gauge.case.sale().attainable, gauge.case.desk.capacity, 0.0)


def coverage_by_size(verdict: Verdict, checks: Sequence[Check], multiples: Sequence[float]) -> list[list[float]]:
    """For each multiple of today's size, the RCR under each check's scenario, policy and horizon."""
    rows = []
    for multiple in multiples:
        examiner = verdict.examiner.of(verdict.fund.scaled(multiple))
        gauges = [examiner.gauge(check) for check in checks]
        rows.append([gauge.coverage.rcr if gauge else np.nan for gauge in gauges])
    return rows


def _can_fail(verdict: Verdict) -> list[Check]:
    """A payment that is met today may be missed at another size, so that rule counts wherever something is due."""
    has_dues = {case.scenario.name for case in verdict.cases if case.dues}
    return [
        check
        for check in verdict.every_check
        if check.breach is not None
        and (check in verdict.checks or (check.on is MISSED_PAYMENTS and check.scenario in has_dues))
    ]


def _probe(today: Examiner, check: Check, multiple: float) -> Probe:
    return _standing(today.of(today.fund.scaled(multiple)).measure(check))


def _standing(check: Check) -> Probe:
    return Probe(not check.fails, check.room)


def _in_money(multiple: float | None, fund: Fund) -> float:
    return math.inf if multiple is None else multiple * fund.net_assets
