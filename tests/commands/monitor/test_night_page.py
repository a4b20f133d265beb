"""The night's page: what it says first, and what it never hides."""

from pathlib import Path

import pytest

import lst_cli
from lst_cli.histories import limit_trends
from lst_cli.output import render
from lst_cli.reports.range import detail, layout
from tests.commands.monitor.range_pages import charts, part, point, shown
from tests.helpers import cash, fund, held, write
from tests.nightly.nights import ARCHIVED, UNLIMITED, covered, night, past

WARNED = "limits: [{metric: rcr, warn: 1.2, breach: 1}]"


@pytest.mark.parametrize(
    ("rcr", "terms", "words", "tone"),
    [
        (2, WARNED, "Every fund is within its limits", "ok"),
        (1.1, WARNED, "No limit is breached, but 1 fund reached a warning level", "warn"),
        (0.5, WARNED, "a is in breach", "breach"),
        (0.5, "", "a is in breach", "breach"),
        (
            0.5,
            UNLIMITED,
            "No limit is breached, but 1 fund can't pay in time under some scenario",
            "warn",
        ),
        (
            2,
            f"{WARNED}\nmax_age: {{holdings: 1}}",
            "No breach is known, but 1 fund could not be checked in full",
            "suspect",
        ),
    ],
)
def test_the_verdict_is_green_only_if_nothing_stands_against_it(rcr, terms, words, tone):
    covered("a", rcr)
    banner = night(5, terms).banner
    assert (banner.words, banner.tone) == (words, tone)


@pytest.mark.parametrize("gap", ["Limit not checked", "Unproven", "Not run"])
def test_what_was_not_checked_keeps_both_pages_from_being_green(gap):
    covered("a", 3, limits=[{"metric": "rcr", "scenario": "mild", "breach": 1}] if gap == "Limit not checked" else [])
    if gap == "Unproven":
        fund(held("bond", 1000, 1000, asset_class="sovereign"), name="b", file="funds/b.yaml")
    if gap == "Not run":
        write("funds/c.yaml.txt", "positions: []")
    write("rates.yaml", "shocks: [{where: {asset_class: sovereign}, rate_change: 100bp}]")
    for result in (night(5, WARNED, scenario="rates.yaml"), past()):
        assert result.banner.tone == "suspect" and point(result, gap).link == layout.GAPS
        assert len(part(result, layout.GAPS).points) == 1


def test_the_coverage_that_is_shown_is_the_one_that_is_judged_and_another_comes_with_its_reason():
    covered("a", 0.9)  # in 5 days, and so 3.6 in 20
    for result in (night(5, "limits: [{metric: rcr, horizon: 20, breach: 3}]"), past()):
        (row,) = shown(result, layout.COVERAGE)
        assert list(row.values()) == ["a (waterfall, 20 days)", "within limits, but short of cash", "3.60 passes"]
        assert result.banner.tone == "warn"
        assert point(result, "Short of cash").text == (
            "Under baseline, a covers only 0.90 on its own terms (waterfall, 5 days). "
            "Its limit is on other terms (waterfall, 20 days), which give 3.60."
        )


def test_a_missed_payment_has_its_amount_its_day_its_cause_and_its_remedy_and_never_reads_as_a_pass():
    slow = held("X", 970, 500, settlement_days=2)
    fund(slow, cash(30), name="a", file="funds/a.yaml", payments=[{"day": 1, "amount": 80, "name": "the fee"}])
    night(5)
    for result in (night(6), past()):
        breach, remedy = result.points[:2]
        assert "can't meet the fee on day 1, and is USD 50.00 short (5% of net assets" in breach.text
        assert remedy.label == "What to do" and "sell USD 50.0" in remedy.text
        grid = shown(result, layout.COVERAGE)
        assert grid["#2"][0].endswith("but a payment is missed") and grid.columns["#2"].tones == ("breach",)
        assert "5% of net assets" in " ".join(shown(result, layout.BREACHES)[0].values())
        assert charts(result)[0].table["#0"] == pytest.approx([0.05, 0.05])


