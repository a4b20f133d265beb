import math

import numpy as np
import pytest
from scipy.integrate import quad

from lst_cli.engine import black

RANDOM = np.random.default_rng(1)
SIGNS = RANDOM.choice([-1.0, 1.0], 40)
DEVIATIONS = np.exp(RANDOM.uniform(math.log(0.005), math.log(2), 40))
MONEYNESS = np.exp(DEVIATIONS * RANDOM.uniform(-3, 3, 40))


def expected_payoff(sign, moneyness, deviation):
    """The payoff for a strike of 1, integrated over a lognormal price."""

    def weighted(z):
        price = moneyness * math.exp(deviation * z - deviation**2 / 2)
        return sign * (price - 1) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    at_strike = min(max((deviation**2 / 2 - math.log(moneyness)) / deviation, -14), 14)
    return quad(weighted, *((at_strike, 14) if sign > 0 else (-14, at_strike)), epsabs=1e-14, epsrel=1e-11)[0]


def test_the_value_is_the_expected_payoff():
    expected = list(map(expected_payoff, SIGNS, MONEYNESS, DEVIATIONS))
    assert black.value(SIGNS, MONEYNESS, DEVIATIONS) == pytest.approx(expected, rel=1e-8)


def test_the_delta_is_the_slope_of_that():
    up, down = (np.array(list(map(expected_payoff, SIGNS, MONEYNESS * f, DEVIATIONS))) for f in (1 + 1e-6, 1 - 1e-6))
    assert black.delta(SIGNS, MONEYNESS, DEVIATIONS) == pytest.approx((up - down) / (2e-6 * MONEYNESS), rel=1e-4)


def test_a_value_or_a_delta_gives_the_price_back():
    worth, delta = black.value(SIGNS, MONEYNESS, DEVIATIONS), black.delta(SIGNS, MONEYNESS, DEVIATIONS)
    assert black.moneyness_at_value(SIGNS, worth, DEVIATIONS) == pytest.approx(MONEYNESS, rel=1e-9)
    distance = black.distance_at_delta(SIGNS, np.abs(delta))
    assert black.moneyness_at_distance(distance, DEVIATIONS) == pytest.approx(MONEYNESS, rel=1e-9)


def test_on_a_worthless_share_a_put_is_its_strike_and_a_call_nothing():
    assert black.value(np.array([-1.0, 1.0]), np.zeros(2), np.full(2, 0.2)).tolist() == [1, 0]
