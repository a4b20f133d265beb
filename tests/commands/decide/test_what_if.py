import pytest

import lst_cli
from tests.helpers import cash, codes, fund, held, message, refusal, write

RCR = {"metric": "rcr", "breach": 1}
ISIN, OTHER_ISIN = "US0378331005", "US5949181045"


def plain(**terms):
    """Coverage is (cash + 50) / 200."""
    return fund(cash(200), held("SLOW", 800, 10, isin=ISIN, ticker="SLW", settlement_days=0), **terms)


def after(result, metric="rcr"):
    return pytest.approx(result.tables["checks"].where(metric=metric)["after"][0])


def listed(file, text, **options):
    return lst_cli.what_if(file, trades=write("t.csv", text), **options)


def test_a_new_breach_fails_and_says_how_much_would_do():
    result = lst_cli.what_if(plain(), buy="SLOW=125")
    assert (result.summary["status_before"], result.summary["status"], result.exit_code) == ("ok", "breach", 3)
    assert after(result) == 0.625 and result.summary["largest"] == pytest.approx(0.4, abs=1e-6)
    assert result.summary["cash_after"] == 75 and "USD 50.00" in result.answer


@pytest.mark.parametrize(
    "limit",
    [
        RCR | {"breach": 1.5},
        RCR | {"policy": "pro-rata", "horizon": 3},
        {"metric": "time_to_liquidity", "breach": 1},
        {"metric": "sec_illiquid", "breach": "45%", "scenario": "dry.yaml"},
        {"metric": "cost", "breach": "24bp", "policy": "pro-rata"},
    ],
    ids=str,
)
def test_just_under_the_largest_share_passes_and_just_over_fails(limit):
    write("dry.yaml", "shocks: [{volume_multiplier: 0.5, price_change: -20%}]")

    def traded(share):
        return fund(
            cash(150 - 100 * share),
            held("FAST", 550 - 500 * share, 90, half_spread="2bp", volatility="10%"),
            held("SLOW", 300 + 600 * share, 30, half_spread="20bp", volatility="20%"),
            limits=[limit],
        )

    largest = lst_cli.what_if(traded(0), buy={"SLOW": 600}, sell={"FAST": 500}).summary["largest"]
    assert 0 < largest < 1
    assert [lst_cli.check(traded(largest + step)).exit_code for step in (-1e-6, 1e-6)] == [0, 3]


@pytest.mark.parametrize(("trade", "code", "largest"), [({"buy": "A=10"}, 3, 0), ({"sell": "A=10"}, 0, 1)])
def test_a_breach_that_is_there_already_fails_only_if_it_gets_worse(trade, code, largest):
    result = lst_cli.what_if(fund(cash(50), held("A", 950, 10)), **trade)
    assert (result.summary["status"], result.exit_code, result.summary["largest"]) == ("breach", code, largest)


def test_never_can_get_worse():
    file = fund(cash(100), held("gap", 900), limits=[{"metric": "time_to_liquidity", "breach": 5}])
    assert [lst_cli.what_if(file, **{side: "gap=50"}).exit_code for side in ("buy", "sell")] == [3, 0]


def test_a_limit_that_cannot_be_computed_clears_no_trade():
    result = lst_cli.what_if(plain(limits=[{"metric": "cost", "policy": "pro-rata", "breach": "1%"}]), buy="SLOW=1")
    assert result.exit_code == 3 and "can't be cleared" in result.answer


def test_borrowing_until_a_scenario_wipes_the_fund_out_is_a_breach_under_any_limits():
    file = fund(held("A", 1000, 1e6), limits=[{"metric": "rcr", "warn": 1}])
    result = lst_cli.what_if(file, buy="A=4000", scenario=write("s.yaml", "shocks: [{price_change: -50%}]"))
    assert result.exit_code == 3 and result.summary["largest"] == pytest.approx(0.25, abs=1e-6)


def test_an_overdraft_takes_its_share_of_each_sale():
    result = lst_cli.what_if(plain(), buy="SLOW=450")
    assert after(result) == 50 * 1000 / 1250 / 200 and "USD 250.00" in message(result, "overdraft")


