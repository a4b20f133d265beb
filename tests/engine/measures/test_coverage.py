import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.measures.coverage import CapacityCurve, Coverage, Profile
from tests.reference import Book, Holding, books, policies, rates, slow_rcr, thinner

days = st.integers(1, 12)


@given(books, policies, rates, days)
def test_the_fast_curve_is_the_day_by_day_loop(book, policy, rate, horizon):
    outflow = rate * book.net_assets
    coverage, expected = (
        Coverage(book.portfolio(), policy, outflow, horizon),
        book.raised(policy, outflow, horizon, horizon),
    )
    assert coverage.liquid_assets.tolist() == pytest.approx(expected, abs=1e-8)
    assert coverage.rcr == pytest.approx(expected[-1] / outflow, abs=1e-9)


@given(books, policies, rates, st.sampled_from([0.5, 0.99, 1]))
def test_time_to_liquidity_is_the_first_day_that_is_covered(book, policy, rate, level):
    outflow = rate * book.net_assets
    day = Coverage(book.portfolio(), policy, outflow, 5).time_to_liquidity(level)
    if math.isinf(day):
        assert slow_rcr(book, policy, outflow, 400) < level
    else:
        assert slow_rcr(book, policy, outflow, day) >= level - 1e-9
        assert day == 1 or slow_rcr(book, policy, outflow, day - 1) < level - 1e-12


@given(books, policies, rates, days, st.sampled_from([0.1, 0.5, 1]))
def test_a_capacity_curve_is_coverage_at_that_capacity(book, policy, rate, horizon, part):
    portfolio, outflow = book.portfolio(), rate * book.net_assets
    curve = CapacityCurve.of(Coverage(portfolio, policy, outflow, horizon))
    assert curve.at(np.where(portfolio.cash, 1, part)) == pytest.approx(
        slow_rcr(thinner(book, part), policy, outflow, horizon), abs=1e-9
    )


@given(books)
def test_the_illiquid_share_is_what_is_left_when_a_day_raises_little(book):
    unsettled = Book([Holding(one.value, one.capacity, one.sellable) for one in book.holdings], book.loan_share)
    total = [0, *(money / book.net_assets for money in unsettled.raised("waterfall", 1, 1, 340))]
    day = next(day for day in range(1, 341) if total[day] - total[day - 1] <= 0.005 + 1e-12)
    profile = Profile(book.portfolio())
    assert profile.illiquid_from(0.005) == day
    assert profile.illiquid_share(day) == pytest.approx(1 - total[day - 1], abs=1e-9)
