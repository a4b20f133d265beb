import numpy as np
import pytest

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.exchange import improved
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.rules import DeskRules
from tests.engine.optimal.sales import random_market


@pytest.mark.parametrize("size", [10, 60])
def test_a_list_is_built_from_nothing_and_then_made_cheaper(size):
    market, limits, rules = random_market(2, size), Limits(cash=0.03), DeskRules(6, 5000)
    candidates = candidates_of(market.problem(0.1), limits, rules)
    mended, cheaper = (improved(candidates, limits, rules, np.zeros(size), (40, steps)).sold for steps in (0, 20))
    assert market.allowed(np.array([mended, cheaper]), 0.1, max_trades=6, min_ticket=5000, min_cash=0.03).all()
    assert market.costs(cheaper).sum() < market.costs(mended).sum()
