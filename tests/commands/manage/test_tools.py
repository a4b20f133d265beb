from pathlib import Path

import numpy as np
import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, message, refusal, write

SHARES = held("a", 1000, 20, half_spread="20bp", volatility=0)


def history(*flows, step=1):
    days = np.busday_offset("2024-01-01", step * np.arange(len(flows) + 1))
    units = 1e6 * np.cumprod([1, *(1 + flow for flow in flows)])
    return write("units.csv", "date,units\n" + "".join(f"{day},{one:.2f}\n" for day, one in zip(days, units)))


def figures(result, *keys):
    return [result.summary[key] for key in keys]


@pytest.mark.parametrize(("second_worst", "gate"), [(0.001, 0.01), (0.02, 0.02), (0.02004, 0.02), (0.0202, 0.03)])
def test_the_gate_is_the_least_whole_percent_that_reaches_the_var(second_worst, gate):
    result = lst_cli.tools(fund(SHARES), flows=history(-0.1, -second_worst, *[0] * 98))
    assert result.summary["gate"] == gate and result.summary["gate_above_pace"] == (gate > 0.02)


def test_the_threshold_is_the_flow_whose_cost_dilutes_by_the_tolerance():
    wide = write("s.yaml", "name: wide\nshocks: [{spread_multiplier: 3, volume_multiplier: 0.5}]")
    result = lst_cli.tools(fund(SHARES, policy="cash-first"), scenario=wide, tolerance="2bp")
    assert figures(result, "threshold", "swing_factor", "stressed_swing_factor", "stressed_pace") == pytest.approx(
        [0.1, 0.002, 0.006, 0.01]
    )
    assert {row["scenario"] for row in result.tables["tiers"]} == {"baseline", "wide"}


def test_swing_at_the_threshold_shows_the_tolerance_as_its_dilution():
    path = fund(held("a", 1000, 20, half_spread="5bp", volatility="40%"), cash(-300))
    found = lst_cli.tools(path).summary
    day = lst_cli.swing(path, redemption=found["threshold"]).summary
    assert (day["diluted_nav"], day["swing_factor"]) == pytest.approx((99.99, found["swing_factor"]), rel=1e-8)


def test_the_back_test_counts_days_and_follows_the_queue():
    flows = history(-0.08, -0.02, 0, -0.03, 0.04, -0.005, 0.01)
    result = lst_cli.tools(fund(SHARES, flows=flows, tools={"gate": "3%", "threshold": "1%", "max_factor": "15bp"}))
    assert figures(result, "observations", "gate_days", "swing_days", "longest_queue") == [7, 1, 5, 4]
    assert column(result, "queue", "back_test") == pytest.approx([0.05, 0.04, 0.01, 0.01, 0, 0, 0], abs=1e-7)
    swung = 0.08 + 0.02 + 0.03 + 0.04 / 1.04 + 0.01 / 1.01
    assert figures(result, "dilution_spared", "dilution_borne") == pytest.approx(
        [0.0015 * swung, 0.0005 * swung + 0.002 * 0.005], rel=1e-5
    )
    assert "factor-capped" in codes(result)


def test_the_slowest_position_is_named_and_can_be_skipped():
    path = fund(SHARES, held("stuck", 10, 0), cash(90), tools={"gate": "1%"})
    result = lst_cli.tools(path)
    assert figures(result, "stressed_pace", "slowest_position") == [0, "stuck"] and "gate is above" in result.answer
    result = lst_cli.tools(path, skip_least_liquid="1%")
    assert figures(result, "stressed_pace", "slowest_position") == [0.02, "a"] and "gate is within" in result.answer


@pytest.mark.parametrize(("flows", "step"), [([-0.01] * 10, 1), ([0.99**5 - 1] * 2, 5)])
def test_a_weekly_fund_is_judged_by_the_week_however_often_it_counts_its_units(flows, step):
    result = lst_cli.tools(fund(SHARES, dealing={"frequency": "weekly"}), flows=history(*flows, step=step))
    assert figures(result, "gate", "observations", "gate_above_pace") == [0.05, 2, False]
    assert "not-daily" not in codes(result)


