"""An option's terms from its symbol and its name: which way round it is, and how large."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Mask, filled, size_ratio
from lst_cli.core.formatting import percent
from lst_cli.models.columns import Columns, day_number, text_array
from lst_cli.models.currencies import CODES
from lst_cli.readers.positions.stated_terms import fill, instrument_words, titles
from lst_cli.readers.tables.table import ReadTable

_SHARES_A_CONTRACT = 100.0
_SMALLER_CONTRACTS = (5.0, 10.0, 25.0, 50.0)  # as on European indices, where a row's value shows one
_MOST_ON_RATES = 0.08  # no rate has a normal volatility of more
_MOST_DELTA = 1.1
_TYPE = r"(?P<side>[CP])"
_ROOT = r"-?\d?(?P<root>[A-Z][A-Z0-9./]{0,6}?)"
_EXPIRY = r"(?: US)? +(?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>(?:20)?\d\d) +"
_STRIKE = r"(?P<strike>(?:\d{1,3},(?=\d{3}))?\d*\.?\d+)"
_TITLE = r"(?:.+-)?"  # the underlying's, as in `S&P 500 INDEX-SPX`
_SYMBOLS = (
    re.compile(rf"{_ROOT} *(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d){_TYPE}(?:(?P<thousandths>\d{{8}})|{_STRIKE})"),
    re.compile(rf"{_TITLE}{_ROOT}{_EXPIRY}{_TYPE}{_STRIKE}(?: EQUITY| INDEX)?"),
    re.compile(rf"{_TITLE}{_ROOT}{_EXPIRY}{_STRIKE} +{_TYPE}(?: EQUITY| INDEX)?"),
    re.compile(rf"(?P<year>20\d\d)-(?P<month>\d\d)-(?P<day>\d\d) (?P<root>.+) {_TYPE} {_STRIKE}"),
)
_SIDE = re.compile(r"(?i)(?<![a-z])(put|call)s?(?![a-z])")
_OPPOSITE = {"put": "call", "call": "put"}


class OptionSymbol(NamedTuple):
    """What a listed option's symbol says."""

    maturity: float
    option_type: str
    strike: float
    underlying: str


def parse_symbol(text: str) -> OptionSymbol | None:
    """Read `SPY   250117P00450000`, `SPY 01/17/25 P450`, `SPY 01/17/2025 450 P` or `2025-01-17 SPY P 450`."""
    matches = (pattern.fullmatch(text.upper()) for pattern in _SYMBOLS)
    parts = next((match.groupdict() for match in matches if match), None)
    if parts is None:
        return None
    strike = int(parts["thousandths"]) / 1000 if parts.get("thousandths") else float(parts["strike"].replace(",", ""))
    try:
        expiry = date(2000 + int(parts["year"]) % 100, int(parts["month"]), int(parts["day"]))
    except ValueError:
        return None
    underlying = "" if instrument_words("on_volatility").within(parts["root"]) else "equity"
    side = "call" if parts["side"] == "C" else "put"
    return OptionSymbol(day_number(expiry), side, strike, underlying) if strike > 0 else None


def _symbols(rows: Columns, among: Mask) -> dict[int, OptionSymbol]:
    """By row, the first of its ticker, id and name that is a symbol."""
    symbols: dict[int, OptionSymbol] = {}
    for field in ("ticker", "id", "name"):
        for row, cell in zip(np.flatnonzero(among).tolist(), rows.texts(field)[among]):
            symbol = None if row in symbols else parse_symbol(cell)
            if symbol:
                symbols[row] = symbol
    return symbols


def read_symbols(rows: Columns, listed: Mask) -> None:
    """Fill the blanks of these rows, each of which has a symbol."""
    symbols = _symbols(rows, listed)
    places = list(symbols)
    for field, cells in zip(OptionSymbol._fields, zip(*symbols.values())):
        column = np.full(rows.size, "", object) if isinstance(cells[0], str) else np.full(rows.size, np.nan)
        column[places] = cells
        fill(rows, field, listed, column)
    fill(rows, "cleared", listed, 1.0)
    shown = size_ratio(rows.numbers("market_value"), rows.numbers("quantity") * rows.numbers("price"))
    for size in _SMALLER_CONTRACTS:
        fill(rows, "multiplier", listed & np.isclose(shown, size, rtol=5e-4), size)
    fill(rows, "multiplier", listed, _SHARES_A_CONTRACT)


def settle_options(table: ReadTable, named: Mask) -> None:
    """Give valued options their side, and a signed notional. Those that are `named` have PUT or CALL in their title."""
    rows = table.rows
    sides = np.full(rows.size, "", object)
    on_currency = rows.texts("underlying") == "fx"
    sides[named] = text_array(map(_side_in, titles(rows, named), on_currency[named], rows.texts("currency")[named]))
    fill(rows, "option", named, 1.0)
    fill(rows, "option_type", sides != "", sides)
    option = rows.is_option
    quantity = rows.numbers("quantity")
    value = rows.numbers("market_value")
    on_rates = rows.texts("underlying") == "rates"
    shares = quantity * rows.numbers("multiplier")
    rate = rows.numbers("fx")
    if table.readings:  # a table's price is in the strike's currency, so its value shows a rate that is not given
        rate = filled(rate, size_ratio(value, shares * rows.numbers("price")))
    at_strike = shares * rows.numbers("strike") * np.where(rate > 0, rate, np.nan)
    fill(rows, "notional", option & ~on_rates & ~on_currency & ~np.isnan(at_strike), at_strike)
    if "notional" in rows:
        size = np.abs(rows.numbers("notional"))
        rows.put("notional", option & rows.has("option_type") & (quantity > 0) & (value > 0), size)
        rows.put("notional", option & ((value < 0) | (quantity < 0)), -size)
    _check_scales(table, option)


def _check_scales(table: ReadTable, option: Mask) -> None:
    """A put or a call has a delta of 1 at most, and a rate's volatility is the normal one."""
    rows = table.rows
    delta = rows.numbers("delta")
    in_percent = option & rows.has("option_type") & (np.abs(delta) > _MOST_DELTA)
    if in_percent.any():
        table.warn_of_unreadable("delta", in_percent, [f"{figure:g}" for figure in delta.tolist()])
        rows.put("delta", in_percent, np.nan)
    volatility = rows.numbers("implied_volatility")
    on_rates = rows.texts("underlying") == "rates"
    for row in np.flatnonzero(option & on_rates & (volatility > _MOST_ON_RATES))[:1].tolist():
        message = f"is {percent(volatility[row])}, but an option on rates takes the normal volatility of the rate"
        raise table.error(message, row, "implied_volatility", "Write it like 100bp, or leave it out.")


def _side_in(title: str, on_currency: bool, currency: str) -> str:
    """`put` or `call`; blank for a spread that has both.

    On a currency, the first word goes with the first code, as in `EUR PUT USD CALL`. The other has the opposite.
    """
    sides: list[str] = [word.lower() for word in _SIDE.findall(title)]
    if not sides:
        return ""
    if not on_currency:
        return sides[0] if len(set(sides)) == 1 else ""
    pairs = re.findall(r"\b([A-Z]{3})([A-Z]{3})?\b", title)
    first = next((code for code, _ in pairs if code in CODES), currency)
    if first == currency:
        return sides[0]
    return _OPPOSITE[sides[0]] if currency else ""
