"""The fund's currency, and the currency of its values. Advice is tested by following it."""

import re

import pytest

from tests.helpers import refusal, write
from tests.readers.reading import field, loaded, reconciled, warned


def with_terms(text, terms="currency: USD", option="", **additions):
    write("h.csv", text)
    return loaded(f"{terms}\nholdings: {{file: h.csv, {option}}}", "f.yaml", **additions)


def options_in(message):
    return re.findall(r"`(columns: \{.*?\})`", message)


NOT_DOLLARS = {
    "by a rate": "Name,Currency,Value,FX Rate\nA,USD,6600,6.6\nB,USD,3300,6.6\n",
    "among others": "Name,Currency,Market Value Base,FX Rate\nA,USD,6600,6.6\nB,CNY,3300,1\n",
    "by local values": "Name,Currency,Local Market Value,Market Value\nA,USD,1000,6600\nB,USD,500,3300\n",
    "by prices": "Name,Currency,Shares,Price,Value\nA,USD,10,100,6600\nB,USD,5,100,3300\n",
}


@pytest.mark.parametrize("text", NOT_DOLLARS.values(), ids=NOT_DOLLARS)
def test_a_trading_currency_does_not_prove_the_funds(text):
    assert "`currency` in a fund file" in refusal(loaded, text)
    option = "columns: {market_value: Value}" if text == NOT_DOLLARS["by a rate"] else ""
    assert with_terms(text, "currency: CNY", option).net_assets == 9900


def test_a_stated_currency_that_the_rates_contradict_is_refused():
    text = NOT_DOLLARS["among others"]
    message = refusal(with_terms, text)
    assert "`currency: CNY`" in message
    assert with_terms(text, option=options_in(message)[0]).currency == "USD"


def test_the_currency_with_a_rate_of_one_is_assumed_where_no_row_is_in_dollars():
    fund = loaded("Name,Currency,Market Value Base,FX Rate\nA,EUR,600,1\nB,GBP,400,1.17\n")
    assert fund.currency == "EUR" and warned(fund, "currency-assumed")


HEAD = "Name,Currency,Market Value,FX Rate"
LOCAL = {
    "weights": f"{HEAD},Weight\nA,USD,600,1,60\nB,JPY,60000,150,40\n",
    "weights, near par": f"{HEAD},Weight\nA,USD,600,1,60.0\nB,EUR,320,1.25,40.0\n",
    "the total": f"{HEAD}\nA,USD,600,1\nB,EUR,320,0.8\nTotal,,1000,\n",
    "subtotals": f"{HEAD}\nA,USD,600,1\nSubtotal,,600,\nB,JPY,40000,0.01\nSubtotal,,400,\nNet Assets,,1000,\n",
    "prices": f"{HEAD},Shares,Price\nA,USD,600,1,6,100\nB,JPY,40000,0.01,4,10000\n",
    "prices, the other way round": f"{HEAD},Shares,Price\nA,USD,600,1,6,100\nB,JPY,60000,150,6,10000\n",
    "prices per 100": f"{HEAD},Par,Price\nA,USD,600,1,600,100\nB,JPY,60000,150,60000,99.5\n",
    "a rate to base": f"{HEAD} to Base,Shares,Price\nA,USD,600,1,6,100\nB,CHF,363.63636,1.1,1,363.63636\n",
    "the header": "Name,Currency,Value (Local),FX Rate\nA,USD,600,1\nB,JPY,60000,150\n",
}
CONVERTED = {
    "the header": "Name,Currency,Market Value (Base),FX Rate\nA,USD,600,1\nB,JPY,400,150\n",
    "a currency in the header": "Name,Currency,Value USD,FX Rate\nA,USD,600,1\nB,JPY,400,150\n",
    "two currencies": f"{HEAD},Market Currency,Shares,Price\nA,USD,600,1,USD,6,100\nB,USD,400,150,JPY,4,100\n",
    "weights": f"{HEAD},Weight\nA,USD,600,1,60\nB,JPY,400,150,40\n",
    "the total": f"{HEAD}\nA,USD,600,1\nB,JPY,400,150\nTotal,,1000,\n",
    "prices": f"{HEAD},Shares,Price\nA,USD,600,1,6,100\nB,EUR,400,1.25,4,80\n",
    "no foreign row": f"{HEAD}\nA,USD,600,1\nB,USD,400,1\n",
}


