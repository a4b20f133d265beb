"""How large a strategy can grow before a limit binds (ours).

At k times its size, a fund holds k times each position and owes k times each payment, while each security's capacity
stays what it is in money.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lst_cli.engine.scan import Probe, Scan, last_pass
from lst_cli.funds.fund import Fund
from lst_cli.limits.checks import Check, Examiner
from lst_cli.limits.doubts import End, all_at
from lst_cli.limits.judge import Verdict
from lst_cli.limits.metrics import MISSED_PAYMENTS

MOST_GROWTH = 1000.0
PRECISION = 1e-7  # of the size found, so that it is right to a millionth
# A few very small sizes, then twelve steps to each factor of ten, with today's size among them.
_MULTIPLES = [1e-9, 1e-6, 1e-4, 1e-3, *(10 ** (step / 12) for step in range(-24, 37))]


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
        return min((one.capacity for one in self.limits), default=math.inf)

    @property
    def headroom(self) -> float:
        """The capacity over today's net assets."""
        return self.capacity / self.verdict.fund.net_assets

    @property
    def binding(self) -> LimitCapacity | None:
        """The limit that binds first."""
        return min(self.limits, key=lambda one: one.capacity) if math.isfinite(self.capacity) else None

    def at_end(self, end: End) -> float:
        """The capacity with everything assumed at one end."""
        fund = all_at(self.verdict.fund, end)
        if fund is self.verdict.fund:
            return self.capacity
        probe = partial(_probe, self.verdict.examiner.of(fund), _can_fail(self.verdict))
        return _in_money(last_pass(probe, _MULTIPLES, PRECISION), fund)


def strategy_capacity(verdict: Verdict) -> StrategyCapacity:
    """Scan the sizes for each limit. The limits share the fund at each size, and drop out as they fail."""
    fund, checks = verdict.fund, _can_fail(verdict)
    scans = [Scan(partial(_probe, verdict.examiner, [check]), PRECISION) for check in checks]
    for multiple in _MULTIPLES:
        if not (open_ := [(check, scan) for check, scan in zip(checks, scans) if scan.edge is None]):
            break
        examiner = verdict.examiner.of(fund.scaled(multiple))
        for check, scan in open_:
            scan.add(multiple, _standing([examiner.measure(check)]))
    found = (LimitCapacity(check, _in_money(scan.edge, fund)) for check, scan in zip(checks, scans))
    return StrategyCapacity(verdict, tuple(found))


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


def _probe(today: Examiner, checks: Sequence[Check], multiple: float) -> Probe:
    examiner = today.of(today.fund.scaled(multiple))
    return _standing([examiner.measure(check) for check in checks])


def _standing(checks: Sequence[Check]) -> Probe:
    return Probe(all(not check.fails for check in checks), min((check.room for check in checks), default=math.inf))


def _in_money(multiple: float | None, fund: Fund) -> float:
    return math.inf if multiple is None else multiple * fund.net_assets
