import pytest

from lst_cli.engine.simulation.state import Purse


def test_proceeds_repay_the_loan_before_they_are_cash():
    purse = Purse(limit=100, pass_through=1, cash=10).paying(40).expecting({2: 50, 3: 5})
    assert (purse.cash, purse.borrowed, purse.credit, purse.arriving_by(2)) == (0, 30, 70, 50)
    after = purse.settled(2)
    assert (after.cash, after.borrowed, after.unsettled) == (20, 0, 5)


def test_a_dated_amount_takes_a_sale_or_a_loan_of_its_own_size_whatever_the_leverage():
    sale_of_80 = Purse(limit=30, pass_through=0.25, cash=0.25 * 80)
    purse, unpaid = sale_of_80.meeting(120)
    assert (unpaid, purse.borrowed, purse.cash) == pytest.approx((10, 30, 0))
    assert purse.expecting({2: 0.25 * 30}).settled(2).borrowed == 0
