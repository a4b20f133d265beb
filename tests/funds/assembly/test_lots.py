from itertools import permutations

import pytest

import lst_cli
from tests.helpers import column, read, write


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


def positions(text):
    return lst_cli.load_fund(write("h.csv", text)).positions


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [
        ("asset_class", "cash", "corporate"),
        ("asset_class", "cash", ""),
        ("asset_class", "equity", "fund"),
        ("name", "Alder Inc", "ALD 16JAN26 150 C"),
        ("name", "Alder Inc", "Call on Alder at 150"),
        ("multiplier", "", "100"),
        ("asset_class,coupon", "corporate,3%", "corporate,4%"),
        ("asset_class,maturity", "cash,", "cash,2031-01-01"),
        ("asset_class,maturity", "derivative,2030-01-01", "derivative,2031-01-01"),
        ("asset_class,underlying", "derivative,rates", "derivative,credit"),
        ("asset_class,counterparty", "derivative,Alder", "derivative,Birch"),
        ("asset_class,notional", "derivative,500", "derivative,-500"),
        ("isin,cusip", "US0378331005,", ",097023105"),
        ("settlement_days", "0", "30"),
        ("sellable", "", "0"),
        ("restricted", "", "yes"),
    ],
)
def test_rows_that_differ_stay_apart(header, one, other):
    assert positions(f"id,market_value,{header}\nA,1,{one}\nA,2,{other}\n").market_value.tolist() == [1, 2]


def test_a_pledge_is_weighted_by_value_and_a_counterparty_has_no_case():
    found = positions("id,market_value,pledged,counterparty\nA,300,,ALDER\nA,100,100%,Alder\n")
    assert (found.market_value.tolist(), found.pledged.tolist()) == ([400], [0.25])


def test_the_order_of_the_rows_changes_nothing():
    header = "id,isin,market_value,daily_traded_value,settlement_days,rating,sector\n"
    rows = ["A,US0378331005,1,900,,AA,x", "A,,2,500,3,BB,y", "A,US0378331005,4,,1,,z", "A,,8,,3,,"]
    for order in permutations(rows):
        found = positions(header + "\n".join(order))
        fields = ("market_value", "settlement_days", "daily_traded_value", "rating", "sector")
        assert sorted(zip(*(found.data[field] for field in fields))) == [(4, 1, 500, 12, "z"), (11, 3, 500, 12, "z")]
