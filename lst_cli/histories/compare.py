"""Sets tonight against the history: what has changed, which funds are suspect, and the state of each breach."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from itertools import takewhile
from sqlite3 import Connection

from lst_cli.core.formatting import count
from lst_cli.histories.changes import EarlierNights, Key, changes_of, doubt_large_move
from lst_cli.histories.episodes import Episode, find_episodes
from lst_cli.histories.fate import doubt_about, fate_of
from lst_cli.histories.timeline import FundNight, Timeline
from lst_cli.nightly.known_funds import KnownFund, gone, identify
from lst_cli.nightly.night import Night
from lst_cli.nightly.outcome import Change, Check, Outcome, storable

_TOLD = "SELECT fund, kind, message FROM runs JOIN changes USING (run) WHERE batch = ? AND as_of = ?"


def compare(database: Connection, night: Night, accepted: Collection[str]) -> dict[str, FundNight]:
    """Add to the night what the history knows. Returns each fund's last night with results on an earlier date, by name.

    Only nights up to tonight's date count, and none that is still in the future.
    """
    as_of, batch = night.plan.run_date.isoformat(), night.plan.name
    timeline = Timeline(database, min(as_of, date.today().isoformat()), batch=batch)
    known = [_known(timeline, span.last) for span in timeline.spans.values()]
    identify(night.outcomes, known)
    rerun = {one.followed_as for one in night.outcomes if one.rows and as_of == timeline.until}
    still_open: dict[str, dict[Key, Episode]] = defaultdict(dict)
    for episode in find_episodes(timeline, rerun=rerun):
        if episode.state == "open":
            still_open[episode.last_night.followed_as][episode.last.key] = episode
    changes, earlier, warned = [], {}, _last_warnings(timeline, batch)
    refused = {one.file: one for one in night.outcomes if not one.followed_as}
    for outcome in night.outcomes:
        span = timeline.spans.get((batch, outcome.followed_as))
        past = EarlierNights(timeline, span.last if span else None, as_of)
        if night.plan.max_change and not {outcome.name, outcome.id} & set(accepted):
            doubt_large_move(outcome, past, night.plan.max_change)
        _doubt_namesake(outcome, refused, still_open[outcome.followed_as])
        own = changes_of(outcome, past)
        _set_states(outcome, past, still_open[outcome.followed_as], any(one.kind == "jump" for one in own))
        if outcome.file in refused:
            outcome.failing_since = _failing_since(timeline, batch, outcome.file) or as_of
        elif outcome.errors:
            outcome.failing_since = past.failing_since()
        outcome.warned_before = frozenset(code for code, _ in warned[span.last.fund if span else ""])
        changes += own
        if last := next((one for one in past.nights() if one.computed and one.as_of < as_of), None):
            earlier[outcome.label] = last
    for fund in gone(night.outcomes, known):
        if not _is_reported_gone(timeline, timeline.spans[batch, fund.followed_as].last):
            changes.append(
                gone_change(fund, sum(one.status == "breach" for one in still_open[fund.followed_as].values()))
            )
    told = set(database.execute(_TOLD, (batch, as_of)))
    night.changes = [one for one in changes if one.kind != "jump" or one not in told]
    night.warned_before = frozenset(message for _, message in warned[None])
    night.empty_since = {one: _failing_since(timeline, batch, one) or as_of for one in night.plan.search.unmatched}
    return earlier


def gone_change(fund: KnownFund, breaches: int = 0) -> Change:
    """The news that a fund has gone."""
    left = f" It leaves {count(breaches, 'breach', 'breaches')} that never cleared." if breaches else ""
    return Change(fund.name, "fund-gone", f"Gone: it was last in the batch on {fund.last_seen}, as {fund.file}.{left}")


def _doubt_namesake(outcome: Outcome, refused: Mapping[str, Outcome], still_open: Mapping[Key, Episode]) -> None:
    """A stray copy that comes first among the funds must not clear the breach of the file whose name it takes."""
    files = {one.last_night.file for one in still_open.values()}
    if outcome.rows and (own := next((one for one in sorted(files) if one in refused), None)):
        outcome.make_suspect(f"its figures are those of {outcome.file}, and no longer of {own}, which is not run.")


def _known(timeline: Timeline, last: FundNight) -> KnownFund:
    has_run = any(one.computed for one in timeline.back_from(last))
    return KnownFund(last.followed_as, last.id, last.fund, last.file, last.as_of, has_run)


def _last_warnings(timeline: Timeline, batch: str) -> dict[str | None, list[tuple[str, str]]]:
    """The codes and messages of the batch's last run, by fund; under None, those about no one fund."""
    last = "SELECT run FROM runs WHERE batch = ? AND as_of <= ? ORDER BY as_of DESC, run DESC LIMIT 1"
    query = f"SELECT fund, code, message FROM warnings WHERE run = ({last})"
    warnings = defaultdict(list)
    for fund, code, message in timeline.database.execute(query, (batch, timeline.until)):
        warnings[fund].append((code, message))
    return warnings


