import numpy as np
import pytest

from lst_cli.engine.optimal import search
from lst_cli.engine.optimal.problem import Incumbent, Limits
from lst_cli.engine.optimal.search import DaySearch
from tests.engine.optimal.sales import padded, random_market


@pytest.mark.parametrize(
    ("bonds", "limits"),
    [
        (False, Limits()),
        (False, Limits(5e-4, 0.1, 0.03)),
        (False, Limits(shortfall=0)),
        (False, Limits(tracking_risk=0)),
        (True, Limits(2e-3, 0.05, 0.04)),
    ],
)
def test_the_two_methods_bound_each_other(monkeypatch, bonds, limits):
    market = random_market(3, 160, bonds=bonds)
    problem, even = market.problem(0.2), [padded(0.2 * market.value)]
    conic = search.optimal_sale(problem, limits, even)
    monkeypatch.setattr(search, "LARGE_FUND", 0)
    priced = search.optimal_sale(problem, limits, even)
    sold = priced.trades.sold[:-1]
    assert priced.bound <= conic.trades.cost and conic.bound <= priced.trades.cost <= conic.trades.cost * 1.001
    assert (sold.sum(), market.costs(sold).sum() / sold.sum()) == pytest.approx((sum(even[0]), priced.trades.cost))
    assert limits.tracking_risk is None or market.risk(sold) <= limits.tracking_risk + 1e-8
    assert limits.shortfall is None or market.shortfall(sold) <= limits.shortfall + 1e-8


def test_a_large_fund_whose_limits_conflict_has_no_sale(monkeypatch):
    monkeypatch.setattr(search, "LARGE_FUND", 0)
    assert search.optimal_sale(random_market(3, 60).problem(0.3), Limits(1e-5, 0.01)).trades is None


@pytest.mark.parametrize("seed", range(3))
def test_it_proves_the_optimum_of_two_positions(seed):
    market = random_market(seed, 3)
    outflow, first = 0.5 * market.value.sum(), np.linspace(0, market.value[1], 200_001)
    sales = np.column_stack([0 * first + market.value[0], first, outflow - market.value[0] - first])
    least = market.costs(sales[(sales[:, 2] >= 0) & (sales[:, 2] <= market.value[2])]).sum(axis=1).min() / outflow
    found = Incumbent(market.problem(0.5), Limits())
    bound = DaySearch(found).run()
    assert (bound, found.best.cost) == pytest.approx((least, least), rel=3e-5)
