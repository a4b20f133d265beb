"""`lst history`: how have the funds fared?"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated

from lst_cli.commands.monitor.history_tables import period_tables
from lst_cli.commands.shared.inputs import path_of
from lst_cli.commands.shared.options import DateLike, File
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError, raise_problems
from lst_cli.core.formatting import count, listing, sentences
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.histories.period import Period, Question, read_period
from lst_cli.models.scalars import Text
from lst_cli.nightly.team_log import TeamLog
from lst_cli.reports.range.headlines import banner, headlines, not_run
from lst_cli.reports.range.pack import (
    gaps_in_period,
    pack_sections,
    period_events,
    period_omissions,
    period_standings,
    unchecked_nights,
)
from lst_cli.reports.range.standing import FundStanding
from lst_cli.result import Figure, Result, Unit

SinceOption = Annotated[DateLike | None, Option("Leave out the runs before this date.", "DATE")]
UntilOption = Annotated[DateLike | None, Option("Leave out the runs after this date.", "DATE")]


@command
def history(
    *,
    history: Annotated[File | None, Option("The history that `lst batch` wrote.", "FILE")] = None,
    fund: Annotated[Text | None, Option("Only the fund of this name or id.", "NAME")] = None,
    since: SinceOption = None,
    until: UntilOption = None,
    all_runs: Annotated[bool, Option("Show every run, not only the latest of each day.")] = False,
) -> Result:
    """Trends and breaches from the nightly history.

    Example: lst history --history history.sqlite --fund "Sample credit"
    """
    if history is None:
        raise InputError("is needed: name the file that `lst batch --history` wrote", field="--history")
    return history_result("history", path_of(history, {}), since, until, fund=fund, all_runs=all_runs)


def history_result(
    name: str,
    path: Path,
    since: date | str | None,
    until: date | str | None,
    *,
    fund: str | None = None,
    batch: str | None = None,
    all_runs: bool = False,
    log: TeamLog | None = None,
) -> Result:
    """The stored runs of a period: their latest status, trends, breaches, failures and the quality of the data."""
    first, last = (None if day is None else str(day) for day in (since, until))
    if first and last and last < first:
        raise InputError(f"is {last}, which is before the start on {first}", field="--until")
    period = read_period(path, Question(first, last, fund, batch, all_runs))
    days, warnings = period.days, []
    if not days:
        hint = f"Those of {listing(period.future_days)} are in the future." if period.future_days else None
        asked = sentences("has no runs", first and f"since {first}", last and f"until {last}")
        raise InputError(asked, file=str(path), hint=hint)
    if period.question.batch != batch:
        warnings.append(Notice("other-batch", f"{path} has no run of the batch '{batch}', so all its runs are shown."))
    if period.future_days:
        message = f"The runs of {listing(period.future_days)} are dated in the future, and are left out until then."
        warnings.append(Notice("future-date", message))
    figures = {
        "funds": len(period.quality),
        "days": len(days),
        "breaches": period.breaches(),
        "failures": len(period.failed_funds),
        "missed_nights": len(period.missed),
    }
    if log:
        raise_problems(log.strangers(period.known_as))
    entries = log.by_fund(period.known_as, last or date.today().isoformat()) if log else None
    tables, funds = period_tables(period), period_standings(period, entries)
    omissions = period_omissions(period)
    note = None if all_runs else "A day shows its latest run, but the breaches of every run are listed."
    return Result(
        name,
        f"Liquidity from {min(days + period.missed)} to {max(days + period.missed)}",
        _answer(period, funds),
        [Figure(key, value, Unit.COUNT) for key, value in figures.items()],
        list(tables.values()),
        {
            "history": str(path),
            "fund": fund,
            "batch": period.question.batch,
            "since": since,
            "until": until,
            "all_runs": all_runs,
        },
        Provenance.of(warnings, note, period.record),
        subject=f"{f'Batch {period.question.batch}' if period.question.batch else 'The funds'}, as of {days[-1]}.",
        sections=pack_sections(period, funds, tables, with_runs=name == "history"),
        banner=replace(banner(funds, bool(omissions), unchecked_nights(period)), brief=_brief(period)),
        points=headlines(funds, period_events(period), [*not_run(omissions), *gaps_in_period(period, funds)]),
    )


def _brief(period: Period) -> str:
    """For the box on the page. The lines under it tell the rest."""
    ran = f"{count(len(period.quality), 'fund')} ran on {count(len(period.days), 'day')}"
    breaches, still_open = period.breaches(), period.breaches("open")
    if not breaches:
        return f"{ran}, with no breach."
    at_the_end = count(still_open, "is", "are") if still_open else "none is"
    return f"{ran}, with {count(breaches, 'breach', 'breaches')}. At the end, {at_the_end} open."


def _answer(period: Period, funds: Sequence[FundStanding]) -> str:
    """A paragraph on the end of the period, and one on its course."""
    days = period.days
    now = [f"{count(period.breaches('open'), 'breach is', 'breaches are')} open"]
    if stale := sum("stale" in fund.flaws for fund in funds):
        now.append(f"{count(stale, 'fund has', 'funds have')} stale data")
    if suspect := sum("suspect" in fund.flaws for fund in funds):
        now.append(f"{count(suspect, 'fund is', 'funds are')} suspect")
    end = [f"At the end, {listing(now)}."]
    earlier = [end for end in period.ends if end.figures_of != days[-1]]
    if missing := sorted(end.name for end in earlier if end.gone or not end.last.computed):
        end.append(f"{listing(missing)} did not run on {days[-1]}.")
    course = [
        f"From {days[0]} to {days[-1]}, {count(len(period.quality), 'fund')} ran on {count(len(days), 'day')}, with "
        f"{count(period.breaches(), 'breach', 'breaches')}."
    ]
    if uncleared := period.breaches("waived") + period.breaches("gone"):
        course.append(f"Of those, {uncleared:,} ended without ever clearing.")
    if period.missed:
        course.append(f"Nothing ran on {count(len(period.missed), 'business day')}.")
    if failed := period.failed_funds:
        course.append(f"{count(len(failed), 'fund')} failed on some night.")
    if restated := sorted({change.as_of for change in period.changes if change.kind == "restated"}):
        course.append(f"Restated: {listing(restated)}.")
    return f"{' '.join(end)}\n{' '.join(course)}"
