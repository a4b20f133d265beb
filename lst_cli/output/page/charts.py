"""A chart as SVG and HTML that fit any width.

Heights are in pixels and horizontal places in percent, so a drawing stretches while its text keeps its size. Names are
ordinary text of the page, which wraps. A limit is an element of the class `limit`.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from lst_cli.output.cells import LIMIT_COLOURS, SERIES_COLOURS, column_cells, heading, is_text, measure_text
from lst_cli.output.page import scales
from lst_cli.output.page.anchors import text
from lst_cli.output.page.scales import Scale
from lst_cli.result import Chart, Column, LimitLine, Mark, Unit
from lst_cli.result.text import cell

_DASHES = ("none", "7 3", "2 3", "9 3 2 3")  # so that lines differ in black and white, and where they coincide
_LIMIT_DASHES = {"breach": "6 3", "warn": "2 3"}
_MOST_DOTS = 31  # a longer line has no dot on each point
_GRID = 1000  # a plot's width in its own units
# In pixels.
_HEIGHT, _SMALL_HEIGHT = 190, 84
_BAR, _THIN_BAR = 24, 17
_CHARACTER = 7.2
_AXIS = 20


def to_html(chart: Chart, currency: str) -> str:
    """The legend and the picture."""
    across, *series = chart.table.columns.values()
    draw = _bars if chart.kind == "bar" else _plot
    return _legend(chart, series) + draw(chart, across, series, currency)


def _numbers(values: Iterable[object]) -> list[float | None]:
    """None in place of whatever can't be drawn."""
    return [float(value) if isinstance(value, int | float) and math.isfinite(value) else None for value in values]


def _known(*lists: Iterable[float | None]) -> list[float]:
    return [value for values in lists for value in values if value is not None]


def _levels(chart: Chart) -> list[tuple[LimitLine, list[float | None]]]:
    limits = [(limit, _numbers(limit.by_row(len(chart.table)))) for limit in chart.limits]
    return [(limit, levels) for limit, levels in limits if _known(levels)]


def _colour(place: int) -> str:
    return SERIES_COLOURS[place % len(SERIES_COLOURS)]


def _line_style(place: int) -> str:
    return f'stroke="{_colour(place)}" stroke-dasharray="{_DASHES[place % len(_DASHES)]}"'


def _limit_style(limit: LimitLine) -> str:
    return f'stroke="{LIMIT_COLOURS[limit.tone]}" stroke-dasharray="{_LIMIT_DASHES[limit.tone]}"'


def _mark_style(mark: Mark) -> str:
    return f'stroke="{LIMIT_COLOURS.get(mark.tone or "", "#111827")}" stroke-width="2"'


def _legend(chart: Chart, series: Sequence[Column]) -> str:
    keys = []
    if len(series) > 1 or (series[0].name.startswith("#") and not chart.small):
        for place, column in enumerate(series):
            block = f'stroke="{_colour(place)}" stroke-width="10"'
            keys.append((f'{_line_style(place)} stroke-width="2"' if chart.kind == "line" else block, column.label))
    for limit, levels in _levels(chart):
        only, *others = set(_known(levels))
        label = limit.label if others or not only else f"{limit.label}: {cell(only, series[0].unit)}"
        keys.append((f'{_limit_style(limit)} stroke-width="2"', label))
    items = "".join(f'<li><svg><path d="M0 5H22" {style}/></svg>{text(label)}</li>' for style, label in keys)
    for mark in chart.marks:
        items += f'<li><svg><path d="M16 -2V12" {_mark_style(mark)}/></svg>{text(mark.label)}</li>'
    return f'<ul class="legend">{items}</ul>' if items else ""


def _across_ticks(scale: Scale, y: float) -> str:
    """The labels along the bottom. A long one near an end is turned inwards, to stay in the picture."""
    labels = []
    for value, label in scale.ticks:
        share = scale.share(value)
        pinned = scale.has_names and len(scale.ticks) == 2
        side = "start" if share < 0.5 else "end"
        if len(label) <= 6 or (0.2 < share < 0.8 and not pinned):
            side = "middle"
        if scale.has_names:
            share = {"start": 0.0, "end": 1.0}.get(side, share)
        labels.append(f'<text class="x" x="{share:.2%}" y="{y}" text-anchor="{side}">{text(label)}</text>')
    return "".join(labels)


