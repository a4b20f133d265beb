"""Statistics of price histories. Each takes matrices of days by securities, with NaN where there is no figure."""

import numpy as np

from lst_cli.core.arrays import TRADING_DAYS, Floats, Ints, Mask, divide

_SPLIT_RATIOS = np.log([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100])
_SPLIT_WITHIN = 0.05  # in log terms: the day's own move, on top of the split
_STEP_DAYS, _LASTING_DAYS = 10, 5  # rows compared on each side of a step, and the fewest that make it last


def mean(values: Floats) -> Floats:
    """Each security's mean over the days that have a figure."""
    return divide(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0).astype(float), np.nan)


def without_spikes(values: Floats, most: float) -> Floats:
    """The figures, with none over `most` times the median of that security's positive ones."""
    ranked = np.sort(np.where(values > 0, values, np.inf), axis=0)
    positive, columns = (values > 0).sum(axis=0), np.arange(values.shape[1])
    median = (ranked[np.maximum(positive - 1, 0) // 2, columns] + ranked[positive // 2, columns]) / 2
    return np.asarray(np.minimum(values, most * median))


def last(values: Floats) -> Floats:
    """Each security's latest figure."""
    return np.asarray(_carried_forward(values)[-1])


def _carried_forward(values: Floats) -> Floats:
    rows = np.where(np.isnan(values), 0, np.arange(len(values))[:, None])
    return np.take_along_axis(values, np.maximum.accumulate(rows, axis=0), axis=0)


def log_returns(prices: Floats) -> Floats:
    """Each day's log return since the last day that had a price; NaN on the first."""
    logs = np.log(np.where(prices > 0, prices, np.nan))
    returns = np.full(prices.shape, np.nan)
    returns[1:] = logs[1:] - _carried_forward(logs)[:-1]
    return returns


def looks_like_split(returns: Floats) -> Mask:
    """The days on which the price moved by about the ratio of a share split."""
    suspect = np.abs(returns) > _SPLIT_RATIOS[0] - _SPLIT_WITHIN
    distance = np.abs(np.abs(returns[suspect])[:, None] - _SPLIT_RATIOS).min(axis=1)
    suspect[suspect] = distance < _SPLIT_WITHIN
    return np.asarray(suspect)


def volatility(returns: Floats) -> Floats:
    """The sample standard deviation of daily log returns, times √260."""
    degrees = (~np.isnan(returns)).sum(axis=0) - 1.0
    squares = np.nansum((returns - mean(returns)) ** 2, axis=0)
    return np.asarray(np.sqrt(TRADING_DAYS * divide(squares, degrees, np.nan)))


def largest_step(values: Floats) -> tuple[Floats, Ints]:
    """Each security's largest lasting step, as the new level over the old (1 if none), and its first row.

    A level is the geometric mean of the positive figures in up to ten rows, and needs five of them.
    """
    positive = values > 0
    logs = np.log(np.where(positive, values, 1.0))
    sums, counts = (np.pad(np.cumsum(matrix, axis=0, dtype=float), ((1, 0), (0, 0))) for matrix in (logs, positive))
    at = np.arange(len(values))

    def level(start: Ints, end: Ints) -> Floats:
        days = counts[end] - counts[start]
        return np.where(days >= _LASTING_DAYS, divide(sums[end] - sums[start], days, np.nan), np.nan)

    steps = np.nan_to_num(level(at, np.minimum(at + _STEP_DAYS, at.size)) - level(np.maximum(at - _STEP_DAYS, 0), at))
    row = np.abs(steps).argmax(axis=0)
    return np.exp(steps[row, np.arange(row.size)]), row
