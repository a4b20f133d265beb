import numpy as np
import pytest

from lst_cli.engine.optimal.problem import Incumbent, Limits, Trades
from tests.engine.optimal.sales import padded, random_market


@pytest.mark.parametrize("bonds", [False, True])
def test_a_sale_is_measured_as_the_methods_say(bonds):
    market = random_market(0, 12, bonds=bonds)
    sold = market.value * np.random.default_rng(0).uniform(0, 0.7, 12)
    trades = market.problem(0.2).measure(padded(sold))
    assert (trades.cost, trades.tracking_risk, trades.shortfall, trades.cash_after) == pytest.approx(
        (
            market.costs(sold).sum() / sold.sum(),
            market.risk(sold),
            market.shortfall(sold),
            (market.value[0] - sold[0]) / (0.8 * market.value.sum()),
        )
    )
    assert not trades.raises_outflow and market.problem(0.2).measure(padded(0.2 * market.value)).raises_outflow


@pytest.mark.parametrize("limits", [Limits(tracking_risk=0.009999), Limits(shortfall=0.199999), Limits(cash=0.030001)])
def test_each_limit_is_kept_up_to_its_edge_and_no_further(limits):
    trades = Trades(np.ones(1), 0.001, tracking_risk=0.01, shortfall=0.2, cash_after=0.03, raises_outflow=True)
    assert trades.within(Limits(0.01, 0.2, 0.03)) and not trades.within(limits)


def test_dust_is_no_trade_and_a_cheaper_sale_outside_the_limits_is_not_kept():
    market = random_market(0, 4)
    problem = market.problem(0.02)
    found = Incumbent(problem, Limits(cash=0.03))
    assert found.consider_solution(np.array([1e-6, problem.gross, 1e-6, 0, 0]))
    assert not found.consider_solution(np.array([problem.gross, 0, 0, 0, 0]))
    assert found.best.sold.tolist() == [0, pytest.approx(0.02 * market.value.sum()), 0, 0, 0]
