import pytest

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


@pytest.mark.parametrize(
    ("ours", "theirs", "source", "capacity"),
    [
        ("ALD US Equity", "ALD", "", 5),
        ("ALD", "ALD UW Equity", "", 5),
        ("ALD US", "ALD UN Equity", "", 5),
        ("ALD AU", "ALD", "", 0),
        ("ALD AU", "ALD", "currency: local", 0),
        ("ALD AU", "ALD", "currency: AUD", 2.5),
        ("ALD", "ALD AU", "", 0),
        ("SAN FP", "SAN SM", "", 0),
    ],
)
def test_a_ticker_with_a_market_matches_in_its_currency(ours, theirs, source, capacity):
    files = f"ticker,value\n{ours},1", f"ticker,traded value\n{theirs},50"
    assert capacities(*files, source, "fx_rates: {AUD: 0.5}") == [capacity]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("isin\nUS0378331005", "cusip\n037833100"),
        ("sedol\n0263494", "isin\nGB0002634946"),
        ("isin\nUS0378331005", "id\n037833100"),
    ],
)
def test_an_isin_matches_the_code_inside_it(ours, theirs):
    assert capacities(ours.replace("\n", ",value\n") + ",1", theirs.replace("\n", ",traded value\n") + ",50") == [5]


@pytest.mark.parametrize(
    ("holding", "capacity"), [("1,10,10", 100), ("1,1000,1000", 300), (",,7", 100), ("1,99,99", 0)]
)
def test_of_several_series_the_price_decides(holding, capacity):
    rows = "X,BL,2026-03-20,10,9000\nX,EQ,2026-03-20,10.2,1000\nX,N1,2026-03-20,1000,3000"
    market = f"Symbol,Series,Date,Close,Traded Value\n{rows}"
    assert capacities(f"ticker,quantity,price,value\nX,{holding}", market) == [capacity]


def test_an_option_leaves_the_shares_their_volume():
    assert capacities("id,class,value\nX,Equity,9\nX,Option,1", "id,traded value\nX,50") == [5, 0]


@pytest.mark.parametrize(
    ("ticker", "name", "kind", "theirs", "found"),
    [
        ("ALD", "Alder", "Option", "", False),
        ("ALD", "Alder swap", "Derivative", "", False),
        ("7203", "Alder", "Future", "", False),
        ("ALD", "ALD Jan 25 Call 12", "Equity", "", False),
        ("ALD", "Option Care USD0.01", "Equity", "", True),
        ("ES", "Index", "Future", "Derivative", True),
        ("ESH3", "Index", "Future", "", True),
        ("ESH3", "Index", "Future", "Equity", False),
        ("ALD250117C00012000", "Alder", "Option", "", True),
        ("ALDRW", "Alder", "Warrant", "", True),
    ],
)
def test_a_derivative_held_alone_takes_only_a_contracts_volume(ticker, name, kind, theirs, found):
    result = matched(
        f"ticker,name,class,value\n{ticker},{name},{kind},9\nUSD,Cash,Cash,100",
        f"ticker,class,traded value\n{ticker},{theirs},50",
    )
    assert column(result, "daily_capacity")[0] == 5 * found
    assert ("ticker-derivative" in codes(result)) is not found


def test_an_options_price_does_not_put_its_shares_in_another_market():
    holdings = "id,name,class,quantity,value\nALD,Alder,Equity,1000,10000\nALD,ALD Jan 25 Call 12,Equity,10,500"
    assert capacities(holdings, "ticker,date,close,volume\nALD,2026-03-20,10,1000") == [1000, 0]
