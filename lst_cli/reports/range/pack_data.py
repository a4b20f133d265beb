"""The pack's records of the runs themselves: failures, coverage over the period, and the quality of the data."""

from collections.abc import Sequence
from dataclasses import replace

from lst_cli.core.formatting import count
from lst_cli.histories.period import FUNDS_WITH_TRENDS, FailingSpell, Period
from lst_cli.reports.range import layout, words
from lst_cli.reports.range.layout import words_column
from lst_cli.result import Column, Point, Result, Table, Unit, View

_MOST_ROWS = 200


def past_failures(period: Period) -> list[Point]:
    """Each run of nights on which a fund failed, and which is over."""

    def point(spell: FailingSpell) -> Point:
        nights = f"{count(spell.nights, 'night')}, from {spell.since} to {spell.until}"
        when = spell.since if spell.nights == 1 else nights
        then = "was mended" if spell.state == "mended" else "left the batch"
        text = f"It failed on {when}, and then {then}. The reason: {spell.message}"
        return Point(spell.fund, text, link=words.fund_anchor(spell.fund))

    return [point(one) for one in period.failing_spells[::-1] if one.state != "open"][: layout.MOST_ROWS]


def runs_section(period: Period) -> Result:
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


def data_section(tables: dict[str, Table]) -> Result:
    """How good each fund's data was, and what its runs warned of."""
    quality = tables["quality"].select(title="Each fund's nights")
    quality = quality.headed(
        days="nights run",
        stale_days="nights stale",
        suspect_days="nights suspect",
        most_without_data="largest share without data",
        most_assumed="largest share assumed",
    )
    warnings = tables["data_warnings"]
    points = [
        Point(one["fund"] or "The batch", f"On {count(one['days'], 'night')}, last on {one['last']}: {one['message']}")
        for one in warnings[:_MOST_ROWS]
    ]
    rest = f"The first {_MOST_ROWS} of {len(warnings):,} are shown." if len(warnings) > _MOST_ROWS else ""
    told = layout.section("What the runs warned of", rest, points=points, in_terminal="nothing")
    whole = layout.section("Quality of the data", "", lambda: [View(quality, on_page=layout.EVERY_ROW)], appendix=True)
    return replace(whole, sections=[told] if points else [])
