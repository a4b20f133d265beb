"""The terminal view: the answer, then the figures, then what was assumed. A number is never cut short."""

import math
import os
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import TextIO

from rich.cells import cell_len, chop_cells

from lst_cli.output.cells import assumed, column_cells, figure_text, heading, is_text, paragraphs, rows_left_out, tones
from lst_cli.result import Column, Result, View
from lst_cli.result.text import printable

_GAP = "  "
_BAR = 16
_STATUS_COLOURS = {
    "breach": "red",
    "stale": "red",
    "suspect": "red",
    "missing": "red",
    "warn": "yellow",
    "unproven": "yellow",
}


class _Screen:
    """Where the view goes: its width, and whether it takes colour and box characters."""

    def __init__(self, stream: TextIO | None) -> None:
        live = stream is not None and stream.isatty()
        self.width = max(min(shutil.get_terminal_size().columns if live else 80, 120), 40)
        self.encoding = (stream.encoding if stream else None) or "utf-8"
        self._colour = live and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb" and _takes_ansi()
        self.rule, self.block = ("─", "█") if self.encoding.lower().startswith("utf") else ("-", "#")

    def styled(self, text: str, style: str | None) -> str:
        if not (self._colour and style):
            return text
        from rich.style import Style

        return Style.parse(style).render(text)

    def wrapped(self, text: str, style: str | None = None, first: str = "", rest: str = "") -> list[str]:
        lines = textwrap.wrap(
            printable(text),
            self.width,
            initial_indent=first,
            subsequent_indent=rest,
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [self.styled(line, style) for line in lines]


def print_message(level: str, text: str) -> None:
    """A warning or an error on stderr: wrapped for a terminal, and on one line for a log."""
    screen = _Screen(sys.stderr)
    lines = [f"{level}: {printable(text)}"]
    if sys.stderr.isatty():
        lines = screen.wrapped(text, first=f"{level}: ", rest="  ")
    label = screen.styled(f"{level}:", "bold red" if level == "error" else "yellow")
    try:
        print("\n".join(lines).replace(f"{level}:", label, 1), file=sys.stderr, flush=True)
    except OSError:  # nobody is reading; the exit code still has to be right
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def render(result: Result, stream: TextIO | None) -> Iterator[bytes]:
    """The view, encoded for the stream."""
    screen = _Screen(stream)
    lines = result.verbatim.splitlines() if result.verbatim is not None else _lines(result, screen)
    for line in lines:
        yield f"{line}\n".encode(screen.encoding, "backslashreplace")


def _answer(result: Result, style: str | None, screen: _Screen) -> Iterator[str]:
    if result.banner and result.banner.in_terminal:
        colour = _STATUS_COLOURS.get(result.banner.tone, "green")
        yield from screen.wrapped(result.banner.words.upper(), f"bold {colour}")
    for paragraph in paragraphs(result, advice=True):
        yield from screen.wrapped(paragraph, style)


def _evidence(result: Result, currency: str, screen: _Screen) -> Iterator[str]:
    """The points, the figures and the tables."""
    if result.points:
        yield ""
    for point in result.points:
        colour = _STATUS_COLOURS.get(point.tone or "")
        yield from screen.wrapped(f"{point.label}: {point.text}", colour, "  - ", "    ")
    if figures := [(figure.label, figure_text(figure, currency)) for figure in result.figures if figure.label]:
        left, right = (max(map(cell_len, side)) for side in zip(*figures))
        yield ""
        yield from (f"{_GAP}{_pad(label, left, True)}{_GAP}{_pad(text, right, False)}" for label, text in figures)
    for view in result.exhibits():
        if isinstance(view, View) and len(view.table):
            yield from ["", *screen.wrapped(view.table.title, "bold"), *screen.wrapped(view.note, "dim")]
            yield from _table(view if view.narrow is None else replace(view, table=view.narrow), currency, screen)


def _sections(result: Result, currency: str, screen: _Screen) -> Iterator[str]:
    for section in result.sections:
        if section.in_terminal == "nothing":
            continue
        title = screen.wrapped(section.title, "bold")
        yield from ["", *title, screen.rule * min(cell_len(section.title), screen.width)]
        yield from _answer(section, None, screen)
        if section.in_terminal == "all":
            yield from _evidence(section, section.currency or currency, screen)
            yield from _sections(section, section.currency or currency, screen)


def _lines(result: Result, screen: _Screen) -> Iterator[str]:
    yield from _answer(result, "bold", screen)
    if result.subject:
        yield from ["", *screen.wrapped(result.subject, "dim")]
    yield from _evidence(result, result.currency, screen)
    yield from _sections(result, result.currency, screen)
    if notes := assumed(result):
        yield from ["", screen.styled("Assumed", "bold")]
        for note in notes:
            yield from screen.wrapped(note, first="  - ", rest="    ")


def _pad(text: str, width: int, left: bool) -> str:
    space = " " * (width - cell_len(text))
    return text + space if left else space + text


def _fold(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines = textwrap.wrap(text, width, break_on_hyphens=False)
    return [part for line in lines for part in chop_cells(line, width)] or [""]


class _Laid:
    """A column as text, at a width."""

    def __init__(self, column: Column, rows: slice, currency: str) -> None:
        self.left, self.tones = is_text(column), tones(column, rows)
        self.head, self.cells = heading(column, currency), column_cells(column, rows)
        widest = max(map(cell_len, self.cells))
        longest_word = max(map(cell_len, self.head.split() or [""]))
        self.width = max(widest, cell_len(self.head))
        self.tight = max(widest, min(longest_word, 20))  # with its heading folded
        self.least = min(self.tight, max(longest_word, 14)) if self.left else self.tight  # and its text


def _parts(columns: list[_Laid], room: int) -> list[list[_Laid]]:
    """The columns in groups that fit. Each group starts with those that label the rows."""
    first, *others = columns
    keys = [first, *takewhile(lambda column: column.left, others[:2] if first.left else ())]
    if sum(key.least for key in keys) >= room / 2:
        keys = [first]
    parts = [[first]]
    for column in others:
        needed = sum(member.least + len(_GAP) for member in (*parts[-1], column))
        if len(parts[-1]) > len(keys) and needed > room:
            parts.append(list(keys))
        parts[-1].append(column)
    return parts


def _table(view: View, currency: str, screen: _Screen) -> Iterator[str]:
    """Too wide, a table first folds its headings, then its text; then it comes in parts."""
    rows = slice(view.most)
    columns = [_Laid(column, rows, currency) for column in view.table.columns.values()]
    parts = _parts(columns, screen.width)
    for number, part in enumerate(parts):
        widths = _fit(part, screen.width)
        room = screen.width - sum(widths) - len(_GAP) * (len(part) + 1)
        bars = _bars(view, rows, min(room, _BAR), screen) if number == len(parts) - 1 else []
        if number:
            yield ""
        heads = [_fold(column.head, width) for column, width in zip(part, widths)]
        depth = max(map(len, heads))
        yield from _row([[""] * (depth - len(head)) + head for head in heads], part, widths, None, screen)
        yield screen.styled(_GAP + _GAP.join(screen.rule * width for width in widths), "dim")
        for row, cells in enumerate(zip(*(column.cells for column in part))):
            lines = _row([_fold(text, width) for text, width in zip(cells, widths)], part, widths, row, screen)
            yield f"{lines[0]}{_GAP}{bars[row]}".rstrip() if bars else lines[0]
            yield from lines[1:]
    if shown := rows_left_out(view, len(columns[0].cells)):
        yield from screen.wrapped(f"{shown}; --table {view.table.name} gives them all.", "dim", _GAP, _GAP)


def _fit(columns: Sequence[_Laid], room: int) -> list[int]:
    widths = [column.width for column in columns]
    for floors in ([column.tight for column in columns], [column.least for column in columns]):
        while (over := sum(widths) + len(_GAP) * len(widths) - room) > 0:
            slack, widest = max((width - floor, place) for place, (width, floor) in enumerate(zip(widths, floors)))
            if slack <= 0:
                break
            widths[widest] -= max(1, min(over, slack) // 2)
    return widths


def _row(
    cells: list[list[str]], columns: Sequence[_Laid], widths: Sequence[int], row: int | None, screen: _Screen
) -> list[str]:
    lines = []
    for depth in range(max(map(len, cells))):
        line = ""
        for folded, column, width in zip(cells, columns, widths):
            text = folded[depth] if depth < len(folded) else ""
            colour = _STATUS_COLOURS.get(column.tones[row] or "") if column.tones and row is not None else None
            line += _GAP + screen.styled(_pad(text, width, column.left), colour)
        lines.append(line.rstrip())
    return lines


def _bars(view: View, rows: slice, width: int, screen: _Screen) -> list[str]:
    if view.bar is None or width < 6:
        return []
    values = [
        value if isinstance(value, float | int) and 0 < value < math.inf else 0
        for value in view.table.columns[view.bar].raw(rows)
    ]
    top = max(values) or 1
    return [screen.styled(screen.block * round(width * value / top), "cyan") for value in values]


def _takes_ansi() -> bool:
    """An older Windows console would print the codes as they are."""
    if sys.platform != "win32":
        return True
    from rich.console import detect_legacy_windows

    return not detect_legacy_windows()
