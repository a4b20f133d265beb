"""Each fund's stored nights in the order of their dates, whatever the order in which they were run."""

import json
from collections.abc import Iterator
from sqlite3 import Connection
from typing import Any, NamedTuple

from lst_cli.funds.settings import Edit, Settings
from lst_cli.histories.records import CHECK_COLUMNS, Brief, Key, Size, stored_check
from lst_cli.limits.checks import Check

_CHECKS = f"""SELECT "{'", "'.join(CHECK_COLUMNS)}" FROM checks WHERE run = ? AND fund = ? AND measured != 'none'"""
_NIGHTS = """
CREATE TEMP TABLE nights (
    place INTEGER PRIMARY KEY, batch TEXT, followed_as TEXT, as_of TEXT, run INTEGER, fund TEXT, id TEXT, file TEXT,
    computed INTEGER, failed INTEGER, stale INTEGER, suspect INTEGER, digest TEXT, settings TEXT,
    net_assets REAL, positions INTEGER, no_data_weight REAL, assumed_weight REAL
)"""
_FILL = """
INSERT INTO nights
SELECT NULL, r.batch, f.followed_as, f.as_of, f.run, f.fund, f.id, f.file,
    f.computed, NOT f.computed OR (f.run, f.file) IN (SELECT run, file FROM errors), f.stale, f.suspect, f.digest,
    f.settings, f.net_assets, f.positions, f.no_data_weight, f.assumed_weight
FROM funds f JOIN runs r USING (run)
WHERE f.as_of <= :until AND f.run <= coalesce(:last_run, f.run) AND r.batch = coalesce(:batch, r.batch)
    AND f.followed_as IS NOT NULL
    AND (:fund IS NULL OR f.followed_as IN (SELECT followed_as FROM funds WHERE :fund IN (fund, id)))
ORDER BY r.batch, f.followed_as, f.as_of, f.run
"""


class FundNight(NamedTuple):
    """One fund in one run."""

    place: int  # in the timeline, where a fund's nights stand one after another
    batch: str
    followed_as: str
    as_of: str
    run: int
    fund: str
    id: str | None
    file: str
    computed: bool  # it has results, under some scenarios at least
    failed: bool
    stale: bool | None
    suspect: bool | None
    digest: str | None
    settings: str | None  # their digest
    size: Size | None  # None if it is not known

    @property
    def owner(self) -> tuple[str, str]:
        """The batch and the fund whose night it is."""
        return self.batch, self.followed_as


class Span(NamedTuple):
    """Where the nights of one fund in one batch start, and the last of them."""

    first: int
    last: FundNight


