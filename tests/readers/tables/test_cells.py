"""Numbers, dates and headers as tables write them."""

import random
from pathlib import Path

import pytest

import lst_cli
from lst_cli.readers.input_files import read_input
from lst_cli.readers.series import ORDERS
from lst_cli.readers.tables.reader import read_table
from tests.helpers import codes, column, read, refusal, write


def with_options(text, options):
    write("h.csv", text)
    return read(f"holdings: {{file: h.csv, {options}}}", "f.yaml")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(
            (cell, 1234567.5)
            for cell in (
                "1,234,567.50",
                "1.234.567,5",
                "1 234 567,50",
                "1\u00a0234\u202f567,5",
                "1'234'567.50",
                "12,34,567.5",
                "1.2345675E+06",
            )
        ),
        *((cell, 1234.5) for cell in ("$1,234.50", "1.234,50 €", "EUR 1234,5", "Rs. 1,234.50", " +1234.5 ", "1234.5*")),
        *((cell, -1234.5) for cell in ("(1,234.50)", "($1,234.50)", "-$1,234.50", "1234,50-", "−1234.5")),
        ("2.000.000,-", 2e6),
        ("0,125", 0.125),
    ],
)
def test_every_way_to_write_a_number(cell, value):
    assert column(read(f"id;market value\nA;{cell}\nB;9999999\n"), "market_value")[0] == value


@pytest.mark.parametrize(("other", "value"), [("B;2,5;", 1.234), ("B;2.5;", 1234), ("B;2;4,75", 1.234)])
def test_any_cell_settles_the_mark_for_all(other, value):
    assert column(read(f"id;market value;coupon\nA;1,234;\n{other}\n"), "market_value")[0] == value


def test_an_unsettled_mark_is_a_point_between_commas_and_else_refused():
    assert read('id,market value\nA,"1,234"\n').summary["market_value"] == 1234
    found = refusal(read, "id;market value\nA;1,234\n")
    assert "line 2" in found and "`decimal: comma`" in found and "lst init h.csv" in found
    assert with_options("id;market value\nA;1,234\n", "decimal: comma").summary["market_value"] == 1.234


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("B,12O,1", "line 3, value: '12O' is not a number"),
        ("B,nan,1", "'nan'"),
        ("B,1e999,1", "too large"),
        ("B,5%,1", "'5%'"),
        ('B,"7,5",1', "decimal point"),
        ("B,5,-1", "at least 0"),
        ("B,£5,1", "EUR and GBP"),
    ],
)
def test_a_bad_cell_is_named(row, fault):
    assert fault in refusal(read, f"id,value,daily volume\nA,€1.50,1\n{row}\nC,2.25,1\n")


@pytest.mark.parametrize(
    "text",
    [
        "30/06/2026",
        "06/30/2026",
        "2026-06-30",
        "30.06.26",
        "20260630",
        "30-Jun-2026",
        "June 30th, 2026",
        "30. Juni 2026",
        "30 juin 2026",
        "30 giu 2026",
        "30 de junio de 2026",
        "2026-06-30 16:00:00",
    ],
)
def test_every_way_to_write_a_date(text):
    assert read(f"Inception date;01 May 2001\nAs of {text}\nid;value\nA;1\n").summary["as_of"] == "2026-06-30"
    assert read(f"id;value;date\nA;1;{text}\n").summary["as_of"] == "2026-06-30"


def test_day_or_month_first():
    assert read("As of 05/06/2026\nid;value;maturity\nA;1;25/01/2030\n").summary["as_of"] == "2026-06-05"
    guessed = read("As of 05/06/2026\nid,value\nA,1\n")
    assert guessed.summary["as_of"] == "2026-05-06" and "date-order" in codes(guessed)
    assert "date_order" in refusal(read, "As of 05/06/2026\nid;value\nA;1\n")
    assert with_options("As of 05/06/2026\nid;value\nA;1\n", "date_order: dmy").summary["as_of"] == "2026-06-05"


