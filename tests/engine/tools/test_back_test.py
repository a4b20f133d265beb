import math

import numpy as np
import pytest

from lst_cli.engine.tools.back_test import flow_that_dilutes, least_gate, paces, slowest, try_gate, try_swing
from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import Swing
from tests.reference import Book, Holding


def test_a_gate_is_not_raised_by_the_noise_in_a_whole_percent():
    assert [least_gate(percent / 100) for percent in range(101)] == [max(one, 1) / 100 for one in range(101)]


def test_what_cannot_be_sold_has_no_pace_and_comes_first():
    portfolio = Book([Holding(100, 5), Holding(9, 9, 0), Holding(50, math.inf), Holding(20, 0)]).portfolio()
    each = paces(portfolio, 5)
    assert each[:4].tolist() == [0.05, 0, math.inf, 0] and slowest(portfolio, each, 5) == [3, 1, 0]


def test_the_flow_that_dilutes():
    assert flow_that_dilutes(lambda flow: 0.1 * flow**1.5, 1e-4) == pytest.approx(0.01)
    assert flow_that_dilutes(lambda flow: 1e-5 * flow, 1e-4) == math.inf


def test_a_gate_that_cancels_has_no_queue():
    record = try_gate(Gate(0.02, carries=False), np.array([-0.05, -0.02, 0.3]))
    assert (record.closed.tolist(), record.longest_queue) == ([True, False, False], 0)


def test_a_day_without_a_flow_never_swings():
    assert try_swing(Swing(), np.array([0, -1e-5]), np.array([0.01, 0.01])).swung.tolist() == [False, True]


def test_a_redemption_just_under_the_threshold_is_no_swing_day():
    flows = np.array([-0.049, -0.05, 0.049, 0.05])
    assert try_swing(Swing(0.05), flows, np.full(4, 0.01)).swung.tolist() == [False, True, False, True]
