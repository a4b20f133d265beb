import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, refusal, write


def test_hqla_matrices():
    path = fund(
        held("abs", 50, asset_class="securitized", rating="AAA"),
        held("bond", 30, asset_class="corporate"),
        held("etf", 20, asset_class="fund"),
    )
    result = lst_cli.hqla(path, matrix="esma", redemption=0.5)
    assert result.summary == pytest.approx(
        {"liquid_share": 0.325, "rcr": 0.65, "shortfall": 0.175, "herfindahl": 0.38, "unrated_weight": 0.3}
    )
    assert {"unrated", "no-factor"} <= codes(result)
    assert column(result, "rating", "classes") == [None, "AAA", None]
    own = write("m.yaml", "conservative: true\nrules: [{selling_speed: 10%, loss_intensity: 5%, max_drawdown: 50%}]")
    assert lst_cli.hqla(path, matrix=own, horizon=4).summary["liquid_share"] == pytest.approx(0.4 * 0.9)


def test_the_size_threshold_needs_a_dollar_rate():
    path = fund(held("a", 1, asset_class="equity"), currency="EUR")
    assert "--fx USD=RATE" in refusal(lst_cli.hqla, path, matrix="risk-sensitive")


@pytest.mark.parametrize(
    ("position", "share"),
    [
        (cash(100, maturity="2026-07-07"), 1),
        (cash(100, maturity="2026-07-08"), 0),
        (cash(100, pledged=0.3), 0.7),
        (cash(100, notice_days=30), 0),
        (cash(100, settlement_days=5), 0),
        (cash(100, sellable=0.4), 0.4),
        (held("t", 100, asset_class="securitized", rating="AAA", segment="tba"), 0),
    ],
)
def test_only_what_can_be_used_by_the_horizon_counts(position, share):
    assert lst_cli.hqla(fund(position, as_of="2026-06-30")).summary["liquid_share"] == pytest.approx(share)


@pytest.mark.parametrize(("horizon", "liquid"), [(1, 2), (2, 2 + 15), (3, 2 + 30)])
def test_a_margin_gain_counts_as_it_arrives(horizon, liquid):
    swap = held("swap", 0, asset_class="derivative", underlying="equity", notional=-100)
    fall = write("s.yaml", "margin_days: 2\nshocks: [{where: {asset_class: equity}, price_change: -30%}]")
    result = lst_cli.hqla(fund(cash(2), held("dark", 98, 0), swap), scenario=fall, horizon=horizon)
    assert result.summary["liquid_share"] == pytest.approx(liquid / 130)


def test_a_ceiling_on_cost_is_taken_and_said_to_change_nothing():
    path = fund(held("a", 100, 1, asset_class="equity"))
    for options in ({"max_cost": "10bp"}, {"scenario": write("s.yaml", "max_cost: 10bp")}):
        result = lst_cli.hqla(path, **options)
        assert result.summary["liquid_share"] == 0.5 and any("nothing is changed" in one for one in result.assumptions)
    assert any("paper's simplification" in one for one in result.assumptions)


def test_a_leveraged_funds_share_is_set_beside_what_its_classes_come_to():
    # Shares of 200 count at half, and half of each sale repays the loan.
    path = fund(held("A", 200, asset_class="equity"), cash(-100, "LOAN"))
    assert "50% of net assets is liquid: the classes come to 100%" in lst_cli.hqla(path).answer
    assert "classes come to" not in lst_cli.hqla(fund(held("A", 200, asset_class="equity"))).answer
