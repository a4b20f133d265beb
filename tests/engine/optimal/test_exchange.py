import numpy as np
import pytest

from lst_cli.engine.optimal.candidates import candidates_of
from lst_cli.engine.optimal.exchange import TradeLedger, improved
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


@pytest.mark.parametrize("bonds", [False, True])
def test_the_breach_after_two_changes_is_that_of_the_changed_list(bonds):
    market, limits, rules = random_market(0, 12, bonds=bonds), Limits(0.001, 0.01), DeskRules(11)
    random, outflow = np.random.default_rng(0), 0.3 * market.value.sum()
    sold = market.value * random.uniform(0.1, 0.5, 12)
    ledger = TradeLedger(candidates_of(market.problem(0.3), limits, rules), limits, rules, sold)
    rows = np.arange(6), np.arange(6, 12)
    amounts = [market.value[one] * random.choice([0, 0.3, 0.9], 6) for one in rows]
    after = np.tile(sold, (6, 1))
    for one, amount in zip(rows, amounts):
        after[np.arange(6), one] = amount
    total = after.sum(axis=1)
    misses = [
        np.abs(total / outflow - 1),
        (after > 0).sum(axis=1) - 11,
        market.risk(after) / 0.001 - 1,
        (market.shortfall(after) - 0.01) * total / outflow,
    ]
    assert ledger.breach_after(*map(ledger.change, rows, amounts)) == pytest.approx(np.maximum(misses, 0).sum(axis=0))
