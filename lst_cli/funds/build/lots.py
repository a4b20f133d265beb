"""Gives each row an id, adds up the lots of one position, and keeps different securities apart."""

from collections import Counter
from typing import Any

import numpy as np

from lst_cli.core.arrays import Ints, Mask, divide, filled
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.models.columns import Columns, factorize, present, text_array
from lst_cli.models.position import IDENTIFIERS, SECURITY_CODES, SIZE_FIELDS, Positions

_ID_SOURCES = (*IDENTIFIERS, "issuer")
_CAPACITIES = ("daily_limit", "daily_volume", "daily_traded_value", "days_to_liquidate")


def merge_lots(lots: Positions) -> tuple[Positions, list[Notice]]:
    """One row a position, with a unique `id`. The id as read stays in `key`, and `own_id` is 1 if the file gave it."""
    rows = Columns(lots.size, dict(lots.data))
    origin = _assign_ids(rows)
    notices: list[Notice] = []
    hashes = np.sort(np.fromiter(map(hash, rows.texts("id")), np.int64, rows.size))  # far quicker than a set
    if (hashes[1:] == hashes[:-1]).any():
        group = _group(rows, rows.texts("id").tolist(), origin)
        rows, notices = _add_up(rows, group) if group.max() + 1 < rows.size else (rows, [])
        rows.data["id"] = text_array(_unique(rows.texts("id").tolist()))
    positions = Positions(rows.size, rows.data)
    return positions, notices + _held_twice(positions)


def _held_twice(positions: Positions) -> list[Notice]:
    """A warning if one security stands under several ids, each of which then gets its whole capacity."""
    if "isin" not in positions:
        return []
    long = positions.has("isin") & (positions.numbers("market_value") > 0) & ~positions.is_class("cash", "derivative")
    held = Counter(zip(positions.texts("isin")[long].tolist(), positions.texts("currency")[long].tolist()))
    if not (twice := [isin for (isin, _), times in held.items() if times > 1]):
        return []
    message = (
        f"Several positions hold {listing(twice)}, and each counts the security's whole capacity. If they "
        "are lots, give "
        "them one id, or read the file with `columns: {id: none}`."
    )
    return [Notice("held-twice", message)]


def _assign_ids(rows: Columns) -> Ints:
    """The id is the file's own, else the first other identifier. Returns which, by place in _ID_SOURCES."""
    ids, origin = rows.texts("id"), np.zeros(rows.size, np.int8)
    blank = ~present(ids)
    rows.data["own_id"] = (~blank).astype(float)
    for place, field in enumerate(_ID_SOURCES[1:], 1):
        if field in rows and blank.any():
            ids, origin[blank] = np.where(blank, rows.texts(field), ids), place
            blank = ~present(ids)
    if blank.any():
        ids = ids.copy()
        ids[blank] = [f"line {line:.0f}" for line in rows.data["line"][blank]]
        origin[blank] = len(_ID_SOURCES)
    rows.data["id"] = rows.data["key"] = ids
    return origin


def _group(rows: Columns, ids: list[str], origin: Ints) -> Ints:
    """A number for each row's position, in order of first appearance."""
    codes, _ = factorize(ids)
    shared = np.flatnonzero(np.bincount(codes)[codes] > 1)
    by_name = origin >= _ID_SOURCES.index("name")
    # In a file with identifiers, a row that has none is on its own, whatever its name.
    alone = by_name & rows.has("ticker", *SECURITY_CODES).any() | (by_name & (origin == 0).any())
    alone |= origin == len(_ID_SOURCES)
    marks = [field for field in (*SECURITY_CODES, "currency") if field in rows]
    traits = [rows.texts(field)[shared].tolist() for field in marks]
    weak = ((origin > 0) & ~rows.has(*SECURITY_CODES))[shared]  # a ticker or a name, and no code to go by
    for field in ("name", "maturity", "asset_class"):
        if field in rows:
            column = rows.data[field][shared]
            traits.append([str(cell).casefold() if use else "" for cell, use in zip(column, weak & present(column))])
    first = np.arange(rows.size)
    known: dict[int, list[tuple[int, list[str]]]] = {}
    exact: dict[tuple[Any, ...], int] = {}
    for row, code, *own in zip(shared.tolist(), codes[shared].tolist(), *traits):
        if alone[row]:
            continue
        if (code, *own) not in exact:
            candidates = known.setdefault(code, [])
            for start, theirs in candidates[:50]:
                if all(not one or not other or one == other for one, other in zip(own, theirs)):
                    theirs[:] = [one or other for one, other in zip(own, theirs)]
                    exact[code, *own] = start
                    break
            else:
                candidates.append((row, list(own)))
                exact[code, *own] = row
        first[row] = exact[code, *own]
    return np.unique(first, return_inverse=True)[1]


def _add_up(rows: Columns, group: Ints) -> tuple[Columns, list[Notice]]:
    """Sizes add up, long against short. Any other field, and so the capacity, is that of the first lot to have it."""
    count = int(group.max()) + 1
    positions = Columns(count, {"lots": np.bincount(group).astype(float)})
    disagree: Mask = np.zeros(count, bool)
    value = rows.numbers("market_value")
    for field, column in rows.data.items():
        if field in SIZE_FIELDS:
            total = np.bincount(group, filled(column, 0.0) if field == "notional" else column)
            noise = 1e-12 * np.bincount(group, np.abs(np.nan_to_num(column)))
            merged = np.where(np.abs(total) <= noise, 0.0, total)
            positions.data[field] = np.where(np.bincount(group, present(column)) > 0, merged, np.nan)
            continue
        given = np.flatnonzero(present(column))[::-1]
        positions.data[field] = np.full(count, "" if column.dtype == object else np.nan, column.dtype)
        positions.data[field][group[given]] = column[given]
        if field in _CAPACITIES:
            disagree[group[given][positions.data[field][group[given]] != column[given]]] = True
    if "sellable" in rows:  # one lot may be pledged or locked up
        long = np.maximum(value, 0)
        share = divide(np.bincount(group, long * filled(rows.numbers("sellable"), 1.0)), np.bincount(group, long), 1.0)
        positions.put("sellable", positions.has("sellable"), share)
    if not disagree.any():
        return positions, []
    names = listing(positions.texts("id")[disagree].tolist())
    return positions, [Notice("lots-disagree", f"The lots of {names} give different capacities; the first is used.")]


def _unique(ids: list[str]) -> list[str]:
    """A second `T` becomes `T#2`."""
    taken, seen, unique = set(ids), dict[str, int](), []
    for name in ids:
        label = name
        if name in seen:
            while label in taken:
                seen[name] += 1
                label = f"{name}#{seen[name]}"
            taken.add(label)
        seen.setdefault(name, 1)
        unique.append(label)
    return unique