def test_an_overdraft_does_not_buy_the_remainder_away():
    file = fund(held("A", 500, 1e4), net_assets=1000)
    assert after(lst_cli.what_if(file, buy="A=500")) == 1000 * (1000 / 1500) / 200


def test_a_fund_without_cash_gets_the_proceeds():
    assert after(lst_cli.what_if(fund(held("A", 900, 10), net_assets=1000), sell="A=100")) == 0.75


def test_an_override_does_not_undo_a_trade():
    file = plain(overrides=[{"where": {"id": "SLOW"}, "market_value": 300}])
    assert after(lst_cli.what_if(file, buy="SLOW=160")) == 0.9
    assert after(listed(file, "id,market_value,daily_traded_value\nNEW,160,0")) == 0.9


def test_cash_that_is_locked_pays_for_nothing():
    file = fund(cash(200, sellable="50%"), cash(100, id="locked", sellable=0), held("A", 700, 10))
    assert after(lst_cli.what_if(file, buy="A=100")) == 0.25
    assert "overdraft" in codes(lst_cli.what_if(file, buy="A=101"))


def test_a_sale_takes_from_the_part_that_is_free():
    file = fund(held("A", 1000, 1e4, sellable="30%"))
    assert after(lst_cli.what_if(file, sell="A=200")) == 1.5
    assert "only 300.00 of the 1,000.00" in refusal(lst_cli.what_if, file, sell="A=301")


def test_a_vendors_days_are_for_the_size_before():
    file = fund(cash(200), held("A", 800, days_to_liquidate=40))
    assert after(lst_cli.what_if(file, buy="A=200")) == 0.5


@pytest.mark.parametrize("row", [f"ZZ,{ISIN},", "slw,,", ",,SLW", f",{ISIN},XX"])
def test_a_security_held_under_another_code_gets_no_second_capacity(row):
    result = listed(plain(), f"id,isin,ticker,market_value,daily_traded_value\n{row},100,1e6")
    assert after(result) == 0.75 and "already-held" in codes(result)


def test_nor_does_one_that_the_market_data_knows_under_both():
    write("m.csv", f"ticker,isin,daily_traded_value\nSLW,{ISIN},100")
    result = listed(fund(cash(200), held("SLW", 800), market_data="m.csv"), f"isin,market_value\n{ISIN},100")
    assert after(result) == 0.75 and result.tables["trades"]["id"] == ["SLW"]


def test_another_security_with_the_same_ticker_is_new():
    result = listed(plain(), f"ticker,isin,market_value,daily_traded_value\nSLW,{OTHER_ISIN},100,40")
    assert after(result) == (100 + 50 + 4 * 4) / 200  # the new one settles in a day


def test_market_data_assumptions_and_shocks_apply_to_a_new_security():
    write("m.csv", "id,daily_traded_value\nNEW,200")
    file = plain(market_data="m.csv", assumptions=[{"where": {"asset_class": "equity"}, "settlement_days": 2}])
    dry = write("dry.yaml", "shocks: [{where: {asset_class: equity}, volume_multiplier: 0.5}]")
    assert after(listed(file, "id,asset_class,value\nNEW,equity,60\nNEW,equity,40", scenario=dry)) == 0.9


def test_lots_share_a_trade():
    file = fund(held("A1", 600, 10, isin=ISIN), held("A2", 400, 10, isin=ISIN))
    assert lst_cli.what_if(file, sell=f"{ISIN}=700").tables["trades"]["held_after"] == pytest.approx([180, 120])


def test_a_derivative_is_traded_by_its_notional():
    future = {"asset_class": "derivative", "notional": 1000, "underlying": "equity", "margined": False}
    file = fund(cash(1000), held("FUT", 0, **future))
    crash = write("s.yaml", "shocks: [{price_change: -25%}]")
    assert "notional" in refusal(lst_cli.what_if, file, buy="FUT=10")
    for rows in ("FUT,0,6000,,", "FUT2,0,6000,derivative,equity"):
        result = listed(file, f"id,market_value,notional,asset_class,underlying\n{rows}", scenario=crash)
        assert result.exit_code == 3 and result.tables["checks"].where(metric="net_assets")["after"] == [-750]


