"""What the history says of a period, as one value. SQLite does the summing, and the long tables stay in the file."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

from lst_cli.core.errors import InputError, suggest
from lst_cli.core.provenance import InputFile
from lst_cli.histories import summaries
from lst_cli.histories.database import ReadableHistory
from lst_cli.histories.episodes import Episode, as_counted, find_episodes, within
from lst_cli.histories.gaps import missed_nights
from lst_cli.histories.known_funds import names_in
from lst_cli.histories.limit_trends import LimitTrend, limit_trends
from lst_cli.histories.records import FINDING_COLUMNS, Row
from lst_cli.histories.stored_rows import StoredRows
from lst_cli.histories.summaries import CoverageTrend, FundEnd, Quality, Shown
from lst_cli.histories.timeline import Timeline

FUNDS_WITH_TRENDS = 20
_Again = Callable[[], AbstractContextManager[tuple[Timeline, Shown]]]

# The runs, and in them the funds, that a question is about.
_RUNS = "r.as_of BETWEEN :since AND :until AND r.batch = coalesce(:batch, r.batch) AND r.run <= :last_run"
_FOLLOWED = "SELECT followed_as FROM funds WHERE :fund IN (fund, id)"
_FUNDS = f"SELECT run, fund FROM funds WHERE followed_as IN ({_FOLLOWED})"
_CHOSEN = f"{_RUNS} AND (:fund IS NULL OR (c.run, c.fund) IN ({_FUNDS}))"
_RESULTS = f"""
SELECT c.rowid FROM (
    SELECT max(f.run) AS run, f.as_of, f.fund FROM funds f JOIN runs r USING (run)
    WHERE {_RUNS} AND f.computed AND (:fund IS NULL OR f.followed_as IN ({_FOLLOWED}))
    GROUP BY r.batch, f.followed_as, f.as_of, f.run * :all_runs
) f CROSS JOIN results c USING (run, fund) ORDER BY f.as_of, f.run, c.rowid
"""
_RESULT = f"""
SELECT r.as_of, r.run, {", ".join(f"c.{name}" for name in Row._fields)}, r.batch, EXISTS (
    SELECT 1 FROM runs o JOIN changes h USING (run) WHERE h.fund = c.fund AND h.kind = 'restated'
    AND o.as_of = r.as_of AND o.batch = r.batch AND o.run <= r.run AND h.run IN ({{restated}})
) FROM results c JOIN runs r USING (run) WHERE c.rowid = ?
"""
_CHECKS = (
    f"SELECT c.rowid FROM checks c JOIN runs r USING (run) WHERE {_CHOSEN} AND {{}} ORDER BY r.as_of, r.run, c.rowid"
)
_CHANGES = f"""
SELECT r.as_of, r.run, c.fund, kind, message, key, before, after FROM runs r JOIN changes c USING (run)
WHERE {_CHOSEN} ORDER BY 1, 2, c.rowid
"""
_CHECK = f"""SELECT as_of, run, "{'", "'.join(FINDING_COLUMNS)}" FROM checks WHERE rowid = ?"""


class Question(NamedTuple):
    """Which part of a history is wanted. A fund is given by any name or id that it has had."""

    since: str | None = None
    until: str | None = None
    fund: str | None = None
    batch: str | None = None
    all_runs: bool = False


class StoredChange(NamedTuple):
    """A row of some night's `changes`."""

    as_of: str
    run: int
    fund: str
    kind: str
    message: str
    key: str | None
    before: str | None
    after: str | None


class StoredError(NamedTuple):
    """One file's failure on one night."""

    as_of: str
    file: str
    message: str
    fund: str | None


class FailingSpell(NamedTuple):
    """The nights in a row on which one fund failed."""

    fund: str
    file: str
    since: str
    until: str
    nights: int
    state: str  # open, mended or gone
    message: str  # the last one


class WarningCount(NamedTuple):
    """One fund's warnings of one kind."""

    fund: str | None
    code: str
    days: int
    last: str
    message: str  # on the last of them
    statement: str  # the same without its advice


