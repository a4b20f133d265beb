import pytest

import lst_cli
from tests.helpers import codes, column, fund, held, message, refusal, write

ISIN, OTHER = "INE000A01011", "INE999Z01019"
BY_SYMBOL = "symbol,date,close,volume\nX,2026-06-30,1,100\nY,2026-06-30,1,700\n"
NAMES = f"SYMBOL,NAME OF COMPANY,SERIES,ISIN NUMBER,FACE VALUE\nX,Alder,EQ,{ISIN},10\nY,Birch,EQ,{OTHER},5\n"


def joined(names, volumes=BY_SYMBOL, sources=("l.csv", "m.csv"), **position):
    write("l.csv", names)
    write("m.csv", volumes)
    path = fund(held("P", 1000, **position or {"isin": ISIN}), market_data=list(sources), as_of="2026-06-30")
    return lst_cli.validate(path, fx=["INR=1"])


@pytest.mark.parametrize("sources", [("l.csv", "m.csv"), ("m.csv", "l.csv")])
@pytest.mark.parametrize(
    ("names", "volumes", "position"),
    [
        (NAMES, BY_SYMBOL, {}),
        (f"symbol,isin\nY,{OTHER}\n\nX,{ISIN}\n", BY_SYMBOL, {}),
        (NAMES, BY_SYMBOL, {"isin": ISIN, "ticker": "ALDER"}),
        (NAMES, BY_SYMBOL.replace("symbol", "id"), {}),
        (NAMES, f"isin,traded value\n{ISIN},100\n", {"ticker": "X"}),
        (f"{NAMES}X,Alder,BE,{ISIN},10\n", BY_SYMBOL, {}),
        (f"ticker,isin,sector\nX,{ISIN},Energy\n", BY_SYMBOL, {}),
        (f"id,isin\nP,{ISIN}\n", f"isin,traded value\n{ISIN},100\n", {"name": "Alder"}),
        ("ticker,cusip\nBRK.B,000000AA1\n", "ticker,traded value\nBRK-B,100\n", {"cusip": "000000AA1"}),
    ],
)
def test_a_list_joins_holdings_to_volumes(names, volumes, position, sources):
    result = joined(names, volumes, sources, **position)
    assert column(result, "daily_capacity") == [10] and "no-match" not in codes(result)


@pytest.mark.parametrize("isin", [ISIN, OTHER])
def test_a_symbol_with_two_isins_joins_neither(isin):
    result = joined(NAMES.replace("Y,", "X,"), isin=isin)
    assert column(result, "daily_capacity") == [0] and "gives X the codes of two" in message(result, "list-ambiguous")


def test_a_list_never_overrules_a_sources_own_code():
    assert column(joined(NAMES, f"ticker,isin,traded value\nX,{OTHER},100\n"), "daily_capacity") == [0]


def test_a_symbol_joins_only_within_its_market():
    volumes = {"file": "m.csv", "currency": "INR"}
    result = joined(NAMES, sources=("l.csv", volumes))
    assert column(result, "daily_capacity") == [0] and "give its `currency`" in message(result, "no-match")
    assert column(joined(NAMES, sources=(volumes | {"file": "l.csv"}, volumes)), "daily_capacity") == [10]


@pytest.mark.parametrize("table", [f"symbol,isin,date,Stuecke xy\nX,{ISIN},2026-06-30,5\n", "symbol,remark\nX,none\n"])
def test_a_table_whose_volume_is_not_found_is_no_list(table):
    assert "found no column for daily_volume" in refusal(joined, table)
