"""Files that list each holding more than once: as lots and as a summary, or by account and for all accounts."""

import re

import numpy as np

from lst_cli.core.arrays import Mask, filled
from lst_cli.core.word_lists import spaced
from lst_cli.models.columns import last_marked, map_distinct, present
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.tables.draft import Draft
from lst_cli.readers.tables.titles import without_dates
from lst_cli.readers.tables.totals import TotalRow, level_of
from lst_cli.readers.vocabulary import mentions, phrases, without

_LOTS_WITHIN = 0.001  # each lot is rounded by itself
_LOTS_SOUGHT = 2000  # rows, within which a file that labels its lots has one
_DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)
_LOT_CLUE = re.compile(r"(?i)lot|tranche|\d[-/., ]|\d[a-z]{3}\d|^\d{8}$")
_PREFERRED = ("summary", "detail", "lot", "subtotal")
_LETTERS = {"D": "detail", "L": "lot", "S": "summary", "T": "total"}  # record types, in a file that has a D


def choose_level(draft: Draft) -> None:
    """Keep each security at one level: the level that values the most of them, and for the rest the best there is."""
    rows = draft.table.rows
    if "level" not in rows:
        return
    letters = _LETTERS if (rows.texts("level") == "D").any() else {}
    level = map_distinct(rows.texts("level"), lambda text: level_of(text) or letters.get(text, ""), object)
    security = rows.first_text(*SECURITY_CODES, "ticker", "id", "name", "issuer")
    valued = rows.has("market_value", "local_value", "weight", "price")
    named = present(security)
    held = {name: set(security[(level == name) & valued & named]) for name in _PREFERRED}
    best = max(_PREFERRED, key=lambda name: len(held[name]))
    if not held[best]:
        return
    covered, again = set(held[best]), np.zeros(rows.size, bool)
    for name in [*(name for name in _PREFERRED if name != best), ""]:
        own = (level == name) & named
        of_groups = name in ("summary", "subtotal") and held[name].isdisjoint(held[best])  # such as one for each class
        again[own] = True if of_groups else map_distinct(security[own], covered.__contains__, bool)
        covered |= held.get(name, set())
    unnamed_sum = ~named & (np.isin(level, ("summary", "subtotal")) | ~rows.has("level", "quantity"))
    for row in np.flatnonzero(((level == "total") | unnamed_sum) & valued).tolist():
        _mark_as_total(draft, row)
    if "total" in rows:  # a holding's own subtotal may be the only row that has its value
        rows.put("total", (level == best) & named & rows.has(*SECURITY_CODES, "ticker", "id"), np.nan)
    if again.any():
        draft.table.notes.append(f"{draft.table.file} lists holdings at several levels, and each counts once.")
    unknown = again & (level == "")
    draft.leave_out(unknown, "of another record type than its holding", loud=True)
    draft.leave_out(again[~unknown], f"another level than the {best}")


def _mark_as_total(draft: Draft, row: int) -> None:
    rows, totals = draft.table.rows, draft.layout.totals
    rows.data.setdefault("total", np.full(rows.size, np.nan))[row] = len(totals)
    totals.append(TotalRow(row, "total", rows.texts("level")[row]))


def drop_lots(draft: Draft) -> None:
    """Rows that add up to the row above are its lots, if their label is blank, a date, or says that they are lots."""
    _drop_lots_of_one_name(draft)
    rows = draft.table.rows
    labels = rows.which_of(*draft.request.kind.labels)
    said = np.zeros(rows.size, bool)
    for name in labels:
        first = rows.texts(name)[:_LOTS_SOUGHT].tolist()
        shapes = set("\n".join(first).translate(_DIGITS_ALIKE).splitlines())  # codes have few, however many they are
        if any(map(_LOT_CLUE.search, shapes)) and any(map(_names_a_lot, first)):
            said |= map_distinct(rows.texts(name), _names_a_lot, bool)
    if not said.any() and "total" not in rows:  # a row without a label is among the possible totals
        return
    units = filled(filled(rows.numbers("quantity"), rows.numbers("units_or_face")), rows.numbers("face_value"))
    blank = ~rows.has(*labels)
    lot = said | (blank & (~np.isnan(units) | np.isnan(units).all()))
    owner = last_marked(~lot)
    adds_up = ~rows.has("total") & ~lot
    for own in (filled(units, 0.0), draft.values):
        adds_up &= np.isclose(np.bincount(owner, np.where(lot, own, 0.0), rows.size), own, rtol=_LOTS_WITHIN)
    is_subtotal = blank & np.isnan(units) & (np.bincount(owner, lot, rows.size)[owner] == 1)
    stray = said & ~adds_up[owner] & ~lot[owner] & ~rows.has(*SECURITY_CODES)
    if stray.any():
        fact = f"line {rows.data['line'][stray][0]:.0f} looks like a lot, but the lots don't add up to the row above."
        draft.table.warn("possible-total", f"{fact} Both are read as holdings.", "Delete the lots, or complete them.")
    draft.leave_out(lot & adds_up[owner] & ~is_subtotal, "a lot of the holding above")


def _drop_lots_of_one_name(draft: Draft) -> None:
    """Lots that repeat their holding's label. One holding's may add up by chance, so it takes several, and all."""
    rows = draft.table.rows
    labels = [rows.texts(name) for name in draft.request.kind.labels if name in rows]
    if not labels or not (labels[0][:_LOTS_SOUGHT][1:] == labels[0][:_LOTS_SOUGHT][:-1]).any():
        return
    lot = np.append(False, np.logical_and.reduce([cells[1:] == cells[:-1] for cells in labels]))
    lot &= rows.has(*draft.request.kind.labels) & ~rows.has("total")
    owner = last_marked(~lot)
    lots, sums = np.bincount(owner, lot, rows.size), np.bincount(owner, np.where(lot, draft.values, 0.0), rows.size)
    adds_up = np.isclose(sums, draft.values, rtol=_LOTS_WITHIN)[lots > 0]
    if adds_up.size > 1 and adds_up.all() and lots.max() > 1:
        draft.leave_out(lot, "a lot of the holding above", loud=True)


def _names_a_lot(label: str) -> bool:
    if not _LOT_CLUE.search(label):
        return False
    rest = without_dates(label)
    return mentions(rest, "lots") or (rest != label and not without(rest, "beside_lots"))


def _is_all_accounts(text: str) -> bool:
    """As in `All` or `All accounts (3)`."""
    return spaced(text.strip("(").partition("(")[0]) in phrases("all_accounts")


def drop_all_accounts(draft: Draft) -> None:
    """Rows for the account `All` restate those of the single accounts."""
    rows = draft.table.rows
    for name in ("account", "fund"):
        if name in rows:
            summed: Mask = map_distinct(rows.texts(name), _is_all_accounts, bool)
            holding = ~rows.has("total")
            if (summed & holding).any() and (~summed & holding & rows.has(name)).any():
                draft.table.notes.append(f"In {draft.table.file}, the rows for all accounts together are left out.")
                draft.leave_out(summed & holding, "the sum of all accounts")
                return
