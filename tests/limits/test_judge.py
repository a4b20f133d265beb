import math
import pickle

import pytest

import lst_cli
from lst_cli.limits.judge import judge, judge_further, judge_what_applies
from lst_cli.limits.rulebook import Rulebook
from lst_cli.models.limits import Limit
from lst_cli.views.verdict import verdict_warnings
from tests.helpers import cash, fund, held, write

RCR = {"metric": "rcr", "breach": 1}


def judged(file, *limits, scenarios=("baseline",)):
    book = Rulebook([lst_cli.load_scenario(one) for one in scenarios], [Limit(**one) for one in limits])
    return judge(lst_cli.load_fund(file), book)


def test_each_limit_has_its_own_horizon_and_a_check_can_be_sent_as_it_is():
    verdict = judged(fund(held("A", 1000, 50)), RCR | {"warn": 1.5}, RCR | {"horizon": 2})
    assert [(one.horizon, one.value, one.limit, one.status) for one in verdict.checks] == [
        (5, 1.25, 1.5, "warn"),
        (2, 0.5, 1, "breach"),
    ]
    assert verdict.status == "breach" and pickle.loads(pickle.dumps(verdict.checks)) == verdict.checks


@pytest.mark.parametrize(
    ("limits", "levels"),
    [
        ([RCR | {"breach": 0.5}, RCR | {"breach": 0.8}], (None, 0.8)),
        ([RCR | {"warn": 2}, RCR | {"breach": 1.2, "policy": "waterfall", "horizon": 5}], (2, 1.2)),
        ([{"metric": "rcr", "warn": 1.2}], (1.2, 1)),
        ([{"metric": "rcr", "warn": 0.8}], (None, 1)),
        (
            [{"metric": "shortfall", "breach": "5%"}, {"metric": "shortfall", "warn": "1%", "breach": "9%"}],
            (0.01, 0.05),
        ),
    ],
)
def test_of_several_limits_on_one_thing_the_strictest_is_listed(limits, levels):
    (check,) = judged(fund(held("A", 1000, 10)), *limits).checks
    assert (check.warn, check.breach) == levels


@pytest.mark.parametrize(
    ("limits", "ruled"),
    [
        ([], ["baseline", "dry"]),
        ([{"metric": "no_data_weight", "breach": "5%"}], ["baseline", "dry"]),
        ([{"metric": "time_to_liquidity", "breach": 99}], ["baseline", "dry"]),
        ([{"metric": "shortfall", "warn": "50%"}], ["baseline", "dry"]),
        ([{"metric": "shortfall", "breach": "50%"}], []),
        ([{"metric": "breaking_redemption", "breach": 0, "scenario": "baseline"}], []),
        ([{"metric": "shortfall", "breach": "50%", "scenario": "dry"}], ["baseline"]),
        ([{"metric": "shortfall", "breach": "50%", "scenario": "severe"}], ["baseline", "dry"]),
    ],
)
def test_coverage_has_to_reach_one_unless_a_breach_level_says_otherwise(limits, ruled):
    dry = write("dry.yaml", "shocks: [{volume_multiplier: 0.5}]")
    verdict = judged(fund(held("A", 1000, 10)), *limits, scenarios=["baseline", dry])
    assert [check.scenario for check in verdict.breaches if check.metric == "rcr"] == ruled


def test_a_level_on_missed_payments_under_one_scenario_excuses_none_under_another():
    file = fund(held("A", 1000, 10), payments=[{"day": 1, "amount": 20}])
    allowed = {"metric": "missed_payments", "breach": "5%", "scenario": "same"}
    verdict = judged(file, allowed, RCR | {"breach": 0}, scenarios=["baseline", write("same.yaml", "shocks: []")])
    assert [(check.scenario, check.metric) for check in verdict.breaches] == [("baseline", "missed_payments")]


def test_a_payment_that_is_met_only_on_an_assumption_is_listed_beside_other_limits():
    """50 a day meets 80 on day 2, but not if sales take two days to settle."""
    file = fund(held("A", 1000, 50), payments=[{"day": 2, "amount": 80}])
    verdict = judged(file, RCR | {"breach": 0})
    assert (verdict.status, verdict.basis, verdict.deciding.metric) == ("ok", "assumed", "missed_payments")


def test_a_gap_in_the_data_is_one_breach_under_any_number_of_scenarios():
    file = fund(cash(500), held("gap", 500))
    verdict = judged(file, {"metric": "no_data_weight", "breach": "5%"}, scenarios=["baseline", "esma-2019"])
    assert sum(check.fails for check in verdict.checks) == 2 and len(verdict.breaches) == 1


def test_a_scenario_that_cannot_be_applied_is_refused_and_the_others_are_judged():
    scenarios = [lst_cli.load_scenario(one) for one in ("baseline", write("flows.yaml", "redemption: var99"))]
    loaded = lst_cli.load_fund(fund(cash(100)))
    verdict = judge_what_applies(loaded, Rulebook(scenarios))
    assert list(verdict.refused) == ["flows"] and [trial.scenario.name for trial in verdict.trials] == ["baseline"]
    with pytest.raises(lst_cli.InputError):
        judge(loaded, Rulebook(scenarios))


def test_further_scenarios_are_held_to_the_limits_that_name_none():
    verdict = judged(fund(held("A", 1000, 100)), RCR | {"breach": 2})
    further = [
        lst_cli.load_scenario(one) for one in ("baseline", write("dry.yaml", "shocks: [{volume_multiplier: 0.5}]"))
    ]
    (check,) = judge_further(verdict, further).breaches
    assert (check.scenario, check.value, check.limit, verdict.status) == ("dry", 1.25, 2, "ok")


@pytest.mark.parametrize("limits", [[], [{"metric": "rcr", "warn": 1}]])
def test_a_fund_that_is_wiped_out_is_in_breach_whatever_the_limits(limits):
    file = fund(held("A", 4000, 1e5), cash(-3000))
    crash = write("crash.yaml", "horizon: 3\nshocks: [{price_change: -30%}]")
    verdict = judged(file, *limits, scenarios=[crash])
    first = verdict.checks[0]
    assert (verdict.status, first.metric, first.horizon) == ("breach", "net_assets", 3)
    assert first.value == pytest.approx(-200)
    assert all(math.isnan(one.value) and one.fails for one in verdict.checks[1:])


def test_a_figure_that_cannot_be_computed_breaches_and_says_why():
    verdict = judged(fund(held("A", 1000, 100)), {"metric": "cost", "breach": "1%"})
    assert verdict.status == "breach" and "no half_spread for A" in verdict_warnings(verdict).warnings[0].message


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