def test_selling_a_tba_raises_no_cash():
    file = fund(cash(100), held("A", 900, 10), held("TBA", 300, 1e4, asset_class="securitized", segment="tba"))
    assert lst_cli.what_if(file, sell="TBA=300").summary["cash_raised"] == 0


@pytest.mark.parametrize("header", ["side", "Action", "Buy/Sell"])
def test_a_side_gives_the_sign_and_cash_rows_are_left_out(header):
    result = listed(plain(), f"id,value,{header}\nSLOW,100,SELL\ncash,50,Sell\nSLOW,30,buy")
    assert result.summary["cash_raised"] == 70 and "slow-trade" in codes(result)


def test_a_trade_that_is_the_sum_of_those_above_is_no_total():
    file = fund(cash(500), *(held(name, 100, 10) for name in "ABCD"))
    assert listed(file, "id,value\nA,10\nB,20\nC,30\nD,60").summary["cash_raised"] == -120


@pytest.mark.parametrize("row", ["TOTAL,7", "OTHER"])
def test_the_answer_tells_of_a_row_that_is_left_out(row):
    assert listed(plain(), f"id,value\nSLOW,5\n{row}").answer.endswith("The list leaves out 1 row of its file.")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id,value\nSLOW,-500\nSLW,-301", "sells 801.00 of SLOW, but the fund holds 800.00"),
        ("id,value\nSLOWW,-5", "SLOW"),
        ("id,value\nSLOWW,5", "Did you mean SLOW?"),
        ("id,value,quantity\nSLOW,5,1\nX,,3", "line 3: the trade has no value"),
        ("id,value,side\nSLOW,5,hold", "neither buy nor sell"),
        ("id,value,side\nSLOW,-5,buy", "negative value"),
        (f"id,isin,value\ncash,{ISIN},5", "different positions"),
        ("id,quantity,value\nSLOW,1,5", "add a column `side`"),
    ],
)
def test_a_faulty_list_is_refused(text, fault):
    assert fault in refusal(listed, plain(), text)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({}, "no trade"),
        ({"buy": "SLOW"}, "is not a trade"),
        ({"sell": "SLOW=-5"}, "more than 0"),
        ({"buy": "SLOE=5"}, "SLOW"),
    ],
)
def test_faulty_flags_are_refused(options, fault):
    assert fault in refusal(lst_cli.what_if, plain(), **options)


def test_what_is_pledged_stays_so_in_money():
    file = fund(cash(200), held("A", 800, 1e4, pledged="75%"))
    assert [after(lst_cli.what_if(file, **{side: "A=150"})) for side in ("sell", "buy")] == [2, 2]
    assert "only 200.00" in refusal(lst_cli.what_if, file, sell="A=201")


def test_lots_still_have_their_whole_market_after_one_is_sold():
    file = fund(held("A1", 500, 10, isin=ISIN), held("A2", 500, 10, isin=ISIN), held("B", 100, 0))
    assert after(lst_cli.what_if(file, sell="A1=500", buy="B=500")) == 40 / 220  # it settles in a day


def test_a_deposit_pays_for_nothing():
    file = fund(cash(500, maturity="2026-12-31"), held("A", 500, 100), as_of="2026-06-30")
    assert "overdraft" in codes(lst_cli.what_if(file, buy="A=1"))


def test_spending_the_cash_for_a_margin_call_is_a_new_breach():
    future = {"asset_class": "derivative", "underlying": "equity", "notional": 1000}
    file = fund(cash(160), held("A", 840, 500, settlement_days=2), held("FUT", 0, **future))
    result = lst_cli.what_if(
        file, buy="A=120", scenario=write("s.yaml", "shocks: [{where: {id: FUT}, price_change: -10%}]")
    )
    assert result.exit_code == 3 and result.summary["largest"] == pytest.approx(0.5, abs=1e-6)


