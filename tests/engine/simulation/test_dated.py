"""Runs on funds with calls, loans, pledges and maturities. The funds are dated on a Friday, so day 1 is a Monday."""

import random

import numpy as np
import pytest

import lst_cli
from lst_cli.commands.shared.inputs import open_case
from lst_cli.engine.simulation.run import carry_out
from lst_cli.funds.figures.runs import run_terms
from lst_cli.funds.stress.costing import costing
from tests.helpers import cash, codes, column, fund, held, write

FRIDAY = "2026-06-05"


def on_day(day):
    return str(np.busday_offset(FRIDAY, day))


def free(id, value, capacity, **fields):
    return held(id, value, capacity, **{"half_spread": 0, "volatility": 0, "settlement_days": 0} | fields)


def paying(*amounts):
    return [{"day": day, "amount": amount} for day, amount in amounts]


def by_day(result, name):
    return {row["day"]: row[name] for row in result.tables["days"] if row[name]}


@pytest.mark.parametrize("policy", ["waterfall", "pro-rata", "cash-first", "optimal-pro-rata"])
def test_a_payment_comes_first_under_any_policy_and_leaves_the_nav(policy):
    path = fund(cash(100), free("a", 900, 30), payments=paying((1, 110)))
    result = lst_cli.simulate(path, request=0.05, policy=policy)
    assert by_day(result, "payments") == pytest.approx({1: 110}) and by_day(result, "paid") == pytest.approx(
        {1: 20, 2: 30}
    )
    assert [result.summary[key] for key in ("late_payments", "dilution", "net_assets")] == pytest.approx([0, 0, 950])


def test_a_late_payment_is_counted_once_and_paid_before_any_leaver():
    result = lst_cli.simulate(fund(free("a", 1000, 40), payments=paying((1, 100), (2, 10))), request=0.03)
    assert result.summary["late_payments"] == pytest.approx(60 + 10)
    assert by_day(result, "payments") == pytest.approx({1: 40, 2: 40, 3: 30})
    assert by_day(result, "paid") == pytest.approx({3: 10, 4: 20})
    assert result.answer.startswith("A payment is missed") and "late-payments" in codes(result)


def test_leavers_get_only_what_a_later_payment_can_spare():
    result = lst_cli.simulate(fund(cash(100), free("a", 900, 10), payments=paying((4, 120))), request=0.05)
    assert by_day(result, "paid") == pytest.approx({1: 100 + 4 * 10 - 120, 5: 10, 6: 10, 7: 10})
    assert result.summary["late_payments"] == 0


def test_leavers_proceeds_that_settle_too_late_dont_count_towards_a_payment():
    path = fund(free("quick", 300, 50), free("slow", 700, 700, settlement_days=10), payments=paying((5, 200)))
    assert lst_cli.simulate(path, request=0.5).summary["late_payments"] == 0


def test_a_liability_is_paid_once_and_not_also_through_the_leverage():
    path = fund(
        free("a", 1500, 1e4), cash(-400), net_assets=1000, payments=[{"day": 9, "amount": 100, "accrued": True}]
    )
    assert sum(column(lst_cli.simulate(path, request=0.1), "sold", "days")) == pytest.approx(100 + 100 * 1.4)


def test_a_loan_is_repaid_from_its_collateral_sold_ahead_while_leavers_get_the_cash():
    loan = cash(-500, "repo", loan=True, maturity=on_day(8))
    path = fund(cash(100), free("gilt", 600, 100, pledged=1), loan, as_of=FRIDAY)
    result = lst_cli.simulate(path, request=0.25, scenario=write("s.yaml", "rollover: 0"))
    assert (by_day(result, "paid"), by_day(result, "payments")) == (pytest.approx({1: 50}), pytest.approx({8: 500}))
    assert result.summary["late_payments"] == 0


@pytest.mark.parametrize("policy", ["waterfall", "pro-rata"])
def test_a_deposit_pays_leavers_when_it_matures(policy):
    path = fund(cash(50), cash(950, "deposit", maturity=on_day(30)), as_of=FRIDAY)
    result = lst_cli.simulate(path, request=0.2, policy=policy)
    assert by_day(result, "received") == {30: 950} and result.summary["days"] == 30
    assert result.summary["rcr_after"] >= 1


