"""The pack: each episode with its limit and its end, and each fund's trend against the limits that held."""

import re
from pathlib import Path

import pytest

import lst_cli
from lst_cli.core.errors import InputError
from lst_cli.output import render
from lst_cli.reports.range import layout
from tests.commands.monitor.range_pages import charts, drawn, part, point, shown
from tests.helpers import ROOT, fund, held, write
from tests.nightly.nights import LIMIT, cells, covered, night, past


def test_each_episode_has_its_limit_worst_value_start_end_and_ending():
    for day, cleared, waived, level in ((5, 0.8, 0.7, 1), (6, 0.6, 0.7, 1), (7, 1.5, 0.7, 1), (8, 1.5, 0.7, 0.5)):
        covered("cleared", cleared, limits=[{"metric": "rcr", "breach": 1}])
        covered("waived", waived, limits=[{"metric": "rcr", "breach": level}])
        covered("open", 0.4 if day == 6 else 0.9, limits=[{"metric": "rcr", "breach": 2}])
        gone = covered("gone", 0.3, limits=[{"metric": "rcr", "breach": 1}])
        if day > 5:
            Path(gone).unlink()
        night(day, "")
    pack = past()
    assert [(row["fund"], row["worst"], row["course"]) for row in shown(pack, layout.ENDED)] == [
        ("waived", "0.70 on 2026-01-05", "2026-01-05 to 2026-01-08. Waived: its limit was loosened or removed."),
        ("gone", "0.30 on 2026-01-05", "2026-01-05 to 2026-01-06. Never cleared: the fund left the batch."),
        ("cleared", "0.60 on 2026-01-06", "2026-01-05 to 2026-01-07. Cleared."),
    ]
    (row,) = shown(pack, layout.BREACHES)
    assert [row[name] for name in ("fund", "limit", "worst")] == ["open", "at least 2.00", "0.40 on 2026-01-06"]
    assert pack.banner.words == "1 of 3 funds is in breach" and "2 ended without ever clearing" in pack.answer
    alone = past(fund="gone")
    assert alone.banner.words == "gone left the batch" and "did not run on 2026-01-05" not in alone.answer


def test_each_scenario_has_its_own_line_and_limit_and_a_breach_its_start_and_peak():
    write("half.yaml", "redemption: 10%")
    limits = "[{metric: rcr, scenario: baseline, breach: 1}, {metric: rcr, scenario: half.yaml, breach: 0.5}]"
    for day, rcr in ((5, 1.5), (6, 0.9), (7, 0.5), (8, 1.1)):
        covered("a", rcr)
        result = night(day, f"scenarios: [baseline, half.yaml]\nlimits: {limits}")
    for page in (result, past()):
        breached, quiet = charts(page)
        assert drawn(breached)[:2] == (pytest.approx([1.5, 0.9, 0.5, 1.1]), [1] * 4)
        assert drawn(quiet)[:2] == (pytest.approx([3, 1.8, 1, 2.2]), [0.5] * 4) and not quiet.marks
        assert [(mark.label, mark.at) for mark in breached.marks] == [
            ("began 2026-01-06", 1),
            ("worst 0.50, 2026-01-07", 2),
        ]


def test_quiet_scenarios_with_one_limit_share_a_chart_and_no_chart_is_empty():
    write("half.yaml", "redemption: 10%")
    covered("a", 2)
    fund(held("dark", 1000), name="dark", file="funds/dark.yaml", limits=[{"metric": "time_to_liquidity", "breach": 9}])
    limits = "[{metric: rcr, breach: 1}, {metric: assumed_weight, breach: 5%}]"
    for day in (5, 6):
        night(day, f"scenarios: [baseline, half.yaml]\nlimits: {limits}")
    (shared,) = (chart for chart in charts(past()) if chart.table.title == "a")
    assert [column.label for column in shared.table.columns.values()] == ["date", "baseline", "half"]
    assert not any(chart.measure.startswith("Time") for chart in charts(past()))


def test_the_worst_value_is_the_periods_own_and_a_past_period_knows_nothing_later():
    for day, rcr in ((5, 0.2), (6, 0.8), (7, 0.7), (8, 2)):
        covered("a", rcr)
        night(day)
    assert shown(past(since="2026-01-06"), layout.ENDED)["worst"] == ["0.70 on 2026-01-07"]
    assert shown(past(since="2026-01-08"), layout.ENDED)["worst"] == ["before the period"]
    for flag in ("until", "as_of"):
        earlier = lst_cli.report("n.yaml", history="h.db", since="2026-01-06", **{flag: "2026-01-06"})
        assert earlier.banner.tone == "breach" and not earlier.warnings
        assert cells(earlier, "episodes", "state", "worst", "worst_on") == [("open", pytest.approx(0.8), "2026-01-06")]
    with pytest.raises(InputError, match="before the start"):
        past(since="2026-01-07", until="2026-01-06")


