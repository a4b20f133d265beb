"""Figures that sum up many nights, and one fund's figures on one night."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from lst_cli.funds.settings import Settings
from lst_cli.histories.database import ReadableHistory
from lst_cli.histories.gaps import left_out
from lst_cli.histories.records import Brief, Row
from lst_cli.histories.timeline import FundNight, Span, Timeline
from lst_cli.limits.checks import Check

_ROW = ", ".join(f"c.{name}" for name in Row._fields)
_RESULTS = "shown s CROSS JOIN nights n USING (place) CROSS JOIN results c ON c.run = n.run AND c.fund = n.fund"
_RECENT_ROWS = 20
_WIPED_OUT = "coalesce(c.rcr, 0)"  # a fund that a scenario wipes out has no RCR, and covers nothing


class CoverageTrend(NamedTuple):
    """One fund's coverage under one scenario."""

    fund: str
    scenario: str
    first: float | None
    latest: float | None
    lowest: float
    last_run: str
    status: str
    policy: str  # this and the horizon are those of the latest figure
    horizon: int
    batch: str


class Quality(NamedTuple):
    """How good one fund's data was."""

    fund: str
    days: int
    stale_days: int
    most_without_data: float
    most_assumed: float
    suspect_days: int


class FundEnd(NamedTuple):
    """A fund at the end of a period."""

    name: str
    last: FundNight
    gone: bool  # its batch has run without it since
    figures_of: str | None  # its last date with results in the period, of which these are the rows and checks
    rows: list[Row]
    checks: list[Check]
    brief: Brief
    settings: Settings | None  # the last, with each scenario or set of assumptions that it dropped in the period
    left_out: list[str]  # the dates on which its batch ran without it, before it came back


class Figures(NamedTuple):
    """All that is stored of one fund on one night."""

    night: FundNight
    rows: list[Row]
    checks: list[Check]


def weakest_funds(rows: Sequence[Row], most: int) -> list[str]:
    """The funds with the lowest coverage."""
    ranked = sorted(rows, key=lambda row: row.rcr if row.rcr is not None and row.rcr >= 0 else 0.0)
    return list(dict.fromkeys(row.fund for row in ranked))[:most]


