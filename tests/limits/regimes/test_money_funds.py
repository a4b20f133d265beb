"""A money fund's limits and stress tests, against figures worked by hand. The funds are of Tuesday 30 June 2026."""

from datetime import date, timedelta

import pytest

import lst_cli
from tests.helpers import SAMPLES, cash, codes, fund, message, write

TODAY = date(2026, 6, 30)
SAMPLE = SAMPLES / "money.yaml"


def paper(id, value, days, asset_class="sovereign", **fields):
    dates = {name: TODAY + timedelta(fields.pop(name)) for name in ("reset_date", "put_date") if name in fields}
    known = {"issuer": id, "maturity": TODAY + timedelta(days)} | dates
    return {"id": id, "asset_class": asset_class, "market_value": value} | known | fields


def money_fund(kind, *positions, retail=False, shadow_price=1, **terms):
    money_market = {"type": kind, "retail": retail, "shadow_price": shadow_price}
    usual = {"as_of": TODAY, "currency": "USD" if kind.startswith("us") else "EUR", "money_market": money_market}
    return fund(*positions, **usual | terms)


def by(table, key, value):
    return dict(zip(table[key], table[value]))


def statuses(file):
    return by(lst_cli.money_market(file).tables["limits"], "metric", "status")


def stress(file, redemption, event="none", **options):
    table = lst_cli.money_market(file, redemption=redemption, **options).tables["stress"].where(event=event)
    return {name: table[name][0] for name in table.columns}


def test_the_samples_limits():
    found = by(lst_cli.money_market(SAMPLE).tables["limits"], "metric", "value")
    fixed = 40 + 45 * 30 + 70 + 50 * 6 + 80 * 90 + 60 * 150 + 24 * 60 + 22 * 30 + 23 * 120 + 21 * 90 + 20 * 45 + 25
    days = {"wam": fixed + 20 * 30, "wal": fixed + 20 * 300}
    money = {"daily": 40 + 70, "weekly": 40 + 45 + 70 + 50 + 80, "one_issuer": 24, "one_bank": 45, "one_repo": 70}
    money |= {"one_fund": 25, "all_securitized": 20, "all_funds": 25}
    assert found == pytest.approx({metric: total / 500 for metric, total in (days | money).items()})


@pytest.mark.parametrize(
    ("position", "test", "loss"),
    [
        ("BILL-NL", "liquidity", 80e6 * (0.0021 + 1e-13 * 0.4 * 80e6)),
        ("BILL-ES", "liquidity", 60e6 * (0.004 + 1e-13 * 0.4 * 60e6)),
        ("FRN-FIR", "liquidity", 20e6 * (0.0116 + 8e-13 * 0.4 * 20e6)),
        ("REPO-1", "liquidity", 70e6 * 4.7e-13 * 0.4 * 70e6),
        ("DEPOSIT", "liquidity", 0),
        ("BILL-ES", "credit", 60e6 * 0.006 * 150 / 365),
        ("CP-BIRCH", "credit", 22e6 * 0.015 * 30 / 365),
        ("ABCP", "credit", 20e6 * 0.014 * 45 / 365),
        ("BILL-NL", "concentration", 0.45 * 80e6),
        ("FUND", "concentration", 25e6 * 0.45 * 140 / 475),
        ("DEPOSIT", "rates", 45e6 * 0.009 * 30 / 365),
        ("FRN-FIR", "rates", 20e6 * 0.013 * 30 / 365),
        ("FRN-FIR", "index_spread", 20e6 * 0.013 * 300 / 365),
    ],
)
def test_the_samples_losses_without_its_register(position, test, loss):
    file = write("f.yaml", SAMPLE.read_text(encoding="utf-8").replace("investors:", "#"))
    assert by(lst_cli.money_market(file).tables["positions"], "id", test)[position] == pytest.approx(loss)


@pytest.mark.parametrize(
    ("kind", "levels"),
    [
        ("cnav", [60, 120, 0.1, 0.3, 0.05, 0.1, 0.15, 0.05, 0.2, 0.175]),
        ("lvnav", [60, 120, 0.1, 0.3, 0.05, 0.1, 0.15, 0.05, 0.2, 0.175]),
        ("short-vnav", [60, 120, 0.075, 0.15, 0.1, 0.1, 0.15, 0.05, 0.2, 0.175]),
        ("standard-vnav", [182, 365, 0.075, 0.15, 0.1, 0.1, 0.15, 0.05, 0.2, 0.175]),
        ("us-government", [60, 120, 0.25, 0.5, 0.05]),
        ("us-prime", [60, 120, 0.25, 0.5, 0.05]),
        ("us-tax-exempt", [60, 120, 0.5, 0.05]),
    ],
)
def test_each_types_levels(kind, levels):
    assert list(lst_cli.money_market(money_fund(kind, paper("A", 1, 1))).tables["limits"]["limit"]) == levels


