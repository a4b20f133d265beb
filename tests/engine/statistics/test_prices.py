import math

import numpy as np
import pytest

from lst_cli.engine.statistics import prices


def days(*values):
    return np.array(values, float)[:, None]


def test_blanks_are_skipped():
    close = days(10, np.nan, 20, np.nan)
    assert (prices.mean(close)[0], prices.last(close)[0]) == (15, 20)
    assert prices.log_returns(close)[:, 0] == pytest.approx([np.nan, np.nan, math.log(2), np.nan], nan_ok=True)


def test_volatility_is_the_sample_deviation_for_a_year():
    assert prices.volatility(days(0.01, -0.01, np.nan))[0] == pytest.approx((0.0002 * 260) ** 0.5)


def test_a_split_has_a_round_ratio():
    assert prices.looks_like_split(np.log(days(0.5, 10.1, 0.9, 2.5)))[:, 0].tolist() == [True, True, False, False]


def test_a_step_lasts_and_a_spike_does_not():
    factor, row = prices.largest_step(days(*[1000] * 20, *[10] * 20))
    assert (factor[0], row[0]) == pytest.approx((0.01, 20))
    assert prices.largest_step(days(*[10] * 20, 10_000, 0, *[10] * 20))[0][0] < 5
    assert prices.largest_step(days(10, 10_000))[0][0] == 1
