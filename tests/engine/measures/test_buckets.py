from dataclasses import replace

import numpy as np
import pytest

from lst_cli.engine.measures.buckets import calendar_values, sec_values
from lst_cli.engine.timetable import Fence, Release, Timetable
from tests.reference import Book, Holding

FIRST = np.arange(1)


def one(capacity, settlement=0, **terms):
    portfolio = Book([Holding(100, capacity, settlement=settlement)]).portfolio()
    terms = {name: value if isinstance(value, tuple) else np.full(3, float(value)) for name, value in terms.items()}
    return replace(portfolio, timetable=replace(Timetable.empty(portfolio.sellable), **terms))


@pytest.mark.parametrize(
    ("portfolio", "calendar", "sec"),
    [
        (one(10, free=0.4), {1: 40, 6: 60}, {3: 100}),  # the free part alone takes four days, and all of it ten
        (
            one(100, free=0.4, releases=(Release(FIRST, np.array([0.5]), np.array([9]), np.ones(1)),)),
            {0: 40, 2: 50, 6: 10},
            {0: 100},
        ),
        (one(0, maturity=22, calendar_days=30), {2: 100}, {3: 100}),
        (one(0, maturity=3, calendar_days=5), {1: 100}, {0: 100}),
        (one(100, maturity=300, calendar_days=420), {0: 100}, {0: 100}),
        (one(100, settlement=30), {3: 100}, {2: 100}),
        (one(100, settlement=30, wait=30), {3: 100}, {3: 100}),  # it can't even be dealt within a week
        (one(100, maturity=1, calendar_days=1, fences=(Fence(FIRST, 20, 0.25),)), {3: 100}, {3: 100}),
    ],
)
def test_each_part_goes_by_its_sale_or_maturity(portfolio, calendar, sec):
    assert calendar_values(portfolio) == pytest.approx([calendar.get(bucket, 0) for bucket in range(7)])
    assert sec_values(portfolio, 1.0) == pytest.approx([sec.get(bucket, 0) for bucket in range(4)])
