import io

import xlsxwriter

from tests.helpers import codes, column, message, read, refusal

ROWS = [["Name", "Value"], ["Société", 1.234], ["Beta", 1000]]


def xlsx(sheets, top=0, left=0):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(top + number, left, row)
    return stream.getvalue()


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
