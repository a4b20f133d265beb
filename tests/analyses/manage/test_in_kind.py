import pytest

import lst_cli
from tests.helpers import cash, column, fund


def test_a_basket_is_rounded_down_but_not_by_noise():
    result = lst_cli.in_kind(
        fund({"id": "a", "quantity": 100, "price": 0.7}, {"id": "b", "quantity": 19, "price": 10}, cash(40)),
        redemption=0.29,
    )
    assert column(result, "quantity", "basket") == [29, 5]
    assert result.summary == pytest.approx({"basket_value": 70.3, "cash_balance": 87 - 70.3})
