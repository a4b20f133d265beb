import numpy as np
import pytest

from lst_cli.engine.optimal.incumbent import Incumbent
from lst_cli.engine.optimal.problem import Limits
from tests.engine.optimal.sales import random_market


def test_dust_is_no_trade_and_a_cheaper_sale_outside_the_limits_is_not_kept():
    market = random_market(0, 4)
    problem = market.problem(0.02)
    found = Incumbent(problem, Limits(cash=0.03))
    assert found.consider_solution(np.array([1e-6, problem.gross, 1e-6, 0, 0]))
    assert not found.consider_solution(np.array([problem.gross, 0, 0, 0, 0]))
    assert found.best.sold.tolist() == [0, pytest.approx(0.02 * market.value.sum()), 0, 0, 0]
