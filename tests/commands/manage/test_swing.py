import pytest

import lst_cli
from tests.helpers import PAPER, cash, codes, fund, held, write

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


def test_the_factor_is_that_of_a_pro_rata_slice_whatever_the_funds_policy():
    path = fund(cash(1000), COSTLY, policy="cash-first")
    assert lst_cli.swing(path, redemption=0.01).summary["swing_factor"] == pytest.approx(0.005)
    assert lst_cli.swing(path, redemption=0.01, policy="cash-first").summary["swing_factor"] == 0


def test_a_leveraged_fund_passes_on_the_cost_of_all_that_it_sells():
    result = lst_cli.swing(fund(COSTLY, cash(-750)), redemption=0.2)
    assert (result.summary["swing_factor"], result.summary["cost_amount"]) == pytest.approx((0.04, 200 * 0.01))
    assert result.tables["calibration"]["swing_factor"] == pytest.approx([0.04] * 7)


def test_what_cannot_be_sold_does_not_lower_the_factor():
    result = lst_cli.swing(fund(COSTLY, held("dark", 1000, 0)), redemption=0.1)
    assert result.summary["swing_factor"] == pytest.approx(0.01) and "outflow-not-met" in codes(result)


def test_a_ceiling_on_cost_slows_the_sale_and_holds_the_factor_under_it():
    path = fund(held("a", 1000, 100, half_spread="10bp", volatility="80%"))
    free, slowed = (lst_cli.swing(path, redemption=0.2, max_cost=most) for most in (None, "30bp"))
    assert 0.0025 < slowed.summary["swing_factor"] <= 0.003 < free.summary["swing_factor"]
    assert max(slowed.tables["calibration"]["swing_factor"]) <= 0.003 + 1e-12


def test_dated_amounts_are_taken_as_nothing_but_a_missed_one_opens_the_answer():
    slow = held("a", 1000, 10, half_spread="1%", volatility=0)
    path = fund(slow, net_assets=500, payments=[{"day": 1, "amount": 500, "accrued": True}])
    plain = fund(slow, net_assets=500, file="plain.yaml")
    assert lst_cli.swing(path).summary["swing_factor"] == pytest.approx(0.02)
    assert lst_cli.cash_buffer(path).summary == lst_cli.cash_buffer(plain).summary
    for command in (lst_cli.swing, lst_cli.cash_buffer, lst_cli.tools, lst_cli.in_kind, lst_cli.side_pocket):
        assert command(path).answer.startswith("A payment is missed")


def test_what_matures_within_the_horizon_is_raised_at_no_cost():
    path = fund(COSTLY, cash(1000, "deposit", maturity="2026-06-10"), as_of="2026-06-05")
    assert lst_cli.swing(path).summary["swing_factor"] == pytest.approx(0.005)
