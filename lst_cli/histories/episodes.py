"""The life of a breach or a warning. `advance` is the one rule for it, for tonight and for the past alike.

For the past, SQLite boils each fund's failing checks down to stretches of consecutive nights. Only the nights at their
ends are then read in full.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from lst_cli.engine.statistics.monitoring import standing
from lst_cli.funds.settings import Edit
from lst_cli.histories.changes import jumps
from lst_cli.histories.records import TROUBLE, Key
from lst_cli.histories.timeline import FundNight, Span, Timeline
from lst_cli.limits.checks import Check

_SUMMED = "min(c.rowid), min(c.value), max(c.value), count(*) - count(c.value), max(c.cause)"
_FAILING = f"""
SELECT c.scenario, c.metric, c.policy, c.horizon, count(DISTINCT n.place), group_concat(n.place), group_concat(c.rowid),
    min(n.place), max(n.place), c.measured, {_SUMMED}
FROM nights n CROSS JOIN checks c ON c.run = n.run AND c.fund = n.fund
WHERE n.place BETWEEN ? AND ? AND c.measured IN ('warn', 'breach')
GROUP BY c.scenario, c.metric, c.policy, c.horizon, c.measured
"""


@dataclass(frozen=True)
class Episode:
    """One limit's spell at one status."""

    last: Check  # the last failing figure, with the limit as it then stood
    last_night: FundNight  # of that figure
    worst: float  # NaN if on some night it could not be computed
    since: str
    first_place: int  # in the timeline
    worst_on: str | None = None  # known only once it is taken `within` a period
    cause: str | None = None
    order: int = 0  # among the episodes that start on one date
    state: str = "open"  # or cleared, waived, now warn, now breach, or gone with its fund
    ended: str | None = None
    held: str | None = None  # why it is open although the latest night has no failing figure
    edits: Sequence[str] = ()  # the keys of the settings that changed between its last failing figure and its end

    @classmethod
    def starting(cls, check: Check, night: FundNight) -> "Episode":
        """The one that a failing check starts."""
        return cls(check, night, check.value, night.as_of, night.place)

    def abandoned(self, day: str) -> "Episode":
        """The same, ended by the first date on which its batch ran without the fund."""
        return replace(self, state="gone", ended=day, held=None)

    @property
    def status(self) -> str:
        """`breach` or `warn`."""
        return self.last.status

    @property
    def until(self) -> str:
        """The last date with a failing figure."""
        return self.last_night.as_of


class NightEvidence(NamedTuple):
    """What one night has to say of one fund's limits."""

    night: FundNight
    checks: Mapping[Key, Check]
    scenarios: Collection[str]  # those under which it has a result
    edits_since: Callable[[FundNight], Sequence[Edit]]
    passes_unedited: Callable[[Episode], bool]  # whether its data is known to pass under an episode's last settings
    jumped: bool = False
    is_replaced: bool = False  # by a later run of its date
    is_older_than: Callable[[FundNight], bool] = lambda _: False  # by the date of the holdings


def advance(before: Episode | None, key: Key, evidence: NightEvidence) -> tuple[Episode | None, Episode | None]:
    """What a night does to one limit: the episode that it ends, if any, and the one that is open afterwards."""
    night, check = evidence.night, evidence.checks.get(key)
    fresh = Episode.starting(check, night) if check and check.status in TROUBLE else None
    if before is None:
        return None, fresh
    if fresh and fresh.status == before.status:
        worst = _worst(fresh.last, before.worst, fresh.worst)
        return None, replace(before, last=fresh.last, last_night=night, worst=worst, held=None)
    if fresh and fresh.status == "breach":
        return replace(before, state="now breach", ended=night.as_of, held=None), fresh
    doubt = _why_it_ends_nothing(before, evidence)
    if doubt:
        return None, replace(before, held=doubt)
    edits = [edit.key for edit in evidence.edits_since(before.last_night)]
    state = _ending(before.last, evidence)
    if edits and not evidence.passes_unedited(before):
        state = "waived"
    elif edits and check is None:  # such as a limit whose horizon has moved with the dealing terms
        state = "cleared"
    return replace(before, state=state, ended=night.as_of, held=None, edits=edits), fresh


