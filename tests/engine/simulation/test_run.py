import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lst_cli.engine.costs import Costs
from lst_cli.engine.simulation.run import Run, Toolkit
from tests.reference import books, policies

requests = st.lists(st.sampled_from([0.01, 0.05, 0.2]), min_size=1, max_size=4)


toolkits = st.builds(
    Toolkit,
    gate=st.sampled_from([None, 0.03, 0.1]),
    suspend=st.sampled_from([0, 0, 3]),
    notice=st.sampled_from([0, 0, 2]),
    passes_cost=st.booleans(),
    fee=st.sampled_from([0, 0, 0.01]),
    borrowing=st.sampled_from([0, 0.1]),
)


def run(book, policy, asked, tools, spread=0.002):
    portfolio = book.portfolio()
    traded = ~portfolio.cash & (portfolio.capacity > 0)
    costs = Costs(
        0.0 * traded, spread * traded, 5 * spread * traded, np.where(traded, 10 * portfolio.capacity, 1), 0.5, 0.05, 1.0
    )
    return Run(portfolio, costs, policy, asked, tools, 400)


@given(books, policies, requests, toolkits)
def test_money_and_units_are_conserved_within_every_limit(book, policy, asked, tools):
    done, size = run(book, policy, asked, tools), book.net_assets
    securities = [one for one in book.holdings if not one.is_cash]
    invested, units, nav = sum(one.value for one in securities), 1.0, 1.0
    cash = sum(one.value for one in book.holdings if one.is_cash)
    for day in done.days:
        invested -= day.sold
        if not book.loan_share:  # the balance sheet, built up from its parts
            assert invested + day.cash + day.unsettled - day.borrowed == pytest.approx(day.net_assets, abs=1e-6 * size)
        if not tools.passes_cost:
            assert day.paid == pytest.approx((units - day.units) * size * nav * (1 - tools.fee), abs=1e-6 * size)
        units, nav = day.units, day.net_assets / (day.units * size)
        assert 1 - units <= sum(asked[: max(day.day - tools.notice, 0)]) + 1e-9
        assert day.paid <= (0 if day.day <= tools.suspend else tools.gate or 1) * size + 1e-6
        assert day.sold <= sum(one.capacity for one in securities) + 1e-6
        assert day.borrowed <= tools.borrowing * size + 1e-6
    assert done.days[-1].net_assets == pytest.approx(size - sum(day.paid + day.cost for day in done.days))
    assert (
        book.kappa * (invested + cash)
        >= done.days[-1].net_assets - done.days[-1].cash - done.days[-1].unsettled - 1e-6 * size
    )
    for one, sold in zip(book.holdings, done.sold):
        assert sold <= min(one.sellable * one.value, one.capacity * len(done.days)) + 1e-6
    if math.isfinite(done.last_payment):
        assert units == pytest.approx(1 - sum(asked))


@given(books, policies, requests, toolkits)
def test_a_full_swing_leaves_the_nav_of_those_who_stay(book, policy, asked, tools):
    done = run(book, policy, asked, Toolkit(tools.gate, tools.suspend, tools.notice, True, 0, tools.borrowing))
    assert done.dilution == pytest.approx(0, abs=1e-9)


@given(books, st.sampled_from(["pro-rata", "cash-first", "waterfall"]), st.sampled_from([0.05, 0.3, 0.9]))
def test_a_free_run_is_paid_as_coverage_says(book, policy, rate):
    done, outflow = run(book, policy, [rate], Toolkit(), spread=0), rate * book.net_assets
    expected = book.raised(policy, outflow, 1, 340)
    assert sum(day.paid for day in done.days) == pytest.approx(min(expected[-1], outflow), abs=1e-6)
    assert done.last_payment == next(
        (day for day, money in enumerate(expected, 1) if money >= outflow - 1e-7), math.inf
    )
