"""The terms of bonds and derivatives in a holdings table: from their own columns, and from what a row plainly shows."""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.dates import Order
from lst_cli.core.formatting import count
from lst_cli.core.word_lists import config, key, words
from lst_cli.engine.bonds import PLAUSIBLE_YIELDS
from lst_cli.models.asset_classes import ASSET_CLASSES, BOND_CLASSES
from lst_cli.models.columns import day_number, encode, map_distinct
from lst_cli.models.currencies import CODES
from lst_cli.models.identifiers import TBA_CUSIPS, TREASURY_CUSIPS
from lst_cli.models.position import FIELDS, UNDERLYINGS
from lst_cli.models.scalars import CURRENCY, DATE, FLAG, NUMBER, SHARE, TEXT, Numeric, Scalar
from lst_cli.readers.positions.name_terms import fill_from_names
from lst_cli.readers.positions.row_evidence import (
    LABELS,
    NAMES,
    has_option_symbol,
    is_deposit,
    is_titled_as_future,
    shows,
)
from lst_cli.readers.positions.stated_terms import fill, instrument_words
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.table import ReadTable

_IN_PERCENT_FROM = 0.25  # a column of coupons or yields whose median is above this is in percent
_SAME_AMOUNT = 0.005  # a notional that is this near to the value, in money, only repeats it
_NO_MATURITY = day_number(date(2999, 1, 1))  # systems write 9999-12-31 for a perpetual
_PAIR = re.compile(r"\b([A-Z]{3})[-/ ]?([A-Z]{3})\b")
_FUND_FILE = re.compile(r"(?i).+\.(ya?ml|json|csv|tsv|txt|xls[xb]?|ods|xml)")
_CLASS_LABELS = ("class_label", "security_type", "heading")


def _flag(cell: str) -> float:
    for answer, value in (("yes", 1.0), ("no", 0.0)):
        if key(cell) in map(key, config("instrument_words")[answer]):
            return value
    return float(FLAG.parse(cell))


def _floating(cell: str) -> float:
    if instrument_words("not_floating").within(cell):
        return 0.0
    return 1.0 if instrument_words("floating").within(cell) else _flag(cell)


def _option(cell: str) -> float:
    return 1.0 if key(cell) in ("c", "p") or instrument_words("option").within(cell) else _flag(cell)


def _option_type(cell: str) -> str:
    sides = {side for side in ("call", "put") if key(cell) == side[0] or side in words(cell)}
    return sides.pop() if len(sides) == 1 else ""


def _frequency(cell: str) -> float:
    for times, names in config("instrument_words")["frequencies"].items():
        if key(cell) in map(key, names):
            return float(times)
    return float(FIELDS["coupon_frequency"].kind.parse(cell.replace(",", ".")))


def _pledged(cell: str) -> float:
    return SHARE.parse(cell.replace(",", ".")) if numbers.is_number(cell) else _flag(cell)


def _underlying(cell: str) -> str:
    named = [name for name in UNDERLYINGS if key(cell) == name or instrument_words("underlyings", name).within(cell)]
    if len(named) != 1:
        raise ValueError
    return named[0]


def _fund_file(cell: str) -> str:
    if not _FUND_FILE.fullmatch(cell):
        raise ValueError
    return cell


# The fields that tables write in words, and how to read a cell. The table reader hands them over as text.
_IN_WORDS: dict[str, Callable[[str], Any]] = {
    "coupon_frequency": _frequency,
    "floating": _floating,
    "option": _option,
    "option_type": _option_type,
    "underlying": _underlying,
    "against": CURRENCY.parse,
    "pledged": _pledged,
    "dealing_frequency": FIELDS["dealing_frequency"].kind.parse,
    "look_through": _fund_file,
    **dict.fromkeys(("future", "restricted", "whole", "margined", "cleared", "loan"), _flag),
    **dict.fromkeys(("inflation_linked", "subordinated", "non_financial"), _flag),
}
INSTRUMENT_FIELDS: dict[str, Scalar] = {
    name: TEXT if name in _IN_WORDS or name in ("coupon", "yield") else spec.kind
    for name, spec in FIELDS.items()
    if spec.group in ("instrument", "holding")
}
# Systems write 0 under these for whatever is no option, so their sign is checked once the classes are known.
_POSITIVE_ON_OPTIONS = ("strike", "underlying_price", "implied_volatility")
INSTRUMENT_FIELDS |= {
    "strike": NUMBER,
    "underlying_price": NUMBER,
    "implied_volatility": Numeric(bare=3),
    "expiry": DATE,
}


