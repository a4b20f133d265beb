"""A cap, a gate and redemption in kind, through every command that they touch."""

import json
import re
from pathlib import Path

import pytest

import lst_cli
from lst_cli.output import render
from tests.helpers import cash, fund, held, refusal, write

STUCK = (cash(6), held("X", 94, 0))
CAPPED = {"frequency": "semi-annual", "cap": "5%"}
COSTS = {"asset_class": "equity", "half_spread": "5bp", "volatility": "20%"}
MEASURES = ["rcr", "ladder", "ttl", "schedule", "hqla", "reverse_stress", "in_kind", "cost"]
CUT = "The redemption is cut to 5%"


def notes(result):
    return " ".join(map(str, result.provenance.notes))


def etf(*more, **terms):
    positions = cash(2), held("A", 60, 1, **COSTS), held("B", 38, 0.1, **COSTS)
    return fund(*positions, *more, dealing={"in_kind": "100%"}, correlation=0.3, **terms)


@pytest.mark.parametrize(("frequency", "day"), [("semi-annual", 128), ("annual", 260)])
def test_a_held_fund_that_seldom_deals(frequency, day):
    file = fund(held("F", 100, asset_class="fund", dealing_frequency=frequency))
    assert lst_cli.rcr(file).summary["time_to_liquidity"] == day


@pytest.mark.parametrize("command", MEASURES)
def test_a_command_cuts_the_redemption_to_the_cap(command):
    file = fund(cash(6), held("A", 94, 1, **COSTS), dealing=CAPPED)
    cut, under = (getattr(lst_cli, command)(file, redemption=rate) for rate in (0.3, 0.04))
    assert cut.parameters["redemption"] == 0.05 and CUT in notes(cut)
    assert under.parameters["redemption"] == 0.04 and CUT not in notes(under)


def test_each_request_is_cut_to_the_cap():
    file = fund(cash(100), dealing=CAPPED)
    for result in (lst_cli.simulate(file, request=[0.2, 0.03]), lst_cli.gate(file, gate=0.5, request=[0.2, 0.03])):
        assert result.parameters["requests"] == [0.05, 0.03] and CUT in notes(result)


def test_a_buffer_is_sized_for_redemptions_within_the_cap():
    file = fund(held("A", 100, 100, asset_class="equity", half_spread="1%", volatility="0.0001%"), dealing=CAPPED)
    result = lst_cli.cash_buffer(file, risk_premium=0.0001, cash_cost=0)
    assert result.summary["expected_redemption"] == pytest.approx(0.05 - 0.05**2 / 2)
    assert result.summary["optimal_buffer"] == pytest.approx(0.05, abs=1e-4)  # more could never be spent


def test_the_judge_holds_a_fund_to_its_cap():
    result = lst_cli.check(fund(*STUCK, dealing=CAPPED), scenario=["baseline", "severe"])
    assert result.tables["checks"]["value"][0] == pytest.approx(6 / 5) and CUT in notes(result)


def test_a_cap_slows_investors_and_a_feeder():
    master = fund(cash(100), dealing={"frequency": "quarterly", "cap": "5%"}, file="m.yaml")
    assert lst_cli.buckets(master).tables["investors"]["weight"][3:] == pytest.approx([0.05, 0.05, 0.1, 0.8])
    feeder = fund(held("M", 100, asset_class="fund", look_through="m.yaml"))
    assert lst_cli.rcr(feeder, redemption=0.05).summary["time_to_liquidity"] == 63 + 64


@pytest.mark.parametrize("dealing", [{"cap": "5%"}, {"frequency": "weekly", "cap": "5%"}])
def test_a_cap_is_refused_where_it_would_be_a_gate(dealing):
    text = refusal(lst_cli.check, fund(*STUCK, dealing=dealing))
    assert f"f.yaml, line {len(dealing) + 1}, dealing.cap:" in text and "tools.gate" in text


def test_a_gate_is_shown_and_meets_no_limit():
    result = lst_cli.check(fund(*STUCK, tools={"gate": "5%"}))
    checks = result.tables["checks"]
    assert (checks["value"][0], checks["with_gate"][0]) == pytest.approx((6 / 20, 6 / 5))
    assert result.exit_code == 3 and "Behind its gate of 5%, coverage is 1.20" in result.answer
    assert "with_gate" not in lst_cli.check(fund(*STUCK)).tables["checks"].columns


@pytest.mark.parametrize(("gate", "figure"), [("50%", pytest.approx(6 / 20)), ("0%", None)])
def test_a_gate_that_is_wide_open_or_shut(gate, figure):
    assert lst_cli.check(fund(*STUCK, tools={"gate": gate})).tables["checks"]["with_gate"][0] == figure


