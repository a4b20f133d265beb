import pytest

import lst_cli
from tests.helpers import codes, column, fund, held, read, write


@pytest.mark.parametrize(
    ("header", "one", "other", "capacities", "code"),
    [
        ("id,settlement_days", "A,0", "A,30", [25, 75], None),
        ("id,sellable", "A,100%", "A,0", [100, 0], None),
        ("ticker,name", "A,Acme Inc", "A,ACME Inc.", [25, 75], "held-twice"),
        ("id,ticker", "1,BRK.B", "2,BRKB", [25, 75], "held-twice"),
        ("id,ticker", "ALD,", "2,ALD", [25, 75], "held-twice"),
        ("id,isin,cusip", "1,US0378331005,", "2,,037833100", [25, 75], "held-twice"),
        ("ticker,name", "A,Acme Inc", "A,Apex Inc", [100, 100], "one-ticker"),
        ("ticker,name,country", "A,Acme,France", "A,Apex,Spain", [100, 100], "one-ticker"),
        ("ticker,name,currency", "A,Acme,USD", "A,Acme.,CAD", [100, 100], "ticker-reused"),
        ("ticker,name,maturity", "A,Acme,2030-01-01", "A,Acme.,2031-01-01", [100, 100], "ticker-reused"),
        ("ticker,name,isin", "A,Acme,US0378331005", "A,Acme.,US0970231058", [100, 100], "ticker-reused"),
        ("ticker,class,isin", "A,Corporate,US0378331005", "A,Corporate,US0970231058", [100, 100], None),
        ("id", "US0378331005", "037833100", [25, 75], "held-twice"),
        ("id,isin", "037833100,", "2,US0378331005", [25, 75], "held-twice"),
        ("id", "US0378331005", "097023105", [100, 100], None),
        ("id", "ALD", "ALD US Equity", [25, 75], "held-twice"),
        ("id", "ALD LN Equity", "ALD US Equity", [100, 100], None),
        ("id,asset_class", "A,equity", "A,fund", [100, 100], "id-reused"),
    ],
)
def test_who_shares_a_capacity(header, one, other, capacities, code):
    write("h.csv", f"{header},market value (USD),daily_traded_value\n{one},100,1000\n{other},300,1000\n")
    result = read("holdings: h.csv", "f.yaml")
    assert column(result, "daily_capacity") == capacities
    assert codes(result) & {"held-twice", "one-ticker", "ticker-reused", "id-reused"} == {code} - {None}


def test_days_to_liquidate_belong_to_each_lot():
    assert column(read("id,market_value,days_to_liquidate\nA,100,1\nA,300,10\n"), "daily_capacity") == [100, 30]


def test_market_data_and_overrides_reach_every_lot():
    write("m.csv", "ticker,traded value\nA,1000\n")
    lots = [held("A", 100, settlement_days=0), held("A", 300, settlement_days=5)]
    assert column(lst_cli.validate(fund(*lots), market_data="m.csv"), "daily_capacity") == [25, 75]
    halted = fund(*lots, overrides=[{"where": {"id": "A"}, "daily_traded_value": 0}])
    assert column(lst_cli.validate(halted, market_data="m.csv"), "daily_capacity") == [0, 0]