@pytest.mark.parametrize(
    "header",
    [
        "Issuer Ticker;Asset Class;Market Value;Weight (%)",
        "Emittententicker;Anlageklasse;Marktwert;Gewichtung (%)",
        "Libellé;Classe d'actifs;Valeur de marché;Pondération (%)",
        "Valeur;Catégorie;Montant;Poids",
        "Ticker dell'emittente;Classe di attività;Valore di mercato;Ponderazione (%)",
        "Valor;Clase de activo;Importe;Peso (%)",
        "Naam;Beleggingscategorie;Marktwaarde;Weging (%)",
        "SECURITY_NAME;assetclass;MarketValue*;% of Net Assets",
        "Security;Asset;Market;% of\nName;Class;Value;Fund",
    ],
)
def test_headers_in_six_languages(header):
    result = read(f"{header}\nAlpha;Aktien;75;75\nBeta;Liquidités;25;25\n")
    assert [tuple(row.values())[:3] for row in result.tables["positions"]] == [
        ("Alpha", "equity", 75),
        ("Beta", "cash", 25),
    ]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Name,Market Value (Local),Market Value (Base)\nA,9,2", 2),
        ("Name,Market Value,Value in EUR\nA,9,2", 2),
        ("Name,Value,Market Value\nA,9,2", 2),
        ("Name,Balance,Market Value (Portfolio Ccy)\nA,9,2", 2),
        ("Holding,Stock,Value (£)\n1000,BP,2\n1000,Shell,3", 2),
        ("Name,Quantity,Market value (Rs. in lakhs)\nA,5,2", 2e5),
        ("Name,Marktwert (TEUR)\nA,2", 2e3),
        ("Name,Market Value ($B)\nA,2", 2e9),
        ("Amounts in EUR thousands\nName,Value\nA,2", 2e3),
        ("Name,Value\nA,2\n\nAll values in USD millions", 2e6),
        ("In thousands\nName,Quantity,Price\nA,2,3", 6),
        ("Russell 1000 Fund EUR M Acc\nName,Value\nA,2", 2),
        ("Fund size (EUR m): 250.0 as of 30 June 2026\nName,Value\nA,2", 2),
        ("Name,Quantity,Price (p)\nA,100,450", 450),
        ("Name,Quantity,Price (GBp),Currency\nA,100,450,GBP", 450),
        ("Name,Quantity,Price\nA,100,450p", 450),
        ("Name,Asset Class,Nominal,Price\nA,Bond,1000,98.5%", 985),
        ("Name,Asset Class,Nominal,Price\nA,Equity,1000,98.5", 98500),
        ("Name,Nominale,Nominalwert,Kurs\nA,10,999,3", 30),
        ("Name,Long/Short,Value\nA,Short,2\nB,Long,9", -2),
    ],
)
def test_the_right_column_in_the_right_unit(text, value):
    assert column(read(text), "market_value")[0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "options", "value"),
    [
        ("id,value,value\nA,1,2", "columns: {market_value: '#3'}", 2),
        ("id,Amount,Price\nA,100,2", "columns: {quantity: Amount}", 200),
        ("Sec,Amt\nA,2", "columns: {id: Sec, market_value: Amt}, scale: 1000", 2000),
    ],
)
def test_what_no_rule_settles_is_refused_and_an_option_mends(text, options, value):
    assert "`columns: {" in refusal(read, text)
    assert with_options(text, options).summary["market_value"] == value


@pytest.mark.parametrize(
    ("header", "cells"), [("weight", (60, 40)), ("weight (%)", (0.6, 0.4)), ("weight", ("60%", "40%"))]
)
def test_weights_go_by_their_sum(header, cells):
    text = f"id,{header}\nA,{cells[0]}\nB,{cells[1]}\n"
    assert column(read(text, net_assets=1000), "market_value") == [600, 400]
    assert "--net-assets" in refusal(read, text)


