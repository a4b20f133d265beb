from datetime import date, timedelta

import pytest

import lst_cli
from tests.helpers import codes, column, read, refusal, write

HOLDINGS = "ticker,quantity,price\nALD,1000,10\nBIR,1000,20\n"


def with_prices(text, name="m.csv"):
    write(name, text)
    return read(HOLDINGS, market_data=name.split("/")[0], as_of="2026-03-20")


def capacities(*arguments):
    return column(with_prices(*arguments), "daily_capacity")


BY_FIELD = "2026-03-19,10,20,100,50\n2026-03-20,10,,300,\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Price,Close,Close,Volume,Volume\nTicker,ALD,BIR,ALD,BIR\nDate,,,,\n{BY_FIELD}",
        f"Price,Close,Close,Volume,Volume\nTicker,ALD,BIR,ALD,BIR\nDate\n{BY_FIELD}".replace(",", ";"),
        f"Price,Close,,Volume,\nTicker,ALD,BIR,ALD,BIR\nDate,,,,\n{BY_FIELD}",
        f"Our prices\n\nPrice,Close,Close,Volume,Volume,Note\nTicker,ALD,BIR,ALD,BIR\nDate,,,,\n{BY_FIELD}",
        f",Close,Close,Volume,Volume\n,ALD,BIR,ALD,BIR\nDate,,,,\n{BY_FIELD}",
        f"Price,Close,Close,Volume,Volume\n\nTicker,ALD,BIR,ALD,BIR\n\nDate,,,,\n\n{BY_FIELD}",
        "Volume,Volume,Close,Close,Price\nBIR,ALD,BIR,ALD,Ticker\n,,,,Date\n50,100,20,10,2026-03-19\n,300,,10,2026-03-20\n",
        "Volume,,Price,Close,Close,Volume\nBIR,,Ticker,ALD,BIR,ALD\n,,Date,,,\n50,,2026-03-19,10,20,200\n",
        f"Price,Close,Close,Volume,Volume,Note\nTicker,ALD,BIR,ALD,BIR,seen\nDate,,,,,seen\n{BY_FIELD}",
        f"Date,Close,Close,Volume,Volume\n,ALD,BIR,ALD,BIR\n{BY_FIELD}",
        "Ticker,ALD,ALD,BIR,BIR\nPrice,Close,Volume,Close,Volume\nDate,,,,\n2026-03-19,10,100,20,50\n2026-03-20,10,300,,\n",
        "Price,Date,Close,Close,Volume,Volume\nTicker,,ALD,BIR,ALD,BIR\n0,2026-03-19,10,20,100,50\n1,2026-03-20,10,,300,\n",
    ],
)
def test_a_column_for_each_field_and_ticker(text):
    assert capacities(text) == [200, 100]


def test_a_download_names_its_own_ticker_and_its_faults_keep_their_line():
    text = "Price,Close,Volume\nTicker,BIR,BIR\nDate,,\n2026-03-19,20,50\n"
    assert capacities(text, "prices/download.csv") == [0, 100]
    assert "line 5" in refusal(with_prices, text + "2026-03-20,20,lots\n")


def test_a_title_above_an_ordinary_header_is_no_row_of_tickers():
    assert capacities("Ticker,ALD,ALD\nDate,Close,Volume\n2026-03-19,10,20\n", "prices/ALD.csv") == [20, 0]
    assert capacities("Symbol,Close,Volume\nALD,10,10\nBIR,20,30\n") == [10, 60]


@pytest.mark.parametrize(
    "header",
    [
        "Ticker,Date,Close,Volume\n,,-,-",
        "Details,,Values,\nTicker,Date,Close,Volume",
        "Close,Volume,Ticker,Date\n\n10,20,ALD,2026-03-18",
    ],
)
def test_an_ordinary_header_with_a_ticker_stays_one(header):
    row = "10,20,ALD,2026-03-19" if header.startswith("Close") else "ALD,2026-03-19,10,20"
    assert capacities(f"{header}\n{row}\n") == [20, 0]


def test_a_row_of_units_is_no_row_of_tickers():
    assert capacities("Date,Close,Volume\n,USD,mn\n2026-03-19,10,2\n", "prices/ALD.csv") == [2e6, 0]


