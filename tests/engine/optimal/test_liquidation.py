import pytest

from lst_cli.engine.optimal.liquidation import cost_frontier, liquidate
from lst_cli.engine.optimal.problem import Limits
from lst_cli.engine.optimal.rules import DeskRules
from tests.engine.optimal.sales import padded, random_market


def test_a_policy_that_breaks_a_rule_is_no_answer_however_cheap():
    market = random_market(0, 8)
    found = liquidate(market.problem(0.1), Limits(), DeskRules(2), {}, frontier=False)
    even = found.problem.measure(0.1 * found.problem.portfolio.value)
    assert market.allowed(found.best.sold[:-1], 0.1, max_trades=2) and even.within(Limits()) and not found.accepts(even)


def test_limits_that_conflict_by_themselves_are_not_blamed_on_the_rules():
    found = liquidate(random_market(0, 5).problem(0.9), Limits(shortfall=0, cash=0.9), DeskRules(4), {}, frontier=False)
    assert found.best is None and found.conflict_ignores_rules and set(found.conflict.ways) == {"shortfall", "cash"}


def test_it_starts_at_the_even_slice_and_falls():
    market = random_market(0, 4)
    even = 0.1 * market.value
    risks, costs, bounds = zip(*cost_frontier(market.problem(0.1), Limits(), [padded(even)]))
    assert costs[0] == pytest.approx(market.costs(even).sum() / even.sum(), rel=1e-4) and costs[-1] < 0.9 * costs[0]
    assert (list(risks), list(costs)) == (sorted(risks), sorted(costs, reverse=True))
    assert all(bound <= cost for bound, cost in zip(bounds, costs))
