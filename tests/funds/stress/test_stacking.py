"""The stack is a second way to a fund's figures, so it is held to the ordinary one, digit for digit."""

import random

import numpy as np
import pytest

import lst_cli
from lst_cli.funds.stress.case import CostTerms
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.limits import METRICS, Limit
from lst_cli.models.scenario import ScenarioFile
from lst_cli.verdict.judge import judge_scenario, stacked_gauges
from lst_cli.verdict.rulebook import Rulebook, StressTerms
from tests.helpers import cash, fund

CLASSES = ["equity", "equity", "corporate", "sovereign", "fund"]
LIMITS = [Limit(metric=name, breach=1) for name in METRICS] + [
    Limit(metric="rcr", breach=1, horizon=2),
    Limit(metric="rcr", warn=1, policy="cash-first"),
]
STOCK = {"id": "A", "asset_class": "equity", "market_value": 100, "daily_traded_value": 50}


def some(draw, **choices):
    """Each key half of the time, with one of its values."""
    return {key: draw.choice(values) for key, values in choices.items() if draw.random() < 0.5}


def any_fund(draw):
    positions = [
        {"id": f"P{number}", "market_value": draw.lognormvariate(10, 1) * (-0.1 if number % 7 == 6 else 1)}
        | {"daily_traded_value": draw.lognormvariate(11, 2)}
        | some(draw, asset_class=CLASSES, settlement_days=[0, 1, 3], currency=["USD", "EUR"], duration=[2, 9])
        | some(draw, rating=["AA", "BB"], half_spread=[0.001], volatility=[0.2])
        for number in range(draw.choice([1, 3, 12, 150]))
    ]
    positions[-1] |= some(draw, sellable=[0, 0.3], daily_traded_value=[0, None, 1e-9])
    positions += [
        {"id": f"C{number}", "asset_class": "cash", "market_value": draw.uniform(-300, 900)}
        | some(draw, currency=["EUR"], settlement_days=[2])
        for number in range(draw.randrange(4))
    ]
    terms = some(
        draw,
        policy=["pro-rata"],
        net_assets=[sum(one["market_value"] for one in positions) * times for times in (0.5, 1.2)],
        dealing=[{"notice_days": 2}, {"in_kind": 0.3}],
        assumptions=[[{"days_to_liquidate": 7}]],
    )
    return lst_cli.load_fund(fund(*positions, fx_rates={"EUR": 1.1}, **terms))


def any_scenario(draw, name):
    filters = [{"asset_class": "equity"}, {"asset_class": "corporate"}, {"rating": "BB"}, {"id": "none"}]
    shocks = [
        some(draw, where=filters, volume_multiplier=[0.1, 0.5, 2], price_change=[-1, -0.6, -0.1, 0, 0.2])
        | some(draw, **{draw.choice(["yield_change", "rate_change", "credit_spread_change"]): [0.02, -0.01]})
        | some(draw, **{draw.choice(["sellable", "spread_multiplier"]): [0.4]})
        for _ in range(draw.randrange(4))
    ]
    terms = some(draw, redemption=[0.01, 0.3, 1], other_outflows=[0.05], horizon=[1, 30], fx=[{"EUR": -0.2}])
    terms |= some(draw, margin_stand_in=[True], margin_days=[3])
    return Scenario(name, ScenarioFile(shocks=shocks, **terms), is_bundled=False)


def facts(trial):
    gauge = trial.gauge
    return {
        "terms": (gauge.policy, gauge.horizon, gauge.redemption),
        "checks": [
            (one.metric, one.policy, one.horizon, one.value, one.status, one.bottleneck) for one in trial.checks
        ],
        "warnings": [*gauge.warnings, *gauge.payment_warnings, *trial.warnings],
        "curve": tuple(gauge.curve),
    }


@pytest.mark.parametrize("seed", range(60))
def test_a_stack_gives_what_each_scenario_gives_alone(seed):
    draw = random.Random(seed)
    held, rulebook = any_fund(draw), Rulebook([any_scenario(draw, f"s{number}") for number in range(6)], LIMITS)
    stacked = stacked_gauges(held, rulebook)
    for scenario in rulebook.scenarios:
        alone = judge_scenario(held, scenario, rulebook)
        assert (scenario.name in stacked) == (alone.wiped_out is None)
        if alone.gauge:
            np.testing.assert_equal(
                facts(judge_scenario(held, scenario, rulebook, stacked[scenario.name])), facts(alone)
            )


def stacked_names(held, terms=None, **scenarios):
    listed = [Scenario(name, ScenarioFile(**keys)) for name, keys in scenarios.items()]
    return list(stacked_gauges(lst_cli.load_fund(held), Rulebook(listed, terms=terms or StressTerms())))


@pytest.mark.parametrize(
    "keys",
    [
        {"other_outflows": 0.1, "other_outflows_day": 1},
        {"rollover": 0.5},
        {"max_cost": 0.01},
        {"redemption": "worst"},
        {"redemption": 0},
        {"shocks": [{"price_change": -1}]},
    ],
)
def test_a_scenario_that_is_not_plain_is_left_out(keys):
    assert stacked_names(fund(STOCK), plain={}, other=keys) == ["plain"]


@pytest.mark.parametrize(
    ("position", "terms"),
    [
        (cash(10), {"policy": "cash-first"}),
        (cash(10), {"policy": "optimal-pro-rata"}),
        (cash(10), {"skip_least_liquid": 0.1}),
        (cash(10), {"payments": [{"day": 1, "amount": 5}]}),
        ({"id": "B", "market_value": 5, "pledged": 0.5}, {}),
        ({"id": "B", "market_value": 5, "maturity": "2030-01-01"}, {"as_of": "2029-12-01"}),
        ({"id": "B", "market_value": 5, "asset_class": "derivative"}, {}),
    ],
)
def test_a_fund_that_is_not_plain_is_left_out(position, terms):
    assert stacked_names(fund(STOCK, position, **terms), plain={}) == []


@pytest.mark.parametrize("terms", [StressTerms(horizon=2), StressTerms(cost_terms=CostTerms(max_cost=0.01))])
def test_terms_that_replace_the_scenarios_leave_all_out(terms):
    assert stacked_names(fund(STOCK), terms, plain={}) == []
