import statistics

import numpy as np
import pytest

import lst_cli
from tests.helpers import codes, column, read, write


def matched(holdings, market, source="", terms="as_of: 2026-03-20"):
    write("h.csv", holdings)
    write("m.csv", market)
    return read(f"currency: USD\n{terms}\nholdings: h.csv\nmarket_data: {{file: m.csv, {source}}}", "f.yaml")


def capacities(*arguments, **options):
    return column(matched(*arguments, **options), "daily_capacity")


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


def history(close=10, **volumes):
    """Each ticker's volumes on days that end on 20 March. None is a missing row."""
    rows = [
        f"{np.busday_offset('2026-03-20', place + 1 - len(days))},{ticker},{close},{volume}\n"
        for ticker, days in volumes.items()
        for place, volume in enumerate(days)
        if volume is not None
    ]
    return HISTORY + "".join(rows)


@pytest.mark.parametrize(
    ("volumes", "mean"),
    [([100, 100, 100, 5000], 325), ([0, 0, 0, 100, 300], 80), ([100, 200, 400, 9000], 925), ([0, 0], 0)],
)
def test_no_day_counts_as_over_ten_times_the_median_of_those_that_traded(volumes, mean):
    assert capacities("ticker,market_value\nX,1000", history(X=volumes)) == pytest.approx([mean])


@pytest.mark.parametrize(
    ("asset_class", "last_days", "capacity"),
    [
        ("equity", [0] * 10, 0),
        ("equity", [None] * 10, 0),
        ("equity", [0] * 9, 10),
        ("equity", [None] * 9, 100),
        ("fund", [None] * 10, 100),
    ],
)
def test_a_share_with_no_trade_on_the_last_ten_dates_is_halted(asset_class, last_days, capacity):
    market = history(X=[100, *last_days], Y=[100] * 11)
    assert capacities(f"ticker,asset_class,market_value\nX,{asset_class},1000", market) == pytest.approx([capacity])


def test_a_halt_gives_way_to_the_users_own_volume_and_to_a_source_that_shows_trades():
    market = history(X=[100, *[None] * 10], Y=[100] * 11)
    assert capacities("ticker,market_value,daily_traded_value\nX,1000,70", market) == [7]
    write("h.csv", "ticker,market_value\nX,1000")
    sources = ["m.csv", write("newer.csv", history(X=[100] * 11))]
    assert column(lst_cli.validate("h.csv", market_data=sources, as_of="2026-03-20"), "daily_capacity") == [100]


@pytest.mark.parametrize(
    ("currency", "close", "turnover", "capacity"),
    [
        ("GBP", 500, None, 50),
        ("ZAR", 600, None, 60),
        ("GBP", 500, 500, 50),  # the traded value is in pounds already
        ("GBP", 500, 50_000, 50),
        ("GBP", 300, None, 3000),
        ("GBP", 0.05, None, 0.5),
        ("USD", 500, None, 5000),
    ],
)
def test_only_closes_in_a_minor_unit_are_rescaled(currency, close, turnover, capacity):
    header, cell = (",Turnover", f",{turnover}") if turnover else ("", "")
    write("m.csv", f"Date,ISIN,Close,Volume{header}\n2026-03-20,GB0002634946,{close},100{cell}\n")
    position = "{id: A, isin: GB0002634946, market_value: 1000, price: 5}"
    result = read(f"currency: {currency}\nas_of: 2026-03-20\nmarket_data: m.csv\npositions: [{position}]", "f.yaml")
    assert column(result, "daily_capacity") == pytest.approx([capacity])
