from dataclasses import replace

import numpy as np
import pytest

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.response import Charges, best_response
from lst_cli.engine.optimal.rules import DeskRules
from tests.engine.optimal.sales import random_market


@pytest.mark.parametrize("exponents", [(0.5, 1.0), (0.25, 0.25), (1.0, 2.0)])
@pytest.mark.parametrize("seed", range(4))
def test_no_amount_on_a_fine_grid_is_cheaper(seed, exponents):
    market, random, ticket = random_market(seed, 40), np.random.default_rng(seed), 2e4 * (seed % 2)
    problem = market.problem(0.5)
    problem = replace(problem, costs=replace(problem.costs, exponent=exponents[0], exponent_above=exponents[1]))
    candidates = candidates_of(problem, Limits(), DeskRules(min_ticket=ticket))
    line = candidates.cost_of_day / candidates.day
    square = line / market.value * random.uniform(0, 2, 40) * (random.random(40) < 0.7)
    charges = Charges(-line * random.uniform(0.3, 1.7, 40), square, 0.5 * market.value, 1e-4 * seed, ticket * 1e-4)
    least = np.minimum(ticket, market.value)
    grid = np.vstack([0 * least, np.linspace(least, market.value, 2001)])
    sold = best_response(candidates, charges)
    assert ((sold == 0) | (sold >= least) & (sold <= market.value)).all()
    assert (charges.total(candidates, sold) <= charges.total(candidates, grid).min(axis=0) + 1e-9).all()
