"""A view as tables that fit A4, and that fold into a card for each row on a narrow screen."""

import re
from dataclasses import dataclass

from lst_cli.output.cells import TONES, column_cells, heading, is_text, tones
from lst_cli.output.page.anchors import Anchors, css_string, text
from lst_cli.result import Column, View

# In characters.
_PAGE_WIDTH = 100
_PHONE_WIDTH = 48
_LONGEST_WORD = 14  # a cell with more may wrap
_PROSE = 40  # a cell with more has a line to itself in a card
MOST_COLUMNS = 16
_BREAK = re.compile(r" |(?<=-)(?=\D)")  # where a browser may wrap a heading
_UNBROKEN_ROWS = 12  # a table of no more rows is printed on one page


@dataclass(frozen=True)
class _MarkedUp:
    """A column as markup, with its least width in characters."""

    title: str
    head: str
    cells: list[str]
    width: int


def shown_rows(view: View) -> slice:
    """The rows of a view that are on the page."""
    return slice(max(view.most, view.on_page))


def to_html(view: View, currency: str, anchors: Anchors) -> str:
    """A table too wide for the page comes in parts, each with the first column."""
    first, *others = [_marked_up(column, shown_rows(view), currency, anchors) for column in view.table.columns.values()]
    parts = [[first]]
    for column in others:
        too_wide = sum(member.width for member in (*parts[-1], column)) > _PAGE_WIDTH
        if len(parts[-1]) == MOST_COLUMNS or (too_wide and len(parts[-1]) > 1):
            parts.append([first])
        parts[-1].append(column)
    return "\n".join(_table(part, view, anchors) for part in parts)


def _table(columns: list[_MarkedUp], view: View, anchors: Anchors) -> str:
    rows = list(zip(*(column.cells for column in columns)))
    places = view.anchors or [None] * len(rows)
    body = "\n".join(f"<tr{anchors.place(place)}>{''.join(row)}</tr>" for row, place in zip(rows, places))
    folds = ""
    if sum(column.width for column in columns) > _PHONE_WIDTH:
        # The style sheet repeats each heading in the cards, from these variables.
        labels = ";".join(f"--h{number}:{css_string(column.title)}" for number, column in enumerate(columns, 1))
        folds = f' class="folds" style="{labels}"'
    kind = "table short" if len(rows) <= _UNBROKEN_ROWS else "table"
    head = "".join(column.head for column in columns)
    return f'<div class="{kind}"><table{folds}><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'


def _marked_up(column: Column, rows: slice, currency: str, anchors: Anchors) -> _MarkedUp:
    title, texts = heading(column, currency), column_cells(column, rows)
    longest = max(map(len, texts))
    kind = "number"
    if is_text(column):
        wrapping = "text" if longest <= _PROSE else "text prose"
        kind = "word" if longest <= _LONGEST_WORD else wrapping
        longest = min(longest, _LONGEST_WORD)
    classes = [f"{kind} {tone}" if tone in TONES else kind for tone in tones(column, rows)] or [kind] * len(texts)
    links = column.links[rows] if column.links else [None] * len(texts)
    return _MarkedUp(
        title,
        f'<th class="{kind}">{text(title)}</th>',
        [f'<td class="{style}">{anchors.link(words, link)}</td>' for style, words, link in zip(classes, texts, links)],
        max(longest, *map(len, _BREAK.split(title))) + 2,
    )