def read_instrument_columns(table: ReadTable) -> None:
    """Turn the columns that are written in words into values. A cell that can't be read is blank, with a warning."""
    for name, twin in (("option", "option_type"), ("option_type", "option")):  # `Put` under either says both
        if name in table.rows:
            table.rows.data.setdefault(twin, table.rows.texts(name))
    for name, read in _IN_WORDS.items():
        if name in table.rows:
            _convert(table, name, read)
    if "coupon" in table.rows:
        _read_coupons(table)
    if "yield" in table.rows:
        _read_yields(table)


def _convert(table: ReadTable, name: str, read: Callable[[str], Any]) -> None:
    blank, unreadable = "" if FIELDS[name].is_text else math.nan, []

    def lenient(cell: str) -> Any:
        try:
            return blank if numbers.form_of(cell).blank else read(cell)
        except ValueError:
            unreadable.append(cell)
            return blank

    cells = table.rows.texts(name)
    table.rows.data[name] = map_distinct(cells, lenient, object if FIELDS[name].is_text else float)
    if unreadable:
        table.warn_of_unreadable(name, map_distinct(cells, set(unreadable).__contains__, bool), cells)


def _read_rates(table: ReadTable, name: str) -> tuple[Floats, Mask]:
    """A column of rates, and which of its cells are words."""
    parsed = numbers.parse_rates(table.rows.texts(name).tolist())
    bare = np.ones(table.rows.size, bool) if parsed.divisors is None else parsed.divisors == 1
    rates = parsed.values
    paying = np.abs(rates[bare & (np.abs(rates) > 0)])
    if name in table.percent_header or (paying.size and np.median(paying) > _IN_PERCENT_FROM):
        rates = np.where(bare, rates / 100, rates)
        table.restate(name, name, "in percent")
    in_words = np.zeros(table.rows.size, bool)
    in_words[list(parsed.unreadable)] = True
    return rates, in_words


def _read_yields(table: ReadTable) -> None:
    """Systems write 0 for a yield that they can't work out, as for a bond in default."""
    cells = table.rows.texts("yield")
    yields, in_words = _read_rates(table, "yield")
    wrong = in_words | (yields < PLAUSIBLE_YIELDS[0]) | (yields > PLAUSIBLE_YIELDS[1])
    table.rows.data["yield"] = np.where(wrong | (yields == 0), np.nan, yields)
    table.warn_of_unreadable("yield", wrong, cells)


def _read_coupons(table: ReadTable) -> None:
    """`FRN` or `SOFR + 1%` marks a floating rate."""
    rows = table.rows
    cells = rows.texts("coupon")
    coupon, in_words = _read_rates(table, "coupon")
    floats = shows(table, in_words, ["coupon"], "floating") | shows(table, in_words, ["coupon"], "reference_rates")
    if floats.any():
        rows.put("floating", floats & ~rows.has("floating"), 1.0)
    wrong = (in_words & ~floats) | (np.abs(coupon) > 1)
    rows.data["coupon"] = np.where(wrong, np.nan, coupon)
    table.warn_of_unreadable("coupon", wrong, cells)


def settle_instruments(table: ReadTable, order: Order | None = None) -> None:
    """Fill in what the rows show of themselves, once they have their classes and sizes. `order` is the user's."""
    rows = table.rows
    derivative = rows.is_class("derivative")
    if not derivative.any() and _has_nothing_to_show(table):
        return
    if derivative.any():
        _settle_derivatives(table, derivative)
    bond = rows.is_class(*BOND_CLASSES)
    if bond.any():
        _settle_bonds(table, bond)
    _settle_loans(table)
    cash = rows.is_class("cash")
    deposits = is_deposit(rows, cash) | shows(table, cash, LABELS, "dated_cash")
    fill_from_names(table, bond, deposits, order)
    if cash.any():
        for segment in ("money_fund", "reverse_repo"):
            lent = shows(table, cash & ~(rows.numbers("market_value") < 0), ("name", *_CLASS_LABELS[:2]), segment)
            fill(rows, "segment", lent, segment)
    private = shows(table, ~derivative & ~rows.is_class("cash"), _CLASS_LABELS, "private")
    fill(rows, "segment", private, "private")
    collateral = shows(table, rows.is_class("other") & ~rows.is_bond, _CLASS_LABELS, "collateral")
    fill(rows, "segment", collateral, "collateral")
    _check_option_figures(table)


