from math import exp

import pytest

import lst_cli
from lst_cli.funds.stress.shocks import shocks_on
from tests.helpers import cash, codes, column, fund, held, message, write

EQUITY_FALL = "shocks: [{where: {asset_class: equity}, price_change: -10%}]"
RATES, CREDIT, YIELDS = (f"shocks: [{{{name}_change: 100bp}}]" for name in ("rate", "credit_spread", "yield"))
DOLLAR = "fx: {USD: 10%}"


def contract(underlying, value=0, **fields):
    return held("X", value, asset_class="derivative", **({"underlying": underlying} if underlying else {}), **fields)


def bond(**fields):
    return held("X", 1000, **{"asset_class": "corporate"} | fields)


def moved(position, scenario, **terms):
    """The position's change in value, and its exposure that could not be moved."""
    loaded = lst_cli.load_fund(fund(position, cash(5000), **terms))
    move = loaded.pricers.move(shocks_on(loaded, lst_cli.load_scenario(write("s.yaml", scenario))))
    return move.change[0], move.unshocked[0]


@pytest.mark.parametrize(
    ("position", "scenario", "change", "unshocked"),
    [
        (bond(duration=5, spread_duration=4), RATES, 1000 * (exp(-0.05) - 1), 0),
        (bond(duration=5, spread_duration=4), CREDIT, 1000 * (exp(-0.04) - 1), 0),
        (bond(duration=0.25, spread_duration=4, floating=True), YIELDS, -40, 0),
        (bond(asset_class="sovereign", duration=0.25, spread_duration=4), YIELDS, -2.5, 0),
        (
            bond(duration=5),
            "shocks: [{price_change: -10%, yield_change: 1%, rate_change: 1%}]",
            850 * exp(-0.05) - 1000,
            0,
        ),
        (bond(duration=200), YIELDS, -1000, 0),
        (bond(), RATES, 0, 1000),
        (bond(duration=0.25, floating=True), CREDIT, 0, 1000),
        (bond(), EQUITY_FALL, 0, 0),
        (bond(asset_class="equity"), RATES, 0, 0),
        (bond(asset_class="fund"), EQUITY_FALL, 0, 1000),
        (bond(asset_class="fund", duration=2), YIELDS, -20, 0),
        (bond(asset_class="fund", currency="EUR"), f"{DOLLAR}\n{EQUITY_FALL}", -1000 / 11, 1000),
        (contract("equity", notional=-2000), EQUITY_FALL, 200, 0),
        (contract("equity", 20, notional=1000, delta=0.5), EQUITY_FALL, -20, 0),
        (contract("equity", -20, notional=-1000, delta=-0.5), EQUITY_FALL, -50, 1000),
        (contract("equity", 20, notional=1000), EQUITY_FALL, -100, 0),
        (contract("equity", 20, notional=1000, option=True), EQUITY_FALL, 0, 1000),
        (contract("equity", notional=1000, delta=1), EQUITY_FALL, -100, 0),
        (contract("equity", notional=1000, delta=0.9), EQUITY_FALL, -90, 0),
        (contract("equity", notional=-1000, delta=-1.1), EQUITY_FALL, -110, 0),
        (contract("equity", notional=1000, delta=0.5, option=False), EQUITY_FALL, -50, 0),
        (contract("equity", 20, notional=1000, delta=0.95, strike=50), EQUITY_FALL, -20, 0),
        (contract("equity", 20, notional=1000, delta=1, option=True), EQUITY_FALL, -20, 0),
        (bond(segment="convertible", duration=2), EQUITY_FALL, -50, 0),
        (bond(segment="convertible", duration=2, delta=0.8), EQUITY_FALL, -80, 0),
        (bond(segment="convertible", duration=2), "shocks: [{price_change: -10%}]", -100, 0),
        (bond(segment="convertible", duration=2), "shocks: [{where: {id: X}, price_change: -10%}]", -100, 0),
        (
            bond(segment="convertible", duration=2),
            "shocks: [{rate_change: 1%}, {where: {asset_class: equity}, price_change: -10%, rate_change: 5%}]",
            1000 * (exp(-0.02) - 1) - 50,
            0,
        ),
        (bond(asset_class="other", name="Margin at North"), "shocks: [{price_change: -10%}]", 0, 0),
        (bond(asset_class="other", name="Marginal land"), "shocks: [{price_change: -10%}]", -100, 0),
        (bond(asset_class="equity", name="Margin Inc"), "shocks: [{price_change: -10%}]", -100, 0),
        (contract("equity", -20), EQUITY_FALL, 0, 20),
        (contract("equity", notional=1000, option=True), RATES, 0, 0),
        (contract("commodity", notional=1000), "shocks: [{where: {asset_class: other}, price_change: -10%}]", -100, 0),
        (
            contract("rates", notional=-1000, duration=8),
            "shocks: [{where: {asset_class: sovereign}, yield_change: 1%}]",
            80,
            0,
        ),
        (contract("rates", notional=-1000), RATES, 0, 1000),
        (contract("rates", notional=-1000), CREDIT, 0, 0),
        (contract("credit", notional=1000, duration=4), RATES, 0, 0),
        (contract("credit", notional=1000, duration=4), CREDIT, 1000 * (exp(-0.04) - 1), 0),
        (contract("credit", notional=1000), YIELDS, 0, 1000),
        (contract(None, notional=1000), EQUITY_FALL, 0, 1000),
        (contract(None, notional=1000), "shocks: [{where: {asset_class: derivative}, price_change: -10%}]", -100, 0),
        (contract("fx", notional=1000, currency="EUR"), "shocks: [{price_change: -10%}]", 0, 0),
        (contract("fx", notional=1000), DOLLAR, 0, 1000),
        (contract("fx", notional=1100, currency="EUR"), DOLLAR, -100, 0),
        (contract("fx", -20, notional=-1100, delta=-0.5, currency="EUR"), DOLLAR, -50, 1100),
        (contract("fx", 20, notional=1100, delta=0.5, currency="EUR"), DOLLAR, -20, 0),
        (contract("fx", 20, notional=1100, delta=0.5, currency="EUR"), "shocks: [{price_change: -10%}]", 0, 0),
        (contract("fx", 20, notional=1100, option=True, currency="EUR"), DOLLAR, 0, 1100),
    ],
)
def test_each_kind_of_position(position, scenario, change, unshocked):
    assert moved(position, scenario) == pytest.approx((change, unshocked))


