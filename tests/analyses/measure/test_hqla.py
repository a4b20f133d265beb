import pytest

import lst_cli
from tests.helpers import codes, column, fund, held, refusal, write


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
