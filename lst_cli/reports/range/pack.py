"""The pack: how the funds stand at the end of a period, each episode in it, the trends, and the runs themselves."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from lst_cli.core.formatting import count, sentences
from lst_cli.histories.period import FUNDS_WITH_TRENDS, FailingSpell, Period
from lst_cli.histories.summaries import FundEnd
from lst_cli.models.batch import LogEntry
from lst_cli.reports.range import detail, layout, record, sections, words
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
from lst_cli.reports.range.trends import trends_sections
from lst_cli.result import Column, Point, Result, Table, Unit, View

_MOST_ROWS = 200


def period_events(period: Period) -> list[Event]:
    """The period's changes, oldest first. A fund that came back was only left out, and is not told of as gone."""
    last_seen = {end.last.followed_as: end.last.as_of for end in period.ends}
    return [
        Event(change.as_of, change.fund, change.kind, change.message, change.key)
        for change in period.changes
        if change.kind != "fund-gone" or change.as_of >= last_seen.get(period.known_as.get(change.fund, ""), "")
    ]


def period_standings(period: Period, log: Mapping[str, Sequence[LogEntry]] | None) -> list[FundStanding]:
    """Every fund that was in the batch at some time in the period."""
    episodes, events = defaultdict(list), defaultdict(list)
    for episode in period.episodes:
        episodes[episode.last_night.owner].append(episode)
    for event in period_events(period):
        events[period.known_as.get(event.fund)].append(event)
    failing = {(spell.fund, spell.file): Outage(spell.since, spell.message) for spell in period.failing_spells[::-1]}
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
            events=events[last.followed_as],
            brief=end.brief,
            settings=end.settings,
            left_out=end.left_out,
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
    day = period.days[-1]
    files = {spell.file for spell in period.failing_spells}
    empty = {error.file: error.message for error in period.errors if error.as_of == day and error.file not in files}
    others = [
        warning
        for warning in period.warnings
        if warning.fund is None and warning.last == day and warning.code in OMISSIONS
    ]
    return [
        *(Point(file, f"On {day}, {message}.", "missing") for file, message in empty.items()),
        *(Point("Not run", warning.statement, "missing") for warning in others),
    ]


def unchecked_nights(period: Period) -> int:
    """The nights on which nothing ran, or some fund was left out, failed, or was stale, suspect or unproven."""
    left_out = {day for end in period.ends for day in end.left_out}
    doubtful = {day for days in period.doubtful_days.values() for day in days}
    return len({*period.missed, *left_out, *doubtful, *(error.as_of for error in period.errors)})


def gaps_in_period(period: Period, funds: Sequence[FundStanding]) -> list[Point]:
    """Those nights on the first screen. A fund that is failing or in doubt still has its own line."""
    points = [Point("Missed nights", _missed_text(period, 5), "missing", layout.GAPS)] if period.missed else []
    absent = [
        f"{end.name} was left out on {words.nights(end.left_out, period.days, 3)}"
        for end in period.ends
        if end.left_out
    ]
    absent += [
        f"{spell.fund} failed on {_spell_text(spell)}" for spell in period.failing_spells if spell.state != "open"
    ]
    absent += [
        f"{fund.name} {_doubtful_text(period, fund.name, 3)}"
        for fund in funds
        if fund.name in period.doubtful_days and not fund.flaws
    ]
    if absent:
        rest = f"; and {len(absent) - 3:,} more" if len(absent) > 3 else ""
        points.append(Point("Not checked", f"{'; '.join(absent[:3])}{rest}.", "missing", layout.GAPS))
    return points


def _doubtful_text(period: Period, fund: str, most: int) -> str:
    return f"was stale, suspect or unproven on {words.nights(period.doubtful_days[fund], period.days, most)}"


def _missed_text(period: Period, most: int) -> str:
    return (
        f"Nothing ran on {count(len(period.missed), 'business day')}: {words.nights(period.missed, period.days, most)}."
    )


def _spell_text(spell: FailingSpell) -> str:
    return spell.since if spell.nights == 1 else f"{count(spell.nights, 'night')}, from {spell.since} to {spell.until}"


def pack_sections(
    period: Period, funds: Sequence[FundStanding], tables: dict[str, Table], with_runs: bool
) -> list[Result]:
    """Only those that have something to say. The runs' own figures, which no limit need judge, are on request."""

    def listed(title: str, alerts: Sequence[Alert], appendix: bool) -> list[Result]:
        return sections.alerts_section(title, "episodes", alerts, partial(_columns, funds), appendix=appendix)

    past = [alert for fund in funds for alert in fund.alerts if not alert.is_open]
    past.sort(key=lambda alert: (alert.never_cleared, alert.ended), reverse=True)
    breaches = [alert for fund in funds for alert in fund.breaches]
    warnings = [alert for fund in funds for alert in fund.warnings]
    warnings += [alert for alert in past if alert.status == "warn"]
    gaps = [*sections.gap_points(funds), *period_omissions(period), *_nights_lacking(period), *_past_failures(period)]
    detailed = detail.in_detail(funds)
    return [
        *listed(layout.BREACHES, breaches, sections.are_told(funds)),
        *listed(layout.ENDED, [alert for alert in past if alert.status == "breach"], False),
        *listed(layout.WARNINGS, warnings, True),
        *([layout.section(layout.GAPS, points=gaps, appendix=True)] if gaps else []),
        *sections.changes_section(funds, period_events(period), dated=True),
        sections.coverage_section(funds, {fund.name for fund in detailed}, appendix=True),
        *trends_sections(funds, sorted({*period.days, *period.missed}), period.limit_trends),
        *detail.funds_section(detailed, len(funds)),
        *record.record_sections(funds),
        *([_runs_section(period)] if with_runs else []),
        _data_section(period, funds, tables),
        sections.terms_section(funds),
    ]


