"""Gives each row an id, adds up the lots of one position, and keeps different instruments apart.

Rows of one id are one instrument if nothing that they state tells them apart. Its lots are one position if they are
held on the same terms; otherwise they stay apart, and share a capacity. The order of the rows changes no figure.
"""

import re
from collections import Counter

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, divide, filled
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.pools import find_pools
from lst_cli.funds.identity import as_text, security_codes
from lst_cli.models.columns import Texts, factorize, map_distinct, present, text_array
from lst_cli.models.currencies import major
from lst_cli.models.identifiers import groups_by_label
from lst_cli.models.position import FIELDS, IDENTIFIERS, SECURITY_CODES, SIZE_FIELDS, Positions

_ID_SOURCES = (*IDENTIFIERS, "issuer")
# Rows that both state one of these, and differ in it, are different instruments.
_DEFINING = (*SECURITY_CODES, "asset_class", "maturity", "coupon", "floating", "put_date", "reset_date")
# Of a contract or a deposit, a blank is a term too: a swap that states no maturity is not the one that does.
_CONTRACT = (
    "maturity",
    "coupon",
    "underlying",
    "against",
    "delta",
    "duration",
    "spread_duration",
    "option_type",
    "strike",
)
_TELLING = {*_DEFINING, *_CONTRACT, "option", "name", "currency", "multiplier", "issuer", "segment"}
# Lots that differ in one of these keep it, as positions of their own.
_TERMS = (
    *("settlement_days", "sellable", "restricted", "whole", "days_to_liquidate", "participation"),
    *(name for name, spec in FIELDS.items() if spec.group == "holding" and name != "pledged"),
)
_BLANK_IS_NONE = ("notional", "initial_margin", "collateral")  # sizes that one lot may have alone
_BLANK_MEANS = {"sellable": 1.0, "restricted": 0.0, "loan": 0.0}
_CAPACITIES = ("daily_limit", "daily_volume", "daily_traded_value", "outstanding", "turnover")
# What one lot says of these goes for all. Of several figures the cautious one counts: the lowest, or the highest.
_LOWEST = (*_CAPACITIES, "issue_date")
_HIGHEST = ("half_spread", "volatility", "rating", "lot_size")
_CAUTIOUS_TERMS = {"settlement_days": np.fmax, "days_to_liquidate": np.fmax, "participation": np.fmin}
_OPTION_WORD = r"\b(?:call|put|option)s?\b"
_OPTION_NAME = re.compile(rf"(?i){_OPTION_WORD}.*\d|\d.*{_OPTION_WORD}|\d{{6}}[CP]\d{{8}}|\d ?[CP]$|\d [CP] ?\d")


def merge_lots(lots: Positions, category: Floats | None = None) -> tuple[Positions, list[Notice]]:
    """One row a position, with a unique `id`. The id as read stays in `key`, and `own_id` is 1 if the file gave it.

    Lots that their file lists under different labels, and so differ in `category`, stay apart.
    """
    ids, origin, hashes = _ids(lots)
    rows = lots.with_columns(id=ids, key=ids, own_id=(origin == 0).astype(float))
    hashes.sort()  # far quicker than a set
    if not (hashes[1:] == hashes[:-1]).any():
        return find_pools(rows, None)
    instrument = _instruments(rows, origin)
    notices = _ids_reused(rows, instrument)
    if instrument.max() + 1 < rows.size:
        notices += _capacities_differ(rows, instrument)
        rows = _as_one_instrument(rows, instrument)
        position = _positions(rows, instrument, category)
        rows = _add_up(rows, position)
        instrument = instrument[np.unique(position, return_index=True)[1]]
    positions, more = find_pools(rows.with_columns(id=text_array(_unique(rows.id.tolist()))), instrument)
    return positions, notices + more


def _ids(rows: Positions) -> tuple[Texts, Ints, Ints]:
    """The file's own id, else the first other identifier; which, by place in _ID_SOURCES; and the ids' hashes."""
    ids, origin = rows.id, np.zeros(rows.size, np.int8)
    hashes = np.fromiter(map(hash, ids.tolist()), np.int64, rows.size)
    blank = hashes == hash("")
    if not blank.any():
        return ids, origin, hashes
    for place, field in enumerate(_ID_SOURCES[1:], 1):
        if field in rows and blank.any():
            ids, origin[blank] = np.where(blank, rows.texts(field), ids), place
            blank = ~present(ids)
    if blank.any():
        ids = ids.copy()
        ids[blank] = [f"line {line:.0f}" for line in rows.line[blank]]
        origin[blank] = len(_ID_SOURCES)
    return ids, origin, np.fromiter(map(hash, ids.tolist()), np.int64, rows.size)


