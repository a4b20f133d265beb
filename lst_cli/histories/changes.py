"""What has changed in one fund since it was last seen: its inputs, its size, its settings and its limits."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import amount, listing, percent
from lst_cli.funds.settings import Edit, Settings
from lst_cli.histories.records import Change, Key, Outcome, Size
from lst_cli.histories.timeline import FundNight, Timeline
from lst_cli.limits.checks import Check
from lst_cli.limits.metrics import metric_of
from lst_cli.limits.wording import levels_phrase, with_terms
from lst_cli.models.batch import MaxChange

# The moves that are too large to take on trust. The thresholds are ours.
JUMP_IN_NET_ASSETS = 0.25
JUMP_IN_POSITIONS = 0.30
FEWEST_POSITIONS_IN_A_JUMP = 5
JUMP_IN_WEIGHT = 0.10  # of net assets


class EarlierNights:
    """One fund's nights before tonight's run."""

    def __init__(self, timeline: Timeline, last: FundNight | None, as_of: str) -> None:
        self._timeline, self._last, self.as_of = timeline, last, as_of
        self.limits = self._checks(with_today=True)
        self.figures = self._checks(with_today=False) if last and last.as_of == as_of else self.limits

    @property
    def has_inputs(self) -> bool:
        """Whether the last night with results recorded what it was run on. If not, no level can be said to differ."""
        return next((bool(night.digest) for night in self.nights() if night.computed), False)

    def nights(self) -> Iterator[FundNight]:
        """Latest first."""
        return self._timeline.back_from(self._last) if self._last else iter(())

    def before_a_jump(self) -> FundNight | None:
        """The night from which tonight's jump is measured."""
        return self._timeline.compared_with(self.as_of, self._last) if self._last else None

    def edits(self, settings: Settings | None, recall: Callable[[FundNight], list[Edit]] | None) -> list[Edit]:
        """Since the last night that recorded its settings. If none did, `recall` is asked of the last with results."""
        if settings is None:
            return []
        recorded = next((night for night in self.nights() if night.settings), None)
        if recorded:
            return self._timeline.edits(recorded, settings)
        last = next((night for night in self.nights() if night.computed), None)
        return recall(last) if recall and last else []

    def edits_since(self, night: FundNight, settings: Settings | None, tonights: list[Edit]) -> list[Edit]:
        """From one of these nights to tonight, which has these settings and these edits of its own."""
        if night.settings is None and self._last:
            return self._timeline.edits_told(night, self._last) + tonights
        return self._timeline.edits(night, settings)

    def failing_since(self) -> str:
        """The first date of the failures that lead up to tonight's."""
        return min((night.as_of for night in takewhile(lambda night: night.failed, self.nights())), default=self.as_of)

    def _checks(self, *, with_today: bool) -> dict[Key, Check]:
        """Each limit as it was last seen, back to the last night on which the fund ran in full."""
        checks: dict[Key, Check] = {}
        for night in self.nights():
            if night.computed and (with_today or night.as_of < self.as_of):
                checks = self._timeline.checks(night) | checks
                if not night.failed:
                    break
        return checks


def within_max_change(outcome: Outcome, past: EarlierNights, most: MaxChange) -> Outcome:
    """The outcome, made suspect if the fund has moved too far from its last night that was not."""
    trusted = next((night for night in past.nights() if night.computed and not night.suspect), None)
    if trusted is None or trusted.size is None or outcome.size is None:
        return outcome
    then, now = trusted.size, outcome.size
    moves = []
    if most.net_assets is not None and _exceeds(then.net_assets, now.net_assets, most.net_assets):
        moves.append(f"{_net_assets(then, now)}, over the limit of {percent(most.net_assets)}")
    if most.positions is not None and _exceeds(then.positions, now.positions, most.positions):
        moves.append(f"{_positions(then, now)}, over the limit of {percent(most.positions)}")
    if not moves:
        return outcome
    advice = f'If that is right, run the batch with --accept "{outcome.name}".'
    return outcome.made_suspect(f"since {trusted.as_of}, {'; '.join(moves)}.", advice)


def changes_of(outcome: Outcome, past: EarlierNights, edits: Sequence[Edit]) -> list[Change]:
    """What is different about a fund that is here tonight."""
    edited = [Change(outcome.label, "setting-changed", edit.sentence, *edit) for edit in edits]
    return [*_restated(outcome, past), *_jumps(outcome, past), *edited, *_limit_changes(outcome, past)]


