"""A result as a workbook: real numbers with formats, native charts, and text that never runs as a formula."""

import io
import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from lst_cli.output.cells import assumed, is_text, warned
from lst_cli.output.charts import PALETTE
from lst_cli.result import Chart, Column, Result, Table, Unit, plain
from lst_cli.version import __version__

_SHEET_ROWS = 1_048_575
_CHART_ROWS = 19
_NUMBER_FORMATS = {
    Unit.SHARE: "0.00%",
    Unit.BP: "0.000%",  # a fraction, as in JSON
    Unit.RATIO: "0.00",
    Unit.MONEY: "#,##0.00",
    Unit.PRICE: "#,##0.0000",
    Unit.DAYS: "#,##0",
    Unit.COUNT: "#,##0",
}


def render(result: Result) -> Iterator[bytes]:
    """A summary, the charts, a sheet for each table, and last the assumptions and inputs."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties(
            {"created": datetime(2000, 1, 1), "comments": f"lst {__version__}"}
        )  # same inputs, same bytes
        writer = _Writer(book)
        writer.summary(result)
        writer.charts(
            [
                one
                for part in (result, *result.sections)
                for one in part.exhibits()
                if isinstance(one, Chart) and len(one.table)
            ]
        )
        for table in result.table_list:
            writer.table(table)
        writer.notes(result)
    yield stream.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats = {unit: book.add_format({"num_format": _NUMBER_FORMATS.get(unit, "General")}) for unit in Unit}
        self._head = book.add_format({"bold": True, "bottom": 1})
        self._number_head = book.add_format({"bold": True, "bottom": 1, "align": "right"})
        self._title = book.add_format({"bold": True, "font_size": 14})
        self._prose = book.add_format({"text_wrap": True, "valign": "top"})

    def _cell(self, sheet: Any, row: int, column: int, value: Any, unit: Unit) -> None:
        value = "never" if unit is Unit.DAYS and value == math.inf else plain(value, unit)
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, self._formats[unit])
        elif value is not None:
            self._text(sheet, row, column, ", ".join(map(str, value)) if isinstance(value, list) else str(value))

    def _text(self, sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
        # xlsxwriter takes a string between <r> and </r> for ready-made XML.
        sheet.write_string(
            row, column, text.encode(errors="replace").decode()[:32_000] + " " * text.endswith("</r>"), style
        )

    def _paragraph(self, sheet: Any, row: int, text: str) -> None:
        sheet.merge_range(row, 0, row, 1, "", self._prose)
        self._text(sheet, row, 0, text, self._prose)
        sheet.set_row(row, 15 * (len(text) // 100 + 1) + 3)

    def _prose_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_column(0, 0, 42)
        sheet.set_column(1, 1, 66)
        sheet.fit_to_pages(1, 0)
        return sheet

    def summary(self, result: Result) -> None:
        sheet, row = self._prose_sheet("Summary"), 0
        for part in (result, *result.sections):
            self._text(sheet, row, 0, part.title, self._title)
            for text in filter(None, (part.answer, part.subject if part is result else "")):
                self._paragraph(sheet, row := row + 1, text)
            for figure in part.figures:
                self._text(sheet, row := row + 1, 0, figure.key)
                self._cell(sheet, row, 1, figure.value, figure.unit)
            row += 2

    def _columns(self, sheet: Any, top: int, columns: Sequence[Column], rows: slice, labels: bool = False) -> None:
        for place, column in enumerate(columns):
            self._text(
                sheet,
                top,
                place,
                column.label if labels else column.name,
                self._head if is_text(column) else self._number_head,
            )
            units = column.units[rows] if column.units else None
            for row, value in enumerate(column.raw(rows)):
                self._cell(sheet, top + 1 + row, place, value, units[row] if units else column.unit)

    def table(self, table: Table) -> None:
        """One sheet; a table too long for one goes on in the next."""
        columns = list(table.columns.values())
        for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
            sheet = self._book.add_worksheet(table.name[:27] + f" {part}" * (part > 1))
            self._columns(sheet, 0, columns, slice(start, start + _SHEET_ROWS))
            for place, column in enumerate(columns):
                longest = (
                    max((len(str(value)) for value in column.raw(slice(500))), default=0) if is_text(column) else 0
                )
                sheet.set_column(
                    place, place, min(max(len(column.name), longest, 20 if column.unit is Unit.MONEY else 10) + 3, 70)
                )
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, min(len(table) - start, _SHEET_ROWS), len(columns) - 1)

    def charts(self, charts: Sequence[Chart]) -> None:
        """Each chart on one sheet, drawn from its own block of cells on another."""
        if not charts:
            return
        pictures, data, top = self._book.add_worksheet("Charts"), self._book.add_worksheet("Chart data"), 0
        pictures.fit_to_pages(1, 0)
        data.set_column(0, 8, 20)
        for number, chart in enumerate(charts):
            across, *series = chart.table.columns.values()
            self._text(data, top, 0, chart.table.title, self._head)
            self._columns(data, top + 1, [across, *series], slice(None), labels=True)
            first, last = top + 2, top + 1 + len(chart.table)
            scatter = chart.kind == "line" and not is_text(across)
            drawn = self._book.add_chart(
                {"type": "scatter", "subtype": "straight"}
                if scatter
                else {"type": "line" if chart.kind == "line" else "column"}
            )
            for place in range(1, len(series) + 1):
                colour = {"color": PALETTE[(place - 1) % len(PALETTE)]}
                ranges = {
                    "categories": [data.name, first, 0, last, 0],
                    "values": [data.name, first, place, last, place],
                }
                drawn.add_series(
                    {"name": [data.name, top + 1, place], **ranges, "fill" if chart.kind == "bar" else "line": colour}
                )
            drawn.set_title({"name": [data.name, top, 0], "name_font": {"size": 11}})
            drawn.set_x_axis({"name": across.label, "label_position": "low"})
            drawn.set_y_axis(
                {"name": chart.measure, "major_gridlines": {"visible": True, "line": {"color": "#e5e7eb"}}}
            )
            drawn.set_legend({"position": "bottom"} if len(series) > 1 else {"none": True})
            drawn.set_size({"width": 720, "height": 360})
            pictures.insert_chart(number * _CHART_ROWS, 0, drawn)
            top = last + 2

    def notes(self, result: Result) -> None:
        sheet, row = self._prose_sheet("Notes"), 0
        for title, texts in (("Assumptions", assumed(result)), ("Warnings", warned(result))):
            self._text(sheet, row, 0, title, self._title)
            for text in texts:
                self._paragraph(sheet, row := row + 1, text)
            row += 2
        for title, pairs in (
            ("Parameters", result.parameters),
            ("Inputs, with their SHA-256", {one.path: one.sha256 for one in result.inputs}),
        ):
            self._text(sheet, row, 0, title, self._title)
            for key, value in pairs.items():
                self._text(sheet, row := row + 1, 0, key)
                self._cell(sheet, row, 1, value, Unit.NUMBER)
            row += 2
