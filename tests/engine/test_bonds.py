import calendar
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine import bonds


def months_before(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def by_hand(today, maturity, rate, per_year, annual_yield):
    """The clean price and the modified duration, from each cash flow in turn."""
    dates = [maturity]
    while dates[-1] > today:
        dates.append(months_before(maturity, len(dates) * 12 // per_year))
    part = (dates[-2] - today) / (dates[-2] - dates[-1])
    flows = [rate / per_year] * (len(dates) - 1)
    flows[-1] += 1
    values = [flow / (1 + annual_yield / per_year) ** (part + number) for number, flow in enumerate(flows)]
    wait = sum(value * (part + number) for number, value in enumerate(values)) / sum(values)
    return sum(values) - rate / per_year * (1 - part), wait / per_year / (1 + annual_yield / per_year)


def coupons(today, maturity, per_year):
    days = [float((day - date(1970, 1, 1)).days) for day in (today, maturity)]
    return bonds.coupons_left(np.array(days[1:]), days[0], np.array([float(per_year)]))


@given(
    today=st.dates(date(2019, 1, 1), date(2028, 12, 31)),
    days=st.integers(1, 18_000),
    rate=st.sampled_from([0, 0.001, 0.02, 0.05, 0.15]),
    per_year=st.sampled_from([1, 2, 4, 12]),
    annual_yield=st.sampled_from([-0.01, 0, 1e-7, 2e-5, 0.03, 0.08, 0.4]),
)
def test_yield_and_duration_against_each_cash_flow(today, days, rate, per_year, annual_yield):
    maturity = date.fromordinal(today.toordinal() + days)
    price, duration = by_hand(today, maturity, rate, per_year, annual_yield)
    left = coupons(today, maturity, per_year)
    found = bonds.yields(left, np.array([rate], float), np.array([price]))
    assert found == pytest.approx([annual_yield], abs=1e-7)
    assert bonds.modified_durations(left, np.array([rate], float), found) == pytest.approx([duration], rel=1e-6)


def test_a_coupon_on_the_day_is_paid_and_a_month_end_is_clipped():
    assert list(map(float, np.ravel(coupons(date(2026, 6, 30), date(2036, 6, 30), 2)))) == [2, 20, 1]
    assert list(map(float, np.ravel(coupons(date(2026, 2, 27), date(2026, 8, 31), 2)))) == [2, 2, 1 / 181]


@pytest.mark.parametrize("price", [0, 1e-5, 100, np.nan])
def test_some_prices_imply_no_yield(price):
    left = coupons(date(2026, 6, 30), date(2036, 6, 30), 2)
    assert np.isnan(bonds.yields(left, np.array([0.05]), np.array([price], float))).all()
