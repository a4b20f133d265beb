import pytest

import lst_cli
from tests.helpers import PAPER, cash, codes, column, fund, held, refusal, write

FREE = {"half_spread": 0, "volatility": 0}
COSTLY = held("a", 1000, 1e4, half_spread="1%", volatility=0)


@pytest.mark.parametrize(
    ("options", "days", "paid"),
    [
        ({"priority": "pro-rata"}, [1, 2, 3, 4, 2, 3, 4], [2, 1.2, 1.2, 0.6, 0.8, 0.8, 0.4]),
        ({"unfilled": "cancel"}, [1, 2], [2, 2]),
        ({"suspend": 3}, [4, 5, 6, 6, 7], [2, 2, 1, 1, 1]),
        ({"base": "current"}, [1, 2, 3, 3, 4], [2, 1.96, 1.04, 0.8808, 1.1192]),
    ],
)
def test_gate_rules(options, days, paid):
    table = lst_cli.gate(gate="2%", request=["5%", "2%"], **options).tables["payments"]
    assert table["day"] == days and table["paid"] == pytest.approx([one / 100 for one in paid])


@pytest.mark.parametrize(
    ("options", "days"), [({"gate": 0}, None), ({"gate": 0.1, "base": "current"}, None), ({"gate": 1e-6}, 1_000_000)]
)
def test_a_gate_that_hardly_clears_is_an_answer(options, days):
    assert lst_cli.gate(request=1, **options).summary["days"] == days


def test_orders_from_a_file_behind_the_funds_own_gate():
    result = lst_cli.gate(fund(cash(1), tools={"gate": "2%"}), orders=write("o.csv", "day;request\n4;1%\n1;3%\n"))
    assert [(row["request"], row["day"]) for row in result.tables["payments"]] == [(1, 4), (2, 1), (2, 2)]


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


def test_a_side_pocket_shares_the_leverage():
    path = fund(held("a", 800, 100), held("slow", 300, 10), held("dark", 100), held("loan", -200))
    result = lst_cli.side_pocket(path, max_days=20, policy="pro-rata")
    assert list(result.tables["pocket"]) == [
        {"id": "slow", "weight": 0.3, "days": 30},
        {"id": "dark", "weight": 0.1, "days": None},
    ]
    expected = {
        "pocket_weight": 1 / 3,
        "pocket_net_assets": 1000 / 3,
        "mirror_net_assets": 2000 / 3,
        "rcr_before": 210 / 240,
        "rcr_after": 1,
    }
    assert result.summary == pytest.approx(expected)


def test_a_basket_is_rounded_down_but_not_by_noise():
    result = lst_cli.in_kind(
        fund({"id": "a", "quantity": 100, "price": 0.7}, {"id": "b", "quantity": 19, "price": 10}, cash(40)),
        redemption=0.29,
    )
    assert column(result, "quantity", "basket") == [29, 5]
    assert result.summary == pytest.approx({"basket_value": 70.3, "cash_balance": 87 - 70.3})


@pytest.mark.parametrize(
    ("options", "paid"),
    [
        ({}, [150, 50, 50, 50]),
        ({"notice": 3}, [0, 0, 0, 300]),
        ({"gate": 0.1}, [100, 50, 50, 50, 50]),
        ({"suspend": 1}, [0, 150, 50, 50, 50]),
        ({"borrowing": 0.1}, [250, 50, 0, 0]),
        ({"scenario": "s.yaml"}, [100, 50, 50, 50, 50]),
    ],
)
def test_a_run_under_each_tool(options, paid):
    write("s.yaml", "other_outflows: 5%")
    result = lst_cli.simulate(fund(cash(100), held("a", 900, 50, **FREE)), request=0.3, **options)
    assert column(result, "paid", "days") == pytest.approx(paid) and result.summary["dilution"] == 0


def test_who_bears_the_cost():
    result = lst_cli.simulate(fund(COSTLY), request=0.1)
    lost = 100 / 99 / 900
    assert dict(zip(column(result, "tool", "tools"), column(result, "dilution", "tools"))) == pytest.approx(
        {"none": lost, "gate": lost, "notice": lost, "swing": 0, "levy": 0, "fee": 0, "borrowing": lost}, abs=1.2e-4
    )
    assert (result.summary["dilution"], result.summary["paid"]) == pytest.approx((lost, 100))


def test_flags_beat_the_funds_tools(lst):
    path = fund(COSTLY, tools={"swing": True, "fee": "2%"})
    paid = [
        lst(f"simulate {path} --request 10% --format json {flags}").json()["summary"]["paid"]
        for flags in ("--fee 0", "--no-swing", "--no-swing --levy --fee 0")
    ]
    assert paid == pytest.approx([99, 98, 99])


def test_a_run_ends_when_nothing_more_can_be_sold_or_at_its_limit():
    path = fund(held("a", 100, 10, **FREE), held("dark", 900))
    summary = lst_cli.simulate(path, request=0.5).summary
    assert (summary["paid"], summary["unpaid"], summary["days"]) == (pytest.approx(100), pytest.approx(400), None)
    assert "run-cut" in codes(lst_cli.simulate(path, request=0.05, max_days=3))
    assert "spread" in refusal(lst_cli.simulate, fund(held("a", 100, 10)))
