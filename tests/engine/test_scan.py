import math

import pytest

from lst_cli.engine.scan import Probe, first_negative, fixed_point, last_pass


def by(room):
    return lambda x: Probe(room(x) >= 0, room(x))


def test_the_edge_is_the_last_point_that_passes():
    edge = last_pass(by(lambda x: 2 - x * x), [1, 2, 3], 1e-7)
    assert edge == pytest.approx(2**0.5, rel=1e-7) and edge**2 <= 2


def test_the_first_failure_counts_though_later_points_pass():
    assert last_pass(by(lambda x: abs(x - 3) - 0.5), range(1, 9), 1e-7) == pytest.approx(2.5)


@pytest.mark.parametrize("centre", [2.1, 2.4, 2.7])
def test_a_failure_between_two_points_that_pass_is_found(centre):
    edge = last_pass(by(lambda x: (abs(x - centre) - 0.01) / 10), [1, 2, 3, 4], 1e-7)
    assert edge == pytest.approx(centre - 0.01, rel=1e-6)


def test_a_dip_that_stays_clear_is_no_failure():
    assert last_pass(by(lambda x: abs(x - 2.4) / 10 + 0.001), [1, 2, 3, 4], 1e-7) is None


def test_nothing_passes_if_the_first_point_fails():
    assert last_pass(by(lambda x: x - 2), [1, 2, 3], 1e-7) == 0


def test_an_edge_at_zero_ends_at_the_least_step():
    assert last_pass(by(lambda x: -x), [0, 1], 1e-7, least_step=1e-7) == 0


@pytest.mark.parametrize(
    ("left", "expected"),
    [
        (lambda x: math.exp(-5 * x) - 0.5, math.log(2) / 5),
        (lambda x: min(0.0, 0.3 - x), 0.3),  # flat, as while collateral lasts
        (lambda x: 1.0 if x < 0.6 else -1.0, 0.6),
        (lambda x: (x - 0.2) * (x - 0.4), 0.2),  # it recovers
        (lambda x: -1.0, 0),
        (lambda x: 1.01 - x, math.nan),
    ],
)
def test_the_first_crossing(left, expected):
    assert first_negative(left, 1.0) == pytest.approx(expected, abs=2e-8, nan_ok=True)


@pytest.mark.parametrize(
    ("needed", "root"),
    [
        (lambda x: 98 + 0.02 * x, 100),
        (lambda x: 90 + x**0.5, 100),
        (lambda x: 0.01 + min(x, 500), 500.01),  # the first 500 bring nothing, so the secant is flat
        (lambda x: max(5 - x, 0), 2.5),
    ],
)
def test_it_ends_on_the_root_with_the_outcome_there(needed, root):
    assert fixed_point(lambda x: (needed(x), 2 * x), needed(0), 1e-11) == pytest.approx((root, 2 * root))


def test_a_dip_between_two_shares_is_searched_to_its_bottom():
    assert first_negative(lambda x: abs(x - 0.4) - 0.001, 1.0) == pytest.approx(0.399, abs=2e-8)


def test_a_dip_that_cannot_reach_zero_costs_no_further_probe():
    tried = []
    assert math.isnan(first_negative(lambda x: tried.append(x) or abs(x - 0.4) + 1, 1.0))
    assert len(tried) == 7


def test_a_bend_is_tried_although_nothing_around_it_dips():
    def left(x):
        return min(1.0, 1000 * abs(x - 0.4) - 1)

    assert math.isnan(first_negative(left, 1.0))
    assert first_negative(left, 1.0, bends=[0.4]) == pytest.approx(0.399, abs=2e-8)
