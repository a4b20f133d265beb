"""What a file's hints mean for a sale: restrictions, currencies, distress, and what is sold in one piece."""

import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, refusal, write

DATED = {"as_of": "2026-06-30"}


def covered(*positions, **terms):
    """What the positions raise within five days, beside an illiquid rest that makes the fund 100."""
    rest = held("rest", 100 - sum(position["market_value"] for position in positions), 0)
    return pytest.approx(20 * lst_cli.rcr(fund(*positions, rest, **terms)).summary["rcr"])


def building(value=100, **fields):
    return held("B", value, **{"asset_class": "property", "days_to_liquidate": 10} | fields)


@pytest.mark.parametrize(
    ("fields", "raised"),
    [
        ({"daily_traded_value": 1000}, 0),
        ({"daily_traded_value": 1000, "days_to_liquidate": 10}, 0),
        ({"asset_class": "cash"}, 0),
        ({"asset_class": "cash", "sellable": 0.5}, 20),
        ({"days_to_liquidate": 10}, 20),
        ({"daily_limit": 1, "price": 2}, 10),
        ({"asset_class": "fund", "dealing_frequency": "daily", "daily_traded_value": 1}, 40),
    ],
)
def test_only_the_users_own_word_frees_what_is_restricted(fields, raised):
    assert covered(held("R", 40, restricted=True, **fields)) == raised


@pytest.mark.parametrize("dated", [{}, {"pledged": 0}])
def test_blocked_cash_pays_no_overdraft(dated):
    assert covered(cash(30, "blocked", restricted=True), cash(10, **dated), cash(-10, "overdraft")) == 0


def test_a_restricted_lot_leaves_the_market_to_the_free_one():
    assert covered(held("S", 40, 2, restricted=True), held("S", 40, 2)) == 10


@pytest.mark.parametrize(("fields", "liquid"), [({"restricted": True}, 0), ({"sellable": 0.25}, 0.25), ({}, 1)])
def test_what_cannot_be_sold_is_no_liquid_asset(fields, liquid):
    path = fund(held("G", 100, asset_class="sovereign", rating="AAA", **fields))
    assert lst_cli.hqla(path).summary["liquid_share"] == liquid


@pytest.mark.parametrize(
    ("own", "fields", "day"),
    [
        ("USD", {"currency": "JPY"}, 2),
        ("USD", {"currency": "JPY", "settlement_days": 0}, 1),
        ("JPY", {"currency": "JPY"}, 1),
        ("JPY", {"currency": "EUR"}, 1),
        ("JPY", {}, 1),
    ],
)
def test_cash_that_has_to_be_exchanged_takes_a_day(own, fields, day):
    assert lst_cli.rcr(fund(cash(100, **fields), currency=own)).summary["time_to_liquidity"] == day


@pytest.mark.parametrize(
    ("fields", "repaid"),
    [
        ({"rating": "CCC"}, 40),
        ({"rating": "CCC-"}, 0),
        ({"price": 70}, 40),
        ({"price": 69}, 0),
        ({"face_value": 80}, 0),
        ({"face_value": 41, "price": 0.98}, 40),
        ({}, 40),
    ],
)
def test_a_bond_in_distress_does_not_repay(fields, repaid):
    assert covered(held("B", 40, 0, asset_class="corporate", maturity="2026-07-02", **fields), **DATED) == repaid


def test_a_long_bond_is_cheap_without_being_in_distress():
    path = fund(held("B", 100, 0, asset_class="sovereign", maturity="2027-07-30", price=50), **DATED)
    assert lst_cli.rcr(path, horizon=300).summary["rcr"] == 5


@pytest.mark.parametrize("policy", ["waterfall", "pro-rata", "cash-first"])
@pytest.mark.parametrize(
    ("fields", "volume", "day"),
    [
        ({}, 1, 10),
        ({"settlement_days": 3}, 1, 13),
        ({"settlement_days": 3}, 0.4, 28),
        ({"asset_class": "infrastructure", "segment": "wind"}, 1, 10),
        ({"asset_class": "equity", "whole": True, "daily_traded_value": 300}, 1, 4),
        ({"asset_class": "equity", "segment": "property", "sector": "real_estate"}, 1, 2),
        ({"whole": False}, 1, 2),
    ],
)
def test_what_is_sold_whole_pays_when_its_sale_would_have_ended(policy, fields, volume, day):
    result = lst_cli.rcr(fund(building(**fields)), policy=policy, volume_multiplier=volume)
    assert result.summary["time_to_liquidity"] == day


def test_a_fall_in_its_price_does_not_move_that_day():
    scenario = write("s.yaml", "shocks: [{where: {asset_class: real_estate}, price_change: -30%}]")
    result = lst_cli.rcr(fund(cash(10), building(90)), scenario=scenario, horizon=10)
    assert (result.summary["time_to_liquidity"], result.summary["rcr"]) == pytest.approx((10, 73 / 14.6))
    assert column(result, "daily_capacity")[1] == pytest.approx(6.3)


def test_the_breaking_volume_is_that_at_which_a_building_comes_too_late():
    result = lst_cli.reverse_stress(fund(cash(10), building(90, settlement_days=5)), horizon=30, redemption=0.2)
    assert result.summary["breaking_volume_multiplier"] == pytest.approx(10 / 25)


def test_no_command_pays_leavers_from_a_building_before_it_is_sold():
    path = fund(building(half_spread=0, volatility=0))
    assert "sale-after-horizon" in codes(lst_cli.schedule(path))
    assert lst_cli.simulate(path).summary["days"] == 10


def test_the_estimate_for_property_and_its_range():
    path = fund(cash(10), held("B", 90, asset_class="property"), assumptions=["estimated"])
    assert lst_cli.rcr(path).summary["time_to_liquidity"] == 190
    slower = lst_cli.check(path, horizon=200).tables["checks"][0]
    assert (slower["value"], slower["cautious"]) == pytest.approx((5, 0.5))


@pytest.mark.parametrize("position", [held("X", 10, whole=True), cash(10, "X", whole=True)])
def test_whole_needs_a_time_to_sell(position):
    said = refusal(lst_cli.rcr, fund(cash(90), position))
    assert "f.yaml, line 5, whole: X is to be sold whole, but has no time to sell" in said


def test_property_without_a_time_to_sell_is_only_missing_data():
    assert lst_cli.rcr(fund(cash(10), held("B", 90, asset_class="property"))).summary["no_data_weight"] == 0.9