def _worst(alerts: Sequence[Alert]) -> Column:
    cells = [
        f"{words.figure(alert.check, alert.worst)} on {alert.worst_on}" if alert.worst_on else "before the period"
        for alert in alerts
    ]
    return words_column("worst", cells)


def _course(alert: Alert) -> str:
    if alert.is_open:
        return sentences(f"Since {alert.since}.", words.remarks(alert))
    return f"{alert.since} to {alert.ended}. {words.ending(alert)}."


def _columns(funds: Sequence[FundStanding], alerts: Sequence[Alert]) -> list[Column]:
    by_name = {fund.name: fund for fund in funds}
    courses = [sentences(_course(alert), words.action(by_name[alert.fund], alert)) for alert in alerts]
    tones = [alert.status if alert.is_open else "warn" if alert.never_cleared else None for alert in alerts]
    return [_worst(alerts), words_column("course", courses, tones=tones)]


def _nights_lacking(period: Period) -> list[Point]:
    points = [Point("Missed nights", _missed_text(period, layout.MOST_ROWS), "missing")] if period.missed else []
    for end in period.ends:
        if end.left_out:
            text = f"It was left out on {words.nights(end.left_out, period.days, layout.MOST_ROWS)}, and came back."
            points.append(Point(end.name, text, link=words.fund_anchor(end.name)))
        if any(day < period.days[-1] for day in period.doubtful_days.get(end.name, ())):
            text = f"It {_doubtful_text(period, end.name, layout.MOST_ROWS)}."
            points.append(Point(end.name, text, link=words.fund_anchor(end.name)))
    return points


def _past_failures(period: Period) -> list[Point]:
    """Each run of nights on which a fund failed, and which is over."""

    def point(spell: FailingSpell) -> Point:
        then = "was mended" if spell.state == "mended" else "left the batch"
        text = f"It failed on {_spell_text(spell)}, and then {then}. The reason: {spell.message}"
        return Point(spell.fund, text, link=words.fund_anchor(spell.fund))

    return [point(spell) for spell in period.failing_spells[::-1] if spell.state != "open"][: layout.MOST_ROWS]


def _runs_section(period: Period) -> Result:
    """One fund's latest runs, or else the first, lowest and latest coverage of the weakest funds."""

    def exhibits() -> list[View]:
        return [_latest_runs(period) if period.recent else _weakest(period)]

    return layout.section("Coverage by each fund's own policy", exhibits=exhibits, appendix=True)


def _latest_runs(period: Period) -> View:
    days, runs, rows = zip(*period.recent)
    columns = [
        words_column("date", days),
        Column("run", Unit.COUNT, runs),
        words_column("scenario", [row.scenario for row in rows]),
        words_column("policy, horizon", list(map(words.terms, rows))),
        Column("coverage", Unit.RATIO, [row.rcr for row in rows]),
        Column("days_to_pay", Unit.DAYS, [row.time_to_liquidity for row in rows]),
        words_column("status of all its limits", [row.status for row in rows], name="status"),
    ]
    return View(Table("results", "The latest runs", columns), 20, of=len(period.results))


def _weakest(period: Period) -> View:
    trends = period.weakest_trends
    columns = [
        words_column(
            "fund", [trend.fund for trend in trends], links=[words.fund_anchor(trend.fund) for trend in trends]
        ),
        words_column("scenario", [trend.scenario for trend in trends]),
        words_column("policy, horizon", list(map(words.terms, trends))),
        *(
            Column(name, Unit.RATIO, [getattr(trend, name) for trend in trends])
            for name in ("first", "lowest", "latest")
        ),
    ]
    title = f"The {FUNDS_WITH_TRENDS} weakest funds" if len(period.quality) > FUNDS_WITH_TRENDS else ""
    note = "A limit on another policy or horizon judges another figure. A fund that is wiped out covers nothing."
    return View(Table("trends", title, columns), on_page=_MOST_ROWS, note=note)


def _data_section(period: Period, funds: Sequence[FundStanding], tables: dict[str, Table]) -> Result:
    """How good each fund's data was, and what its runs warned of."""
    quality = tables["quality"].select(title="Each fund's nights")
    aged = {fund.name for fund in funds if not fund.settings or fund.settings.text("max_age.holdings")}
    stale = [
        f"{own.stale_days:,}" if own.stale_days or own.fund in aged else "no limit on age" for own in period.quality
    ]
    columns = quality.columns | {"stale_days": Column("stale_days", Unit.TEXT, stale)}
    quality = Table(quality.name, quality.title, lambda: list(columns.values())).headed(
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