@dataclass(frozen=True)
class Period:
    """The stored nights that a question is about. Those dated in the future are left out."""

    question: Question  # without its batch, if the history has no such batch
    record: InputFile
    days: list[str]
    missed: list[str]  # the business days on which nothing ran
    future_days: list[str]
    ends: list[FundEnd]
    weakest_trends: list[CoverageTrend]  # those of the funds with the lowest coverage
    trends: Callable[[], list[CoverageTrend]]  # those of all, which takes a pass over every result
    limit_trends: Callable[[], list[LimitTrend]]  # which takes a pass over every check
    recent: list[tuple[str, int, Row]]  # the date, the run and the result, for one fund's last runs
    quality: list[Quality]
    doubtful_days: dict[str, list[str]]  # by fund, those on which it was stale, suspect or unproven
    episodes: list[Episode]  # open ones first
    names: dict[tuple[str, str], str]  # the latest of each fund, by `FundNight.owner`
    known_as: dict[str, str]  # what a fund is followed as, by each name and id that it has ever had
    errors: list[StoredError]
    failing_spells: list[FailingSpell]
    changes: list[StoredChange]
    warnings: list[WarningCount]
    results: StoredRows  # the date and the run, a `Row`, the batch, and whether the date was restated
    findings: StoredRows  # the date, the run and a `Finding`'s cells, for each that had a state: a rerun hides none
    checks: StoredRows  # the same for every limit that was measured, passing or not

    @cached_property
    def _spells(self) -> list[list[Episode]]:
        return as_counted(self.episodes)

    def breaches(self, state: str | None = None) -> int:
        """How many breaches there were, or are in one state. A gap in the data counts once for all scenarios."""
        return sum(lead.status == "breach" and state in (None, lead.state) for lead, *_ in self._spells)

    @property
    def failed_funds(self) -> list[str]:
        """The funds that failed on some night."""
        return sorted({spell.fund for spell in self.failing_spells})


def read_period(path: Path, question: Question) -> Period:
    """Ask a history about a period."""
    history = ReadableHistory(path)
    with _reading_and_hashing(history, path) as (connection, record):
        question = _checked(connection, path, question)
        today = date.today().isoformat()
        timeline = Timeline(connection, min(question.until or today, today), batch=question.batch, fund=question.fund)
        (last_run,) = connection.execute("SELECT max(run) FROM runs").fetchone()
        since = question.since or ""
        asked = question._asdict() | {"since": since, "until": timeline.until, "last_run": last_run}
        shown = Shown(timeline, since, question.all_runs)
        errors = _errors(connection, asked)
        changed = list(map(StoredChange._make, connection.execute(_CHANGES, asked)))
        restated = ", ".join({str(change.run) for change in changed if change.kind == "restated"})
        future = "SELECT DISTINCT as_of FROM runs WHERE as_of > ? AND batch = coalesce(?, batch) ORDER BY 1"
        ends = shown.ends()
        latest = [row for end in ends for row in end.rows]
        again = partial(_shown_again, history, question, timeline.until, last_run)
        return Period(
            question=question,
            days=sorted({*shown.days(), *(error.as_of for error in errors)}),
            future_days=[
                day
                for (day,) in connection.execute(future, (today, question.batch))
                if not question.until or day <= question.until
            ],
            missed=missed_nights(timeline, since, question.until),
            ends=ends,
            weakest_trends=shown.trends(summaries.weakest_funds(latest, FUNDS_WITH_TRENDS)),
            trends=partial(_trends, again),
            limit_trends=partial(_limit_trends, again),
            recent=shown.recent() if question.fund else [],
            quality=shown.quality(),
            doubtful_days=shown.doubtful_days(),
            episodes=_episodes(timeline, since),
            names={owner: span.last.fund for owner, span in timeline.spans.items()},
            known_as=names_in(connection, question.batch),
            errors=errors,
            failing_spells=[spell for spell in _failing_spells(timeline) if spell.until >= since],
            changes=changed,
            warnings=_warnings(connection, asked),
            results=StoredRows(history, _RESULTS, asked, _RESULT.format(restated=restated)),
            findings=StoredRows(history, _CHECKS.format("c.state IS NOT NULL"), asked, _CHECK),
            checks=StoredRows(history, _CHECKS.format("c.measured != 'none'"), asked, _CHECK),
            record=record.result(),
        )