def test_paper_that_matures_as_soon_as_a_sale_would_settle_is_waited_for():
    paper = held("cp", 500, 1e4, asset_class="corporate", maturity=on_day(2), half_spread=0.01, volatility=0)
    other = held("bond", 500, 1e4, half_spread=0.01, volatility=0)
    path = fund(*(one | {"settlement_days": 1} for one in (paper, other)), as_of=FRIDAY)
    assert [lst_cli.simulate(path, request=0.2).summary[key] for key in ("days", "cost")] == [2, 0]


def test_margin_gains_arrive_a_day_after_the_calls():
    future = {"id": "f", "asset_class": "derivative", "market_value": 0, "notional": -1000, "underlying": "equity"}
    shock = write("s.yaml", "margin_days: 2\nshocks: [{where: {asset_class: equity}, price_change: -10%}]")
    result = lst_cli.simulate(fund(held("dark", 1000, 0), future), request=0.05, scenario=shock)
    assert by_day(result, "received") == pytest.approx({2: 50, 3: 50})
    assert by_day(result, "paid") == pytest.approx({2: 50, 3: 5})


def test_only_the_cash_part_of_a_redemption_is_raised():
    path = fund(held("a", 1000, 1e4, half_spread=0.01, volatility=0), dealing={"in_kind": "95%"})
    result = lst_cli.simulate(path, request=0.2, swing=True)
    assert column(result, "sold", "days") == pytest.approx([10])
    assert [result.summary[key] for key in ("paid", "paid_in_kind", "net_assets")] == pytest.approx([199.9, 190, 800])


def random_fund(draw):
    positions = [cash(draw.choice([0, 30, 200])), free("base", 1500, draw.choice([10, 100]))]
    for number in range(draw.randint(1, 4)):
        fields = {"asset_class": "sovereign", "settlement_days": draw.choice([0, 1, 3]), "duration": 5}
        fields |= {"maturity": on_day(draw.choice([1, 3, 12, 3000])), "pledged": draw.choice([0, 0, 0.5, 1])}
        positions.append(free(f"b{number}", draw.randint(50, 600), draw.choice([0, 15, 200]), **fields))
    positions.append(cash(-draw.randint(1, 400), "repo", loan=True, maturity=on_day(draw.choice([2, 7]))))
    for party in "xy":
        future = {"asset_class": "derivative", "underlying": "equity", "counterparty": party}
        positions.append({"id": party, "market_value": 0, "notional": draw.randint(-900, 900) or 1} | future)
    terms = {
        "payments": [{"day": draw.randint(1, 9), "amount": draw.randint(1, 150), "accrued": draw.random() < 0.5}],
        "dealing": {"in_kind": draw.choice([0, 0, 0.5])},
        "tools": {"borrowing": draw.choice([0, 0.05])},
    }
    shocks = "shocks: [{where: {asset_class: equity}, price_change: -10%}]"
    write("s.yaml", f"rollover: {draw.choice([0, 0.5, 1])}\nmargin_days: {draw.choice([1, 3])}\n{shocks}")
    return fund(*positions, as_of=FRIDAY, **terms)


@pytest.mark.parametrize("seed", range(30))
def test_no_money_appears_or_vanishes_and_no_payment_is_late_that_could_be_met(seed):
    draw = random.Random(seed)
    policy, fee = draw.choice(["waterfall", "pro-rata", "cash-first"]), draw.choice([0, 0.003])
    case = open_case(random_fund(draw), {"scenario": "s.yaml", "policy": [policy], "explicit_cost": fee})
    done = carry_out(
        run_terms(case, costing(case), case.fund.tools.under({"swing": draw.random() < 0.5}), [0.1, 0.15], 60)
    )
    days, end, start = done.days, done.end, done.terms.portfolio

    def total(name):
        return sum(getattr(day, name) for day in days)

    # All that has left the positions went on dated amounts, or to leavers and costs with their share of liabilities.
    to_investors = total("paid") + total("cost") + end.purse.cash + end.purse.unsettled - end.purse.loan
    spent = total("payments") + (to_investors - end.purse.bridge) / start.pass_through
    assert start.value.sum() - end.inventory.value.sum() == pytest.approx(spent)
    assert end.net_assets == pytest.approx(start.net_assets - total("paid") - total("cost"))
    assert total("payments") + end.arrears.overdue == pytest.approx(case.dues.by(60))
    assert (end.inventory.gone <= start.value * start.timetable.free_on(60) + 1e-9).all()
    assert (end.inventory.sold <= start.capacity * len(days) + 1e-9).all()
    assert max(day.borrowed for day in days) <= case.credit_line + 1e-6
    assert end.arrears.late >= case.deficit.amount - 1e-6
    assert fee or case.deficit.amount or end.arrears.late == 0


