"""The checks of a table against its own figures."""

from datetime import date

import pytest

import lst_cli
from tests.helpers import write
from tests.readers.reading import loaded, reconciled, values, warned

PRICED = "Name,Quantity,Price,Weight\n"
SMALL = "".join(f"S{number},4,0.00%\n" for number in range(500))  # 2% of the fund, in rows that round to nothing


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,Value\nA,1000", None),
        ("Name,Value\nA,1000\nTotal,1010", True),
        ("Name,Value\nA,1000\nTotal,1011", False),
        ("Name,Value\nA,1000\nNet Assets,950", False),
        ("Net assets:,1005\nName,Value\nA,1000", True),
        ("Fund size:,1.2k\nName,Value\nA,1240", None),
        ("Fund size:,EUR 1.2m\nName,Value\nA,1240000", None),
        ("Fund size:,EUR 1.2m\nName,Value\nA,1300000", False),
        ("Net assets:,1500\nName,Value\nA,1000", False),
        ("Name,Value,Net Assets\nA,600,1200\nB,400,1200", False),
        ("Name,Quantity,Value\nA,1,600\nTotal Banks,,700\nB,1,400\nTotal Oil,,400", False),
        ("Name,Quantity,Value\nA,1,600\nTotal Return Swap,,400\nNet Assets,,1000", True),
        ("Name,Quantity,Value\nA,1,7\nB,,5\nC,,5\nD,,10\nE,,15\nNet Assets,,42", True),
        ("Name,Quantity,Value\nA,1,900\nCash,,100\nElm Bank,,100\nNet Assets,,1000", True),
        ("Name,Value,Weight\nA,600,60.0\nB,392,39.2", True),
        ("Name,Value,Weight\nA,600,60.0\nB,385,38.5", False),
        ("Name,Value,Weight\nA,600,60.0\nB,400,40.0\nC,300,", False),
        ("Name,Value,Weight\nA,600,60.0\nB,400,40.0\nCash,30,", True),
        ("Name,Value,Weight\nA,600,60.0\nB,370,37.0\nCash,30,", True),
        ("Name,Value,Weight\nA,600,60\nB,60000,40", False),
        (f"Name,Value,Weight\nA,98000,98.00%\n{SMALL}", True),
        (f"Name,Value,Weight\nA,96000,96.00%\n{SMALL}{SMALL.replace(',4,', ',1,')}", True),
        (f"Name,Value,Weight\nA,96000,96.00%\n{SMALL.replace(',4,', ',0.1,') * 2}", False),
        (f"Name,Value,Weight\nA,96000,96.00%\n{SMALL}", False),
        (f"{PRICED}A,10,100,\nB,90,n/a,", False),
        (f"{PRICED}A,10,100,\nB,0,n/a,", None),
        (f"{PRICED}A,10,100,\nB,90,n/a,<0.01%", None),
        (f"{PRICED}A,10,100,100\nB,90,n/a,", True),
    ],
)
def test_reconciled(text, expected):
    assert reconciled(loaded(text)) is expected


@pytest.mark.parametrize(("small", "expected"), [(250, True), (100, False)])
def test_bounds_count_among_weights(small, expected):
    rows = "".join(f"S{number},<0.01%\n" for number in range(small))
    assert reconciled(loaded(f"Name,Weight\nA,98.00%\n{rows}", net_assets=1000)) is expected


def test_the_checks():
    checks = loaded("Name,Value,Weight\nA,600,30.0\nB,400,20.0\nTotal,2000,100\n").book.reconciliation.checks
    assert [tuple(check) for check in checks] == [("weights", 1, 0.5, False), ("Total, line 4", 2000, 1000, False)]


@pytest.mark.parametrize(
    ("text", "fault", "option"),
    [
        ("Name,Value\nA,1000\nTotal,2000", "'Total' on line 3 is 2,000, but its rows add up to 1,000", "--net-assets"),
        ("Net assets:,1000000\nName,Value\nA,1000", "net assets of 1,000,000", "`scale: 1000`"),
        ("Name,Value,Weight\nA,600,60\nB,900,90", "150% of the fund", "--portfolio"),
        ("Name,Value,Weight\nA,600,60\nB,60000,40", "by the values than by the weights", "market_value: HEADER"),
        (f"{PRICED}A,10,100,\nB,90,n/a,", "1 row with a size but no value is left out (line 3)", "--net-assets"),
    ],
)
@pytest.mark.parametrize("command", [lst_cli.validate, lst_cli.rcr])
def test_every_answer_says_so_first(command, text, fault, option):
    answer = command(write("h.csv", text)).answer
    assert answer.startswith("The holdings don't reconcile") and fault in answer and option in answer


def test_weights_give_the_values_beside_prices_that_have_no_rate():
    text = "Name,Currency,Shares,Price,Weight\nA,USD,40,10,60\nB,JPY,100,400,40\n"
    assert values(loaded(text, net_assets=1000)) == {"A": 600, "B": 400}
    assert values(loaded(text, fx={"JPY": 0.01})) == {"A": 400, "B": 400}


@pytest.mark.parametrize(
    ("text", "currency", "assumed"),
    [
        ("Name,Value\nA,$5", "USD", True),
        ("Name,Value,Currency\nA,5,$", "USD", True),
        ("Name,Value,Local Currency\nA,5,JPY", "JPY", True),
        ("Name,Value,Currency\nA,5,CAD", "CAD", True),
        ("Name,Shares,Price,Value,Currency\nA,1,5,5,CAD", "CAD", False),
        ("Name,Value\nA,A$5", "AUD", False),
        ("Name,Value (in crores)\nA,5", "INR", False),
        ("Market value in Lacs\nName,Value\nA,5", "INR", False),
        ("Name,Value (USD lakhs)\nA,5", "USD", False),
    ],
)
def test_an_assumed_currency_gets_a_warning(text, currency, assumed):
    fund = loaded(text)
    assert (fund.currency, bool(warned(fund, "currency-assumed"))) == (currency, assumed)


@pytest.mark.parametrize(("day", "is_old"), [(12, False), (13, True)])
def test_holdings_more_than_five_business_days_old(day, is_old):
    fund = loaded("Date,Name,Value\n2026-01-05,A,1\n", as_of=date(2026, 1, day))
    assert ("2026-01-05, 6 business days" in warned(fund, "old-holdings")) is is_old
