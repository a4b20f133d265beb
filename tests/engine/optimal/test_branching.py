import numpy as np
import pytest

from lst_cli.engine.optimal.branching import DaySearch
from lst_cli.engine.optimal.incumbent import Incumbent
from lst_cli.engine.optimal.problem import Limits
from tests.engine.optimal.sales import random_market


@pytest.mark.parametrize("seed", range(3))
def test_it_proves_the_optimum_of_two_positions(seed):
    market = random_market(seed, 3)
    outflow, first = 0.5 * market.value.sum(), np.linspace(0, market.value[1], 200_001)
    sales = np.column_stack([0 * first + market.value[0], first, outflow - market.value[0] - first])
    least = market.costs(sales[(sales[:, 2] >= 0) & (sales[:, 2] <= market.value[2])]).sum(axis=1).min() / outflow
    found = Incumbent(market.problem(0.5), Limits())
    bound = DaySearch(found).run()
    assert (bound, found.best.cost) == pytest.approx((least, least), rel=3e-5)
