import numpy as np
import pytest

from lst_cli.models.position import Positions


def test_a_misspelt_field_is_an_error_and_an_absent_one_is_blank():
    positions = Positions(2, {"market_value": np.array([1.0, 2.0])})
    assert np.isnan(positions.duration).all() and positions.isin.tolist() == ["", ""]
    for ask in (positions.numbers, positions.has, lambda name: positions.with_values(name, np.ones(2, bool), 1.0)):
        with pytest.raises(KeyError):
            ask("market_valeu")


def test_a_change_gives_other_positions():
    positions = Positions(2, {"market_value": np.array([1.0, 2.0])})
    changed = positions.with_values("market_value", np.array([True, False]), 5.0)
    assert (positions.market_value.tolist(), changed.market_value.tolist()) == ([1, 2], [5, 2])
