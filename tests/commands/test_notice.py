"""An investor gives notice: --amount, --investor and `what-if --pay`."""

import pytest

import lst_cli
from lst_cli.commands import COMMANDS, function_for
from lst_cli.commands.shared.signature import parameters_of
from lst_cli.output import json_format
from tests.helpers import cash, codes, fund, held, refusal, write

REGISTER = "investor,type,value\nAlder Pension,pension,25\nBirch Nominees,nominee,60\nCedar Life,insurer,15\n"
TAKE_A_REDEMPTION = [name for name in COMMANDS if "redemption" in parameters_of(function_for(name))]


@pytest.fixture
def file():
    write("r.csv", REGISTER)
    return fund(cash(30), held("X", 70, daily_limit=0, asset_class="equity"), investors="r.csv")


@pytest.mark.parametrize("name", TAKE_A_REDEMPTION)
def test_a_notice_is_the_same_as_its_rate_in_every_command(name):
    write("r.csv", REGISTER)
    costed = held("X", 170, 20, half_spread="5bp", volatility="20%")
    terms = {"as_of": "2026-06-30", "money_market": {"type": "us-prime"}} if name == "money-market" else {}
    function, file = function_for(name), fund(cash(30), costed, investors="r.csv", **terms)
    files, options = [file] * (2 if name == "explain" else 1), {"what-if": {"sell": "X=1"}}.get(name, {})
    by_rate = function(*files, redemption=0.25, **options)
    for notice in ({"amount": 50}, {"investor": " alder  PENSION"}):
        result = function(*files, **notice, **options)
        assert result.summary == pytest.approx(by_rate.summary) and b"".join(json_format.render(result))


def test_the_largest_direct_investor_is_no_nominee(file):
    assert lst_cli.rcr(file, redemption="top_1_direct").summary["rcr"] == pytest.approx(30 / 25)


def test_an_amount_stays_in_money_when_prices_fall_and_a_holding_falls_with_them(file):
    halved = write("s.yaml", "shocks: [{where: {asset_class: equity}, price_change: -50%}]")
    assert lst_cli.rcr(file, amount=15, scenario=halved).summary["rcr"] == pytest.approx(2)
    assert lst_cli.rcr(file, amount=90, scenario=halved).summary["redemption"] == 1
    assert lst_cli.rcr(file, investor="Alder Pension", scenario=halved).summary["rcr"] == pytest.approx(30 / 16.25)


def test_paying_leaves_the_others_a_smaller_fund(file):
    result = lst_cli.what_if(file, pay=25)
    assert result.tables["checks"].where(metric="rcr")["after"] == [pytest.approx(5 / 15)] and result.exit_code == 3
    assert result.summary["largest"] == pytest.approx(12.5 / 25, abs=1e-6)  # 30 − x = 20% of 100 − x
    assert (result.summary["cash_after"], result.summary["cash_raised"]) == (5, 0)
    assert result.answer.startswith("Payments of USD 25.00 to leavers cause a breach")


def test_the_payment_comes_after_the_trades():
    file = fund(cash(10), held("X", 90, 1))
    result = lst_cli.what_if(file, sell="X=30", pay=25)
    assert result.tables["checks"].where(metric="rcr")["after"] == [pytest.approx((15 + 5) / 15)]
    assert "overdraft" not in codes(result)


def test_leavers_are_paid_only_from_cash_or_a_credit_line():
    positions = cash(10), held("X", 90, 90)
    assert "USD 15.00 more than the fund's free cash" in refusal(lst_cli.what_if, fund(*positions), pay=25)
    with_line = fund(*positions, tools={"borrowing": 0.15})
    assert "overdraft" in codes(lst_cli.what_if(with_line, pay=25))
    assert "USD 1.00 more" in refusal(lst_cli.what_if, with_line, pay=26)


@pytest.mark.parametrize(
    ("command", "options", "told"),
    [
        ("rcr", {"investor": "Adler Pension"}, "nearest names: 'Alder Pension'"),
        ("check", {"investor": "cedar"}, "nearest names: 'Cedar Life'"),
        ("rcr", {"amount": 101}, "more than the net assets of USD 100.00"),
        ("cure", {"amount": 101}, "--amount"),
        ("rcr", {"amount": 0}, "more than 0"),
        ("ladder", {"amount": 5, "redemption": 0}, "give only one"),
        ("ttl", {"amount": 5, "investor": "Cedar Life"}, "give only one"),
        ("swing", {"amount": 5, "redemptions": 1}, "--amount"),
        ("what-if", {"pay": 100}, "would leave nothing"),
    ],
)
def test_bad_input(file, command, options, told):
    assert told in refusal(function_for(command), file, **options)
