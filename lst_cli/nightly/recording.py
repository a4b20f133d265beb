"""Runs a night and records it, in an order that keeps two promises whenever it is killed.

A night's inputs are in the archive before its folder appears, and its folder is on disk before the history has it.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cache
from sqlite3 import Connection
from typing import Any

from lst_cli.core.atomic_write import check_folder
from lst_cli.core.errors import InputError, suggest
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.histories import database
from lst_cli.histories.compare import compare, gone_change
from lst_cli.histories.limit_trends import Backdrop, read_backdrop
from lst_cli.histories.store import store
from lst_cli.histories.timeline import Timeline
from lst_cli.nightly.files.archive import Archive, compressed
from lst_cli.nightly.files.folder import DraftFolder
from lst_cli.nightly.files.manifest import (
    MANIFEST,
    last_nights_funds,
    manifest_of,
    manifest_text,
    parse_manifest,
    unrecorded_folders,
)
from lst_cli.nightly.known_funds import gone, identify
from lst_cli.nightly.night import Night, run_night
from lst_cli.nightly.outcome import Outcome
from lst_cli.nightly.plan import Destinations, Plan
from lst_cli.nightly.workers.progress import Progress
from lst_cli.result import Result


@dataclass(frozen=True)
class RunOptions:
    """The flags that bear on how a night is run, and not on its figures."""

    jobs: int | None = None
    scheduler: str | None = None
    quiet: bool = False
    accept: Collection[str] = ()


def run_and_record(plan: Plan, options: RunOptions, present: Callable[[Night, Backdrop], Result]) -> Result:
    """The night, as `present` gives it. An error leaves neither a folder nor a row in the history."""
    started, (out, history, _) = datetime.now(UTC).isoformat(timespec="seconds"), plan.destinations
    _check(plan.destinations)
    with ExitStack() as stack:
        draft = stack.enter_context(DraftFolder(out, plan.run_date)) if out else None
        night = _run(plan, options)
        run: dict[str, Any] = {"started": started, "options": _options(plan, options)}
        if history:  # its transaction stays open until the folder is published
            connection = stack.enter_context(database.writing(history))
            run["run"], backdrop = _add_to_history(connection, night, options, started)
        else:
            _compare_with_last_folder(night)
            backdrop = Backdrop()
        result = present(night, backdrop)
        if draft:
            dated = draft.target
            run["outputs"] = draft.write_result(result)
            draft.write(MANIFEST, [manifest_text(manifest_of(night, run | {"exit_code": result.exit_code}))])
            draft.publish()
            if draft.target != dated:
                message = f"{dated} can't be replaced, perhaps as a file in it is open. Tonight is in {draft.target}."
                night.warnings.append(Notice("folder-in-use", message))
                result = present(night, backdrop)
    return result


def _check(destinations: Destinations) -> None:
    out, history, archive = destinations
    if history and any(one.resolve().is_relative_to(history.resolve()) for one in (out, archive) if one):
        raise InputError("is wanted both as the history and as a folder", file=str(history), hint="Choose two names.")
    if history:
        database.check_writable(history)
    for folder in filter(None, (out, archive)):
        check_folder(folder)


def _run(plan: Plan, options: RunOptions) -> Night:
    archive = Archive(plan.destinations.archive) if plan.destinations.archive else None
    progress = Progress(0 if options.quiet else len(plan.search.funds))

    def finished(outcome: Outcome) -> None:
        if archive:
            archive.add(outcome.contents)
        progress.advance()

    night = run_night(plan, options.jobs, options.scheduler, finished)
    if archive:
        archive.add({sha256: compressed(data) for sha256, data in plan.files.contents.items()})
        archive.flush()
    if plan.run_date > date.today():
        message = f"The run is dated {plan.run_date}, in the future. Until then, it counts for nothing in the history."
        night.warnings.append(Notice("future-date", message))
    _check_accepted(night, options.accept)
    return night


def _check_accepted(night: Night, accepted: Collection[str]) -> None:
    """A name that no fund has is a slip, unless it may be that of a file that failed without giving its own."""
    names = [text for outcome in night.outcomes for text in (outcome.name, outcome.id) if text]
    for unknown in (one for one in accepted if one not in names):
        if all(outcome.name for outcome in night.outcomes):
            raise InputError(f"the batch has no fund '{unknown}'", field="--accept", hint=suggest(unknown, names[:200]))
        night.warnings.append(Notice("not-accepted", f"Nothing is accepted for '{unknown}': no fund of that name ran."))


def _options(plan: Plan, options: RunOptions) -> Mapping[str, Any]:
    scenarios = [one.name for one in plan.job.scenarios]
    return {
        "source": plan.source,
        **plan.destinations._asdict(),
        **vars(options),
        **vars(plan.flags),
        "scenario": scenarios,
    }


def _compare_with_last_folder(night: Night) -> None:
    plan, out = night.plan, night.plan.destinations.out
    known = last_nights_funds(out, plan.run_date, plan.name) if out else []
    identify(night.outcomes, known)
    night.changes = list(map(gone_change, gone(night.outcomes, known)))
    if plan.max_change:
        night.warnings.append(
            Notice(
                "limit-not-checked", "Changes since the last run are not checked.", "`max_change` needs a `history`."
            )
        )


def _add_to_history(connection: Connection, night: Night, options: RunOptions, started: str) -> tuple[int, Backdrop]:
    plan, (out, _, archive) = night.plan, night.plan.destinations
    recorded = set(connection.execute("SELECT run, started FROM runs"))
    if out and (lacking := unrecorded_folders(out, plan.name, recorded)):
        fact = f"The history lacks the run in {listing(list(map(str, lacking)))}, perhaps as it was killed."
        advice = "To record a date, run it again with --as-of."
        night.warnings.append(Notice("not-recorded", fact, advice))
    earlier = compare(connection, night, options.accept)
    if out and archive:
        from lst_cli.nightly.causes import add_causes
        from lst_cli.nightly.replay import PastNight

        tonight = cache(lambda: PastNight(parse_manifest(out, manifest_text(manifest_of(night, {}))), Archive(archive)))
        add_causes(night, tonight, earlier, out)
    run = store(connection, night, started)
    timeline = Timeline(connection, min(plan.run_date, date.today()).isoformat(), batch=plan.name)
    return run, read_backdrop(timeline, plan.name, night.outcomes)