@pytest.mark.parametrize(
    ("header", "times", "capacity", "code"),
    [
        ("Date", ["2026-03-20 10:00", "2026-03-20 11:00"], 100 + 330, None),
        ("Datetime", ["2026-03-20T15:00:00-05:00", "2026-03-20T09:30:00-05:00"], 430, None),
        ("Date,Time", ["2026-03-20,9:30 AM", "2026-03-20,9:30 PM"], 430, None),
        ("Date", ["2026-03-20 00:00", "2026-03-20 12:00"], 430, None),
        ("Date,Time", ["20260320,093000", "20260320,103000"], 430, None),
        ("Date", ["2026-03-20 10:00", "2026-03-20 10:00:00"], 330, "repeated-date"),
        ("Date", ["2026-03-20", "2026-03-20 16:00"], 330, "repeated-date"),
    ],
)
def test_bars_add_up_and_a_repeat_does_not(header, times, capacity, code):
    result = with_prices(f"Ticker,{header},Close,Volume\nALD,{times[0]},10,100\nALD,{times[1]},11,300\n")
    assert column(result, "daily_capacity") == pytest.approx([capacity, 0])
    assert codes(result) & {"repeated-date"} == {code} - {None}


def test_a_days_own_row_is_not_added_to_its_bars():
    rows = "ALD,2026-03-20,10,300\nALD,2026-03-20 10:00,10,100\nALD,2026-03-20 11:00,10,200\n"
    assert capacities(f"Ticker,Date,Close,Volume\n{rows}") == [300, 0]


def test_a_daily_download_may_repeat_its_last_day_with_a_time():
    rows = "ALD,2026-03-19 00:00,10,100\nALD,2026-03-20 00:00,10,250\nALD,2026-03-20 16:00,10,300\n"
    assert capacities(f"Ticker,Date,Close,Volume\n{rows}") == [200, 0]


def test_a_ticker_may_be_the_name_of_a_field():
    write("p.csv", "Ticker,LOW,LOW\nPrice,Close,Volume\nDate,,\n2026-03-19,10,100\n")
    write("h.csv", "ticker,value\nLOW,5\n")
    assert column(read("holdings: h.csv\nmarket_data: p.csv\nas_of: 2026-03-20", "f.yaml"), "daily_capacity") == [100]


def history(header, *cells):
    days = [day for back in range(90, -1, -1) if (day := date(2026, 3, 20) - timedelta(back)).weekday() < 5]
    return f"Ticker,Date,{header}\n" + "".join(f"ALD,{day},{row}\n" for day, row in zip(days[-len(cells) :], cells))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (history("Close,Volume", *["10,5000"] * 20, *["10,100"] * 20), "volume-step"),
        (history("Close,Volume", *["10,100"] * 30, *["10,10000"] * 6), "volume-step"),
        (history("Close,Volume", *["10,100"] * 20, "10,900000", *["10,100"] * 20), None),
        (history("Close,Volume", *["1000,100"] * 20, *["10,10000"] * 20), None),
        (history("Close,Volume (lots)", "10,100"), "volume-in-lots"),
        (history("Close,Volume in lots", "10,100"), "volume-in-lots"),
        (history("Close,Volume,Traded Value", "10,100,1000000"), "traded-value-differs"),
    ],
)
def test_doubts_about_the_unit(text, code):
    assert codes(with_prices(text)) & {"volume-step", "volume-in-lots", "traded-value-differs"} == {code} - {None}


@pytest.mark.parametrize(("header", "cell", "capacity"), [("Turnover (USD mn)", 0.001, 100), ("Turnover", 950, 95)])
def test_a_turnover_in_money_is_a_traded_value(header, cell, capacity):
    assert capacities(history(f"Close,Volume,{header}", f"10,100,{cell}")) == [capacity, 0]


def test_market_data_gives_a_bonds_terms():
    write("m.csv", "id,Coupon,Issue Date,Spread Duration,Restricted\nB,4.5,1970-01-11,3.2,yes\n")
    bond = lst_cli.load_fund(write("h.csv", "id,value\nB,1\n"), market_data="m.csv").positions
    assert (bond.coupon[0], bond.issue_date[0], bond.spread_duration[0], bond.restricted[0]) == (0.045, 10, 3.2, 1)