def _bars(chart: Chart, across: Column, series: Sequence[Column], currency: str) -> str:
    """A row for each name: the name, its bars, and their values."""
    values, limits = [_numbers(column.raw()) for column in series], _levels(chart)
    marks = _known([0.0, chart.reference], *(levels for _, levels in limits))
    ceiling = math.inf if chart.ceiling is None else chart.ceiling
    scale = scales.linear([*marks, *(min(value, ceiling) for value in _known(*values))], series[0].unit, 4)
    thickness = _BAR if len(series) == 1 else _THIN_BAR
    height = thickness * len(series) + 6

    def upright(value: float, style: str) -> str:
        return f'<line x1="{scale.share(value):.2%}" x2="{scale.share(value):.2%}" y2="100%" {style}/>'

    def bar(place: int, row: int) -> str:
        value = values[place][row]
        if value is None:
            return ""
        start, end = sorted((scale.share(0.0), min(scale.share(value), 1.0)))
        tones, top = series[place].tones, 6 + place * thickness
        colour = LIMIT_COLOURS.get(tones[row] or "" if tones else "", _colour(place))
        shape = f'<rect x="{start:.2%}" width="{end - start:.2%}" y="{top}" height="{thickness - 6}" fill="{colour}"/>'
        cut = f'<rect x="96%" width="1%" y="{top}" height="{thickness - 6}" fill="#fff"/>'
        return shape + cut if value > scale.high else shape

    grid = "".join(upright(value, 'class="grid"') for value, _ in scale.ticks)
    reference = "" if chart.reference is None else upright(chart.reference, 'class="reference"')
    texts, rows = [column_cells(column, slice(None)) for column in series], []
    for row, name in enumerate(column_cells(across, slice(None))):
        drawn = [grid, *(bar(place, row) for place in range(len(series))), reference]
        for limit, levels in limits:
            if (level := levels[row]) is not None:
                drawn.append(upright(level, f'class="limit" {_limit_style(limit)}'))
        figures = "<br>".join(text(column[row]) for column in texts)
        rows.append(
            f'<div class="name">{text(name)}</div><svg height="{height}" aria-hidden="true">{"".join(drawn)}</svg>'
            f'<div class="value" style="line-height:{thickness}px">{figures}</div>'
        )
    axis = f'<svg class="axis" height="{_AXIS}">{_across_ticks(scale, 14)}</svg>'
    measure = f'<div class="measure">{text(measure_text(chart, currency))}</div>'
    return f'<div class="bars">{"".join(rows)}{axis}{measure}</div>'


class _Frame:
    """The two scales of a plot, which turn values into the points of a path."""

    def __init__(self, chart: Chart, across: Column, values: Sequence[list[float | None]], unit: Unit) -> None:
        self.height = _SMALL_HEIGHT if chart.small else _HEIGHT
        self.places = _numbers(range(len(chart.table)) if is_text(across) else across.raw())
        steps = 2 if chart.small else 5
        heights = _known([chart.reference], *values)
        if chart.kind == "scatter":
            positive = [value for value in _known(self.places, heights) if value > 0]
            self.x = scales.logarithmic(positive, across.unit, 3)
            self.y = scales.logarithmic(positive, unit, 5)
            return
        self.y = scales.linear(heights if unit is Unit.BP else [0.0, *heights], unit, steps + chart.small)
        if is_text(across):
            self.x = scales.named(column_cells(across, slice(None)), 2 if chart.small else 3)
        else:
            self.x = scales.linear(_known(self.places), across.unit, steps, rounded=False)

    def down(self, value: float) -> str:
        """How far a value lies under the top, in pixels."""
        return f"{self.height * (1 - self.y.share(value)):.1f}"

    def along(self, place: float) -> str:
        """How far a place lies from the left, in the plot's own units."""
        return f"{_GRID * self.x.share(place):.0f}"

    def points(self, values: Sequence[float | None]) -> list[str | None]:
        """A point for each row; None where it has none."""
        least = 0 if self.y.logarithmic else -math.inf
        return [
            None if x is None or y is None or min(x, y) <= least else f"{self.along(x)} {self.down(y)}"
            for x, y in zip(self.places, values)
        ]

    def steps(self, levels: Sequence[float | None]) -> str:
        """A path that holds each row's level until half-way to the next row."""
        rows = [(place, level) for place, level in zip(self.places, levels) if place is not None]
        edges = [self.x.low, *((left + right) / 2 for (left, _), (right, _) in pairwise(rows)), self.x.high]
        path, start, joined = "", 0, False
        for level, run in groupby(level for _, level in rows):
            end = start + len(list(run))
            if level is not None:
                path += f"V{self.down(level)}" if joined else f"M{self.along(edges[start])} {self.down(level)}"
                path += f"H{self.along(edges[end])}"
            start, joined = end, level is not None
        return path


