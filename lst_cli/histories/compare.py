"""Sets tonight against the history: what has changed, which funds are suspect, and each breach's state."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, partial
from itertools import takewhile
from sqlite3 import Connection
from typing import NamedTuple, Protocol

from lst_cli.core.formatting import count
from lst_cli.funds.settings import Edit
from lst_cli.histories.changes import EarlierNights, changes_of, within_max_change
from lst_cli.histories.episodes import Episode, NightEvidence, advance, as_counted, find_episodes
from lst_cli.histories.known_funds import KnownFund, gone, identify
from lst_cli.histories.records import (
    NO_FIGURE,
    SEVERITY,
    TROUBLE,
    Change,
    Ending,
    Failure,
    Finding,
    Key,
    Outcome,
    Row,
    storable,
)
from lst_cli.histories.timeline import FundNight, Timeline
from lst_cli.limits.checks import Check
from lst_cli.models.batch import LogEntry, MaxChange

_TOLD = "SELECT fund, kind, message FROM runs JOIN changes USING (run) WHERE batch = ? AND as_of = ?"


class Recall(Protocol):
    """What the archived inputs of earlier nights tell."""

    def passes_unedited(self, outcome: Outcome, episode: Episode) -> bool:
        """Whether tonight's data is proven to pass an episode's limit under the settings with which it last failed."""

    def edits_since(self, outcome: Outcome, night: FundNight) -> list[Edit]:
        """How the fund's settings differ from those of a night that did not record them."""


class Tonight(NamedTuple):
    """A run of a batch, before it is compared with any other."""

    batch: str
    as_of: str
    outcomes: Sequence[Outcome]
    empty_places: Sequence[str]  # the patterns and folders in which it found no fund


@dataclass(frozen=True)
class Followed:
    """One fund's outcome, beside its earlier nights."""

    outcome: Outcome
    followed_as: str  # empty for a file that is refused as another fund's namesake
    findings: Sequence[Finding]
    episodes: Sequence[Episode]  # those that are open or have ended tonight, and any that count as one with them
    failing_since: str | None = None
    warned_before: Collection[str] = ()  # the codes of its warnings on its last night
    earlier: FundNight | None = None  # its last night with results on an earlier date

    @cached_property
    def rows(self) -> list[Row]:
        """Its results, each with the gravest status of its figures, its data and what is held open."""
        outcome = self.outcome
        rows = []
        of_data = "suspect" if outcome.suspect else "stale" if outcome.stale else "ok"
        held = [finding for finding in self.findings if finding.held]
        for row in outcome.rows:
            still_open = [finding.status for finding in held if finding.check.scenario == row.scenario]
            rows.append(row._replace(status=max(row.status, of_data, *still_open, key=SEVERITY.__getitem__)))
        return rows

    @property
    def failure(self) -> Failure | None:
        """Why it could not be run in full."""
        outcome = self.outcome
        if not outcome.errors:
            return None
        return Failure(outcome.file, "\n".join(outcome.errors), outcome.name, self.failing_since)

    def with_causes(self, causes: Mapping[Key, str | None]) -> "Followed":
        """The same, with the causes of its new breaches."""
        findings = [finding._replace(cause=causes.get(finding.check.key)) for finding in self.findings]
        episodes = [
            episode if episode.ended else replace(episode, cause=causes.get(episode.last.key, episode.cause))
            for episode in self.episodes
        ]
        return replace(self, findings=findings, episodes=episodes)


