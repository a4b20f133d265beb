import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, write


def test_a_basket_is_rounded_down_but_not_by_noise():
    result = lst_cli.in_kind(
        fund({"id": "a", "quantity": 100, "price": 0.7}, {"id": "b", "quantity": 19, "price": 10}, cash(40)),
        redemption=0.29,
    )
    assert column(result, "quantity", "basket") == [29, 5]
    assert result.summary == pytest.approx({"basket_value": 70.3, "cash_balance": 87 - 70.3})


def test_what_is_pledged_stays_in_the_fund():
    result = lst_cli.in_kind(fund({"id": "a", "quantity": 100, "price": 10, "pledged": "90%"}), redemption=0.3)
    assert column(result, "quantity", "basket") == [10] and {"not-free", "cash-short"} <= codes(result)


def test_a_liability_that_falls_due_does_not_swell_the_basket():
    owed = [{"day": 1, "amount": 200, "accrued": True}]
    path = fund({"id": "a", "quantity": 100, "price": 10}, net_assets=800, payments=owed)
    assert lst_cli.in_kind(path, redemption=0.5).summary == pytest.approx({"basket_value": 400, "cash_balance": 0})


def test_a_ceiling_on_cost_is_accepted_and_needs_no_spreads():
    path = fund(held("a", 1000, 10))
    result = lst_cli.in_kind(path, max_cost="10bp", scenario=write("s.yaml", "max_cost: 5bp"))
    assert result.summary["basket_value"] == 200 and any("no effect" in note for note in result.assumptions)
