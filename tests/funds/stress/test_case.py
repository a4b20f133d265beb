import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, refusal, write


@pytest.mark.parametrize(
    ("positions", "terms", "rcr"),
    [
        ([cash(25), cash(-20, "overdraft"), held("halted", 95, 0)], {}, 0.25),
        ([cash(5), cash(-25, "overdraft"), held("a", 120, 1)], {}, 5 / 1.2 / 20),
        ([held("a", 100, 100)], {"net_assets": 125}, 4),
        ([held("a", 100, 100)], {"net_assets": 100.005}, 5),
        ([held("a", 100, 10, settlement_days=2)], {"dealing": {"notice_days": 1, "settlement_days": 2}}, 1),
    ],
)
def test_cash_leverage_remainder_and_dealing_terms(positions, terms, rcr):
    assert lst_cli.rcr(fund(*positions, **terms)).summary["rcr"] == pytest.approx(rcr)


def test_a_flag_beats_the_scenario():
    path, scenario = (
        fund(held("a", 100, 1)),
        write("s.yaml", "redemption: 10%\nhorizon: 2\nother_outflows: 10%\nshocks: [{volume_multiplier: 0.5}]"),
    )
    assert lst_cli.rcr(path, scenario=scenario).summary["rcr"] == 1 / 20
    assert lst_cli.rcr(path, scenario=scenario, redemption=0.3, horizon=4, volume_multiplier=2).summary["rcr"] == 8 / 40


def test_a_scenario_never_frees_a_halted_position_or_passes_a_wipe_out():
    path = fund(held("a", 100, 100, sellable=0), held("b", 100, 100), held("loan", -150))
    result = lst_cli.rcr(
        path, scenario=write("s.yaml", "shocks: [{sellable: 50%}, {where: {asset_class: equity}, sellable: 0}]")
    )
    assert column(result, "raised") == [0, 12.5, 0] and {"unclassified", "rule-matches-nothing"} <= codes(result)
    assert "wipes out" in refusal(
        lst_cli.rcr, path, scenario=write("s.yaml", "shocks: [{where: {id: [a, b]}, price_change: -30%}]")
    )


def test_other_outflows_are_a_share_of_net_assets_before_the_shock():
    scenario = write("s.yaml", "redemption: 20%\nother_outflows: 10%\nshocks: [{price_change: -50%}]")
    assert lst_cli.rcr(fund(held("a", 100, 100)), scenario=scenario).summary["rcr"] == pytest.approx(50 / (10 + 10))
