"""Takes out a table that is printed again. Other rows under the same title are its next page."""

import re

import numpy as np

from lst_cli.core.arrays import filled
from lst_cli.core.word_lists import key
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.titles import fund_named

_TITLES_TRIED = 20


def drop_copies(draft: Draft) -> None:
    """Drop each table that has the names and values of an earlier one, unless it is said to be of another fund."""
    if len(draft.kept) < 2:
        return
    table = draft.table
    tables = draft.tables
    values = filled(draft.values, draft.table.rows.numbers("weight"))
    copies, seen = np.zeros(table.rows.size, bool), set[object]()
    listed = ~table.rows.has("total")
    whose = [table.rows.data[name] for name in ("fund", "account", "date") if name in table.rows]
    for number in np.unique(tables):
        section, own = draft.parts[number].section, np.flatnonzero((tables == number) & listed).tolist()
        cells = [(table.label(row, ("name", *draft.request.kind.labels)).casefold(), str(values[row])) for row in own]
        owners = frozenset(str(column[row]) for column in whose for row in own)
        content = (tuple(sorted(cells)), owners, *filter(None, map(fund_named, section.title)))
        if content in seen and len(own) > 1:
            copies |= tables == number
            _warn_of_repeat(draft, section.line)
        seen.add(content)
    draft.leave_out(copies, "the table again")


def _warn_of_repeat(draft: Draft, line: int) -> None:
    draft.table.warn("repeated-table", f"the table comes again on line {line}; only the first is read.")


def drop_repeated_tables(draft: Draft) -> None:
    """Drop those tables, with a warning; and warn of a table that repeats only some rows."""
    if len(draft.kept) < 2:
        return
    table, kind, tables = draft.table, draft.request.kind, draft.tables
    repeats = np.zeros(table.rows.size, bool)
    seen: dict[tuple[str, ...], dict[str, tuple[set[tuple[str, ...]], float]]] = {}
    numbers, starts = np.unique(tables, return_index=True)
    for number, start, end in zip(numbers, starts, [*starts[1:], tables.size]):
        section, span = draft.parts[number].section, slice(start, end)
        title = re.sub(r"\d", "", key(section.last_title))
        fields = [name for name in table.rows.which_of(*kind.labels, *kind.amounts) if name in section.header.columns]
        rows = list(zip(*(map(str, table.rows.data[name][span].tolist()) for name in fields)))
        labels = sum(name in kind.labels for name in fields)
        by_title = seen.setdefault(tuple(section.header.cells), {})
        earlier, weight = by_title.get(title, (set(), 0.0))
        known = {row[:labels] for row in earlier}
        complete = abs(weight - 1) < 0.02 or abs(weight - 100) < 2
        shared = sum(row[:labels] in known for row in rows)
        if title:
            is_repeat = (complete and shared > 0) or 2 * shared > len(rows)
        else:  # without a title to go by, only rows that are the same in every figure are a repeat
            is_repeat = any(before.issuperset(rows) for before, _ in by_title.values())
        if is_repeat:
            repeats[span] = True
            _warn_of_repeat(draft, section.line)
            continue
        if any(not before.isdisjoint(rows) for before, _ in list(by_title.values())[:_TITLES_TRIED]):
            message = f"the section on line {section.line} repeats rows of an earlier one, and they count twice."
            table.warn("repeated-rows", message)
        weights = table.rows.numbers("weight")[span] if "weight" in table.rows else np.zeros(1)
        by_title[title] = earlier | set(rows), weight + float(np.nansum(weights))
    draft.leave_out(repeats, "the table again")
