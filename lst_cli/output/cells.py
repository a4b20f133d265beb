"""A figure or a column as text, the same in the terminal and on a page."""

import math
import re
from collections.abc import Sequence
from typing import Any

from lst_cli.core import formatting
from lst_cli.result import Column, Figure, Result, Unit, View

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Users' text without control characters, which could move the cursor or reorder a line."""
    return _CONTROL.sub(" ", text)


def is_text(column: Column) -> bool:
    """Whether a column is set to the left."""
    return column.unit in (Unit.TEXT, Unit.FLAG)


def cell(value: Any, unit: Unit) -> str:
    """One value, in full. A dash is "undefined"."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "" if unit is Unit.TEXT else "-"
    if unit is Unit.TEXT or isinstance(value, str):
        return printable(str(value))
    if unit is Unit.FLAG:
        return "yes" if value else "no"
    if math.isinf(value):
        return {Unit.DAYS: "never", Unit.MONEY: "no limit"}.get(unit, "-")
    if unit is Unit.SHARE:
        text = f"{round(value * 100, 2) + 0.0:,.2f}%"
        if text in ("0.00%", "100.00%") and abs(value - round(value)) > 1e-9:
            return "<0.01%" if 0 < value < 0.5 else ">99.99%" if 0.5 < value < 1 else text
        return text
    if unit in (Unit.DAYS, Unit.COUNT) and value == int(value):
        return f"{value:,.0f}"
    if unit is Unit.PRICE:
        return f"{value:,.4f}"
    if unit in (Unit.NUMBER, Unit.DAYS, Unit.COUNT):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return {Unit.BP: formatting.basis_points, Unit.RATIO: formatting.ratio, Unit.MONEY: formatting.amount}[unit](value)


def column_cells(column: Column, rows: slice) -> list[str]:
    """Some of a column's values. Money has cents only where the whole column is small."""
    values = column.raw(rows)
    if column.units is not None:
        return [cell(value, unit) for value, unit in zip(values, column.units[rows])]
    if column.unit is Unit.MONEY and any(
        isinstance(value, float) and 1000 <= abs(value) < math.inf for value in values
    ):
        return [
            cell(round(value, 0) + 0.0, Unit.COUNT)
            if isinstance(value, float) and math.isfinite(value)
            else cell(value, column.unit)
            for value in values
        ]
    return [cell(value, column.unit) for value in values]


def tones(column: Column, rows: slice) -> Sequence[str | None]:
    """The status by which to colour each of those cells; empty if the column has none."""
    return column.raw(rows) if column.name == "status" else column.tones[rows] if column.tones else ()


def heading(column: Column, currency: str) -> str:
    """A column's label, with the currency if it is money."""
    return printable(f"{column.label} ({currency})" if column.unit is Unit.MONEY and currency else column.label)


def figure_text(figure: Figure, currency: str) -> str:
    """A summary figure with its unit."""
    text = cell(figure.value, figure.unit)
    return f"{currency} {text}".strip() if figure.unit is Unit.MONEY and text != "-" else text


def rest_note(view: View, shown: int) -> str | None:
    """How to get the rows that a view leaves out."""
    total = view.of or len(view.table)
    return f"{shown:,} of {total:,} rows; --table {view.table.name} gives them all." if total > shown else None


def warned(result: Result) -> list[str]:
    """Its warnings, but for the overrides, which `assumed` lists."""
    return [warning.message for warning in result.warnings if warning.code != "override"]


def assumed(result: Result) -> list[str]:
    """What the result rests on: its overrides, then its assumptions."""
    return [warning.message for warning in result.warnings if warning.code == "override"] + result.assumptions
