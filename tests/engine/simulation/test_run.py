import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lst_cli.engine.simulation.terms import Toolkit
from lst_cli.engine.tools.gates import Gate, run_gate
from lst_cli.engine.tools.pricing import Swing
from tests.engine.simulation.made_up_runs import CASH, run
from tests.reference import Book, Holding, books, policies

requests = st.lists(st.sampled_from([0.01, 0.05, 0.2]), min_size=1, max_size=4)
gates = st.builds(
    Gate,
    limit=st.sampled_from([math.inf, 0.03, 0.1]),
    carries=st.sampled_from([True, True, False]),
    on_current=st.booleans(),
    suspended=st.sampled_from([0, 0, 3]),
    interval=st.sampled_from([1, 1, 1, 5]),
)
toolkits = st.builds(
    Toolkit,
    gate=gates,
    notice=st.sampled_from([0, 0, 2]),
    swing=st.sampled_from([None, None, Swing(), Swing(0.04), Swing(0, 0.001)]),
    fee=st.sampled_from([0, 0, 0.01]),
    borrowing=st.sampled_from([0, 0.1]),
)


@settings(max_examples=80)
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
        if tools.swing is None:
            assert day.paid == pytest.approx((units - day.units) * size * nav * (1 - tools.fee), abs=1e-6 * size)
        units, nav = day.units, day.net_assets / (day.units * size)
        assert 1 - units <= sum(asked[: max(day.day - tools.notice, 0)]) + 1e-9
        assert day.paid <= (0 if day.day <= tools.gate.suspended else 1.01 * tools.gate.limit) * size + 1e-6
        assert day.sold <= sum(one.capacity for one in securities) + 1e-6
        assert day.borrowed <= tools.borrowing * size + 1e-6
    assert done.days[-1].net_assets == pytest.approx(size - sum(day.paid + day.cost for day in done.days))
    assert (
        book.kappa * (invested + cash)
        >= done.days[-1].net_assets - done.days[-1].cash - done.days[-1].unsettled - 1e-6 * size
    )
    for one, sold in zip(book.holdings, done.end.inventory.sold):
        assert sold <= min(one.sellable * one.value, one.capacity * len(done.days)) + 1e-6
    if math.isfinite(done.last_payment):
        assert units == pytest.approx(1 - sum(asked) + done.end.claims.cancelled / size)


@settings(max_examples=80)
@given(books, policies, requests, toolkits)
def test_a_full_swing_leaves_the_nav_of_those_who_stay(book, policy, asked, tools):
    done = run(book, policy, asked, replace(tools, swing=Swing(), fee=0))
    assert done.dilution == pytest.approx(0, abs=1e-9)


@settings(max_examples=80)
@given(books, st.sampled_from(["pro-rata", "cash-first", "waterfall"]), st.sampled_from([0.05, 0.3, 0.9]))
def test_a_free_run_is_paid_as_coverage_says(book, policy, rate):
    done, outflow = run(book, policy, [rate], Toolkit(), spread=0), rate * book.net_assets
    expected = book.raised(policy, outflow, 1, 340)
    assert sum(day.paid for day in done.days) == pytest.approx(min(expected[-1], outflow), abs=1e-6)
    assert done.last_payment == next(
        (day for day, money in enumerate(expected, 1) if money >= outflow - 1e-7), math.inf
    )


@given(requests, gates)
def test_a_fund_with_the_cash_pays_what_the_gate_command_says(asked, gate):
    done = run(CASH, "waterfall", asked, Toolkit(gate))
    queue = run_gate(gate, [gate.interval * (number + 1) for number in range(len(asked))], asked)
    expected = [1000 * sum(one.paid for one in queue.payments if one.day == day.day) for day in done.days]
    assert [day.paid for day in done.days] == pytest.approx(expected)
    assert (done.last_payment, done.end.claims.cancelled) == pytest.approx((queue.last_day, 1000 * queue.cancelled))


@settings(max_examples=60)
@given(books, policies, st.sampled_from([None, Swing(), Swing(0, 0.001)]), st.sampled_from([0.1, 0.6]))
def test_borrowing_never_pays_out_more_than_the_fund_has(book, policy, swing, borrowing):
    done = run(book, policy, [1.0], Toolkit(swing=swing, borrowing=borrowing))
    assert min(day.net_assets for day in done.days) >= -1e-6


def test_the_mean_wait_weighs_each_day_by_the_units_paid_on_it():
    done = run(CASH, "waterfall", [0.25], Toolkit(Gate(0.1)))
    assert done.mean_wait == pytest.approx((100 * 0 + 100 * 1 + 50 * 2) / 250)


def test_what_remains_can_be_sold_up_to_what_is_left_of_its_limit():
    book = Book([Holding(600, 1000, sellable=0.5), Holding(400, 0)])
    left = run(book, "waterfall", [0.2], spread=0).remaining(0)
    assert (left.net_assets, left.value[0], left.available[0]) == pytest.approx((800, 400, 100))


def test_a_run_that_is_stuck_ends_on_its_last_active_day():
    done = run(Book([Holding(100, 50), Holding(900, 0)]), "waterfall", [0.5], Toolkit(Gate(interval=5)), spread=0)
    assert [day.paid for day in done.days] == pytest.approx([0, 0, 0, 0, 50, 50])
    assert (done.unpaid, done.last_payment, done.cut_short) == (pytest.approx(400), math.inf, False)
