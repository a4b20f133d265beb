import math

import numpy as np
import pytest

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.decomposition import LATE, RAISED, Allowance, Effort, best_mix, decompose
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.search import optimal_sale
from tests.engine.optimal.sales import random_market


def blend_of(problem, limits, rounds=60, **more):
    return decompose(candidates_of(problem, limits), limits, Effort(1e-6, rounds), margin=1e-5, **more)


@pytest.mark.parametrize("bonds", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_its_bound_is_under_the_proved_optimum_after_any_round(seed, bonds):
    market, limits = random_market(seed, 6, bonds=bonds), Limits(0.1 if bonds else 0.01, 0.3, 0.02)
    problem = market.problem(0.25)
    optimum = optimal_sale(problem, limits).trades.cost
    assert all(blend_of(problem, limits, rounds).bound <= optimum for rounds in (1, 3, 8))
    blend = blend_of(problem, limits)
    assert 0.95 * optimum < blend.bound <= optimum and market.risk(blend.sold) <= limits.tracking_risk


def test_the_chances_add_up_to_the_count_allowed():
    market = random_market(0, 100)
    blend = blend_of(market.problem(0.1), Limits(), max_trades=15)
    assert (blend.chance.sum(), blend.sold.sum()) == pytest.approx((15, 0.1 * market.value.sum()), rel=1e-5)


def test_limits_that_no_sale_meets_have_no_finite_bound():
    assert blend_of(random_market(0, 30).problem(0.4), Limits(1e-5, 0.01)).bound == math.inf


def test_a_cheap_slow_proposal_is_used_up_to_the_limit_which_is_priced_at_the_saving():
    uses = np.zeros((3, 5))
    uses[1:, RAISED], uses[1, LATE] = 1, 1
    mix = best_mix(np.array([0.0, 10, 30]), uses, np.zeros(3, int), Allowance({LATE: 0.25}, None, False), 1000)
    assert mix.weights == pytest.approx([0, 0.25, 0.75], abs=1e-6)
    assert (mix.objective, mix.prices[LATE], mix.breach) == pytest.approx((25, 20, 0), abs=1e-4)


@pytest.mark.parametrize("variance_price", [0, 0.2, 5])
def test_the_worth_of_the_risk_allowed_is_that_of_its_best_use(variance_price):
    exposure = np.linspace(0, 2, 20_001)
    best = (5 * exposure + variance_price * (4 - exposure**2)).max()
    assert Allowance({}, 2.0, False).worth(np.array([0, 0, 0, 0, variance_price, 3, -4])) == pytest.approx(best)