@pytest.mark.parametrize(
    ("days", "terms", "period", "missed"),
    [
        ((5, 6, 12), {}, {}, "2026-01-07 to 2026-01-09"),
        ((5, 6, 12), {}, {"since": "2026-01-09"}, "2026-01-09"),
        ((5, 6), {}, {"since": "2026-01-01", "until": "2026-01-08"}, "2026-01-07 and 2026-01-08"),
        ((9, 10, 13), {}, {}, None),  # from Tuesday to Saturday
        ((16, 20), {"calendar": "XNYS"}, {}, None),  # Martin Luther King Day
        ((16, 20), {"calendar": "XLON"}, {}, "2026-01-19"),
    ],
)
def test_missed_nights_are_named_and_keep_the_pack_from_being_green(days, terms, period, missed):
    covered("a", 2, **terms)
    for day in days:
        night(day)
    pack = past(**period)
    assert (pack.banner.tone, pack.summary["missed_nights"] > 0) == (("warn", True) if missed else ("ok", False))
    if missed:
        assert point(pack, "Missed nights").text.endswith(f": {missed}.")
        assert charts(pack)[0].table["#0"].count(None) == pack.summary["missed_nights"]


def test_a_fund_that_came_back_was_only_left_out():
    covered("a", 2)
    for day in (5, 6, 7, 8):
        file = covered("b", 2)
        if day in (6, 7):
            Path(file).unlink()
        night(day)
    pack = past()
    assert [(line.label, line.text) for line in pack.points] == [
        ("Not checked", "b was left out on 2026-01-06 and 2026-01-07.")
    ]
    assert pack.banner.tone == "warn" and b"Gone" not in b"".join(render(pack, "html"))


def test_the_record_has_the_scenarios_settings_and_regulatory_results_that_held_then():
    shock = "shocks: [{where: {id: X}, price_change: %s, basis: measured, source: The crash}]"
    for day, fall, participation in ((5, "-10%", "20%"), (6, "-30%", "40%")):
        write("s.yaml", f"redemption: 5%\n{shock % fall}")
        covered("a", 2, participation=participation, regimes=["sec-22e4", "aifmd"], trade_size="5%")
        night(day, "scenarios: s.yaml")
    pack = past(until="2026-01-05")
    (scenario,) = part(pack, layout.SCENARIOS).sections
    assert "5% is redeemed, to be paid in 5 days" in scenario.answer
    assert list(scenario.exhibits()[0].table) == [
        {"on": "id X", "moves": "price -10%", "source": "measured: The crash"}
    ]
    assert shown(pack, layout.SETTINGS).where(setting="participation")["value"] == ["20%"]
    assert [(row["limit"], row["result"]) for row in shown(pack, layout.REGULATION)] == [("at most 15%", "passes")]
    assert "By AIFMD Annex IV" in point(part(pack, layout.REGULATION), "a").text
    assert len(shown(past(), layout.CHANGES)) == 2


@pytest.mark.parametrize(
    ("entries", "action"),
    [
        ([], "No action recorded."),
        (["date: 2026-01-05, text: Before it"], "No action recorded."),
        (
            ["date: 2026-01-06, by: Risk, text: Selling, due: 2026-01-08"],
            "Risk, on 2026-01-06: Selling (due 2026-01-08).",
        ),
        (
            ["date: 2026-01-06, text: Selling, due: 2026-01-07"],
            "Overdue. The team, on 2026-01-06: Selling (due 2026-01-07).",
        ),
        (
            ["date: 2026-01-07, text: Longer, due: 2026-01-20", "date: 2026-01-06, text: Selling, due: 2026-01-07"],
            "The team, on 2026-01-07: Longer (due 2026-01-20).",
        ),
    ],
)
def test_the_log_stands_beside_the_breach_on_both_pages(entries, action):
    write("log.yaml", "".join(f"- {{fund: a, {entry}}}\n" for entry in entries))
    for day, rcr in ((5, 2), (6, 0.5), (8, 0.5)):
        covered("a", rcr)
        result = night(day, f"{LIMIT}\nlog: log.yaml")
    for page in (result, lst_cli.report("n.yaml", history="h.db")):
        assert point(page, "The team's log").text == action
        (detail,) = part(page, layout.FUNDS).sections
        assert sum(line.label == "Log" for line in detail.points) == len(entries)
    assert ("overdue (a)" in result.news[-1]) == action.startswith("Overdue")


