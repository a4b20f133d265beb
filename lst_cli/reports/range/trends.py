"""Small charts of each fund's limited measures, with a line for each scenario and the limit that held on each night."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import takewhile

from lst_cli.core.formatting import count, listing, sentences
from lst_cli.histories.limit_trends import LimitTrend, TrendPoint
from lst_cli.histories.records import TROUBLE
from lst_cli.limits.metrics import SOLVENCY
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.standing import FundStanding
from lst_cli.result import Chart, Column, LimitLine, Mark, Result, Table, Unit

_MOST_IN_FRONT = 3  # charts before the annex
_RESULTS = {"breach": ", a breach", "warn": ", a warning", "unproven": ", unproven", None: ", with no limit"}


def trends_sections(
    funds: Sequence[FundStanding], days: Sequence[str], trends: Callable[[], Sequence[LimitTrend]]
) -> list[Result]:
    """The charts of the first few breaches, and the rest in the annex. The trends are read only if they are drawn."""
    if len(days) < 2:
        return []
    breaches = [alert for fund in funds for alert in fund.alerts if alert.status == "breach"]
    breaches.sort(key=lambda alert: not alert.is_open)
    drawn = [alert for alert in breaches if alert.check.on is not SOLVENCY and math.isfinite(alert.check.value)]
    in_front = list(dict.fromkeys(words.chart_anchor(alert.fund, alert.check) for alert in drawn))[:_MOST_IN_FRONT]

    @cache
    def charts() -> list[Chart]:
        by_fund = defaultdict(list)
        for trend in filter(_shows_something, trends()):
            by_fund[trend.fund].append(trend)
        return [_chart(fund, lines, days) for fund in funds for lines in _grouped(by_fund[fund.name])]

    def section(title: str, is_annex: bool) -> Result:
        def chosen() -> list[Chart]:
            return [chart for chart in charts() if (chart.anchor in in_front) != is_annex]

        text = "A gap is a night without a figure." if is_annex else ""
        return layout.section(title, text, chosen, appendix=is_annex, in_terminal="nothing")

    return [*([section(layout.TRENDS, False)] if in_front else []), section(layout.OTHER_TRENDS, True)]


def _is_drawn(point: TrendPoint) -> bool:
    return point.value is not None and math.isfinite(point.value)


def _is_troubled(trend: LimitTrend) -> bool:
    return any(point.status in TROUBLE for point in trend.points)


def _shows_something(trend: LimitTrend) -> bool:
    """A line that is empty, or that lies at 0 and is allowed to, tells nothing."""
    return any(_is_drawn(point) and (point.value or point.status in TROUBLE) for point in trend.points)


def _grouped(trends: Sequence[LimitTrend]) -> list[list[LimitTrend]]:
    """A line that was in trouble has a chart to itself. The others share one where they share their limits."""
    quiet = defaultdict(list)
    for trend in trends:
        if not _is_troubled(trend):
            levels = tuple((point.as_of, point.warn, point.breach) for point in trend.points)
            quiet[trend.limit.key[1], levels].append(trend)
    return [*([trend] for trend in trends if _is_troubled(trend)), *quiet.values()]


def _chart(fund: FundStanding, lines: Sequence[LimitTrend], days: Sequence[str]) -> Chart:
    def nights(trend: LimitTrend) -> list[TrendPoint | None]:
        dated = {point.as_of: point for point in trend.points}
        return [dated.get(day) for day in days]

    first = lines[0]
    metric, name = first.limit.on, words.measure(first.limit)
    columns = [Column("date", Unit.TEXT, days)]
    for number, trend in enumerate(lines):
        values = [point and point.value for point in nights(trend)]
        tones = [point and point.status for point in nights(trend)]
        columns.append(Column(f"#{number}", metric.unit, values, title=trend.limit.scenario or name, tones=tones))
    under = f" under {first.limit.scenario}" if len(lines) == 1 and first.limit.scenario else ""
    return Chart(
        Table("checks", first.fund, columns),
        "line",
        name + under + (", in days" if metric.unit is Unit.DAYS else ""),
        limits=[
            LimitLine("floor" if metric.is_floor else "ceiling", [point and point.breach for point in nights(first)]),
            LimitLine("warning", [point and point.warn for point in nights(first)], "warn"),
        ],
        marks=_marks(fund, first, days),
        note=_note(fund, first, days[-1]) if len(lines) == 1 else "",
        small=True,
        anchor=words.chart_anchor(first.fund, first.limit),
        link=words.fund_anchor(first.fund),
    )


def _marks(fund: FundStanding, trend: LimitTrend, days: Sequence[str]) -> list[Mark]:
    """The worst figure in breach, and the start of that breach if the chart goes back so far."""
    metric = trend.limit.on
    breached = [point for point in trend.points if point.status == "breach" and _is_drawn(point)]
    if not breached:
        return []
    worst = max(breached, key=lambda point: metric.harm(point.value or 0.0))
    start = _start(fund, trend, worst.as_of)
    peak = f"worst {metric.show(worst.value or 0.0)}"
    if start == worst.as_of:
        return [Mark(f"began {start}, at its {peak}", days.index(start), "breach")]
    marks = [Mark(f"began {start}", days.index(start), "breach")] if start and start in days else []
    return [*marks, Mark(f"{peak}, {worst.as_of}", days.index(worst.as_of))]


def _start(fund: FundStanding, trend: LimitTrend, day: str) -> str | None:
    """Of the breach that held on a day. A night's page has no alert for one that ended earlier, only its points."""
    for alert in fund.alerts:
        is_same = alert.status == "breach" and alert.check.counted_as == trend.limit.counted_as
        if is_same and alert.since and alert.since <= day <= alert.until:
            return alert.since
    earlier = [point for point in reversed(trend.points) if point.as_of <= day]
    stretch = list(takewhile(lambda point: point.status == "breach", earlier))
    return stretch[-1].as_of if len(stretch) < len(earlier) else None


def _note(fund: FundStanding, trend: LimitTrend, last_day: str) -> str:
    last = trend.points[-1]
    restated = {event.as_of for event in fund.events if event.kind == "restated"}
    wiped_out = any(check.wiped_out and check.scenario == trend.limit.scenario for check in fund.checks)
    when = "Latest" if last.as_of == last_day else f"On {last.as_of}"
    value = words.figure(trend.limit._replace(status="ok"), last.value) if last.value is not None else "no figure"
    undrawn = sum(point.status in TROUBLE and not _is_drawn(point) for point in trend.points)
    return sentences(
        f"{when}: {'wiped out' if wiped_out else value}{_RESULTS.get(last.status, '')}.",
        f"Not drawn: {count(undrawn, 'failing night')} without a figure." if undrawn else None,
        f"Restated: {listing(sorted(restated), most=2)}." if restated else None,
    )
