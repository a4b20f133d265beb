import math
from dataclasses import FrozenInstanceError

import pytest

import lst_cli
from lst_cli.limits.judge import judge
from lst_cli.limits.rulebook import Rulebook
from lst_cli.models.limits import Limit
from tests.helpers import cash, fund, held, write


def judged(file, *limits, scenarios=("baseline",), **rules):
    book = Rulebook([lst_cli.load_scenario(one) for one in scenarios], [Limit(**one) for one in limits], **rules)
    return judge(lst_cli.load_fund(file), book)


def test_given_limits_come_before_the_funds_own_and_each_has_its_horizon():
    file = fund(held("A", 1000, 50), limits=[{"metric": "rcr", "horizon": 2, "breach": 1}])
    verdict = judged(file, {"metric": "rcr", "warn": 1.5, "breach": 1})
    assert [(one.owner, one.horizon, one.value, one.level, one.status) for one in verdict.checks] == [
        ("given", 5, 1.25, 1.5, "warn"),
        ("fund", 2, 0.5, 1, "breach"),
    ]
    assert verdict.status == "breach"
    with pytest.raises(FrozenInstanceError):
        verdict.checks[1].status = "ok"


def test_default_limits_hold_only_when_asked_for_and_no_stated_one_is_run():
    file = fund(held("A", 1000, 10), limits=[{"metric": "rcr", "scenario": "severe", "breach": 0.01}])
    assert judged(file).checks == []
    verdict = judged(file, defaults=True)
    assert [(one.metric, one.status) for one in verdict.checks] == [("rcr", "breach"), ("missed_payments", "ok")]
    assert [one.code for one in verdict.warnings] == ["limit-not-checked"]
    assert [one.owner for one in judged(file, scenarios=["baseline", "severe"], defaults=True).checks] == ["fund"]


@pytest.mark.parametrize("limits", [[], [{"metric": "rcr", "warn": 1}]])
def test_a_fund_that_is_wiped_out_is_in_breach_whatever_the_limits(limits):
    file = fund(held("A", 4000, 1e5), cash(-3000))
    crash = write("crash.yaml", "horizon: 3\nshocks: [{price_change: -30%}]")
    verdict = judged(file, *limits, scenarios=[crash])
    first = verdict.checks[0]
    assert (verdict.status, first.metric, first.horizon) == ("breach", "net_assets", 3)
    assert first.value == pytest.approx(-200)
    assert all(math.isnan(one.value) and one.status == "warn" for one in verdict.checks[1:])


def test_a_figure_that_cannot_be_computed_breaches_and_says_why():
    verdict = judged(fund(held("A", 1000, 100)), {"metric": "cost", "breach": "1%"})
    assert verdict.status == "breach" and "no half_spread for A" in verdict.warnings[0].message


def test_each_metric_has_its_own_bottleneck():
    costs = {"half_spread": "1bp", "volatility": "1%"}
    file = fund(
        held("big", 700, 40, **costs),
        held("slow", 60, 1, **costs),
        held("dear", 200, 200, half_spread="5%", volatility="1%"),
        held("gap", 30),
        held("sliver", 10),
    )
    limits = [
        {"metric": "rcr", "breach": 1},
        {"metric": "rcr", "policy": "pro-rata", "breach": 1},
        {"metric": "cost", "breach": "1%"},
        {"metric": "no_data_weight", "breach": "1%"},
        {"metric": "assumed_weight", "breach": "1%"},
        {"metric": "sec_illiquid", "breach": "1%"},
        {"metric": "sec_highly_liquid", "breach": "1%"},
    ]
    found = [one.bottleneck for one in judged(file, *limits).checks]
    assert found == ["big", "gap", "dear", "gap", None, "slow", "big"]


def test_a_position_that_is_left_out_is_no_bottleneck():
    file = fund(held("A", 990, 10), held("gap", 10), policy="pro-rata", skip_least_liquid="1%")
    assert judged(file, {"metric": "rcr", "breach": 1}).checks[0].bottleneck == "A"


@pytest.mark.parametrize(("terms", "illiquid"), [({}, 1), ({"trade_size": "5%"}, 0)])
def test_rule_22e4_uses_the_funds_trade_size(terms, illiquid):
    verdict = judged(fund(held("A", 1000, 20), **terms), {"metric": "sec_illiquid", "breach": "15%"})
    assert verdict.checks[0].value == illiquid
