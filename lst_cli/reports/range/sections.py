"""The sections of both pages: what is open, what failed, what changed, every fund's coverage, and the terms."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date

from lst_cli.core.formatting import listing, ratio, sentence
from lst_cli.histories.records import Row
from lst_cli.limits.checks import Check
from lst_cli.limits.metrics import MISSED_PAYMENTS, RCR, metric_of
from lst_cli.models.batch import LogEntry
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.detail import flaw_points
from lst_cli.reports.range.headlines import MOST_TOLD
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import Alert, Event, FundStanding, is_known
from lst_cli.result import Column, Point, Result, Table, View
from lst_cli.views.selling import POLICY_WORDS

_TERMS = {
    "Coverage": "The redemption coverage ratio (RCR) is the cash that a fund can raise within the horizon, over the "
    "redemptions and other payments that it owes. At 1.00 or more, everyone is paid on time.",
    "Horizon": "The trading days within which those who leave must be paid.",
    "Scenario": "A redemption, with any shock to prices and to trading that comes with it.",
    "Breach": "A figure is under its floor or over its ceiling, or it can't be computed. A scenario that wipes out a "
    "fund's net assets breaches every limit. A warning level is one that is reached before the limit.",
    "Cleared, waived": "A breach is cleared by a figure that passes the same limit. It is waived if the limit was "
    "loosened or removed instead, or if a setting changed and the figure is not shown to pass without that.",
    "No action recorded": "The team's log has no entry for the fund since the breach began.",
    "Assumed, unproven": "A pass is assumed if it would fail with what the files don't say taken at its cautious end. "
    "It is unproven if what they lack could be anything, or a scenario's shocks miss much of the fund.",
    "Stale, suspect": "Data is stale if it is older than the batch allows. It is suspect if the holdings don't add up "
    "to the totals in their file, or the fund has moved by more than the batch allows.",
    "Restated": "A date was run again on other inputs. Its later figures are shown.",
}
_GRID_NOTE = (
    "Coverage is the cash that a fund can raise in time, over what it must pay: under 1.00, it can't pay in full. "
    "The brackets give the order of selling and the days to pay."
)
_NEAR_A_CHANGE = 7  # days, within which an entry in the log is shown beside a changed setting


def alerts_section(
    title: str,
    table: str,
    alerts: Sequence[Alert],
    more: Callable[[Sequence[Alert]], list[Column]],
    *,
    appendix: bool,
) -> list[Result]:
    """A row for each alert, which leads to its fund and to its trend. `more` gives its figure and its course."""

    def exhibits() -> list[View]:
        shown = alerts[: layout.MOST_ROWS]
        charts = [words.chart_anchor(alert.fund, alert.check) for alert in shown]
        columns = [
            words_column(
                "fund", [alert.fund for alert in shown], links=[words.fund_anchor(alert.fund) for alert in shown]
            ),
            words_column("measure", list(map(words.subject, shown)), links=charts),
            words_column("limit", list(map(words.limit_text, shown))),
        ]
        columns += more(shown)
        _, measures, limits, figures, courses = columns
        rows = zip(measures.values, limits.values, figures.values, courses.values)
        lines = [f"{name} must be {limit}; {figures.name}: {figure}. {course}" for name, limit, figure, course in rows]
        narrow = Table(table, "", [columns[0], words_column("finding", lines)])
        return [View(Table(table, "", columns), 40, of=len(alerts), on_page=layout.MOST_ROWS, narrow=narrow)]

    return [layout.section(title, exhibits=exhibits, appendix=appendix)] if alerts else []


def are_told(funds: Sequence[FundStanding]) -> bool:
    """Whether every fund in breach has its lines on the first screen, so that their table is only detail."""
    return sum(bool(fund.breaches) for fund in funds) <= MOST_TOLD


def gap_points(funds: Sequence[FundStanding]) -> list[Point]:
    """Each fund that failed, and then each whose data is in doubt."""
    points = [
        replace(point, label=fund.name, text=f"{point.label}. {point.text}", link=words.fund_anchor(fund.name))
        for fund in funds
        for point in flaw_points(fund)
    ]
    return sorted(points, key=lambda point: point.tone != "missing")


def changes_section(funds: Sequence[FundStanding], events: Sequence[Event], *, dated: bool) -> list[Result]:
    """The latest first. What is said of several funds alike, such as a change to a batch's limit, is said once."""

    def exhibits() -> list[View]:
        alike = defaultdict(list)
        for event in sorted(events, key=lambda event: event.as_of, reverse=True):
            alike[event.as_of, event.message].append(event)
        days, messages = zip(*alike)
        named = [[event.fund for event in own] for own in alike.values()]
        links = [words.fund_anchor(own[0]) if len(own) == 1 else None for own in named]
        logs = {event.fund: fund.log or () for fund in funds for event in fund.events}
        entries = [_entries_near(own, logs) for own in alike.values()]
        columns = [
            words_column("fund", [listing(own, most=10) for own in named], links=links),
            *([words_column("date", days)] if dated else []),
            words_column("what changed", messages),
            *([words_column("the team's log", entries)] if any(entries) else []),
        ]
        return [View(Table("changes", "", columns), 20, on_page=layout.MOST_ROWS)]

    return [layout.section(layout.CHANGES, exhibits=exhibits, appendix=True)] if events else []