def test_without_flows_or_costs_it_says_what_it_needs_and_gives_the_rest():
    result = lst_cli.tools(fund(SHARES))
    assert "--flows" in result.answer and "no-flows" in codes(result)
    assert figures(result, "gate", "gate_days", "threshold") == [None, None, pytest.approx(0.05)]
    result = lst_cli.tools(fund(held("a", 1000, 20)), flows=history(-0.015, 0))
    assert figures(result, "gate", "threshold", "swing_days") == [0.02, None, None]
    assert "half_spread" in message(result, "no-cost-data")
    assert "--flows" in refusal(lst_cli.tools, fund(SHARES), since="2024-01-01")


@pytest.mark.parametrize("positions", [[cash(1000)], [held("dark", 1000, 0)]])
def test_a_fund_that_never_sells_has_no_threshold(lst, positions):
    line = f"tools {fund(*positions)} --flows {history(-0.05, 0.01)}"
    assert lst(line).code == 0 and lst(f"{line} --format json").json()["summary"]["threshold"] is None


@pytest.mark.parametrize(
    ("terms", "options", "meets"),
    [
        ({"tools": {"gate": "5%", "swing": True}}, {}, True),
        ({"tools": {"notice": 5}, "dealing": {"in_kind": "50%"}}, {}, False),
        ({"tools": {"gate": 0, "fee": "1%"}}, {}, False),
        ({"tools": {"gate": "50%", "swing": True}}, {}, False),
        ({"tools": {"gate": "49%", "swing": True, "threshold": "48%"}}, {}, True),
        ({"tools": {"gate": "5%", "swing": True, "threshold": "5%"}}, {}, False),
        ({"tools": {"gate": "5%", "swing": True, "max_factor": 0}}, {}, False),
        ({"tools": {"gate": "5%", "suspend": 3, "borrowing": "5%", "threshold": "1%"}}, {}, False),
        ({"tools": {"swing": True}, "dealing": {"notice_days": 5}}, {"gate": "5%"}, False),
        ({"tools": {"fee": "1%"}}, {"money_market": True}, True),
    ],
)
def test_the_eus_rule_goes_by_the_funds_own_choice(terms, options, meets):
    result = lst_cli.tools(fund(SHARES, regimes="aifmd", **terms), **options)
    assert result.summary["meets_eu_rule"] is meets and "meets" not in result.answer


def test_the_funds_start_date_holds_for_every_command_unless_a_flag_beats_it():
    path = fund(SHARES, flows={"file": history(-0.3, -0.02, -0.04, 0), "since": "2024-01-02"})
    assert lst_cli.tools(path).summary["var"] == pytest.approx(0.04)
    assert lst_cli.redemptions(path).summary["worst"] == pytest.approx(0.04)
    assert lst_cli.rcr(path, redemption="worst", horizon=1).summary["redemption"] == pytest.approx(0.04)
    assert lst_cli.cash_buffer(path, flows=True).summary["expected_redemption"] == pytest.approx(0.02)
    assert lst_cli.tools(path, since="2024-01-01").summary["var"] == pytest.approx(0.3)
    assert lst_cli.redemptions(path, since="2024-01-01").summary["worst"] == pytest.approx(0.3)


@pytest.mark.parametrize(("threshold", "warned"), [("3%", False), ("4%", True)])
def test_a_threshold_that_the_gate_keeps_a_run_under_is_warned_of(threshold, warned):
    path = fund(SHARES, tools={"gate": "3%", "swing": True, "threshold": threshold})
    assert ("threshold-above-gate" in codes(lst_cli.tools(path))) == warned
    assert (lst_cli.simulate(path, request=0.06).summary["dilution"] > 0) == warned


@pytest.mark.parametrize(("maturity", "pace"), [("2026-07-07", 0.2), ("2026-07-08", 0.001)])
def test_a_maturity_after_the_horizon_adds_nothing_to_the_pace(maturity, pace):
    paper = held("paper", 1000, 1, asset_class="corporate", maturity=maturity)
    result = lst_cli.tools(fund(held("a", 1000, 200), paper, as_of="2026-06-30"))
    assert result.summary["stressed_pace"] == pytest.approx(pace)


