"""Each fund on its own: what is wrong with it, since when and why, and every limit that it is held to."""

from collections.abc import Sequence
from dataclasses import replace

from lst_cli.core.formatting import count, sentences
from lst_cli.histories.records import SEVERITY
from lst_cli.limits import wording
from lst_cli.limits.checks import Check
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import FLAWS, Alert, FundStanding
from lst_cli.result import Point, Result, Table, View

_SMALL_RANGE = 25  # funds. In a larger range, only those with something to tell have a detail
_MOST_FUNDS = 200
_MOST_PAST = 10  # of a fund's ended alerts, and of its changes


def in_detail(funds: Sequence[FundStanding]) -> list[FundStanding]:
    """The funds that get a detail of their own."""
    if len(funds) <= _SMALL_RANGE:
        return list(funds)
    return [fund for fund in funds if fund.alerts or fund.outage or fund.flaws or fund.gone][:_MOST_FUNDS]


def funds_section(funds: Sequence[FundStanding], total: int) -> list[Result]:
    """Nothing, if no fund has a detail."""
    text = f"The {count(len(funds), 'fund')} that most need attention, of {total:,}." if len(funds) < total else ""
    whole = layout.section(layout.FUNDS, text, appendix=True, in_terminal="nothing")
    return [replace(whole, sections=list(map(_fund_section, funds)))] if funds else []


def flaw_points(fund: FundStanding) -> list[Point]:
    """Why its figures are missing or can't be trusted."""
    points = [Point(words.capital(FLAWS[code].name), why, FLAWS[code].tone) for code, why in fund.flaws.items()]
    if outage := fund.outage:
        start = f"It has failed since {outage.since}. " if outage.since else ""
        points.insert(0, Point("Failed to run", f"{start}The reason: {outage.message}", "missing"))
    return points


def _fund_section(fund: FundStanding) -> Result:
    ended = sorted((one for one in fund.alerts if not one.is_open), key=lambda one: one.ended or "", reverse=True)
    points = [
        *(_open_point(fund, alert) for alert in (*fund.breaches, *fund.warnings)),
        *flaw_points(fund),
        *(_ended_point(fund, alert) for alert in ended[:_MOST_PAST]),
        *(Point("Change", f"{one.as_of}. {one.message}") for one in fund.events[::-1][:_MOST_PAST]),
        *(Point("Log", words.entry_text(entry)) for entry in reversed(fund.log or ())),
    ]
    text = sentences(f"{words.capital(words.status_text(fund)[0])}.", words.data_text(fund))
    own = layout.section(fund.name, text, lambda: _limits(fund), points=points)
    return replace(own, anchor=words.fund_anchor(fund.name))


def _open_point(fund: FundStanding, alert: Alert) -> Point:
    check = alert.check
    worst, position = wording.value_phrase(check, alert.worst), check.bottleneck_label or check.bottleneck
    text = sentences(
        words.finding(alert),
        f"It began on {alert.since}." if alert.since and alert.state != "new" else None,
        f"At its worst: {worst}." if worst != wording.value_phrase(check, check.value) else None,
        words.remarks(alert),
        position and f"The position that weighs on it most is {position}.",
        words.action(fund, alert),
    )
    return Point(
        words.since_text(replace(alert, since=None)), text, alert.status, words.chart_anchor(alert.fund, check)
    )


def _ended_point(fund: FundStanding, alert: Alert) -> Point:
    label = "Past breach" if alert.status == "breach" else "Past warning"
    text = f"{words.subject(alert)}, from {alert.since} to {alert.ended}. {words.ending(alert)}."
    tone = "warn" if alert.state in ("waived", "gone") else None
    return Point(label, sentences(text, words.action(fund, alert)), tone, words.chart_anchor(alert.fund, alert.check))


def _limits(fund: FundStanding) -> list[View]:
    """A limit on missing or assumed data takes one row for all the scenarios under which it has the same figure."""
    scenarios: dict[tuple[str, ...], list[str]] = {}
    for check in sorted(fund.checks, key=lambda check: -SEVERITY[check.status]):
        cells = words.measure(check), wording.value_phrase(check, check.value), _levels(check), *words.result(check)
        apart = "" if check.on.counts_once else check.scenario
        scenarios.setdefault((*cells, apart), []).append(check.scenario)
    if not scenarios:
        return []
    measures, values, levels, results, tones, _ = zip(*scenarios)
    under = ["all" if len(own) == len(fund.rows) > 1 else ", ".join(own) for own in scenarios.values()]
    columns = [
        words_column("measure", measures),
        words_column("scenario", under),
        words_column("figure", values),
        words_column("limit", levels),
        words_column("result", results, tones=tones),
    ]
    title = f"Its limits on {fund.figures_of}" if fund.figures_of else "Its limits"
    return [View(Table("checks", title, lambda: columns), on_page=layout.MOST_ROWS)]


def _levels(check: Check) -> str:
    levels = [] if check.breach is None else [wording.bound_phrase(check, check.breach)]
    warning = [] if check.warn is None else [f"{wording.bound_phrase(check, check.warn)} to avoid a warning"]
    return "; ".join(levels + warning)
