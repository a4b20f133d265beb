"""Made-up files with the quirks of issuers', brokers' and administrators' layouts."""

import pytest

from lst_cli.core.errors import InputError
from tests.helpers import write
from tests.readers.reading import field, loaded, reconciled, values, warned, workbook

PRICED = "Name,Shares,Price,Value\n"
BOTH = f"{PRICED}A,10,60,600\nB,10,40,400\n"
ONCE = {
    "lots without a label": f"{PRICED}A,10,60,600\n,4,60,240\n,6,60,360\nB,10,40,400\n,10,40,400\n",
    "a priced total for each": f"{PRICED}A,4,60,240\nA,6,60,360\nA Total,10,60,600\nB,10,40,400\nB Total,10,40,400\n",
    "record types as letters": "Rec,Name,Value\nD,A,600\nD,B,400\nS,Shares,1000\nT,,1000\n",
    "tranches": "Ebene,Name,Value\nPosition,A,600\nTranche,A,200\nTranche,A,400\nPosition,B,400\nTranche,B,400\n",
    "all accounts, counted": "Account,Name,Value\nAll accounts (2),A,600\nAll accounts (2),B,400\nX,A,600\nY,B,400\n",
    "securities on loan": f"{BOTH}Total Portfolio,,,1000\n\nSecurities on loan\nA,2,60,120\n",
    "the largest holdings": f"{BOTH}\nTop holdings\n{PRICED}A,10,60,600\n",
    "pending settlements": f"{BOTH}\nPending settlements\n{PRICED}C,1,50,50\n",
    "a title that mentions trades": f"Positions after trades\n{PRICED}A,10,60,600\n\nOthers\nName,Value\nB,400\n",
    "names without a header": "Schedule\n,Shares,Value\nA,10,600\nB,10,400\n",
}


@pytest.mark.parametrize("text", ONCE.values(), ids=ONCE)
def test_each_holding_counts_once(text):
    fund = loaded(text)
    assert values(fund) == {"A": 600, "B": 400} and reconciled(fund) is not False


def test_a_heading_like_an_excerpt_keeps_holdings_of_its_own():
    assert values(loaded(f"{BOTH}\nSecurities on loan\nC,2,60,120\n")) == {"A": 600, "B": 400, "C": 120}


def test_funds_under_a_header_that_is_not_known():
    text = "Desk,Book,Name,Value,Weight\nx,One,A,600,60\ny,Two,A,50,25\ny,One,B,400,40\ny,Two,C,150,75\n"
    with pytest.raises(InputError, match="2 in all: 'One' and 'Two'"):
        loaded(text)
    write("two.csv", text)
    assert values(loaded("holdings: {file: two.csv, fund: Two}", "f.yaml")) == {"A": 50, "C": 150}


def test_stacked_accounts_are_not_named_by_the_title_of_the_file():
    table = "Name,Value,Weight\nA,600,60\nB,400,40\n"
    with pytest.raises(InputError, match="'Joint' and 'Pension'"):
        loaded(f"Export of everything\n\nJoint\n{table}\nPension\n{table.replace('A', 'C')}")


def test_a_sheet_for_each_class_adds_up():
    fund = loaded(workbook(Equities="Name,Value\nA,600\nTotal,600", Bonds="Name,Value\nB,400"), "h.xlsx")
    assert values(fund) == {"A": 600, "B": 400} and field(fund, "asset_class") == ["equity", "corporate"]


def test_a_sheet_that_repeats_part_of_another_is_not_added():
    fund = loaded(workbook(Bonds="Name,Value\nA,600\nB,400", Corporates="Name,Value\nA,600"), "h.xlsx")
    assert values(fund) == {"A": 600, "B": 400}


def test_a_sum_without_a_level_or_a_name_is_no_holding():
    text = "Record Type,Name,Currency,Value\nDetail,A,EUR,600\n,,EUR,600\n,,USD,660\n"
    assert values(loaded(text)) == {"A": 600}