def test_a_figure_at_its_limit_passes_and_is_never_rounded_to_it():
    assert statuses(money_fund("lvnav", paper("A", 50, 1), paper("B", 50, 119)))["wam"] == "ok"
    assert statuses(money_fund("lvnav", paper("A", 49.9, 1), paper("B", 50.1, 119)))["wam"] == "breach"


def test_the_secs_floors_and_cap_only_warn():
    file = money_fund("us-prime", cash(10), paper("A", 80, 30, "corporate"), paper("B", 10, 30, restricted=True))
    assert statuses(file) == {"wam": "ok", "wal": "ok", "daily": "warn", "weekly": "warn", "illiquid": "warn"}
    assert "only restrict purchases" in lst_cli.money_market(file).answer and lst_cli.check(file).exit_code == 0


def test_a_holiday_is_no_business_day():
    positions = cash(50), paper("A", 50, 8, "corporate")  # the fifth business day, as 3 July is a holiday
    assert lst_cli.money_market(money_fund("us-prime", *positions)).summary["weekly"] == 1
    assert lst_cli.money_market(money_fund("us-prime", *positions, calendar="weekdays")).summary["weekly"] == 0.5


def test_what_is_pledged_or_past_due_is_not_liquid():
    result = lst_cli.money_market(money_fund("lvnav", paper("A", 60, 1, pledged="50%"), paper("B", 40, -30)))
    assert result.summary["daily"] == pytest.approx(0.3) and "past-due" in codes(result)


@pytest.mark.parametrize(
    ("kind", "liquid", "redemption", "trigger"),
    [
        ("lvnav", 37, 0.1, None),  # 27 of 90 is 30%
        ("lvnav", 36, 0.1, None),  # under 30%, but the day's redemptions are not over 10%
        ("lvnav", 36, 0.11, "board-decides"),
        ("cnav", 19, 0.1, None),
        ("cnav", 18, 0.1, "must-act"),
        ("short-vnav", 10, 0.1, None),
        ("us-prime", 40, 0.2, None),
        ("us-prime", 39, 0.2, "tell-board"),
    ],
)
def test_the_triggers(kind, liquid, redemption, trigger):
    file = money_fund(kind, paper("A", liquid, 1), paper("B", 100 - liquid, 50, "securitized"))
    assert stress(file, redemption)["trigger"] == trigger


@pytest.mark.parametrize(("kind", "trigger"), [("us-prime", "tell-board"), ("us-tax-exempt", None)])
def test_a_tax_exempt_fund_has_no_daily_trigger(kind, trigger):
    assert stress(money_fund(kind, cash(12), paper("A", 88, 6)), 0)["trigger"] == trigger


@pytest.mark.parametrize(
    ("kind", "retail", "price", "deviation", "outside"),
    [
        ("cnav", False, 0.996, -0.005, False),
        ("cnav", False, 0.9959, -0.005125, True),
        ("lvnav", False, 0.9982, -0.00225, True),
        ("lvnav", False, 1.0025, 0.0025, True),  # it already deals at market value
        ("us-prime", True, 0.99, -0.0125, True),
        ("us-prime", False, 0.99, -0.01, False),
    ],
)
def test_those_who_stay_in_a_stable_fund_bear_the_gap(kind, retail, price, deviation, outside):
    row = stress(money_fund(kind, cash(100), retail=retail, shadow_price=price), 0.2)
    assert (row["deviation"], row["outside_band"]) == (pytest.approx(deviation), outside)


def test_the_secs_fee_is_the_cost_of_an_even_slice():
    def fee(redemption, kind="us-prime", retail=False, **data):
        file = money_fund(kind, cash(50), paper("A", 50, 90, "corporate", **data), retail=retail)
        return stress(file, redemption)["fee"]

    costed = {"half_spread": "8bp", "volatility": 0, "daily_traded_value": 1e6}
    assert fee(0.06, **costed) == pytest.approx(0.5 * 8e-4)
    assert fee(0.05, **costed) == fee(0.3, retail=True, **costed) == fee(0.3, "us-government", **costed) == 0
    assert fee(0.06, **costed | {"half_spread": "1bp"}) == 0 and fee(0.06) == fee(0.06, "us-tax-exempt") == 0.01