def test_the_pace_says_that_a_held_fund_keeps_the_fund_waiting():
    stake = {"id": "H", "asset_class": "fund", "market_value": 250, "dealing_frequency": "monthly"}
    assert "held funds of 25% of net assets pay nothing" in lst_cli.tools(fund(held("a", 750, 200), stake)).answer


def test_the_eus_rule_is_told_only_to_a_fund_that_is_under_it():
    answer = lst_cli.tools(fund(SHARES, regimes="aifmd", tools={"gate": "99%", "swing": True})).answer
    assert "1 tool (swing pricing), and the EU has required 2 since 16 April 2026" in answer
    assert "Not counted: a gate of 50% or more" in answer
    elsewhere = lst_cli.tools(fund(SHARES))
    assert "EU" not in " ".join([elsewhere.answer, *elsewhere.assumptions])


@pytest.mark.parametrize(("gate", "threshold"), [("3%", 0.015), ("20%", 0.05)])
def test_a_drawn_threshold_is_at_most_half_of_the_gate(gate, threshold):
    result = lst_cli.tools(fund(SHARES), gate=gate)
    assert result.summary["threshold"] == pytest.approx(threshold) and "threshold-above-gate" not in codes(result)


@pytest.mark.parametrize(("slivers", "pace"), [([2, 3], 0.02), ([2, 4], 0), ([6], 0)])
def test_the_pace_leaves_out_the_slowest_half_percent(slivers, pace):
    stuck = [held(f"stuck{value}", value, 0) for value in slivers]
    result = lst_cli.tools(fund(held("a", 900, 18), *stuck, cash(100 - sum(slivers))))
    assert result.summary["stressed_pace"] == pytest.approx(pace)


def test_each_tier_says_whether_its_sale_outlasts_the_horizon():
    result = lst_cli.tools(fund(SHARES), threshold="1%")
    assert column(result, "days", "tiers") == [1, 1, 3, 5, 10]
    assert column(result, "outlasts_horizon", "tiers") == [False, False, False, False, True]
    assert "the factor at 20% rests on 10 days" in result.answer


@pytest.mark.parametrize(
    ("own", "lines"),
    [
        ({}, "tools: {gate: 3%, swing: true, threshold: 1.5%}"),
        ({"gate": "99%", "swing": True, "threshold": "4%"}, "tools: {gate: 3%, swing: true, threshold: 1.5%}"),
        ({"gate": "30%", "borrowing": "5%"}, "tools: {gate: 30%, swing: true, threshold: 5%, borrowing: 5%}"),
        (
            {"threshold": "25bp", "unfilled": "cancel"},
            "tools: {gate: 3%, unfilled: cancel, swing: true, threshold: 0.25%}",
        ),
        ({"levy": True, "gate": 0}, "tools: {gate: 3%, levy: true}"),
    ],
)
def test_it_ends_on_lines_that_give_the_fund_two_tools(own, lines):
    flows = history(-0.025, 0)
    result = lst_cli.tools(fund(SHARES, tools=own), flows=flows)
    assert result.summary["recommendation"] == lines and result.answer.endswith(f"`{lines}`")
    wrapped = lines.replace(" ", "\n").replace("\n", " ", 1)
    pasted = lst_cli.tools(write("pasted.yaml", f"{Path(fund(SHARES)).read_text()}{wrapped}"), flows=flows)
    assert figures(pasted, "tools_chosen", "recommendation") == [2, lines]
    assert "threshold-above-gate" not in codes(pasted)


def test_without_evidence_nothing_is_recommended():
    result = lst_cli.tools(fund(held("a", 1000, 20)))
    assert result.summary["recommendation"] is None and "Paste" not in result.answer


def test_the_recommended_threshold_does_not_count_on_dealing_in_kind():
    result = lst_cli.tools(fund(SHARES, dealing={"in_kind": "90%"}))
    assert figures(result, "threshold", "recommendation") == [pytest.approx(0.5), "tools: {swing: true, threshold: 5%}"]
