"""A figure or a column as text, the same in the terminal and on a page."""

import math
from collections.abc import Sequence

from lst_cli.result import Column, Figure, Result, Unit, View
from lst_cli.result_text import cell, printable


def is_text(column: Column) -> bool:
    """Whether a column is set to the left."""
    return column.unit in (Unit.TEXT, Unit.FLAG)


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
