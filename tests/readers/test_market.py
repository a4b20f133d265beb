from tests.helpers import column, read, refusal, write


def matched(holdings, market, source="", terms="as_of: 2026-03-20"):
    write("h.csv", holdings)
    write("m.csv", market)
    return read(f"currency: USD\n{terms}\nholdings: h.csv\nmarket_data: {{file: m.csv, {source}}}", "f.yaml")


def test_a_folder_and_then_a_second_source():
    write("prices/BRK-B.csv", "Date,Close/Last,Volume\n03/17/2026,$10.00,300\n03/16/2026,$10.00,100\n")
    write("prices/GONE.csv", "Date,Close,Volume\n")
    write("vendor.csv", "ticker,days to liquidate\nBRK.B,1\nOTHER,4\n")
    result = read("ticker,value\nBRK.B,1000\nOTHER,1000\n", market_data=["prices", "vendor.csv"], as_of="2026-03-17")
    assert column(result, "daily_capacity") == [200, 250] and len(result.inputs) == 4


def test_a_snapshot_that_contradicts_itself_is_refused():
    assert "line 3: 'X' is also on line 2" in refusal(matched, "ticker,value\nX,1", "ticker,traded value\nX,5\nX,6")
