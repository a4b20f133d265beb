import statistics

import numpy as np
import pytest

import lst_cli
from tests.helpers import codes, column, message, read, refusal, write


def matched(holdings, market, source="", terms="as_of: 2026-03-20"):
    write("h.csv", holdings)
    write("m.csv", market)
    return read(f"currency: USD\n{terms}\nholdings: h.csv\nmarket_data: {{file: m.csv, {source}}}", "f.yaml")


def capacities(*arguments, **options):
    return column(matched(*arguments, **options), "daily_capacity")


@pytest.mark.parametrize(
    ("ours", "theirs", "found"),
    [
        ("BRKB", "BRK-B", True),
        ("BRK.B", "BRK/B", True),
        ("brk b", "BRKB", True),
        ("0700", "700", True),
        ("BA", "BA.L", False),
        ("BAL", "BA.L", False),
        ("BA.", "BA", False),
    ],
)
def test_ticker_spellings(ours, theirs, found):
    assert capacities(f"ticker,value\n{ours},1", f"ticker,traded value\n{theirs},50") == [5 * found]


def test_a_code_beats_a_ticker_and_a_wrong_code_vetoes_one():
    result = matched(
        "ticker,isin,value\nOLD,US0378331005,1\nT,CA87971M1032,1",
        "ticker,isin,traded value\nNEW,US0378331005,50\nOLD,,70\nT,US00206R1023,90",
    )
    assert (column(result, "daily_capacity"), column(result, "matched_on")) == ([5, 0], ["isin", None])


def test_a_ticker_matches_only_in_its_own_currency():
    holdings, market = (
        "ticker,name,value,Currency,Market Currency\nT,Ours,7,USD,USD\nRY,Theirs,3,USD,CAD",
        "ticker,traded value\nT,50\nRY,100",
    )
    result = matched(holdings, market)
    assert column(result, "daily_capacity") == [5, 0] and "currency: local" in message(result, "ticker-currency")
    assert capacities(holdings, market, "currency: local", "fx_rates: {CAD: 0.75}") == [5, 7.5]
    assert "--fx CAD=RATE" in refusal(matched, holdings, market, "currency: CAD")


@pytest.mark.parametrize(
    ("holdings", "market", "expected", "code"),
    [
        ("ticker,class,value\nF,Corporate Bond,1", "ticker,traded value\nF,50", [0], "ticker-bond"),
        (
            "ticker,name,quantity,price\nSAN,Drugs,1,90\nSAN,Bank,1,4\nX,X,1,1",
            "ticker,close,traded value\nSAN,88,50\nX,1,10",
            [5, 0, 1],
            "ticker-shared",
        ),
        ("ticker,name,value\nSAN,Drugs,1\nSAN,Bank,1", "ticker,traded value\nSAN,50", [0, 0], "ticker-shared"),
        (
            "ticker,quantity,price\nA,1,10\nB,1,10",
            "ticker,close,traded value\nA,30,50\nB,10,50",
            [0, 0],
            "another-market",
        ),
        (
            "isin,quantity,price\nGB0002634946,1,10",
            "isin,close,traded value\nGB0002634946,1000,50",
            [5],
            "price-mismatch",
        ),
        ("ticker,country,value\nA,US,1\nB,JP,1", "ticker,traded value\nA,50", [5, 0], "ticker-only"),
        ("ticker,value\nBRKB,1", "ticker,traded value\nBRK.B,50\nBRK-B,60", [0], "ticker-several"),
    ],
)
def test_no_holding_takes_another_companys_volume(holdings, market, expected, code):
    result = matched(holdings, market)
    assert column(result, "daily_capacity") == expected and code in codes(result)


HISTORY = "Date,Ticker,Close,Volume\n"


@pytest.mark.parametrize(
    ("market", "source", "capacity", "code"),
    [
        (f"{HISTORY}2026-03-23,X,10,999\n2026-03-20,X,10,300\n2026-03-19,X,10,0\n2026-03-18,X,10,\n", "", 150, None),
        (f"{HISTORY}2026-03-20,X,10,300\n2026-03-19,X,10,100\n2026-03-18,X,10,999\n", "window: 2", 200, None),
        (f"{HISTORY}2026-03-20,X,10,300\n2026-03-20,X,10,100\n", "", 100, "repeated-date"),
        (f"{HISTORY}2026-03-20,X,10,200\n2026-03-19,X,20,100\n", "", 200, "likely-split"),
        (f"{HISTORY}2026-03-12,X,10,100\n", "", 100, "old-market-data"),
        (f"{HISTORY}0001-01-01,X,10,100\n", "", 100, "old-market-data"),
        (
            HISTORY + "".join(f"2026-0{month}-20,X,10,100\n" for month in (1, 2, 3)) + "2025-12-20,X,10,100\n",
            "",
            100,
            "not-daily",
        ),
        (
            "id,Date,Time,Ticker,Close,Volume,Turnover\n1,2026-03-19,16:00,x,10,100,1000\n2,2026-03-20,16:00,X,10,300,3000\n",
            "",
            200,
            None,
        ),
        (f"{HISTORY}2026-03-20,X,10,300\nTotal,,10,300\n", "", 300, None),
        ("Ticker,Volume,Average Volume (3M)\nX,5,1.2K\n", "", 1200, None),
        ('Ticker,ADV\nX,"$1,000"\n', "", 100, None),
        ("Sym,Days\nX,4\n", "columns: {ticker: Sym, days_to_liquidate: Days}", 250, None),
    ],
)
def test_histories_and_snapshots(market, source, capacity, code):
    result = matched("ticker,quantity,price\nX,100,10", market, source)
    assert column(result, "daily_capacity") == pytest.approx([capacity]) and codes(result) == ({code} - {None})


def test_a_bonds_history_is_priced_per_100():
    assert capacities("id,face value,price\nB,1000,98", "id,date,close,volume\nB,2026-03-20,98,5000") == pytest.approx(
        [490]
    )


def test_volatility_is_from_the_adjusted_close():
    adjusted = [10, 10.4, 10.1, 10.9]
    rows = "".join(
        f"X,2026-03-{17 + day},{close * (2 if day < 2 else 1)},{close},1\n" for day, close in enumerate(adjusted)
    )
    matched("ticker,value\nX,1", f"Ticker,Date,Close,Adj Close,Volume\n{rows}")
    found = lst_cli.load_fund("f.yaml").positions.numbers("volatility")[0]
    assert found == pytest.approx(statistics.stdev(np.diff(np.log(adjusted)).tolist()) * 260**0.5)


def test_a_folder_and_then_a_second_source():
    write("prices/BRK-B.csv", "Date,Close/Last,Volume\n03/17/2026,$10.00,300\n03/16/2026,$10.00,100\n")
    write("prices/GONE.csv", "Date,Close,Volume\n")
    write("vendor.csv", "ticker,days to liquidate\nBRK.B,1\nOTHER,4\n")
    result = read("ticker,value\nBRK.B,1000\nOTHER,1000\n", market_data=["prices", "vendor.csv"], as_of="2026-03-17")
    assert column(result, "daily_capacity") == [200, 250] and len(result.inputs) == 4


def test_a_snapshot_that_contradicts_itself_is_refused():
    assert "line 3: 'X' is also on line 2" in refusal(matched, "ticker,value\nX,1", "ticker,traded value\nX,5\nX,6")
