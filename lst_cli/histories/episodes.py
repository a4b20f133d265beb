"""Each spell in breach or at a warning level, worked out by date from the stored checks.

SQLite boils each fund's failing checks down to stretches of consecutive nights. Only the nights at their ends are then
read in full.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lst_cli.histories.fate import doubt_about, fate_of
from lst_cli.histories.moves import jumps
from lst_cli.histories.timeline import MEASURED, FundNight, Span, Timeline
from lst_cli.limits.metrics import metric_of
from lst_cli.nightly.outcome import DATA_METRICS, Check, limit_key

_SUMMED = "min(c.rowid), min(c.value), max(c.value), count(*) - count(c.value)"
_FAILING = f"""
SELECT c.scenario, c.metric, c.policy, c.horizon, count(DISTINCT n.place), group_concat(n.place), group_concat(c.rowid),
    min(n.place), max(n.place), {MEASURED}, {_SUMMED}
FROM nights n CROSS JOIN checks c ON c.run = n.run AND c.fund = n.fund
WHERE n.place BETWEEN ? AND ? AND {MEASURED} IN ('warn', 'breach')
GROUP BY c.scenario, c.metric, c.policy, c.horizon, {MEASURED}
"""


class _Stretch(NamedTuple):
    """Consecutive nights on which one limit had one status."""

    first: int
    last: int
    status: str
    row: int  # of its first check
    lowest: float
    highest: float
    without_value: int  # the nights on which the figure could not be computed


@dataclass(frozen=True)
class Episode:
    """One limit's spell at one status."""

    fund: str  # its latest name
    first: Check  # with the cause, if one was found
    last: Check  # the last failing figure, with the limit as it then stood
    worst: float  # NaN if on some night it could not be computed
    since: str  # a warning that follows a breach keeps the breach's date
    last_night: FundNight  # of the last failing figure
    order: int  # among the episodes that start on one date
    state: str = "open"  # or cleared, waived, now warn, now breach, or gone with its fund
    ended: str | None = None
    held: str | None = None  # why it is open although the latest night has no failing figure

    @property
    def status(self) -> str:
        """`breach` or `warn`."""
        return self.last.measured

    @property
    def until(self) -> str:
        """The last date with a failing figure."""
        return self.last_night.as_of


def as_counted(episodes: Iterable[Episode]) -> list[list[Episode]]:
    """The episodes that are one to a reader: those of one gap in the data, under several scenarios at the same time.

    Each group starts with the episode that ended last, or is open.
    """
    groups: dict[tuple[str, ...], list[list[Episode]]] = defaultdict(list)
    for one in sorted(episodes, key=lambda one: one.since):
        key = (one.last.metric,) if one.last.metric in DATA_METRICS else one.last.key
        own = groups[one.last_night.batch, one.last_night.followed_as, one.status, *key]
        if not (own and any(one.since <= other.until or not other.ended for other in own[-1])):
            own.append([])
        own[-1].append(one)
    return [
        sorted(group, key=lambda one: (not one.ended, one.ended), reverse=True)
        for own in groups.values()
        for group in own
    ]


def find_episodes(timeline: Timeline, *, rerun: Collection[str] = ()) -> list[Episode]:
    """Every episode. `rerun` names the funds that are about to get a further result on the timeline's last date."""
    follower = _Follower(timeline, rerun)
    return [
        episode
        for span in timeline.spans.values()
        for key, stretches in _stretches(timeline, span).items()
        for episode in follower.follow(key, sorted(stretches))
    ]


def _stretches(timeline: Timeline, span: Span) -> dict[tuple[str, str], list[_Stretch]]:
    """One fund's, by scenario and key."""
    stretches: dict[tuple[str, str], list[_Stretch]] = defaultdict(list)
    failing = timeline.database.execute(_FAILING, (span.first, span.last.place)).fetchall()
    for scenario, metric, policy, horizon, nights, places, rows, *summed in failing:
        whole = _Stretch._make(summed)
        unbroken = nights == whole.last - whole.first + 1
        parts = [whole] if unbroken else _between_gaps(timeline, whole.status, places, rows)
        stretches[scenario, limit_key(metric, policy, horizon)] += parts
    return stretches


