"""How sure a check is: firm, resting on an assumption, or not known (ours)."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from lst_cli.core.arrays import TOLERANCE, at_least
from lst_cli.limits.checks import Basis, Check, Examiner
from lst_cli.limits.doubts import ENDS, Doubt, End, known_doubts, with_ends, without_gaps
from lst_cli.limits.gauge import Metric

MOST_UNSHOCKED = 0.05  # of net assets. If a scenario's shocks miss more, a pass says little


class Sway(NamedTuple):
    """What one doubt does to one check: the check with that doubt alone at each end."""

    doubt: Doubt
    weight: float
    supply: str
    cautious: Check
    hopeful: Check

    def at(self, end: End) -> Check:
        """The check at one end."""
        return self.cautious if end == "cautious" else self.hopeful


class Grader:
    """Measures a fund's checks again with its doubts at their ends. Each version of the fund is made once."""

    def __init__(self, examiner: Examiner) -> None:
        self.examiner = examiner
        self._versions: dict[tuple[tuple[Doubt, End], ...], Examiner] = {}
        self._both_ways: dict[str, list[Doubt]] = {}  # by the metric's key

    def graded(self, check: Check) -> Check:
        """A measured check with its basis. One that passes on an unknown basis is unproven."""
        unknown = self._blind_spot(check)
        basis: Basis = "firm"
        if not unknown and self._is_turned_by(check, self._ends(check, turning_end(check))):
            unknown = self._gap_that_turns(check)
            basis = "assumed"
        if unknown:
            return check._replace(basis="unknown", unknown=unknown, status="breach" if check.fails else "unproven")
        return check._replace(basis=basis)

    def needed_to_turn(self, check: Check) -> list[Doubt]:
        """Of a check that can be turned: the doubts without any one of which it can't."""
        ends = self._ends(check, turning_end(check))
        without = {doubt: {other: end for other, end in ends.items() if other is not doubt} for doubt in ends}
        return [doubt for doubt, others in without.items() if not self._is_turned_by(check, others)]

    def bound(self, check: Check, side: End) -> Check:
        """The check with every doubt at its worse end, or at its better one. A gap is never filled for the better."""
        ends = self._ends(check, side)
        return self._at(check, ends if side == "cautious" else without_gaps(ends))

    def range_of(self, check: Check) -> tuple[float, float]:
        """Its value at the cautious bound, and at the hopeful one."""
        return self.bound(check, "cautious").value, self.bound(check, "hopeful").value

    def sways(self, check: Check) -> list[Sway]:
        """The doubts that move a check, with the widest gap between the two ends first."""
        fund, sways = self.examiner.fund, []
        for doubt in known_doubts():
            cautious, hopeful = (self._at(check, {doubt: end}) for end in ENDS)
            if _gap(check, cautious) or _gap(check, hopeful):
                sways.append(Sway(doubt, doubt.weight(fund), doubt.supply_for(fund), cautious, hopeful))
        return sorted(sways, key=lambda sway: -_gap(sway.cautious, sway.hopeful))

    def _version(self, ends: Mapping[Doubt, End]) -> Examiner:
        key = tuple(ends.items())
        if key not in self._versions:
            self._versions[key] = self.examiner.of(with_ends(self.examiner.fund, ends))
        return self._versions[key]

    def _changes_fund(self, doubt: Doubt, end: End) -> bool:
        return self._version({doubt: end}) is not self.examiner

    def _at(self, check: Check, ends: Mapping[Doubt, End]) -> Check:
        version = self._version(ends)
        return check if version is self.examiner else version.measure(check)

    def _is_turned_by(self, check: Check, ends: Mapping[Doubt, End]) -> bool:
        """Whether a pass fails there, or a breach passes or gives way to a cost that lacks data."""
        there = self._at(check, ends)
        return there.fails != check.fails or (bool(check.fault) and there.lacks_cost_data)

    def _cutting_both_ways(self, metric: Metric) -> list[Doubt]:
        """The doubts that this fund has, and whose cautious end may better a metric."""
        if metric.key not in self._both_ways:
            possible = [doubt for doubt in known_doubts() if doubt.may_cut_both_ways(metric)]
            self._both_ways[metric.key] = [
                doubt for doubt in possible if any(self._changes_fund(doubt, end) for end in ENDS)
            ]
        return self._both_ways[metric.key]

    def _ends(self, check: Check, side: End) -> dict[Doubt, End]:
        """For each doubt, the end that makes this check worse on the cautious side, and better on the hopeful.

        That is the end of the same name, unless the doubt may cut both ways. Then each end is tried.
        """
        metric, ends = check.on, dict.fromkeys(known_doubts(), side)
        sign = 1 if side == "cautious" else -1
        other: End = "hopeful" if side == "cautious" else "cautious"
        for doubt in self._cutting_both_ways(metric):
            tried = [self._at(check, {doubt: side}), self._at(check, {doubt: other}), check]
            same_name, other_name, central = (sign * metric.harm(there.value) for there in tried)
            if max(same_name, other_name) >= central:
                ends[doubt] = side if same_name >= other_name else other
            else:
                del ends[doubt]
        return ends

    def _blind_spot(self, check: Check) -> str | None:
        """What keeps a status from being known, whatever the doubts."""
        if self.examiner.fund.reconciled is False:
            return "unreconciled"
        if check.fails:
            return "no-cost-data" if check.lacks_cost_data else None
        gauge = self.examiner.gauge(check)
        if gauge is None:
            return None
        if not at_least(MOST_UNSHOCKED, gauge.case.unshocked_weight):
            return "unshocked"
        return "no-notional" if gauge.case.of_unknown_size.any() else None

    def _gap_that_turns(self, check: Check) -> str | None:
        """Of a check that can be turned: a gap that is enough to turn it, or without which nothing is."""
        ends = self._ends(check, turning_end(check))
        gaps = [doubt for doubt, end in ends.items() if doubt.is_gap and self._changes_fund(doubt, end)]
        for doubt in gaps:
            if self._is_turned_by(check, {doubt: ends[doubt]}):
                return doubt.code
        return gaps[0].code if gaps and not self._is_turned_by(check, without_gaps(ends)) else None


def turning_end(check: Check) -> End:
    """The side that works against a check's status."""
    return "hopeful" if check.fails else "cautious"


def _gap(first: Check, second: Check) -> float:
    """How far apart two values of one metric are. It is infinite between a figure and "never"."""
    harms = first.on.harm(first.value), second.on.harm(second.value)
    return 0.0 if math.isclose(*harms, rel_tol=1e3 * TOLERANCE, abs_tol=TOLERANCE) else abs(harms[0] - harms[1])
