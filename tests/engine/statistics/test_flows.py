import numpy as np
import pytest

from lst_cli.engine.statistics import flows


def test_flows_go_both_ways_and_skip_a_fund_without_units():
    units = np.array([0, 100, 110, 99.0])
    assert flows.net_flows(units, 1) == pytest.approx([0.1, -0.1])
    assert flows.net_redemptions(units, 2) == pytest.approx([0.01])


@pytest.mark.parametrize(("level", "windows"), [(0.9, 10), (0.99, 100), (0.97, 34), (0.999999, 1_000_000)])
def test_the_least_sample(level, windows):
    assert flows.least_sample(level) == windows


def test_a_split_is_undone_on_the_row_where_the_units_moved():
    units, rows = flows.without_splits(np.array([100, 99, 198, 198.0]), np.array([10, np.nan, np.nan, 5]))
    assert units == pytest.approx([100, 99, 99, 99]) and rows.tolist() == [2]


def test_only_a_jump_that_is_undone_is_a_spike():
    assert flows.spikes(np.array([100, 50, 51, 100, 100, 60, 60.0])) == [range(1, 3)]


def test_horizons_longer_than_the_history_are_left_out():
    assert flows.tails_by_horizon(np.array([8, 4, 2.0]), [1, 2, 3], 0.5) == {
        1: (0.5, 0.5, 0.5, 2),
        2: (0.75, 0.75, 0.75, 1),
    }