def _between_gaps(timeline: Timeline, status: str, listed_places: str, listed_rows: str) -> Iterator[_Stretch]:
    places, rows = zip(*sorted(zip(map(int, listed_places.split(",")), listed_rows.split(","))))
    gaps = [at for at in range(1, len(places)) if places[at] > places[at - 1] + 1]
    for start, end in pairwise([0, *gaps, len(places)]):
        query = f"SELECT {_SUMMED} FROM checks c WHERE c.rowid IN ({', '.join(rows[start:end])})"
        yield _Stretch(places[start], places[end - 1], status, *timeline.database.execute(query).fetchone())


class _Follower:
    """Follows one limit after another through the nights."""

    def __init__(self, timeline: Timeline, rerun: Collection[str]) -> None:
        self._timeline, self._rerun = timeline, rerun
        # A fund's limits mostly start and end on the same few nights.
        self._checks, self._night = lru_cache(512)(timeline.checks), lru_cache(512)(timeline.night)
        self._jumped = lru_cache(512)(self._has_jump)

    def follow(self, key: tuple[str, str], stretches: list[_Stretch]) -> Iterator[Episode]:
        start = self._night(stretches[0].first)
        latest = self._timeline.spans[start.batch, start.followed_as].last
        place = start.place
        episode: Episode | None = None
        while place <= latest.place and (episode or stretches):
            place = place if episode else max(place, stretches[0].first)
            night = self._night(place)
            check, since = self._checks(night).get(key), night.as_of
            if episode:
                episode = self._after(episode, night, check)
                if episode.ended:
                    yield episode
                    since, episode = since if episode.status == "warn" else episode.since, None
            if check and check.measured != "ok" and not (episode and episode.held):
                stretch = next(one for one in stretches if one.status == check.measured and one.first <= place)
                worst = _worst(stretch, episode, metric_of(check.metric).is_floor)
                episode = episode or Episode(latest.fund, check, check, worst, since, night, stretch.row)
                # A warning's stretch is left early where format 1 has a second limit in breach.
                place = min([stretch.last, *(one.first - 1 for one in stretches[:2] if one.first > place)])
                night = self._night(place)
                episode = replace(episode, last=self._checks(night)[key], last_night=night, worst=worst)
            place += 1
            stretches[:2] = [one for one in stretches[:2] if one.last >= place]
        if episode:
            yield episode

    def _after(self, episode: Episode, night: FundNight, check: Check | None) -> Episode:
        doubt = doubt_about(
            failed=night.failed, suspect=bool(night.suspect), jumped=self._jumped(night), has_figure=check is not None
        ) or ("rerun" if self._is_replaced(night) else None)
        ran = check is not None or episode.last.scenario in self._timeline.scenarios(night)
        fate = fate_of(episode.last, check, in_doubt=doubt is not None, scenario_ran=ran)
        if fate in ("continuing", "held"):
            return replace(episode, held=doubt if fate == "held" else None)
        state = {"worse": "now breach", "eased": "now warn"}.get(fate, fate)
        return replace(episode, state=state, ended=night.as_of, held=None)

    def _has_jump(self, night: FundNight) -> bool:
        before = self._timeline.compared_with(night.as_of, self._night(night.place - 1))
        return bool(before and jumps(before.size, night.size))

    def _is_replaced(self, night: FundNight) -> bool:
        """Only a date's last result can end anything, so that a run on the wrong file doesn't split an episode."""
        for later in self._timeline.onward_from(night):
            if later.as_of > night.as_of or later.computed:
                return later.as_of == night.as_of
        return night.as_of == self._timeline.until and night.followed_as in self._rerun


def _worst(stretch: _Stretch, so_far: Episode | None, floor: bool) -> float:
    if stretch.without_value or (so_far and math.isnan(so_far.worst)):
        return math.nan
    values = [stretch.lowest, stretch.highest, *([so_far.worst] if so_far else [])]
    return min(values) if floor else max(values)
