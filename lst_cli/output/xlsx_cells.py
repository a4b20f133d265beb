"""A workbook's cells: real numbers with formats, and text that never runs as a formula."""

import math
from typing import Any

from lst_cli.result import Unit, plain

_LONGEST_TEXT = 32_000
_NUMBER_FORMATS = {
    Unit.SHARE: "0.00%",
    Unit.BP: "0.000%",  # a fraction, as in JSON
    Unit.RATIO: "0.00",
    Unit.MONEY: "#,##0.00",
    Unit.PRICE: "#,##0.0000",
    Unit.DAYS: "#,##0",
    Unit.COUNT: "#,##0",
}
_GREY = "#e9ebef"
WASHES = {
    "ok": "#e6f4ec",
    "warn": "#fdf0cf",
    "breach": "#fbe4e1",
    "unproven": _GREY,
    "stale": _GREY,
    "suspect": _GREY,
    "missing": _GREY,
}


class Pen:
    """Writes the cells of one workbook."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._plain = {unit: self.number_style(unit) for unit in Unit}

    def style(self, **properties: Any) -> Any:
        """A cell format with xlsxwriter's properties, made once."""
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.book.add_format(properties)
        return self._styles[key]

    def number_style(self, unit: Unit, **properties: Any) -> Any:
        """A cell format for a unit."""
        return self.style(num_format=_NUMBER_FORMATS.get(unit, "General"), **properties)

    def value(self, sheet: Any, row: int, column: int, value: Any, unit: Unit, style: Any = None) -> None:
        """Any value, in its unit's format unless a style is given."""
        value = "never" if unit is Unit.DAYS and value == math.inf else plain(value, unit)
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style or self._plain[unit])
        elif value is not None:
            self.text(sheet, row, column, ", ".join(map(str, value)) if isinstance(value, list) else str(value), style)

    def text(self, sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
        """Anyone's text."""
        text = text.encode(errors="replace").decode()[:_LONGEST_TEXT]
        # xlsxwriter takes a string between <r> and </r> for ready-made XML.
        sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)
