import pytest

import lst_cli
from lst_cli.funds.identity import PositionIndex, security_numbers
from tests.helpers import refusal, write

HOLDINGS = """id,ticker,name,isin,currency,settlement_days,market_value
1,BRK.B,Brook Holdings,US0846707026,USD,,1
2,BA,Planes Inc,US0970231058,USD,,1
3,BA,Arms plc,GB0002634946,GBP,,1
L,LOT,Lots Inc,,USD,1,1
L,LOT,Lots Inc,,USD,9,1
"""


def positions(text):
    return lst_cli.load_fund(write("h.csv", text)).positions


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("2", [1]),
        ("brk-b", [0]),
        ("BRK/B US Equity", [0]),
        ("us0970231058", [1]),
        ("097023105", [1]),
        ("0263494", [2]),
        ("BA LN", [2]),
        ("arms PLC", [2]),
        ("L", [3, 4]),
        ("lot", [3, 4]),
        ("L#2", [4]),
    ],
)
def test_a_users_identifier_is_found(text, rows):
    assert PositionIndex(positions(HOLDINGS)).find(text).tolist() == rows


@pytest.mark.parametrize(
    ("text", "hint"), [("BA", "'2' and '3'"), ("Brook", "Did you mean 1 (Brook Holdings)"), ("qqqq", "lst validate")]
)
def test_a_doubtful_one_is_refused(text, hint):
    assert hint in refusal(PositionIndex(positions(HOLDINGS)).find, text)


def test_two_versions_of_a_fund_pair_up():
    before = positions("id,cusip,name,market_value\nALD,,,1\nold,037833100,,1\n,,Loan,1\ngone,,,1\n")
    after = positions("ticker,isin,name,market_value\n,,Loan,1\n,US0378331005,,1\nALD US,,,1\nNEW,,,1\n")
    ours, theirs = (numbers.tolist() for numbers in security_numbers([(before, "USD"), (after, "USD")]))
    assert ours[:3] == theirs[2::-1] and len({*ours, *theirs}) == 5
