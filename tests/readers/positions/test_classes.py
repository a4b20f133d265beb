"""A row's class: from its own evidence, then from its headings."""

import pytest

from tests.readers.reading import field, loaded

TERMS = "Name,Coupon,Maturity,Value\n"
CODED = "Name,ISIN,Quantity,Value\n"
CLASSES = {
    "terms beat a heading": (
        f"{TERMS}Equities\nA,,,1\nB,4,2030-01-15,2\nCash\nC,4,2027-01-15,4",
        "equity corporate corporate",
    ),
    "a heading gives the kind": (
        f"{TERMS}Government Bonds\nA,4,2030-01-15,1\nTime Deposits\nB,4,2027-01-15,2\nSwaps\nC,4,2030-01-15,4",
        "sovereign cash derivative",
    ),
    "terms in a name": (
        "Name,Value\nAlder 4.5% 15/03/2030,1\nBirch 3.25 01/15/29,2\n100% Juice Co,4",
        "corporate corporate other",
    ),
    "names of cash": (
        "Name,Value\nCash & Other,1\nUSD CASH,2\nOther/Cash,4\nCash at bank,8\nTREPS,16\nEuro,32\nLiquidità,64",
        "cash cash cash cash cash cash cash",
    ),
    "names that only sound like it": (
        "Name,Value\nCash Converters,1\nCash collateral,2\nNet Current Assets,4\nUSD margin,8",
        "other other other other",
    ),
    "a code is no cash": (f"{CODED}Cash,XS0000000009,,1", "other"),
    "balances under a heading": (
        f"{CODED}Cash equivalents\nElm Bank,,,1\nNet Current Assets,,,2\n"
        "Equities\nA,XS0000000009,1,4\nCash,,,8\nMargin,,,16",
        "cash other equity cash other",
    ),
    "cash under collateral": ("Name,Value\nCollateral\nUSD Cash,1", "other"),
    "parents": (
        "Name,Value\nDebt\n(a) Listed on a Stock Exchange\nA,1\nSubtotal,1\n(b) Unlisted\nB,2\nSubtotal,2\nTotal,3\n"
        "Sundry things\nC,4\nEquity\nListed on Stock Exchanges\nD,8\n\nUnlisted\nE,16",
        "corporate corporate other equity other",
    ),
    "a parent's kind": ("Name,Value\nGovernment\nBonds\nA,1", "sovereign"),
    "a subtotal ends it": ("Name,Value\nEquities\nA,1\nB,2\nSubtotal,3\nC,4\nTotal,7", "equity equity other"),
    "a group's subtotal doesn't": (
        f"{CODED}Bonds\nA,XS0000000009,1,1\nTotal Banks,,,1\nB,XS0000000017,1,2\nTotal Oil,,,2",
        "corporate corporate",
    ),
    "Nil ends it": ("Name,Value\nEquities\nA,1\nTreasury Bills,Nil\nB,2\nBonds\nNIL\nC,4", "equity other other"),
    "headings with their sums": (
        f"{CODED}Debt,,,3\nListed on Stock Exchange,,,3\nA,XS0000000009,1,1\nB,XS0000000017,1,2\nC,,,8",
        "corporate corporate other",
    ),
    "the sector that gives a class": (
        "Name,Class,GICS Sector,Industry Group,Value\nA,Bond,Unassigned,Treasuries,1\nB,Bond,Energy,Oil,2",
        "sovereign corporate",
    ),
    "counts of shares": (
        "Name,Ticker,Shares,Value\nA,A,1,1\nB,,1,2\nC 4% Pref,C,1,4\nOption Care,D,1,8\n"
        "ELM INC-SWAP-L,E,1,16\nF 01/15/2027 50 P,F,1,32",
        "equity other other equity derivative derivative",
    ),
    "a price per 100": ("ISIN,Quantity,Price,Value\nXS0000000009,1000,99,990\nXS0000000017,10,99,990", "other equity"),
    "a bare quantity": (f"{CODED}A,XS0000000009,1,1", "other"),
    "paper without codes": ("Name,Rating,Value\nMoney Market Instruments\nA,CRISIL A1+,1\nRepo,,2", "corporate cash"),
    "codes past an empty column": (
        "Name,Value,,ISIN,Yield\nMoney Market Instruments\nA,1,,XS0000000009,6\nB,2\nC,4\nD,8",
        "corporate cash cash cash",
    ),
}


@pytest.mark.parametrize(("text", "classes"), CLASSES.values(), ids=CLASSES)
def test_classes(text, classes):
    assert field(loaded(text), "asset_class") == classes.split()


def test_an_equity_by_its_shares_gets_a_note():
    assert any("taken as equities" in note for note in loaded("Ticker,Shares,Value\nA,1,1").provenance.notes)
