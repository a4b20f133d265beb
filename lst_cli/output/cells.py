"""What the formats share: a figure, a column, the answer and the warnings as text, and the colours of charts."""

import math
from collections.abc import Sequence

from lst_cli.core.provenance import Note
from lst_cli.result import Banner, Chart, Column, Figure, Result, Unit, View
from lst_cli.result.text import cell, printable

TONES = ("warn", "unproven", "breach", "stale", "suspect", "missing")  # the statuses that colour a cell
# The colours of charts, the same on a page and in a workbook. Red and amber are kept for limits.
SERIES_COLOURS = ("#1f5fa8", "#6fb1c9", "#5b4a9e", "#2e8b6a", "#8a6d4b", "#7b8494")
LIMIT_COLOURS = {"breach": "#b3261e", "warn": "#b26a00", "unproven": "#9aa1ad"}
_STATUS_WORDS = {"ok": "Within its limits", "warn": "At a warning level", "unproven": "Unproven", "breach": "In breach"}
_DOUBTS = {"assumed": ", on an assumption", "unknown": ", on incomplete data"}


def banner_of(result: Result) -> Banner | None:
    """A result's own banner, or else its `status` and `basis` in words, or else a payment that is missed.

    A pass that isn't firm is not green.
    """
    if result.banner:
        return result.banner
    status = result.summary.get("status")
    doubt = _DOUBTS.get(result.summary.get("basis") or "", "")
    if status in _STATUS_WORDS:
        return Banner(_STATUS_WORDS[status] + doubt, "warn" if doubt and status == "ok" else status)
    is_missed = any(warning.code == "payment-missed" and warning.opens for warning in result.provenance.warnings)
    return Banner("The fund can't pay on time", "breach") if is_missed else None


def paragraphs(result: Result, *, advice: bool = False) -> list[str]:
    """The answer as people get it. Only the terminal has the `advice` on what to type."""
    brief = result.banner.brief if result.banner else ""
    if advice:
        return (brief or result.answer).split("\n")
    return (without_advice(brief) or result.statement).split("\n")


def is_text(column: Column) -> bool:
    """Whether a column is set to the left."""
    return column.unit in (Unit.TEXT, Unit.FLAG)


def drops_cents(column: Column, values: Sequence[object]) -> bool:
    """Whether these values of a column are money, and some of them large."""
    large = (isinstance(value, float) and 1000 <= abs(value) < math.inf for value in values)
    return column.unit is Unit.MONEY and any(large)


def column_cells(column: Column, rows: slice) -> list[str]:
    """Some of a column's values. Money has cents only where the whole column is small."""
    values = column.raw(rows)
    if column.units is not None:
        return [cell(value, unit) for value, unit in zip(values, column.units[rows])]
    if drops_cents(column, values):
        return list(map(_whole_money, values))
    return [cell(value, column.unit) for value in values]


def _whole_money(value: object) -> str:
    if isinstance(value, float) and math.isfinite(value):
        return cell(round(value, 0) + 0.0, Unit.COUNT)
    return cell(value, Unit.MONEY)


def tones(column: Column, rows: slice) -> Sequence[str | None]:
    """The status by which to colour each of those cells; empty if the column has none."""
    if column.tones:
        return column.tones[rows]
    return column.raw(rows) if column.name == "status" else ()


def heading(column: Column, currency: str) -> str:
    """A column's label, with the currency if it is money."""
    return printable(_with_currency(column.label, column.unit, currency))


def _with_currency(label: str, unit: Unit, currency: str) -> str:
    return f"{label} ({currency})" if unit is Unit.MONEY and currency else label


def figure_text(figure: Figure, currency: str) -> str:
    """A summary figure with its unit."""
    text = cell(figure.value, figure.unit)
    return f"{currency} {text}".strip() if figure.unit is Unit.MONEY and text != "-" else text


def measure_text(chart: Chart, currency: str) -> str:
    """What a chart's values are, with the currency if they are money."""
    return _with_currency(chart.measure, list(chart.table.columns.values())[1].unit, currency)


def rows_left_out(view: View, shown: int) -> str | None:
    """How many of a table's rows are shown, if not all."""
    total = view.of or len(view.table)
    return f"{shown:,} of {total:,} rows" if total > shown else None


def without_advice(text: str) -> str:
    """A finding, a point or a note for a reader who has no shell."""
    return Note.of(text).statement


def page_warnings(result: Result) -> list[str]:
    """Its warnings without their advice, the gravest first. The overrides are among the assumptions."""
    from lst_cli.core.warning_codes import gravest_first

    return [warning.statement for warning in gravest_first(result.warnings) if warning.code != "override"]


def assumed(result: Result) -> list[str]:
    """What the result rests on: its overrides, then its assumptions."""
    return [warning.message for warning in result.warnings if warning.code == "override"] + result.assumptions
