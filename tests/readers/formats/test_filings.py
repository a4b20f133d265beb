"""Telling a TPT from any other table, in each form in which one comes."""

import io
import json
import re
from datetime import date

import openpyxl
import pytest

from lst_cli.readers.formats.tpt import deliveries
from lst_cli.readers.formats.tpt.template import Field, field_of
from tests.helpers import read, refusal
from tests.readers.formats.made_up import delimited, holding, nport, rows_of, table_of, tpt, tpt_grid

HEADER, *ROWS = GRID = tpt_grid(
    {"cic": "DE21", "id": "B1", "name": "Birch; 2031", "value": 600.25, "coupon": 2.125, "maturity": "2031-05-04"},
    {"cic": "XT72", "id": "ACC", "name": "Account", "value": 399.75},
)
NUMBERS, NAMES = zip(*(name.split("_", 1) for name in HEADER))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def with_dates(convert):
    return [[convert(date.fromisoformat(c)) if re.match(r"20\d\d-", str(c)) else c for c in row] for row in GRID]


def as_json(indent=None):
    rows = [{key: cell for key, cell in zip(HEADER, row) if cell != ""} for row in ROWS]
    return json.dumps(rows, indent=indent)


FORMS = {
    "commas": delimited(GRID, ","),
    "bars": delimited(GRID, "|"),
    "utf-16": delimited(GRID, "\t").encode("utf-16"),
    "zero-padded": delimited([[f"{number:0>4}_{name}" for number, name in zip(NUMBERS, NAMES)], *ROWS]),
    "other words": delimited([[f"{number}. Feld" for number in NUMBERS], *ROWS]),
    "titles and a footer": delimited([["Solvency II report"], [], *GRID, [], ["Produced by Elm Fund Services"]]),
    "numbers above names": delimited([NUMBERS, NAMES, *ROWS]),
    "numbers above numbered names": delimited([NUMBERS, *GRID]),
    "numbers under names": delimited([NAMES, NUMBERS, *ROWS]),
    "a repeated header": delimited([HEADER, ROWS[0], HEADER, ROWS[1]]),
    "reversed columns": delimited([row[::-1] for row in GRID]),
    "on its side": delimited(zip(*GRID)),
    "decimal commas": re.sub(r"(\d)\.(\d)", r"\1,\2", delimited(GRID)),
    "day first": delimited(with_dates(lambda day: f"{day:%d.%m.%Y}")),
    "month first": delimited(with_dates(lambda day: f"{day:%m/%d/%Y}")),
    "compact dates": delimited(with_dates(lambda day: f"{day:%Y%m%d}")),
    "json": as_json(indent=2),
    "json with blanks": json.dumps([{k: float("nan") if c == "" else c for k, c in zip(HEADER, row)} for row in ROWS]),
    "workbook": workbook(Cover=[["Disclaimer"]], TPT=[["Report"], [], *with_dates(lambda day: day)]),
    "workbook with numbers": workbook(TPT=[[int(n) if n.isdigit() else n for n in NUMBERS], NAMES, *ROWS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(form):
    table = table_of(FORMS[form])
    assert [(row.name, row.asset_class, row.market_value, row.coupon, row.maturity) for row in rows_of(table)] == [
        ("Birch; 2031", "corporate", 600.25, 0.02125, "2031-05-04"),
        ("Account", "cash", 399.75, None, None),
    ]
    assert (table.net_assets, table.currency, table.as_of) == (1000, "EUR", date(2025, 6, 30))
    assert [notice.code for notice in table.notices] == ["share-class"]


def test_a_field_is_known_by_its_number_alone():
    assert {field_of(name) for name in ("24_x", "0024_Wert", "24. Value", "24 - Value", "24")} == {Field.VALUE}
    assert (field_of("17b_Asset_liability"), field_of("17_b_Asset_liability")) == (Field.LIABILITY, Field.LIABILITY)
    assert {field_of(name) for name in ("24b_x", "240_x", "24.5", "24-06-2025", "Market valuation")} == {None}


def test_a_table_that_merely_numbers_its_columns_is_no_tpt():
    assert table_of("12. Sector,14. Ticker,17. Name,24. Value\nBanks,OAK,Oak plc,100\n") is None


def test_an_ordinary_table_is_not_searched(monkeypatch):
    monkeypatch.delattr(deliveries, "find_in_grids")
    assert table_of("Holdings,12 May 2025\nname,value\nOak 4.12 Notes,112,13\n") is None


def test_a_table_whose_columns_the_user_names_is_read_as_they_say():
    assert table_of(FORMS["commas"], columns={"market_value": "#19"}) is None


@pytest.mark.parametrize("content", ["id,value\nA,1\n", nport(holding())])
def test_a_fund_size_is_refused_where_it_would_do_nothing(content):
    assert "only a TPT is scaled" in refusal(table_of, content, fund_size=5000)


def test_sheets_hold_different_funds_but_never_one_fund_twice():
    book = workbook(A=GRID, B=[HEADER, ["CLASS-B", *ROWS[1][1:]]])
    assert "holds 2 funds" in refusal(table_of, book)
    assert [table_of(book, fund="CLASS-B").rows.size, table_of(book, sheet="a").rows.size] == [1, 2]
    assert "on several sheets: 'A' and 'Copy'" in refusal(table_of, workbook(A=GRID, Copy=GRID))


FAULTS = {
    "without field 24": delimited(GRID).replace("24_Market", "22_Market"),
    "header but no rows": delimited([HEADER]),
    "number of one TPT field": delimited(GRID).replace("23_Clean", "24_Clean"),
    "line 2: has 39 cells, but the header has 38": delimited(GRID).replace('"', ""),
    "line 3: ends in the middle of a row": delimited(GRID).partition("399.7")[0] + "39",
    "could be day first or month first": FORMS["day first"].replace("30.06.", "03.06."),
    "decimals or thousands": delimited(tpt_grid({"cic": "DE21", "id": "B1", "value": "1,250"})),
    "6_Valuation_date: 'June' is not a date": delimited(GRID).replace("2025-06-30", "June"),
    "is not a currency": delimited(GRID).replace("A;EUR", "A;Euros"),
    "not well-formed JSON": as_json()[:-40],
    "not well-formed JSON: Extra data": as_json() * 2,
    "not of TPT rows": '[{"id": "A", "value": 1}]',
    "something other than TPT rows": "[[1, 2]]",
    "more than one value": '[{"24_Value": [1]}]',
    "nested deeper": "[" * 100_000,
    "'1e999' is not a number": as_json().replace("600.25", "1e999"),
    "line 18, 24_Market_valuation_(B)": as_json(indent=1).replace("399.75", '"lots"'),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults(fault):
    assert fault in refusal(table_of, FAULTS[fault])


@pytest.mark.parametrize("form", ["commas", "json"])
def test_the_limit_on_rows(form, monkeypatch):
    monkeypatch.setattr(deliveries, "MAX_POSITIONS", 1)
    assert "more than the limit of 1 rows" in refusal(table_of, FORMS[form])


@pytest.mark.parametrize(("rest", "reconciled"), [(600, False), (1000, True)])
def test_a_row_with_a_size_and_no_value_is_a_disagreement_unless_the_rest_reach_net_assets(rest, reconciled):
    bond = {"cic": "DE21", "id": "B1", "face": 400, "value": ""}
    assert read(tpt(bond, bond | {"id": "B2", "value": rest})).summary["reconciled"] is reconciled
    assert read(nport(holding(valUSD="N/A", balance=400), holding(valUSD=rest))).summary["reconciled"] is reconciled
