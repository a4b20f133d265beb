"""Futures that are listed at their exposure, and forwards whose quantity is theirs."""

import pytest

from tests.readers.reading import field, loaded, reconciled, values, warned

HEAD = "Name,Class,Quantity,Multiplier,Price,Value,Weight\nA,Equity,10,,90,900,{}\nCash,Cash,,,,100,{}\n"


@pytest.mark.parametrize(
    ("future", "notional"),
    [
        ("Index,FUT,2,50,30,3000,", 3000),
        ("Index,Futures,-2,50,30,-3000,", -3000),
        ("Index,Futures,-2,50,30,3000,", -3000),
        ("Index,Futures,2,,30,3000,", 3000),
        ("Index,Futures,2,50,30,,", 3000),
        ("Note future,Derivatives,2,1000,110,2200,", 2200),
        ("INDEX FUT MAR27,,2,50,30,3000,", 3000),
        ("Elm March 2027 Future,,-20,,,-300,", -300),
        ("A Ltd future,Futures,-0.05,,,-4.5,", -4.5),
    ],
)
def test_the_value_is_the_notional(future, notional):
    fund = loaded(HEAD.format("", "") + future)
    assert fund.net_assets == 1000 and field(fund, "notional")[2] == notional and warned(fund, "exposure-as-value")


@pytest.mark.parametrize(
    "row",
    [
        "Index,Futures,2,50,30,7,",
        "Index,Futures,2,,3,7.37,",
        "Index,Futures,2,,,7,",
        "Index,Options on Futures,2,50,0.07,7,",
        "Future plc,Equity,7,1,1,7,",
    ],
)
def test_a_gain_or_a_premium_is_a_value(row):
    fund = loaded(HEAD.format("", "") + row)
    assert fund.net_assets == pytest.approx(1007, abs=0.5) and not warned(fund, "exposure-as-value")


@pytest.mark.parametrize("weights", [(90, 10, 300), (22.5, 2.5, 75), (90, 10, 0)])
def test_whatever_the_weights_say(weights):
    fund = loaded(f"{HEAD}Index,Futures,2,50,30,3000,{{}}\n".format(*weights))
    assert fund.net_assets == 1000 and field(fund, "notional")[2] == 3000 and reconciled(fund) is True


@pytest.mark.parametrize(
    ("sign", "other", "left"),
    [(-1, "Net Receivables,,,,,320,32", 20), (1, "Payables,,,,,-280,-28", 20), (1, "Cash Offset,Cash,,,,-280,-28", 20)],
)
def test_the_other_side_of_what_the_total_counts(sign, other, left):
    future = f"Index,Futures,{sign},10,30,{300 * sign},{30 * sign}"
    head = HEAD.format(88, 10).replace("90,900", "88,880")
    fund = loaded(f"{head}{future}\n{other}\nTotal,,,,,1000,100\n")
    assert list(values(fund).values()) == [880, 100, 0, left] and reconciled(fund) is True
    assert field(fund, "asset_class")[3] == "other"


def test_the_final_reading_is_reconciled():
    rows = HEAD.format("", "") + "Index,Futures,2,50,30,3000,\n"
    without = loaded(f"{rows}Total,,,,,1000,\n")
    assert reconciled(without) is True and not warned(without, "total-mismatch")
    assert reconciled(loaded(f"{rows}Total,,,,,4000,\n")) is False
    closed = loaded(f"{rows}Grand Total,,,,,1000,\n")
    assert reconciled(closed) is True and not warned(closed, "total-mismatch")


@pytest.mark.parametrize(
    "symbol", ["AAA   270319C00055000", "2AAA270319P00055000", "AAA 03/19/27 C55", "-AAA270319C55"]
)
def test_an_options_symbol_is_a_hundred_shares(symbol):
    assert loaded(f"Symbol,Quantity,Price\nAAA,1200,50\n{symbol},-12,2.5\n").net_assets == 57000