def _failing_since(timeline: Timeline, batch: str, place: str) -> str | None:
    """The first date of the runs in a row, up to the last, in which a file has failed or a pattern found no fund."""
    query = (
        "SELECT as_of, EXISTS (SELECT 1 FROM errors e WHERE e.run = r.run AND file = ?) FROM runs r "
        "WHERE batch = ? AND as_of <= ? ORDER BY as_of DESC, run DESC"
    )
    runs = timeline.database.execute(query, (storable(place), batch, timeline.until)).fetchall()
    return min((day for day, _ in takewhile(lambda run: run[1], runs)), default=None)


def _is_reported_gone(timeline: Timeline, last: FundNight) -> bool:
    query = (
        "SELECT 1 FROM runs CROSS JOIN warnings USING (run) WHERE batch = ? AND (as_of, run) > (?, ?) AND as_of <= ? "
        "AND code = 'fund-gone' AND fund = ?"
    )
    return bool(
        timeline.database.execute(query, (last.batch, last.as_of, last.run, timeline.until, last.fund)).fetchone()
    )


def _set_states(outcome: Outcome, past: EarlierNights, still_open: Mapping[Key, Episode], jumped: bool) -> None:
    """Give each check its state, and add one for each open episode that has no figure tonight."""
    tonight = {check.key: check for check in outcome.checks}
    ran = {row.scenario for row in outcome.rows}
    checks = []
    for key in dict.fromkeys([*tonight, *still_open]):
        now, episode, before = tonight.get(key), still_open.get(key), past.figures.get(key)
        if episode:
            failed = bool(outcome.errors)
            doubt = doubt_about(failed=failed, suspect=outcome.suspect, jumped=jumped, has_figure=now is not None)
            check = _carried_on(episode, now, doubt, key[0] in ran, past.as_of)._replace(fund=outcome.label)
        else:
            check = (
                tonight[key] if tonight[key].status == "ok" else tonight[key]._replace(state="new", since=past.as_of)
            )
        if before is None and episode and check.state != "new":
            before = episode.last
        checks.append(check._replace(previous=before.value if before else None))
        if check.held:
            outcome.raise_status(check.status, check.scenario)
    outcome.checks = checks


def _carried_on(episode: Episode, now: Check | None, doubt: str | None, scenario_ran: bool, as_of: str) -> Check:
    last = episode.last
    fate = fate_of(last, now, in_doubt=doubt is not None, scenario_ran=scenario_ran)
    without_figure = last._replace(value=None, status="ok", bottleneck=None, measured="none", held=None, cause=None)
    check = (now or without_figure)._replace(since=episode.since)
    if fate == "worse" or (fate == "continuing" and episode.since == as_of):
        return check._replace(state="new", since=as_of)
    if fate == "held":
        return check._replace(state="continuing", status=episode.status, limit=last.limit, held=doubt)
    return check._replace(state="continuing" if fate == "eased" else fate)
