import random

import pytest

import lst_cli
from tests.helpers import cash, fund, held, write

RCR = {"metric": "rcr", "breach": 1}
COSTS = {"half_spread": "10bp", "volatility": "30%"}
FALL = "other_outflows: 2%\nshocks: [{price_change: -10%, volume_multiplier: 0.5}]"


def mixed(k, limit):
    """A fund file at k times its size, written without the code under test."""
    future = {"asset_class": "derivative", "notional": -500 * k, "days_to_liquidate": 2 * k}
    return fund(
        cash(30 * k),
        held("A", 500 * k, 200, **COSTS),
        held("B", 300 * k, 90, settlement_days=2, **COSTS),
        held("C", 150 * k, days_to_liquidate=1.5 * k, **COSTS),
        held("hedge", 10 * k, margined=False, **future, **COSTS),
        net_assets=1000 * k,
        limits=[limit],
    )


@pytest.mark.parametrize(
    "limit",
    [
        RCR,
        RCR | {"policy": "cash-first", "breach": 0.9},
        {"metric": "shortfall", "breach": "1%"},
        {"metric": "time_to_liquidity", "breach": 3},
        {"metric": "breaking_redemption", "breach": "30%"},
        {"metric": "sec_illiquid", "breach": "15%"},
        {"metric": "sec_highly_liquid", "breach": "50%"},
        {"metric": "illiquid_share", "breach": "15%"},
        {"metric": "cost", "breach": "33bp"},
    ],
    ids=str,
)
def test_just_under_the_capacity_passes_and_just_over_fails(limit):
    scenario = write("fall.yaml", FALL)
    k = lst_cli.capacity(mixed(1, limit), scenario=scenario).summary["headroom"]
    assert 0 < k < 1000
    assert lst_cli.check(mixed(k * (1 - 1e-6), limit), scenario=scenario).exit_code == 0
    assert lst_cli.check(mixed(k * (1 + 1e-6), limit), scenario=scenario).exit_code == 3


def test_each_limit_has_its_own_size_and_the_least_binds():
    limits = [RCR, RCR | {"horizon": 2}, {"metric": "no_data_weight", "breach": "1%"}, {"metric": "rcr", "warn": 9}]
    result = lst_cli.capacity(fund(cash(100), held("A", 900, 60, settlement_days=0), limits=limits))
    assert result.tables["limits"]["capacity"] == [pytest.approx(3000), pytest.approx(1200), None]
    assert result.summary["headroom"] == pytest.approx(1.2) and "can grow to USD 1,200" in result.answer


def test_the_cautious_capacity_is_given_beside_it():
    result = lst_cli.capacity(fund(held("A", 1000, 100)))
    assert [result.summary[key] for key in ("capacity", "cautious_capacity")] == pytest.approx([2500, 1500])


def test_a_fund_over_its_capacity_is_told_how_far():
    result = lst_cli.capacity(fund(held("A", 1000, 10)))
    assert result.summary["capacity"] == pytest.approx(250) and "over its capacity" in result.answer


def test_no_size_passes_without_data_and_that_is_not_known():
    result = lst_cli.capacity(fund(held("A", 1000)))
    assert result.summary["capacity"] == 0 and "no liquidity data" in result.answer


@pytest.mark.parametrize(("daily", "capacity"), [(39_000, pytest.approx(975_000)), (41_000, None)])
def test_nothing_is_sought_beyond_a_thousand_times(daily, capacity):
    assert lst_cli.capacity(fund(held("A", 1000, daily))).summary["capacity"] == capacity


@pytest.mark.parametrize("daily", [430, 470, 500, 530])
def test_a_narrow_peak_of_cost_is_not_stepped_over(daily):
    """Impact grows as the root of the sale until that fills a day, then falls. The limit is 99.5% of that peak."""
    position = held("A", 1000, daily, half_spread=0, volatility="30%", participation="4%")
    position["daily_traded_value"] = daily / 0.04
    peak = 0.4 * 0.3 / 260**0.5 * 0.04**0.5
    result = lst_cli.capacity(fund(position, limits=[{"metric": "cost", "breach": 0.995 * peak}]))
    assert result.summary["capacity"] == pytest.approx(0.995**2 * daily / 0.2, rel=1e-6)


def test_payments_grow_with_the_fund():
    """Day 2 brings 50k of cash and 2 × 45 of sales, against a payment of 80k."""
    limits = [{"metric": "rcr", "breach": 0}]  # which leaves the unwritten rule on payments
    file = fund(cash(50), held("A", 950, 45), payments=[{"day": 2, "amount": 80}], limits=limits)
    assert lst_cli.capacity(file).summary["headroom"] == pytest.approx(3, rel=1e-6)


def test_a_fund_that_is_too_large_on_assumptions_is_told_their_hopeful_end():
    result = lst_cli.capacity(fund(held("A", 1000, settlement_days=0), assumptions=[{"daily_traded_value": 300}]))
    assert (
        result.summary["capacity"] == pytest.approx(750) and "hopeful end, the capacity is USD 1,500" in result.answer
    )


@pytest.mark.parametrize("policy", ["pro-rata", "waterfall"])
@pytest.mark.parametrize("seed", range(3))
def test_no_size_under_the_capacity_breaks_a_limit_on_cost(policy, seed):
    """The limit is just under a peak of the cost, which `cost` finds on a fine grid of smaller volumes."""
    draw = random.Random(seed)
    shares = [(f"E{row}", draw.uniform(3, 20), draw.choice([0.15, 0.6])) for row in range(3)]

    def written(k, **terms):
        rows = [held(id, 20 * k, daily, half_spread="5bp", volatility=risk) for id, daily, risk in shares]
        return fund(*rows, policy=policy, **terms)

    sizes = [1.03**step for step in range(75)]
    costs = [lst_cli.cost(written(k), policy=policy).summary["cost"] for k in sizes]
    peak = next(at for at in range(1, 74) if costs[at - 1] < costs[at] > costs[at + 1])
    limits = [{"metric": "cost", "breach": costs[peak] * 0.9999}, {"metric": "rcr", "breach": 0.001}]
    assert lst_cli.capacity(written(1, limits=limits)).summary["headroom"] < sizes[peak]
