import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.tools.carve_outs import basket, side_pocket
from tests.reference import Book, Holding, books


@given(books, st.sampled_from([1, 5, 60]))
def test_the_two_parts_make_the_fund_and_the_mirror_is_as_quick_as_asked(book, max_days):
    portfolio = book.portfolio()
    split = side_pocket(portfolio, max_days, 0)
    assert split.pocket_net_assets + (split.mirror.net_assets if split.mirror else 0) == pytest.approx(book.net_assets)
    for one, pocketed in zip(book.holdings, split.pocket):
        quick = (
            one.sellable == 1 and max_days > one.settlement and one.value <= one.capacity * (max_days - one.settlement)
        )
        assert pocketed == (0 if quick else one.value)


def test_a_leaver_gets_whole_units_of_the_investors_share_and_the_rest_in_cash():
    portfolio = Book([Holding(700, 1), Holding(200, 1), Holding(100, 1)], loan_share=0.5).portfolio()
    found = basket(portfolio, 0.2, np.array([30, np.nan, 1, np.nan, np.nan]), np.array([1, 1, 0, 0, 0], bool))
    assert found.values[:3] == pytest.approx([60, 20, 0]) and found.cash_balance == pytest.approx(100 - 80)
