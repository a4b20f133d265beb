"""How sure a verdict is: firm, resting on an assumption, or not known (ours)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from lst_cli.core.arrays import at_least
from lst_cli.funds.fund import Fund
from lst_cli.limits.ends import ASSUMPTIONS, Assumption, End, at_end, with_gaps_sold
from lst_cli.limits.judge import STATUSES, Examiner, LimitCheck, Status, Verdict, is_floor

Basis = Literal["firm", "assumed", "unknown"]
BASES: tuple[Basis, ...] = ("firm", "assumed", "unknown")
Doubt = Literal["unreconciled", "no-data", "no-cost-data", "unshocked"]

MOST_UNSHOCKED = 0.05  # of net assets. If a scenario's shocks miss more, a pass says little


@dataclass(frozen=True)
class GradedCheck:
    """A check, the same check with everything assumed at each end, and why its status can't be known, if so."""

    check: LimitCheck
    cautious: LimitCheck
    hopeful: LimitCheck
    doubt: Doubt | None

    @property
    def turning_end(self) -> End | None:
        """The end at which a breach would pass, or a pass would be a breach."""
        ends: dict[End, LimitCheck] = {"cautious": self.cautious, "hopeful": self.hopeful}
        return next((end for end, there in ends.items() if _fails(there) != _fails(self.check)), None)

    @property
    def basis(self) -> Basis:
        """What its status rests on."""
        return "unknown" if self.doubt else "assumed" if self.turning_end else "firm"


@dataclass(frozen=True)
class Reliance:
    """The kind of assumption on which a check depends most, and the check with that alone at its other end."""

    assumption: Assumption
    end: End
    there: LimitCheck
    is_enough: bool  # whether that alone turns the status


@dataclass(frozen=True)
class GradedVerdict:
    """A verdict, and what each of its checks rests on."""

    verdict: Verdict
    checks: tuple[GradedCheck, ...]

    @property
    def status(self) -> Status:
        """The gravest status among the checks."""
        return self.verdict.status

    @cached_property
    def deciding(self) -> GradedCheck | None:
        """The check that sets the basis: the firmest breach, or with none, the weakest check. Ties go to the worst."""
        if breaches := [one for one in self.checks if _fails(one.check)]:
            return min(breaches, key=lambda one: (BASES.index(one.basis), one.check.owner != "always", room(one.check)))
        return max(
            self.checks,
            key=lambda one: (BASES.index(one.basis), STATUSES.index(one.check.status), -room(one.check)),
            default=None,
        )

    @property
    def basis(self) -> Basis:
        """What the fund's status rests on. It is unknown if nothing was checked."""
        return self.deciding.basis if self.deciding else "unknown"

    @cached_property
    def reliance(self) -> Reliance | None:
        """The assumption that matters most, where the basis is `assumed`."""
        deciding, fund = self.deciding, self.verdict.fund
        if deciding is None or deciding.doubt or (end := deciding.turning_end) is None:
            return None
        found = []
        for assumption in ASSUMPTIONS:
            if (moved := at_end(fund, end, [assumption])) is not fund:
                there = Examiner(moved, self.verdict.rulebook).recheck(deciding.check)
                found.append(Reliance(assumption, end, there, _fails(there) != _fails(deciding.check)))
        towards = 1 if _fails(deciding.check) else -1
        return max(found, key=lambda one: (one.is_enough, towards * room(one.there)))


def grade(verdict: Verdict) -> GradedVerdict:
    """Work out both ends of each check, and its basis."""
    fund, checks = verdict.fund, verdict.checks

    def on(other: Fund) -> list[LimitCheck]:
        return checks if other is fund else list(map(Examiner(other, verdict.rulebook).recheck, checks))

    cautious, hopeful = on(at_end(fund, "cautious")), on(at_end(fund, "hopeful"))
    gaps_sold = on(with_gaps_sold(fund) if verdict.breaches else fund)
    doubts = [_doubt(fund, check, sold) for check, sold in zip(checks, gaps_sold)]
    return GradedVerdict(verdict, tuple(map(GradedCheck, checks, cautious, hopeful, doubts)))


def room(check: LimitCheck) -> float:
    """How far a value is inside its breach level, else its warning level, as a share of the larger of the two.

    It is negative outside the level. At a level of 0 there is no scale: a pass then has all the room there is.
    """
    if not math.isfinite(check.value):
        return -math.inf
    level = check.limit.breach if check.limit.breach is not None else check.limit.warn or 0.0
    inside = check.value - level if is_floor(check.metric) else level - check.value
    if level == 0:
        return inside if inside < 0 else math.inf
    return inside / max(level, abs(check.value))


def _fails(check: LimitCheck) -> bool:
    return check.status == "breach"


def _doubt(fund: Fund, check: LimitCheck, with_gaps_sold: LimitCheck) -> Doubt | None:
    if fund.reconciled is False:
        return "unreconciled"
    if not _fails(check):
        missed = check.gauge is not None and not at_least(MOST_UNSHOCKED, check.gauge.case.unshocked_weight)
        return "unshocked" if missed else None
    if check.lacks_cost_data:
        return "no-cost-data"
    return "no-data" if not _fails(with_gaps_sold) or (with_gaps_sold.lacks_cost_data and check.fault) else None
