"""Coverage, day by day."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import lst_cli
from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import best_of


def curve(folder: Path) -> Iterator[Line]:
    """A 260-day curve in process, read to the last row, against a bare one."""
    table = inputs.holdings(folder / "10k.csv", 10_000)
    quantity, price, volume = np.loadtxt(table, delimiter=",", skiprows=2, usecols=(2, 3, 4)).T
    value, capacity, days, fund = quantity * price, 0.1 * volume * price, np.arange(1.0, 261), lst_cli.load_fund(table)

    def bare() -> object:
        span = value / capacity
        order = np.argsort(span)
        done, speed = np.cumsum(value[order]), np.cumsum(capacity[order])
        last = np.searchsorted(span[order], days) - 1
        return done[last] + days * (speed[-1] - speed[last])

    def ours() -> object:
        return lst_cli.rcr(fund, horizon=260, policy="waterfall").tables["coverage"]["rcr"]

    yield within("a 260-day curve, 10,000 positions / a bare curve", 5, best_of(200, ours, bare))


BENCHMARKS = (curve,)
