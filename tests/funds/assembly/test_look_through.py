from pathlib import Path

import numpy as np
import pytest

import lst_cli
from lst_cli.funds.assembly import loading
from tests.helpers import SAMPLES, cash, codes, column, fund, held, message, refusal, write

FALL = "shocks: [{where: {asset_class: equity}, price_change: -10%}]"


def stake(value=100, file="m.yaml", id="M", **terms):
    return held(id, value, asset_class="fund", look_through=file, **terms)


def master(*more, file="m.yaml", **terms):
    return fund(cash(200), held("A", 800, 100), *more, file=file, **terms)


def future(notional):
    return held("FUT", 0, asset_class="derivative", underlying="equity", notional=notional)


def brought(path, days=8):
    return column(lst_cli.rcr(path, horizon=days, policy="waterfall"), "liquid_assets", "coverage")


@pytest.mark.parametrize(
    ("own", "masters", "expected"),
    [
        ({}, {}, [30, 40, 50, 60, 70, 80, 90, 100]),
        ({}, {"dealing": {"notice_days": 2, "settlement_days": 1}}, [0, 0, 0, 60, 70, 80, 90, 100]),
        ({}, {"dealing": {"frequency": "weekly"}, "tools": {"gate": 0.25}}, [0, 0, 0, 0, 5, 10, 15, 20]),
        ({"notice_days": 1}, {"dealing": {"frequency": "monthly"}}, [0, 0, 50, 60, 70, 80, 90, 100]),  # and T+1
        ({"lock_up_until": "2026-07-02"}, {"dealing": {"frequency": "weekly"}}, [0, 0, 0, 0, 70, 80, 90, 100]),
        ({"settlement_days": 2}, {}, [0, 0, 50, 60, 70, 80, 90, 100]),
        ({"restricted": True}, {}, [0] * 8),
        ({"pledged": 0.5}, {}, [15, 20, 25, 30, 35, 40, 45, 50]),
    ],
)
def test_cash_reaches_the_feeder_on_the_right_terms(own, masters, expected):
    master(**masters)
    assert brought(fund(stake(**own), as_of="2026-06-30")) == pytest.approx(expected)


def test_until_its_dealing_day_a_master_meets_only_its_own_payments():
    master(future(2500), dealing={"frequency": "monthly"})
    result = lst_cli.ladder(fund(stake(), payments=[{"day": 3, "amount": 4}]), scenario=write("s.yaml", FALL))
    days = result.tables["days"]
    assert days["margin"][0] == pytest.approx(25) and result.summary["missed_payments"] == pytest.approx(4 / 75)
    assert days["balance"] == pytest.approx([0, 0, -4, -4, -19])
    assert np.add(days["cash"], days["sales"]) == pytest.approx([25, 0, 0, 0, 0])


def test_masters_net_their_margin_and_cash_apart():
    master(future(1000))
    master(future(-1000), cash(-300, "overdraft"), held("B", 300, 0), file="n.yaml")
    result = lst_cli.ladder(fund(stake(), stake(file="n.yaml", id="N")), scenario=write("s.yaml", FALL))
    assert column(result, "change", "margin") == pytest.approx([-10, 10])
    assert column(result, "cash", "days")[:2] == pytest.approx([20, 10])


def test_a_master_that_cannot_pay_is_named_even_if_the_feeder_has_cash():
    master(future(5000))
    result = lst_cli.rcr(fund(stake(), cash(900)), scenario=write("s.yaml", FALL))
    assert "a master can't meet margin on day 1" in result.answer
    assert "m can't meet its own payments" in message(result, "payment-missed")
    assert result.summary["missed_payments"] == pytest.approx((50 - 20 - 10) / 950)


def test_what_masters_lack_adds_up_and_reaches_through_a_middle_fund():
    master(future(5000))
    fund(stake(), cash(900), file="middle.yaml")
    path = fund(stake(), stake(500, "middle.yaml", "N"), cash(400))
    result = lst_cli.rcr(path, scenario=write("s.yaml", FALL))
    assert result.summary["missed_payments"] == pytest.approx((20 + 10) / 925)


def test_the_reverse_tests_stop_where_a_master_misses_a_payment():
    master(future(2500))
    path = fund(stake(), cash(900))
    result = lst_cli.reverse_stress(path, scenario=write("s.yaml", FALL))
    assert result.summary["breaking_volume_multiplier"] == pytest.approx((25 - 20) / 10)
    assert lst_cli.ladder(path).tables["breaking_moves"][3]["missed_at"] == pytest.approx(30 / 250, abs=1e-4)


def test_a_stake_loses_no_more_than_itself_but_its_master_owes_the_whole_call():
    master(future(30_000))
    result = lst_cli.ladder(fund(stake(), cash(900)), scenario=write("s.yaml", FALL))
    assert result.summary["margin_call"] == pytest.approx(100)
    assert result.summary["missed_payments"] == pytest.approx((300 - 20 - 10) / 900)


