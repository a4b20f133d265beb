import numpy as np
import pytest

from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.relaxation import Relaxation
from tests.engine.optimal.sales import random_market


def test_with_its_days_fixed_a_sale_costs_what_the_bound_says():
    market = random_market(1, 6)
    relaxation = Relaxation(market.problem(0.4))
    free = relaxation.solve(Limits(0.004), np.zeros(6), relaxation.most_full_days)
    days = np.minimum(np.floor(free.sold[:-1] / relaxation.day), relaxation.most_full_days)
    fixed = relaxation.solve(Limits(0.004), days, days)
    assert days.any() and free.bound < fixed.bound
    assert fixed.bound == pytest.approx(market.costs(fixed.sold[:-1]).sum() / fixed.sold.sum(), rel=1e-6)


def test_the_least_shortfall_is_what_one_day_leaves():
    market = random_market(1, 6)
    in_a_day = np.minimum(market.capacity, market.value).sum() / (0.8 * market.value.sum())
    assert Relaxation(market.problem(0.8)).nearest(Limits(), "shortfall") == pytest.approx(1 - in_a_day, abs=1e-6)
