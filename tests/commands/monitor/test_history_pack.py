"""The pack: each episode with its limit and its end, and each fund's trend against the limits that held."""

from pathlib import Path

import pytest

import lst_cli
from lst_cli.output import render
from lst_cli.reports.range import layout
from tests.commands.monitor.range_pages import charts, drawn, part, point, shown
from tests.helpers import ROOT, fund, held, write
from tests.nightly.nights import covered, night, past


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
    columns = ("fund", "limit", "worst", "start", "end", "how it ended")
    assert [tuple(row[name] for name in columns) for row in shown(pack, layout.ENDED)] == [
        ("waived", "at least 1.00", "0.70", "2026-01-05", "2026-01-08", "Waived: its limit was loosened or removed"),
        ("gone", "at least 1.00", "0.30", "2026-01-05", "2026-01-06", "Never cleared: the fund left the batch"),
        ("cleared", "at least 1.00", "0.60", "2026-01-05", "2026-01-07", "Cleared"),
    ]
    (row,) = shown(pack, layout.BREACHES)
    assert [row[name] for name in ("fund", "limit", "latest", "worst")] == ["open", "at least 2.00", "0.90", "0.40"]
    assert pack.banner.words == "1 of 3 funds is in breach" and "2 ended without ever clearing" in pack.answer
    alone = past(fund="gone")
    assert alone.banner.words == "gone left the batch" and "did not run on 2026-01-05" not in alone.answer


def test_a_trend_is_of_the_limited_measure_under_the_scenario_nearest_its_limit():
    write("half.yaml", "redemption: 10%")
    terms = "scenarios: [baseline, half.yaml]\nlimits: [{metric: rcr, policy: waterfall, scenario: baseline, breach: 1}"
    for day, rcr, level in ((5, 1.5, 1), (6, 1.5, 2.8), (7, 0.5, 1.2)):
        covered("a", rcr, policy="pro-rata")
        night(day, f"{terms}, {{metric: rcr, policy: waterfall, scenario: half.yaml, breach: {level}}}]")
    (chart,) = charts(past())
    assert drawn(chart) == (pytest.approx([1.5, 3, 0.5]), [1, 2.8, 1], [None] * 3)
    assert chart.measure == "Coverage (waterfall, 5 days)"


def test_a_breach_under_one_scenario_is_not_hidden_by_a_wider_miss_of_a_warning_under_another():
    write("half.yaml", "redemption: 10%")
    covered("a", 0.9)
    limits = "[{metric: rcr, scenario: baseline, breach: 1}, {metric: rcr, scenario: half.yaml, warn: 9}]"
    night(5, f"scenarios: [baseline, half.yaml]\nlimits: {limits}")
    assert drawn(charts(past())[0]) == (pytest.approx([0.9]), [1], [None])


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
    assert [(row["start"], row["worst"]) for row in shown(pack, layout.BREACHES)] == [("2026-01-05", "19.8%")]


def test_a_fund_that_never_ran_keeps_the_pack_from_passing():
    covered("a", 2)
    write("funds/b.yaml", "name: Beta\npositions: [{id: a, market_value: lots}]")
    night(5)
    night(6)
    pack = past(since="2026-01-06")
    assert pack.banner.tone == "suspect" and point(pack, "Failed to run").text == "Beta (since 2026-01-05)."


def test_batches_that_share_a_history_keep_their_own_breaches():
    covered("a", 1.5)
    night(5, batch="easy")
    night(5, "limits: [{metric: rcr, breach: 2}]", batch="hard")
    pack = past()
    assert shown(pack, layout.BREACHES)["fund"] == ["a (hard)"]
    assert [(chart.table.title, drawn(chart)[1]) for chart in charts(pack)] == [("a (hard)", [2]), ("a (easy)", [1])]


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
    assert [row[name] for name in ("limit", "worst", "start")] == ["at least 1.00", "0.65", "2026-01-05"]
    assert drawn(charts(pack)[0]) == ([0.65, 0.65], [1, 1], [None, None])
    assert b"is in breach" in b"".join(render(pack, "html"))