def _restated(outcome: Outcome, past: EarlierNights) -> list[Change]:
    today = takewhile(lambda night: night.as_of == past.as_of, past.nights())
    before = next((night for night in today if night.digest), None)
    if before is None or not outcome.digest or before.digest == outcome.digest:
        return []
    message = f"Restated: {past.as_of} is run again, on other inputs than in run {before.run}."
    return [Change(outcome.label, "restated", message)]


def _jumps(outcome: Outcome, past: EarlierNights) -> list[Change]:
    before = past.before_a_jump()
    moves = jumps(before.size, outcome.size) if before else []
    if before is None or not moves:
        return []
    return [Change(outcome.label, "jump", f"A jump since {before.as_of}: {'; '.join(moves)}.")]


def _limit_changes(outcome: Outcome, past: EarlierNights) -> list[Change]:
    """One row for a limit, with all the scenarios under which the same has happened to it."""
    tonight = {check.key: check for check in outcome.checks if check.stated}
    standing = {(check.counted_as, _levels(check)) for check in tonight.values()}  # some hold under any scenario
    added = [check for key, check in tonight.items() if key not in past.limits]
    scenarios: dict[tuple[str, str, str, str], list[str]] = defaultdict(list)
    for key, then in past.limits.items():
        now = tonight.get(key)
        if not then.stated or (now is None and (then.counted_as, _levels(then)) in standing):
            continue
        if now is None and not outcome.errors:
            what = f"has been removed. It was {levels_phrase(then)}"
            heir = next((new for new in added if (new.scenario, new.metric) == (then.scenario, then.metric)), None)
            if heir:
                what += f". In its place is one on {with_terms(heir.on.name, heir)}, at {levels_phrase(heir)}"
            scenarios["limit-removed", then.metric, with_terms(then.on.name, then), what].append(then.scenario)
        elif now and past.has_inputs and _levels(then) != _levels(now):
            what = f"has changed from {levels_phrase(then)} to {levels_phrase(now)}"
            scenarios["limit-changed", then.metric, with_terms(then.on.name, then), what].append(then.scenario)
    return [
        Change(
            outcome.label, kind, f"The limit on {name} under {listing(sorted(names), most=len(names))} {what}.", metric
        )
        for (kind, metric, name, what), names in scenarios.items()
    ]


def _levels(check: Check) -> tuple[float | None, float | None]:
    """The warning and breach levels that count. A warning level at or beyond the breach level is never reached."""
    warn, breach = check.warn, check.breach
    if warn is not None and breach is not None and check.on.harm(warn) >= check.on.harm(breach):
        return None, breach
    return warn, breach


def jumps(then: Size | None, now: Size | None) -> list[str]:
    """Each move that is a jump, in words. There are none if either night's size is not known."""
    if then is None or now is None:
        return []
    found = []
    if _exceeds(then.net_assets, now.net_assets, JUMP_IN_NET_ASSETS):
        found.append(_net_assets(then, now))
    are_enough = abs(now.positions - then.positions) >= FEWEST_POSITIONS_IN_A_JUMP
    if are_enough and _exceeds(then.positions, now.positions, JUMP_IN_POSITIONS):
        found.append(_positions(then, now))
    for name in ("no_data_weight", "assumed_weight"):
        before, after = getattr(then, name), getattr(now, name)
        if at_least(abs(after - before), JUMP_IN_WEIGHT):
            found.append(f"{metric_of(name).name} went from {percent(before)} to {percent(after)}")
    return found


def _exceeds(before: float, after: float, share: float) -> bool:
    return not (at_least(before * (1 + share), after) and at_least(after, before * (1 - share)))


def _net_assets(then: Size, now: Size) -> str:
    move = _move(then.net_assets, now.net_assets)
    return f"net assets {move}, from {amount(then.net_assets)} to {amount(now.net_assets)}"


def _positions(then: Size, now: Size) -> str:
    return (
        f"the count of positions {_move(then.positions, now.positions)}, from {then.positions:,} to {now.positions:,}"
    )


def _move(before: float, after: float) -> str:
    return f"{'rose' if after > before else 'fell'} by {percent(abs(after / before - 1))}"
