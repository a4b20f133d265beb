import pytest

import lst_cli
from tests.helpers import codes, column, fund, read, refusal, write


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
        ("id,quantity,price,value,currency\nA,1,5000,5000,USD\nB,1,9,9,JPY", "unconverted-value"),
        ("id,isin,value\n1,US0378331005,5\n2,US0378331005,7", "held-twice"),
        ("id,class,value\nA,Widgets,5", "unknown-class"),
        ("id,rating,value\nA,great,5", "unknown-rating"),
        ("id,value,daily traded value\nA,5,1\nA,7,2", "lots-disagree"),
        ("id,value\nA,100\nB,-10", "shorts"),
    ],
)
def test_doubts_are_voiced(text, code):
    assert code in codes(read(text))


@pytest.mark.parametrize(("quantity", "is_told"), [(1000, True), (1, False)])
def test_a_large_holding_that_is_valued_at_nothing(quantity, is_told):
    result = read(f"Name,Class,Quantity,Price,Value\nA,Equity,{quantity},5,0\nB,Equity,100,10,1000\n")
    assert ("value-mismatch" in codes(result)) is is_told
