import numpy as np
import pytest

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.problem import Limits
from tests.engine.optimal.sales import random_market


def test_the_limits_cap_each_amount_and_its_cost_is_the_true_one():
    market = random_market(0, 9)
    problem = market.problem(0.5)
    capped = candidates_of(problem, Limits(shortfall=0, cash=0.05))
    assert capped.amounts.most == pytest.approx([market.value[0] - 0.025 * market.value.sum(), *market.capacity[1:]])
    rows = np.array([2, 5, 7])
    sold = 0.9 * market.value
    assert candidates_of(problem, Limits()).take(rows).cost(sold[rows]) == pytest.approx(market.costs(sold)[rows])
