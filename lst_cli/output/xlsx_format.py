"""A result as a workbook: sheets for reading first, and then every figure under its name in the JSON."""

import io
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from lst_cli.output.cells import assumed, is_text, page_warnings, without_advice
from lst_cli.output.xlsx_cells import Pen
from lst_cli.output.xlsx_charts import ChartCells, chart_columns, native_chart
from lst_cli.output.xlsx_report import ReportSheet
from lst_cli.result import Chart, Column, Result, Table, Unit
from lst_cli.version import __version__

_SHEET_ROWS = 1_048_575
_CHART_ROWS = 19
_CHARTS_ON_A_PAGE = 3
_MOST_CHARTS = 60  # a spreadsheet with more is slow to open


def render(result: Result) -> Iterator[bytes]:
    """The report, if the result has sections; a summary; the charts; a sheet for each table; and last the notes."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # A fixed date, so that the same inputs give the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1), "comments": f"lst {__version__}"})
        pen = Pen(book)
        if result.sections:
            ReportSheet(pen).write(result, result.currency)
        _summary(pen, result)
        _charts(pen, list(_charts_of(result)), result.currency)
        for table in result.table_list:
            _table(pen, table)
        _notes(pen, result)
        for sheet in book.worksheets():
            sheet.set_paper(9)  # A4
            sheet.fit_to_pages(1, 0)
            sheet.set_header("&L" + _header_text(result.title))
            sheet.set_footer("&L&A&RPage &P of &N")
    yield stream.getvalue()


def _header_text(title: str) -> str:
    """In a printed header, & starts a code, and a line has at most 255 characters."""
    return "".join(filter(str.isprintable, title[:120])).replace("&[", "& [").replace("&", "&&")


def _charts_of(result: Result) -> Iterator[Chart]:
    yield from (exhibit for exhibit in result.exhibits() if isinstance(exhibit, Chart) and len(exhibit.table))
    for section in result.sections:
        yield from _charts_of(section)


class _ProseSheet:
    """A sheet of two columns, written from the top down."""

    def __init__(self, pen: Pen, name: str) -> None:
        self._pen, self._row = pen, 0
        self._sheet = pen.book.add_worksheet(name)
        self._sheet.set_column(0, 0, 42)
        self._sheet.set_column(1, 1, 66)

    def title(self, text: str) -> None:
        if self._row:
            self._row += 1
        self._pen.text(self._sheet, self._row, 0, text, self._pen.style(bold=True, font_size=14))
        self._row += 1

    def paragraph(self, text: str) -> None:
        style = self._pen.style(text_wrap=True, valign="top")
        self._sheet.merge_range(self._row, 0, self._row, 1, "", style)
        self._pen.text(self._sheet, self._row, 0, text, style)
        self._sheet.set_row(self._row, 15 * sum(len(line) // 100 + 1 for line in text.split("\n")) + 3)
        self._row += 1

    def pair(self, key: str, value: Any, unit: Unit, style: Any) -> None:
        self._pen.text(self._sheet, self._row, 0, key)
        self._pen.value(self._sheet, self._row, 1, value, unit, style)
        self._row += 1


def _summary(pen: Pen, result: Result) -> None:
    """The answer and the figures by their keys, and those of each section that has any."""
    sheet = _ProseSheet(pen, "Summary")
    for part in (result, *(section for section in result.sections if section.figures)):
        sheet.title(part.title)
        for text in filter(None, (part.statement, part.subject if part is result else "")):
            sheet.paragraph(text)
        scenario = part.parameters.get("scenario")
        if part.sections and scenario:
            sheet.paragraph(f"The measures below are under the first scenario, {scenario}.")
        for figure in part.figures:
            sheet.pair(figure.key, figure.value, figure.unit, pen.number_style(figure.unit, align="left"))


def _columns(pen: Pen, sheet: Any, top: int, columns: Sequence[tuple[str, Column]], rows: slice) -> None:
    for place, (title, column) in enumerate(columns):
        pen.text(sheet, top, place, title, pen.style(bold=True, bottom=1, align="left" if is_text(column) else "right"))
        units = column.units[rows] if column.units else None
        for row, value in enumerate(column.raw(rows)):
            pen.value(sheet, top + 1 + row, place, value, units[row] if units else column.unit)


def _table(pen: Pen, table: Table) -> None:
    """One sheet; a table too long for one goes on in the next."""
    columns = list(table.columns.values())
    for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
        sheet = pen.book.add_worksheet(table.name[:27] + (f" {part}" if part > 1 else ""))
        _columns(pen, sheet, 0, list(table.columns.items()), slice(start, start + _SHEET_ROWS))
        for place, column in enumerate(columns):
            longest = max(map(len, map(str, column.raw(slice(500)))), default=0) if is_text(column) else 0
            least = 20 if column.unit is Unit.MONEY else 10
            sheet.set_column(place, place, min(max(len(column.name), longest, least) + 3, 70))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, min(len(table) - start, _SHEET_ROWS), len(columns) - 1)


def _charts(pen: Pen, charts: Sequence[Chart], currency: str) -> None:
    """Each chart on one sheet, drawn from its own block of cells on another."""
    if not charts:
        return
    pictures = pen.book.add_worksheet("Charts")
    data = pen.book.add_worksheet("Chart data")
    top = 0
    pictures.hide_gridlines(2)
    data.set_column(0, 8, 20)
    shown = charts[:_MOST_CHARTS]
    for number, chart in enumerate(shown):
        pen.text(data, top, 0, chart.table.title, pen.style(bold=True))
        _columns(pen, data, top + 1, [(column.label, column) for column in chart_columns(chart)], slice(None))
        cells = ChartCells(data.name, top, len(chart.table))
        pictures.insert_chart(number * _CHART_ROWS, 0, native_chart(pen.book, chart, cells, currency))
        top += len(chart.table) + 3
    page = _CHARTS_ON_A_PAGE * _CHART_ROWS
    pictures.set_h_pagebreaks(list(range(page, len(shown) * _CHART_ROWS, page)))
    if len(shown) < len(charts):
        pen.text(pictures, len(shown) * _CHART_ROWS, 0, f"The first {len(shown)} of {len(charts):,} charts are shown.")


def _notes(pen: Pen, result: Result) -> None:
    sheet = _ProseSheet(pen, "Notes")
    for title, texts in (("Assumptions", assumed(result)), ("Warnings", page_warnings(result))):
        sheet.title(title)
        for text in texts:
            sheet.paragraph(without_advice(text))
    hashes = {file.path: file.sha256 for file in result.inputs}
    for title, pairs in (("Parameters", result.parameters), ("Inputs, with their SHA-256", hashes)):
        sheet.title(title)
        for key, value in pairs.items():
            sheet.pair(key, value, Unit.NUMBER, pen.style(align="left"))
