import numpy as np
import pytest

from lst_cli.engine.odds.paths import draw_paths


def test_a_path_is_three_blocks_the_newest_most_often_and_one_in_ten_reversed():
    """The history counts its own rows, so a block's step is its scale and its last value tells its age."""
    blocks = draw_paths(np.arange(1.0, 260), 40_000, seed=1).reshape(3, 20, -1)
    steps = blocks[:, 1] - blocks[:, 0]
    assert np.allclose(np.diff(blocks, axis=1), steps[:, None]) and np.allclose(np.abs(steps), np.abs(steps[0]))
    age = 259 - np.round(blocks[:, -1] / steps)
    assert (age.min(), age.max()) == (0, 239) and (age < 120).mean() == pytest.approx(2 / 3, abs=0.006)
    assert (steps < 0).mean() == pytest.approx(0.1, abs=0.004)
    assert (steps < 0).all(axis=0).mean() == pytest.approx(0.001, abs=0.0007)
    scale = np.log(np.abs(steps[0]))
    assert (scale.mean(), scale.std()) == pytest.approx((-0.18, 0.6), abs=0.012)