def _checked(connection: Connection, path: Path, question: Question) -> Question:
    def has(query: str, value: str) -> bool:
        return connection.execute(query, (value,)).fetchone() is not None

    if question.fund is not None and not has("SELECT 1 FROM funds WHERE ? IN (fund, id)", question.fund):
        known = [name for (name,) in connection.execute("SELECT DISTINCT fund FROM funds ORDER BY 1 LIMIT 200")]
        hint = suggest(question.fund, known) if known else None
        raise InputError(f"has no fund '{question.fund}'", file=str(path), hint=hint)
    if question.batch is not None and not has("SELECT 1 FROM runs WHERE batch = ?", question.batch):
        return question._replace(batch=None)
    return question


@contextmanager
def _reading_and_hashing(history: ReadableHistory, path: Path) -> Iterator[tuple[Connection, "Future[InputFile]"]]:
    """A history is too large to hold in memory for its hash, as other inputs are, so that is worked out meanwhile.

    The file stays open to the end: closing any handle on it would drop the lock that keeps a batch from writing.
    """
    with history.reading() as connection, path.open("rb") as stream, ThreadPoolExecutor(1) as thread:
        yield connection, thread.submit(lambda: InputFile(str(path), hashlib.file_digest(stream, "sha256").hexdigest()))


@contextmanager
def _shown_again(
    history: ReadableHistory, question: Question, until: str, last_run: int
) -> Iterator[tuple[Timeline, Shown]]:
    """The same nights as when the question was asked, for what is read only if it is wanted."""
    with history.reading() as connection:
        timeline = Timeline(connection, until, batch=question.batch, fund=question.fund, last_run=last_run)
        yield timeline, Shown(timeline, question.since or "", question.all_runs)


def _trends(again: _Again) -> list[CoverageTrend]:
    with again() as (_, shown):
        return shown.trends()


def _limit_trends(again: _Again) -> list[LimitTrend]:
    with again() as (timeline, shown):
        return limit_trends(timeline, shown)


def _episodes(timeline: Timeline, since: str) -> list[Episode]:
    episodes = []
    for episode in find_episodes(timeline):
        left = None if episode.ended else timeline.left_on(timeline.spans[episode.last_night.owner].last)
        if left:
            episode = episode.abandoned(left)
        last_day = episode.until if episode.state.startswith("now") else episode.ended
        if last_day is None or last_day >= since:
            episodes.append(within(timeline, episode, since))
    return sorted(
        episodes, key=lambda episode: (episode.ended is not None, episode.status, episode.since, episode.order)
    )


def _errors(connection: Connection, asked: dict[str, Any]) -> list[StoredError]:
    query = (
        f"SELECT r.as_of, file, message, fund FROM runs r JOIN errors USING (run) WHERE {_RUNS} "
        "AND (:fund IS NULL OR file IN (SELECT file FROM nights)) ORDER BY 1, r.run"
    )
    return list(map(StoredError._make, connection.execute(query, asked)))


def _failing_spells(timeline: Timeline) -> list[FailingSpell]:
    query = """
    SELECT min(as_of), max(place), count(DISTINCT as_of)
    FROM (SELECT *, place - row_number() OVER (ORDER BY place) AS spell FROM nights WHERE failed)
    GROUP BY batch, followed_as, spell ORDER BY 1, 2
    """
    spells = []
    for since, place, nights in timeline.database.execute(query).fetchall():
        night = timeline.night(place)
        last = timeline.spans[night.owner].last
        state = "mended" if last != night else "gone" if timeline.left_on(last) else "open"
        found = "SELECT coalesce(max(message), '') FROM errors WHERE run = ? AND file = ?"
        (message,) = timeline.database.execute(found, (night.run, night.file)).fetchone()
        spells.append(FailingSpell(last.fund, night.file, since, night.as_of, nights, state, message))
    return sorted(spells, key=lambda spell: spell.state != "open")


def _warnings(connection: Connection, asked: dict[str, Any]) -> list[WarningCount]:
    query = (
        "SELECT c.fund, code, count(DISTINCT r.as_of), max(r.as_of), message, coalesce(statement, message) "
        "FROM runs r JOIN warnings c USING (run) "
        f"WHERE {_RUNS} AND (:fund IS NULL OR c.fund IN (SELECT fund FROM nights)) GROUP BY 1, 2 ORDER BY 1, 2"
    )
    return list(map(WarningCount._make, connection.execute(query, asked)))
