"""Columns that are known by a core phrase among qualifiers, or only by their cells."""

import pytest

from tests.helpers import refusal
from tests.readers.reading import field, loaded, reconciled, values, warned


def read_as(fund):
    return {reading.header: reading.field for reading in fund.book.tables[0].readings}


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Ending Value", "market_value"),
        ("TD Market Value Base", "market_value"),
        ("BASE_MKT_VAL", "market_value"),
        ("Fund CCY Market Value", "market_value"),
        ("MarketValueBook", "market_value"),
        ("Market Value in Reporting Currency", "market_value"),
        ("Custodian Market Value", "market_value"),
        ("Closing Value (USD)", "market_value"),
        ("Market Value (LC)", "local_value"),
        ("Mkt Val in Security Ccy", "local_value"),
        ("Opening Market Value", None),
        ("Market Value (Prior Day)", None),
        ("Market Value Chg", None),
        ("Book Value", None),
        ("Par Value Base", None),
        ("Fund ISIN", None),
        ("Base Price", None),
    ],
)
def test_a_header_among_qualifiers(header, expected):
    assert read_as(loaded(f"Name,Weight,{header}\nA,60,600\nB,40,400\n", net_assets=1000))[header] == expected


def test_other_fields_among_qualifiers():
    head = "EffectiveDate,SECURITY_DESC,SECURITY_CCY,Portfolio Ccy,TD Quantity,Ending Market Value"
    fund = loaded(f"{head}\n2026-03-31,A,JPY,EUR,5,600\n2026-03-31,B,GBP,EUR,2,400\n")
    assert (str(fund.as_of), fund.currency, values(fund)) == ("2026-03-31", "EUR", {"A": 600, "B": 400})
    assert field(fund, "currency") == ["JPY", "GBP"] and field(fund, "quantity") == [5, 2]


def test_an_effective_date_may_be_each_bonds_own():
    text = "Name,Maturity,Effective Date,Value\nA,2030-01-15,2020-01-15,1\nA,2031-01-15,2021-01-15,2\n"
    assert loaded(text).as_of is None and loaded(text).net_assets == 3
    assert "2 dates" in refusal(loaded, "Name,EffectiveDate,Value\nA,2026-01-15,1\nA,2026-01-16,2\n")


BY_FIGURES = {
    "bonds": "Name,Quantity,Price,Then,Now\nA,600,100,450,600\nB,500,80,300,400\n",
    "accrued interest": "Name,Nominal,Price,Worth\nA,600,97.5,600\nB,400,98.1,400\n",
    "beside a cost as near": "Name,Quantity,Price,Cost,Worth\nA,10,60,600,600\nB,500,80,400,400\n",
    "decimal commas": "Name;Stück;Kurs;Depotwert\nA;1.000;0,60;600,00\nB;500;80,00;400,00\n",
    "a vague one that is the cost": "Name,Quantity,Price,Amount,Worth\nA,10,60,100,600\nB,10,40,90,400\n",
    "converted": "Name,Ccy,Qty,Price,FX Rate,Here,There\nA,USD,10,60,1,600,600\nB,JPY,10,4000,0.01,40000,400\n",
}


@pytest.mark.parametrize("text", BY_FIGURES.values(), ids=BY_FIGURES)
def test_a_column_that_is_quantity_times_price_is_the_value(text):
    assert values(loaded(text)) == {"A": 600, "B": 400}


def test_such_a_column_in_several_currencies_needs_rates():
    text = "Name,Currency,Quantity,Price,Worth\nA,USD,10,60,600\nB,JPY,10,4000,40000\n"
    assert "--fx JPY=RATE" in refusal(loaded, text)
    assert values(loaded(text, fx={"JPY": 0.01})) == {"A": 600, "B": 400}


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Slice", ("6.0%", "3.0%", "1.0%"), False),
        ("Slice", ("60.0%", "30.0%", "10.0%"), True),
        ("% of the lot", ("6.0", "3.0", "1.0"), False),
        ("PORT_MWEIGHT", ("0.060", "0.030", "0.010"), False),
        ("Yield", ("4.1%", "3.9%", "4.4%"), None),
        ("Slice", ("6.0", "3.0", "1.0"), None),
    ],
)
def test_percentages_that_go_with_the_values_are_weights(header, cells, expected):
    rows = "".join(f"{name},{value},{cell}\n" for name, value, cell in zip("ABC", (600, 300, 100), cells))
    assert reconciled(loaded(f"Name,Value,{header}\n{rows}")) is expected


