"""What a position's own fields and name imply, in a fund file, a table and a filing alike."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.word_lists import Phrases, config, places_with
from lst_cli.models.asset_classes import BOND_CLASSES
from lst_cli.models.columns import Columns, ColumnSet, Texts, encode, map_distinct
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.tables.table import ReadTable


@cache
def instrument_words(*path: str) -> Phrases:
    """A list from `instrument_words.yaml`."""
    phrases = config("instrument_words")
    for name in path:
        phrases = phrases[name]
    return Phrases(phrases)


def titles(rows: ColumnSet, among: Mask) -> Texts:
    """The names of some rows, or else their ids."""
    names = rows.texts("name")[among]
    return np.where(names != "", names, rows.texts("id")[among])


def passing(cells: Texts, clues: Iterable[str], test: Callable[[str], bool]) -> Mask:
    """The cells that pass a test, which only those with one of the `clues` can."""
    passes = np.zeros(cells.size, bool)
    places = places_with(cells.tolist(), clues)
    passes[places] = map_distinct(cells[places], test, bool)
    return passes


def titled(rows: ColumnSet, among: Mask, words: str) -> Mask:
    """Which of the rows `among` have in their title a phrase of a list in `instrument_words.yaml`."""
    has_phrase = np.zeros(rows.size, bool)
    if among.any():
        phrases = instrument_words(words)
        has_phrase[among] = passing(titles(rows, among), phrases.clues, phrases.within)
    return has_phrase


def fill(rows: Columns, field: str, chosen: Mask, value: object) -> None:
    """Fill a field's blanks on these rows."""
    if chosen.any():
        rows.put(field, chosen & ~rows.has(field), value)


def has_contract_terms(rows: ColumnSet) -> Mask:
    """The rows that state what only a derivative has. A security with a code may name what it invests in."""
    is_security = rows.has(*SECURITY_CODES) & ~rows.has("notional", "strike")
    return rows.has("underlying", "option_type") & ~is_security


def is_option_on_shares(rows: ColumnSet) -> Mask:
    """Which rows classed as equity are options: systems class those by what they are on, but no share has a strike."""
    return np.asarray(rows.has("option_type") & (rows.numbers("strike") > 0))


def settle_terms(table: ReadTable) -> None:
    """Fill in what valued rows imply."""
    rows = table.rows
    if "underlying" in rows or "option_type" in rows:
        fill(rows, "asset_class", has_contract_terms(rows), encode("asset_class", "derivative"))
    if "asset_class" not in rows:
        return
    if "option_type" in rows:
        on_shares = rows.is_class("equity") & is_option_on_shares(rows)
        fill(rows, "underlying", on_shares, "equity")
        rows.put("asset_class", on_shares, encode("asset_class", "derivative"))
    derivative = rows.is_class("derivative")
    if derivative.any():
        _settle_contracts(table, derivative)
    _settle_bonds(table)
    other = rows.is_class("other") & rows.has("asset_class") & ~rows.is_bond
    fill(rows, "segment", titled(rows, other, "collateral"), "collateral")


def _settle_contracts(table: ReadTable, derivative: Mask) -> None:
    rows = table.rows
    if table.readings:  # systems file volatility under shares, but a fund file means what it says
        on_volatility = titled(rows, derivative & (rows.texts("underlying") == "equity"), "on_volatility")
        if on_volatility.any():
            rows.put("underlying", on_volatility, "")
    if table.is_filing:  # it has fields for what follows
        return
    _blank_zeros(table, derivative)
    named = titled(rows, derivative & (rows.numbers("option") != 0), "put_or_call")
    if named.any() or rows.is_option.any():
        from lst_cli.readers.positions.option_terms import settle_options

        settle_options(table, named)


def _blank_zeros(table: ReadTable, derivative: Mask) -> None:
    """Systems write 0 for a figure that they don't work out, such as a future's delta or an open contract's size."""
    rows = table.rows
    flat = derivative & (rows.numbers("delta") == 0) & (rows.numbers("option") != 1) & ~rows.has("option_type")
    if flat.any():
        said = (rows.numbers("future") == 1) | (rows.numbers("option") == 0)
        named = titled(rows, flat, "linear") | titled(rows, flat, "future")
        rows.put("delta", flat & (said | named) & ~titled(rows, flat, "option"), np.nan)
    sizeless = derivative & (rows.numbers("notional") == 0) & (np.abs(rows.numbers("quantity")) > 0)
    if sizeless.any():
        rows.put("notional", sizeless, np.nan)


def _settle_bonds(table: ReadTable) -> None:
    rows = table.rows
    converts = titled(rows, rows.is_class("corporate"), "convertible")
    fill(rows, "segment", converts & ~titled(rows, converts, "not_convertible"), "convertible")
    fill(rows, "inflation_linked", titled(rows, rows.is_class(*BOND_CLASSES), "inflation_linked"), 1.0)
    if table.is_filing and "inflation_linked" in rows:  # a filing's price is only the value over the face
        rows.put("price", rows.numbers("inflation_linked") == 1, np.nan)