@pytest.mark.parametrize(
    ("position", "change"),
    [
        (held("X", 1000, asset_class="equity", currency="USD"), 1000 * (0.9 * 1.1 / 0.98 - 1)),
        (held("X", 1000, asset_class="equity", currency="GBp"), 1000 * (0.9 * 0.95 / 0.98 - 1)),
        (held("X", 1000, asset_class="equity", currency="JPY"), -100),
        (cash(1000, "X", currency="USD"), 1000 * (1.1 / 0.98 - 1)),
        (contract("equity", 30, notional=1000, currency="USD"), -70 * 1.1 / 0.98 - 30),
        (contract("fx", 30, notional=1000, currency="USD", against="GBP"), 30 * (0.95 / 0.98 - 1) + 1000 * 0.15 / 0.98),
    ],
)
def test_currencies_in_a_euro_fund(position, change):
    scenario = f"fx: {{usd: 10%, GBP: -5%, other: -2%}}\n{EQUITY_FALL}"
    assert moved(position, scenario, currency="EUR") == pytest.approx((change, 0))


def test_capacity_moves_with_the_price_and_the_currency():
    path = fund(held("A", 1000, 10, asset_class="equity", currency="USD"), currency="EUR")
    result = lst_cli.rcr(path, scenario=write("s.yaml", f"{DOLLAR}\n{EQUITY_FALL}"))
    assert column(result, "daily_capacity") == pytest.approx([9.9])


@pytest.mark.parametrize(("value", "said"), [(49, False), (51, True)])
def test_the_answer_says_when_over_five_percent_is_unshocked(value, said):
    path = fund(cash(1000 - value), held("B", value, 10, asset_class="corporate"))
    result = lst_cli.rcr(path, scenario=write("s.yaml", RATES))
    assert ("could not move" in result.answer) is said and "no-duration" in codes(result)


def test_derivatives_without_a_notional_are_counted_however_little_they_are_worth():
    path = fund(cash(1000), contract("equity"), contract(None) | {"id": "Y"})
    assert "2 derivatives" in message(lst_cli.rcr(path, scenario=write("s.yaml", EQUITY_FALL)), "no-notional")
