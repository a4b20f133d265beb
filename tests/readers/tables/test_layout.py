"""Titles, headings, totals, footers and other tables. Each fund here is worth 1,800 unless said."""

import pytest

from tests.helpers import codes, column, message, read, refusal, write

HEAD, ROWS = "Name,Quantity,Value\n", "Alpha,1,1000\nBeta,2,500\nGamma,3,300\n"
TITLE = 'A Fund\nHoldings as of,"Jun 30, 2026"\n\n'

SAME_FUND = {
    "title and footer": f'{TITLE}{HEAD}{ROWS}\n"Past results,\nprove nothing."\nSource: the custodian, its '
    "agents, and others\n",
    "a margin and gaps": ",,,\n,Name,Quantity,Value\n,Alpha,1,1000\n,,,\n,Beta,2,500\n\n,Gamma,3,300\n",
    "sep line": "sep=;\n" + (HEAD + ROWS).replace(",", ";"),
    "printed twice": f"{TITLE}{HEAD}{ROWS}\n{TITLE}{HEAD}{ROWS.replace(',1,', ',7,')}",
    "pasted twice": HEAD + ROWS + HEAD + ROWS,
    "two pages": f"{TITLE}{HEAD}Alpha,1,1000\n\n{TITLE}{HEAD}Beta,2,500\nGamma,3,300\n",
    "sections with their own headers": f"Equity\n{HEAD}Alpha,1,1000\nBeta,2,500\n\nCash\nValue,Name\n300,Gamma\n",
    "a table beside": "Name,Quantity,Value,,Sector,Value\nAlpha,1,1000,,Banks,1500\n"
    "Beta,2,500,,Oil,300\nGamma,3,300,,,\n",
    "a table under": f"{HEAD}{ROWS}\nSector,,Weight\nBanks,,83\nOil,,17\n",
    "a breakdown under": f"{HEAD}{ROWS}\nBanks,,1500\nOil,,300\n",
    "totals": f"{HEAD}Alpha,1,1000\nBeta,2,500\nSub-total,,1500\nGamma,3,300\nTotal:,,300\nGRAND TOTAL,6,1800\nUnits "
    "in issue,,77\n",
    "a total on top": f"{HEAD}Summe,,1800\n{ROWS}",
    "a total without a label": f"{HEAD}{ROWS},,1800\n",
    "totals by group, one of one row": f"{HEAD}Alpha,1,1000\nBeta,2,500\nTotal Banks,,1501\nGamma,3,300\nOil "
    "Total,,300\n",
    "totals by group, with no detail": "Name,Value\nAlpha,1000\nBeta,500\nTotal Banks,1500\nGamma,300\nTotal Oil,300\n",
    "headings with subtotals": f"{HEAD}France,,1500\nAlpha,1,1000\nBeta,2,500\nSpain,,300\nGamma,3,300\n",
    "nested headings with subtotals": f"{HEAD}Equities,,1800\nListed,,1800\n{ROWS}",
    "carried forward": f"{HEAD}Alpha,1,1000\nBeta,2,500\nCarried forward,,1500\nBrought forward,,1500\nGamma,3,300\n",
    "NAV": f"{HEAD}{ROWS}NAV,,1800\n",
    "a total of every column": "Name,Quantity,Price\nAlpha,10,100\nBeta,5,100\nGamma,3,100\nTotal,18,300\n",
    "a SUM of every column": "Name,Quantity,Price,Value\nAlpha,10,100,1000\n"
    "Beta,5,100,500\nGamma,3,100,300\nSUM,18,300,1800\n",
    "a count": f"{HEAD}{ROWS}Number of holdings,,3\n",
    "a row of dashes": f"{HEAD}Alpha,1,1000\nDummy,-,-\nBeta,2,500\nGamma,3,300\n",
}


@pytest.mark.parametrize("text", SAME_FUND.values(), ids=SAME_FUND)
def test_an_ordinary_file_reads_like_a_clean_one(text):
    result = read(text)
    assert column(result, "id") == ["Alpha", "Beta", "Gamma"] and result.summary["market_value"] == 1800
    assert "total-mismatch" not in codes(result)


@pytest.mark.parametrize("row", ["TotalEnergies,,400,", "Total SA,,400,", "Total,FR0000120271,400,", "SUM,,400,4"])
def test_a_holding_that_sounds_like_a_total(row):
    name, isin, value, price = row.split(",")
    quantity = "100" if price else ""
    assert (
        read(f"Name,ISIN,Value,Price,Quantity\nAlpha,,400,,\n{name},{isin},{value},{price},{quantity}\n").summary[
            "market_value"
        ]
        == 800
    )


def test_a_round_sum_may_be_chance_but_a_long_one_is_not():
    kept = read(f"{HEAD}{ROWS}Private loan,,1800\n")
    assert kept.summary["market_value"] == 3600 and "possible-total" in codes(kept)
    assert read("Name,Value\nAlpha,1000.17\nBeta,523.45\nThe lot,1523.62\n").summary["positions"] == 2


