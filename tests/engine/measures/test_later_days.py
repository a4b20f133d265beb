"""Funds that owe something after the horizon, each worked out by hand."""

import pytest

import lst_cli
from tests.helpers import cash, column, fund, held, write


def owing(day, *positions, **terms):
    return fund(cash(25), *positions, payments=[{"day": day, "amount": 24}], **terms)


def test_cash_that_is_owed_on_day_6_pays_no_leaver_on_day_5():
    path = owing(6, held("stuck", 75, 0))
    result = lst_cli.rcr(path)
    assert (result.summary["rcr"], result.summary["shortfall"]) == pytest.approx((25 / 44, 0.19))
    assert result.summary["binding_day"] == 6 and "Day 6 binds" in result.answer and "56.8% at most" in result.answer
    assert column(lst_cli.rcr(path, policy="waterfall"), "rcr", "coverage") == [1.25] * 5
    assert lst_cli.reverse_stress(path).summary["breaking_redemption"] == pytest.approx(0.01)


def test_the_horizon_binds_where_sales_meet_the_later_payment_with_more_to_spare():
    result = lst_cli.rcr(owing(60, held("slow", 75, 1)))
    assert (result.summary["rcr"], result.summary["binding_day"]) == (1.5, 5) and "binds" not in result.answer


def test_leavers_wait_until_the_later_payment_is_made_up_for():
    """Cash of 25 and sales of 1 a day reach 20 + 24 on day 19."""
    path = owing(6, held("slow", 75, 1), limits=[{"metric": "time_to_liquidity", "breach": 5}])
    assert lst_cli.rcr(path).summary["time_to_liquidity"] == 19
    assert lst_cli.check(path).tables["checks"].where(metric="time_to_liquidity")["status"] == ["breach"]


def test_the_breaking_volume_keeps_the_later_day():
    """With leavers of 10, the 30 days have to sell 10 + 24 - 25."""
    result = lst_cli.reverse_stress(owing(30, held("slow", 75, 1)))
    assert result.summary["breaking_volume_multiplier"] == pytest.approx(9 / 30)


def test_the_bottleneck_is_what_is_unsold_on_the_day_that_binds():
    """Day 5 leaves 35 and 30 unsold; day 12 leaves 28 and 30, and has 37 against 44."""
    path = owing(12, held("slow", 40, 1), held("stuck", 30, 0), held("small", 5, 0))
    assert lst_cli.check(path).tables["checks"].where(metric="rcr")["bottleneck"] == ["stuck"]


def test_a_later_loan_is_not_repaid_twice():
    """Leavers of 30 take sales of 120 on day 5, of which 90 repay the loan of 300."""
    loan = cash(-300, "loan", loan=True, maturity="2026-07-28")
    path = fund(held("bond", 400, 400), loan, as_of="2026-06-30")
    scenario = write("s.yaml", "rollover: 0%\nredemption: 30%")
    assert lst_cli.rcr(path, scenario=scenario).summary["rcr"] == pytest.approx(400 / 330)
    ladder = lst_cli.ladder(path, scenario=scenario)
    assert column(ladder, "redemption", "days")[-2:] == pytest.approx([120, -90])
    assert column(ladder, "balance", "days")[-2:] == pytest.approx([280, 70])


def test_shared_capacity_counts_the_later_day():
    """Each of two like funds has half of the 1 a day, so 25 + 15 by day 30."""
    for name in ("a", "b"):
        owing(30, held("slow", 75, 1), file=f"{name}.yaml")
    night = lst_cli.batch(write("night.yaml", "funds: [a.yaml, b.yaml]"))
    assert column(night, "rcr", "results") == pytest.approx([55 / 44] * 2)
    assert column(night, "rcr_shared", "shared") == pytest.approx([40 / 44] * 2)
