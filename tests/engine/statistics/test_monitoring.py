import numpy as np
import pytest

from lst_cli.engine.statistics import monitoring


def test_the_last_five_days_stand_against_those_before():
    traded = np.array([100.0] * 10 + [50, 50, 0, 0, 50])[:, None]
    returns = np.full(traded.shape, np.log(1.01))
    figures = monitoring.measures(traded, np.full(traded.shape, 0.002), returns)[:, :, 0]
    assert figures == pytest.approx(np.array([[30, 100], [0.002, 0.002], [0, 0], [2, 0], [0.01 / 50, 0.01 / 100]]))


def test_a_group_adds_up_its_trading_and_weights_the_rest():
    figures = np.tile(np.array([[1.0, 5, 9], [2, 6, np.nan]]), (5, 1, 1))
    grouped = monitoring.by_group(figures, np.zeros(3, int), np.array([3.0, 1, 100]))[:, :, 0]
    assert grouped[:2].tolist() == [[6, 8], [2, 3]]


def test_a_percentile_counts_the_latest_figure():
    assert monitoring.percentile(np.array([1.0, 9, 5, 2])) == 0.5
