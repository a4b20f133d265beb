"""Each option that a refusal or a warning of the holdings reader advises works when it is added as written."""

import re

import pytest

from lst_cli.core.errors import InputError
from tests.helpers import refusal
from tests.readers.reading import field, loaded, warned

# A file, the code of its warning or None for a refusal, and the fund's size under each option that is advised.
ADVISED = {
    "a quantity or a value": ("Name,Price,Amount\nA,5,20\n", None, [100, 20]),
    "two columns": ('Name,"Value (a, b)","Value (c: d)"\nA,5,7\n', None, [5]),
    "two columns of one name": ("Name,Value,Value\nA,5,7\n", None, [5]),
    "a decimal mark": ("Name;Value\nA;1.500\n", None, [1500, 1.5]),
    "day or month": ("Name;Date;Value\nA;01/02/2026;5\n", None, [5, 5]),
    "several dates": ("Name,Date,Value\nA,2026-01-05,5\nB,2026-01-06,7\n", None, [12]),
    "a column that is something else": ("Name,Value,Duration\nA,5,1e9\nB,7,2e9\n", None, [12]),
    "a nominal": ("Name,Nominal,Price\nA,1000,98\n", "nominal-as-units", [980]),
    "a price per 100": ("Name,Qty (face),Price\nA 5% 15/03/2030,1000,98\n", "price-per-100", [980]),
    "yen beside dollars": ("Name,Currency,Value\nA,JPY,1500000\nB,USD,9000\n", None, [19_000, 1_509_000]),
    "a currency": ("Name,Currency,Value\nA,Krona,5\n", None, [5]),
    "a scale": ('Net assets,"3,000,000"\nName,Value\nA,1000\nB,2000\n', "not-reconciled", [3e6]),
    "a class": ("Name,Class,Value\nA,LABEL,5\n", "unknown-class", [5]),
    "accounts or classes": ("Name,Type,Value\nA,Cash,5\nB,Margin,7\n", "account-type", [12]),
    "a cell": ("Name,Value,Coupon\nA,5,soon\n", "unreadable-cell", [5]),
}


@pytest.mark.parametrize(("text", "code", "sizes"), ADVISED.values(), ids=ADVISED)
def test_following_it(text, code, sizes):
    try:
        notices = loaded(text).provenance.warnings
        message = " ".join(f"{notice.message} {notice.opens}" for notice in notices if notice.code == code)
    except InputError as error:
        message = str(error)
    options = dict.fromkeys(re.findall(r"`(\w+: [^`]+)`", message.replace("HEADER", "Type")))
    funds = [loaded(f"holdings: {{file: h.csv, {option}}}", "f.yaml", fx={"JPY": 1 / 150}) for option in options]
    assert [fund.net_assets for fund in funds] == sizes and not any(warned(fund, code) for fund in funds)


def test_a_local_value_and_its_rate():
    text = "Name,Currency,Shares,Price,Value\nA,USD,1,5,5\nB,JPY,1,900,900\n"
    local, converted = re.findall(r"`(columns: .*?)`", refusal(loaded, text))
    assert "--fx JPY=RATE" in refusal(loaded, f"holdings: {{file: h.csv, {local}}}", "f.yaml")
    assert loaded(f"holdings: {{file: h.csv, {local}}}", "f.yaml", fx={"JPY": 0.01}).net_assets == 14
    assert loaded(f"holdings: {{file: h.csv, {converted}}}", "f.yaml").net_assets == 905


def test_a_notional_beside_a_value():
    rows = "A,Equity,1000,100,\nElm,Swap,50,5,{}\n"
    assert "Notional" in warned(loaded(f"Name,Class,Value,Weight,Notional\n{rows}".format("")), "exposure-as-value")
    assert field(loaded(f"Name,Class,Value,Weight,Notional\n{rows}".format(900)), "market_value") == [1000, 50]


def test_the_currency_that_the_tickers_show():
    text = "Ticker,Quantity,Price,Value\nALD US,10,100,1400\nBIR US,10,200,2800\nCED CN,10,100,1000\n"
    option = re.search(r"`(currency: \w+)`", refusal(loaded, text))[1]
    assert loaded(f"{option}\nholdings: h.csv", "f.yaml").currency == "CAD"


def test_each_fund_that_is_named_can_be_chosen():
    text = "Name,Value\nA,100\nCash,10\nTotal Alder Fund,110\nC,300\nCash,30\nTotal Birch Fund,330\n"
    names = re.findall(r"'(.*?)'", refusal(loaded, text))
    assert [loaded(text, fund=name).net_assets for name in (*names, "all")] == [110, 330, 440]