@pytest.mark.parametrize("policy", ["waterfall", "pro-rata", "optimal-pro-rata", "cash-first"])
def test_with_nothing_due_in_cash_coverage_is_null_and_passes(policy):
    limits = [{"metric": "rcr", "breach": 1, "warn": 2}, {"metric": "cost", "breach": "1bp"}]
    file = etf(policy=policy, limits=limits)
    verdict, coverage = lst_cli.check(file), lst_cli.rcr(file, fail_under=1)
    assert (verdict.summary["status"], verdict.summary["basis"]) == ("ok", "firm")
    assert verdict.tables["checks"]["value"][:2] == [None, 0]
    assert (coverage.summary["rcr"], coverage.summary["shortfall"], coverage.exit_code) == (None, 0, 0)


@pytest.mark.parametrize("command", [*MEASURES, "capacity", "optimize", "swing", "simulate", "tools", "buckets"])
def test_every_command_takes_a_fund_that_redeems_in_kind(command):
    assert not re.search(r"\b(nan|inf)\b", getattr(lst_cli, command)(etf()).answer)


@pytest.mark.parametrize(("day", "rcr"), [(1, (2 + 1.1) / 10), (6, (2 + 6.6) / 10)])
def test_such_a_fund_still_has_to_meet_its_payments(day, rcr):
    file = etf(payments=[{"day": day, "amount": 10}])
    assert lst_cli.rcr(file, horizon=1).summary["rcr"] == pytest.approx(rcr)
    assert lst_cli.check(file).exit_code == 3


def test_what_is_pledged_cannot_be_delivered():
    file = fund(held("A", 100, 1, pledged="90%", **COSTS), dealing={"in_kind": "100%"})
    assert sum(lst_cli.simulate(file).tables["days"]["paid"]) == pytest.approx(10)


@pytest.mark.parametrize(("own", "most", "rcr"), [("100%", "50%", 6 / 10), ("25%", "50%", 6 / 15), ("100%", 0, 6 / 20)])
def test_a_scenario_limits_what_goes_in_kind(own, most, rcr):
    result = lst_cli.rcr(fund(*STUCK, dealing={"in_kind": own}), scenario=write("s.yaml", f"in_kind: {most}"))
    assert result.summary["rcr"] == pytest.approx(rcr)


def test_severe_takes_half_in_kind():
    result = lst_cli.rcr(fund(cash(100), dealing={"in_kind": "100%"}), scenario="severe")
    assert result.summary["rcr"] == pytest.approx(100 / (15 + 2))


def test_nights_history_and_reports_of_such_a_fund():
    file, batch = etf(), write("b.yaml", "funds: [f.yaml]")
    for day in ("2026-06-30", "2026-07-01"):
        night = lst_cli.batch(batch, as_of=day, out="out", history="h.db", archive="archive")
        assert night.exit_code == 0
    row = json.loads(Path("out/2026-07-01/results.json").read_text())["tables"]["results"][0]
    assert (row["rcr"], row["status"]) == (None, "ok")
    assert lst_cli.replay("out/2026-07-01", archive="archive").exit_code == 0
    assert lst_cli.history(history="h.db").exit_code == 0
    report = lst_cli.report(file, scenario="baseline", history="h.db")
    assert report.summary["status"] == "ok"
    page = b"".join(render(report, "html")).decode()
    assert "Nothing is due in cash" in page and "USD nan" not in page


def test_rule_22e4_classes_what_is_pledged_as_if_free():
    positions = (
        held("bond", 100, 100, asset_class="sovereign", settlement_days=1, pledged="30%"),
        held("slow", 50, 0.1, asset_class="corporate", settlement_days=1, pledged="50%"),
        cash(20),
        cash(-70, "repo", loan=True, maturity="2026-07-30"),
    )
    file = fund(*positions, as_of="2026-06-30", trade_size="5%", regimes="sec-22e4")
    result = lst_cli.buckets(file)
    assert result.tables["portfolio"]["weight"] == pytest.approx([1.2, 0, 0, 0.5], abs=2e-6)
    assert (result.summary["illiquid"], result.summary["highly_liquid_pledged"]) == pytest.approx((0.5, 30 / 120))
    assert "25% is pledged or lent" in result.answer
    checks = lst_cli.check(file).tables["checks"]
    assert checks["value"][checks["metric"].index("sec_illiquid")] == pytest.approx(0.5)