def feeder(stake, money=300, **terms):
    future = {"asset_class": "derivative", "underlying": "equity", "notional": 2000}
    owed = [{"day": 3, "amount": 100}]
    positions = cash(500), held("X", 9000, 100), held("FUT", 0, **future)
    fund(*positions, net_assets=10_000, payments=owed, file="master.yaml")
    return fund(cash(money), held("M", stake, look_through="master.yaml"), held("B", 200, 5), **terms)


@pytest.mark.parametrize(("side", "stake", "money"), [("buy", 750, 50), ("sell", 250, 550)])
def test_a_trade_in_a_master_gives_what_the_traded_file_gives(side, stake, money):
    scenario = write("s.yaml", "shocks: [{price_change: -10%}]")
    found = after(lst_cli.what_if(feeder(500), scenario=scenario, **{side: "M=250"}))
    assert found == lst_cli.rcr(feeder(stake, money), scenario=scenario).summary["rcr"]


def test_a_feeder_neither_trades_its_masters_positions_nor_spends_its_cash():
    assert "holds nothing called" in refusal(lst_cli.what_if, feeder(500), sell="X=10")
    assert "holds 500.00" in refusal(lst_cli.what_if, feeder(500), sell="M=501")
    assert "overdraft" in codes(lst_cli.what_if(feeder(500), buy="B=301"))


def test_a_feeder_buys_a_new_security():
    write("m.csv", "id,daily_traded_value\nNEW,100")
    before = lst_cli.rcr(feeder(500)).summary["rcr"]
    result = listed(feeder(500, market_data="m.csv"), "id,value\nNEW,150")
    outflow = 200 + 5  # with its twentieth of the master's payment
    assert after(result) == before - (150 - 50) / outflow


def test_only_the_free_part_of_a_stake_in_a_master_is_sold():
    feeder(500)
    file = fund(cash(500), held("M", 500, look_through="master.yaml", pledged="40%"))
    assert lst_cli.what_if(file, sell="M=300").summary["cash_after"] == 800
    assert "pledged" in refusal(lst_cli.what_if, file, sell="M=301")


def test_selling_more_cash_than_is_held_is_refused():
    assert "holds 200.00" in refusal(lst_cli.what_if, plain(), sell="cash=300")


def test_money_moved_into_slower_cash_is_a_trade():
    file = fund(cash(200), cash(100, "MMF", settlement_days=10), held("SLOW", 700, 10))
    bought = lst_cli.what_if(file, buy="MMF=100")
    assert after(bought) == 0.75 and bought.exit_code == 3
    assert bought.summary["largest"] == pytest.approx(0.5, abs=1e-6)
    assert after(lst_cli.what_if(file, sell="MMF=100", buy="SLOW=100")) == 1.25


def test_a_new_id_that_differs_only_in_its_digits_is_taken_as_new_and_the_answer_says_so():
    file = fund(cash(200), held("BOND1", 800, 10), assumptions=[{"daily_traded_value": 160}])
    result = listed(file, "id,market_value\nBOND2,100\n")
    assert after(result) == 1.15 and "'BOND2' is close to BOND1" in result.answer


def test_a_list_that_names_each_lot_sells_from_each():
    lots = [held("A", 100, 1000, settlement_days=0), held("A", 300, 1000, settlement_days=9)]
    result = lst_cli.what_if(fund(*lots), sell=["A=100", "A#2=290"], horizon=2)
    assert result.summary["cash_raised"] == 390
    assert result.tables["checks"][0]["after"] == pytest.approx(390 / 80)


def test_buying_what_is_not_held_points_to_a_file_of_trades():
    assert "--trades" in refusal(lst_cli.what_if, fund(held("A", 100, 10)), buy="NEW=5")


def test_a_breach_that_is_barely_worse_does_not_read_as_unchanged():
    result = lst_cli.what_if(plain(), buy="SLOW=0.1", redemption=0.5)  # 249.9 / 500, from 250 / 500
    assert (
        result.exit_code == 3 and "coverage is 0.50, against a floor of 1.00; it was slightly higher" in result.answer
    )
