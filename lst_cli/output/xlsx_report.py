"""The sheet for reading: a result and its sections in the page's order, with the page's words and headings."""

import textwrap
from typing import Any

from lst_cli.output.cells import (
    TONES,
    banner_of,
    drops_cents,
    heading,
    is_text,
    paragraphs,
    rows_left_out,
    tones,
    without_advice,
)
from lst_cli.output.xlsx_cells import WASHES, Pen
from lst_cli.result import Result, Unit, View
from lst_cli.result.text import printable

_COLUMNS = 10
_FIRST_WIDTH, _WIDTH = 30, 15  # characters
_BOLD_FIRST_WIDTH = 26
_LINE = 15  # points
_MOST_ROWS = 200  # of a view; the table's own sheet has them all


def _lines(text: str, width: int) -> int:
    return max(len(textwrap.wrap(text, width)), 1)


class ReportSheet:
    """Writes from the top down."""

    def __init__(self, pen: Pen) -> None:
        self._pen, self._row = pen, 0
        self._sheet = pen.book.add_worksheet("Report")
        self._sheet.set_column(0, 0, _FIRST_WIDTH)
        self._sheet.set_column(1, 3 * _COLUMNS, _WIDTH)
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()

    def write(self, result: Result, currency: str, size: int = 16) -> None:
        """A result under a title of this size, and then its sections."""
        currency = result.currency or currency
        self._paragraph(result.title, bold=True, font_size=size, font_color="#17508f")
        if result.subject:
            self._paragraph(result.subject, font_color="#556070")
        wash: dict[str, Any] = {}
        if banner := banner_of(result):
            wash = {"bg_color": WASHES.get(banner.tone, "#eef4fb")}
            self._paragraph(banner.words, bold=True, font_size=size - 2, **wash)
        for line in paragraphs(result):
            self._paragraph(line, **wash)
        for point in result.points:
            label = {"bg_color": WASHES[point.tone]} if point.tone in WASHES else {}
            style = self._pen.style(bold=True, valign="top", text_wrap=True, **label)
            self._pen.text(self._sheet, self._row, 0, point.label, style)
            self._paragraph(without_advice(point.text), start=1, least_lines=_lines(point.label, _BOLD_FIRST_WIDTH))
        for figure in result.figures:
            if figure.label:
                label_text = f"{figure.label} ({currency})" if figure.unit is Unit.MONEY else figure.label
                self._cells([(label_text.strip(), Unit.TEXT, {}), (figure.value, figure.unit, {})])
        for view in result.exhibits():
            if isinstance(view, View) and len(view.table):
                self._view(view, currency)
        for section in result.sections:
            self._row += 1
            self.write(section, currency, max(size - 3, 11))

    def _paragraph(self, text: str, start: int = 0, least_lines: int = 1, **properties: Any) -> None:
        if not text and not start:
            return
        style = self._pen.style(text_wrap=True, valign="top", **properties)
        self._sheet.merge_range(self._row, start, self._row, _COLUMNS - 1, "", style)
        self._pen.text(self._sheet, self._row, start, printable(text), style)
        scale = properties.get("font_size", 11) / 11
        width = (_COLUMNS - 1) * _WIDTH + (0 if start else _FIRST_WIDTH)
        self._sheet.set_row(self._row, _LINE * scale * max(_lines(text, int(width / scale)), least_lines) + 3)
        self._row += 1

    def _cells(self, cells: list[tuple[Any, Unit, dict[str, Any]]]) -> None:
        """A row of values, each with its unit and its properties, as high as its longest text needs."""
        lines = 1
        for place, (value, unit, properties) in enumerate(cells):
            side = {"align": "left" if unit in (Unit.TEXT, Unit.FLAG) or not place else "right", "valign": "top"}
            if unit is Unit.FLAG and value is not None:
                value = "yes" if value else "no"
            style = self._pen.number_style(unit, text_wrap=True, **side | properties)
            width = _WIDTH if place else _FIRST_WIDTH
            if unit is Unit.TEXT and 0 < place == len(cells) - 1 < _COLUMNS - 1:  # last, and so free to run on
                self._sheet.merge_range(self._row, place, self._row, _COLUMNS - 1, "", style)
                width *= _COLUMNS - place
            if isinstance(value, str):
                lines = max(lines, _lines(value, width))
            self._pen.value(self._sheet, self._row, place, value, unit, style)
        self._sheet.set_row(self._row, _LINE * lines + 1)
        self._row += 1

    def _view(self, view: View, currency: str) -> None:
        rows = slice(min(max(view.most, view.on_page), _MOST_ROWS))
        columns = list(view.table.columns.values())
        self._row += 1
        self._paragraph(view.table.title, bold=True)
        if view.note:
            self._paragraph(view.note, font_color="#556070")
        head = {"bold": True, "bottom": 1, "valign": "bottom"}
        self._cells(
            [(heading(column, currency), Unit.TEXT if is_text(column) else Unit.NUMBER, head) for column in columns]
        )
        cells = []
        for column in columns:
            values = column.raw(rows)
            unit = Unit.COUNT if drops_cents(column, values) else column.unit
            units = column.units[rows] if column.units else [unit] * len(values)
            washes = [{"bg_color": WASHES[tone]} if tone in TONES else {} for tone in tones(column, rows)]
            cells.append(list(zip(values, units, washes or [{}] * len(values))))
        for row in zip(*cells):
            self._cells(list(row))
        if shown := rows_left_out(view, len(cells[0])):
            self._paragraph(f"{shown} are shown.", font_color="#556070")