@dataclass(frozen=True)
class ComparedNight:
    """A night, with all that is known of the nights before it."""

    funds: Sequence[Followed]
    changes: Sequence[Change]
    empty_places: Sequence[Failure]
    warned_before: Collection[str] = ()  # the night before's warnings about no one fund
    log: Mapping[str, Sequence[LogEntry]] = field(default_factory=dict)  # by what each fund is followed as
    abandoned: Mapping[str, Sequence[Episode]] = field(default_factory=dict)  # by the name of a fund that has just gone

    @cached_property
    def rows(self) -> list[Row]:
        """One for each fund and scenario."""
        return [row for fund in self.funds for row in fund.rows]

    @cached_property
    def findings(self) -> list[Finding]:
        """One for each fund, scenario and limit."""
        return [finding for fund in self.funds for finding in fund.findings]

    @cached_property
    def failures(self) -> list[Failure]:
        """The funds that failed, then the places that have none."""
        return [*(fund.failure for fund in self.funds if fund.failure), *self.empty_places]

    @cached_property
    def _continuing(self) -> set[tuple[tuple[str, ...], str]]:
        """A limit that counts once neither starts nor ends under one scenario while it continues under another."""
        return {(finding.counted_as, finding.status) for finding in self.findings if finding.state == "continuing"}

    def started(self, status: str) -> list[Finding]:
        """The new breaches, or the new warnings. Without a history, all are new."""
        return [
            finding
            for finding in self.findings
            if finding.status == status
            and finding.state in (None, "new")
            and (finding.counted_as, status) not in self._continuing
        ]

    def ended(self, state: str) -> list[Finding]:
        """The breaches and warnings that have ended tonight in one way."""
        return [
            finding
            for finding in self.findings
            if finding.ending
            and finding.ending.state == state
            and (finding.counted_as, finding.ending.status) not in self._continuing
        ]

    def count(self, status: str) -> int:
        """How many limits have this status, counted as the judge counts them, with those that are held open."""
        return len({finding.counted_as for finding in self.findings if finding.status == status})

    @property
    def exit_code(self) -> int:
        """4 if it is incomplete or its data is in doubt, else 3 for a breach, else 4 if a pass is unproven."""
        if self.failures or any(fund.outcome.stale or fund.outcome.suspect for fund in self.funds):
            return 4
        if self.count("breach"):
            return 3
        return 4 if any(finding.measured == "unproven" for finding in self.findings) else 0


def compare_without_history(tonight: Tonight, known: Sequence[KnownFund]) -> ComparedNight:
    """Nothing has a state or a start, and the only change that can be seen is that a known fund has gone."""
    identified = identify(tonight.outcomes, known)
    funds = []
    for outcome, followed_as in identified:
        night = _as_stored(tonight, outcome, followed_as)
        findings = [Finding.of(outcome.label, check) for check in outcome.checks]
        episodes = [Episode.starting(check, night) for check in outcome.checks if check.status in TROUBLE]
        funds.append(Followed(outcome, followed_as, findings, episodes))
    changes = [_gone_change(fund, breaches=0) for fund in gone(identified, known)]
    return ComparedNight(funds, changes, [_empty_place(place, None) for place in tonight.empty_places])


