import pytest

import lst_cli
from tests.helpers import PAPER, cash, codes, fund, held, refusal, write

COSTED = {"half_spread": "10bp", "volatility": "20%"}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"asset_class": "equity"}, 1.25e-3 + 0.4 * 0.2 / 260**0.5 * 0.04**0.5),
        ({"asset_class": "sovereign", "outstanding": 4e5}, 1.25e-3 + 3 * 0.2 / 260**0.5 * 0.1),
        ({"asset_class": "corporate", "outstanding": 4e5, "dts": 0.08}, 1.5e-3 + 0.125 * 0.08 * 0.1),
    ],
)
def test_benchmark_costs_with_a_fee(fields, expected):
    summary = lst_cli.cost(
        fund(held("a", 200, 100, **COSTED, **fields)), cost_model="benchmarks", explicit_cost="3bp"
    ).summary
    assert (summary["cost"], summary["explicit_cost"]) == pytest.approx((expected + 3e-4, 3e-4))


def test_only_what_is_sold_needs_cost_data():
    path = fund(cash(30), held("a", 70, 10))
    assert lst_cli.cost(path).summary["cost"] == 0
    assert "no half_spread for a" in refusal(lst_cli.cost, path, policy="pro-rata")


def test_a_slice_larger_than_the_redemption_is_called_out():
    assert "oversold" in codes(lst_cli.cost(PAPER, policy="optimal-pro-rata", redemption=0.05))


@pytest.mark.parametrize(
    ("rows", "fault"),
    [("A7,1000\nA7,1000", "line 3: sells 2,000 of A7"), ("ZZ,1", "nothing with the id 'ZZ'"), ("A1,-5", "at least 0")],
)
def test_own_trades_are_checked(rows, fault):
    assert fault in refusal(lst_cli.cost, PAPER, sell=write("q.csv", f"id,quantity\n{rows}\n"))
