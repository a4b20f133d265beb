"""The night's page: the verdict, what is open and what is new, and then every fund."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import listing, sentences
from lst_cli.histories.compare import ComparedNight
from lst_cli.histories.limit_trends import SMALL_RANGE, Backdrop
from lst_cli.histories.records import NO_FIGURE, Finding, Key
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.nightly.night import Night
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
    is_known,
)
from lst_cli.reports.range.trends import trends_sections
from lst_cli.result import Column, Point, Result, Table, View

SHARED = "Selling into one market"
_MOST_SHARED = 40
_SLIGHT = 0.005  # of coverage: a smaller fall doesn't show
_Findings = Mapping[str, Mapping[Key, Finding]]  # by fund


def night_events(night: Night, compared: ComparedNight) -> list[Event]:
    """The night's changes."""
    as_of = night.plan.run_date.isoformat()
    return [Event(as_of, change.fund, change.kind, change.message, change.key) for change in compared.changes]


def night_standings(night: Night, compared: ComparedNight, events: Sequence[Event]) -> list[FundStanding]:
    """Every fund, and those that have just gone."""
    has_history = night.plan.destinations.history is not None
    as_of = night.plan.run_date.isoformat()
    new_on = as_of if has_history else None
    own_events = defaultdict(list)
    for event in events:
        own_events[event.fund].append(event)
    ran = {fund.outcome.label for fund in compared.funds if fund.rows}
    standings = []
    for fund in compared.funds:
        outcome, failure = fund.outcome, fund.failure
        name = f"{outcome.label} ({outcome.file})" if not fund.rows and outcome.label in ran else outcome.label
        episodes = [episode for episode in fund.episodes if episode.state != "now breach"]
        standings.append(
            FundStanding(
                name,
                as_of,
                fund.rows,
                outcome.checks,
                alerts_of(name, episodes, new_on, dated=has_history),
                flaws_of({notice.code: notice.statement for notice in outcome.warnings}),
                Outage(failure.since, failure.text) if failure else None,
                events=own_events[name],
                brief=outcome.brief,
                settings=outcome.settings,
                log=compared.log.get(fund.followed_as, []) if has_history or night.plan.log.file else None,
            )
        )
    for name in (event.fund for event in events if event.kind == "fund-gone"):
        alerts = alerts_of(name, compared.abandoned.get(name, ()))
        standings.append(FundStanding(name, as_of, alerts=alerts, gone=True, events=own_events[name]))
    return in_order_of_trouble(standings)


def night_sections(
    night: Night, compared: ComparedNight, funds: Sequence[FundStanding], backdrop: Backdrop, shared: Table
) -> list[Result]:
    """Only those that have something to say."""
    tonight: dict[str, dict[Key, Finding]] = defaultdict(dict)
    for finding in compared.findings:
        if finding.status != "ok" or finding.state:
            tonight[finding.fund][finding.check.key] = finding

    def listed(title: str, alerts: list[Alert], first: str, appendix: bool) -> list[Result]:
        alerts.sort(key=lambda alert: alert.state != first)
        return sections.alerts_section(title, "breaches", alerts, partial(_columns, tonight, funds), appendix=appendix)

    gaps = [*sections.gap_points(funds), *night_omissions(night, compared)]
    ended = [alert for fund in funds for alert in fund.alerts if not alert.is_open]
    present = [fund for fund in funds if not fund.gone]
    detailed = detail.in_detail(funds)
    return [
        *listed(layout.BREACHES, [alert for fund in funds for alert in fund.breaches], "new", sections.are_told(funds)),
        *listed(layout.ENDED, ended, "waived", all(alert.status == "warn" for alert in ended)),
        *listed(layout.WARNINGS, [alert for fund in funds for alert in fund.warnings], "new", True),
        *([layout.section(layout.GAPS, points=gaps, appendix=True, in_terminal="nothing")] if gaps else []),
        *sections.changes_section(funds, night_events(night, compared), dated=False),
        sections.coverage_section(present, {fund.name for fund in detailed}, appendix=len(present) > SMALL_RANGE),
        *trends_sections(funds, sorted([*backdrop.days, *backdrop.missed]), lambda: backdrop.trends),
        *_shared_section(night, shared),
        *detail.funds_section(detailed, len(funds)),
        sections.terms_section(funds),
    ]


def night_omissions(night: Night, compared: ComparedNight) -> list[Point]:
    """The batch's patterns that found no fund, and the files and checks that it passed over."""
    empty = [
        (place.file, f"No fund was found here{f', since {place.since}' if place.since else ''}.")
        for place in compared.empty_places
    ]
    others = [("Not run", notice.statement) for notice in night.warnings if notice.code in OMISSIONS]
    return [Point(label, text, "missing") for label, text in empty + others]


def _columns(tonight: _Findings, funds: Sequence[FundStanding], alerts: Sequence[Alert]) -> list[Column]:
    by_name = {fund.name: fund for fund in funds}

    def course(alert: Alert) -> str:
        state = [f"{words.since_text(alert)}.", words.remarks(alert)] if alert.is_open else [f"{words.ending(alert)}."]
        return sentences(*state, words.action(by_name[alert.fund], alert))

    tones = [alert.status if alert.is_open else "ok" if alert.state == "cleared" else "warn" for alert in alerts]
    return [
        words_column("tonight", [_figure(tonight, alert) for alert in alerts], tones=tones),
        words_column("course", list(map(course, alerts))),
    ]


def _figure(tonight: _Findings, alert: Alert) -> str:
    finding = tonight[alert.fund].get(alert.check.key)
    if finding is None or finding.measured == NO_FIGURE:
        return "passes" if alert.state == "cleared" else "no figure"
    check, previous = finding.check, finding.previous
    has_turned = alert.state != "open" and check.on is not SOLVENCY
    before = f" (was {check.on.show(previous)})" if has_turned and previous is not None and is_known(previous) else ""
    return words.figure(check, check.value) + before


def missed_before(backdrop: Backdrop) -> list[Point]:
    """The nights on which nothing ran, between the last run and tonight's."""
    missed = backdrop.just_missed
    return [Point("Missed nights", f"Nothing ran on {words.nights(missed, ())}.", "missing")] if missed else []


def crowded_out(night: Night) -> list[str]:
    """The funds that can pay alone, but not when all sell at once."""
    short = [row for row in night.shared if row.rcr_shared < 1 and not at_least(row.rcr_shared, 1)]
    return list(dict.fromkeys(row.fund for row in short if at_least(row.rcr, 1)))


def one_market(crowded: Sequence[str]) -> list[Point]:
    """A line on those funds."""
    text = f"If all the funds sell at once, coverage falls under 1.00 for {listing(crowded, most=3)}."
    return [Point("One market", text, "warn", SHARED)] if crowded else []


def _shared_section(night: Night, table: Table) -> list[Result]:
    shared = night.shared
    crowded = [row for row, own in enumerate(shared) if own.rcr_shared < own.rcr - _SLIGHT]

    def exhibits() -> list[View]:
        rows = sorted(crowded, key=lambda row: shared[row].rcr_shared)[:_MOST_SHARED]
        shown = table.select(rows=rows, title="Where it bites most").headed(
            rcr="coverage alone", rcr_shared="coverage together", matched_weight="share of the fund also held by others"
        )
        return [View(shown, 5, of=len(crowded), on_page=_MOST_SHARED)]

    text = (
        "Funds that hold the same security share its market if they all sell at once. Each sells by its own policy, "
        "within its own horizon, and no limit covers these figures."
    )
    return [layout.section(SHARED, text, exhibits, appendix=True)] if crowded else []