def _entries_near(events: Sequence[Event], logs: Mapping[str, Sequence[LogEntry]]) -> str:
    near = [
        words.entry_text(entry)
        for event in events
        for entry in logs.get(event.fund, ())
        if abs(entry.date - date.fromisoformat(event.as_of)).days <= _NEAR_A_CHANGE
    ]
    return " ".join(dict.fromkeys(near))


def coverage_section(funds: Sequence[FundStanding], in_detail: Collection[str], *, appendix: bool) -> Result:
    """A row for each fund and a column for each scenario. A fund that has no detail of its own is found at its row."""

    def exhibits() -> list[View]:
        anchors = [None if fund.name in in_detail else words.fund_anchor(fund.name) for fund in funds]
        return [View(_grid(funds, in_detail), 20, on_page=layout.EVERY_ROW, note=_GRID_NOTE, anchors=anchors)]

    return layout.section(layout.COVERAGE, exhibits=exhibits, appendix=appendix)


def _grid(funds: Sequence[FundStanding], in_detail: Collection[str]) -> Table:
    statuses = list(map(words.status_text, funds))
    named = [f"{fund.name} ({words.terms(_shown(fund, fund.rows[0]))})" if fund.rows else fund.name for fund in funds]
    links = [words.fund_anchor(fund.name) if fund.name in in_detail else None for fund in funds]
    columns = [
        words_column("fund (policy, horizon)", named, links=links),
        words_column("status", [text for text, _ in statuses], tones=[tone for _, tone in statuses]),
    ]
    cells = [_cells(fund) for fund in funds]
    # A fund that ran in full lacks only the scenarios that are other funds' own.
    blanks = [("not run", "missing") if fund.outage or not fund.rows else ("-", None) for fund in funds]
    for scenario in dict.fromkeys(name for own in cells for name in own):
        texts, tones = zip(*(own.get(scenario, blank) for own, blank in zip(cells, blanks)))
        columns.append(words_column(scenario, texts, tones=tones, name=f"#{len(columns)}"))
    return Table("results", "", columns)


def _shown(fund: FundStanding, row: Row) -> Row | Check:
    """The coverage that is judged under a scenario; only if none is, that on the fund's own terms."""
    return fund.judged_coverage.get(row.scenario, row)


def _cells(fund: FundStanding) -> dict[str, tuple[str, str | None]]:
    """The text and the tone under each scenario."""
    failed = defaultdict(set)
    for check in fund.checks:
        if check.fails:
            failed[check.scenario].add(check.metric)
    return {row.scenario: _cell(fund, row, failed[row.scenario]) for row in fund.rows}


def _cell(fund: FundStanding, row: Row, failed: Collection[str]) -> tuple[str, str | None]:
    """No scenario under which a limit is breached reads as a pass."""
    if not is_known(row.rcr) and not is_known(row.shortfall):
        return "wiped out", "breach"
    shown, first = _shown(fund, row), _shown(fund, fund.rows[0])
    if isinstance(shown, Check):
        figure = words.figure(shown, shown.value)
        result, tone = words.result(shown)
    else:
        figure = ratio(row.rcr) if is_known(row.rcr) else "-"
        result, tone = ("short, no limit", "missing") if row in fund.short_without_limit else ("no limit", "")
    if (shown.policy, shown.horizon) != (first.policy, first.horizon):
        figure += f" ({words.terms(shown)})"
    if MISSED_PAYMENTS.key in failed:
        return f"{figure}, {'and' if RCR.key in failed else 'but'} a payment is missed", "breach"
    if RCR.key not in failed and any(not metric_of(metric).counts_once for metric in failed):
        return f"{figure}, but another limit is breached", "breach"
    return f"{figure} {result}", tone or None


def terms_section(funds: Sequence[FundStanding]) -> Result:
    """The terms that every page has, and the policies and measures of this one."""
    checks = [
        *(check for fund in funds for check in fund.checks),
        *(alert.check for fund in funds for alert in fund.alerts),
    ]
    policies = {check.policy for check in checks} | {row.policy for fund in funds for row in fund.rows}
    terms = dict(_TERMS)
    terms |= {sentence(name): f"A policy that {how}." for name, how in POLICY_WORDS.items() if name in policies}
    if policies & {"pro-rata", "cash-first"}:
        terms["Coverage"] += " Under a policy that sells just enough to pay, it never rises above 1.00."
    for metric in map(metric_of, dict.fromkeys(check.metric for check in checks)):
        terms.setdefault(sentence(metric.name.removeprefix("the ")), f"{sentence(metric.meaning)}.")
    points = [Point(term, meaning) for term, meaning in terms.items()]
    return layout.section(layout.TERMS, points=points, appendix=True, in_terminal="nothing")
