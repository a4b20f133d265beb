"""Values, lots, capacities, rules and scenarios."""

import pytest

import lst_cli
from tests.helpers import cash, codes, column, fund, held, message, read, refusal, write


@pytest.mark.parametrize(
    ("fields", "value", "capacity"),
    [
        ({"quantity": 1000, "price": 240, "currency": "GBp", "daily_volume": 5000}, 3000, 1500),
        ({"quantity": 2, "price": 10, "multiplier": 50, "daily_limit": 1, "daily_volume": 99}, 1000, 500),
        ({"face_value": 500, "price": 80, "outstanding": 25000, "turnover": "1%"}, 400, 20),
        ({"market_value": 400, "outstanding": 25000, "turnover": "1%", "days_to_liquidate": 1}, 400, 25),
        ({"weight": "25%", "days_to_liquidate": 10}, 2500, 250),
        ({"market_value": 300, "quantity": 100, "price": 300, "daily_volume": 50, "participation": "20%"}, 300, 30),
    ],
)
def test_value_and_capacity(fields, value, capacity):
    row = lst_cli.validate(fund({"id": "a", **fields}, net_assets=10_000), fx={"GBP": 1.25}).tables["positions"][0]
    assert (row["market_value"], row["daily_capacity"]) == pytest.approx((value, capacity))


def test_a_foreign_price_needs_a_rate():
    assert "--fx JPY=RATE" in refusal(lst_cli.validate, fund({"id": "a", "quantity": 1, "price": 1, "currency": "JPY"}))


def test_values_stated_in_another_currency_are_converted():
    write("h.csv", "id,Market Value (EUR)\nA,100\n")
    assert lst_cli.load_fund("h.csv").currency == "EUR"
    assert read("currency: USD\nholdings: h.csv", "f.yaml", fx="EUR=1.1").summary["market_value"] == pytest.approx(110)


@pytest.mark.parametrize("rate", [0.8, 1.25])
def test_a_files_own_rate_is_used_whichever_way_round(rate):
    text = (
        "id,quantity,price,value,Currency,Market Currency,FX "
        f"Rate\nA,10,10,125,USD,GBP,{rate}\nB,10,20,,USD,GBP,{rate}\n"
    )
    assert column(read(text), "market_value") == pytest.approx([125, 250])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("id,class,quantity,price,value\nA,equity,100,450,450", "value-mismatch"),
        ("id,quantity,price,maturity\nA,1000,98.5,2030-01-01", "price-per-100"),
        ("id,quantity,price,value,currency\nA,1,5,5,USD\nB,1,900,900,JPY", "unconverted-value"),
        ("id,isin,value\n1,US0378331005,5\n2,US0378331005,7", "held-twice"),
        ("id,class,value\nA,Widgets,5", "unknown-class"),
        ("id,rating,value\nA,great,5", "unknown-rating"),
        ("id,value,daily traded value\nA,5,1\nA,7,2", "lots-disagree"),
        ("id,value\nA,100\nB,-10", "shorts"),
    ],
)
def test_doubts_are_voiced(text, code):
    assert code in codes(read(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,value\nX,300\nX,-100\nY,5", {"X": 200, "Y": 5}),
        (
            "Ticker,Name,ISIN,Value\n-,Note,,1\n-,Note,,2\nBA,Planes,US0970231058,4\nBA,Arms,GB0002634946,8",
            {"Note": 1, "Note#2": 2, "BA": 4, "BA#2": 8},
        ),
        ("Ticker,Name,Value\nT,Phones,1\nT,Other phones,2\nT,Phones,4", {"T": 5, "T#2": 2}),
        ("Ticker,Maturity,Value\nT,2030-01-01,1\nT,2040-01-01,2", {"T": 1, "T#2": 2}),
        (
            "Name,CUSIP,Value\nOne,3.45E+71,1\nTwo,3.45E+71,2\nThree,37833100,4\nFour,000000000,8",
            {"One": 1, "Two": 2, "037833100": 4, "Four": 8},
        ),
        ("id,value\nNA,1\n0700,2\n'=1+1,4\n", {"NA": 1, "0700": 2, "=1+1": 4}),
    ],
)
def test_lots_add_up_and_other_securities_stay_apart(text, expected):
    result = read(text)
    assert dict(zip(column(result, "id"), column(result, "market_value"))) == expected


def test_lots_share_one_capacity():
    assert column(read("id,quantity,price,daily_volume\nX,300,10,1000\nX,700,10,1000\n"), "daily_capacity") == [1000]


def test_a_lower_source_never_displaces_a_higher_one():
    write("m.csv", "id,daily_traded_value\nover,7000\nown,7000\nmarket,7000\n")
    rules = [{"where": {"id": "first"}, "days_to_liquidate": 50}, {"daily_traded_value": 10}]
    positions = [
        held("over", 100, 9),
        held("own", 100, days_to_liquidate=5),
        held("market", 100),
        held("first", 100),
        held("last", 100),
    ]
    result = lst_cli.validate(
        fund(
            *positions,
            market_data="m.csv",
            assumptions=rules,
            overrides=[{"where": {"id": "over"}, "days_to_liquidate": 2, "reason": "desk"}],
        )
    )
    assert column(result, "daily_capacity") == [50, 20, 700, 2, 1]
    assert column(result, "capacity_source")[::2] == [
        "days_to_liquidate from an override",
        "daily_traded_value from m.csv",
        "daily_traded_value, assumed in f.yaml",
    ]
    assert result.summary["assumed_weight"] == 0.4 and "(desk)" in message(result, "override")


