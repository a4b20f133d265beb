"""Each fund on its own: what is wrong with it, since when and why, and every limit that it is held to."""

from collections.abc import Sequence
from dataclasses import replace

from lst_cli.core.formatting import count
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.nightly.outcome import DATA_METRICS, SEVERITY, Check
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.layout import words_column
from lst_cli.reports.range.standing import DOUBTS, Alert, FundStanding
from lst_cli.result import Point, Result, Table, View

_SMALL_RANGE = 25  # funds. In a larger range, only those with something to tell have a detail
_MOST_FUNDS = 200
_MOST_PAST = 10  # of a fund's ended alerts, and of its changes


def in_detail(funds: Sequence[FundStanding]) -> list[FundStanding]:
    """The funds that get a detail of their own."""
    if len(funds) <= _SMALL_RANGE:
        return list(funds)
    return [fund for fund in funds if fund.alerts or fund.outage or fund.doubts or fund.gone][:_MOST_FUNDS]


def funds_section(funds: Sequence[FundStanding], total: int) -> list[Result]:
    """Nothing, if no fund has a detail."""
    text = f"The {count(len(funds), 'fund')} that most need attention, of {total:,}." if len(funds) < total else ""
    whole = layout.section(layout.FUNDS, text, appendix=True, in_terminal="nothing")
    return [replace(whole, sections=list(map(_fund_section, funds)))] if funds else []


def doubt_points(fund: FundStanding) -> list[Point]:
    """Why its figures are missing or can't be trusted."""
    points = [Point(words.capital(DOUBTS[code].name), why, DOUBTS[code].tone) for code, why in fund.doubts.items()]
    if outage := fund.outage:
        start = f"It has failed since {outage.since}. " if outage.since else ""
        points.insert(0, Point("Failed to run", f"{start}The reason: {outage.message}", "missing"))
    return points


def _fund_section(fund: FundStanding) -> Result:
    ended = sorted((one for one in fund.alerts if not one.is_open), key=lambda one: one.ended or "", reverse=True)
    points = [
        *(_open_point(fund, one) for one in (*fund.breaches, *fund.warnings)),
        *doubt_points(fund),
        *map(_ended_point, ended[:_MOST_PAST]),
        *(Point("Change", f"{one.as_of}. {words.change_text(one.message)}") for one in fund.events[::-1][:_MOST_PAST]),
    ]
    text = words.paragraph(f"{words.capital(words.status_text(fund)[0])}.", words.data_text(fund))
    own = layout.section(fund.name, text, lambda: _limits(fund), points=points)
    return replace(own, anchor=words.fund_anchor(fund.name))


def _open_point(fund: FundStanding, alert: Alert) -> Point:
    check, position = alert.check, alert.check.bottleneck
    has_moved = alert.worst is not None and words.value_text(check, alert.worst) != words.value_text(check, check.value)
    text = words.paragraph(
        words.finding(alert),
        f"It began on {alert.since}." if alert.since and alert.state != "new" else None,
        f"At its worst: {words.value_text(check, alert.worst, alert.wiped_out)}." if has_moved else None,
        words.remarks(alert),
        position and f"The position that weighs on it most is {fund.labels.get(position, position)}.",
    )
    return Point(words.since_text(replace(alert, since=None)), text, alert.status, words.chart_of(alert))


def _ended_point(alert: Alert) -> Point:
    label = {"breach": "Past breach", "warn": "Past warning"}.get(alert.status, "Ended tonight")
    dates = f"from {alert.since} to {alert.ended}" if alert.ended else f"since {alert.since}"
    text = f"{words.subject(alert)}, {dates}. {words.ending(alert)}."
    return Point(label, text, "warn" if alert.state in ("waived", "gone") else None, words.chart_of(alert))


def _limits(fund: FundStanding) -> list[View]:
    """A limit on missing or assumed data takes one row for all the scenarios under which it has the same figure."""
    wiped_out = {one.scenario for one in fund.checks if one.metric == SOLVENCY.key}
    scenarios: dict[tuple[str, ...], list[str]] = {}
    for one in sorted((one for one in fund.checks if one.measured != "none"), key=lambda one: -SEVERITY[one.measured]):
        value = words.value_text(one, one.value, one.scenario in wiped_out)
        apart = "" if one.metric in DATA_METRICS else one.scenario
        scenarios.setdefault((words.measure(one), value, _levels(one), one.measured, apart), []).append(one.scenario)
    if not scenarios:
        return []
    measures, values, levels, results, _ = zip(*scenarios)
    under = ["all" if len(own) == len(fund.rows) > 1 else ", ".join(own) for own in scenarios.values()]
    columns = [
        words_column("measure", measures),
        words_column("scenario", under),
        words_column("figure", values),
        words_column("limit", levels),
        words_column("result", [words.RESULTS[one] for one in results], tones=results),
    ]
    title = f"Its limits on {fund.figures_of}" if fund.figures_of else "Its limits"
    return [View(Table("checks", title, lambda: columns), on_page=layout.MOST_ROWS)]


def _levels(check: Check) -> str:
    """A night of format 1 kept only the level that set the status."""
    if check.warn is None and check.breach is None:
        return words.bound(check, check.limit)
    levels = [] if check.breach is None else [words.bound(check, check.breach)]
    warning = [] if check.warn is None else [f"{words.bound(check, check.warn)} to avoid a warning"]
    return "; ".join(levels + warning)
