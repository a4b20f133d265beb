import re

import pytest

import lst_cli
from tests.helpers import codes, column, fund, held, refusal, write

ISIN = "INE000A01011"
FIRST = "ticker,date,close,volume\nX,2026-06-29,2,150\nX,2026-06-30,2,150\n"


def traded(source, position=None, **files):
    for name, text in files.items():
        write(f"v/{name}.csv", text)
    result = lst_cli.validate(fund(position or held("X", 1000), market_data=source, as_of="2026-06-30"))
    return 10 * column(result, "daily_capacity")[0], codes(result)


@pytest.mark.parametrize("file", ["v", ["v/a.csv", "v/b.csv"], ["v/b.csv", "v/a.csv", "v/b.csv"]])
@pytest.mark.parametrize(
    ("second", "value"),
    [
        ("ticker,date,close,volume\nX,2026-06-29,2,50\nX,2026-06-30,2,50\n", 400),
        ("ticker,date,close,volume\nX,2026-06-30,2,50\n", 350),
        ("ticker,date,close,volume\nX,2026-06-26,2,100\nX,2026-06-30,2,50\n", 300),
        ("ticker,date,close,traded value\nX,2026-06-29,2,100\nX,2026-06-30,2,100\n", 400),
        ("ticker,series,date,close,volume\nX,A,2026-06-29,2,50\nX,B,2026-06-29,9,7\nX,EQ,2026-06-30,2,50\n", 350),
        ("ticker,date,close,volume\nX,2026-06-30 10:00,2,20\nX,2026-06-30 11:00,2,30\n", 350),
    ],
)
def test_venues_add_up_day_by_day(file, second, value):
    first = FIRST.replace("ticker", "ticker,series").replace("X,", "X,EQ,") if "series" in second else FIRST
    assert traded({"file": file, "combine": "add"}, a=first, b=second)[0] == pytest.approx(value)


def test_an_isin_joins_venues_with_their_own_symbols_and_series():
    header = "ticker,isin,series,date,close,volume\n"
    first, second = f"{header}X,{ISIN},EQ,2026-06-30,2,150\n", f"{header}500001,{ISIN},A,2026-06-30,2,50\n"
    assert traded({"file": "v", "combine": "add"}, held(ISIN, 1000), a=first, b=second)[0] == pytest.approx(400)


@pytest.mark.parametrize(("columns", "keys"), [("isin", ISIN), ("ticker,isin,series", f"500001,{ISIN},A")])
def test_a_list_joins_a_venue_of_symbols_to_one_of_isins(columns, keys):
    listed = write("list.csv", f"symbol,isin\nX,{ISIN}\n")
    second = f"{columns},date,close,volume\n{keys},2026-06-30,2,50\n"
    value, warnings = traded([{"file": "v", "combine": "add"}, str(listed)], held(ISIN, 1000), a=FIRST, b=second)
    assert value == pytest.approx((300 + 400) / 2) and "nothing-to-add" not in warnings


def test_snapshots_add_up():
    files = {"a": "ticker,traded value\nX,30\n", "b": "ticker,traded value\nX,10\n"}
    assert traded({"file": "v", "combine": "add"}, **files)[0] == pytest.approx(40)


@pytest.mark.parametrize(
    ("source", "value"),
    [("v", 300), ({"file": "v", "combine": "add"}, 300), ({"file": ["v/a.csv", "v/b.csv"], "combine": "add"}, 600)],
)
def test_a_copy_in_a_folder_counts_once(source, value):
    assert traded(source, a=FIRST, b=FIRST)[0] == pytest.approx(value)


def test_venues_with_nothing_in_common_are_told():
    value, warnings = traded({"file": "v", "combine": "add"}, a=FIRST, b=FIRST.replace("X,", "X.BO,"))
    assert value == pytest.approx(300) and "nothing-to-add" in warnings


@pytest.mark.parametrize("source", ["v", {"file": ["v/a.csv", "v/b.csv"]}])
def test_other_volumes_are_refused_until_the_advice_is_followed(source):
    text = refusal(traded, source, a=FIRST, b=FIRST.replace("150", "50"))
    assert "b.csv, line 2: gives 'X' another volume on 2026-06-29 than v/a.csv does" in text
    advised = re.search(r"\{file: .*?\}", text)[0]
    for option, capacity in ((advised, 40), (advised.replace("add", "latest"), 10)):
        write("f.yaml", f"market_data: {option}\npositions: [{{id: X, market_value: 1000}}]")
        result = lst_cli.validate("f.yaml")
        assert column(result, "daily_capacity") == pytest.approx([capacity]) and "repeated-date" not in codes(result)


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ({"file": []}, "must not be empty"),
        ({"file": "v", "combine": "sum"}, "add, latest"),
        ({"file": ["v/a.csv", "none.csv"], "combine": "add"}, "none.csv"),
        ({"file": "v", "combine": "add"}, "has traded values in EUR, and v/a.csv in USD"),
    ],
)
def test_bad_input(source, error):
    files = {"a": "ticker,traded value (USD)\nX,30\n", "b": "ticker,traded value (EUR)\nX,10\n"}
    assert error in refusal(traded, source, **files)
