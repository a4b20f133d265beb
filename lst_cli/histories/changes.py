"""What has changed in one fund since it was last seen: its inputs, its size and its limits."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from lst_cli.core.formatting import listing
from lst_cli.histories.moves import beyond, jumps
from lst_cli.histories.timeline import FundNight, Timeline
from lst_cli.limits.metrics import metric_of
from lst_cli.models.batch import MaxChange
from lst_cli.nightly.limit_text import levels_text, metric_text
from lst_cli.nightly.outcome import Change, Check, Outcome

Key = tuple[str, str]
_EVERY = 1_000  # names in a message that must leave none out


class EarlierNights:
    """One fund's nights before tonight's run."""

    def __init__(self, timeline: Timeline, last: FundNight | None, as_of: str) -> None:
        self._timeline, self._last, self.as_of = timeline, last, as_of
        self.limits = self._checks(with_today=True)
        self.figures = self._checks(with_today=False) if last and last.as_of == as_of else self.limits

    def nights(self) -> Iterator[FundNight]:
        """Latest first."""
        return self._timeline.back_from(self._last) if self._last else iter(())

    def before_a_jump(self) -> FundNight | None:
        """The night from which tonight's jump is measured."""
        return self._timeline.compared_with(self.as_of, self._last) if self._last else None

    def failing_since(self) -> str:
        """The first date of the failures that lead up to tonight's."""
        return min((one.as_of for one in takewhile(lambda one: one.failed, self.nights())), default=self.as_of)

    def _checks(self, *, with_today: bool) -> dict[Key, Check]:
        """Each limit as it was last seen, back to the last night on which the fund ran in full."""
        checks: dict[Key, Check] = {}
        for night in self.nights():
            if night.computed and (with_today or night.as_of < self.as_of):
                checks = self._timeline.checks(night) | checks
                if not night.failed:
                    break
        return checks


def doubt_large_move(outcome: Outcome, past: EarlierNights, most: MaxChange) -> None:
    """Make a fund suspect if it has moved too far from its last night that was not."""
    trusted = next((one for one in past.nights() if one.computed and not one.suspect), None)
    if trusted and trusted.size and outcome.size and (moves := beyond(most, trusted.size, outcome.size)):
        outcome.make_suspect(
            f"since {trusted.as_of}, {'; '.join(moves)}. If that is right, run the batch with "
            f'--accept "{outcome.name}".'
        )


def changes_of(outcome: Outcome, past: EarlierNights) -> list[Change]:
    """What is different about a fund that is here tonight."""
    return [*_restated(outcome, past), *_jumps(outcome, past), *_limit_changes(outcome, past)]


def _restated(outcome: Outcome, past: EarlierNights) -> list[Change]:
    today = takewhile(lambda one: one.as_of == past.as_of, past.nights())
    before = next((one for one in today if one.digest), None)
    if before is None or not outcome.digest or before.digest == outcome.digest:
        return []
    return [
        Change(
            outcome.label, "restated", f"Restated: {past.as_of} is run again, on other inputs than in run {before.run}."
        )
    ]


def _jumps(outcome: Outcome, past: EarlierNights) -> list[Change]:
    before = past.before_a_jump()
    if before is None or not (moves := jumps(before.size, outcome.size)):
        return []
    return [Change(outcome.label, "jump", f"A jump since {before.as_of}: {'; '.join(moves)}.")]


def _limit_changes(outcome: Outcome, past: EarlierNights) -> list[Change]:
    """One row for a limit, with all the scenarios under which the same has happened to it."""
    tonight = {check.key: check for check in outcome.checks if check.stated}
    added = {key: check for key, check in tonight.items() if key not in past.limits}
    scenarios: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for key, then in past.limits.items():
        now = tonight.get(key)
        if not then.stated:
            continue
        if now is None and not outcome.errors:
            what = f"has been removed. It was {levels_text(then)}"
            if others := [one for at, one in added.items() if (at[0], one.metric) == (key[0], then.metric)]:
                what += f". In its place is one on {metric_text(others[0])}, at {levels_text(others[0])}"
            scenarios["limit-removed", metric_text(then), what].append(key[0])
        elif now and _levels(then) not in (_levels(now), (None, None)):  # format 1 has neither
            what = f"has changed from {levels_text(then)} to {levels_text(now)}"
            scenarios["limit-changed", metric_text(then), what].append(key[0])
    return [
        Change(outcome.label, kind, f"The limit on {metric} under {listing(sorted(names), most=_EVERY)} {what}.")
        for (kind, metric, what), names in scenarios.items()
    ]


def _levels(check: Check) -> tuple[float | None, float | None]:
    """The warning and breach levels that count. A looser limit's warning level may lie beyond the strictest breach."""
    warn, breach = check.warn, check.breach
    if (
        warn is not None
        and breach is not None
        and (warn <= breach if metric_of(check.metric).is_floor else warn >= breach)
    ):
        return None, breach
    return warn, breach
