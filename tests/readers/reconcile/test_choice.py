"""Which sheet, which column and which scale. Each fund here is A at 600 and B at 400."""

import pytest

from tests.helpers import refusal
from tests.readers.reading import loaded, reconciled, values, warned, workbook

FUND = {"A": 600, "B": 400}
FULL = "Ticker,Quantity,Price,Value\nA,60,10,600\nB,40,10,400\n"
BOOKS = {
    "costs first": {"One": "Description,Amount\nAudit,30\nTotal,30", "Two": FULL},
    "trades first": {"Trades": FULL.replace("600", "6"), "Held": FULL},
    "trades with more detail": {"Held": "Name,Value\nA,600\nB,400", "Transactions": FULL.replace("600", "6")},
    "sectors first": {"One": "Name,Weight\nBanks,70\nOil,30", "Two": FULL},
    "an excerpt": {"One": "Ticker,Quantity,Value,Weight\nA,6,60,6", "Two": "Name,Value,Weight\nA,600,60\nB,400,40"},
    "weights beside classes": {
        "Held": "Name,Asset Class,Value,Weight\nA,Equity,600,60\nB,Equity,400,40",
        "Other": "Name,Asset Class,Value,Weight\nA,Equity,60,6",
    },
    "a sheet for each class": {"Shares": "Name,Value,Weight\nA,600,60%", "Bonds": "Name,Value,Weight\nB,400,40%"},
}


@pytest.mark.parametrize("sheets", BOOKS.values(), ids=BOOKS)
def test_the_sheet(sheets):
    fund = loaded(workbook(**sheets))
    assert values(fund) == FUND and warned(fund, "other-sheets")


def test_a_later_day_is_not_taken_for_agreeing_better():
    fund = loaded(workbook(June=FULL + "Total,,,1500", May=FULL.replace("600", "100") + "Total,,,500"))
    assert values(fund) == FUND and reconciled(fund) is False


COLUMNS = {
    "a tie, by weights": "Name,Value,Value,Weight\nA,600,600,60\nB,60000,400,40\n",
    "a tie, by the total": "Name,Value,Value\nA,600,600\nB,60000,400\nTotal,1000,1000\n",
    "the better name is in local currencies": "Name,Market Value,Valuation,Weight\nA,600,600,60\nB,60000,400,40\n",
    "columns that agree": "Name,Currency,Value,Currency,Value\nA,EUR,600,EUR,600\nB,EUR,400,EUR,400\n",
    "the weights of a benchmark": "Name,Value,Weight,Weight\nA,600,30,60\nB,400,70,40\n",
}


@pytest.mark.parametrize("text", COLUMNS.values(), ids=COLUMNS)
def test_the_column(text):
    fund = loaded(text)
    assert values(fund) == FUND and reconciled(fund) is not False


def test_a_tie_that_no_figure_settles_is_refused():
    assert "could be market_value" in refusal(loaded, "Name,Value,Value\nA,600,600\nB,60000,400\n")


SCALES = {
    "a letter marks the column": "Name,Quantity (A),Market Value (B)\nA,1,600\nB,1,400\n",
    "a letter in the title": "(B)\nAlder Fund (M) EUR\nName,Value\nA,600\nB,400\n",
    "a letter with a currency": "Name,Value (EUR k)\nA,0.6\nB,0.4\n",
    "a letter that the prices confirm": "Name,Quantity,Price,Value (K)\nA,60,10,0.6\nB,40,10,0.4\n",
    "in cells": "Name,Shares,Value\nA,1.2K,$0.6K\nB,3,$0.0004m\n",
    "in a cell and the header": "Name,Value ('000)\nA,0.6K\nB,0.4\n",
    "a title that the prices belie": f"Figures in thousands\n{FULL}",
    "a title that they confirm": "Figures in thousands\nName,Quantity,Price,Value\nA,60,10,0.6\nB,40,10,0.4\n",
}


@pytest.mark.parametrize("text", SCALES.values(), ids=SCALES)
def test_the_scale(text):
    assert values(loaded(text)) == pytest.approx(FUND)


@pytest.mark.parametrize(
    ("title", "size", "currency"),
    [
        ("Attivi in gestione al 30/06/2026;1.250,50 mln EUR", 1_250_500_000, "EUR"),
        ("Fund size;£1,250.5m", 1_250_500_000, "GBP"),
        ("Net assets (USD mn): 12.5", 12_500_000, "USD"),
        ("Fondsvermögen;2,5 Mrd.;EUR", 2_500_000_000, "EUR"),
        ("Net assets of share class;7\nValuta di riferimento;CHF\nAUM;$ 3.5 billion", 3_500_000_000, "CHF"),
    ],
)
def test_a_titles_number_has_its_own_mark_and_units(title, size, currency):
    fund = loaded(f"{title}\nName;Weight\nA;60.00%\nB;40.00%\n")
    assert (fund.net_assets, fund.currency) == (pytest.approx(size), currency)


@pytest.mark.parametrize("mark", ["#", "*", "**", "$0.00%", "^", "0.00*", "<0.01%"])
@pytest.mark.parametrize("weights", [("0.6", "0.4"), ("60", "40"), ("60%", "40%")])
def test_a_footnote_mark_among_weights_decides_nothing(mark, weights):
    fund = loaded(f"Name,Value,% to NAV\nA,600,{weights[0]}\nB,400,{weights[1]}\nC,0.01,{mark}\n")
    assert reconciled(fund) is True and fund.book.positions.weight[0] == pytest.approx(0.6)


def test_quantity_times_price_settles_a_decimal_mark():
    assert values(loaded("Name;Quantity;Price;Value\nA;1.200;2;2400\n")) == {"A": 2400}
    assert "`decimal: comma`" in refusal(loaded, "Name;Quantity;Price;Value\nA;1.200;2;2.400\n")