def test_a_benchmark_is_not_the_fund():
    index = "Ticker,Shares,Price,Weight\nA,9000,60,50\nZ,9000,60,50"
    fund = loaded(workbook(Benchmark=index, Fund="Ticker,Shares,Price,Value\nA,10,60,600"), "h.xlsx")
    assert values(fund) == {"A": 600}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Value,Weight\nA,600,66.67\nB,300,33.33\nCash,80,\nNet other assets,20,\n",
        "Name,Class,Value,Weight\nA,Equity,998,99.8\nB,Futures,2,45\n",
        "Name,Value,Weight\nA,800,50\nB,500,31.25\nC,-300,18.75\n",
        "Name,Long/Short,Value\nA,Long,1400\nB,Short,400\nNet Assets,,1000\n",
        "Name,Value,PercentageOfFund\nA,600,60\nB,400,40\n",
    ],
)
def test_an_ordinary_fund_reconciles(text):
    fund = loaded(text)
    assert reconciled(fund) is True and sum(values(fund).values()) == 1000 and not warned(fund, "total-mismatch")


def test_a_value_that_is_an_exposure_does_not_swell_the_fund():
    fund = loaded("Name,Value,Weight\nA,700,70\nCash,300,30\nElm Index Swap,2300,230\n")
    assert field(fund, "market_value") == [700, 300, 0] and field(fund, "notional")[2] == 2300
    assert warned(fund, "exposure-as-value")


@pytest.mark.parametrize("title", ["", "Portfolio in EUR\n"])
def test_a_sum_of_several_currencies_proves_nothing(title):
    fund = loaded(f"{title}Name,Currency,Shares,Price,Value\nA,JPY,5,300,1500\nB,EUR,1,20,20\nTotal,,,,1520\n")
    assert reconciled(fund) is None and warned(fund, "unconverted-value")


def test_a_subtotal_elsewhere_does_not_excuse_a_row_without_a_value():
    assert reconciled(loaded(f"{BOTH}Subtotal,,,1000\nC,10,,\nD,1,5,5\n")) is False


@pytest.mark.parametrize(
    ("text", "net_assets", "expected"),
    [
        ("Name,Value,Weight\nA,600,60\nB,200,20\n", 1000, True),
        ("Name,Value,Weight\nA,600,60\nB,200,20\n", 900, False),
        ("Name,Value\nA,800\nTotal,1000\n", 1000, True),
        ("Name,Shares,Price\nA,8,100\nB,2,n/a\n", 1000, True),
        ("Name,Shares,Price\nA,8,100\nB,2,n/a\n", 800, False),
        ("Name,Weight\nA,60%\nB,20%\n", 1000, False),
        ("Name,Value,Weight\nA,600,60\nB,900,90\n", 1000, False),
        ("Name,Value\nA,1\nTotal,1000\n", 1000, False),
    ],
)
def test_net_assets_mend_a_partial_file_only(text, net_assets, expected):
    assert reconciled(loaded(text, net_assets=net_assets)) is expected


@pytest.mark.parametrize(("debt", "expected"), [(-400, True), (-100, False)])
def test_a_listed_debt_mends_a_fund_that_borrows(debt, expected):
    write("geared.csv", "Name,Value,Weight\nA,800,80\nB,600,60\n")
    fund = loaded(f"holdings: geared.csv\npositions: [{{id: Loan, market_value: {debt}}}]", "f.yaml")
    assert reconciled(fund) is expected


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Elm Money Market Fund,ELMXX,200,200", "cash"),
        ("Money Market Brokers plc,MMB,10,200", "equity"),
        ("Elm Securities Lending Money Market Portfolio,ELSXX,200,200", "other"),
        ("Cash Collateral,COLL,200,200", "other"),
        ("Guthaben bei Kreditinstituten,,,200", "cash"),
    ],
)
def test_classes_beside_a_count_of_shares(row, expected):
    assert field(loaded(f"Name,Ticker,SharesHeld,Value\nA,ALD,10,600\n{row}\n"), "asset_class") == ["equity", expected]


@pytest.mark.parametrize(
    ("name", "coupon"),
    [("ZC INFL SWAP", None), ("IRS USCPI", None), ("SOFR vs Fed Funds", None), ("IRS pay fixed SOFR", 0.025)],
)
def test_only_a_swap_against_one_floating_rate_has_a_fixed_rate(name, coupon):
    fund = loaded(f"Name,Class,Coupon %,Notional,Value\n{name},Swap,2.5,1000,1\nCash,Cash,,,1000\n")
    assert field(fund, "coupon")[0] == coupon


