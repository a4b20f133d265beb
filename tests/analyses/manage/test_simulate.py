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
