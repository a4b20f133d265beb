import numpy as np

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.decomposition import Blend
from lst_cli.engine.optimal.drawing import drawn_by_cell, drawn_evenly, rounded
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.rules import Amounts
from tests.engine.optimal.sales import random_market


def test_a_draw_has_the_sure_ones_and_a_share_of_the_rest():
    chance = np.array([1, 0, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5])
    candidates = candidates_of(random_market(0, 8).problem(0.1), Limits())
    draws = [drawn_evenly(candidates, Blend(chance, chance, np.arange(8), 0), at, None).tolist() for at in (0.1, 0.6)]
    assert draws == [[0, 5, 7], [0, 3, 6]]


def test_each_cell_gets_a_trade_before_any_gets_two():
    candidates = candidates_of(random_market(0, 8).problem(0.1), Limits())
    chance, cells = np.array([0, 1, 1, 1, 0.1, 0, 0, 0.1]), np.array([0, 0, 0, 0, 1, 1, 2, 2])
    assert cells[
        drawn_by_cell(candidates, Blend(chance, chance, np.arange(8), 0), cells, 3, by_size=False)
    ].tolist() == [
        0,
        1,
        2,
    ]


def test_rounding_errors_do_not_add_up():
    lots = Amounts(np.full(50, 10.0), np.full(50, 100.0), np.full(50, 10.0))
    sold = rounded(lots, np.full(50, 23.0), np.arange(50))
    assert set(sold) == {20, 30} and np.abs(np.cumsum(sold - 23)).max() <= 5
