import numpy as np
import pytest

from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.schedule import daily_trades, round_to_units, weights_after
from tests.reference import Book, Holding


def test_trades_go_by_day_and_end_with_the_rest():
    trades = daily_trades(Sale(np.array([25.0, 4, 7]), np.array([10.0, 10, 0])), 5)
    assert list(zip(*trades)) == [(1, 0, 10), (1, 1, 4), (2, 0, 10), (3, 0, 5)]


def test_rounding_never_sells_more_than_is_held():
    rounded = round_to_units(np.array([26.0, 26, 26]), np.array([10, 10, np.nan]), np.array([99.0, 28, 99]))
    assert rounded.tolist() == [30, 28, 26]


def test_liabilities_keep_their_weight():
    portfolio = Book([Holding(100, 1), Holding(100, 1)], loan_share=0.5).portfolio()
    assert weights_after(portfolio, np.array([50.0, 0, 0, 0])) == pytest.approx([2 / 3, 4 / 3, -1, 0])
