"""Each fund's limited measures under each scenario, night by night, with the limits that held then."""

import json
from collections import defaultdict
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple

from lst_cli.histories.gaps import missed_nights
from lst_cli.histories.summaries import Shown
from lst_cli.histories.timeline import Timeline
from lst_cli.limits.checks import Check
from lst_cli.limits.metrics import MISSED_PAYMENTS, RCR, SOLVENCY, known_metrics

RECENT_DAYS = 30  # the dates that a night looks back over, its own included
SMALL_RANGE = 25  # funds. Of a larger range, only what is in trouble is told in full


def _metrics_with(attribute: str) -> str:
    return ", ".join(repr(key) for key, metric in known_metrics().items() if getattr(metric, attribute))


_ROOM = f'(c.value - c."limit") * CASE WHEN c.metric IN ({_metrics_with("is_floor")}) THEN 1 ELSE -1 END'
# The gravest status comes first, and within it the least room. No figure, or "never", has the least of all,
# and unlimited coverage the most.
_GRAVITY = "CASE c.measured WHEN 'breach' THEN 0 WHEN 'unproven' THEN 3 WHEN 'warn' THEN 6 ELSE 9 END"
_RANK = f"{_GRAVITY} + coalesce({_ROOM} / (1 + abs({_ROOM})), CASE WHEN {_ROOM} > 0 THEN 1 ELSE -1 END)"
_TERMS = f"CASE WHEN c.metric IN ({_metrics_with('has_terms')}) THEN c.policy || c.horizon ELSE '' END"
_SCENARIO = f"CASE WHEN c.metric IN ({_metrics_with('counts_once')}) THEN '' ELSE c.scenario END"
_LINE = f"c.metric || {_SCENARIO}"
_NIGHTS = """
shown s CROSS JOIN nights n USING (place) CROSS JOIN {} c ON c.run = n.run AND c.fund = n.fund
WHERE s.place BETWEEN :first AND :last
"""
_CHECKS = f"{_NIGHTS.format('checks')} AND c.measured != 'none' AND c.metric != '{SOLVENCY.key}'"
_TROUBLED = f"SELECT DISTINCT {_LINE} FROM {_CHECKS} AND c.measured IN ('warn', 'breach')"
_TIGHTEST = f"""
SELECT {_LINE} FROM {_CHECKS} AND s.place = (SELECT max(place) FROM shown WHERE place <= :last)
ORDER BY c.metric != '{RCR.key}', {_RANK} LIMIT 1
"""
# With one `min`, SQLite takes the other columns from the row that has it.
_LIMITED = f"""
SELECT {_SCENARIO}, c.metric, {_TERMS}, c.policy, c.horizon, c.stated, min({_RANK}),
    n.as_of, c.value, c.measured, c.warn, c.breach
FROM {_CHECKS} AND (:lines IS NULL OR {_LINE} IN (SELECT value FROM json_each(:lines)))
GROUP BY s.place, 1, 2, 3 ORDER BY s.place, c.rowid
"""
_UNLIMITED = f"""
SELECT c.scenario, '{RCR.key}', c.policy || c.horizon, c.policy, c.horizon, 0, NULL, n.as_of, c.rcr, NULL, NULL, NULL
FROM {_NIGHTS.format("results")} ORDER BY s.place, c.rowid
"""
_SURVIVED = f"""
SELECT n.as_of FROM {_NIGHTS.format("results")}
AND (c.scenario, c.policy, c.horizon) = (:scenario, :policy, :horizon) AND c.shortfall IS NOT NULL
"""


class TrendPoint(NamedTuple):
    """A measure on one date."""

    as_of: str
    value: float | None
    status: str | None  # None if it has no limit
    warn: float | None
    breach: float | None


class LimitTrend(NamedTuple):
    """One fund's measure under one scenario. One that counts once for all scenarios has the worst of them."""

    fund: str
    limit: Check  # only its scenario, metric, policy and horizon count
    points: list[TrendPoint]  # oldest first


class Backdrop(NamedTuple):
    """The recent dates and their trends, for the page of one night."""

    days: Sequence[str] = ()
    missed: Sequence[str] = ()  # the business days among them on which nothing ran
    trends: Sequence[LimitTrend] = ()

    @property
    def just_missed(self) -> list[str]:
        """Those between the last run and tonight's."""
        return [day for day in self.missed if day > self.days[-2]]


def limit_trends(timeline: Timeline, shown: Shown) -> list[LimitTrend]:
    """Every fund's. In a large range, a fund has only those that were in trouble, or else its tightest."""
    database, trends = timeline.database, []
    for span, name in shown.names.items():
        places, lines = {"first": span.first, "last": span.last.place}, None
        if len(shown.names) > SMALL_RANGE:
            chosen = database.execute(_TROUBLED, places).fetchall() or database.execute(_TIGHTEST, places)
            lines = json.dumps([line for (line,) in chosen])
        limited = database.execute(_LIMITED, places | {"lines": lines}).fetchall()
        by_key = defaultdict(list)
        for row in limited or database.execute(_UNLIMITED, places):
            by_key[row[:3]].append(row)
        for (scenario, metric, _), rows in by_key.items():
            policy, horizon = rows[-1][3:5]
            limit = Check(scenario, metric, policy, horizon, None, None)
            points = [TrendPoint._make(row[7:]) for row in rows]
            if limit.on is MISSED_PAYMENTS and not any(row[5] for row in rows):
                points = _with_nights_paid(database, places, limit, points)
            trends.append(LimitTrend(name, limit, points))
    return trends


def _with_nights_paid(
    database: Connection, places: dict[str, int], limit: Check, points: list[TrendPoint]
) -> list[TrendPoint]:
    """The unwritten rule on missed payments is stored only where it fails or could. On other nights, none was."""
    stored = {point.as_of: point for point in points}
    paid = {
        day: TrendPoint(day, 0.0, "ok", None, 0.0) for (day,) in database.execute(_SURVIVED, limit._asdict() | places)
    }
    return [point for _, point in sorted((paid | stored).items())]


def read_backdrop(timeline: Timeline, batch: str) -> Backdrop:
    """For a night that has just been stored."""
    query = "SELECT DISTINCT as_of FROM runs WHERE batch = ? AND as_of <= ? ORDER BY 1 DESC LIMIT ?"
    days = sorted(day for (day,) in timeline.database.execute(query, (batch, timeline.until, RECENT_DAYS)))
    if len(days) < 2:
        return Backdrop()
    return Backdrop(days, missed_nights(timeline, days[0]), limit_trends(timeline, Shown(timeline, days[0])))
