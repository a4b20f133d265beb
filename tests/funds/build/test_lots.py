import pytest

from tests.helpers import column, read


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
