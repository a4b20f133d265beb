"""The largest cause of each new breach, from the archived inputs of the fund's night before."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from lst_cli.core.errors import InputError
from lst_cli.histories.timeline import FundNight
from lst_cli.limits.attribution import Side, attribute
from lst_cli.limits.metrics import known_metrics
from lst_cli.limits.rulebook import Rulebook
from lst_cli.nightly.files.manifest import folder_of_run
from lst_cli.nightly.night import Night
from lst_cli.nightly.outcome import Check, Outcome
from lst_cli.nightly.replay import PastNight, open_night


def add_causes(night: Night, tonight: Callable[[], PastNight], earlier: Mapping[str, FundNight], out: Path) -> None:
    """Give each new breach its cause. One whose earlier night was not archived, or is gone, is left without."""
    archive = night.plan.destinations.archive

    @cache
    def past(as_of: str, run: int) -> PastNight | None:
        folder = folder_of_run(out, as_of, night.plan.name, run)
        return open_night(folder, archive) if folder else None

    for outcome in night.outcomes:
        before = earlier.get(outcome.label)
        if before and any(map(_is_new_breach, outcome.checks)):
            try:
                if then := past(before.as_of, before.run):
                    _explain(outcome, then, before.file, tonight())
            except InputError as error:
                outcome.warn("no-cause", f"The cause of its new breach is not known: {error}")


def _is_new_breach(check: Check) -> bool:
    return check.state == "new" and check.status == "breach"


def _explain(outcome: Outcome, then: PastNight, file: str, now: PastNight) -> None:
    before, after = then.sides(then.funds(file)[0]), now.sides(now.funds(outcome.file)[0])
    rulebook = now.rulebook(now.funds(outcome.file)[0])

    def cause(check: Check) -> str | None:
        if check.scenario not in before:
            return "terms"
        if check.metric not in known_metrics():
            return None
        earlier, later = [
            _on_terms_of(check, one[check.scenario], rulebook, after[check.scenario]) for one in (before, after)
        ]
        return attribute(earlier, later, check.metric).cause_of_breach(check.limit)

    outcome.checks = [one._replace(cause=cause(one)) if _is_new_breach(one) else one for one in outcome.checks]


def _on_terms_of(check: Check, side: Side, rulebook: Rulebook, tonight: Side) -> Side:
    """A policy or horizon that the limit states holds on both nights. Otherwise each night has its own."""
    limits = rulebook.limits_under(tonight.scenario)
    policy = next((one.policy for one in limits if (one.metric, one.policy) == (check.metric, check.policy)), None)
    horizon = next((one.horizon for one in limits if (one.metric, one.horizon) == (check.metric, check.horizon)), None)
    return replace(side, terms=replace(side.terms, policy=policy, horizon=horizon))