def test_a_master_meets_its_own_payment_at_once_and_the_feeder_waits_for_its_dealing_day():
    fund(free("a", 1000, 1e4), file="master.yaml", payments=paying((1, 100)))
    stake = {"id": "m", "market_value": 500, "look_through": "master.yaml", "dealing_frequency": "weekly"}
    result = lst_cli.simulate(fund(stake), request=0.2)
    assert (by_day(result, "payments"), by_day(result, "paid")) == (pytest.approx({1: 50}), pytest.approx({5: 100}))


@pytest.mark.parametrize("borrowing", [0, 0.01])
def test_the_sales_for_a_later_payment_dont_pay_leavers_whom_the_policy_cannot(borrowing):
    path = fund(free("a", 500, 100, settlement_days=1), held("dark", 500, 0), payments=paying((40, 30)))
    summary = lst_cli.simulate(path, request=0.2, policy="pro-rata", borrowing=borrowing).summary
    assert (summary["paid"], summary["late_payments"]) == pytest.approx((100 + 1000 * borrowing, 0))


def test_a_run_that_a_closed_gate_holds_up_does_not_wait_for_maturities():
    path = fund(cash(500), cash(500, "deposit", maturity=on_day(200)), as_of=FRIDAY)
    assert column(lst_cli.simulate(path, gate=0), "queue", "days") == [200]


def feeder(*masters_positions, masters_payment, **terms):
    fund(*masters_positions, file="master.yaml", as_of=FRIDAY, payments=paying(masters_payment))
    stake = {"id": "m", "market_value": 100, "look_through": "master.yaml", "dealing_frequency": "monthly"}
    return fund(stake, as_of=FRIDAY, **terms)


def test_a_master_pays_from_what_has_matured_before_it_deals():
    result = lst_cli.simulate(feeder(cash(1000, maturity=on_day(2)), masters_payment=(4, 300)), request=0.2)
    assert (result.summary["late_payments"], by_day(result, "payments")) == (0, pytest.approx({4: 30}))
    assert by_day(result, "received") == pytest.approx({4: 30, 21: 70})


def test_what_a_master_has_raised_for_itself_does_not_meet_the_feeders_payment():
    result = lst_cli.simulate(feeder(cash(1000), masters_payment=(30, 500), payments=paying((2, 30))), request=0.1)
    assert result.summary["late_payments"] == pytest.approx(30)
    assert by_day(result, "payments") == pytest.approx({21: 30, 30: 50})


def test_a_sale_that_settles_late_does_not_keep_a_master_from_its_maturities():
    slow = free("a", 700, 1e4, settlement_days=5)
    path = feeder(cash(300, maturity=on_day(2)), slow, masters_payment=(2, 300))
    assert lst_cli.simulate(path, request=0.2).summary["late_payments"] == 0


def test_the_feeder_sells_for_its_own_payment_while_a_master_keeps_its_cash():
    fund(cash(1000), file="master.yaml", payments=paying((9, 500)))
    stake = {"id": "m", "market_value": 100, "look_through": "master.yaml", "dealing_frequency": "monthly"}
    path = fund(
        stake,
        free("a", 100, 15),
        cash(500, "deposit", maturity=on_day(5)),
        as_of=FRIDAY,
        payments=paying((2, 30), (9, 600)),
    )
    assert by_day(lst_cli.simulate(path, request=0.01), "payments")[2] == pytest.approx(30)


