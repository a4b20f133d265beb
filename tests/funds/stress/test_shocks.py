import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, refusal, write

BY_RATING = "shocks: [{where: {asset_class: corporate, rating: {max: BB+}}, credit_spread_change: 5%}]"


@pytest.mark.parametrize(
    ("position", "warned"),
    [
        (held("B", 60, asset_class="corporate"), True),
        (held("B", 40, asset_class="corporate"), False),
        (held("B", 60, asset_class="corporate", rating="A"), False),
        (held("B", 60, asset_class="sovereign"), False),
        (held("C", 0, asset_class="derivative", underlying="credit", notional=-60), True),
    ],
)
def test_unrated_credit_under_a_shock_by_rating(position, warned):
    result = lst_cli.rcr(fund(position, cash(950)), scenario=write("s.yaml", BY_RATING))
    assert ("unrated-shock" in codes(result)) is warned


@pytest.mark.parametrize(("multiplier", "warned"), [(0.9, True), (0.3, False)])
def test_a_flag_that_makes_the_scenario_milder(multiplier, warned):
    path = fund(held("A", 100, 10, asset_class="equity"))
    result = lst_cli.rcr(path, scenario="severe", volume_multiplier=multiplier)
    assert ("milder-scenario" in codes(result)) is warned


def test_only_market_shocks_reach_a_derivative_through_its_underlying():
    future = {"id": "F", "asset_class": "derivative", "underlying": "equity", "market_value": 10, "notional": 100}
    path = fund(cash(990), future | {"daily_traded_value": 50})
    scenario = "shocks: [{where: {asset_class: equity}, volume_multiplier: 0.5, price_change: -5%}]"
    result = lst_cli.rcr(path, scenario=write("s.yaml", scenario))
    assert result.summary["net_assets"] == 995 and column(result, "daily_capacity")[1] == 5
    assert "rule-matches-nothing" not in codes(result)


@pytest.mark.parametrize(("moves", "said"), [("{GBP: 1%, GBp: 2%}", "twice"), ("{USD: -100%}", "at least -99%")])
def test_currency_moves_that_are_refused(moves, said):
    assert said in refusal(lst_cli.load_scenario, write("s.yaml", f"fx: {moves}"))
