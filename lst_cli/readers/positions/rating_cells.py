"""Ratings as tables write them: after an agency's name, on a short-term scale, or among industries."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from lst_cli.core.formatting import listing, quoted
from lst_cli.core.word_lists import words
from lst_cli.models.columns import map_distinct
from lst_cli.models.ratings import RATING
from lst_cli.readers.tables.header import SECTORS
from lst_cli.readers.tables.table import ReadTable

_GLOBAL = r"S&P|MOODY'?S|FITCH|DBRS|KBRA|SCOPE"
_NATIONAL = r"CRISIL|ICRA|CARE|IND|INDIA RATINGS|BWR|BRICKWORK|ACUITE|IVR|RAM|MARC|TRIS|PEFINDO|GCR"
_AGENCY = re.compile(rf"(?i)\[?(?:({_NATIONAL})|{_GLOBAL})\]?[-:_ ]*(?=[A-DFP])")
_COUNTRY_MARK = re.compile(
    r"^(?:mx|tw|za|br|il|cn|id)(?=[A-D])|\.[a-z]{2}$|\((?:ind|mex|bra|zaf|twn|tha|idn|chl|col)\)$"
)
# A short-term rating counts as the lowest long-term one that usually goes with it: an assumption.
_SHORT_TERM = {
    **dict.fromkeys(("A-1+", "A1+", "F1+"), "AA-"),
    **dict.fromkeys(("A-1", "P-1", "F1"), "A-"),
    **dict.fromkeys(("A-2", "P-2", "F2"), "BBB"),
    **dict.fromkeys(("A-3", "P-3", "F3"), "BBB-"),
}
_NATIONAL_SHORT_TERM = {"A1": "A-", "A2+": "BBB+", "A2": "BBB", "A3+": "BBB", "A3": "BBB-", "A4+": "BB", "A4": "B"}


class _Rating(NamedTuple):
    notch: float
    national: bool = False
    sovereign: bool = False


@lru_cache(maxsize=1024)
def _read(cell: str) -> _Rating | None:
    """None if the cell is no rating. `SOV` is the home government, which is the top of a national scale."""
    if cell.upper() in ("SOV", "SOVEREIGN"):
        return _Rating(1.0, national=True, sovereign=True)
    agencies = _AGENCY.findall(cell)
    text = _AGENCY.sub("", cell)
    national = any(agencies) or _COUNTRY_MARK.search(text) is not None
    text = _COUNTRY_MARK.sub("", text)
    short_term = _SHORT_TERM | _NATIONAL_SHORT_TERM if national else _SHORT_TERM
    try:
        return _Rating(RATING.parse(short_term.get(re.sub(r"\(.*?\)|\s", "", text).upper(), text)), national)
    except ValueError:
        return None


def read_ratings(table: ReadTable) -> None:
    """Turn the column `rating` into notches. A sector column whose header also says `rating` gives up its ratings."""
    rows = table.rows
    shared = [column.field for column in table.readings if column.field in SECTORS and "rating" in words(column.header)]
    for field in filter(None, shared[:1]):
        cells = rows.texts(field)
        rated = map_distinct(cells, lambda cell: bool(cell) and _read(cell) is not None, bool)
        if rated.any():
            rows.put("rating", rated & ~rows.has("rating"), cells)
            rows.put(field, rated, "")
    if "rating" not in rows:
        return
    cells = rows.texts("rating")
    read = {cell: _read(cell) for cell in set(cells)}
    known = {cell: rating for cell, rating in read.items() if rating}
    rows.data["rating"] = map_distinct(cells, lambda cell: known[cell].notch if cell in known else math.nan)
    if sovereign := {cell for cell, rating in known.items() if rating.sovereign}:
        rows.put("sector", map_distinct(cells, sovereign.__contains__, bool) & ~rows.has("sector"), "Sovereign")
    if unknown := sorted(map(quoted, read.keys() - known.keys())):
        table.warn("unknown-rating", f"read as unrated: {listing(unknown)}.", "Write ratings like BBB- or Baa3.")
    if national := sorted(quoted(cell) for cell, rating in known.items() if rating.national):
        table.warn(
            "national-rating",
            f"ratings such as {national[0]} are on a national scale, which is not the global one. They are used as "
            "they stand, though a national AAA may be BBB or lower globally.",
            "`overrides` can set others.",
        )
