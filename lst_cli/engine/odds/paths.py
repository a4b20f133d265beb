"""Quarters that could happen, pieced together from months that did."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lst_cli.core.arrays import Floats
from lst_cli.engine.odds import MONTH, QUARTER

LEAST_HISTORY = 250  # daily values
HALF_LIFE = 120  # rows: a month that ended so long ago is drawn half as often as the latest
_REVERSED = 0.1  # the chance that a month's inflows are taken as outflows, and its outflows as inflows
_SPREAD = 0.6  # of the logarithm of a path's scale, since a fund's past never holds its worst day to come


def draw_paths(history: Floats, paths: int, seed: int) -> Floats:
    """A row for each day and a column for each path. The history is `ln(units / previous units)`, oldest first."""
    random = np.random.default_rng(seed)
    months = sliding_window_view(history, MONTH).T
    weights = 0.5 ** (np.arange(months.shape[1])[::-1] / HALF_LIFE)
    shape = (QUARTER // MONTH, paths)
    chosen = random.choice(weights.size, shape, p=weights / weights.sum())
    signs = np.where(random.random(shape) < _REVERSED, -1.0, 1.0)
    scale = np.exp(_SPREAD * random.standard_normal(paths) - _SPREAD**2 / 2)
    flows = np.empty((QUARTER, paths))
    for month, picks, sign in zip(np.split(flows, len(chosen)), chosen, signs):
        np.multiply(months.take(picks, axis=1), sign * scale, out=month)
    return flows
