"""Each fund's limited measures, night by night, with the limits that held then. SQLite picks each night's point."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lst_cli.histories.summaries import Shown
from lst_cli.histories.timeline import Timeline
from lst_cli.limits.checks import Check
from lst_cli.limits.metrics import RCR, known_metrics

RECENT_DAYS = 30  # the dates that a night looks back over, its own included

_FLOORS = ", ".join(repr(key) for key, metric in known_metrics().items() if metric.is_floor)
_WITH_TERMS = ", ".join(repr(key) for key, metric in known_metrics().items() if metric.has_terms)
_ROOM = f'(c.value - c."limit") * CASE WHEN c.metric IN ({_FLOORS}) THEN 1 ELSE -1 END'
# The gravest status comes first, and within it the least room. No figure, or "never", has the least of all,
# and unlimited coverage the most.
_GRAVITY = "CASE c.measured WHEN 'breach' THEN 0 WHEN 'unproven' THEN 3 WHEN 'warn' THEN 6 ELSE 9 END"
_RANK = f"{_GRAVITY} + coalesce({_ROOM} / (1 + abs({_ROOM})), CASE WHEN {_ROOM} > 0 THEN 1 ELSE -1 END)"
_TERMS = f"CASE WHEN c.metric IN ({_WITH_TERMS}) THEN c.policy || c.horizon ELSE '' END"
_NIGHTS = "shown s CROSS JOIN nights n USING (place) CROSS JOIN {} c ON c.run = n.run AND c.fund = n.fund"
# With one `min`, SQLite takes the other columns from the row that has it.
_LIMITED = f"""
SELECT c.metric, {_TERMS}, c.policy, c.horizon, min({_RANK}), n.as_of, c.scenario, c.value, c.measured, c.warn, c.breach
FROM {_NIGHTS.format("checks")}
WHERE s.place BETWEEN ? AND ? AND c.measured != 'none' AND (c.stated OR c.metric = '{RCR.key}')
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
    limit: Check  # only its metric, policy and horizon count
    points: list[TrendPoint]  # oldest first


class Backdrop(NamedTuple):
    """The recent dates and their trends, for the page of one night."""

    days: Sequence[str] = ()
    trends: Sequence[LimitTrend] = ()


def limit_trends(timeline: Timeline, shown: Shown) -> list[LimitTrend]:
    """Every fund's. One without any stored check gets its lowest coverage instead."""
    trends = []
    for span, name in shown.names.items():
        places = span.first, span.last.place
        rows = timeline.database.execute(_LIMITED, places).fetchall()
        by_key = defaultdict(list)
        for row in rows or timeline.database.execute(_UNLIMITED, places):
            by_key[row[:2]].append(row)
        for (metric, _), found in by_key.items():
            policy, horizon = found[-1][2:4]
            limit = Check("", metric, policy, horizon, None, None)
            trends.append(LimitTrend(name, limit, [TrendPoint._make(row[5:]) for row in found]))
    return trends


def read_backdrop(timeline: Timeline, batch: str) -> Backdrop:
    """For a night that has just been stored."""
    query = "SELECT DISTINCT as_of FROM runs WHERE batch = ? AND as_of <= ? ORDER BY 1 DESC LIMIT ?"
    days = sorted(day for (day,) in timeline.database.execute(query, (batch, timeline.until, RECENT_DAYS)))
    if len(days) < 2:
        return Backdrop()
    return Backdrop(days, limit_trends(timeline, Shown(timeline, days[0])))