@pytest.mark.parametrize(("terms", "tone"), [(WARNED, "warn"), (f"{WARNED}\nmax_age: {{holdings: 20}}", "ok")])
def test_old_holdings_are_on_the_first_screen_unless_the_batch_allows_their_age(terms, tone):
    covered("a", 2, as_of="2026-01-05", calendar="weekdays")
    for result in (night(27, terms), past()):
        ages = [line.text for line in result.points if line.label == "Old data"]
        assert result.banner.tone == tone
        assert ages == (["a: holdings of 2026-01-05, 16 business days old."] if tone == "warn" else [])


def test_a_scenario_with_its_own_horizon_says_so_in_its_cell():
    covered("a", 2)
    write("slow.yaml", "horizon: 10")
    (row,) = shown(night(5, "scenarios: [baseline, slow.yaml]"), layout.COVERAGE)
    assert list(row.values())[1:] == ["within limits", "2.00 passes", "4.00 (waterfall, 10 days) passes"]


def test_new_breaches_come_first_and_then_the_deepest():
    for name, rcr in (("slight", 0.9), ("deep", 0.2), ("fresh", 2)):
        covered(name, rcr)
    night(5)
    covered("fresh", 0.95)
    assert [line.label for line in night(6).points if line.tone == "breach"] == ["fresh", "deep", "slight"]


def test_stale_data_does_not_hide_a_breach():
    covered("a", 0.5, as_of="2025-12-01")
    result = night(5, f"{WARNED}\nmax_age: {{holdings: 1}}")
    assert shown(result, layout.COVERAGE)["status"] == ["1 breach; stale data"]
    assert result.banner.tone == "breach" and "2025-12-01" in point(part(result, layout.GAPS), "a").text


def test_a_breach_has_its_limit_its_start_and_its_cause_on_every_night():
    covered("a", 1.5)
    night(5, **ARCHIVED)
    covered("a", 0.5)
    result = night(6, **ARCHIVED)
    assert point(result, "a").text == (
        "New breach. Under baseline (waterfall, 5 days), coverage is 0.50, against a floor of 1.00. "
        "By day 5, the fund raises USD 100.00 and owes USD 200.00, so it is USD 100.00 short. "
        "X weighs on it most. Largest cause: market liquidity."
    )
    assert shown(result, layout.BREACHES)["tonight"] == ["0.50 (was 1.50)"]
    assert "Largest cause: market liquidity" in Path("out/2026-01-06/report.html").read_text()
    (row,) = shown(night(7, **ARCHIVED), layout.BREACHES)
    assert row["limit"] == "at least 1.00"
    assert row["course"].startswith("Breach since 2026-01-06. Largest cause at its start: market liquidity.")


def test_a_failure_has_its_name_and_its_start_and_keeps_its_breach_open():
    covered("Alpha", 0.5)
    covered("b", 2)
    night(5)
    write("funds/Alpha.yaml", "name: Alpha\npositions: [{id: a, market_value: lots}]")
    night(6)
    result = night(7)
    assert point(result, "Failed to run").text == "Alpha (since 2026-01-06)."
    (row,) = shown(result, layout.BREACHES)
    assert row["tonight"] == "no figure" and "stays open, since the fund could not be run" in row["course"]
    assert list(shown(result, layout.COVERAGE)[0].values()) == ["Alpha", "1 breach; failed", "not run"]


def test_a_gap_in_the_data_is_one_breach_and_is_given_as_the_reason():
    fund(held("dark", 900), held("X", 100, 100), name="a", file="funds/a.yaml")
    limits = "[{metric: no_data_weight, breach: 10%}, {metric: shortfall, breach: 100%}]"
    result = night(5, f"scenarios: [baseline, mild, severe]\nlimits: {limits}")
    assert shown(result, layout.BREACHES)["measure"] == ["Share without data under 3 scenarios"]
    assert result.summary["breaches"] == 1 and "no liquidity data for 90% of the fund" in point(result, "a").text


