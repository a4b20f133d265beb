"""A chart as inline SVG. Users' text stays text: it is never read as mathematics or markup."""

import io
import logging
import re
import warnings
from typing import Any

import numpy as np

from lst_cli.output.cells import column_cells, heading, is_text
from lst_cli.result import Chart, Column, Unit
from lst_cli.result_text import printable

PALETTE = ("#1f5fa8", "#d9822b", "#2e8b6a", "#8a5cb8", "#b5443c", "#6b7280")
_DASHES = ("-", "--", "-.", ":")  # so that lines differ in black and white, and where they coincide
_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 9,
    "font.family": "sans-serif",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#9aa3af",
    "axes.axisbelow": True,
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
}


def to_svg(chart: Chart, currency: str, number: int) -> str:
    """The picture. `number` keeps its ids apart from those of the page's other charts."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # under cron, its remarks on caches would be mailed
    from matplotlib import rc_context, rcParamsDefault
    from matplotlib.figure import Figure

    across, *series = chart.table.columns.values()
    defaults: Any = {key: value for key, value in rcParamsDefault.items() if not key.startswith("backend")}
    with rc_context(defaults | _STYLE | {"svg.hashsalt": f"chart-{number}"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a glyph that matplotlib's font lacks is drawn by the browser's
        height = 0.9 + len(chart.table) * (0.1 + 0.13 * len(series)) if chart.kind == "bar" else 2.7
        figure = Figure((7.2, height), layout="constrained")
        axes = figure.subplots()
        handles = {"line": _lines, "bar": _bars, "scatter": _points}[chart.kind](axes, across, series, currency)
        values, mark = (axes.yaxis, axes.axhline) if chart.kind != "bar" else (axes.xaxis, axes.axvline)
        _number_ticks(values, series[0].unit)
        values.set_label_text(f"{chart.measure} ({currency})" if series[0].unit is Unit.MONEY else chart.measure)
        values.grid(True)
        if chart.reference is not None:
            mark(chart.reference, color="#111827", linewidth=0.8)
        if len(series) > 1 or series[0].name.startswith("#"):
            legend = figure.legend(
                handles,
                ["-"] * len(series),
                loc="outside upper center",
                ncols=min(len(series), 4 if len(series) == 4 else 3),
            )
            for text, column in zip(legend.get_texts(), series):  # set afterwards, or one that starts with _ is dropped
                text.set_text(_short(column.label))
        drawn = io.StringIO()
        figure.savefig(drawn, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = drawn.getvalue()
    start = svg.index("<svg")
    box = re.search(r'viewBox="[^"]*"', svg[start:])
    body = re.sub(r'(?s)<style.*?</style>|<!--.*?-->|(?<=<g) id="[^"]*"', "", svg[svg.index(">", start) + 1 :])
    return f'<svg {box[0] if box else ""} role="img" stroke-linejoin="round">{body}'


def _short(label: object) -> str:
    text = printable(str(label))
    return text if len(text) <= 26 else f"{text[:24]}.."


def _floats(column: Column) -> Any:
    return np.array(column.plain(), float)


def _lines(axes: Any, across: Column, series: list[Column], currency: str) -> list[Any]:
    x = np.arange(len(across.values)) if is_text(across) else _floats(across)
    handles = [
        axes.plot(
            x,
            _floats(column),
            _DASHES[place % 4],
            color=PALETTE[place % 6],
            marker="o" if x.size <= 30 else "",
            markersize=3.5,
        )[0]
        for place, column in enumerate(series)
    ]
    if is_text(across):
        shown = x[:: -max(1, -(-x.size // 6))]
        axes.set_xticks(shown, [_short(across.values[place]) for place in shown])
    else:
        _number_ticks(axes.xaxis, across.unit)
    axes.set_xlabel(heading(across, currency))
    if all(not (_floats(column) < 0).any() for column in series) and series[0].unit is not Unit.BP:
        axes.update_datalim([(x[0], 0)])
        axes.autoscale_view()
    return handles


def _bars(axes: Any, across: Column, series: list[Column], currency: str) -> list[Any]:
    rows, thickness = np.arange(len(across.values)), 0.76 / len(series)
    handles = [
        axes.barh(
            rows + (place - (len(series) - 1) / 2) * thickness,
            np.nan_to_num(_floats(column)),
            thickness,
            color=PALETTE[place % 6],
        )
        for place, column in enumerate(series)
    ]
    axes.set_yticks(
        rows, [_short(label) for label in (across.raw() if is_text(across) else column_cells(across, slice(None)))]
    )
    axes.invert_yaxis()
    return handles


def _points(axes: Any, across: Column, series: list[Column], currency: str) -> list[Any]:
    x = _floats(across)
    axes.set(xscale="log", yscale="log", xlabel=heading(across, currency))
    handles = [
        axes.plot(x, _floats(column), "o", color=PALETTE[place % 6], markersize=2.5, alpha=0.6)[0]
        for place, column in enumerate(series)
    ]
    axes.plot(*[[np.nanmin(x), np.nanmax(x)]] * 2, color="#111827", linewidth=0.8)
    _number_ticks(axes.xaxis, across.unit)
    return handles


def _number_ticks(axis: Any, unit: Unit) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

    def text(value: float, _place: int) -> str:
        if unit in (Unit.SHARE, Unit.BP):
            return f"{value * 100 + 0.0:,.6g}%" if unit is Unit.SHARE else f"{value * 1e4 + 0.0:,.6g} bp"
        size, suffix = next((one for one in ((1e9, " bn"), (1e6, " m")) if abs(value) >= one[0]), (1, ""))
        return f"{value / size + 0.0:,.6g}{suffix}"

    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(6, integer=unit is Unit.DAYS, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(text))