@pytest.mark.parametrize(("day", "is_explained"), [(5, False), (7, True)])
def test_a_waiver_needs_an_entry_of_its_own(day, is_explained):
    write("log.yaml", f"- {{fund: a, date: 2026-01-0{day}, text: Agreed}}")
    for as_of, terms in ((5, {}), (6, {}), (7, {"participation": "100%"})):
        covered("a", 0.5, **terms)
        result = night(as_of, f"{LIMIT}\nlog: log.yaml")
    for page in (result, lst_cli.report("n.yaml", history="h.db")):
        (course,) = shown(page, layout.ENDED)["course"]
        assert "Waived: it ended with a change to participation" in course and page.banner.tone == "warn"
        assert ("No action recorded" not in course) == is_explained
        assert "Agreed" in shown(page, layout.CHANGES)["the team's log"][0]


def test_no_coverage_differs_between_two_sections():
    for day, rcr in ((5, 0.61), (6, 0.73)):
        covered("a", rcr, policy="pro-rata")
        result = night(day, "limits: [{metric: rcr, policy: waterfall, horizon: 10, breach: 2}]")
    for page in (result, lst_cli.report("n.yaml", history="h.db")):
        (detail,) = part(page, layout.FUNDS).sections
        texts = [
            point(page, "a").text,
            shown(page, layout.COVERAGE)["#2"][0],
            charts(page)[0].note,
            detail.points[0].text,
            detail.exhibits()[0].table["figure"][0],
        ]
        assert {re.search(r"\d\.\d\d", text)[0] for text in texts} == {"1.46"}


def test_a_night_without_a_figure_is_a_gap_and_a_fund_without_limits_has_the_floor_of_1():
    covered("free", 2)
    limits = [{"metric": "time_to_liquidity", "breach": 30}]
    for day in (5, 6, 7):
        covered("a", 0.5, limits=limits)
        if day == 6:
            write("funds/a.yaml", "name: a\npositions: [{id: a, market_value: lots}]")
        if day == 7:
            fund(held("dark", 1000), name="a", file="funds/a.yaml", limits=limits)
        night(day, "")
    pack = past()
    limited = next(chart for chart in charts(pack) if chart.measure.startswith("Time"))
    free = next(chart for chart in charts(pack) if chart.table.title == "free")
    assert drawn(limited)[:2] == ([10, None, None], [30, None, 30]) and "Latest: never" in limited.note
    assert drawn(free) == (pytest.approx([2] * 3), [1] * 3, [None] * 3)
    assert point(part(pack, layout.GAPS), "a").text.startswith("It failed on 2026-01-06, and then was mended.")


def test_a_gap_that_reaches_one_scenario_after_another_is_one_breach():
    write("crash.yaml", "shocks: [{where: {id: X}, price_change: -50%}]")
    for day, dark in ((5, 80), (6, 110)):  # of 1,000: 8% and then 11%, or 15% and 20% after the crash
        fund(held("dark", dark), held("X", 1000 - dark, 500), name="a", file="funds/a.yaml")
        night(day, "scenarios: [baseline, crash.yaml]\nlimits: [{metric: no_data_weight, breach: 10%}]")
    pack = past()
    assert len(pack.tables["episodes"]) == 2 and pack.summary["breaches"] == 1
    assert [(row["course"], row["worst"]) for row in shown(pack, layout.BREACHES)] == [
        ("Since 2026-01-05.", "19.8% on 2026-01-06")
    ]


def test_a_fund_that_never_ran_keeps_the_pack_from_passing():
    covered("a", 2)
    write("funds/b.yaml", "name: Beta\npositions: [{id: a, market_value: lots}]")
    night(5)
    night(6)
    pack = past(since="2026-01-06")
    assert pack.banner.tone == "suspect" and point(pack, "Failed to run").text == "Beta (since 2026-01-05)."


def test_batches_that_share_a_history_keep_their_own_breaches():
    covered("a", 1.5)
    for day in (5, 6):
        night(day, batch="easy")
        night(day, "limits: [{metric: rcr, breach: 2}]", batch="hard")
    pack = past()
    assert shown(pack, layout.BREACHES)["fund"] == ["a (hard)"]
    assert [(chart.table.title, drawn(chart)[1][-1]) for chart in charts(pack)] == [("a (hard)", 2), ("a (easy)", 1)]


def test_a_batch_that_stopped_before_the_period_is_not_passed():
    covered("a", 2)
    night(5, batch="stopped")
    covered("b", 2, file="a")
    night(9)
    pack = past(since="2026-01-08")
    assert pack.banner.tone == "suspect" and shown(pack, layout.COVERAGE).where(status="not run")


def test_a_history_of_format_1_gives_a_sound_pack():
    pack = lst_cli.history(history=ROOT / "tests/stored/history-v1.sqlite")
    (row,) = shown(pack, layout.BREACHES)
    assert list(row.values())[2:] == ["at least 1.00", "0.65 on 2026-01-05", "Since 2026-01-05."]
    assert drawn(charts(pack)[0]) == ([0.65, 0.65], [1, 1], [None, None])
    assert b"is in breach" in b"".join(render(pack, "html"))
