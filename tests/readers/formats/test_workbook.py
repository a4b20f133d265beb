import io
import struct
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

from tests.helpers import codes, column, message, read, refusal, xlsx

ROWS = [["Name", "Value"], ["Société", 1.234], ["Beta", 1000]]


def test_a_workbooks_numbers_and_its_text_keep_their_own_marks_and_rows():
    assert column(read(xlsx({"S": [*ROWS, [7203, "2,5"]]})), "market_value") == [1.234, 1000, 2.5]
    assert "line 7" in refusal(read, xlsx({"S": [*ROWS, ["C", "x1"]]}, top=3))


def test_the_first_sheet_with_the_columns_is_read_and_the_others_named():
    book = xlsx({"Cover": [["Hello"]], "June": ROWS, "May": ROWS[:2], "Blank": []})
    assert "'June', not 'Cover' and 'May'" in message(read(book), "other-sheets")
    assert read(book, sheet="may").summary["positions"] == 1
    assert "Cover, June, May" in refusal(read, book, sheet="July")
    assert "'Cover'" in refusal(read, xlsx({"Cover": [["Hello"]]}))


def test_a_workbooks_percent_cells():
    result = read(xlsx({"S": [["id", "value", "daily traded value", "Participation (%)"], ["A", 1, 1000, 0.2]]}))
    assert column(result, "daily_capacity") == [200] and "percent-or-fraction" in codes(result)


HEAD = ["Name", "Class", "Value", "Daily Traded Value", "Participation (%)"]


def sheet_of(*rows):
    book = openpyxl.Workbook()
    for row in (HEAD, *rows):
        book.active.append(row)
    return book.active


def saved(sheet):
    stream = io.BytesIO()
    sheet.parent.save(stream)
    return stream.getvalue()


def marked():
    sheet = sheet_of(
        *([name, None, value, 1000, 0.002] for name, value in zip("ABC", (100, 200, 400))), ["D", "Bond", 800, "#N/A"]
    )
    sheet["B2"] = "Equity"
    sheet.merge_cells("B2:B4")
    sheet["E2"].number_format = "0.00%"
    sheet["E3"].number_format = "0.0%;[Red]-0.0%"
    sheet["E4"], sheet["E4"].number_format = 0.2, '0.0"%"'
    sheet.row_dimensions[3].hidden = True
    return saved(sheet)


def broken():
    return saved(sheet_of(["A", "Equity", 100], [], ["B", "Equity", "#REF!"]))


def check_marks(good, bad):
    result = read(good)
    assert column(result, "asset_class") == ["equity", "equity", "equity", "corporate"]
    assert column(result, "daily_capacity") == pytest.approx([2, 2, 2, 0])
    assert "1 cell of #N/A" in message(result, "not-available") and "percent-or-fraction" not in codes(result)
    assert any("1 hidden row" in note for note in result.provenance.notes)
    assert "line 4, Value: '#REF!'" in refusal(read, bad)


def test_cells_are_what_they_show():
    check_marks(marked(), broken())


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_cells_are_what_they_show_once_a_spreadsheet_has_saved_them(kind):
    """The files are `marked()` and `broken()`, as LibreOffice saved them."""
    folder = Path(__file__).with_name("saved_again")
    check_marks(*((folder / f"{name}.{kind}").read_bytes() for name in ("marked", "broken")))


def test_an_error_counts_only_in_a_column_that_is_used():
    assert "line 2, Class: '#NAME?'" in refusal(read, saved(sheet_of(["A", "#NAME?", 100])))
    assert read(saved(sheet_of(["A", "Equity", 100, None, None, "#REF!"]))).summary["market_value"] == 100


def test_a_formula_with_no_stored_value_is_refused_unless_it_is_a_total():
    assert "line 3, Value: is a formula" in refusal(read, saved(sheet_of(["A", "Equity", 1], ["B", "Equity", "=2*3"])))
    assert read(saved(sheet_of(["A", "Equity", 1], ["Total", None, "=SUM(C2:C2)"]))).summary["market_value"] == 1


def test_an_amount_that_is_merged_over_rows_counts_once():
    sheet = sheet_of(["A", "Equity", 100], ["A again", "Equity"])
    sheet.merge_cells("C2:C3")
    assert read(saved(sheet)).summary["market_value"] == 100


def test_merged_cells_and_percentages_in_markup():
    page = "<table><tr><th>Class<th>Name<th>Value<tr><td rowspan=2>Cash<td>A<td>1<tr><td>B<td>2"
    page += "<tr><td>Bond<td>C<td>4</table>"
    assert column(read(page), "asset_class") == ["cash", "cash", "corporate"]

    def cell(value, extra=""):
        return f'<Cell {extra}><Data Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'

    rows = [
        "".join(map(cell, HEAD)),
        cell("A") + cell("Equity", 'MergeDown="1"') + cell(1) + cell(1000) + cell(0.002, 'StyleID="p"'),
        cell("B") + cell(2, 'Index="3"'),
    ]
    styles = '<Styles><Style ID="p"><NumberFormat Format="Percent"/></Style></Styles>'
    result = read(f"<Workbook>{styles}<Worksheet Name='S'><Row>{'</Row><Row>'.join(rows)}</Row></Worksheet></Workbook>")
    assert column(result, "asset_class") == ["equity"] * 2 and column(result, "daily_capacity") == pytest.approx([2, 0])


def record(kind, body=b""):
    """A record of Microsoft's [MS-XLSB], whose body is under 128 bytes."""
    return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


REF_ERROR, FORMULA_ERROR = (3, b"\x17"), (11, b"\x07" + bytes(10))


def xlsb(rows, last_cell=(9, 9)):
    sheet = record(129) + record(148, struct.pack("<4I", 0, last_cell[0], 0, last_cell[1])) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        for place, cell in enumerate(row):
            if isinstance(cell, tuple):
                kind, body = cell
            else:
                kind, body = (6, wide(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            sheet += record(kind, struct.pack("<2I", place, 0) + body)
    listed = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("S"))
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        archive.writestr("_rels/.rels", link.format("rId1", kinds + "officeDocument", "xl/workbook.bin"))
        archive.writestr(
            "xl/workbook.bin", record(131) + record(143) + listed + record(144) + record(157) + record(132)
        )
        archive.writestr(
            "xl/_rels/workbook.bin.rels", link.format("rId1", kinds + "worksheet", "worksheets/sheet1.bin")
        )
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return stream.getvalue()


def test_a_binary_workbook():
    result = read(xlsb(ROWS))
    assert (column(result, "id"), column(result, "market_value")) == (["Société", "Beta"], [1.234, 1000])
    assert "line 4, Value: '#REF!'" in refusal(read, xlsb([*ROWS, ["C", REF_ERROR]]))
    assert "line 4, Value: '#DIV/0!'" in refusal(read, xlsb([*ROWS, ["C", FORMULA_ERROR]]))
    assert "spans 1,000,001 rows" in refusal(read, xlsb(ROWS, last_cell=(1_000_000, 999)))


def test_a_newer_kind_of_error_is_an_error_too():
    sheet = sheet_of(["A", "Equity", 100], ["B", "Equity", "#BUSY!"])
    sheet["C3"].data_type = "e"
    assert "line 3, Value" in refusal(read, saved(sheet))
