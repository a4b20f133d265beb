import math
from dataclasses import replace

import numpy as np
import pytest

from lst_cli.engine.dated_sale import DatedSale, Supply
from lst_cli.engine.timetable import Fence, Release, Timetable

ONE = np.ones(1)


def sale(sellable=1.0, **terms):
    """All of a position of 100, which sells 10 a day and settles a day later."""
    timetable = replace(Timetable.empty(ONE), **terms)
    return DatedSale(100 * ONE, Supply(100 * ONE, sellable * ONE, 10 * ONE, ONE, timetable))


@pytest.mark.parametrize(
    ("terms", "totals", "last_day"),
    [
        ({"maturity": 4 * ONE}, [0, 10, 20, 100, 100], 4),
        ({"maturity": 4 * ONE, "sellable": 0.15}, [0, 10, 15, 100, 100], 4),
        ({"maturity": 4 * ONE, "free": 0.5 * ONE}, [0, 10, 20, 50, 50], 4),
        ({"free": 0 * ONE, "releases": (Release(np.arange(1), 0.2 * ONE, np.array([4]), ONE),)}, [0, 0, 0, 20, 20], 4),
        ({"fences": (Fence(np.arange(1), 4, 1.0),)}, [0, 0, 0, 30, 40], 11),
        ({"fences": (Fence(np.arange(1), 4, 0.05),)}, [0, 0, 0, 5, 10], 23),
    ],
)
def test_what_a_position_brings_by_day(terms, totals, last_day):
    dated = sale(**terms)
    assert dated.curve(5) == pytest.approx(totals) == [dated.by(day)[0] for day in range(1, 6)]
    assert dated.last_day == dated.first_day(dated.attainable.sum()) == last_day
    assert dated.first_day(dated.attainable.sum() + 1) == math.inf


@pytest.mark.parametrize("seed", range(40))
def test_the_curve_under_many_loans_is_each_days_own_sum(seed):
    random, size = np.random.default_rng(seed), 60
    value, free = random.uniform(0, 100, size), random.choice([0, 0.3, 0.9, 1], size)
    releases = tuple(
        Release(rows, 0.7 * (1 - free[rows]), np.sort(random.choice(30, 8, False)) + 1, random.dirichlet(np.ones(8)))
        for rows in (np.arange(25), np.arange(25, 50))
    )
    maturity = np.where(random.random(size) < 0.3, random.integers(1, 40, size), np.inf)
    timetable = replace(Timetable.empty(np.ones(size)), free=free, maturity=maturity, releases=releases)
    capacity, delay = random.choice([0, 1, 4, 30, np.inf], size), random.choice([0.0, 1, 3], size)
    supply = Supply(value, random.choice([0, 0.5, 1, 1], size), capacity, delay, timetable)
    dated = DatedSale(value * random.choice([0.2, 1, 1], size), supply)
    by_day = np.array([dated.by(day) for day in range(1, 121)])
    for days in (12, 45, 20):
        assert dated.curve(days) == pytest.approx(by_day[:days].sum(axis=1), abs=1e-9)
    done = (by_day >= dated.attainable - 1e-9).argmax(axis=0) + 1
    assert dated.finish.tolist() == (done * (dated.attainable > 0)).tolist()