def _why_it_ends_nothing(episode: Episode, evidence: NightEvidence) -> str | None:
    """A fund that fails under one scenario keeps its other figures."""
    checks, scenario = evidence.checks.values(), episode.last.scenario
    has_figure = episode.last.key in evidence.checks
    doubts = {
        "failed": evidence.night.failed and not has_figure,
        "suspect": evidence.night.suspect,
        "jump": evidence.jumped,
        "older": evidence.is_older_than(episode.last_night),
        "unproven": any(check.status == "unproven" for check in checks),
        "wiped-out": not has_figure and any(check.wiped_out and check.scenario == scenario for check in checks),
        "rerun": evidence.is_replaced,
    }
    return next((doubt for doubt, holds in doubts.items() if holds), None)


def _ending(last: Check, evidence: NightEvidence) -> str:
    """It has cleared only if the night's figure passes the level that was crossed."""
    now = evidence.checks.get(last.key)
    if now is None:
        # The unwritten rules, but for that on coverage, are listed only where they fail or a limit takes their place.
        has_heir = any(
            (other.scenario, other.metric) == (last.scenario, last.metric) for other in evidence.checks.values()
        )
        is_unlisted = not (last.stated or last.on.is_coverage or has_heir)
        return "cleared" if is_unlisted and last.scenario in evidence.scenarios else "waived"
    status, _ = standing(now.value, None, last.limit, last.on.is_floor)
    if status != "ok":
        return "waived"
    return "now warn" if now.status == "warn" else "cleared"


def _worst(check: Check, *values: float) -> float:
    return math.nan if any(map(math.isnan, values)) else max(values, key=check.on.harm)


def within(timeline: Timeline, episode: Episode, since: str) -> Episode:
    """The episode with its worst figure from a date on, and the date of that. It may have none."""
    check = episode.last
    query = f"""
    SELECT c.value, n.as_of FROM nights n CROSS JOIN checks c ON c.run = n.run AND c.fund = n.fund
    WHERE n.place BETWEEN :first AND :last AND n.as_of >= :since AND c.measured IN ('warn', 'breach')
        AND (c.measured, c.scenario, c.metric) = (:status, :scenario, :metric)
        {"AND (c.policy, c.horizon) = (:policy, :horizon)" if check.on.has_terms else ""}
    ORDER BY c.value {"ASC" if check.on.is_floor else "DESC"} NULLS FIRST, n.place LIMIT 1
    """
    bounds = {"first": episode.first_place, "last": episode.last_night.place, "since": since}
    worst, day = timeline.database.execute(query, check._asdict() | bounds).fetchone() or (None, None)
    return replace(episode, worst=math.nan if worst is None else worst, worst_on=day)


def as_counted(episodes: Iterable[Episode]) -> list[list[Episode]]:
    """The episodes that are one to a reader: those of one gap in the data, under several scenarios at the same time.

    Each group starts with the episode that ended last, or is open.
    """
    spells: dict[tuple[str, ...], list[list[Episode]]] = defaultdict(list)
    for episode in sorted(episodes, key=lambda episode: episode.since):
        own = spells[*episode.last_night.owner, episode.status, *episode.last.counted_as]
        if not (own and any(episode.since <= other.until or not other.ended for other in own[-1])):
            own.append([])
        own[-1].append(episode)
    return [
        sorted(spell, key=lambda episode: (not episode.ended, episode.ended), reverse=True)
        for own in spells.values()
        for spell in own
    ]


class _Stretch(NamedTuple):
    """Consecutive nights on which one limit had one status."""

    first: int
    last: int
    status: str
    row: int  # of its first check
    lowest: float
    highest: float
    without_value: int  # the nights on which the figure could not be computed
    cause: str | None  # only a new breach has one


def find_episodes(timeline: Timeline, *, rerun: Collection[str] = ()) -> list[Episode]:
    """Every episode. `rerun` names the funds that are about to get a further result on the timeline's last date."""
    follower = _Follower(timeline, rerun)
    return [
        episode
        for span in timeline.spans.values()
        for key, stretches in _stretches(timeline, span).items()
        for episode in follower.follow(key, sorted(stretches), span)
    ]