def test_the_fee_has_no_market_impact_on_weekly_assets():
    def fee(segment):
        bill = paper("A", 100, 90, segment=segment, half_spread="8bp", volatility="20%", daily_traded_value=100)
        return stress(money_fund("us-prime", bill), 0.1)["fee"]

    assert fee("treasury") == pytest.approx(8e-4) and fee("agency") > 9e-4


def test_a_redemption_that_bonds_and_cash_cant_cover_is_left_out():
    result = lst_cli.money_market(money_fund("us-prime", cash(30), {"id": "X", "market_value": 70}))
    assert set(result.tables["stress"]["redemption"]) == {0, 0.1, 0.25} and "not-money-market" in codes(result)
    assert "can't cover a redemption of 40%" in result.answer


def test_the_events_have_options():
    file = money_fund("us-prime", cash(50), paper("A", 50, 73, "corporate"))
    assert stress(file, 0, "spreads", spread_shock="300bp")["deviation"] == pytest.approx(-0.5 * 0.03 * 0.2)
    assert stress(file, 0, "rates", rate_shock="-73bp")["deviation"] == pytest.approx(0.0073 * 37 / 365)
    assert stress(file, 0, "default", default_loss="10%")["deviation"] == pytest.approx(-0.05)


def test_the_reverse_test_names_its_limit_and_is_0_in_a_breach():
    def reverse(days):
        result = lst_cli.money_market(money_fund("cnav", paper("A", 70, 1), paper("B", 30, days)))
        return by(result.tables["esma"], "test", "value")["reverse"], result.summary["reverse_stopped_by"]

    assert reverse(119) == (pytest.approx(0.4), ["wam"])  # half and half has a WAM of 60
    assert reverse(300) == (0, ["wam"])


def test_esmas_tests_say_what_they_lack():
    positions = paper("A", 50, 1, currency="ISK"), paper("B", 50, 30, "corporate", floating=True)
    result = lst_cli.money_market(money_fund("lvnav", *positions, fx_rates={"ISK": 0.007}))
    assert {"fx-not-listed", "no-country", "unrated", "no-reset-date", "old-calibration"} <= codes(result)
    tests = by(result.tables["esma"], "test", "value")
    assert tests["top_two_cover_1"] is None and tests["fx_eur_up"] == 0
    assert tests["credit"] == pytest.approx(0.5 * (0.0085 * 1 + 0.041 * 30) / 365)
    assert "2024 calibration" in result.answer and "2024 calibration" in message(result, "old-calibration")


def test_a_pass_that_needs_distinct_issuers_is_assumed():
    bills, unnamed = paper("BILL", 92, 1), [paper(name, 4, 30, "corporate", issuer=None) for name in "AB"]
    result = lst_cli.check(money_fund("lvnav", bills, *unnamed))
    assert (result.summary["status"], result.summary["basis"]) == ("ok", "assumed") and "`issuer`" in result.answer
    assert list(result.tables["doubts"]["cautious"]) == [0.08] and "`issuer`" in lst_cli.money_market("f.yaml").answer


@pytest.mark.parametrize(
    ("fields", "status", "basis"),
    [
        ({"reset_date": 10}, "ok", "firm"),
        ({"reset_date": -80}, "ok", "assumed"),
        ({"floating": True}, "breach", "assumed"),
        ({}, "breach", "firm"),
    ],
)
def test_a_verdict_that_turns_on_a_reset_date_is_assumed(fields, status, basis):
    summary = lst_cli.check(money_fund("cnav", paper("A", 50, 1), paper("B", 50, 200, **fields))).summary
    assert (summary["status"], summary["basis"]) == (status, basis)


def test_an_allowance_that_needs_an_assumed_settlement_is_assumed():
    positions = paper("A", 20, 1), paper("B", 80, 30)
    assert lst_cli.check(money_fund("cnav", *positions, currency="GBP")).summary["basis"] == "assumed"


def test_rows_of_one_name_stay_with_their_own_issuers():
    deposits = [cash(value, "Deposit", issuer=bank) for value, bank in ((8, "North"), (7, "South"), (1, "SOUTH"))]
    repo = cash(12, "Deposit", issuer="South", segment="reverse_repo")
    issues = [paper("CP", 4, 30, "corporate", issuer=issuer) for issuer in "AB"]
    limits = lst_cli.money_market(money_fund("lvnav", *deposits, repo, *issues, paper("BILL", 64, 1))).tables["limits"]
    found = by(limits, "metric", "value")
    assert [found[metric] for metric in ("one_bank", "one_repo", "one_issuer")] == pytest.approx([0.08, 0.12, 0.04])