def compare(
    database: Connection, tonight: Tonight, most: MaxChange | None, accepted: Collection[str], recall: Recall
) -> ComparedNight:
    """Only nights up to tonight's date count, and none that is still in the future."""
    batch, as_of = tonight.batch, tonight.as_of
    timeline = Timeline(database, min(as_of, date.today().isoformat()), batch=batch)
    known = [_known(timeline, span.last) for span in timeline.spans.values()]
    identified = identify(tonight.outcomes, known)
    rerun = {followed_as for outcome, followed_as in identified if outcome.rows and as_of == timeline.until}
    still_open, forerunners = _open_episodes(find_episodes(timeline, rerun=rerun))
    warned = _last_warnings(timeline, batch)
    refused = {outcome.file for outcome, followed_as in identified if not followed_as}

    funds, changes = [], []
    for outcome, followed_as in identified:
        span = timeline.spans.get((batch, followed_as))
        past = EarlierNights(timeline, span.last if span else None, as_of)
        if most and not {outcome.name, outcome.id} & set(accepted):
            outcome = within_max_change(outcome, past, most)
        outcome = _unless_stray_copy(outcome, refused, still_open[followed_as].values())
        # Reading a night again is slow, so it is done only where an edit could end something.
        recalled = partial(recall.edits_since, outcome) if still_open[followed_as] else None
        edits = past.edits(outcome.settings, recalled)
        own_changes = changes_of(outcome, past, edits)
        changes += own_changes
        holdings_date = outcome.rows[0].holdings_date if outcome.rows else None
        evidence = NightEvidence(
            _as_stored(tonight, outcome, followed_as),
            {check.key: check for check in outcome.checks},
            {row.scenario for row in outcome.rows},
            edits_since=partial(past.edits_since, settings=outcome.settings, tonights=edits),
            passes_unedited=partial(recall.passes_unedited, outcome),
            jumped=any(change.kind == "jump" for change in own_changes),
            is_older_than=partial(timeline.has_later_holdings, than=holdings_date),
        )
        findings, episodes = _follow(evidence, still_open[followed_as], past)
        episodes += forerunners[followed_as]
        failing_since = past.failing_since() if followed_as else _failing_since(timeline, tonight, outcome.file)
        warned_before = {code for code, _ in warned[span.last.fund]} if span else set()
        earlier = next((night for night in past.nights() if night.computed and night.as_of < as_of), None)
        funds.append(Followed(outcome, followed_as, findings, episodes, failing_since, warned_before, earlier))

    abandoned = {}
    for fund in gone(identified, known):
        if not _is_reported_gone(timeline, timeline.spans[batch, fund.followed_as].last):
            left = [episode.abandoned(as_of) for episode in still_open[fund.followed_as].values()]
            abandoned[fund.name] = left
            changes.append(_gone_change(fund, sum(spell[0].status == "breach" for spell in as_counted(left))))
    told = set(database.execute(_TOLD, (batch, as_of)))
    return ComparedNight(
        funds,
        [change for change in changes if change.kind != "jump" or change[:3] not in told],
        [_empty_place(place, _failing_since(timeline, tonight, place)) for place in tonight.empty_places],
        {message for _, message in warned[None]},
        abandoned=abandoned,
    )


def _open_episodes(episodes: Sequence[Episode]) -> tuple[dict[str, dict[Key, Episode]], dict[str, list[Episode]]]:
    """By fund: those that are open, and those that have ended but count as one with an open one."""
    still_open: dict[str, dict[Key, Episode]] = defaultdict(dict)
    for episode in episodes:
        if not episode.ended:
            still_open[episode.last_night.followed_as][episode.last.key] = episode
    forerunners: dict[str, list[Episode]] = defaultdict(list)
    for lead, *others in as_counted(episode for episode in episodes if episode.last.on.counts_once):
        if not lead.ended:
            forerunners[lead.last_night.followed_as] += [episode for episode in others if episode.ended]
    return still_open, forerunners


def _as_stored(tonight: Tonight, outcome: Outcome, followed_as: str) -> FundNight:
    """Tonight, as the history will have it. It has no place and no number yet."""
    names = 0, tonight.batch, followed_as, tonight.as_of, 0, outcome.label, outcome.id, outcome.file
    flags = bool(outcome.rows), bool(outcome.errors), outcome.stale, outcome.suspect
    return FundNight(*names, *flags, outcome.digest, None, outcome.size)


