import pytest

import lst_cli
from tests.helpers import PAPER, codes, fund, held, write

COSTLY = held("a", 1000, 1e4, half_spread="1%", volatility=0)


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("gate --gate -2% --request 5%", "at least 0%"),
        ("gate --gate 2% --request 60% --request 50%", "more units than exist"),
        ("gate --request 5%", "no gate"),
        ("gate --gate 2%", "no redemption"),
        ("swing --units 10 --redemptions 11 --cost 1", "more units than"),
        ("swing --units 10 --redemptions 1 --cost 500", "more than the units dealt are worth"),
        ("swing --units 10 --redemptions 1 --cost 1 --threshold 1% --product 1bp", "--threshold"),
        (f"simulate {PAPER} --request 70% --request 70%", "more units than exist"),
    ],
)
def test_impossible_flows(lst, line, fault):
    done = lst(line)
    assert (done.code, done.out) == (2, "") and fault in done.err


def test_a_capped_factor_says_who_pays_the_rest():
    result = lst_cli.swing(nav=105, units=10, redemptions=5, cost=30, max_factor="2%")
    assert result.summary["swing_nav"] == pytest.approx(102.9) and "factor-capped" in codes(result)


@pytest.mark.parametrize("policy", ["pro-rata", "optimal-pro-rata"])
def test_the_factor_is_calibrated_without_and_with_the_scenario(policy):
    scenario = write("s.yaml", "name: wide\nother_outflows: 5%\nshocks: [{spread_multiplier: 3}]")
    result = lst_cli.swing(fund(COSTLY), scenario=scenario, policy=policy)
    assert {(row["scenario"], round(row["swing_factor"], 9)) for row in result.tables["calibration"]} == {
        ("baseline", 0.01),
        ("wide", 0.03),
    }
    assert result.summary["swing_nav"] == pytest.approx(97)