def test_what_is_tradable_goes_by_its_own_share_and_else_by_its_capacity():
    by_capacity = paper("A", 40, 50, daily_traded_value=20, settlement_days=2)  # 2 a day, on three days
    by_share = paper("B", 30, 50, daily_traded_value=1000, weekly_tradable="10%")
    file = money_fund("cnav", paper("BILL", 20, 1), by_capacity, by_share, paper("C", 10, 50))
    assert lst_cli.money_market(file).summary["tradable"] == pytest.approx((20 + 6 + 3) / 100)


def test_the_eu_asks_one_tool_of_a_money_fund():
    assert not any(point.label == "Tools required" for point in lst_cli.report(SAMPLE).points)
    for kind, is_told in (("lvnav", True), ("us-prime", False)):
        points = lst_cli.report(money_fund(kind, paper("A", 1, 1))).points
        assert any("has required 1 since" in point.text for point in points) == is_told


def test_in_any_fund_a_put_repays_and_a_reset_ends_the_duration():
    file = fund(paper("A", 100, 3650, "corporate", put_date=2), as_of=TODAY)
    assert lst_cli.rcr(file, redemption=0.5).summary["time_to_liquidity"] == 2
    file = fund(paper("A", 100, 3650, "corporate", reset_date=73), as_of=TODAY)
    shock = write("s.yaml", "shocks: [{rate_change: 100bp}]")
    assert lst_cli.rcr(file, scenario=shock).summary["nav_change"] == pytest.approx(-0.002, rel=0.02)


@pytest.mark.parametrize(("unclassed", "exit_code"), [(14, 0), (15, 4)])
def test_a_pass_that_assets_without_a_class_could_turn_is_unproven(unclassed, exit_code):
    file = money_fund("us-prime", cash(100 - unclassed), {"id": "X", "market_value": unclassed})
    assert lst_cli.check(file).exit_code == exit_code  # at 397 days, 15% would make a WAM of 60.4
    assert ("can't be shown" in lst_cli.money_market(file).answer) == bool(exit_code)
    assert lst_cli.check(money_fund("us-prime", cash(100 - unclassed), net_assets=100)).exit_code == exit_code


@pytest.mark.parametrize(("put", "rcr"), [(0, 5), (-1, 0)])
def test_in_any_fund_a_past_put_repays_nothing_and_leaves_the_duration_alone(put, rcr):
    file = fund(paper("A", 100, 3650, "corporate", put_date=put, coupon=0.04), as_of=TODAY)
    result = lst_cli.rcr(file, scenario=write("s.yaml", "shocks: [{rate_change: 100bp}]"), redemption=0.2)
    assert result.summary["rcr"] == pytest.approx(rcr) and ("old-put-date" in codes(result)) == (put < 0)
    assert (result.summary["nav_change"] < -0.07) == (put < 0)


@pytest.mark.parametrize(("put", "basis"), [(7, "firm"), (-7, "assumed")])
def test_a_pass_that_needs_a_past_put_is_assumed(put, basis):
    result = lst_cli.check(money_fund("us-prime", cash(50), paper("B", 50, 300, "corporate", put_date=put)))
    assert (result.summary["status"], result.summary["basis"]) == ("ok", basis)
    assert ("the next `put_date`" in result.answer) == (put < 0)


def test_a_held_fund_is_capped_though_nothing_calls_it_a_money_fund():
    file = money_fund("lvnav", paper("BILL", 80, 1), {"id": "F", "asset_class": "fund", "market_value": 20})
    assert {metric for metric, status in statuses(file).items() if status == "breach"} == {"one_fund", "all_funds"}


@pytest.mark.parametrize(
    ("segment", "kind"),
    [("Money Fund", "money_fund"), ("MMF", "money_fund"), ("Reverse Repo", "repo"), ("call", "deposit")],
)
def test_a_segment_of_cash_counts_however_it_is_spelt(segment, kind):
    file = money_fund("lvnav", {"id": "X", "asset_class": "cash", "segment": segment, "market_value": 1})
    positions = lst_cli.money_market(file).tables["positions"]
    assert (positions["kind"][0], positions["daily"][0]) == (kind, kind != "money_fund")


def test_esmas_own_example_of_price_impact():
    """Its guidelines sell EUR 150 m of a bank's paper, whose price then falls by 0.012%."""
    file = money_fund("lvnav", paper("CP", 150e6 / 0.4, 91, "corporate", rating="AAA"))
    tests = by(lst_cli.money_market(file).tables["esma"], "test", "value")
    assert tests["liquidity"] - 0.0062 == pytest.approx(0.00012)  # the rest is table 3's discount
