"""The one rule for what a night does to a breach or a warning that is open: for tonight and for the past alike."""

import math
from typing import Literal

from lst_cli.engine.statistics.monitoring import standing
from lst_cli.limits.metrics import metric_of
from lst_cli.nightly.outcome import SEVERITY, Check

# `held` is open without a failing figure, and `eased` is a breach that has become a warning.
Fate = Literal["continuing", "worse", "held", "eased", "cleared", "waived"]


def doubt_about(*, failed: bool, suspect: bool, jumped: bool, has_figure: bool) -> str | None:
    """Why a night can end nothing, if it can't. A fund that fails under one scenario keeps its other figures."""
    if failed and not has_figure:
        return "failed"
    return "suspect" if suspect else "jump" if jumped else None


def fate_of(last: Check, now: Check | None, *, in_doubt: bool, scenario_ran: bool) -> Fate:
    """What becomes of the trouble whose last failing figure was `last`, on a night whose own check is `now`."""
    if now and SEVERITY[now.measured] >= SEVERITY[last.measured]:
        return "continuing" if now.measured == last.measured else "worse"
    if in_doubt:
        return "held"
    if now is None:  # what is checked whatever the limits is absent when it passes
        return "cleared" if scenario_ran and not last.stated else "waived"
    value = math.nan if now.value is None else now.value
    if standing(value, None, last.limit, metric_of(last.metric).is_floor)[0] != "ok":
        return "waived"
    return "cleared" if now.measured == "ok" else "eased"