def _instruments(rows: Positions, origin: Ints) -> Ints:
    """A number for each row's instrument, in order of first appearance."""
    label, _ = factorize(rows.id.tolist())
    by_name = origin >= _ID_SOURCES.index("name")
    # In a file with identifiers, a row that has none is on its own, whatever its name.
    has_identifiers = bool((~by_name).any() or rows.has("ticker", *SECURITY_CODES).any())
    alone = (by_name & has_identifiers) | (origin == len(_ID_SOURCES))
    shared = np.flatnonzero(_varied(rows, label) & ~alone)
    variant, variants = factorize(list(zip(label[shared].tolist(), *_traits(rows.take(shared), origin[shared]))))
    group = np.array(groups_by_label(variants), np.intp)
    numbers = np.where(alone, -1 - np.arange(rows.size), label)
    numbers[shared] = rows.size + group[variant]
    return factorize(numbers.tolist())[0]


def _varied(rows: Positions, label: Ints) -> Mask:
    """The rows of the ids whose rows are not all alike. Most lots are, and need no closer look."""
    first, differs = np.unique(label, return_index=True)[1][label], np.zeros(rows.size, bool)
    for column in (rows.data[field] for field in _TELLING if field in rows):
        differs |= (column != column[first]) & (present(column) | present(column[first]))
    return np.asarray(_any(differs, label)[label])


def _traits(rows: Positions, origin: Ints) -> list[list[str]]:
    """What tells instruments of one id apart, as columns of text."""
    everyone = np.arange(rows.size)
    option = (rows.option > 0) | rows.is_option
    if "name" in rows:  # a bond's name may say when it can be called
        option |= map_distinct(rows.name, lambda name: bool(_OPTION_NAME.search(name[:200])), bool) & ~rows.is_bond
    cash, derivative = rows.is_class("cash"), rows.is_class("derivative") | option
    weak = (origin > 0) & ~rows.has(*SECURITY_CODES)  # a ticker or a name, and no code to go by
    traits = [as_text(rows, field, everyone) for field in _DEFINING if field in rows]
    traits.append((cash + 2 * derivative + 4 * option).astype(str).tolist())
    if "currency" in rows:
        traits.append(map_distinct(rows.currency, major, object).tolist())
    if "isin" in rows and "cusip" in rows:
        traits.append(security_codes(rows)["cusip"].tolist())
    if "multiplier" in rows:
        traits.append(filled(rows.multiplier, 1.0).astype(str).tolist())
    if "name" in rows:
        traits.append([name.casefold() if use else "" for name, use in zip(rows.name, weak | derivative)])
    if "issuer" in rows:  # two banks' deposits may have one name and one date
        is_claim = (cash | rows.is_bond) & ~rows.has(*SECURITY_CODES)
        traits.append([issuer if use else "" for issuer, use in zip(as_text(rows, "issuer", everyone), is_claim)])
    if "segment" in rows:  # and so may one bank's deposit and its repo
        traits.append([kind or "none" if use else "" for kind, use in zip(as_text(rows, "segment", everyone), cash)])
    for field in rows.which_of(*_CONTRACT):
        cells = zip(as_text(rows, field, everyone), cash | derivative)
        traits.append([cell or "none" if contract else "" for cell, contract in cells])
    return traits


def _ids_reused(rows: Positions, instrument: Ints) -> list[Notice]:
    """A warning where a file's own id stands for several securities, and no code bears that out."""
    doubtful = (rows.own_id > 0) & ~rows.has(*SECURITY_CODES) & ~rows.is_class("cash", "derivative")
    uses = Counter(dict(zip(instrument[doubtful].tolist(), rows.id[doubtful])).values())
    reused = [own for own, times in uses.items() if times > 1]
    if not reused:
        return []
    message = (
        f"The rows of {listing(reused)} differ in class, currency or terms, so they count as different securities."
    )
    return [Notice("id-reused", message)]