def _follow(
    evidence: NightEvidence, still_open: Mapping[Key, Episode], past: EarlierNights
) -> tuple[list[Finding], list[Episode]]:
    """A finding for each check and for each open episode that has none, and the episodes as tonight leaves them."""
    findings, episodes = [], list[Episode]()
    for key in dict.fromkeys([*evidence.checks, *still_open]):
        before = still_open.get(key)
        ended, after = advance(before, key, evidence)
        episodes += filter(None, (ended, after))
        if key in evidence.checks:
            finding = Finding.of(evidence.night.fund, evidence.checks[key])
        else:
            finding = _without_figure(evidence.night.fund, still_open[key].last)
        if after and after.held:
            finding = finding._replace(status=after.status, limit=after.last.limit, held=after.held)
        if ended:
            finding = finding._replace(ending=Ending(ended.state, ended.status, ended.last.limit, ended.edits))
        if ended and ended.state in ("cleared", "waived"):
            finding = finding._replace(state=ended.state, since=ended.since)
        elif after:
            has_eased = ended is not None and ended.state == "now warn"
            is_new = after.since == past.as_of and not (after.held or has_eased)
            finding = finding._replace(state="new" if is_new else "continuing", since=after.since)
        previous = past.figures.get(key) or (before.last if before and finding.state != "new" else None)
        findings.append(finding._replace(previous=previous.value) if previous else finding)
    return findings, episodes


def _without_figure(fund: str, last: Check) -> Finding:
    limit = Check(last.scenario, last.metric, last.policy, last.horizon, last.warn, last.breach, last.stated, math.nan)
    return Finding(fund, limit, "ok", last.limit, NO_FIGURE)


def _gone_change(fund: KnownFund, breaches: int) -> Change:
    left = f" It leaves {count(breaches, 'breach', 'breaches')} that never cleared." if breaches else ""
    return Change(fund.name, "fund-gone", f"Gone: it was last in the batch on {fund.last_seen}, as {fund.file}.{left}")


def _empty_place(place: str, since: str | None) -> Failure:
    return Failure(place, "no fund was found here", None, since)


def _unless_stray_copy(outcome: Outcome, refused: Collection[str], still_open: Iterable[Episode]) -> Outcome:
    """A copy that comes first among the funds must not clear the breach of the file whose name it takes."""
    displaced = sorted(episode.last_night.file for episode in still_open if episode.last_night.file in refused)
    if not outcome.rows or not displaced:
        return outcome
    return outcome.made_suspect(
        f"its figures are those of {outcome.file}, and no longer of {displaced[0]}, which is not run."
    )


def _known(timeline: Timeline, last: FundNight) -> KnownFund:
    has_run = any(night.computed for night in timeline.back_from(last))
    return KnownFund(last.followed_as, last.id, last.fund, last.file, last.as_of, has_run)


def _last_warnings(timeline: Timeline, batch: str) -> dict[str | None, list[tuple[str, str]]]:
    """The codes and messages of the batch's last run, by fund; under None, those about no one fund."""
    last = "SELECT run FROM runs WHERE batch = ? AND as_of <= ? ORDER BY as_of DESC, run DESC LIMIT 1"
    query = f"SELECT fund, code, message FROM warnings WHERE run = ({last})"
    warnings = defaultdict(list)
    for fund, code, message in timeline.database.execute(query, (batch, timeline.until)):
        warnings[fund].append((code, message))
    return warnings


def _failing_since(timeline: Timeline, tonight: Tonight, place: str) -> str:
    """The first date of the runs in a row, up to tonight's, in which a file has failed or a pattern found no fund."""
    query = (
        "SELECT as_of, EXISTS (SELECT 1 FROM errors e WHERE e.run = r.run AND file = ?) FROM runs r "
        "WHERE batch = ? AND as_of <= ? ORDER BY as_of DESC, run DESC"
    )
    runs = timeline.database.execute(query, (storable(place), tonight.batch, timeline.until)).fetchall()
    return min((day for day, _ in takewhile(lambda run: run[1], runs)), default=tonight.as_of)


def _is_reported_gone(timeline: Timeline, last: FundNight) -> bool:
    query = (
        "SELECT 1 FROM runs CROSS JOIN changes USING (run) WHERE batch = ? AND (as_of, run) > (?, ?) AND as_of <= ? "
        "AND kind = 'fund-gone' AND fund = ?"
    )
    found = timeline.database.execute(query, (last.batch, last.as_of, last.run, timeline.until, last.fund))
    return found.fetchone() is not None
