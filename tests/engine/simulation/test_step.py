import math

import pytest

from lst_cli.engine.simulation.state import State
from lst_cli.engine.simulation.step import Stepper
from lst_cli.engine.simulation.terms import RunTerms, Toolkit
from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import Swing
from tests.engine.simulation.made_up_runs import CASH, LIQUID, costs_of, run
from tests.reference import Book, Holding

SLOW = Book([Holding(1000, 50)])


def flat(book, asked, spread=0.02, policy="waterfall", terms=None, **tools):
    """A run in which every sale costs the same share."""
    return run(book, policy, asked, Toolkit(**tools), spread, impact=0, **(terms or {}))


def paid(done):
    return [day.paid for day in done.days]


def test_a_step_leaves_the_state_before_it_as_it_was():
    portfolio = SLOW.portfolio()
    terms = RunTerms(portfolio, costs_of(portfolio, 0.01, 0), "pro-rata", [0.2], Toolkit(notice=1, swing=Swing()))
    stepper = Stepper(terms)
    first, _ = stepper.step(State.at_start(terms))
    (_, once), (_, again) = stepper.step(first), stepper.step(first)
    assert once == again and once.paid == pytest.approx(99) and first.inventory.sold.sum() == 50


def test_those_who_stay_bear_what_the_cap_holds_back():
    done = flat(LIQUID, [0.2], swing=Swing(max_factor=0.005))
    sold = 199 / 0.98
    assert (done.days[0].paid, done.days[0].sold) == pytest.approx((199, sold))
    assert done.dilution == pytest.approx(1 - (1000 - sold) / 800)


def test_each_day_keeps_its_answer_on_the_threshold_until_it_is_paid():
    # 200 of the 800 that stay is over the threshold, and 10 of 790 is not. All of it is paid in daily sales of 50.
    done = flat(SLOW, [0.2, 0.01], swing=Swing(threshold=0.1))
    assert paid(done) == pytest.approx([49, 49, 49, 49, 10])
    assert done.dilution == pytest.approx((10 / 0.98 - 10) / 790)


def test_the_threshold_is_tested_on_what_the_gate_lets_through():
    assert paid(flat(LIQUID, [0.2], gate=Gate(0.1), swing=Swing(threshold=0.2)))[0] == pytest.approx(100)
    assert paid(flat(LIQUID, [0.2], gate=Gate(0.1), swing=Swing(threshold=0.11))) == pytest.approx([98, 98])


def test_a_leaver_paid_from_borrowing_bears_the_cost_of_sales_still_to_come():
    done = flat(SLOW, [0.1], swing=Swing(), borrowing=0.1)
    assert paid(done) == pytest.approx([98, 0]) and [day.borrowed for day in done.days] == pytest.approx([49, 0])


def test_a_leveraged_fund_charges_the_cost_of_all_that_it_sells():
    assert paid(flat(Book([Holding(3000, 1e6)], loan_share=2 / 3), [0.2], swing=Swing())) == pytest.approx([200 - 12])


def test_leavers_are_not_charged_for_the_sale_that_meets_other_outflows():
    done = flat(LIQUID, [0.01], swing=Swing(), terms={"other_outflows": 98.0})
    assert paid(done) == pytest.approx([9.8]) and done.dilution == pytest.approx(2 / 990)


def test_cancel_drops_what_the_gate_refuses_and_not_what_waits_for_cash():
    done = flat(SLOW, [0.3], spread=0, gate=Gate(0.12, carries=False))
    assert paid(done) == pytest.approx([50, 50, 20]) and done.days[0].cancelled == pytest.approx(180)


def test_proceeds_are_paid_when_they_settle_between_dealing_days():
    done = flat(Book([Holding(1000, 1e6, settlement=2)]), [0.1], spread=0, gate=Gate(0.05, interval=5))
    assert {day.day: day.paid for day in done.days if day.paid} == pytest.approx({7: 50, 12: 50})


def test_a_fee_lifts_the_price_for_later_leavers():
    assert paid(flat(CASH, [0.5, 0.1], fee=0.1)) == pytest.approx([450, 100 * (550 / 500) * 0.9])


def test_a_fee_leaves_no_tail_of_cents_while_sales_settle():
    done = flat(Book([Holding(1000, 100, settlement=2)]), [0.45], spread=0, fee=0.02)
    assert done.last_payment == math.ceil(450 * 0.98 / 100) + 2


def test_the_price_stands_still_under_a_swing_with_a_fee():
    assert paid(flat(LIQUID, [0.5, 0.1], swing=Swing(), fee=0.1)) == pytest.approx([450 * 0.98, 90 * 0.98])