@pytest.mark.parametrize(("symbol", "multiplier"), [("TYU6 Comdty", ""), ("/ESH7", ""), ("ESH7", 50)])
def test_a_future_that_only_its_symbol_shows(symbol, multiplier):
    fund = loaded(f"Symbol,Quantity,Multiplier,Price,Value\nAAA,10,,100,1000\n{symbol},2,{multiplier},30,3000\n")
    assert fund.net_assets == 1000 and field(fund, "notional") == [None, 3000]


def test_an_overdraft_that_is_the_other_side_is_cash():
    rows = "A,XS0000000009,9,100,900,90\nINDEX FUT MAR27,,2,30,600,60\nCash & Other,Cash&Other,,,-500,-50\n"
    fund = loaded(f"Name,ISIN,Shares,Price,Value,Weight\n{rows}")
    assert field(fund, "market_value") == [900, 0, 100] and field(fund, "asset_class")[2] == "cash"


def test_futures_that_are_too_large_to_be_gains():
    fund = loaded("Name,Class,Value\nA,Equity,900\nIndex,Futures,-500\nReceivables,Other,600\nTotal,,1000\n")
    assert field(fund, "market_value") == [900, 0, 100] and reconciled(fund) is True


@pytest.mark.parametrize("label", ["Equity", "Fixed Income", "Government", ""])
@pytest.mark.parametrize("name", ["INDEX EMINI FUT DEC26", "TYU6 Comdty", "10YR NOTE (CBT) Mar27"])
def test_a_future_under_the_class_of_what_it_is_on(name, label):
    fund = loaded(f"Name,Class,Quantity,Price,Value\nA,Equity,9,100,900\n{name},{label},-2,30,3000\nCash,Cash,,,100\n")
    assert fund.net_assets == 1000 and field(fund, "notional")[1] == -3000


@pytest.mark.parametrize("row", ["Future Retail 5.6% Jan 27,Bond,1,100,1300", "T-BILL MAR27,Government,1,100,1300"])
def test_a_bond_with_a_month_in_its_name_is_no_future(row):
    assert loaded(f"Name,Class,Quantity,Price,Value\n{row}\n").net_assets == 1300


@pytest.mark.parametrize(
    ("futures", "size"),
    [
        ("Euro,Future,EUR,1,50,542.6", 1000),
        ("Euro,Future,EUR,1,50,3.7", 1003.7),
        ("Euro,Future,EUR,1,0.5,5.426\nHome,Future,USD,1,30,1500", 1000),
        ("Euro,Future,EUR,1,50,42.6\nHome,Future,USD,1,30,7.4", 1050),
    ],
)
def test_a_future_in_a_currency_without_a_rate(futures, size):
    fund = loaded(f"Name,Class,Currency,Quantity,Price,Value (USD)\nA,Equity,USD,10,100,1000\n{futures}\n")
    assert fund.net_assets == pytest.approx(size)


FORWARDS = "Name,Class,Base Value (USD),Quantity,Price,FX Rate\nA,Equity,1000,10,100,1\n"


@pytest.mark.parametrize(
    ("row", "notional"),
    [
        ("GBP/USD,Forwards,-20,-640,1,0.8", -800),
        ("GBP/USD,Forwards,-20,-640,1,1.25", -800),
        ("JPY/USD,FX,3,15000,1,150", 100),
        ("GBP/USD,Forwards,-20,-20,1,0.8", None),  # the quantity only repeats the value
        ("GBP/USD,Forwards,-20,-640,1,1", None),
        ("EUR/USD,Forwards,-20,-640,1,0.95", None),  # nothing shows which way round the rate is
        ("GBP/EUR,Forwards,-20,-640,1,0.8", None),
        ("GBP/USD,Forwards,-20,-640,1.25,0.8", None),
    ],
)
def test_a_forward_that_is_priced_at_one_buys_its_quantity(row, notional):
    fund = loaded(FORWARDS + row)
    assert field(fund, "notional")[1] == pytest.approx(notional)
    assert notional is None or field(fund, "currency")[1] == row[:3]