def _dots(points: Iterable[str | None], colour: str, size: int) -> str:
    path = "".join(f"M{point}h0" for point in points if point)
    return f'<path class="dots" d="{path}" stroke="{colour}" stroke-width="{size}"/>' if path else ""


def _line(points: Sequence[str | None], column: Column, place: int, dotted: bool) -> str:
    """A series, broken where it has no value. A point that stands alone is a dot, and one with a tone a larger dot."""
    runs = [list(filter(None, run)) for known, run in groupby(points, bool) if known]
    path = "".join("M" + "L".join(run) for run in runs)
    drawn = f'<path class="series" d="{path}" {_line_style(place)}/>'
    drawn += _dots(points if dotted else [run[0] for run in runs if len(run) == 1], _colour(place), 5)
    for tone, colour in LIMIT_COLOURS.items():
        drawn += _dots((point for point, own in zip(points, column.tones or ()) if own == tone), colour, 7)
    return drawn


def _plot(chart: Chart, across: Column, series: Sequence[Column], currency: str) -> str:
    """Lines or points between two axes."""
    values, limits = [_numbers(column.raw()) for column in series], _levels(chart)
    frame = _Frame(chart, across, [*values, *(levels for _, levels in limits)], series[0].unit)
    grid = "".join(f"M0 {frame.down(value)}H{_GRID}" for value, _ in frame.y.ticks)
    drawn = [f'<path class="grid" d="{grid}"/>']
    if chart.reference is not None:
        drawn.append(f'<path class="reference" d="M0 {frame.down(chart.reference)}H{_GRID}"/>')
    for place, column in enumerate(series):
        points = frame.points(values[place])
        dotted = len(points) <= _MOST_DOTS and not chart.small
        drawn.append(
            _dots(points, _colour(place), 4) if chart.kind == "scatter" else _line(points, column, place, dotted)
        )
    if chart.kind == "scatter":
        drawn.append(f'<path class="reference" d="M0 {frame.height}L{_GRID} 0"/>')
    drawn += [f'<path class="limit" d="{frame.steps(levels)}" {_limit_style(limit)}/>' for limit, levels in limits]
    for mark in chart.marks:
        drawn.append(f'<path class="mark" d="M{frame.along(mark.at)} 0V{frame.height}" {_mark_style(mark)}/>')
    labels = "".join(f'<text class="y" x="-6" y="{frame.down(at)}">{label}</text>' for at, label in frame.y.ticks)
    margin = round(10 + _CHARACTER * max(len(label) for _, label in frame.y.ticks))
    measure = text(measure_text(chart, currency))
    picture = (
        f'<div class="plot" style="padding-left:{margin}px">'
        f'<svg height="{frame.height + _AXIS}" role="img" aria-label="{measure}">'
        f'<svg height="{frame.height}" viewBox="0 0 {_GRID} {frame.height}" preserveAspectRatio="none">'
        f"{''.join(drawn)}</svg>{labels}{_across_ticks(frame.x, frame.height + 17)}</svg></div>"
    )
    under = "" if is_text(across) else f'<div class="measure under">{text(heading(across, currency))}</div>'
    return f'<div class="measure">{measure}</div>{picture}{under}'
