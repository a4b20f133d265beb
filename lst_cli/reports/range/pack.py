"""The pack: how the funds stand at the end of a period, each episode in it, the trends, and the runs themselves."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from lst_cli.core.formatting import count, sentences
from lst_cli.histories.period import FUNDS_WITH_TRENDS, FailingSpell, Period
from lst_cli.histories.summaries import FundEnd
from lst_cli.limits.wording import value_phrase
from lst_cli.models.batch import LogEntry
from lst_cli.reports.range import detail, layout, sections, words
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import (
    OMISSIONS,
    Alert,
    Event,
    FundStanding,
    Outage,
    alerts_of,
    flaws_of,
    in_order_of_trouble,
)
from lst_cli.reports.range.trends import trends_section
from lst_cli.result import Column, Point, Result, Table, Unit, View

_MOST_ROWS = 200


def period_events(period: Period) -> list[Event]:
    """The period's changes, oldest first."""
    return [Event(one.as_of, one.fund, one.kind, one.message, one.key) for one in period.changes]


def period_standings(period: Period, log: Mapping[str, Sequence[LogEntry]] | None) -> list[FundStanding]:
    """Every fund that was in the batch at some time in the period."""
    episodes, events = defaultdict(list), defaultdict(list)
    for episode in period.episodes:
        episodes[episode.last_night.owner].append(episode)
    for event in period_events(period):
        events[event.fund].append(event)
    failing = {(one.fund, one.file): Outage(one.since, one.message) for one in period.failing_spells[::-1]}
    warned: dict[tuple[str | None, str], dict[str, str]] = defaultdict(dict)
    for warning in period.warnings:
        warned[warning.fund, warning.last][warning.code] = warning.statement

    def standing(end: FundEnd) -> FundStanding:
        last = end.last
        return FundStanding(
            end.name,
            period.days[-1],
            end.rows,
            end.checks,
            alerts_of(end.name, episodes[last.owner]),
            {} if end.gone else _flaws(end, warned[last.fund, last.as_of]),
            failing.get((last.fund, last.file)) if last.failed and not end.gone else None,
            end.gone,
            figures_of=end.figures_of if end.figures_of != period.days[-1] else None,
            events=events[last.fund],
            log=None if log is None else log.get(last.followed_as, []),
        )

    return in_order_of_trouble(map(standing, period.ends))


def _flaws(end: FundEnd, statements: dict[str, str]) -> dict[str, str]:
    """Of the warnings on a fund's last date. A later run of that date may have mended what they say."""
    is_unproven = any(check.status == "unproven" for check in end.checks)
    holds = {"stale": end.last.stale, "suspect": end.last.suspect, "unproven": is_unproven}
    return flaws_of({code: statement for code, statement in statements.items() if holds.get(code, True)})


def period_omissions(period: Period) -> list[Point]:
    """On the last night, the batch's patterns that found no fund, and the files and checks that it passed over."""
    day, files = period.days[-1], {one.file for one in period.failing_spells}
    empty = {one.file: one.message for one in period.errors if one.as_of == day and one.file not in files}
    others = [one for one in period.warnings if one.fund is None and one.last == day and one.code in OMISSIONS]
    return [
        *(Point(file, f"On {day}, {message}.", "missing") for file, message in empty.items()),
        *(Point("Not run", one.statement, "missing") for one in others),
    ]


def pack_sections(period: Period, funds: Sequence[FundStanding], tables: dict[str, Table]) -> list[Result]:
    """Only those that have something to say."""
    past = [one for fund in funds for one in fund.alerts if not one.is_open]
    past.sort(key=lambda one: (one.state in ("waived", "gone"), one.ended), reverse=True)
    warnings = [*(one for fund in funds for one in fund.warnings), *(one for one in past if one.status == "warn")]
    gaps = [*sections.gap_points(funds), *period_omissions(period), *_past_failures(period)]
    detailed = detail.in_detail(funds)
    return [
        *_listed(layout.BREACHES, [one for fund in funds for one in fund.breaches], _open_columns),
        *_listed(layout.ENDED, [one for one in past if one.status == "breach"], _ended_columns),
        *([layout.section(layout.GAPS, points=gaps)] if gaps else []),
        *sections.changes_section(period_events(period), dated=True),
        trends_section(funds, period.days, period.limit_trends),
        *_listed(layout.WARNINGS, warnings, _ended_columns),
        sections.coverage_section(funds, {fund.name for fund in detailed}),
        *detail.funds_section(detailed, len(funds)),
        _runs_section(period),
        _data_section(period, tables),
        sections.terms_section(funds),
    ]