def test_a_masters_credit_line_stays_behind_its_terms():
    master(future(4000), dealing={"frequency": "monthly"}, tools={"borrowing": 0.5})
    result = lst_cli.ladder(fund(stake()), scenario=write("s.yaml", FALL), redemption=0)
    assert column(result, "borrowing", "days")[0] == pytest.approx(10) and result.summary["missed_payments"] == 0


def test_masters_within_masters_multiply_their_shares_and_keep_each_delay():
    master(file="inner.yaml", dealing={"notice_days": 2})
    fund(stake(500, "inner.yaml"), cash(500), file="m.yaml", dealing={"notice_days": 1})
    path = fund(stake(), cash(0))
    assert brought(path, 4) == pytest.approx([0, 50, 75, 80])
    positions = lst_cli.rcr(path).tables["positions"]
    assert positions["id"] == ["cash", "M/cash", "M/M/cash", "A"] and positions["source"][-1].startswith("inner.yaml:")


def test_a_masters_remainder_is_not_lost_in_anothers_leverage():
    master(net_assets=2000)
    master(held("debt", -500), file="n.yaml")
    result = lst_cli.rcr(fund(stake(), stake(file="n.yaml", id="N")))
    assert result.summary["no_data_weight"] == pytest.approx(50 / 200)


def test_a_master_in_another_currency_moves_with_it():
    fund(held("A", 1000, 100, quantity=10), file="m.yaml", currency="EUR")
    path = fund(stake(220), currency="USD", fx_rates={"EUR": 1.1})
    assert lst_cli.rcr(path, scenario=write("s.yaml", "fx: {EUR: -10%}")).summary["nav_change"] == pytest.approx(-0.1)
    assert sum(column(lst_cli.schedule(path, redemption=1), "quantity", "trades")) == pytest.approx(2)
    assert "no-rate-for-master" in codes(lst_cli.rcr(fund(stake())))


def test_a_holdings_file_takes_the_holders_date_and_assumptions():
    write("h.csv", "id,asset class,market value,maturity\nB,corporate,500,2026-07-02\nS,equity,500,\n")
    rule = {"where": {"asset_class": "equity"}, "daily_traded_value": 100}
    result = lst_cli.rcr(fund(stake(file="h.csv"), as_of="2026-06-30", assumptions=[rule]))
    assert column(result, "raised") == pytest.approx([50, 4]) and result.summary["assumed_weight"] == 0.5
    assert "h.csv" in [one.path for one in result.inputs]


def test_resizing_and_rebuilding_keep_a_masters_payments():
    master(payments=[{"day": 2, "amount": 50}])
    loaded = lst_cli.load_fund(fund(stake(), payments=[{"day": 1, "amount": 1}]))
    Path("m.yaml").unlink()
    for one, payments in (
        (loaded.resized(3.0, 300), [3, 15]),
        (loading.rebuild(loaded, loaded.book.positions), [1, 5]),
    ):
        assert column(lst_cli.ladder(one), "payments", "days")[:2] == pytest.approx(payments)


def test_what_cannot_be_looked_through_is_refused_with_its_place(monkeypatch):
    assert "f.yaml, line 2, look_through: m.yaml can't be read\nm.yaml: no such file" in refusal(
        lst_cli.rcr, fund(stake())
    )
    write("m.yaml", "positions: [{id: a, market_value: lots}]")
    assert "m.yaml, line 1, positions.market_value" in refusal(lst_cli.rcr, fund(stake()))
    fund(stake(file="./f.yaml"), file="m.yaml")
    assert "loop: f.yaml -> m.yaml -> f.yaml" in refusal(lst_cli.rcr, fund(stake()))
    assert "can't be read" in refusal(lst_cli.rcr, fund(stake(file="a\0b")))
    master()
    assert "short position" in refusal(lst_cli.rcr, fund(stake(-1), cash(9)))
    monkeypatch.setattr(loading, "MAX_POSITIONS", 3)
    assert "over 3 positions" in refusal(lst_cli.rcr, fund(stake(), stake(id="N")))


def test_five_levels_are_the_most():
    master(file="0.yaml")
    chain = [fund(stake(file=f"{level}.yaml"), file=f"{level + 1}.yaml") for level in range(6)]
    assert lst_cli.rcr(chain[4]).summary["rcr"] == pytest.approx(3.5)
    assert "more than 5 funds" in refusal(lst_cli.rcr, chain[5])


@pytest.mark.parametrize("sample", ["feeder", "gilts"])
@pytest.mark.parametrize(
    "command", ["validate", "rcr", "ladder", "ttl", "schedule", "hqla", "reverse-stress", "cost", "buckets"]
)
def test_the_samples_go_through_every_measure(lst, sample, command):
    done = lst(f"{command} {SAMPLES / sample}.yaml --format json")
    assert done.code == 0 and done.json()["summary"]


def test_a_master_meets_its_payment_from_cash_however_far_volumes_fall():
    fund(cash(100), held("A", 900, 900), file="master.yaml", payments=[{"day": 1, "amount": 100}])
    stake = {"id": "M", "market_value": 1000, "look_through": "master.yaml", "dealing_frequency": "monthly"}
    result = lst_cli.reverse_stress(fund(cash(1000), stake), redemption=0.5)
    assert result.summary["breaking_volume_multiplier"] == 0
