"""Runs a night and records it, in an order that keeps two promises whenever it is killed.

A night's inputs are in the archive before its folder appears, and its folder is on disk before the history has it.
"""

import sys
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from itertools import count
from sqlite3 import Connection
from typing import Any

from lst_cli.core.atomic_write import check_folder
from lst_cli.core.errors import InputError, raise_problems, suggest
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.histories import database
from lst_cli.histories.compare import ComparedNight, Tonight, compare, compare_without_history
from lst_cli.histories.known_funds import names_in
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
    names_in_folders,
    unrecorded_folders,
)
from lst_cli.nightly.hindsight import Hindsight
from lst_cli.nightly.night import Night, run_night
from lst_cli.nightly.plan import Destinations, Plan
from lst_cli.nightly.task import Assessed
from lst_cli.result import Result


@dataclass(frozen=True)
class RunOptions:
    """The flags that bear on how a night is run, and not on its figures."""

    jobs: int | None = None
    scheduler: str | None = None
    quiet: bool = False
    accept: Collection[str] = ()


def run_and_record(
    plan: Plan, options: RunOptions, present: Callable[[Night, ComparedNight, Backdrop], Result]
) -> Result:
    """The night, as `present` gives it. An error leaves neither a folder nor a row in the history."""
    started = datetime.now(UTC).isoformat(timespec="seconds")
    out, history, _ = plan.destinations
    _check(plan.destinations)
    with ExitStack() as stack:
        draft = stack.enter_context(DraftFolder(out, plan.run_date)) if out else None
        night = _run(plan, options)
        tonight = Tonight(plan.name, plan.run_date.isoformat(), night.outcomes, plan.search.unmatched)
        run: dict[str, Any] = {"started": started, "options": _options(night, options)}
        if history:  # its transaction stays open until the folder is published
            connection = stack.enter_context(database.writing(history))
            night = night.with_warnings(*_unrecorded(connection, plan))
            hindsight = Hindsight(night)
            compared = compare(connection, tonight, plan.max_change, options.accept, hindsight)
            compared = replace(compared, funds=list(map(hindsight.with_causes, compared.funds)))
            night, compared = _with_log(night, compared, lambda: names_in(connection, plan.name))
            run["run"] = store(connection, tonight, compared, night.warnings, started)
            timeline = Timeline(connection, min(plan.run_date, date.today()).isoformat(), batch=plan.name)
            backdrop = read_backdrop(timeline, plan.name)
        else:
            known = last_nights_funds(out, plan.run_date, plan.name) if out else []
            compared, backdrop = compare_without_history(tonight, known), Backdrop()
            night, compared = _with_log(night, compared, lambda: names_in_folders(out, plan.name) if out else {})
        result = present(night, compared, backdrop)
        if draft:
            dated = draft.target
            run |= {"outputs": draft.write_result(result), "exit_code": result.exit_code}
            outcomes = [fund.outcome for fund in compared.funds]
            draft.write(MANIFEST, [manifest_text(manifest_of(night, outcomes, run))])
            draft.publish()
            if draft.target != dated:
                message = f"{dated} can't be replaced, perhaps as a file in it is open. Tonight is in {draft.target}."
                result = present(night.with_warnings(Notice("folder-in-use", message)), compared, backdrop)
    return result


def _check(destinations: Destinations) -> None:
    out, history, archive = destinations
    if history and any(folder.resolve().is_relative_to(history.resolve()) for folder in (out, archive) if folder):
        raise InputError("is wanted both as the history and as a folder", file=str(history), hint="Choose two names.")
    if history:
        database.check_writable(history)
    for folder in filter(None, (out, archive)):
        check_folder(folder)


def _run(plan: Plan, options: RunOptions) -> Night:
    archive = Archive(plan.destinations.archive) if plan.destinations.archive else None
    numbers = count(1)

    def finished(work: Assessed) -> None:
        if archive:
            archive.add(work.contents)
        if not options.quiet:
            _show_progress(next(numbers), len(plan.search.funds))

    night = run_night(plan, options.jobs, options.scheduler, finished)
    if archive:
        archive.add({sha256: compressed(data) for sha256, data in plan.files.contents.items()})
        archive.flush()
    warnings = _not_accepted(night, options.accept)
    if plan.run_date > date.today():
        message = f"The run is dated {plan.run_date}, in the future. Until then, it counts for nothing in the history."
        warnings.append(Notice("future-date", message))
    if plan.max_change and not plan.destinations.history:
        fact = "Large moves in a fund's size are not checked."
        warnings.append(Notice("limit-not-checked", fact, "`max_change` needs a `history`."))
    return night.with_warnings(*warnings)


def _show_progress(done: int, total: int) -> None:
    """Rewrite one line of a terminal, and clear it at the end. A log or a mail gets none of it."""
    if sys.stderr and sys.stderr.isatty():
        text = f"Running funds: {done:,} of {total:,}"
        print(f"\r{text}" if done < total else f"\r{' ' * len(text)}\r", end="", file=sys.stderr, flush=True)


def _not_accepted(night: Night, accepted: Collection[str]) -> list[Notice]:
    """A name that no fund has is a slip, unless it may be that of a file that failed without giving its own."""
    names = [text for outcome in night.outcomes for text in (outcome.name, outcome.id) if text]
    unknown = [name for name in accepted if name not in names]
    if unknown and all(outcome.name for outcome in night.outcomes):
        hint = suggest(unknown[0], names[:200])
        raise InputError(f"the batch has no fund '{unknown[0]}'", field="--accept", hint=hint)
    return [Notice("not-accepted", f"Nothing is accepted for '{name}': no fund of that name ran.") for name in unknown]


def _options(night: Night, options: RunOptions) -> Mapping[str, Any]:
    plan = night.plan
    given = {"source": plan.source, **plan.destinations._asdict(), **vars(options), **vars(plan.flags)}
    return given | {"scenario": night.scenarios}


def _unrecorded(connection: Connection, plan: Plan) -> list[Notice]:
    """A kill between the publishing of a folder and the history's commit leaves a night that only the folder has."""
    recorded = set(connection.execute("SELECT run, started FROM runs"))
    out = plan.destinations.out
    lacking = unrecorded_folders(out, plan.name, recorded) if out else []
    fact = f"The history lacks the run in {listing(list(map(str, lacking)))}, perhaps as it was killed."
    return [Notice("not-recorded", fact, "To record a date, run it again with --as-of.")] if lacking else []


def _with_log(
    night: Night, compared: ComparedNight, earlier: Callable[[], dict[str, str]]
) -> tuple[Night, ComparedNight]:
    """An entry for an unknown fund is a slip, unless it may be for a file that failed without giving its name."""
    log = night.plan.log
    if not log.entries:
        return night, compared
    known = earlier()
    for fund in compared.funds:
        if fund.followed_as:
            known |= dict.fromkeys(filter(None, (fund.outcome.name, fund.outcome.id)), fund.followed_as)
    strangers = log.strangers(known)
    if all(outcome.name for outcome in night.outcomes):
        raise_problems(strangers)
    night = night.with_warnings(*(Notice("log-unmatched", str(problem)) for problem in strangers))
    return night, replace(compared, log=log.by_fund(known, night.plan.run_date.isoformat()))
