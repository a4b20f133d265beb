"""What the words on a table's rows show: in their labels, under their headings, and in their names."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.word_lists import Phrases, config, places_with
from lst_cli.models.columns import Texts, map_distinct, text_array
from lst_cli.readers.tables.header import SECTORS
from lst_cli.readers.tables.table import ReadTable

LABELS = ("class_label", "security_type", *SECTORS, "heading")
NAMES = ("name", "issuer")


@cache
def instrument_words(*path: str) -> Phrases:
    """A list from `instrument_words.yaml`."""
    found = config("instrument_words")
    for name in path:
        found = found[name]
    return Phrases(found)


def passing(cells: Texts, clues: Iterable[str], test: Callable[[str], bool]) -> Mask:
    """The cells that pass a test, which only those with one of the `clues` can."""
    found = np.zeros(cells.size, bool)
    places = places_with(cells.tolist(), clues)
    found[places] = map_distinct(cells[places], test, bool)
    return found


def shows(table: ReadTable, among: Mask, fields: Sequence[str], *path: str) -> Mask:
    """Which of the rows `among` have, in any of these fields, a phrase of the list at `path`."""
    found = np.zeros(table.rows.size, bool)
    fields = [field for field in fields if field in table.rows]
    if "heading" in fields and all(run.is_title for run in table.headings):
        fields.remove("heading")
    for field in fields if fields and among.any() else ():
        if field == "class_label" and not any(map(instrument_words(*path).within, table.class_labels)):
            continue
        phrases = instrument_words(*path)
        found[among] |= passing(_texts(table, field, among), phrases.clues, phrases.within)
    return found


def _texts(table: ReadTable, field: str, among: Mask) -> Texts:
    if field != "heading":
        return table.rows.texts(field)[among]
    # A title is no label: `Floating Rate Fund` also holds fixed-rate bonds.
    labels = text_array("" if run.is_title else " ".join(run.texts[-1:]) for run in table.headings)
    return labels[table.rows.numbers("heading")[among].astype(np.intp)]
