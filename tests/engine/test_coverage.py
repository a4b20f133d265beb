import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.kernel import reach
from lst_cli.engine.measures.coverage import CapacityCurve, Coverage, Profile
from lst_cli.engine.measures.reverse import VolumeTest, breaking_redemption
from lst_cli.engine.policies import trades
from tests.reference import Book, Holding, books, policies, rates

days = st.integers(1, 12)
minima = st.sampled_from([0.25, 0.8, 1, 1, 1.5])


def slow_rcr(book, policy, outflow, day):
    return book.raised(policy, outflow, day, day)[-1] / outflow


def thinner(book, multiplier):
    """The book at another volume, with the same positions skipped."""
    scaled = Book(
        [
            Holding(one.value, one.capacity * (1 if one.is_cash else multiplier), one.sellable, one.settlement)
            for one in book.holdings
        ],
        book.loan_share,
    )
    scaled.skipped = book.skipped
    return scaled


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


@given(books, policies, days, minima, st.sampled_from([0, 0.05]))
def test_the_breaking_redemption_run_forward_gives_the_minimum(book, policy, day, minimum, other):
    found = breaking_redemption(book.portfolio(), policy, day, minimum, other * book.net_assets)

    def forward(rate):
        return slow_rcr(book, policy, (rate + other) * book.net_assets, day)

    if found.status == "already_breached":
        assert forward(1e-6) < minimum
        return
    edge = found.value if found.status == "found" else 1
    assert min(forward(edge * step / 8) for step in range(1, 9)) >= minimum - 1e-9
    if found.status == "found":
        assert forward(edge) == pytest.approx(minimum)
        assert forward(edge + 1e-5) < minimum


@given(books, policies, days, minima, rates)
def test_the_breaking_volume_run_forward_gives_the_minimum(book, policy, day, minimum, rate):
    outflow = rate * book.net_assets
    found = VolumeTest(book.portfolio(), policy, outflow, minimum).on(day)

    def forward(multiplier):
        return slow_rcr(thinner(book, multiplier), policy, outflow, day)

    if found.status == "found":
        assert forward(found.value) == pytest.approx(minimum)
        assert forward(found.value * 0.999) < minimum
    else:
        assert forward(0) >= minimum - 1e-9 if found.status == "survives" else forward(1) < minimum


@given(books, policies, rates, days, st.sampled_from([0.1, 0.5, 1]))
def test_a_capacity_curve_is_coverage_at_that_capacity(book, policy, rate, horizon, part):
    portfolio, outflow = book.portfolio(), rate * book.net_assets
    curve = CapacityCurve.of(Coverage(portfolio, policy, outflow, horizon))
    assert curve.at(np.where(portfolio.cash, 1, part)) == pytest.approx(
        slow_rcr(thinner(book, part), policy, outflow, horizon), abs=1e-9
    )


@given(books, rates)
def test_a_waterfall_trades_until_the_outflow_is_met(book, rate):
    sold, outflow = trades(book.portfolio(), "waterfall", rate * book.net_assets, 5), rate * book.net_assets
    assert book.kappa * sold.sum() == pytest.approx(min(outflow, book.raised("waterfall", outflow, 5, 400)[-1]))
    unfinished = [
        amount / one.capacity + one.settlement
        for one, amount in zip(book.holdings, sold)
        if 1e-9 < amount < one.sellable * one.value - 1e-9
    ]
    assert unfinished == pytest.approx(unfinished[:1] * len(unfinished))  # all stop at one moment


@given(books)
def test_the_illiquid_share_is_what_is_left_when_a_day_raises_little(book):
    unsettled = Book([Holding(one.value, one.capacity, one.sellable) for one in book.holdings], book.loan_share)
    total = [0, *(money / book.net_assets for money in unsettled.raised("waterfall", 1, 1, 340))]
    day = next(day for day in range(1, 341) if total[day] - total[day - 1] <= 0.005 + 1e-12)
    profile = Profile(book.portfolio())
    assert profile.illiquid_from(0.005) == day
    assert profile.illiquid_share(day) == pytest.approx(1 - total[day - 1], abs=1e-9)


@pytest.mark.parametrize("share", [0.01, 0.5, 0.999])
def test_the_shortcut_for_large_funds_inverts_the_sum(share):
    caps, slopes = np.random.default_rng(1).lognormal(0, 2, (2, 20_000))
    assert np.minimum(caps, slopes * reach(caps, slopes, share * caps.sum())).sum() == pytest.approx(
        share * caps.sum(), rel=1e-10
    )


@pytest.mark.parametrize(
    ("value", "capacity", "level", "day"), [(31500, 90000 * 0.35, 1, 1), (0.3, 0.1, 1, 3), (1e9, 1, 0.5, 500_000_000)]
)
def test_days_are_neither_added_by_noise_nor_counted(value, capacity, level, day):
    assert Coverage(Book([Holding(value, capacity)]).portfolio(), "waterfall", value, 5).time_to_liquidity(level) == day