def _settle_loans(table: ReadTable) -> None:
    """A negative balance that is called a repo or a borrowing is a loan: it can be renewed, and is usually secured."""
    rows = table.rows
    owed = rows.is_class("cash", "other") & (rows.numbers("market_value") < 0) & ~rows.has("loan")
    borrowed = shows(table, owed, ("name", *_CLASS_LABELS), "borrowed")
    borrowed &= ~shows(table, borrowed, ["name"], "not_borrowed")
    if borrowed.any():
        rows.put("loan", borrowed, 1.0)
        rows.put("asset_class", borrowed, encode("asset_class", "cash"))
        table.notes.append(f"In {table.file}, the names show {count(int(borrowed.sum()), 'loan')} to the fund.")


def _check_option_figures(table: ReadTable) -> None:
    """A rate may be 0 or negative, and its strike is not used."""
    rows = table.rows
    for field in rows.which_of(*_POSITIVE_ON_OPTIONS):
        figures = rows.numbers(field)
        is_a_rate = (rows.texts("underlying") == "rates") & (field != "implied_volatility")
        rows.put(field, figures <= 0, np.nan)
        for row in np.flatnonzero((figures <= 0) & rows.is_option & ~is_a_rate)[:1].tolist():
            hint = f"Correct it or leave it blank, or add `columns: {{{field}: none}}` under `holdings`."
            raise table.error(f"must be more than 0, not {figures[row]:g}", row, field, hint)


def _has_nothing_to_show(table: ReadTable) -> bool:
    """Whether the rows have only an id, figures and a class by its own name, as a system's export has."""
    telling = (*NAMES, *LABELS, "cusip", "isin", "maturity", "notional", "delta", "expiry", *_POSITIVE_ON_OPTIONS)
    others = [field for field in telling if field in table.rows and field not in ("class_label", "heading")]
    return not others and table.class_labels <= {"", *ASSET_CLASSES} and all(run.is_title for run in table.headings)


def _settle_derivatives(table: ReadTable, derivative: Mask) -> None:
    rows = table.rows
    listed = has_option_symbol(rows, derivative)
    fill(rows, "option", listed, 1.0)
    future = is_titled_as_future(rows, derivative)
    for field in ("heading", "class_label", "security_type", "name"):  # the finest label has the last word
        option = shows(table, derivative, [field], "option")
        covers_both = shows(table, option & (field != "name"), [field], "linear")  # as `Futures and Options` does
        fill(rows, "option", option & ~covers_both, 1.0)
        future |= shows(table, derivative, [field], "future")
        future &= ~option & ~shows(table, future, [field], "not_futures")
    fill(rows, "future", future & (rows.numbers("option") != 1), 1.0)
    fill(rows, "maturity", derivative & rows.has("expiry"), rows.numbers("expiry"))
    if "notional" in rows:
        notional = rows.numbers("notional")
        repeats = np.abs(np.abs(notional) - np.abs(rows.numbers("market_value"))) < _SAME_AMOUNT
        rows.put("notional", derivative & (rows.numbers("quantity") < 0), -np.abs(notional))
        rows.put("notional", derivative & repeats & ~future, np.nan)
    if "coupon" in rows:  # on such swaps it is no fixed rate against a floating one
        rows.put("coupon", shows(table, derivative, (*NAMES, *LABELS), "no_fixed_rate"), np.nan)
        indexed = shows(table, derivative, ["name"], "reference_rates")
        indexed[indexed] = map_distinct(rows.texts("name")[indexed], _names_two_rates, bool)
        rows.put("coupon", indexed, np.nan)
    pairs = [currency_pair(name) for name in rows.texts("name")[derivative]]
    shown = {name: shows(table, derivative, (*NAMES, *LABELS), "underlyings", name) for name in UNDERLYINGS}
    shown["fx"][derivative] |= np.array([pair is not None for pair in pairs])
    alone = np.sum(list(shown.values()), axis=0) == 1
    for name, chosen in shown.items():
        fill(rows, "underlying", chosen & alone, name)
    against = np.full(rows.size, "", object)
    own = rows.texts("currency")[derivative]
    against[derivative] = [pair[1] if pair and pair[0] == code else "" for pair, code in zip(pairs, own)]
    fill(rows, "against", (against != "") & (rows.texts("underlying") == "fx"), against)
    if listed.any():
        from lst_cli.readers.positions.option_terms import read_symbols

        read_symbols(rows, listed)
    if "delta" in rows:  # a short future may have its sign in both places
        linear = derivative & ~rows.is_option
        rows.put("delta", linear & (rows.numbers("notional") < 0), np.abs(rows.numbers("delta")))
        rows.put("delta", linear & (rows.numbers("delta") == 1), np.nan)