def test_stated_totals_are_checked():
    assert "is 1,900, but its rows add up to 1,800" in message(read(f"{HEAD}{ROWS}Total,,1900\n"), "total-mismatch")
    assert read(f"{HEAD}{ROWS}Net Assets,,1850\n").summary["net_assets"] == 1850


def test_a_titles_net_assets_count_only_if_they_fit():
    assert read(f'Net assets:,"1,850"\n{HEAD}{ROWS}').summary["net_assets"] == 1850
    far = read(f"Net assets:,1.85\n{HEAD}{ROWS}")
    assert far.summary["net_assets"] == 1800 and "net-assets-gap" in codes(far)


def test_what_is_skipped_is_on_the_record():
    result = read(f"A Fund\n{HEAD}Equities\nAlpha,1,1000\nBeta,2,\nTotal,,1000\n")
    assert [(row["line"], row["reason"]) for row in result.tables["skipped"]] == [
        (1, "title"),
        (3, "heading"),
        (5, "no value, price or weight"),
        (6, "a total"),
    ]
    assert "line 5" in message(result, "skipped-rows")


def test_weights_show_a_file_that_was_cut_at_a_lines_end():
    assert "38% of the fund" in message(read("id,value,weight (%)\nA,300,30\nB,80,8\n"), "weights-incomplete")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (f"{HEAD}Alpha,1,1,000\nBeta,2,500\n", "line 2: has more cells than the header"),
        (f"{HEAD}{ROWS}Delta,4", "cut off"),
        (f'{HEAD}{ROWS}"Delta,4,2', "line 5: a quote opens here"),
        (f'{HEAD}"Alpha,1,1000\nBeta",2,500\n', "swallows"),
        (HEAD, "no rows"),
        ("\n \n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        ("Foo,Name\n1,2\n", "no column for market_value"),
        ("Fund,id,value\nF,A,1\nF,B,1\nG,A,1\n", "several funds"),
        ("date,id,value\n2026-01-05,A,1\n2026-01-06,A,1\n", "2 dates"),
        (f"Values in EUR\n{HEAD}A,1,1\n\nValues in JPY\n{HEAD}B,1,1\n", "EUR and JPY"),
        ("<html><body>Access denied</body></html>", "no table"),
    ],
)
def test_refusals(text, fault):
    found = refusal(read, text)
    assert found.startswith("h.csv") and fault in found


def test_one_fund_and_one_date_of_several():

    text = "Fund,date,id,value\nF,2026-01-05,A,1\nF,2026-01-06,A,2\nG,2026-01-06,A,4\n"
    write("h.csv", text)
    assert read("as_of: 2026-01-06\nholdings: {file: h.csv, fund: F}", "f.yaml").summary["market_value"] == 2


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        (
            "Name,Value\nEQUITIES\nListed\nA,1\nBanks and insurers\n\nOil and gas\nB,2\nCash\nC,4\n\nOdd things\nD,8",
            ["equity", "equity", "cash", "other"],
        ),
        ("Fixed income\nName,Value\n\nShort-term reserves,as of 06/30/2026\nName,Value\nA,1", ["cash"]),
        ("Global Equity Fund\nTicker,Value\nCASH,1", ["other"]),
        (
            "Name,Class,Sector,Value\nA,Fixed Income,Treasury,1\nB,Fixed Income,MBS Pass-Through,2\nC,Fixed "
            "Income,Banking,4",
            ["sovereign", "securitized", "corporate"],
        ),
        (
            "Name,Class,Value\nA,Local Currency Government Bonds,1\nB,Hard Currency Bonds,2\nC,Currency "
            "Hedge,4\nD,Mortgage REIT,8",
            ["sovereign", "corporate", "derivative", "equity"],
        ),
        (
            "Name,Class,Value\nA,Money Market Fund,1\nB,Cash Collateral and Margins,2\nMargin account,Cash,4",
            ["cash", "other", "other"],
        ),
        ("Name,ISIN,Value\nMoney Market Instruments\nPaper,XS0000000009,1\nRepo,,2", ["corporate", "cash"]),
        ("Name,Sector,Shares,Value\nA,Health Care,1,1\nB,Unassigned,1,2", ["equity", "other"]),
    ],
)
def test_classes_from_columns_headings_and_sectors(text, classes):
    assert column(read(text), "asset_class") == classes


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_long_file_keeps_its_lines_across_blocks(quote):
    rows = [f"{quote}S{number}{quote},2\n" for number in range(30_000)]
    assert read("id,value\n" + "".join(rows) + "Total,60000\n").summary["market_value"] == 60_000
    assert "line 25002" in refusal(read, "id,value\n" + "".join(rows[:25_000]) + "X,oops\n" + "".join(rows[25_000:]))


def test_the_limit_on_positions():
    assert "limit of 2,000,000 positions" in refusal(read, "id,value\n" + "A,1\n" * 2_000_001)