def test_a_fund_that_is_wiped_out_says_so():
    fund(held("X", 4000, 1e5, asset_class="equity"), cash(-3000), name="a", file="funds/a.yaml")
    result = night(5, "scenarios: [baseline, severe]")
    assert "the fund is wiped out" in point(result, "a").text
    assert shown(result, layout.COVERAGE)["#3"] == ["wiped out"]


def test_a_waived_breach_that_leaves_a_warning_is_told_as_both():
    covered("a", 0.9)
    night(5)
    result = night(6, "limits: [{metric: rcr, warn: 1, breach: 0.8}]")
    assert shown(result, layout.ENDED)["course"][0].startswith("Waived")
    assert shown(result, layout.WARNINGS)["limit"] == ["at least 1.00 (warning level)"]
    assert shown(result, layout.CHANGES)["what changed"][0].startswith("The limit on coverage (waterfall, 5 days)")


def test_a_restated_night_and_a_fund_that_has_gone_are_on_the_first_screen():
    covered("a", 2)
    gone = covered("b", 2)
    night(5)
    night(6)
    covered("a", 3)
    Path(gone).unlink()
    result = night(6)
    assert point(result, "Changes").text == "No longer in the batch: b. Restated on other inputs: 2026-01-06, for a."
    assert result.banner.tone == "warn"


def test_a_large_range_details_only_its_trouble_but_charts_every_fund(monkeypatch):
    monkeypatch.setattr(detail, "SMALL_RANGE", 3)
    monkeypatch.setattr(limit_trends, "SMALL_RANGE", 3)
    for name, rcr in zip("abcdefgh", (2, 2, 2, 2, 2, 2, 1.1, 0.5)):
        covered(name, rcr)
    terms = "limits: [{metric: rcr, warn: 1.2, breach: 1}, {metric: time_to_liquidity, breach: 6}]"
    night(5, terms)
    result = night(6, terms)
    assert [one.title for one in part(result, layout.FUNDS).sections] == ["h", "g"]
    assert [chart.table.title for chart in charts(result)] == [*"hhgabcdef"]


def test_the_page_names_no_flag_and_no_key():
    covered("a", 0.5)
    terms = "max_change: {net_assets: 10%}\nlimits: [{metric: rcr, breach: 1}, {metric: no_data_weight, breach: 5%}]"
    night(5, terms)
    covered("a", 0.5, size=2000)
    result = night(6, terms)
    body = b"".join(render(result, "html")).decode().split("<main>")[1]
    assert "Suspect data" in body and "redemption coverage ratio" in body
    assert [word for word in ("--accept", "`", "rcr", "no_data_weight") if word in body] == []
    assert "--accept" in " ".join(result.news)


def test_a_night_without_a_history_calls_nothing_new():
    covered("a", 0.5)
    result = lst_cli.batch(write("n.yaml", f"funds: funds\n{WARNED}"), jobs=1)
    assert point(result, "a").text.startswith("Breach. ") and shown(result, layout.BREACHES)["course"] == ["Breach."]
    assert layout.TRENDS not in [one.title for one in result.sections]


def test_a_pass_that_is_only_assumed_is_amber_on_both_pages():
    fund({"id": "X", "market_value": 100, "settlement_days": 0}, file="funds/a.yaml")
    terms = "assumptions: [{daily_traded_value: 50}]"  # 25 against 20, and at half that volume 12.5
    for result in (night(5, terms), past()):
        grid = shown(result, layout.COVERAGE)
        assert (result.banner.tone, result.exit_code, result.tables["results"]["basis"]) == ("warn", 0, ["assumed"])
        assert (grid["#2"], grid.columns["#2"].tones) == (["1.25 passes, assumed"], ("warn",))


def test_a_scenario_of_another_fund_is_no_gap_in_the_grid():
    covered("a", 3)
    covered("b", 3, scenarios=["baseline", "../half.yaml"])
    write("half.yaml", "redemption: 10%")
    for result in (night(5), past()):
        assert shown(result, layout.COVERAGE)["#3"] == ["-", "6.00 passes"] and result.banner.tone == "ok"