@pytest.mark.parametrize(
    ("terms", "capacity", "settlement", "paid"),
    [
        ({"notice_days": 9}, 50, 0, {10: 300}),
        ({"notice_days": 3}, 50, 0, {4: 200, 5: 50, 6: 50}),
        ({"notice_days": 9, "gate": "10%"}, 50, 0, {10: 100, 11: 100, 12: 100}),
        ({"gate": "5%"}, 1000, 2, {3: 150, 4: 50, 5: 50, 6: 50}),
    ],
)
def test_a_master_sells_during_its_notice_and_pays_within_its_gate(terms, capacity, settlement, paid):
    fund(free("a", 1000, capacity, settlement_days=settlement), file="master.yaml")
    path = fund({"id": "m", "market_value": 1000, "look_through": "master.yaml", **terms})
    assert by_day(lst_cli.simulate(path, request=0.3), "paid") == pytest.approx(paid)
    assert lst_cli.rcr(path, redemption=0.3).summary["time_to_liquidity"] == max(paid)


def test_a_later_request_has_to_give_the_master_its_own_notice():
    fund(free("a", 1000, 50), file="master.yaml")
    path = fund({"id": "m", "market_value": 1000, "look_through": "master.yaml", "notice_days": 9})
    assert by_day(lst_cli.simulate(path, request=0.1, suspend=20), "paid") == pytest.approx({30: 100})


def test_what_a_master_sells_for_the_last_costs_does_not_wait_for_its_notice_again():
    slow = held("slow", 500, 5, half_spread="0.1%", volatility=0)
    fund(free("a", 500, 1e4), slow, file="master.yaml")
    path = fund({"id": "m", "market_value": 1000, "look_through": "master.yaml", "notice_days": 9})
    assert lst_cli.simulate(path, request=0.295, policy="pro-rata").summary["days"] == 30  # 147.5 and costs, at 5 a day


@pytest.mark.parametrize("policy", ["waterfall", "pro-rata"])
def test_cash_pays_a_loan_whose_collateral_would_settle_too_late(policy):
    collateral = free("mbs", 30, 7.5, pledged=0.25, settlement_days=3)
    loan = cash(-6, "repo", loan=True, maturity=on_day(3))
    path = fund(cash(20), collateral, free("stuck", 56, 0), loan, as_of=FRIDAY)
    result = lst_cli.simulate(path, scenario=write("s.yaml", "rollover: 0%"), policy=policy)
    assert by_day(result, "payments") == pytest.approx({3: 6})


def test_collateral_that_is_the_only_way_to_pay_is_sold_at_once_although_it_settles_late():
    collateral = free("mbs", 100, 50, pledged=1, settlement_days=3)
    path = fund(collateral, cash(-6, "repo", loan=True, maturity=on_day(3)), as_of=FRIDAY)
    assert by_day(lst_cli.simulate(path, scenario=write("s.yaml", "rollover: 0%")), "payments") == pytest.approx({4: 6})


def test_what_a_master_sells_for_costs_takes_the_room_that_its_gate_has_left():
    """Each position gives 19% and a little for costs, at 10% a day from day 6."""
    fund(cash(300), held("b", 700, 28, half_spread="1bp", volatility=0), file="master.yaml")
    path = fund({"id": "m", "market_value": 1000, "look_through": "master.yaml", "notice_days": 5, "gate": "10%"})
    assert lst_cli.simulate(path, request=0.19, policy="pro-rata").summary["days"] == 7


def gated_feeder(draw):
    own = [free(f"b{row}", draw.uniform(100, 500), draw.uniform(20, 300)) for row in range(2)]
    own = [position | {"settlement_days": draw.choice([0, 1, 2, 5])} for position in own]
    dealing = {"notice_days": draw.choice([0, 3, 6]), "settlement_days": draw.choice([0, 2])}
    fund(cash(300), *own, dealing=dealing, tools={"gate": draw.choice([0.04, 0.1, 0.3])}, file="master.yaml")
    stake = {"id": "m", "market_value": 500, "look_through": "master.yaml"}
    return fund(cash(10), stake, dealing={"settlement_days": draw.choice([4, 7, 10])})


@pytest.mark.parametrize("seed", range(20))
def test_a_gated_feeders_run_and_its_schedule_agree_with_its_coverage(seed):
    draw = random.Random(seed)
    path = gated_feeder(draw)
    options = {"redemption": draw.uniform(0.05, 0.5), "policy": draw.choice(["waterfall", "pro-rata", "cash-first"])}
    covered = lst_cli.rcr(path, **options).summary
    assert lst_cli.simulate(path, **options).summary["days"] == covered["time_to_liquidity"]
    assert ("sale-after-horizon" in codes(lst_cli.schedule(path, **options))) == (covered["rcr"] < 1)
