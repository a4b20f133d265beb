"""A fund's limits before and after a list of trades, and how much of the list would do (ours)."""

import math
from dataclasses import dataclass
from typing import Literal

from lst_cli.core.arrays import at_least
from lst_cli.engine.scan import Probe, last_pass
from lst_cli.funds.trading.ledger import Ledger
from lst_cli.limits.basis import room
from lst_cli.limits.judge import Examiner, LimitCheck, Verdict, is_floor, judge, solvency_checks
from lst_cli.limits.rulebook import Rulebook

# What the trades do to a breach. `untold`: its figure can't be computed, so it can't be shown to be no worse.
Effect = Literal["new", "worse", "untold", "no worse", "cured"]
BLOCKING: tuple[Effect, ...] = ("new", "worse", "untold")

PRECISION = 1e-7  # of the whole list, so that the share is right to a millionth
_STEPS = 32


@dataclass(frozen=True)
class CheckChange:
    """One limit, before and after."""

    before: LimitCheck
    after: LimitCheck

    @property
    def effect(self) -> Effect | None:
        """What happens to its breach; None if it has none, before or after."""
        before, after = self.before, self.after
        if after.status != "breach":
            return "cured" if before.status == "breach" else None
        if before.status != "breach":
            return "new"
        if after.fault or (before.fault and after.gauge):
            return "untold"
        if math.isnan(before.value) or math.isnan(after.value):  # wiped out: the check on net assets tells the rest
            return "no worse" if math.isnan(before.value) else "worse"
        return "no worse" if _is_no_worse(before, after) else "worse"

    @property
    def blocks(self) -> bool:
        """Whether it stands against the trades."""
        return self.effect in BLOCKING


@dataclass(frozen=True)
class PreTradeCheck:
    """The verdicts before and after the whole list, and `largest`: the share of it up to which nothing blocks."""

    before: Verdict
    after: Verdict
    changes: tuple[CheckChange, ...]
    largest: float

    @property
    def blocking(self) -> list[CheckChange]:
        """The breaches that the whole list makes, or makes worse."""
        return [change for change in self.changes if change.blocks]


def check_trades(ledger: Ledger, rulebook: Rulebook) -> PreTradeCheck:
    """Judge the fund before and after, and scan the shares in between."""
    before, after = judge(ledger.fund, rulebook), judge(ledger.after(), rulebook)
    watched = [check for check in (*before.checks, *solvency_checks(before)) if check.limit.breach is not None]

    def probe(share: float) -> Probe:
        examiner = Examiner(ledger.after(share), rulebook)
        changes = [CheckChange(check, examiner.recheck(check)) for check in watched]
        rooms = [room(change.after) for change in changes if change.before.status != "breach"]
        return Probe(share == 0 or not any(change.blocks for change in changes), min(rooms, default=math.inf))

    edge = last_pass(probe, [step / _STEPS for step in range(_STEPS + 1)], PRECISION, least_step=PRECISION)
    return PreTradeCheck(before, after, _paired(before, after), 1.0 if edge is None else edge)


def _paired(before: Verdict, after: Verdict) -> tuple[CheckChange, ...]:
    """A verdict lists a missed payment without a limit, and net assets, only where they fail: fill in the other."""
    earlier, later = Examiner(before.fund, before.rulebook), Examiner(after.fund, after.rulebook)
    changes = []
    for was, becomes in zip(before.trials, after.trials):
        unpaired = {id(check.limit): check for check in was.checks}
        for check in becomes.checks:
            same = unpaired.pop(id(check.limit)) if id(check.limit) in unpaired else earlier.recheck(check)
            changes.append(CheckChange(same, check))
        changes += [CheckChange(check, later.recheck(check)) for check in unpaired.values()]
    return tuple(changes)


def _is_no_worse(before: LimitCheck, after: LimitCheck) -> bool:
    """A figure that can get no worse, such as "never", hides a loss of coverage. Coverage then decides."""
    at_its_worst = math.isinf(before.value) or (is_floor(before.metric) and before.value == 0)
    if at_its_worst and after.value == before.value and before.gauge and after.gauge:
        was, becomes = before.gauge.coverage, after.gauge.coverage
        return at_least(becomes.rcr, was.rcr) and at_least(min(becomes.ceiling, 1), min(was.ceiling, 1))
    return at_least(after.value, before.value) if is_floor(before.metric) else at_least(before.value, after.value)
