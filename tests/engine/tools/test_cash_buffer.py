import numpy as np
import pytest

from lst_cli.engine.statistics.distributions import PowerDistribution
from lst_cli.engine.tools.cash_buffer import Buffer, CostCurve, Gain, Returns, stylised_costs

# With a flat cost s and uniform redemptions, the gain is s·(w − w²/2) − c·w²/2.
FLAT = Gain(
    CostCurve(np.array([0, 1.0]), np.array([0, 0.02])), PowerDistribution(1), cash_cost=0.005, approximate=False
)


def test_the_gain_and_its_slope_under_a_flat_cost():
    buffers = np.array([0.1, 0.6])
    assert FLAT.at(buffers) == pytest.approx(0.02 * buffers - 0.025 * buffers**2 / 2)
    assert FLAT.slope(buffers) == pytest.approx(0.02 - 0.025 * buffers)


def test_the_optimum_is_where_the_slope_meets_the_premium():
    found = Buffer(FLAT, Returns(0.01, 0.2, 0, 0, 0), risk_aversion=0, events=1).appraise(None)
    assert (found.optimum, found.net_gain, found.break_even_premium) == pytest.approx((0.4, 0.002, 0.02), rel=1e-5)


def test_the_stylised_impact_starts_again_each_day():
    curve = stylised_costs(half_spread=0, volatility=260**0.5, impact=1, limit=0.25, approximate=False)
    assert np.interp([0.25, 0.59], *curve) == pytest.approx([0.125, 2 * 0.125 + 0.027], rel=1e-4)