def test_rates_under_a_header_with_a_unit():
    assert column(read("id,value,daily traded value,participation (%)\nA,1,1000,25\n"), "daily_capacity") == [250]
    assert "did you mean 25%?" in refusal(read, "id,value,participation\nA,1,25\n")


def test_own_names():
    names = write(
        "n.yaml", "columns: {market_value: [Marknadsvärde], name: Namn, asset_class: Slag}\nclasses: {equity: [Aktier]}"
    )
    assert column(
        lst_cli.validate(write("h.csv", "Namn;Slag;Marknadsvärde\nA;Aktier;5\n"), names=names), "asset_class"
    ) == ["equity"]


@pytest.mark.parametrize(
    "rows", ["A,,900,Cash\nB,,100,Cash", "A,45,900,Cash\nB,,100,", "A,45,900,Margin\nB,9,100,Cash"]
)
def test_a_brokers_account_type_makes_no_share_cash(rows):
    result = read(f"Symbol,Last Price,Current Value,Type\n{rows}\n")
    assert "cash" not in column(result, "asset_class")
    assert "account-type" in codes(result)


@pytest.mark.parametrize("other", ["Stock", ""])
def test_a_type_column_can_still_name_cash(other):
    result = read(f"Symbol,Last Price,Current Value,Type\nA,45,900,{other}\nB,1,100,Cash\n")
    assert column(result, "asset_class")[1] == "cash"


def test_valuta_is_a_currency_unless_it_holds_dates():
    assert read("Nome;Valore di mercato;Valuta\nA;5;CHF\nB;6;CHF\n").currency == "CHF"
    german = read("Name;Marktwert;Marktwährung;Valuta\nA;5;EUR;12.Jan.2024\nB;6;EUR;12.Jan.2019\n")
    assert (german.currency, column(german, "market_value")) == ("EUR", [5, 6])


@pytest.mark.parametrize("longest", [3, 15, 16, 17])
def test_plain_numbers_read_exactly_as_python_reads_them(longest):
    seeded = random.Random(longest)
    cells = ["1.5", "007", "8.", ".25"]
    for _ in range(500):
        digits = str(seeded.randrange(1, 10 ** seeded.randint(1, longest)))
        point = seeded.randint(max(0, len(digits) - 12), len(digits))
        cells.append(f"{digits[:point]}.{digits[point:]}".rstrip("."))
    text = "id,market value\n" + "".join(f"S{row},{cell}\n" for row, cell in enumerate(cells))
    assert column(read(text), "market_value") == list(map(float, cells))


@pytest.mark.parametrize("cell", ["1.2.3", ".", "1..5"])
def test_digits_and_points_that_are_no_number_are_refused(cell):
    assert "line 3" in refusal(read, f"id,market value\nA,1.5\nB,{cell}\nC,2.5\n")


def test_a_misspelt_column_of_a_table_raises():
    rows = read_table(read_input(Path(write("o.csv", "day,request\n1,5%\n"))), ORDERS).rows
    assert not rows.has("price").any()
    with pytest.raises(KeyError, match="reqest"):
        rows.numbers("reqest")


def test_whole_numbers_too_long_for_an_integer_keep_their_size():
    assert "must be at most" in refusal(read, "id,value\nA,007\nB,99999999999999999999999\n")
    assert column(read("id,value\nA,007\nB,90071992547409930\n"), "market_value") == [7, 90071992547409930.0]


def test_a_letter_has_one_spelling():
    result = read("id,value\nSocie\u0301te\u0301,1\nSoci\u00e9t\u00e9,\uff12\n")
    assert (column(result, "id"), column(result, "market_value")) == (["Soci\u00e9t\u00e9"], [3])


@pytest.mark.parametrize("header", ["Value $M", "Value (EUR m)", "Value in M"])
def test_a_letter_beside_a_currency_is_a_scale(header):
    assert read(f"Name,{header}\nA,2\n").summary["net_assets"] == 2e6
