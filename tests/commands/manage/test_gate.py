import pytest

import lst_cli
from tests.helpers import cash, fund, write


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
