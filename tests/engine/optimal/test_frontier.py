import pytest

from lst_cli.engine.optimal.frontier import cost_frontier
from lst_cli.engine.optimal.problem import Limits
from tests.engine.optimal.sales import padded, random_market


def test_it_starts_at_the_even_slice_and_falls():
    market = random_market(0, 4)
    even = 0.1 * market.value
    risks, costs, bounds = zip(*cost_frontier(market.problem(0.1), Limits(), [padded(even)]))
    assert costs[0] == pytest.approx(market.costs(even).sum() / even.sum(), rel=1e-4) and costs[-1] < 0.9 * costs[0]
    assert (list(risks), list(costs)) == (sorted(risks), sorted(costs, reverse=True))
    assert all(bound <= cost for bound, cost in zip(bounds, costs))