def _names_two_rates(name: str) -> bool:
    """As a basis swap does: `SOFR vs Fed Funds`, or `3M Euribor / 6M Euribor`."""
    return instrument_words("reference_rates").count_in(name) > 1


def currency_pair(name: str) -> tuple[str, str] | None:
    """The two currencies in a name such as `GBP/USD`."""
    return next((pair for pair in _PAIR.findall(name) if set(pair) <= CODES and pair[0] != pair[1]), None)


def _settle_bonds(table: ReadTable, bond: Mask) -> None:
    rows = table.rows
    described = ("name", *_CLASS_LABELS)
    floating = shows(table, bond, described, "floating") | shows(table, bond, ["name"], "reference_rates")
    fill(rows, "floating", floating & ~shows(table, floating, ["name"], "not_floating"), 1.0)
    if "maturity" in rows:  # a perpetual's date is a placeholder or a first call, on which it need not repay
        perpetual = shows(table, bond & rows.has("maturity"), ["name"], "perpetual")
        perpetual[perpetual] = map_distinct(rows.texts("name")[perpetual], _is_not_first_word, bool)
        rows.put("maturity", perpetual | (bond & (rows.numbers("maturity") >= _NO_MATURITY)), np.nan)
    securitized, corporate = rows.is_class("securitized"), rows.is_class("corporate")
    tba = shows(table, securitized, (*NAMES, *LABELS), "tba") | has_cusip(table, securitized, TBA_CUSIPS)
    fill(rows, "segment", tba, "tba")
    backed = shows(table, securitized, NAMES, "agencies") | shows(table, securitized, LABELS, "agency_mbs")
    fill(rows, "segment", backed & ~shows(table, backed, (*NAMES, *LABELS), "not_guaranteed"), "agency_mbs")
    sovereign = rows.is_class("sovereign")
    fill(rows, "segment", is_us_treasury(table, sovereign), "treasury")
    fill(rows, "segment", shows(table, sovereign, NAMES, "agencies"), "agency")
    fill(rows, "segment", shows(table, corporate, ("name", *LABELS), "bank_loan"), "loan")
    if "segment" in rows:
        loan = corporate & (rows.texts("segment") == "loan")
        fill(rows, "floating", loan & ~shows(table, loan, ["name"], "not_floating"), 1.0)
    converts = shows(table, corporate, LABELS, "convertible")
    fill(rows, "segment", converts & ~shows(table, converts, ("name", *LABELS), "not_convertible"), "convertible")
    fill(rows, "inflation_linked", shows(table, bond, LABELS, "inflation_linked"), 1.0)
    fill(rows, "segment", shows(table, corporate, LABELS, "covered"), "covered")
    fill(rows, "segment", shows(table, corporate, LABELS, "money_market"), "money_market")
    fill(rows, "segment", shows(table, bond & ~sovereign, ["heading"], "unlisted"), "private")


def _is_not_first_word(name: str) -> bool:
    """`Perpetual Trustee Co` is an issuer."""
    return instrument_words("perpetual").within(" ".join(words(name)[1:]))


def has_cusip(table: ReadTable, among: Mask, starts: tuple[str, ...]) -> Mask:
    """Which of the rows `among` have a CUSIP that starts like this, alone or within an American ISIN."""
    starts_so = np.zeros(table.rows.size, bool)
    for field, prefixes in (("cusip", starts), ("isin", tuple(f"US{start}" for start in starts))):
        if field in table.rows:
            starts_so[among] |= np.array([code.startswith(prefixes) for code in table.rows.texts(field)[among]], bool)
    return starts_so


def is_us_treasury(table: ReadTable, among: Mask) -> Mask:
    """Which of the rows `among` the United States Treasury issued."""
    issued = has_cusip(table, among, TREASURY_CUSIPS) | shows(table, among, (*NAMES, *LABELS), "us_treasury")
    unplaced = shows(table, among & ~issued, NAMES, "treasury")
    issued[unplaced] = map_distinct(table.rows.texts("country")[unplaced], lambda name: key(name) in _american(), bool)
    return issued


@cache
def _american() -> frozenset[str]:
    return frozenset(map(key, config("instrument_words")["united_states"]))
