from math import sqrt

import pytest

import lst_cli
from tests.helpers import cash, column, fund, held, refusal, write

# 2% a day, so that impact is 0.008·√x up to 5% of volume, and 0.008·x / √5% above it.
SHARE = held("A", 1000, 100, half_spread="10bp", volatility=0.02 * sqrt(260))


@pytest.mark.parametrize(
    ("options", "capacity"),
    [
        ({"max_cost": "9bp"}, 0),
        ({"max_cost": "18bp"}, 10),
        ({"max_cost": "20bp", "explicit_cost": "2bp"}, 10),
        ({"max_cost": "18bp", "volume_multiplier": 0.5}, 5),
        ({"max_cost": 0.001 + 0.008 * 0.08 / sqrt(0.05)}, 80),
        ({"max_cost": "5%"}, 100),
    ],
)
def test_a_ceiling_on_cost_lowers_capacity(options, capacity):
    result = lst_cli.rcr(fund(SHARE, cash(1)), **options)
    assert column(result, "daily_capacity") == pytest.approx([capacity, None])
    assert result.summary["no_data_weight"] == 0


def test_the_flag_beats_the_scenarios_ceiling_and_the_sale_costs_just_that():
    scenario = write("s.yaml", "max_cost: 28bp\nredemption: 5%\nshocks: [{spread_multiplier: 2}]")
    assert lst_cli.cost(fund(SHARE), scenario=scenario).summary["cost"] == pytest.approx(28e-4)
    assert lst_cli.cost(fund(SHARE), scenario=scenario, max_cost="24bp").summary["cost"] == pytest.approx(24e-4)


def test_a_position_that_cannot_be_costed_is_refused():
    assert "no half_spread for B" in refusal(lst_cli.rcr, fund(SHARE, held("B", 10, 1)), max_cost="50bp")