class Timeline:
    """The nights up to a date, in the temporary table `nights`. Batches that share the history are kept apart."""

    def __init__(
        self,
        database: Connection,
        until: str,
        *,
        batch: str | None = None,
        fund: str | None = None,
        last_run: int | None = None,
    ) -> None:
        self.database, self.until = database, until
        self._next_dates: dict[tuple[str, str], str | None] = {}
        self._contents: dict[str, str] = {}
        database.execute("DROP TABLE IF EXISTS temp.nights")
        database.execute(_NIGHTS)
        database.execute(_FILL, {"until": until, "batch": batch, "fund": fund, "last_run": last_run})
        places = database.execute("SELECT min(place), max(place) FROM nights GROUP BY batch, followed_as").fetchall()
        spans = (Span(first, self.night(last)) for first, last in places)
        self.spans = {span.last.owner: span for span in spans}

    def night(self, place: int) -> FundNight:
        """The night at a place."""
        return _night(self.database.execute("SELECT * FROM nights WHERE place = ?", (place,)).fetchone())

    def back_from(self, night: FundNight) -> Iterator[FundNight]:
        """That night, and then the fund's earlier ones, latest first."""
        yield night
        for place in range(night.place - 1, self.spans[night.owner].first - 1, -1):
            yield self.night(place)

    def onward_from(self, night: FundNight) -> Iterator[FundNight]:
        """The fund's nights after that one, earliest first."""
        for place in range(night.place + 1, self.spans[night.owner].last.place + 1):
            yield self.night(place)

    def left_on(self, last: FundNight) -> str | None:
        """The first date after a fund's last night on which its batch ran, and so without it; None if there is none."""
        if (last.batch, last.as_of) not in self._next_dates:
            query = "SELECT min(as_of) FROM runs WHERE batch = ? AND as_of > ? AND as_of <= ?"
            found = self.database.execute(query, (last.batch, last.as_of, self.until)).fetchone()
            self._next_dates[last.batch, last.as_of] = found[0]
        return self._next_dates[last.batch, last.as_of]

    def checks(self, night: FundNight) -> dict[Key, Check]:
        """The judge's checks of a night."""
        checks = map(stored_check, self.database.execute(_CHECKS, (night.run, night.fund)))
        return {check.key: check for check in checks}

    def settings(self, digest: str | None) -> Settings | None:
        """Those of a night, if it recorded them."""
        if digest is None:
            return None
        return Settings({name: self._content(part) for name, part in json.loads(self._content(digest)).items()})

    def _content(self, digest: str) -> str:
        if digest not in self._contents:
            query = "SELECT content FROM settings WHERE digest = ?"
            (self._contents[digest],) = self.database.execute(query, (digest,)).fetchone()
        return self._contents[digest]

    def edits(self, since: FundNight, now: Settings | None) -> list[Edit]:
        """How some settings differ from those of a night. There are none if either is not known."""
        then = self.settings(since.settings)
        return now.edits_since(then) if now and then else []

    def edits_told(self, since: FundNight, until: FundNight) -> list[Edit]:
        """Those that the nights after one reported, up to another: all that is known if it recorded no settings."""
        query = """
        SELECT key, before, after FROM nights CROSS JOIN changes USING (run, fund)
        WHERE place > ? AND place <= ? AND kind = 'setting-changed'
        """
        return list(map(Edit._make, self.database.execute(query, (since.place, until.place))))

    def has_later_holdings(self, night: FundNight, than: str | None) -> bool:
        """Whether a night ran on holdings of a later date. One after the night's own date is taken for a slip."""
        query = "SELECT max(holdings_date) FROM results WHERE run = ? AND fund = ?"
        (own,) = self.database.execute(query, (night.run, night.fund)).fetchone()
        return bool(own and than and min(own, night.as_of) > than)

    def cleared(self, night: FundNight) -> set[Key]:
        """The limits of which the night itself found that they had cleared, or had eased to a warning."""
        eased = "state = 'continuing' AND measured = 'warn' AND since = as_of AND held IS NULL"
        query = f"SELECT scenario, key FROM checks WHERE run = ? AND fund = ? AND (state = 'cleared' OR {eased})"
        return set(self.database.execute(query, (night.run, night.fund)))

    def brief(self, night: FundNight) -> Brief:
        """What was said of the fund in words."""
        query = "SELECT max(brief) FROM funds WHERE fund = ? AND as_of = ? AND run = ?"
        return Brief.from_stored(self.database.execute(query, (night.fund, night.as_of, night.run)).fetchone()[0])

    def scenarios(self, night: FundNight) -> dict[str, str | None]:
        """The scenarios under which the fund has a result, each with the date of the holdings."""
        query = "SELECT scenario, holdings_date FROM results WHERE run = ? AND fund = ?"
        return dict(self.database.execute(query, (night.run, night.fund)))

    def compared_with(self, as_of: str, before: FundNight) -> FundNight | None:
        """The night from which a jump is measured: the last with results on an earlier date, else on the same date.

        So a rerun on the same broken file jumps again, and one on the mended file does not.
        """
        same_day = None
        for night in self.back_from(before):
            if night.computed and night.as_of < as_of:
                return night
            if night.computed:
                same_day = night
        return same_day


def _night(row: tuple[Any, ...]) -> FundNight:
    figures = len(Size._fields)
    return FundNight._make((*row[:-figures], None if row[-figures] is None else Size._make(row[-figures:])))