def _listed(title: str, alerts: Sequence[Alert], more: Callable[[Sequence[Alert]], list[Column]]) -> list[Result]:
    return sections.alerts_section(title, "episodes", alerts, more, _in_short)


def _course(alerts: Sequence[Alert]) -> list[Column]:
    return [
        words_column("worst", [value_phrase(one.check, one.worst) for one in alerts]),
        words_column("start", [one.since for one in alerts]),
    ]


def _in_short(alerts: Sequence[Alert]) -> list[Column]:
    def course(one: Alert) -> str:
        if one.is_open:
            return sentences(f"Since {one.since}.", words.remarks(one))
        return f"{one.since} to {one.ended}. {words.ending(one)}."

    return [_course(alerts)[0], words_column("course", list(map(course, alerts)))]


def _open_columns(alerts: Sequence[Alert]) -> list[Column]:
    latest = [value_phrase(one.check, one.check.value) for one in alerts]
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


def _past_failures(period: Period) -> list[Point]:
    """Each run of nights on which a fund failed, and which is over."""

    def point(spell: FailingSpell) -> Point:
        nights = f"{count(spell.nights, 'night')}, from {spell.since} to {spell.until}"
        when = spell.since if spell.nights == 1 else nights
        then = "was mended" if spell.state == "mended" else "left the batch"
        text = f"It failed on {when}, and then {then}. The reason: {spell.message}"
        return Point(spell.fund, text, link=words.fund_anchor(spell.fund))

    return [point(one) for one in period.failing_spells[::-1] if one.state != "open"][: layout.MOST_ROWS]


def _runs_section(period: Period) -> Result:
    """One fund's latest runs, or else the first, lowest and latest coverage of the weakest funds."""

    def exhibits() -> list[View]:
        return [_latest_runs(period) if period.recent else _weakest(period)]

    return layout.section("Coverage over the period", exhibits=exhibits, appendix=True)


def _terms(policies_and_horizons: Sequence[tuple[str, int]]) -> Column:
    return words_column("policy, horizon", [f"{one}, {count(days, 'day')}" for one, days in policies_and_horizons])


def _latest_runs(period: Period) -> View:
    days, runs, rows = zip(*period.recent)
    columns = [
        words_column("date", days),
        Column("run", Unit.COUNT, runs),
        words_column("scenario", [row.scenario for row in rows]),
        _terms([(row.policy, row.horizon) for row in rows]),
        Column("coverage", Unit.RATIO, [row.rcr for row in rows]),
        Column("days_to_pay", Unit.DAYS, [row.time_to_liquidity for row in rows]),
        words_column("status of all its limits", [row.status for row in rows], name="status"),
    ]
    return View(Table("results", "The latest runs", lambda: columns), 20, of=len(period.results))


def _weakest(period: Period) -> View:
    trends = period.weakest_trends
    columns = [
        words_column("fund", [one.fund for one in trends], links=[words.fund_anchor(one.fund) for one in trends]),
        words_column("scenario", [one.scenario for one in trends]),
        _terms([(one.policy, one.horizon) for one in trends]),
        *(Column(name, Unit.RATIO, [getattr(one, name) for one in trends]) for name in ("first", "lowest", "latest")),
    ]
    title = f"The {FUNDS_WITH_TRENDS} weakest funds" if len(period.quality) > FUNDS_WITH_TRENDS else ""
    note = "By each fund's own policy, which no limit need cover. A fund that is wiped out covers nothing."
    return View(Table("trends", title, lambda: columns), on_page=_MOST_ROWS, note=note)


def _data_section(period: Period, tables: dict[str, Table]) -> Result:
    """How good each fund's data was, and what its runs warned of."""
    quality = tables["quality"].select(title="Each fund's nights")
    quality = quality.headed(
        days="nights run",
        stale_days="nights stale",
        suspect_days="nights suspect",
        most_without_data="largest share without data",
        most_assumed="largest share assumed",
    )
    warnings = period.warnings
    points = [
        Point(
            warning.fund or "The batch",
            f"On {count(warning.days, 'night')}, last on {warning.last}: {warning.statement}",
        )
        for warning in warnings[:_MOST_ROWS]
    ]
    rest = f"The first {_MOST_ROWS} of {len(warnings):,} are shown." if len(warnings) > _MOST_ROWS else ""
    told = layout.section("What the runs warned of", rest, points=points, in_terminal="nothing")
    whole = layout.section("Quality of the data", "", lambda: [View(quality, on_page=layout.EVERY_ROW)], appendix=True)
    return replace(whole, sections=[told] if points else [])
