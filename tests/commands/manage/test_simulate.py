import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, refusal, write

FREE = {"half_spread": 0, "volatility": 0}


COSTLY = held("a", 1000, 1e4, half_spread="1%", volatility=0)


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


@pytest.mark.parametrize(
    ("tools", "paid", "alone"),
    [
        ({"swing": True, "max_factor": "0.4%"}, [199.2], ("swing", "cap 0.4%")),
        ({"swing": True, "threshold": "25%"}, [198], ("swing", "from 25%")),
        ({"swing": True, "threshold": "26%"}, [200], ("swing", "from 26%")),
        ({"levy": True, "threshold": "26%", "max_factor": 0}, [198], ("levy", "at cost")),
        ({"gate": "5%", "unfilled": "cancel"}, [50], ("gate", "5% a day, cancels")),
        ({"gate": "10%", "base": "current", "levy": True}, [99, 89.1, 9.9], ("gate", "10% a day")),
    ],
)
def test_a_run_keeps_to_the_funds_settings_and_to_the_flags(tools, paid, alone):
    for result in (lst_cli.simulate(fund(COSTLY, tools=tools)), lst_cli.simulate(fund(COSTLY), **tools)):
        assert column(result, "paid", "days") == pytest.approx(paid)
        assert alone in zip(column(result, "tool", "tools"), column(result, "setting", "tools"))


def test_the_answer_says_what_is_cancelled():
    result = lst_cli.simulate(fund(cash(1000)), request=0.1, gate=0.02, unfilled="cancel")
    assert "cancels 8%" in result.answer and result.summary["cancelled"] == pytest.approx(80)
    assert "all cancelled" in lst_cli.simulate(fund(cash(1000)), suspend=1, unfilled="cancel").answer


def test_the_last_leavers_get_what_is_left_after_costs_even_with_borrowing():
    path = fund(held("a", 1000, 50, half_spread="1%", volatility=0))
    summary = lst_cli.simulate(path, redemption=1, borrowing=0.1).summary
    assert (summary["paid"], summary["net_assets"], summary["unpaid"]) == pytest.approx((990, 0, 0), abs=1e-6)


def test_coverage_after_is_that_of_what_is_left():
    result = lst_cli.simulate(fund(cash(100), held("a", 900, 10, **FREE)), request=0.2, redemption=0.25, horizon=4)
    assert result.summary["rcr_after"] == pytest.approx(4 * 10 / (0.25 * 800))


def test_a_weekly_fund_has_a_request_and_a_gate_a_week():
    path = fund(cash(1000), dealing={"frequency": "weekly"})
    days = lst_cli.simulate(path, request=[0.08, 0.01], gate=0.05).tables["days"]
    assert {row["day"]: row["paid"] for row in days if row["paid"]} == pytest.approx({5: 50, 10: 40})
    assert lst_cli.gate(path, request=[0.08, 0.01], gate=0.05).tables["payments"]["day"] == [5, 10, 10]


def test_no_day_costs_more_than_the_ceiling():
    path = fund(held("a", 1000, 100, half_spread="10bp", volatility="80%"))
    days = lst_cli.simulate(path, request=0.2, max_cost="30bp").tables["days"]
    assert max(row["cost"] / row["sold"] for row in days) == pytest.approx(0.003)