@pytest.mark.parametrize(
    ("where", "matched"),
    [
        ({"rating": {"min": "BBB-"}}, "a"),
        ({"rating": {"max": "BB+"}}, "b"),
        ({"rating": "NR"}, "c"),
        ({"sector": ["BANKS", "oil"]}, "ab"),
        ({"market_value": {"min": 2, "max": 3}, "asset_class": "other"}, "bc"),
        ({"maturity": {"max": "2030-01-01"}}, "a"),
        ({"weight": {"min": "50%"}}, "c"),
        ({"country": "FR"}, ""),
    ],
)
def test_where(where, matched):
    positions = [
        held("a", 1, rating="Baa3", sector="banks", maturity="2030-01-01"),
        held("b", 2, rating="BB+ *-", sector="Oil"),
        held("c", 3),
    ]
    result = lst_cli.validate(fund(*positions, assumptions=[{"where": where, "days_to_liquidate": 1}]))
    assert "".join(row["id"] for row in result.tables["positions"] if row["daily_capacity"]) == matched
    assert ("rule-matches-nothing" in codes(result)) == (not matched)


def test_overrides_mend_a_class_a_ticker_and_a_price():
    write("m.csv", "ticker,daily_traded_value\nNEW,500\n")
    overrides = [{"where": {"id": "mmf"}, "asset_class": "cash"}, {"where": {"id": "a"}, "ticker": "NEW", "price": 5}]
    result = lst_cli.validate(
        fund(
            held("mmf", 1, asset_class="equity"),
            {"id": "a", "quantity": 10, "price": 2},
            market_data="m.csv",
            overrides=overrides,
        )
    )
    assert (column(result, "daily_capacity"), result.summary["net_assets"]) == ([None, 50], 51)


def test_a_bond_fund_is_led_to_the_indicative_assumptions():
    path = fund(
        held("ig", 1e8, asset_class="corporate"), held("hy", 1e8, asset_class="corporate", rating="B"), currency="EUR"
    )
    assert "--assumptions indicative" in message(lst_cli.rcr(path), "no-liquidity-data")
    assert "--fx USD=RATE" in refusal(lst_cli.rcr, path, assumptions="indicative")
    assert column(lst_cli.validate(path, assumptions="indicative", fx="USD=0.5"), "daily_capacity") == [
        150_000,
        100_000,
    ]
    assert "turnover-without-outstanding" in codes(
        lst_cli.validate(path, assumptions=write("r.yaml", "rules: [{turnover: 1%}]"))
    )


@pytest.mark.parametrize(
    ("positions", "terms", "rcr"),
    [
        ([cash(25), cash(-20, "overdraft"), held("halted", 95, 0)], {}, 0.25),
        ([cash(5), cash(-25, "overdraft"), held("a", 120, 1)], {}, 5 / 1.2 / 20),
        ([held("a", 100, 100)], {"net_assets": 125}, 4),
        ([held("a", 100, 100)], {"net_assets": 100.005}, 5),
        ([held("a", 100, 10, settlement_days=2)], {"dealing": {"notice_days": 1, "settlement_days": 2}}, 1),
    ],
)
def test_cash_leverage_remainder_and_dealing_terms(positions, terms, rcr):
    assert lst_cli.rcr(fund(*positions, **terms)).summary["rcr"] == pytest.approx(rcr)


def test_a_scenario_moves_prices_yields_and_derivatives():
    positions = [
        cash(510),
        held("bond", 400, 10, asset_class="corporate", duration=5),
        held("blank", 100, 10, asset_class="corporate"),
        held("swap", -10, asset_class="derivative", notional=2000),
    ]
    shocks = write(
        "s.yaml",
        "shocks: [{price_change: -10%, volume_multiplier: 0.5}, {where: {asset_class: corporate}, price_change: 0, "
        "yield_change: 100bp}]",
    )
    result = lst_cli.rcr(fund(*positions), scenario=shocks)
    assert result.summary["net_assets"] == pytest.approx(1000 - 20 - 200)
    assert column(result, "daily_capacity") == pytest.approx([None, 4.75, 5, 0])
    assert {"no-duration", "no-margin-calls"} <= codes(result)


def test_a_flag_beats_the_scenario():
    path, scenario = (
        fund(held("a", 100, 1)),
        write("s.yaml", "redemption: 10%\nhorizon: 2\nother_outflows: 10%\nshocks: [{volume_multiplier: 0.5}]"),
    )
    assert lst_cli.rcr(path, scenario=scenario).summary["rcr"] == 1 / 20
    assert lst_cli.rcr(path, scenario=scenario, redemption=0.3, horizon=4, volume_multiplier=2).summary["rcr"] == 8 / 40


def test_a_scenario_never_frees_a_halted_position_or_passes_a_wipe_out():
    path = fund(held("a", 100, 100, sellable=0), held("b", 100, 100), held("loan", -150))
    result = lst_cli.rcr(
        path, scenario=write("s.yaml", "shocks: [{sellable: 50%}, {where: {asset_class: equity}, sellable: 0}]")
    )
    assert column(result, "raised") == [0, 12.5, 0] and {"unclassified", "rule-matches-nothing"} <= codes(result)
    assert "wipes out" in refusal(
        lst_cli.rcr, path, scenario=write("s.yaml", "shocks: [{where: {id: [a, b]}, price_change: -30%}]")
    )
