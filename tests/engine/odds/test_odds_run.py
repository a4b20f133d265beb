"""Single paths with known flows, against coverage, `simulate` and figures worked out by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lst_cli
from lst_cli.engine.dues import NO_DUES
from lst_cli.engine.odds.means import means_of
from lst_cli.engine.odds.run import DealingRules, deepest_falls, run_paths
from lst_cli.funds.stress.stressing import stress
from tests.engine.simulation.made_up_runs import run
from tests.helpers import cash, fund, held, write
from tests.reference import Book, Holding, books, slow_rcr

NO_RULES = DealingRules()


def path(requests):
    """The flows in which these shares of the starting units leave, by day."""
    units = 1 - np.cumsum([0, *(requests.get(day, 0) for day in range(1, 61))])
    return np.diff(np.log(units))[:, None]


def outcome(book, requests, horizon, rules=NO_RULES):
    return run_paths(path(requests), rules, means_of(book.portfolio(), NO_DUES, horizon, 0.0, 1.0))[60]


def opened(*positions, scenario=None, **terms):
    file = fund(*positions, as_of="2026-06-01", **terms)
    return stress(lst_cli.load_fund(file), scenario and lst_cli.load_scenario(write("s.yaml", scenario)))


def is_late(case, requests):
    means = means_of(case.portfolio, case.dues, case.horizon, case.other_outflows, case.in_cash)
    return run_paths(path(requests), NO_RULES, means)[60].late[0]


@given(books, st.integers(1, 99), st.integers(1, 8))
def test_one_redemption_is_late_exactly_when_the_waterfall_is_short(book, percent, horizon):
    short = slow_rcr(book, "waterfall", percent / 100 * book.net_assets, horizon) < 1 - 1e-9
    assert outcome(book, {1: percent / 100}, horizon).late[0] == short


@pytest.mark.parametrize("waits", [(0,), (2,), (0, 1, 2)])
def test_several_requests_against_simulate(waits):
    """It is never on time where `simulate` is late, and the two seldom differ."""
    random, verdicts = np.random.default_rng(len(waits)), []
    for _ in range(60):
        slow = [Holding(300, random.uniform(2, 12), 1, int(random.choice(waits))) for _ in range(3)]
        book = Book([Holding(random.uniform(1, 60), np.inf), *slow])
        requests = random.uniform(0, 0.09, 12) * (random.random(12) < 0.5) + 1e-4
        paid = np.cumsum([day.paid for day in run(book, "waterfall", requests.tolist(), spread=0).days] + [0] * 16)
        simulated = (paid[4:16] < np.cumsum(requests) * book.net_assets - 1e-6).any()
        verdicts.append((outcome(book, dict(enumerate(requests, 1)), 5).late[0], simulated))
    ours, theirs = np.transpose(verdicts)
    assert not (theirs & ~ours).any() and (ours == theirs).mean() > 0.85 and 10 < ours.sum() < 50


def test_a_gate_queues_what_it_refuses():
    """Of 30%, the gate lets out 10%, 9% and 8.1%, and the rest on day 4. At 9 a day, only the gated fund is in time."""
    book = Book([Holding(2, np.inf), Holding(98, 9)])
    gated = outcome(book, {1: 0.3}, 1, DealingRules(gate=0.1))
    assert (gated.largest_queue[0], gated.longest_queue[0]) == pytest.approx((0.2, 3))
    assert not gated.late[0] and outcome(book, {1: 0.3}, 1).late[0]


def test_a_weekly_fund_takes_the_weeks_flows_on_its_first_day():
    book, requests = Book([Holding(100, 4)]), dict.fromkeys(range(6, 11), 0.02)
    assert not outcome(book, requests, 2).late[0] and outcome(book, requests, 2, DealingRules(5)).late[0]
    assert deepest_falls(path(requests), 5)[4:6, 0] == pytest.approx([0, 0.1])


def test_requests_over_a_cap_lapse():
    book = Book([Holding(6, np.inf), Holding(94, 0)])
    assert not outcome(book, {1: 0.3}, 5, DealingRules(20, cap=0.05)).late[0]
    assert outcome(book, {1: 0.3, 21: 0.02}, 5, DealingRules(20, cap=0.05)).late[0]


def test_subscriptions_refill_the_fund_but_do_not_enlarge_it():
    book = Book([Holding(10, np.inf), Holding(90, 0)])
    assert not outcome(book, {1: 0.08, 2: -0.08, 3: 0.08}, 5).late[0]
    assert outcome(book, {1: -1.0, 2: 0.3}, 5).late[0]
    assert deepest_falls(path({1: -1.0, 2: 0.3, 3: -0.1}))[:3, 0] == pytest.approx([0, 0.15, 0.15])


def test_what_settles_too_slowly_never_pays_a_leaver():
    assert outcome(Book([Holding(10, np.inf), Holding(90, 90, 1, 5)]), {1: 0.05, 40: 0.06}, 5).late[0]


def test_a_deposit_pays_leavers_once_it_has_matured():
    """It matures on day 11 or so; a leaver of day 1 is due on day 5."""
    case = opened(cash(30, "deposit", maturity="2026-06-16"), held("X", 70, daily_limit=0))
    first = int(case.portfolio.timetable.maturity[0]) - 4
    assert [is_late(case, {day: 0.3}) for day in (1, first - 1, first, 60)] == [True, True, False, False]
    assert is_late(case, {60: 0.31})


def test_a_later_payment_is_set_aside_even_beyond_the_quarter():
    case = opened(cash(25), held("X", 75, daily_limit=0), payments=[{"day": 200, "amount": 20}])
    assert not is_late(case, {1: 0.05}) and is_late(case, {1: 0.051})


def test_a_loan_is_not_repaid_twice():
    case = opened(held("X", 200, 200), cash(-100, "loan", maturity="2026-07-15"))
    assert case.dues.by(60) == 100 and not is_late(case, {1: 0.9})


def test_other_outflows_and_redemptions_in_kind():
    """Cash of 10, less 4, pays the quarter in cash of 24."""
    positions = cash(10), held("X", 90, daily_limit=0)
    case = opened(*positions, dealing={"in_kind": 0.75}, scenario="other_outflows: 4%")
    assert not is_late(case, {9: 0.24}) and is_late(case, {9: 0.25})


def test_a_fund_that_misses_no_payment_is_never_late_without_flows_nor_on_time_where_it_is_short():
    """Payments are met by sales, by slow settlement, by maturities and by a credit line."""
    random, verdicts = np.random.default_rng(0), []
    for _ in range(80):
        maturity = str(np.datetime64("2026-06-02") + random.integers(0, 60))
        case = opened(
            cash(float(random.uniform(0, 10))),
            held("BOND", 30, float(random.choice([0, 0.05, 1])), asset_class="corporate", maturity=maturity),
            held("X", 60, float(random.choice([0, 0.5, 3])), settlement_days=int(random.choice([0, 2, 7]))),
            payments=[{"day": int(day), "amount": float(random.uniform(1, 20))} for day in random.integers(1, 80, 2)],
            tools={"borrowing": float(random.choice([0, 0.2]))},
        )
        if not case.missed_payments:
            assert not is_late(case, {})
            verdicts.append((case.coverage("waterfall").rcr < 1, is_late(case, {1: case.redemption})))
    assert verdicts.count((True, False)) == 0
    # It errs towards late, since a maturity is kept for a later payment that sales could have met.
    assert min(verdicts.count((True, True)), verdicts.count((False, False))) > 3 * verdicts.count((False, True))
