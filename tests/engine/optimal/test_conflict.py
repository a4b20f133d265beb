import numpy as np
import pytest

from lst_cli.engine.optimal.conflict import conflict_of, list_conflict
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.rules import DeskRules
from tests.engine.optimal.sales import random_market


def test_too_few_trades_bind_and_the_largest_positions_give_the_count():
    market = random_market(0, 50)
    needed = np.searchsorted(np.cumsum(np.sort(market.value)[::-1]), 0.4 * market.value.sum()) + 1
    assert list_conflict(market.problem(0.4), Limits(), DeskRules(3, 1000)).nearest == {"max_trades": needed}


def test_the_most_cash_that_can_be_kept_is_all_of_it():
    market = random_market(0, 6)
    ways = conflict_of(market.problem(0.2), Limits(shortfall=0.9, cash=0.5)).ways
    assert ways == {"cash": pytest.approx(market.value[0] / (0.8 * market.value.sum()), rel=1e-4)}