class Shown:
    """The nights with results from a date on, in the temporary table `shown`: each date's last run, unless `all_runs`.

    A fund goes by its latest name. Where several batches run it, the batch's name follows in brackets.
    """

    def __init__(self, timeline: Timeline, since: str, all_runs: bool = False) -> None:
        self._timeline, self._since, self._ask = timeline, since, timeline.database.execute
        self._ask("DROP TABLE IF EXISTS temp.shown")
        self._ask("CREATE TEMP TABLE shown (place INTEGER PRIMARY KEY)")
        self._ask(
            "INSERT INTO shown SELECT max(place) FROM nights WHERE computed AND as_of >= ? "
            "GROUP BY batch, followed_as, as_of, run * ?",
            (since, all_runs),
        )
        query = "SELECT count(*) FROM shown WHERE place BETWEEN ? AND ?"
        spans = [
            span for span in timeline.spans.values() if self._ask(query, (span.first, span.last.place)).fetchone()[0]
        ]
        names = Counter(span.last.fund for span in spans)
        self.names = {
            span: span.last.fund + (f" ({span.last.batch})" if names[span.last.fund] > 1 else "") for span in spans
        }

    def _of(self, first: int, last: int, query: str) -> list[Any]:
        return self._ask(query.format(f"{_RESULTS} WHERE s.place BETWEEN ? AND ?"), (first, last)).fetchall()

    def days(self) -> list[str]:
        """The dates with results."""
        return [day for (day,) in self._ask("SELECT DISTINCT as_of FROM shown JOIN nights USING (place)")]

    def ends(self) -> list[FundEnd]:
        """Each fund that was in the batch in the period, even if it failed on every night."""
        ends = []
        for span in self._timeline.spans.values():
            query = "SELECT max(place) FROM shown WHERE place BETWEEN ? AND ?"
            (place,) = self._ask(query, (span.first, span.last.place)).fetchone()
            name, left = self.names.get(span, span.last.fund), self._timeline.left_on(span.last)
            absent = left_out(self._timeline, span, self._since)
            if place is not None:
                night = self._timeline.night(place)
                rows = [row._replace(fund=name) for _, _, row in self._rows(place).values()]
                checks = list(self._timeline.checks(night).values())
                brief, settings = self._timeline.brief(night), self._settings(span)
                ends.append(FundEnd(name, span.last, bool(left), night.as_of, rows, checks, brief, settings, absent))
            elif not left or left >= self._since:
                ends.append(FundEnd(name, span.last, bool(left), None, [], [], Brief(), None, absent))
        return ends

    def _settings(self, span: Span) -> Settings | None:
        query = """
        SELECT settings FROM shown JOIN nights USING (place) WHERE place BETWEEN ? AND ? GROUP BY 1 ORDER BY max(place)
        """
        parts: dict[str, str] = {}
        for (digest,) in self._ask(query, (span.first, span.last.place)).fetchall():
            settings = self._timeline.settings(digest)
            parts |= settings.parts if settings else {}
        return Settings(parts) if parts else None

    def trends(self, funds: Collection[str] | None = None) -> list[CoverageTrend]:
        """Those of some funds or of all, in the order in which they start. This reads each of their results."""
        found = []
        for span, name in self.names.items():
            if funds is not None and name not in funds:
                continue
            query = f"SELECT c.scenario, min(s.place), max(s.place), min({_WIPED_OUT}) FROM {{}} GROUP BY 1"
            ends = self._of(span.first, span.last.place, query)
            nights = {place: self._rows(place) for place in {place for row in ends for place in row[1:3]}}
            for scenario, first, last, lowest in ends:
                first_day, order, earliest = nights[first][scenario]
                last_day, _, row = nights[last][scenario]
                terms = row.status, row.policy, row.horizon, span.last.batch
                trend = CoverageTrend(name, scenario, earliest.rcr, row.rcr, lowest, last_day, *terms)
                found.append(((first_day, order), trend))
        return [trend for _, trend in sorted(found)]

    def _rows(self, place: int) -> dict[str, tuple[str, int, Row]]:
        found = self._of(place, place, f"SELECT c.scenario, n.as_of, c.rowid, {_ROW} FROM {{}}")
        return {scenario: (day, order, Row._make(cells)) for scenario, day, order, *cells in found}

    def recent(self) -> list[tuple[str, int, Row]]:
        """The last few results, with their date and run. Oldest first."""
        query = f"SELECT n.as_of, n.run, {_ROW} FROM {_RESULTS} ORDER BY 1 DESC, 2 DESC, c.rowid DESC LIMIT ?"
        return [(day, run, Row._make(cells)) for day, run, *cells in self._ask(query, (_RECENT_ROWS,))][::-1]

    def doubtful_days(self) -> dict[str, list[str]]:
        """By fund, the dates on which it was stale, suspect or unproven."""
        query = """
        SELECT batch, followed_as, as_of FROM shown CROSS JOIN nights USING (place)
        WHERE stale OR suspect OR (run, fund) IN (SELECT run, fund FROM warnings WHERE code = 'unproven')
        GROUP BY 1, 2, 3 ORDER BY 3
        """
        days = defaultdict(list)
        for batch, followed_as, day in self._ask(query):
            days[self.names[self._timeline.spans[batch, followed_as]]].append(day)
        return days

    def quality(self) -> list[Quality]:
        """For each fund. Its weights are those before any stress."""
        query = """
        SELECT count(DISTINCT n.as_of), count(DISTINCT CASE WHEN n.stale THEN n.as_of END), max(n.no_data_weight),
            max(n.assumed_weight), count(DISTINCT CASE WHEN n.suspect THEN n.as_of END)
        FROM shown CROSS JOIN nights n USING (place) WHERE place BETWEEN ? AND ?
        """
        return sorted(
            Quality(name, *self._ask(query, (span.first, span.last.place)).fetchone())
            for span, name in self.names.items()
        )


def month_before(day: date) -> date:
    """The same day of the month before, or that month's last."""
    end = day.replace(day=1) - timedelta(days=1)
    return end.replace(day=min(day.day, end.day))


def figures_on(path: Path, fund: str, day: date, batch: str | None = None) -> Figures | None:
    """A fund's figures on its last night with results up to a date, such as `month_before` another.

    `fund` is any name or id that it has had. Suspect nights are passed over. None if it has no such night.
    """
    with ReadableHistory(path).reading() as connection:
        timeline = Timeline(connection, min(day, date.today()).isoformat(), batch=batch, fund=fund)
        query = "SELECT place FROM nights WHERE computed AND NOT suspect ORDER BY as_of DESC, run DESC LIMIT 1"
        found = connection.execute(query).fetchone()
        if found is None:
            return None
        night = timeline.night(found[0])
        rows = connection.execute(f"SELECT {_ROW} FROM results c WHERE run = ? AND fund = ?", (night.run, night.fund))
        return Figures(night, list(map(Row._make, rows)), list(timeline.checks(night).values()))
