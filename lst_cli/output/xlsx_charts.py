"""A chart as a workbook's own, drawn from a block of cells: with formats on its axes, and its limits as lines."""

import math
from dataclasses import dataclass
from typing import Any

from lst_cli.output.cells import LIMIT_COLOURS, SERIES_COLOURS, heading, is_text, measure_text
from lst_cli.result import Chart, Column, Unit

WIDTH, HEIGHT = 760, 360  # pixels
_REFERENCE_COLOUR = "#111827"
_GRID = {"visible": True, "line": {"color": "#e5e7eb"}}
_FONT = {"size": 9, "bold": False}


@dataclass(frozen=True)
class ChartCells:
    """Where a chart's block lies: its title in row `top`, then the headings, then the rows of `chart_columns`."""

    sheet: str
    top: int
    rows: int

    def series(self, place: int) -> dict[str, Any]:
        """The ranges of the series in one column."""
        first, last = self.top + 2, self.top + 1 + self.rows
        return {
            "name": [self.sheet, self.top + 1, place],
            "categories": [self.sheet, first, 0, last, 0],
            "values": [self.sheet, first, place, last, place],
        }


def chart_columns(chart: Chart) -> list[Column]:
    """The chart's table, and a column for each line that is drawn over it."""
    columns, rows = list(chart.table.columns.values()), len(chart.table)
    return columns + [Column("level", columns[1].unit, levels, title=label) for label, levels, _ in _lines(chart, rows)]


def _lines(chart: Chart, rows: int) -> list[tuple[str, list[Any], str]]:
    """The limits and the reference, each with its label, its level in each row, and its colour."""
    lines = [(limit.label, limit.by_row(rows), LIMIT_COLOURS[limit.tone]) for limit in chart.limits]
    if chart.reference:  # zero is the axis itself
        lines.append((f"level of {chart.reference:g}", [chart.reference] * rows, _REFERENCE_COLOUR))
    if chart.kind == "scatter":
        lines.append(("equal", next(iter(chart.table.columns.values())).raw(), _REFERENCE_COLOUR))
    return [line for line in lines if any(level is not None for level in line[1])]


def native_chart(book: Any, chart: Chart, cells: ChartCells, currency: str) -> Any:
    """The chart, ready to be put on a sheet. Bars stand upright, since only then can a line be drawn over them."""
    across, *series = chart.table.columns.values()
    by_value = chart.kind != "bar" and not is_text(across)
    line_type = {"type": "scatter", "subtype": "straight"} if by_value else {"type": "line"}
    drawn = book.add_chart({"type": "column"} if chart.kind == "bar" else line_type)
    for place, column in enumerate(series, 1):
        drawn.add_series(cells.series(place) | _style(chart, column, SERIES_COLOURS[(place - 1) % len(SERIES_COLOURS)]))
    lines = _lines(chart, cells.rows)
    over = book.add_chart(line_type) if chart.kind == "bar" and lines else drawn
    for place, (_, levels, colour) in enumerate(lines, len(series) + 1):
        style: dict[str, Any] = {"line": {"color": colour, "width": 1.5, "dash_type": "dash"}}
        if chart.kind == "bar" and len(set(levels)) > 1:  # each bar has a level of its own
            style["line"] = {"none": True}
        if len(levels) == 1 or None in levels or "none" in style["line"]:  # a point on its own makes no line
            style["marker"] = {"type": "long_dash", "size": 24, "fill": {"color": colour}, "border": {"color": "white"}}
        over.add_series(cells.series(place) | style)
    if over is not drawn:
        drawn.combine(over)
    shared: dict[str, Any] = {"name_font": _FONT, "num_font": _FONT, "label_position": "low"}
    shared |= {"log_base": 10} if chart.kind == "scatter" else {}
    bottom = shared | {"name": _literal(heading(across, currency)), "num_format": _axis_format([across])}
    side = shared | {"name": _literal(measure_text(chart, currency)), "num_format": _axis_format(series)}
    side |= _extent(chart, series)
    drawn.set_x_axis(bottom)
    drawn.set_y_axis(side | {"major_gridlines": _GRID})
    drawn.set_title({"name": [cells.sheet, cells.top, 0], "name_font": {"size": 11}})
    drawn.set_legend({"position": "bottom"} if len(series) + len(lines) > 1 else {"none": True})
    drawn.set_size({"width": WIDTH, "height": HEIGHT})
    return drawn


def _extent(chart: Chart, series: list[Column]) -> dict[str, float]:
    """An axis starts at zero unless something is negative, and ends on a round figure if bars are cut short."""
    values = [value for column in series for value in column.raw() if isinstance(value, int | float)]
    if chart.kind == "scatter" or any(value < 0 for value in values):
        return {}
    if chart.ceiling is None or _largest(series) <= chart.ceiling:
        return {"min": 0}
    return {"min": 0, "max": float(f"{chart.ceiling:.1g}")}


def _style(chart: Chart, column: Column, colour: str) -> dict[str, Any]:
    dot = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
    if chart.kind == "scatter":
        return {"line": {"none": True}, "marker": dot}
    if chart.kind == "line":
        return {"line": {"color": colour, "width": 2}} | ({"marker": dot} if len(chart.table) == 1 else {})
    points = [{"fill": {"color": LIMIT_COLOURS.get(tone or "", colour)}} for tone in column.tones or ()]
    labels = {"value": True, "font": _FONT, "num_format": _axis_format([column], 2)}
    return {"fill": {"color": colour}, "gap": 60, "points": points, "data_labels": labels}


def _literal(name: str) -> str:
    """xlsxwriter takes an axis's name that looks like Sheet!A1 for a formula."""
    return name.replace("!", " ")


def _largest(columns: list[Column]) -> float:
    values = (value for column in columns for value in column.raw() if isinstance(value, int | float))
    return max((abs(value) for value in values if math.isfinite(value)), default=0.0)


def _axis_format(columns: list[Column], digits: int = 1) -> str:
    """A format with so many digits after the largest value's first. Basis points are shown in percent."""
    unit, largest = columns[0].unit, _largest(columns)
    if unit is Unit.TEXT:
        return "@"
    if unit is Unit.RATIO and largest < 100:
        return "0.00"
    if unit is Unit.MONEY and largest >= 1e7:
        return '#,##0,," m"'
    in_percent = unit in (Unit.SHARE, Unit.BP)
    size = largest * 100 if in_percent else largest
    decimals = 0
    if size and unit not in (Unit.DAYS, Unit.COUNT):
        decimals = min(max(digits - math.floor(math.log10(size)), 0), 6)
    return "#,##0" + (f".{'0' * decimals}" if decimals else "") + ("%" if in_percent else "")
