import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, write


def test_a_scenario_moves_prices_yields_and_derivatives():
    positions = [
        cash(510),
        held("bond", 400, 10, asset_class="corporate", duration=5),
        held("blank", 100, 10, asset_class="corporate"),
        held("swap", -10, asset_class="derivative", notional=2000),
    ]
    shocks = write(
        "s.yaml",
        "shocks: [{price_change: -10%, volume_multiplier: 0.5}, {where: {asset_class: corporate}, price_change: 0, "
        "yield_change: 100bp}]",
    )
    result = lst_cli.rcr(fund(*positions), scenario=shocks)
    assert result.summary["net_assets"] == pytest.approx(1000 - 20 - 200)
    assert column(result, "daily_capacity") == pytest.approx([None, 4.75, 5, 0])
    assert {"no-duration", "no-margin-calls"} <= codes(result)