def _stretches(timeline: Timeline, span: Span) -> dict[Key, list[_Stretch]]:
    stretches: dict[Key, list[_Stretch]] = defaultdict(list)
    failing = timeline.database.execute(_FAILING, (span.first, span.last.place)).fetchall()
    for scenario, metric, policy, horizon, nights, places, rows, *summed in failing:
        whole = _Stretch._make(summed)
        unbroken = nights == whole.last - whole.first + 1
        key = Check(scenario, metric, policy, horizon, None, None).key
        stretches[key] += [whole] if unbroken else _between_gaps(timeline, whole.status, places, rows)
    return stretches


def _between_gaps(timeline: Timeline, status: str, listed_places: str, listed_rows: str) -> Iterator[_Stretch]:
    places, rows = zip(*sorted(zip(map(int, listed_places.split(",")), listed_rows.split(","))))
    gaps = [at for at in range(1, len(places)) if places[at] > places[at - 1] + 1]
    for start, end in pairwise([0, *gaps, len(places)]):
        query = f"SELECT {_SUMMED} FROM checks c WHERE c.rowid IN ({', '.join(rows[start:end])})"
        yield _Stretch(places[start], places[end - 1], status, *timeline.database.execute(query).fetchone())


class _Follower:
    """Takes one limit after another through the stored nights."""

    def __init__(self, timeline: Timeline, rerun: Collection[str]) -> None:
        self._timeline, self._rerun = timeline, rerun
        self._evidence = lru_cache(512)(self._read)  # a fund's limits mostly start and end on the same few nights

    def follow(self, key: Key, stretches: list[_Stretch], span: Span) -> Iterator[Episode]:
        episode: Episode | None = None
        place = stretches[0].first
        while place <= span.last.place and (episode or stretches):
            ended, episode = advance(episode, key, self._evidence(place))
            if ended:
                yield ended
            if episode and not episode.held:
                episode = self._through(episode, stretches[0], key)
                place = stretches[0].last
            place += 1
            if stretches and stretches[0].last < place:
                del stretches[0]
            if stretches and not episode:
                place = max(place, stretches[0].first)
        if episode:
            yield episode

    def _through(self, episode: Episode, stretch: _Stretch, key: Key) -> Episode:
        """The episode at the end of a stretch, over which nothing but its figure can change."""
        end = self._evidence(stretch.last)
        values = (math.nan,) if stretch.without_value else (stretch.lowest, stretch.highest)
        return replace(
            episode,
            last=end.checks[key],
            last_night=end.night,
            worst=_worst(episode.last, episode.worst, *values),
            cause=episode.cause or stretch.cause,
            order=episode.order or stretch.row,
        )

    def _read(self, place: int) -> NightEvidence:
        timeline = self._timeline
        night = timeline.night(place)
        is_first = place == timeline.spans[night.owner].first
        before = None if is_first else timeline.compared_with(night.as_of, timeline.night(place - 1))
        jumped = bool(before and jumps(before.size, night.size))
        scenarios = timeline.scenarios(night)

        def edits_since(earlier: FundNight) -> list[Edit]:
            if earlier.settings is None:
                return timeline.edits_told(earlier, night)
            return (
                [] if earlier.settings == night.settings else timeline.edits(earlier, timeline.settings(night.settings))
            )

        return NightEvidence(
            night,
            timeline.checks(night),
            scenarios,
            edits_since,
            passes_unedited=lambda episode: episode.last.key in timeline.cleared(night),
            jumped=jumped,
            is_replaced=self._is_replaced(night),
            is_older_than=partial(timeline.has_later_holdings, than=next(iter(scenarios.values()), None)),
        )

    def _is_replaced(self, night: FundNight) -> bool:
        """Only a date's last result can end anything, so that a run on the wrong file doesn't split an episode."""
        for later in self._timeline.onward_from(night):
            if later.as_of > night.as_of or later.computed:
                return later.as_of == night.as_of
        return night.as_of == self._timeline.until and night.followed_as in self._rerun
