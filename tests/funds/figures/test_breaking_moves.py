import math

import pytest

import lst_cli
from tests.helpers import cash, fund, held, write


def moves(*positions, scenario=None, **terms):
    result = lst_cli.ladder(fund(*positions, **terms), scenario=scenario and write("s.yaml", scenario))
    return {row["move"]: row for row in result.tables["breaking_moves"]}


def derivative(underlying, notional, **fields):
    return held("D", 0, asset_class="derivative", underlying=underlying, notional=notional, **fields)


@pytest.mark.parametrize(
    ("position", "move", "missed", "gone"),
    [
        (derivative("rates", 4000, duration=10), "rates-up", -math.log(0.975) / 10, -math.log(0.75) / 10),
        (derivative("rates", -4000, duration=10), "rates-down", math.log(1.025) / 10, math.log(1.25) / 10),
        (derivative("credit", 4000, spread_duration=5), "credit", -math.log(0.975) / 5, -math.log(0.75) / 5),
        (derivative("equity", 2000), "equity-down", 0.05, 0.5),
        (derivative("equity", -500), "equity-up", 0.2, None),
        (derivative("fx", 4000, currency="EUR"), "currency-up", 1 / 0.975 - 1, 1 / 0.75 - 1),
        (derivative("fx", -4000, currency="EUR"), "currency-down", 1 - 1 / 1.025, 1 - 1 / 1.25),
    ],
)
def test_each_move_breaks_only_the_fund_that_is_exposed_to_it(position, move, missed, gone):
    found = moves(cash(100), held("dark", 900, 0), position)
    row = found.pop(move)
    assert (row["missed_at"], row["wiped_out_at"]) == pytest.approx((missed, gone), abs=1e-7)
    assert {(one["missed_at"], one["wiped_out_at"]) for one in found.values()} == {(None, None)}


@pytest.mark.parametrize(
    ("scenario", "missed"),
    [
        ("shocks: [{price_change: -1%}]", 0.15),
        ("shocks: [{volume_multiplier: 0.5}]", 0.1),
        ("margin_days: 2", 0.25),
        ("other_outflows: 5%\nother_outflows_day: 1", 0.1),
        ("other_outflows: 50%\nother_outflows_day: 1", 0),
        ("max_cost: 1bp", 0.05),
    ],
)
def test_the_rest_of_the_scenario_stays(scenario, missed):
    bond = held("B", 950, 100, half_spread="5bp", volatility="5%")
    found = moves(cash(50), bond, derivative("equity", 1000), scenario=scenario)
    assert found["equity-down"]["missed_at"] == pytest.approx(missed, abs=1e-7)


def test_what_a_move_cannot_reach_is_given_beside_its_null():
    row = moves(cash(100), derivative("rates", 400))["rates-up"]
    assert (row["missed_at"], row["unshocked_weight"]) == (None, 4)


def test_a_fund_can_lose_everything_that_it_holds():
    row = moves(held("a", 100, 10, asset_class="equity", pledged=1), held("debt", -50))["equity-down"]
    assert (row["missed_at"], row["wiped_out_at"]) == pytest.approx((0, 0.5), abs=1e-7)


def test_a_narrow_range_of_moves_is_found_where_an_option_has_lost_its_value():
    """The call is 60 x up to a fall of 10%, and then 10 − 40 x, against cash of 5.5."""
    option = {"asset_class": "derivative", "underlying": "equity", "notional": 200, "delta": 0.5, "margined": True}
    positions = held("call", 10, counterparty="N", **option), derivative("equity", -40, counterparty="N")
    found = moves(cash(5.5), held("dark", 84.5, 0), *positions)
    assert found["equity-down"]["missed_at"] == pytest.approx(5.5 / 60, abs=1e-7)
