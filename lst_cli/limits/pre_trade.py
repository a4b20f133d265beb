"""A fund's limits before and after a list of trades, and how much of the list would do (ours)."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lst_cli.core.arrays import at_least
from lst_cli.engine.scan import Probe, last_pass
from lst_cli.funds.trading.ledger import Ledger
from lst_cli.limits.checks import Check, Examiner
from lst_cli.limits.judge import EXIT_CODES, Verdict, judge
from lst_cli.limits.rulebook import Rulebook

# What the trades do to a breach. `untold`: its figure can't be computed, so it can't be shown to be no worse.
Effect = Literal["new", "worse", "untold", "no worse", "cured"]
BLOCKING: tuple[Effect, ...] = ("new", "worse", "untold")

PRECISION = 1e-7  # of the whole list, so that the share is right to a millionth
_STEPS = 32


class CheckChange(NamedTuple):
    """One limit, before and after. It has no effect if it is in breach on neither side."""

    before: Check
    after: Check
    effect: Effect | None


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
        return [change for change in self.changes if change.effect in BLOCKING]

    @property
    def exit_code(self) -> int:
        """A breach that the trades leave alone or ease does not stop them."""
        if self.blocking:
            return EXIT_CODES["breach"]
        return 0 if self.after.status == "breach" else EXIT_CODES[self.after.status]


def check_trades(ledger: Ledger, rulebook: Rulebook) -> PreTradeCheck:
    """Judge the fund before and after, and scan the shares in between."""
    before, after = judge(ledger.fund, rulebook), judge(ledger.after(), rulebook)
    listed = {check.key for check in (*before.checks, *after.checks)}
    changes = tuple(
        _change(was, becomes, before.examiner, after.examiner)
        for was, becomes in zip(before.every_check, after.every_check, strict=True)
        if was.key in listed
    )
    watched = [check for check in before.every_check if check.breach is not None]

    def probe(share: float) -> Probe:
        examiner = before.examiner.of(ledger.after(share))
        so_far = [_change(check, examiner.measure(check), before.examiner, examiner) for check in watched]
        passes = share == 0 or not any(change.effect in BLOCKING for change in so_far)
        return Probe(passes, min((change.after.room for change in so_far if not change.before.fails), default=math.inf))

    edge = last_pass(probe, [step / _STEPS for step in range(_STEPS + 1)], PRECISION, least_step=PRECISION)
    return PreTradeCheck(before, after, changes, 1.0 if edge is None else edge)


def _change(before: Check, after: Check, earlier: Examiner, later: Examiner) -> CheckChange:
    effect: Effect | None
    if not after.fails:
        effect = "cured" if before.fails else None
    elif not before.fails:
        effect = "new"
    elif after.fault or (before.fault and not after.wiped_out):
        effect = "untold"
    elif math.isnan(before.value) or math.isnan(after.value):  # wiped out: the check on net assets tells the rest
        effect = "no worse" if math.isnan(before.value) else "worse"
    else:
        effect = "no worse" if _is_no_worse(before, after, earlier, later) else "worse"
    return CheckChange(before, after, effect)


def _is_no_worse(before: Check, after: Check, earlier: Examiner, later: Examiner) -> bool:
    """A figure that can get no worse, such as "never", hides a loss of coverage. Coverage then decides."""
    is_floor = before.on.is_floor
    at_its_worst = before.value == (0 if is_floor else math.inf)
    first, second = earlier.gauge(before), later.gauge(after)
    if at_its_worst and after.value == before.value and first and second:
        was, becomes = first.coverage, second.coverage
        return at_least(becomes.rcr, was.rcr) and at_least(min(becomes.ceiling, 1), min(was.ceiling, 1))
    return at_least(after.value, before.value) if is_floor else at_least(before.value, after.value)