def _capacities_differ(rows: Positions, instrument: Ints) -> list[Notice]:
    differ = np.zeros(rows.size, bool)
    for column in (rows.numbers(field) for field in _CAPACITIES if field in rows):
        differ |= column > _reduced(np.fmin, column, instrument)[instrument]
    if not differ.any():
        return []
    names = listing(list(dict.fromkeys(rows.id[differ])))
    return [Notice("lots-disagree", f"The lots of {names} give different capacities; the lowest is used.")]


def _reduced(pick: np.ufunc, column: Floats, group: Ints) -> Floats:
    """Each group's lowest or highest figure."""
    picked = np.full(int(group.max()) + 1, np.nan)
    pick.at(picked, group, column)
    return picked


def _of_largest(column: Floats | Texts, group: Ints, size: Floats) -> Floats | Texts:
    """Each group's cell from its largest row that has one. Of two rows of one size, the cell that sorts last."""
    given = np.flatnonzero(present(column))
    cells = column[given]
    chosen = np.full(int(group.max()) + 1, "" if column.dtype == object else np.nan, column.dtype)
    chosen[group[given]] = cells
    if (chosen[group[given]] != cells).any():
        given = given[np.lexsort((np.unique(cells, return_inverse=True)[1], size[given]))]
        chosen[group[given]] = column[given]
    return chosen


def _as_one_instrument(rows: Positions, instrument: Ints) -> Positions:
    """The lots, each with all that any of them says of its instrument."""
    size, columns = np.abs(np.nan_to_num(rows.market_value)), {}
    for field, column in rows.data.items():
        if field in _CAUTIOUS_TERMS:  # a lot that doesn't say takes the worst of those that do
            columns[field] = filled(column, _reduced(_CAUTIOUS_TERMS[field], column, instrument)[instrument])
        elif field in (*_LOWEST, *_HIGHEST):
            columns[field] = _reduced(np.fmin if field in _LOWEST else np.fmax, column, instrument)[instrument]
        elif field in FIELDS and field not in (*SIZE_FIELDS, *_TERMS, "pledged", "id"):
            columns[field] = _of_largest(column, instrument, size)[instrument]
    return rows.with_columns(**columns)


def _positions(rows: Positions, instrument: Ints, category: Floats | None) -> Ints:
    """A number for each lot's position, in order of first appearance: one instrument, held on one set of terms."""
    rows = rows.with_columns(
        **{name: filled(rows.numbers(name), blank) for name, blank in _BLANK_MEANS.items() if name in rows}
    )
    terms = [as_text(rows, field, np.arange(rows.size)) for field in _TERMS if field in rows]
    if category is not None:
        terms.append(filled(category, 0.0).tolist())
    if "notional" in rows:  # netted, a bought and a sold contract would hide two exposures
        terms.append(np.where(rows.is_class("derivative"), filled(np.sign(rows.notional), 0.0), 0.0).tolist())
    return factorize(list(zip(instrument.tolist(), *terms)))[0] if terms else instrument


def _add_up(rows: Positions, position: Ints) -> Positions:
    """Sizes add up, long against short, and `pledged` is weighted by value. A position has its first lot's line."""
    merged = rows.take(np.unique(position, return_index=True)[1])
    size = np.abs(np.nan_to_num(rows.market_value))
    columns = {"lots": np.bincount(position).astype(float)}
    for field, column in rows.data.items():
        if field in SIZE_FIELDS:
            total = np.bincount(position, filled(column, 0.0) if field in _BLANK_IS_NONE else column)
            noise = TOLERANCE * np.bincount(position, np.abs(np.nan_to_num(column)))
            total = np.where(np.abs(total) <= noise, 0.0, total)
            columns[field] = np.where(_any(present(column), position), total, np.nan)
        elif field in ("fx", "by_weight", *_TERMS):
            columns[field] = _of_largest(column, position, size)
    if "pledged" in rows:  # a short lot frees nothing, so the whole pledge falls on what is left
        pledge = np.bincount(position, np.maximum(rows.market_value, 0) * filled(rows.pledged, 0.0))
        share = np.minimum(divide(pledge, columns["market_value"], 0.0), 1.0)
        columns["pledged"] = np.where(_any(rows.has("pledged"), position), share, np.nan)
    return merged.with_columns(**columns)


def _any(rows: Mask, group: Ints) -> Mask:
    return np.asarray(np.bincount(group, rows) > 0)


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
