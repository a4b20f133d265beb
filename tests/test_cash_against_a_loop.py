"""Seeded random funds with derivatives, pledges, loans and maturities, against a plain day-by-day loop."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import lst_cli
from lst_cli.engine.measures.buckets import calendar_values, sec_values
from lst_cli.engine.measures.coverage import CapacityCurve
from lst_cli.engine.policies import POLICIES
from lst_cli.funds.figures.breaking_point import ReverseTest
from lst_cli.funds.stress.stressing import stress
from tests.cash_reference import DAYS, SlowFund, made_up, written
from tests.helpers import fund, held

SEEDS = range(150)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("funds"))
        found = []
        for seed in SEEDS:
            path, scenario = written(*made_up(seed))
            found.append((stress(lst_cli.load_fund(path), lst_cli.load_scenario(scenario)), SlowFund(*made_up(seed))))
    return found


def near(expected):
    return pytest.approx(expected, abs=1e-7)


def test_the_funds_have_all_that_they_should(cases):
    features = [
        (case.missed_payments, case.dues and not case.missed_payments, slow.posted, case.portfolio.timetable.releases)
        for case, slow in cases
    ]
    assert min(sum(map(bool, one)) for one in zip(*features)) >= 10
    features = [
        (slow.initial, slow.offset, slow.short_cover, slow.posted and "collateral" not in slow.terms["margin"])
        for _, slow in cases
    ]
    assert min(sum(map(bool, one)) for one in zip(*features)) >= 10
    distressed = [asset.row for _, slow in cases for asset in slow.assets if asset.is_distressed]
    assert 10 <= sum(row["rating"] == "CC" for row in distressed) <= len(distressed) - 10


def test_the_ladder(cases):
    for case, slow in cases:
        steps, spare = case.ladder(), slow.spare()
        days = sorted({*range(1, slow.horizon + 1), *slow.due})
        assert steps.day.tolist() == days
        redeemed = [(day >= slow.horizon) * slow.leaving / slow.kappa_on(day) for day in days]
        assert steps.balance == near([spare[day - 1] - paid for day, paid in zip(days, redeemed)])
        assert case.missed_payments == near(max(-min(spare), 0) / slow.net_assets)
        assert (case.obligations.margin_call, case.obligations.posted) == near((slow.calls, slow.posted))


def test_the_flows_add_up_to_the_balance(cases):
    for case, _ in cases:
        steps = case.ladder()
        flows = steps.cash + steps.sales + steps.maturities + steps.borrowing
        assert np.cumsum(flows - steps.margin - steps.payments - steps.redemption) == near(steps.balance)


@pytest.mark.parametrize("policy", POLICIES)
def test_coverage(cases, policy):
    for case, slow in cases:
        coverage, raised = case.coverage(policy), slow.raised(policy)
        assert (case.outflow, case.portfolio.pass_through) == near((slow.outflow, slow.kappa))
        assert coverage.sale.curve(DAYS) == near(raised)
        assert [coverage.sale.by(day).sum() for day in (1, 4, DAYS)] == near([raised[day - 1] for day in (1, 4, DAYS)])
        assert coverage.rcr_curve[-1] == near(slow.kappa * raised[slow.horizon - 1] / slow.outflow)
        by_day, shortfall = slow.tests(policy)
        assert (coverage.rcr, coverage.shortfall) == near((min(by_day.values()), shortfall))
        assert (by_day[coverage.binding_day], coverage.rcr_parts.sum()) == near((coverage.rcr, coverage.rcr))
        assert (coverage.time_to_liquidity() <= case.horizon) == (coverage.rcr >= 1)
        if policy != "optimal-pro-rata":
            assert min(coverage.time_to_liquidity(), DAYS + 1) == min(slow.first_day_to_pay(policy), DAYS + 1)


def test_a_waterfall_covers_exactly_when_the_ladder_is_not_negative_from_the_horizon_on(cases):
    outcomes = Counter()
    for case, _ in cases:
        for redemption in (0.02, 0.1, 0.3, 0.6):
            tried = replace(case, redemption=redemption)
            steps, coverage = tried.ladder(), tried.coverage("waterfall")
            lowest = steps.balance[steps.day >= case.horizon].min() - case.credit_line
            assert (coverage.rcr >= 1) == (lowest >= 0)
            outcomes[coverage.rcr_at_horizon >= 1, coverage.rcr >= 1] += 1
    assert min(outcomes[True, True], outcomes[True, False], outcomes[False, False]) >= 10


def test_no_money_appears_or_vanishes(cases):
    for case, slow in cases:
        if "net_assets" in slow.terms:
            continue
        portfolio = case.portfolio
        calls_on_derivatives = sum(one.call for one in case.obligations.changes if one.counterparty != "pledged")
        calls_on_derivatives -= slow.initial
        assert portfolio.signed.sum() + slow.short_cover - calls_on_derivatives == near(portfolio.net_assets)
        assert case.dues.only("margin").by(math.inf) + case.obligations.posted == near(case.obligations.margin_call)
        in_the_end = portfolio.whole_sale.attainable
        assert (in_the_end <= portfolio.timetable.free_on(math.inf) * portfolio.value + 1e-9).all()
        assert (np.diff(portfolio.whole_sale.curve(DAYS)) > -1e-9).all()
        assert (calendar_values(portfolio).sum(), sec_values(portfolio, 0.1).sum()) == near((slow.long, slow.long))


def test_a_position_is_cash_on_its_day_and_not_before(cases):
    for case, _ in cases[:60]:
        sale = case.portfolio.proceeds(0.4 * case.portfolio.value)
        for row, day in enumerate(case.portfolio.days_to_settle(0.4)):
            if case.portfolio.value[row] and math.isfinite(day):
                assert sale.by(day - 1)[row] < sale.amount[row] - 1e-9 < sale.by(day)[row]


@pytest.mark.parametrize("policy", POLICIES)
def test_the_reverse_tests_find_where_coverage_and_payments_fail(cases, policy):
    def holds(case, minimum):
        return case.coverage(policy).rcr >= minimum - 1e-12 and not case.missed_payments

    for number, (case, _) in enumerate(cases):
        minimum, test = (1.0, 0.6)[number % 2], ReverseTest(case)
        rate, status = test.redemption(policy, case.horizon, minimum)
        assert status == "already_breached" or holds(replace(case, redemption=0.999 * np.fmin(rate, 1)), minimum)
        assert status == "survives" or not holds(replace(case, redemption=rate + 1e-5), minimum)
        volume, status = test.volume(policy, case.horizon, minimum)
        assert holds(case, minimum) == (status != "already_breached")
        for multiplier, passes in ((volume + 1e-6, True), (volume * 0.999, status == "survives")):
            if status != "already_breached":
                assert holds(replace(case, portfolio=case.portfolio.with_volume(multiplier)), minimum) == passes


@pytest.mark.parametrize("policy", POLICIES)
def test_shared_capacity_sees_the_same_dates(cases, policy):
    for case, _ in cases[:60]:
        parts = np.random.default_rng(0).uniform(0.1, 1, case.portfolio.value.size)
        thinner = replace(case, portfolio=case.portfolio.with_volume(parts))
        assert CapacityCurve.of(case.coverage(policy)).at(parts) == near(thinner.coverage(policy).rcr)


@pytest.mark.parametrize("policy", ["waterfall", "pro-rata", "cash-first"])
def test_trades_with_what_is_repaid_raise_the_outflow_if_coverage_is_met(cases, policy):
    for case, _ in cases:
        sale, repaid = case.sale(policy), case.repaid(policy)
        assert not (sale.amount * repaid).any() and case.met_by(sale, policy) <= 1 + 1e-9
        if case.coverage(policy).rcr >= 1:
            assert case.met_by(sale, policy) == near(1)


@pytest.mark.parametrize("seed", range(25))
def test_a_feeder_scores_what_its_master_does(seed):
    terms, scenario = made_up(seed)
    terms.pop("dealing", None)
    master, scenario = written(terms, scenario, "master.yaml")
    size = lst_cli.load_fund(master).net_assets
    feeder = fund(held("M", size / 8, asset_class="fund", look_through=master))
    ours, theirs = (lst_cli.rcr(one, scenario=scenario) for one in (feeder, master))
    assert ours.summary == near(theirs.summary | {"net_assets": theirs.summary["net_assets"] / 8})
    assert ours.tables["coverage"]["rcr"] == near(theirs.tables["coverage"]["rcr"])
