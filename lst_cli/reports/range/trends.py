"""A small chart for each fund's limited measure, against the limit that held on each night."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Literal

from lst_cli.core.formatting import count, listing, sentences
from lst_cli.histories.limit_trends import LimitTrend
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.standing import FundStanding
from lst_cli.result import Chart, Column, LimitLine, Result, Table, Unit

_MOST_CHARTS = 300  # with more, each fund keeps those in trouble, or else one
_GRAVITY = {"breach": 2, "warn": 1}
_TEXT = (
    "Each chart follows one limited measure of one fund, with the limit that held on each night. A night's point is "
    "under the scenario that was nearest to its limit, or furthest past it. Red dots are breaches and amber dots are "
    "warnings. A gap is a night without a figure. The funds in trouble come first. A limit on missing or assumed data "
    "has no chart if there never was any."
)


def trends_section(
    funds: Sequence[FundStanding], days: Sequence[str], trends: Callable[[], Sequence[LimitTrend]]
) -> Result:
    """The trends are read only if the charts are drawn."""

    def charts() -> list[Chart]:
        every, by_fund = trends(), defaultdict(list)
        for trend in every:
            by_fund[trend.fund].append(trend)
        return [
            _chart(fund, trend, days)
            for fund in funds
            for trend in _chosen(by_fund[fund.name], len(every) > _MOST_CHARTS)
        ]

    return layout.section(layout.TRENDS, _TEXT, charts, in_terminal="nothing")


def _trouble(trend: LimitTrend) -> tuple[int, int]:
    """How grave it is now, and has been."""
    ever = max(_GRAVITY.get(status or "", 0) for status in {one.status for one in trend.points})
    return _GRAVITY.get(trend.points[-1].status or "", 0), ever


def _chosen(trends: list[LimitTrend], is_crowded: bool) -> list[LimitTrend]:
    trends = sorted(trends, key=lambda one: (not one.limit.on.is_about_data, _trouble(one)), reverse=True)
    others = [one for one in trends[1:] if not one.limit.on.is_about_data or any(at.value for at in one.points)]
    return [*trends[:1], *(one for one in others if not is_crowded or any(_trouble(one)))]


def _chart(fund: FundStanding, trend: LimitTrend, days: Sequence[str]) -> Chart:
    on = {one.as_of: one for one in trend.points}
    nights = [on.get(day) for day in days]
    name, metric = words.measure(trend.limit), trend.limit.on
    values, tones = [one and one.value for one in nights], [one and one.status for one in nights]
    columns = [
        Column("date", Unit.TEXT, days),
        Column("value", metric.unit, values, title=name, tones=tones),
    ]
    lines: list[tuple[str, list[float | None], Literal["breach", "warn"]]] = [
        ("floor" if metric.is_floor else "ceiling", [one and one.breach for one in nights], "breach"),
        ("warning", [one and one.warn for one in nights], "warn"),
    ]
    return Chart(
        Table("checks", trend.fund, lambda: columns),
        "line",
        name + (", in days" if metric.unit is Unit.DAYS else ""),
        limits=[LimitLine(*line) for line in lines],
        note=_note(fund, trend, days[-1]),
        small=True,
        anchor=words.chart_anchor(trend.fund, trend.limit),
        link=words.fund_anchor(trend.fund),
    )


def _note(fund: FundStanding, trend: LimitTrend, last_day: str) -> str:
    last, restated = trend.points[-1], {one.as_of for one in fund.events if one.kind == "restated"}
    wiped_out = any(check.wiped_out and check.scenario == last.scenario for check in fund.checks)
    when = "Latest" if last.as_of == last_day else f"On {last.as_of}"
    value = trend.limit.on.show(last.value) if last.value is not None else "wiped out" if wiped_out else "no figure"
    where = "" if trend.limit.on.counts_once and last.value is not None else f" under {last.scenario}"
    result = {"breach": ", a breach", "warn": ", a warning", "unproven": ", unproven", None: ", with no limit"}.get(
        last.status, ""
    )
    undrawn = sum(one.status in _GRAVITY and (one.value is None or math.isinf(one.value)) for one in trend.points)
    return sentences(
        f"{when}: {value}{where}{result}.",
        f"Not drawn: {count(undrawn, 'failing night')} without a figure." if undrawn else None,
        f"Restated: {listing(sorted(restated), most=2)}." if restated else None,
    )