@pytest.mark.parametrize("text", [*LOCAL.values(), *CONVERTED.values()], ids=[*LOCAL, *CONVERTED])
def test_whether_values_are_local(text):
    fund = with_terms(text)
    assert field(fund, "market_value") == pytest.approx([600, 400])
    assert reconciled(fund) is not False and not warned(fund, "total-mismatch")


@pytest.mark.parametrize("header", ["Market Value", "Value [as shown]", '"Value (at noon, London)"'])
def test_values_that_nothing_settles_are_refused_and_each_option_works(header):
    text = f"Name,Currency,{header},FX Rate\nA,USD,600,1\nB,JPY,60000,150\n"
    local, converted = options_in(refusal(with_terms, text))
    assert with_terms(text, option=local).net_assets == pytest.approx(1000)
    assert with_terms(text, option=converted).net_assets == 60600


@pytest.mark.parametrize("others", ["", "C,JPY,0,150\n"])
def test_a_rate_near_one_is_never_turned_by_a_guess(others):
    text = f"Name,Currency,Local Market Value,FX Rate\nA,USD,600,1\nB,EUR,100,1.08\n{others}"
    assert "--fx EUR=RATE" in refusal(with_terms, text)
    assert with_terms(text, fx={"EUR": 1.08}).net_assets == pytest.approx(708)


@pytest.mark.parametrize(
    ("cell", "code"),
    [
        ("United States Dollar", "USD"),
        ("POUND STERLING", "GBP"),
        ("Swiss Francs", "CHF"),
        ("Yen", "JPY"),
        ("RMB", "CNY"),
        ("Euro (EUR)", "EUR"),
        ("SEK - Krona", "SEK"),
    ],
)
def test_a_currency_by_name(cell, code):
    text = f"Name,Currency,Shares,Price\nA,{cell},1,10\n"
    assert f"--fx {code}=RATE" in refusal(with_terms, text, "currency: CAD")
    assert with_terms(text, "currency: CAD", fx={code: 2}).net_assets == 20


def test_a_currency_that_is_not_known_is_refused():
    text = "Name,Local Currency,Value (USD)\nA,USD,1\nB,Ruritanian Crown,2\n"
    message = refusal(loaded, text)
    assert "line 3" in message and with_terms(text, option=options_in(message)[0]).net_assets == 3


@pytest.mark.parametrize(("minor", "whole", "value"), [("ZAr", "ZAR", 20), ("KWd", "KWD", 2), ("GBp", "GBP", 20)])
def test_minor_units(minor, whole, value):
    for text in (f"Name,Currency,Shares,Price\nA,{minor},10,100\n", f"Name,Shares,Price ({minor})\nA,10,100\n"):
        assert with_terms(text, fx={whole: 2}).net_assets == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Currency,Value\nA,JPY,90000\nB,USD,10000\n",
        "Name,Currency,Value (USD)\nA,JPY,1500000\nB,USD,10000\n",
        "name,currency,market_value\nA,JPY,1500000\nB,USD,10000\n",
        "Name,Currency,Value\nA,JPY,1500000\nB,USD,10000\nTotal,,1510000\n",
        "Ticker,Quantity,Price,Value\nALD US,10,100,1000\nCED CN,10,100,700\nELM CN,10,200,1400\n",
    ],
)
def test_values_that_may_well_be_dollars_are_not_refused(text):
    assert loaded(text).currency == "USD"
