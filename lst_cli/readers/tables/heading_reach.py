"""Which rows stand under a heading, as the totals and subtotals show."""

from collections.abc import Sequence

import numpy as np

from lst_cli.core.word_lists import key
from lst_cli.readers.tables.sums import Sums
from lst_cli.readers.tables.table import HeadingRun, ReadTable
from lst_cli.readers.tables.totals import TotalRow, level_of, total_kind
from lst_cli.readers.vocabulary import Vocabulary, mentions


def end_headings(table: ReadTable, names: Vocabulary, sums: Sums, totals: list[TotalRow]) -> None:
    """A heading ends with the subtotal of its rows. A second total straight after ends its parent too."""
    heading = table.rows.data["heading"].copy()
    starts = [0, *(np.flatnonzero(np.diff(heading)) + 1).tolist(), heading.size]
    by_run: dict[int, list[TotalRow]] = {}
    for total in totals:
        by_run.setdefault(int(np.searchsorted(starts, total.row, "right")) - 1, []).append(total)
    for place, own in by_run.items():
        start, end, run = starts[place], starts[place + 1], table.headings[int(heading[starts[place]])]
        closing = [total for total in own if sums.covers(total.row, start)]
        last = _heading_end(closing, own, run.last, names)
        if last is not None and last + 1 < end:
            heading[last + 1 : end] = len(table.headings)
            table.headings.append(HeadingRun([""], False))
        if end < heading.size and [total.row for total in own[-2:]] == [end - 2, end - 1]:
            table.headings[int(heading[end])] = table.headings[int(heading[end])]._replace(afresh=True)
    table.rows.data["heading"] = heading


def nest_headings(table: ReadTable, names: Vocabulary, labels: Sequence[str], spans: dict[int, int]) -> None:
    """Put the rows that add up to a heading under it, and under the headings that it is part of.

    `spans` has, for the row of each such heading, the end of its rows.
    """
    heading = table.rows.data["heading"].copy()
    enclosing: list[tuple[int, str]] = []
    for row, end in sorted(spans.items()):
        label = table.label(row, labels)
        if (row, end) == (0, heading.size) and names.class_in(label) == "fund" and not names.exact_class(label):
            continue  # the fund's own name, above all its rows
        enclosing = [*(outer for outer in enclosing if outer[0] > row), (end, label)]
        if any(names.class_in(text) for _, text in enclosing):
            heading[row:end] = len(table.headings)
            table.headings.append(HeadingRun([text for _, text in enclosing], False, afresh=True, bounded=True))
    table.rows.data["heading"] = heading


def _heading_end(
    covering: Sequence[TotalRow], totals: Sequence[TotalRow], heading: str, names: Vocabulary
) -> int | None:
    """The row of the total that ends a heading. Of the `totals` under it, `covering` add up all its rows so far.

    It is one that names the heading; else the first, or the last with the same label, since each group may have a
    `Subtotal`. `Total Banks` doesn't end `Equities`, and nor does a page's sum.
    """
    own_class = names.class_in(heading)
    for total in covering:
        names_it = key(heading) in key(total.label) or (own_class and names.class_in(total.label) == own_class)
        if key(heading) and names_it:
            return total.row
    for total in covering:
        of_a_group = total_kind(total.label.replace(":", " "), names) == "maybe" or mentions(total.label, "pages")
        if not of_a_group:
            is_subtotal = level_of(total.label) == "subtotal"
            return max(later.row for later in totals if later.label == total.label) if is_subtotal else total.row
    return None
