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
    "a group's label runs down": (
        "Class,Name,Value\nEquities,A,1\n,B,2\nBonds,C,4\n,D,8\nCash,Elm Bank,16\n,EUR Account,32\n,Oak Inc,64",
        "equity equity corporate corporate cash cash other",
    ),
    "a label of deposits runs down": ("Type,Name,Value\nDeposits,Elm,1\n,Oak Bank 4% 15/04/2027,2", "cash cash"),
    "options by date and strike": (
        "Name,Value\n2027-08-20 Elm ETF Trust C 7.62,1\nVitamin C 500,2",
        "derivative other",
    ),
    "a blank among labels doesn't": ("Class,Name,Value\nEquity,A,1\nEquity,B,2\n,C,4", "equity equity other"),
    "governments below the nation": (
        "Name,Class,Sector,Value\nA,Bond,Federal,1\nB,Bond,Provincial,2\nC,Bond,State,4\nD,Bond,Real Estate,8",
        "sovereign sovereign sovereign corporate",
    ),
    "repo and deposits, whatever they inherit": (
        f"{CODED}Bonds\nA,XS0000000009,1,1\nReverse Repo 4.1% 03/02/2027,XS0000000017,,2\nElm Fixed Deposit,,,4\n"
        "Deposit with Oak Bank,,,8\nBank balance at Elm,,,16\nElm Deposit Note 3% 2030,,,32\nRepo margin,,,64",
        "corporate cash cash cash cash corporate other",
    ),
    "repo in a class of bonds": ("Name,Class,Value\nTri-party repo,Fixed Income,1\nA,Bond,2", "cash corporate"),
    "repo under its own heading": (
        f"{CODED}Debt\nA,XS0000000009,1,1\nCorporate Bond Repo\nCCIL,INTREP030225,,2",
        "corporate cash",
    ),
    "certificates and margin are no cash": (
        "Name,Value\nCash equivalents\nElm Certificate of Deposit,1\nOak Bank CD,2\nMargin deposit,4\nElm Bank,8",
        "corporate corporate other cash",
    ),
    "shares that sound like deposits": (
        "Name,Ticker,Shares,Value\nSafe Deposit Co,SDC,1,1\nCD Projekt,CDR,1,2",
        "equity equity",
    ),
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


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,Asset Class,Value\nMill Lane,Property,9", ("other", "property")),
        ("Name,Asset Class,Value\nWind farm,infrastructure,9", ("other", "property")),
        ("Name,Value\nReal Estate\nMill Lane,9\nCash\nAt bank,1", ("other", "property")),
        ("Name,Ticker,Asset Class,Value\nAlder REIT,ALD,Real Estate,9", ("other", None)),
        ("Name,Ticker,Sector,Shares,Value\nAlder REIT,ALD,Real Estate,3,9", ("equity", None)),
        ("Name,Value\nEquities\nReal Estate\nAlder REIT,9\nEnergy\nBirch,1", ("equity", None)),
        ("Name,Asset Class,Value\nAlder,Bank Loans,9", ("corporate", "loan")),
        ("Name,Asset Class,Value\nAlder,Loan,9", ("corporate", "loan")),
        ("Name,Asset Class,Value\nAlder Term Loan B,Fixed Income,9", ("corporate", "loan")),
        ("Name,Value\nAlder 2024 Term Loan,9", ("corporate", "loan")),
        ("Name,Asset Class,Value\nFrom the bank,Loan,-1\nAlder,Equity,9", ("other", None)),
        ("Name,Asset Class,Value\nAlder,Private Loans,9", ("other", "private")),
        ("Name,Asset Class,Value\nAlder Senior Loan ETF,Fund,9", ("fund", None)),
        ("Name,Asset Class,Value\nAlder Senior Loan CLO,ABS,9", ("securitized", None)),
    ],
)
def test_property_and_bank_loans(text, expected):
    fund = loaded(text)
    assert (field(fund, "asset_class")[0], field(fund, "segment")[0]) == expected


@pytest.mark.parametrize("label", ["Government", "Corporate"])
def test_repo_is_cash_under_the_class_of_its_collateral(label):
    fund = loaded(f"Name,Class,Value,Maturity\nRepurchase Agreement 4.3%,{label},5,2026-01-09\n")
    assert field(fund, "asset_class") == ["cash"] and field(fund, "maturity") != [None]


def test_a_sector_that_is_given_once_runs_down_its_bonds():
    sectors = ("Federal", "", "Corporate", "", "Provincial", "")
    rows = "".join(f"{sector},B{number},3,2030-06-01,1\n" for number, sector in enumerate(sectors))
    classes = field(loaded(f"Sector,Name,Coupon,Maturity,Value\n{rows}"), "asset_class")
    assert classes == ["sovereign"] * 2 + ["corporate"] * 2 + ["sovereign"] * 2


def test_a_word_such_as_name_after_a_header_of_labels():
    fund = loaded("SecName,DirectionName,SecurityTypeName,Value\nA,Long,Equity,100\nB,Short,Bond,30\n")
    assert (field(fund, "asset_class"), field(fund, "market_value")) == (["equity", "corporate"], [100, -30])


@pytest.mark.parametrize("heading", ["Creditors", "Liabilities"])
def test_what_is_owed_under_its_own_heading_is_not_netted_with_cash(heading):
    fund = loaded(f"Name,Value\nEquities,\nA,500\nCash,\nUSD,100\n{heading},\nUSD,-60\n")
    assert field(fund, "market_value") == [500, 100, -60]
