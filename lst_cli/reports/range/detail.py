"""Each fund on its own: what is wrong with it, since when and why, and every limit that it is held to."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lst_cli.core.formatting import count, sentence, sentences
from lst_cli.histories.limit_trends import SMALL_RANGE
from lst_cli.histories.records import SEVERITY
from lst_cli.limits import wording
from lst_cli.limits.checks import Check
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import FLAWS, Alert, FundStanding
from lst_cli.result import Column, Point, Result, Table, View
from lst_cli.views.remedies import WHAT_TO_DO

_MOST_FUNDS = 200
_MOST_PAST = 10  # of a fund's ended alerts


def in_detail(funds: Sequence[FundStanding]) -> list[FundStanding]:
    """The funds that get a detail of their own."""
    if len(funds) <= SMALL_RANGE:
        return list(funds)
    return [fund for fund in funds if fund.alerts or fund.outage or fund.flaws or fund.gone or fund.log][:_MOST_FUNDS]


def funds_section(funds: Sequence[FundStanding], total: int) -> list[Result]:
    """Nothing, if no fund has a detail."""
    text = f"The {count(len(funds), 'fund')} that most need attention, of {total:,}." if len(funds) < total else ""
    whole = layout.section(layout.FUNDS, text, appendix=True, in_terminal="nothing")
    return [replace(whole, sections=list(map(_fund_section, funds)))] if funds else []


def flaw_points(fund: FundStanding) -> list[Point]:
    """Why its figures are missing or can't be trusted."""
    points = [Point(sentence(FLAWS[code].name), why, FLAWS[code].tone) for code, why in fund.flaws.items()]
    if fund.old_data:
        points.append(Point("Old data", f"It ran on {words.age_text(fund)}.", "stale"))
    if outage := fund.outage:
        start = f"It has failed since {outage.since}. " if outage.since else ""
        points.insert(0, Point("Failed to run", f"{start}The reason: {outage.message}", "missing"))
    return points


def _fund_section(fund: FundStanding) -> Result:
    ended = sorted(
        (alert for alert in fund.alerts if not alert.is_open), key=lambda alert: alert.ended or "", reverse=True
    )
    points = [
        *(_open_point(fund, alert) for alert in (*fund.breaches, *fund.warnings)),
        *([Point(WHAT_TO_DO, words.remedy_text(fund))] if fund.brief.remedies and fund.breaches else []),
        *([Point("Main doubt", fund.brief.doubt)] if fund.brief.doubt else []),
        *([Point("Short of cash", words.short_text(fund), "warn")] if fund.short_without_limit else []),
        *flaw_points(fund),
        *(_ended_point(fund, alert) for alert in ended[:_MOST_PAST]),
        *(Point("Log", words.entry_text(entry)) for entry in reversed(fund.log or ())),
    ]
    text = sentences(f"{sentence(words.status_text(fund)[0])}.", words.data_text(fund))
    own = layout.section(fund.name, text, lambda: _limits(fund), points=points)
    return replace(own, anchor=words.fund_anchor(fund.name))


def _open_point(fund: FundStanding, alert: Alert) -> Point:
    check = alert.check
    worst = words.figure(check, alert.worst)
    was_worse = alert.worst_on and worst != words.figure(check, check.value)
    text = sentences(
        words.breach_text(fund, alert),
        f"Its worst in the period was {worst}, on {alert.worst_on}." if was_worse else None,
        words.action(fund, alert),
    )
    return Point(words.since_text(alert), text, alert.status, words.chart_anchor(alert.fund, check))


def _ended_point(fund: FundStanding, alert: Alert) -> Point:
    label = "Past breach" if alert.status == "breach" else "Past warning"
    text = f"{words.subject(alert)}, from {alert.since} to {alert.ended}. {words.ending(alert)}."
    tone = "warn" if alert.never_cleared else None
    return Point(label, sentences(text, words.action(fund, alert)), tone, words.chart_anchor(alert.fund, alert.check))


class LimitRow(NamedTuple):
    """A limit and its result, in words."""

    measure: str
    scenario: str
    figure: str
    limit: str
    result: str
    tone: str


def limit_rows(fund: FundStanding, checks: Sequence[Check]) -> list[LimitRow]:
    """A limit that counts once takes one row for all the scenarios under which it has the same figure."""
    scenarios: dict[LimitRow, list[str]] = defaultdict(list)
    for check in sorted(checks, key=lambda check: -SEVERITY[check.status]):
        apart = "" if check.on.counts_once else check.scenario
        row = LimitRow(
            words.measure(check), apart, words.figure(check, check.value), _levels(check), *words.result(check)
        )
        scenarios[row].append(check.scenario)
    return [
        row._replace(scenario="all" if len(names) == len(fund.rows) > 1 else ", ".join(names))
        for row, names in scenarios.items()
    ]


def limit_columns(rows: Sequence[LimitRow]) -> list[Column]:
    """Those rows as a table's columns."""
    plain = [words_column(name, [getattr(row, name) for row in rows]) for name in LimitRow._fields[:-2]]
    return [*plain, words_column("result", [row.result for row in rows], tones=[row.tone for row in rows])]


def _limits(fund: FundStanding) -> list[View]:
    columns = limit_columns(limit_rows(fund, fund.checks))
    title = f"Its limits on {fund.figures_of}" if fund.figures_of else "Its limits"
    return [View(Table("checks", title, columns), on_page=layout.MOST_ROWS)]


def _levels(check: Check) -> str:
    levels = [] if check.breach is None else [wording.bound_phrase(check, check.breach)]
    warning = [] if check.warn is None else [f"{wording.bound_phrase(check, check.warn)} to avoid a warning"]
    return "; ".join(levels + warning)
