import numpy as np
import pytest

from lst_cli.engine.tools.in_kind import basket
from tests.reference import Book, Holding


def test_a_leaver_gets_whole_units_of_the_investors_share_and_the_rest_in_cash():
    portfolio = Book([Holding(700, 1), Holding(200, 1), Holding(100, 1)], loan_share=0.5).portfolio()
    found = basket(portfolio, 0.2, np.array([30, np.nan, 1, np.nan, np.nan]), np.array([1, 1, 0, 0, 0], bool))
    assert found.values[:3] == pytest.approx([60, 20, 0]) and found.cash_balance == pytest.approx(100 - 80)
