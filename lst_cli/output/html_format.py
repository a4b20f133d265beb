"""A result as one page that opens offline, asks for nothing, and prints on A4."""

from collections.abc import Iterator
from html import escape
from itertools import count
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from lst_cli.output.cells import assumed, column_cells, figure_text, heading, is_text, rest_note, tones, warned
from lst_cli.result import Chart, Column, Result, View, plain
from lst_cli.result_text import printable
from lst_cli.version import __version__

_PAGE_WIDTH = 112  # characters of a table that fit across A4
_TONES = ("warn", "breach", "stale", "suspect", "missing")


def render(result: Result) -> Iterator[bytes]:
    """The page."""
    numbers = count(1)

    def part(section: Result) -> dict[str, Any]:
        currency = section.currency or result.currency
        shown = [one for one in section.exhibits() if len(one.table)]
        titles = ["", *(one.table.title for one in shown)]
        return {
            "title": section.title,
            "answer": section.answer.split("\n"),
            "figures": [
                (figure.label.strip(), figure_text(figure, currency)) for figure in section.figures if figure.label
            ],
            "exhibits": [
                _chart(one, currency, next(numbers), above) if isinstance(one, Chart) else _view(one, currency)
                for one, above in zip(shown, titles)
            ],
        }

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_tidy
    )
    page = environment.from_string(Path(__file__).with_name("page.html.jinja").read_text(encoding="utf-8")).render(
        lead=part(result),
        sections=list(map(part, result.sections)),
        subject=result.subject,
        assumptions=assumed(result),
        warnings=warned(result),
        parameters={key: plain(value) for key, value in result.parameters.items() if value is not None},
        inputs=result.inputs,
        version=__version__,
    )
    yield page.encode(errors="replace")


def _tidy(value: Any) -> Any:
    if isinstance(value, list):
        value = ", ".join(map(str, value[:40])) + ", ..." * (len(value) > 40)
    return printable(value) if type(value) is str else value


def _chart(chart: Chart, currency: str, number: int, title_above: str) -> dict[str, Any]:
    from lst_cli.output.charts import to_svg

    return {
        "title": "" if chart.table.title == title_above else chart.table.title,
        "svg": Markup(to_svg(chart, currency, number)),
        "parts": [],
        "note": None,
    }


def _view(view: View, currency: str) -> dict[str, Any]:
    """A table too wide for the page comes in parts, each with the first column."""
    rows = slice(max(view.most, view.on_page))
    first, *others = [_laid(column, rows, currency) for column in view.table.columns.values()]
    parts = [[first]]
    for column in others:
        if len(parts[-1]) > 1 and sum(width for width, _, _ in (*parts[-1], column)) > _PAGE_WIDTH:
            parts.append([first])
        parts[-1].append(column)
    tables = [
        {
            "head": Markup("".join(head for _, head, _ in part)),
            "body": Markup("\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*(cells for *_, cells in part)))),
        }
        for part in parts
    ]
    return {
        "title": view.table.title,
        "svg": None,
        "parts": tables,
        "note": rest_note(view, len(first[2])),
        "rows": len(first[2]),
    }


def _laid(column: Column, rows: slice, currency: str) -> tuple[int, str, list[str]]:
    """A column's least width in characters, and its heading and cells as escaped markup."""
    title, texts, left = heading(column, currency), column_cells(column, rows), is_text(column)
    longest = max(map(len, texts))
    kind = "number" if not left else "text" if longest > 18 else "word"
    width = max(min(longest, 18) if left else longest, min(max(map(len, title.split() or [""])), 12)) + 2
    classes = [f"{kind} {tone}" if tone in _TONES else kind for tone in tones(column, rows)] or [kind] * len(texts)
    cells = [f'<td class="{style}">{escape(text)}</td>' for style, text in zip(classes, texts)]
    return width, f'<th class="{kind}">{escape(title)}</th>', cells
