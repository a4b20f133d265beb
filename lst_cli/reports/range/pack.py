"""The pack: how the funds stand at the end of a period, each episode in it, and the trends."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from lst_cli.histories.episodes import Episode
from lst_cli.histories.period import Period
from lst_cli.histories.summaries import FundEnd
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.reports.range import detail, layout, sections, words
from lst_cli.reports.range.grid import coverage_section
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.pack_data import data_section, past_failures, runs_section
from lst_cli.reports.range.standing import (
    DOUBTS,
    OMISSIONS,
    Alert,
    Event,
    FundStanding,
    Outage,
    badness,
    in_order_of_trouble,
)
from lst_cli.reports.range.trends import trends_section
from lst_cli.result import Column, Point, Result, Table


def period_events(period: Period) -> list[Event]:
    """The period's changes, oldest first."""
    return [Event(one.as_of, one.fund, one.kind, one.message) for one in period.changes]


def period_standings(period: Period) -> list[FundStanding]:
    """Every fund that was in the batch at some time in the period."""
    spells, events = defaultdict(list), defaultdict(list)
    for spell in period.spells:
        spells[spell[0].last_night.batch, spell[0].last_night.followed_as].append(spell)
    for event in period_events(period):
        events[event.fund].append(event)
    failing = {(one.fund, one.file): Outage(one.since, one.message) for one in period.failing_spells[::-1]}
    warned: dict[tuple[str | None, str], dict[str, str]] = defaultdict(dict)
    for warning in period.warnings:
        warned[warning.fund, warning.last][warning.code] = warning.message

    def standing(end: FundEnd) -> FundStanding:
        last, own = end.last, spells[end.last.batch, end.last.followed_as]
        return FundStanding(
            end.name,
            end.rows,
            end.checks,
            [_alert(end.name, spell, own) for spell in own],
            {} if end.gone else _doubts(end, warned[last.fund, last.as_of]),
            failing.get((last.fund, last.file)) if last.failed and not end.gone else None,
            end.gone,
            figures_of=end.figures_of if end.figures_of != period.days[-1] else None,
            events=events[last.fund],
        )

    return in_order_of_trouble(map(standing, period.ends))


def _doubts(end: FundEnd, messages: dict[str, str]) -> dict[str, str]:
    """Of the warnings on a fund's last date. A later run of that date may have mended stale or suspect data."""
    is_stale = end.last.stale or any(row.status == "stale" for row in end.rows)  # format 1 has only the status
    holds = {"stale": is_stale and end.last.computed, "suspect": end.last.suspect}
    return {code: words.reason(code, messages.get(code, "")) for code in DOUBTS if holds.get(code, code in messages)}


def _alert(fund: str, spell: Sequence[Episode], others: Sequence[Sequence[Episode]]) -> Alert:
    """A spell's first episode is the one that gives it its state."""
    lead, metric = spell[0], spell[0].last.metric
    ruins = [own[0] for own in others if own[0].last.metric == SOLVENCY.key]

    def is_wiped_out(one: Episode) -> bool:
        alike = (ruin for ruin in ruins if ruin.last.scenario == one.last.scenario)
        return any(ruin.since <= one.until and one.since <= ruin.until for ruin in alike)

    # Where a scenario wipes the fund out, another's figure says more about a gap in its data.
    telling = [one for one in spell if not is_wiped_out(one)] or spell
    current = [one for one in telling if one.ended == lead.ended] or [lead]
    shown = max(current, key=lambda one: badness(metric, one.last.value))
    first = min(spell, key=lambda one: one.since)
    return Alert(
        fund,
        shown.last,
        list(dict.fromkeys(one.last.scenario for one in spell)),
        lead.status,
        lead.state,
        since=first.since,
        cause=first.first.cause,
        held=shown.held,
        wiped_out=is_wiped_out(shown),
        worst=max((one.worst for one in telling), key=lambda value: badness(metric, value)),
        ended=lead.ended,
    )


def period_omissions(period: Period) -> list[Point]:
    """On the last night, the batch's patterns that found no fund, and the files and checks that it passed over."""
    day, files = period.days[-1], {one.file for one in period.failing_spells}
    empty = {one.file: one.message for one in period.errors if one.as_of == day and one.file not in files}
    others = [one for one in period.warnings if one.fund is None and one.last == day and one.code in OMISSIONS]
    return [
        *(Point(file, f"On {day}, {message}.", "missing") for file, message in empty.items()),
        *(Point("Not run", one.message, "missing") for one in others),
    ]


def pack_sections(period: Period, funds: Sequence[FundStanding], tables: dict[str, Table]) -> list[Result]:
    """Only those that have something to say."""
    past = [one for fund in funds for one in fund.alerts if not one.is_open]
    past.sort(key=lambda one: (one.state in ("waived", "gone"), one.ended), reverse=True)
    warnings = [*(one for fund in funds for one in fund.warnings), *(one for one in past if one.status == "warn")]
    gaps = [*sections.gap_points(funds), *period_omissions(period), *past_failures(period)]
    detailed = detail.in_detail(funds)
    return [
        *_listed(layout.BREACHES, [one for fund in funds for one in fund.breaches], _open_columns),
        *_listed(layout.ENDED, [one for one in past if one.status == "breach"], _ended_columns),
        *([layout.section(layout.GAPS, points=gaps)] if gaps else []),
        *sections.changes_section(period_events(period), dated=True),
        trends_section(funds, period.days, period.limit_trends),
        *_listed(layout.WARNINGS, warnings, _ended_columns),
        coverage_section(funds, {fund.name for fund in detailed}),
        *detail.funds_section(detailed, len(funds)),
        runs_section(period),
        data_section(tables),
        sections.terms_section(funds),
    ]


def _listed(title: str, alerts: Sequence[Alert], more: Callable[[Sequence[Alert]], list[Column]]) -> list[Result]:
    return sections.alerts_section(title, "episodes", alerts, more, _in_short)


def _course(alerts: Sequence[Alert]) -> list[Column]:
    return [
        words_column("worst", [words.value_text(one.check, one.worst, one.wiped_out) for one in alerts]),
        words_column("start", [one.since for one in alerts]),
    ]


def _in_short(alerts: Sequence[Alert]) -> list[Column]:
    def course(one: Alert) -> str:
        if one.is_open:
            return words.paragraph(f"Since {one.since}.", words.remarks(one))
        return f"{one.since} to {one.ended}. {words.ending(one)}."

    return [_course(alerts)[0], words_column("course", list(map(course, alerts)))]


def _open_columns(alerts: Sequence[Alert]) -> list[Column]:
    latest = [words.value_text(one.check, one.check.value, one.wiped_out) for one in alerts]
    remarks = list(map(words.remarks, alerts))
    return [
        words_column("latest", latest, tones=["breach"] * len(alerts)),
        *_course(alerts),
        *([words_column("remarks", remarks)] if any(remarks) else []),
    ]


def _ended_columns(alerts: Sequence[Alert]) -> list[Column]:
    tones = ["warn" if one.state in ("open", "waived", "gone") else None for one in alerts]
    endings = ["Still open" if one.is_open else words.ending(one) for one in alerts]
    return [
        *_course(alerts),
        words_column("end", [one.ended for one in alerts]),
        words_column("how it ended", endings, tones=tones),
    ]
