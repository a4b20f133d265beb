"""The night's page: the verdict, what is open and what is new, and then every fund."""

from collections import defaultdict
from collections.abc import Sequence

from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import listing
from lst_cli.histories.limit_trends import Backdrop
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.nightly.limit_text import figure_text
from lst_cli.nightly.night import Failure, Night
from lst_cli.nightly.outcome import Check, Outcome
from lst_cli.reports.mail import failure_text
from lst_cli.reports.range import detail, layout, sections, words
from lst_cli.reports.range.grid import coverage_section
from lst_cli.reports.range.layout import words_column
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
from lst_cli.result import Column, Point, Result, Table, View

SHARED = "Selling into one market"
_MOST_SHARED = 40


def night_events(night: Night) -> list[Event]:
    """The night's changes."""
    return [Event(night.plan.run_date.isoformat(), *one) for one in night.changes]


def night_standings(night: Night, backdrop: Backdrop) -> list[FundStanding]:
    """Every fund, and those that have just gone."""
    events = defaultdict(list)
    for event in night_events(night):
        events[event.fund].append(event)
    ran = {one.label for one in night.outcomes if one.rows}
    funds = []
    for one in night.outcomes:
        name = f"{one.label} ({one.file})" if not one.rows and one.label in ran else one.label
        failure = Failure(one.file, "\n".join(one.errors), one.name, one.failing_since) if one.errors else None
        funds.append(
            FundStanding(
                name,
                one.rows,
                one.checks,
                _alerts(one, name, backdrop),
                _doubts(one),
                failure and Outage(failure.since, failure_text(failure)),
                events=events[name],
                labels=one.labels,
            )
        )
    gone = [one.fund for one in night.changes if one.kind == "fund-gone"]
    return in_order_of_trouble([*funds, *(FundStanding(name, gone=True, events=events[name]) for name in gone)])


def _doubts(outcome: Outcome) -> dict[str, str]:
    messages = {one.code: one.message for one in outcome.warnings}
    return {code: words.reason(code, messages[code]) for code in DOUBTS if code in messages}


def _alerts(outcome: Outcome, name: str, backdrop: Backdrop) -> list[Alert]:
    """A waived breach may leave a warning, and is then both ended and open."""
    groups: dict[tuple[str, ...], list[Check]] = defaultdict(list)
    for check in outcome.checks:
        if check.status != "ok":
            groups[check.status, "open", *check.counted_as].append(check)
        if check.state in ("cleared", "waived"):
            groups["ok", check.state, *check.counted_as].append(check)
    alerts = []
    for (status, state, *_), same in groups.items():
        # Where a scenario wipes the fund out, another's figure says more about a gap in its data.
        wiped = {one.scenario for one in outcome.checks if one.metric == SOLVENCY.key and one.measured == "breach"}
        worst = max(same, key=lambda one: (one.scenario not in wiped, badness(one.metric, one.value)))
        causes = (one.cause or backdrop.causes.get((name, *one.key)) for one in (worst, *same))
        alerts.append(
            Alert(
                name,
                worst,
                [one.scenario for one in same],
                status,
                "new" if all(one.state == "new" for one in same) else state,
                since=min(filter(None, (one.since for one in same)), default=None),
                cause=next(filter(None, causes), None),
                held=worst.held if all(one.held for one in same) else None,
                wiped_out=worst.scenario in wiped,
            )
        )
    return alerts


def night_sections(night: Night, funds: Sequence[FundStanding], backdrop: Backdrop, shared: Table) -> list[Result]:
    """Only those that have something to say."""
    breaches = sorted((one for fund in funds for one in fund.breaches), key=lambda one: one.state != "new")
    warnings = sorted((one for fund in funds for one in fund.warnings), key=lambda one: one.state != "new")
    ended = sorted(
        (one for fund in funds for one in fund.alerts if not one.is_open), key=lambda one: one.state != "waived"
    )
    gaps = [*sections.gap_points(funds), *night_omissions(night)]
    detailed = detail.in_detail(funds)
    return [
        *_listed(layout.BREACHES, breaches),
        *([layout.section(layout.GAPS, points=gaps, in_terminal="nothing")] if gaps else []),
        *_listed(layout.WARNINGS, warnings),
        *_listed(layout.ENDED, ended),
        *sections.changes_section(night_events(night), dated=False),
        coverage_section([fund for fund in funds if not fund.gone], {fund.name for fund in detailed}),
        *([trends_section(funds, backdrop.days, lambda: backdrop.trends)] if backdrop.trends else []),
        *_shared_section(night, shared),
        *detail.funds_section(detailed, len(funds)),
        sections.terms_section(funds),
    ]


def night_omissions(night: Night) -> list[Point]:
    """The batch's patterns that found no fund, and the files and checks that it passed over."""
    since = {place: f", since {day}" for place, day in night.empty_since.items()}
    empty = [(place, f"No fund was found here{since.get(place, '')}.") for place in night.plan.search.unmatched]
    others = [("Not run", one.message) for one in night.warnings if one.code in OMISSIONS]
    return [Point(label, text, "missing") for label, text in empty + others]


def _listed(title: str, alerts: Sequence[Alert]) -> list[Result]:
    return sections.alerts_section(title, "breaches", alerts, _columns, _in_short)


def _tones(alerts: Sequence[Alert]) -> list[str]:
    return ["warn" if one.state == "waived" else one.status for one in alerts]


def _columns(alerts: Sequence[Alert]) -> list[Column]:
    remarks = [words.remarks(one) if one.is_open else f"{words.ending(one)}." for one in alerts]
    starts = ["new tonight" if one.state == "new" else one.since for one in alerts]
    return [
        words_column("tonight", list(map(_figure, alerts)), tones=_tones(alerts)),
        *([words_column("start", starts)] if any(starts) else []),
        *([words_column("remarks", remarks)] if any(remarks) else []),
    ]


def _in_short(alerts: Sequence[Alert]) -> list[Column]:
    def course(one: Alert) -> str:
        state = words.since_text(one) if one.is_open else words.ending(one)
        return words.paragraph(f"{_figure(one)}. {state}.", words.remarks(one))

    return [words_column("tonight", list(map(course, alerts)), tones=_tones(alerts))]


def _figure(alert: Alert) -> str:
    check = alert.check
    if check.measured == "none":
        return "survives" if check.metric == SOLVENCY.key and alert.state == "cleared" else "no figure"
    has_turned = alert.state != "open" and check.previous is not None and check.metric != SOLVENCY.key
    before = f" (was {figure_text(check, check.previous)})" if has_turned else ""
    return words.value_text(check, check.value, alert.wiped_out) + before


def crowded_out(night: Night) -> list[Point]:
    """The funds that can pay alone, but not when all sell at once."""
    short = [one for one in night.shared if one.rcr_shared < 1 and not at_least(one.rcr_shared, 1)]
    funds = list(dict.fromkeys(one.fund for one in short if at_least(one.rcr, 1)))
    text = f"If all the funds sell at once, coverage falls under 1.00 for {listing(funds, most=3)}."
    return [Point("One market", text, "warn", SHARED)] if funds else []


def _shared_section(night: Night, table: Table) -> list[Result]:
    shared = night.shared
    crowded = [row for row, one in enumerate(shared) if one.rcr_shared < one.rcr]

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
    return [layout.section(SHARED, text, exhibits)] if crowded else []