def test_a_header_names_its_dollar():
    assert loaded("Name,Value (A$)\nA,5\n").currency == "AUD"


@pytest.mark.parametrize(
    "text",
    [
        "Name,Value,Weight\nNorth,600,60\nA,600,60\nSouth,400,40\nB,400,40\n",
        "Sector,Name,Value,Weight\nTech,,600,0.6\n,A,600,0.6\nOil,,400,0.4\n,B,400,0.4\n",
        "Row Labels,Sum of Market Value\nNorth,1000\nA,600\nB,400\nGrand Total,1000\n",
        "Name,Value\nA,600\nB,400\nValue of the portfolio,1000\n",
        f"{BOTH},,Total,1000\n",
        f"{PRICED}A,10,60,600\nA,4,60,240\nA,6,60,360\nB,10,40,400\nB,10,40,400\nTotal,,,1000\n",
        "Name,Market Value,\n,Local,Base\nA,90000,600\nB,400,400\n",
        "Name,Local,,Base,\n,Cost,Market Value,Cost,Market Value\nA,1,90000,1,600\nB,1,400,1,400\n",
        "Name,Market Value,Market Value (Base)\nA,90000,600\nB,400,400\n",
        "Name,MarketValue,MarketValueBase\nA,90000,600\nB,400,400\n",
    ],
)
def test_the_rows_and_the_column_that_are_the_fund(text):
    fund = loaded(text)
    assert values(fund) == {"A": 600, "B": 400} and reconciled(fund) is not False


def test_the_name_of_the_fund_above_its_rows_is_no_class():
    fund = loaded("Name,Ticker,Shares,Value\nElm Fund,,,1000\nA,ALD,1,600\nB,BIR,1,400\n")
    assert field(fund, "asset_class") == ["equity", "equity"]


@pytest.mark.parametrize("total", ["Net Assets", "Total"])
def test_an_annex_with_notionals_alone_is_sized(total):
    annex = "Futures\nDescription,Contracts,Notional Amount,Unrealized\nElm Index,2,300,4\nOak Index,-1,-200,1\n"
    fund = loaded(f"{BOTH}{total},,,1000\n\n{annex}")
    assert values(fund) == {"A": 600, "B": 400} and reconciled(fund) is True
    assert fund.book.omitted_derivatives == 500 and warned(fund, "derivatives-omitted")


def test_a_holding_that_equals_the_next_is_no_group():
    fund = loaded("Name,Value,Weight\nA,400,40\nB,400,40\nC,600,60\n")
    assert values(fund) == {"A": 400, "B": 400, "C": 600} and reconciled(fund) is False


def test_names_are_found_in_a_long_table():
    rows = "".join(f"Alder Holdings Incorporated {number},A{number},1,1\n" for number in range(4000))
    fund = loaded(f"Name,Ticker,Shares,Value\n{rows}USD Cash,USD,5,5\nELM 12/19/25 C400,ELMC,1,1\n")
    assert field(fund, "asset_class")[-3:] == ["equity", "cash", "derivative"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,Class,Value,Weight\nA,Equity,300,50\nB,Equity,300,50\nC,Bond,400,100\n", None),
        ("Name,Value,%\nA,600,5.2\nB,400,-2.4\n", None),
        ("Name,Value,%\nA,600,30.0\nB,400,20.0\n", False),
        ("Name,Value,Weight (bps)\nA,600,6000\nB,400,4000\n", True),
    ],
)
def test_only_weights_in_the_fund_check_it(text, expected):
    assert reconciled(loaded(text)) is expected


@pytest.mark.parametrize(
    "first",
    ["Dividends Fund\nName,Shares,Value\nA,1,600", "Name,Trade Date,Shares,Value\nA,2025-01-15,1,600"],
)
def test_holdings_above_a_table_of_cash_are_no_trades(first):
    assert values(loaded(f"{first}\n\nCash\nName,Value\nB,400\n")) == {"A": 600, "B": 400}


def test_another_table_may_start_without_a_gap():
    assert values(loaded(f"{BOTH}Symbol,Quantity,Currency,Fee\nA,1,USD,2\n")) == {"A": 600, "B": 400}


def test_a_letter_in_brackets_is_a_footnote_mark():
    assert reconciled(loaded("Name,Value,Weight\nA,999.99,100.00\nB,0.01,(a)\n")) is True