def test_a_currency_for_each_amount():
    fund = loaded("Name,Shares,Price,Currency,Value,Currency\nA,1,660,USD,600,EUR\nB,1,400,EUR,400,EUR\n")
    assert (fund.currency, field(fund, "currency"), fund.net_assets) == ("EUR", ["USD", "EUR"], 1000)
    assert not warned(fund, "currency-assumed")


@pytest.mark.parametrize("header", ["LongShortDescription", "Category", "Type"])
def test_rows_of_different_categories_never_merge(header):
    rows = "Cash Long,US Dollar,100\nEquities,Alder,760\nReceivable,US Dollar,200\nPayable,US Dollar,-60\n"
    fund = loaded(f"{header},Description,Value\n{rows}")
    assert field(fund, "market_value") == [100, 760, 200, -60]
    assert field(fund, "asset_class") == ["cash", "equity", "other", "other"]


def test_balances_under_different_headings_never_merge():
    fund = loaded("Name,Value\nEquities\nA,900\n\nReceivables\nBroker,160\n\nPayables\nBroker,-60\n")
    assert field(fund, "market_value") == [900, 160, -60]


UNREAD = [
    (
        "two lines",
        "ISIN,Description,Quantity,Market Value\nCurrency,Maturity,Price,Accrued\n"
        "XS0000000009,Alder,600,600\nUSD,2030-01-15,100,3\nXS0000000017,Birch,400,400\nUSD,2031-01-15,100,2\n",
    ),
    ("two lines", "Security ID,Description,,\n,,Quantity,Market Value\nA1,Alder,,\n,,6,600\nB1,Birch,,\n,,4,400\n"),
    ("two lines", "Name,Quantity,Value\nAlder,,\n,6,600\nBirch,,\n,4,400\nCedar,,\n,1,100\n"),
    ("ledger", "Account,Name,Value\n1,Assets,10\n1.1,Cash,1\n1.1.1,Elm,1\n1.2,Shares,9\n1.2.1,A,5\n1.2.2,B,4\n"),
    ("ledger", "GL Account,Description,Balance\n1000,Cash,100\n1200,Investments,900\n2000,Fees payable,-5\n"),
    (
        "ledger",
        "Code,Name,Market Value\n1002,Deposits,100\n100201,Bank,100\n1102,Shares,900\n110201,Listed,900\n"
        "11020101,Alder,500\n11020102,Birch,400\n",
    ),
    ("ledger", "代码,名称,市值\n1002,存款,1\n1002.01,活期,1\n1102,股票,9\n1102.01,上市,9\n1102.01.6,甲,9\n"),
    ("two lines", "Security,Quantity,Value\nAlder Inc,6,600\nUS0000000010,100,60\nBirch Inc,4,400\n000000BB2,100,40\n"),
    (
        "two lines",
        "Security,Units,Value\nCUSIP,Price,Gain\nAlder Inc,6,60\n000000AA1,10,2\nElm Inc,4,40\n000000BB2,10,1\n",
    ),
    ("ledger", "Account,Description,Balance\n1000,Investments at cost,9\n1100,Cash,1\n3000,Capital,-10\n"),
    ("ledger", "Account Code,Name,Debit,Credit,Balance\n1000,Cash,5,,5\n1100,Shares,9,,9\n3000,Capital,,14,14\n"),
]


@pytest.mark.parametrize(("cause", "text"), UNREAD)
def test_a_layout_that_is_not_read_is_refused_with_the_cause(cause, text):
    assert cause in refusal(loaded, text)
