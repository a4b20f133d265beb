"""Each fund's limited measures, night by night, with the limits that held then. SQLite picks each night's point."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lst_cli.histories.summaries import Shown
from lst_cli.histories.timeline import MEASURED, Span, Timeline
from lst_cli.limits.metrics import known_metrics
from lst_cli.nightly.outcome import METRICS_WITHOUT_TERMS, Check, Outcome

RECENT_DAYS = 30  # the dates that a night looks back over, its own included


def _among(metrics: Iterable[str]) -> str:
    return f"c.metric IN ({', '.join(map(repr, metrics))})"


_FLOORS = _among(name for name, metric in known_metrics().items() if metric.is_floor)
_ROOM = f'(c.value - c."limit") * CASE WHEN {_FLOORS} THEN 1 ELSE -1 END'
# The gravest status comes first, and within it the least room. No figure, or "never", has the least of all.
_RANK = (
    f"CASE {MEASURED} WHEN 'breach' THEN 0 WHEN 'warn' THEN 3 ELSE 6 END + coalesce({_ROOM} / (1 + abs({_ROOM})), -1)"
)
_TERMS = f"CASE WHEN {_among(METRICS_WITHOUT_TERMS)} THEN '' ELSE c.policy || c.horizon END"
_NIGHTS = "shown s CROSS JOIN nights n USING (place) CROSS JOIN {} c ON c.run = n.run AND c.fund = n.fund"
# With one `min`, SQLite takes the other columns from the row that has it. Format 1 kept only the level that set the
# status.
_LIMITED = f"""
SELECT c.metric, {_TERMS}, c.policy, c.horizon, min({_RANK}), n.as_of, c.scenario, c.value, {MEASURED},
    CASE WHEN c.measured IS NULL AND c.status = 'warn' THEN c."limit" ELSE c.warn END,
    CASE WHEN c.measured IS NULL AND c.status != 'warn' THEN c."limit" ELSE c.breach END
FROM {_NIGHTS.format("checks")}
WHERE s.place BETWEEN ? AND ? AND c.measured IS NOT 'none' AND c.stated IS NOT 0
GROUP BY s.place, 1, 2 ORDER BY s.place
"""
_UNLIMITED = f"""
SELECT 'rcr', c.policy || c.horizon, c.policy, c.horizon, min(coalesce(c.rcr, -1)), n.as_of, c.scenario, c.rcr, NULL,
    NULL, NULL
FROM {_NIGHTS.format("results")} WHERE s.place BETWEEN ? AND ? GROUP BY s.place, 2 ORDER BY s.place
"""


class TrendPoint(NamedTuple):
    """A measure on one date, under the scenario that is nearest to its limit or furthest past it."""

    as_of: str
    scenario: str
    value: float | None
    status: str | None  # None if it has no limit
    warn: float | None
    breach: float | None


class LimitTrend(NamedTuple):
    """One fund's measure, under one policy and horizon."""

    fund: str
    metric: str
    policy: str
    horizon: int
    points: list[TrendPoint]  # oldest first


@dataclass(frozen=True)
class Backdrop:
    """What the history adds to the page of one night."""

    days: Sequence[str] = ()
    trends: Sequence[LimitTrend] = ()
    causes: dict[tuple[str, str, str], str] = field(default_factory=dict)  # of older breaches, by fund and `Check.key`


def limit_trends(timeline: Timeline, shown: Shown) -> list[LimitTrend]:
    """Every fund's. One that has had no limit gets its lowest coverage instead."""
    trends = []
    for span, name in shown.names.items():
        places = span.first, span.last.place
        rows = timeline.database.execute(_LIMITED, places).fetchall()
        by_key = defaultdict(list)
        for row in rows or timeline.database.execute(_UNLIMITED, places):
            by_key[row[:2]].append(row)
        for (metric, _), found in by_key.items():
            policy, horizon = found[-1][2:4]
            trends.append(LimitTrend(name, metric, policy, horizon, [TrendPoint._make(row[5:]) for row in found]))
    return trends


def read_backdrop(timeline: Timeline, batch: str, outcomes: Sequence[Outcome]) -> Backdrop:
    """For a night that has just been stored."""
    query = "SELECT DISTINCT as_of FROM runs WHERE batch = ? AND as_of <= ? ORDER BY 1 DESC LIMIT ?"
    days = sorted(day for (day,) in timeline.database.execute(query, (batch, timeline.until, RECENT_DAYS)))
    if len(days) < 2:
        return Backdrop()
    causes: dict[tuple[str, str, str], str] = {}
    for outcome in outcomes:
        if span := timeline.spans.get((batch, outcome.followed_as)):
            causes |= {(outcome.label, *key): cause for key, cause in _causes(timeline, span, outcome.checks).items()}
    return Backdrop(days, limit_trends(timeline, Shown(timeline, days[0])), causes)


def _causes(timeline: Timeline, span: Span, checks: Sequence[Check]) -> dict[tuple[str, str], str]:
    """A breach's cause is stored with the night on which it began."""
    starts = {one.key: one.since for one in checks if one.status == "breach" and one.state == "continuing"}
    causes: dict[tuple[str, str], str] = {}
    for day in set(starts.values()):
        query = "SELECT place FROM nights WHERE place BETWEEN ? AND ? AND as_of = ?"
        for (place,) in timeline.database.execute(query, (span.first, span.last.place, day)).fetchall():
            then = timeline.checks(timeline.night(place))
            causes |= {key: one.cause for key, one in then.items() if one.cause and starts.get(key) == day}
    return causes
