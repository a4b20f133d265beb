import csv
import hashlib
import io
import json
import re
import zipfile

import openpyxl
import pytest

import lst_cli
from lst_cli.core import formatting
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.output import FORMATS, render
from lst_cli.result import Chart, Point, Result
from tests.helpers import PAPER, SAMPLES, cash, column, fund, held, read

ODD = [
    "=1+1",
    "@cmd",
    "[/bold] :smile:",
    "<script>alert(1)</script>",
    "$x^2$",
    "_hidden",
    "\x1b[31mred",
    "日本語の名前",
    '}, {"id": 1',
    "<r>x</r>",
]


def rendered(result, kind):
    return b"".join(render(result, kind))


def odd_fund(name="<b>Bold</b> & Co"):
    return fund(
        *(held(id, 1e12 + number, 1e9, half_spread=0, volatility=0.1) for number, id in enumerate(ODD)),
        held("short", -5),
        name=name,
    )


@pytest.mark.parametrize("kind", FORMATS)
def test_same_inputs_same_bytes(kind):
    assert rendered(lst_cli.rcr(PAPER), kind) == rendered(lst_cli.rcr(PAPER), kind)


def test_json_has_its_keys_nulls_and_hashes():
    path = fund(cash(1), held("dark", 99))
    document = json.loads(rendered(lst_cli.rcr(path, horizon=2), "json"), parse_constant=pytest.fail)
    assert {"schema_version": 1, "version": lst_cli.__version__, "command": "rcr"}.items() <= document.items()
    assert {"redemption": 0.2, "horizon": 2, "policy": "waterfall"}.items() <= document["parameters"].items()
    assert (
        document["summary"]["time_to_liquidity"] is None
        and document["tables"]["positions"][0]["daily_capacity"] is None
    )
    assert document["inputs"] == [{"path": path, "sha256": hashlib.sha256(open(path, "rb").read()).hexdigest()}]  # noqa: PTH123, SIM115
    assert document["warnings"][0]["code"] == "no-liquidity-data"


def test_text_survives_json_and_a_round_trip_through_csv():
    result = lst_cli.validate(odd_fund())
    assert [row["id"] for row in json.loads(rendered(result, "json"))["tables"]["positions"]][:-1] == ODD
    rows = list(csv.reader(io.StringIO(rendered(result, "csv").decode())))
    assert (rows[1][0], rows[2][0], rows[-1][2]) == ("'=1+1", "'@cmd", "-5.0")
    assert column(read(rendered(result, "csv").replace(b"\x1b", b"")), "id")[:3] == ODD[:3]


def test_the_terminal_view_fits_80_columns_and_cuts_no_number():
    text = rendered(lst_cli.rcr(odd_fund()).only("positions"), "table").decode()
    assert "[/bold] :smile:" in text and "\x1b" not in text and "…" not in text
    assert text.count("1,000,000,000") == len(ODD) and max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    ("function", "value", "text"),
    [
        (formatting.ratio, 0.99996, "0.9999"),
        (formatting.percent, 0.99999, "99.999%"),
        (formatting.percent, 2e-7, "0.00002%"),
        (formatting.percent, 0.2, "20%"),
    ],
)
def test_rounding_never_turns_a_miss_into_a_pass(function, value, text):
    assert function(value) == text


def test_text_stays_text_on_a_page_and_in_its_charts():
    page = rendered(lst_cli.schedule(odd_fund()), "html").decode()
    assert "<script" not in page and "<b>" not in page and "&lt;b&gt;Bold&lt;/b&gt; &amp; Co" in page
    assert {"$x^2$", "_hidden", "&lt;script&gt;alert(1)&lt;/script&gt;"} <= set(
        re.findall(r"<div class=.name.>([^<>]+)</div>", page)
    )


def test_a_workbook_holds_the_figures_of_the_json_and_native_charts():
    result = lst_cli.report(SAMPLES / "credit.yaml")
    data, document = rendered(result, "xlsx"), json.loads(rendered(result, "json"))
    book = openpyxl.load_workbook(io.BytesIO(data))
    for name, rows in document["tables"].items():
        head, *cells = book[name].values
        assert len(cells) == len(rows)
        for found, row in zip(cells, rows):
            assert dict(zip(head, (None if cell == "never" else cell for cell in found))) == pytest.approx(
                {key: value if value != "" else None for key, value in row.items()}
            )
    summary = {key: value for key, value in reversed(list(book["Summary"].values))}  # noqa: C416
    assert summary["rcr"] == pytest.approx(document["summary"]["rcr"])
    assert book["breaking_points"]["C2"].number_format == "0.00%"
    charts = [exhibit for part in result.sections for exhibit in part.exhibits() if isinstance(exhibit, Chart)]
    assert sum("xl/charts/chart" in name for name in zipfile.ZipFile(io.BytesIO(data)).namelist()) == len(charts) > 1


def test_text_stays_text_in_cells():
    book = openpyxl.load_workbook(io.BytesIO(rendered(lst_cli.schedule(odd_fund("=SUM(1)")), "xlsx")))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert (book["weights"]["A2"].value, book["weights"]["A11"].value.strip()) == ("=1+1", "<r>x</r>")


@pytest.mark.parametrize("kind", ["html", "xlsx"])
def test_a_page_has_the_facts_as_they_are_and_none_of_the_advice(kind):
    opens = Note("It is cut off.", "Give --first.")
    provenance = Provenance.of(
        Notice("shorts", "The fund --odd-name is short.", "Give --second.", opens=opens),
        Note("Sales settle at once.", "Give --third."),
    )
    points = [Point("Data", Note("It is thin.", "Give --fourth."))]
    result = Result("x", "X", Note("It passes.", "Give --fifth."), provenance=provenance, points=points)
    assert result.answer == "It is cut off. Give --first. It passes. Give --fifth."
    written = b"".join(render(result, kind))
    if kind == "xlsx":
        with zipfile.ZipFile(io.BytesIO(written)) as book:
            written = b"".join(map(book.read, book.namelist()))
    for fact in ("It is cut off. It passes.", "The fund --odd-name is short.", "Sales settle at once."):
        assert fact.encode() in written
    assert b"Give --" not in written
