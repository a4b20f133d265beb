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
        ({"free": 0 * ONE, "releases": (Release(4, np.arange(1), 0.2 * ONE),)}, [0, 0, 0, 20, 20], 4),
        ({"fences": (Fence(np.arange(1), 4, 1.0),)}, [0, 0, 0, 30, 40], 11),
        ({"fences": (Fence(np.arange(1), 4, 0.05),)}, [0, 0, 0, 5, 10], 23),
    ],
)
def test_what_a_position_brings_by_day(terms, totals, last_day):
    dated = sale(**terms)
    assert dated.curve(5) == pytest.approx(totals) == [dated.by(day)[0] for day in range(1, 6)]
    assert dated.last_day == dated.first_day(dated.attainable.sum()) == last_day
    assert dated.first_day(dated.attainable.sum() + 1) == math.inf
