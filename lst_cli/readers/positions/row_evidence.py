"""What a row shows of itself: by the words in its name, labels and heading, and by its codes and figures."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from string import digits

import numpy as np

from lst_cli.core.arrays import Mask, filled, size_ratio
from lst_cli.core.word_lists import Phrases, config, key, split_capitals, words
from lst_cli.models.columns import Columns, Texts, text_array
from lst_cli.models.currencies import CODES
from lst_cli.models.position import SECURITY_CODES
from lst_cli.readers.positions.name_terms import terms_in
from lst_cli.readers.positions.stated_terms import instrument_words, passing
from lst_cli.readers.tables.header import SECTORS
from lst_cli.readers.tables.table import ReadTable
from lst_cli.readers.vocabulary import class_words, currency_names

_MONTH = r"(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
# Only what no company is called: Future plc and Option Care Health are shares.
_CONTRACT = re.compile(
    rf"\b(?:SWAPS?|TRS|SWAPTION|CFD)\b|\d{{6}}[CP]\d{{8}}\b|\b(?:CALL|PUT)S?\b.*\d|\d.*\b(?:CALL|PUT)S?$"
    rf"|(?:/\d{{2,4}}|{_MONTH}\d\d) [\d.]+ [CP]$|\d\d [CP][\d.]+\b|\d-\d\d-\d\d .* [CP] [\d.]+$"
)
_DATED_FUTURE = re.compile(
    rf"(?i)\b(?:FUT|FUTR|FUTURES?|E-?MINI)\b.*(?:{_MONTH} ?\d\d|\d\d/\d\d)"
    rf"|\b{_MONTH}[A-Z]* ?\d\d(?:\d\d)? FUT(?:URES?)?$"
)
_CONTRACT_MONTH = re.compile(rf"(?i)(?!.*bill).*\b{_MONTH} ?\d\d")
_LEAST_SIZE = 4  # a value that is so many times quantity times price is a contract's
_FUTURE = r"[A-Z0-9][A-Z0-9 ]{0,3}[FGHJKMNQUVXZ]\d\d?"
_MARKED_FUTURE = re.compile(rf"/{_FUTURE}|{_FUTURE} (?:Index|Comdty|Curncy)")
_CONTRACT_CLUES = ("swap", "trs", "cfd", "call", "put", " c ", " p ")
_AFTER_A_DIGIT = ("c", "p", " c", " p")  # in an option's name
_ONE_DIGIT = str.maketrans(digits, "0" * 10)
LABELS = ("class_label", "security_type", *SECTORS, "heading")
NAMES = ("name", "issuer")


def _by_name(rows: Columns, among: Mask, clues: Iterable[str], test: Callable[[str], bool]) -> Mask:
    passes = np.zeros(rows.size, bool)
    if "name" in rows and among.any():
        passes[among] = passing(rows.texts("name")[among], clues, test)
    return passes


def named(rows: Columns, among: Mask, name: str) -> Mask:
    """Which of the rows `among` have in their name a phrase of a list in `classes.yaml`."""
    return _by_name(rows, among, class_words(name).clues, class_words(name).within)


def has_code(rows: Columns) -> Mask:
    """The rows with an ISIN, a CUSIP or a SEDOL. Words in those columns, such as `Cash&Other`, are none."""
    coded = np.zeros(rows.size, bool)
    for name in rows.which_of(*SECURITY_CODES):
        codes = rows.texts(name).tolist()
        coded |= np.array([len(code) > 4 and code[-1].isdigit() and "." not in code for code in codes], bool)
    return coded


def has_bond_terms(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` have a coupon and a maturity, in their columns or in their name."""
    coupon = rows.has("coupon") | (rows.numbers("floating") == 1)
    maturity = rows.has("maturity")
    clues = ("%", "/", ".", "frn", "perp")
    coupon |= _by_name(rows, among & ~coupon, clues, lambda name: terms_in(name).pays)
    maturity |= _by_name(rows, among & coupon & ~maturity, (*digits, "perp"), lambda name: terms_in(name).ends)
    return np.asarray(among & coupon & maturity)


def is_listed_contract(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` are plainly futures or options. `Future Ltd 5% Mar 27` is a bond."""
    future = is_titled_as_future(rows, among)
    future &= ~named(rows, future, "offsets") & ~_by_name(rows, future, ("%",), lambda name: terms_in(name).pays)
    return future | has_option_symbol(rows, among)


def is_contract(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` are named like a swap or an option."""
    if "name" not in rows:
        return np.zeros(rows.size, bool)
    text = "\0".join(rows.texts("name")[among].tolist()).casefold().translate(_ONE_DIGIT)
    strikes = [f"{digit}{rest}" for rest in _AFTER_A_DIGIT if f"0{rest}" in text for digit in digits]
    return _by_name(rows, among, (*_CONTRACT_CLUES, *strikes), lambda name: _CONTRACT.search(name.upper()) is not None)


def _by_symbol(rows: Columns, among: Mask, clues: Sequence[str], read: Callable[[str], object]) -> Mask:
    """Which of the rows `among` have a symbol as their ticker, id or name. The `clues` have 0 for any digit."""
    has_symbol = np.zeros(rows.size, bool)
    for field in rows.which_of("ticker", "id", "name") if among.any() else ():
        cells = rows.texts(field)[among].tolist()
        shapes = "\0".join(cells).translate(_ONE_DIGIT)
        if any(clue in shapes for clue in clues):
            has_symbol[among] |= np.array([read(cell) is not None for cell in cells])
    return has_symbol


def has_option_symbol(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` have a listed option's symbol."""

    def read(cell: str) -> object:
        from lst_cli.readers.positions.option_terms import parse_symbol

        return parse_symbol(cell)

    return _by_symbol(rows, among, ("000000C0", "000000P0", "0/0/00", "0/00/00", "0000-00-00 "), read)


def is_titled_as_future(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` have a name or a symbol such as `Gold Future Dec26`, `/ESH7` or `TYU6 Comdty`.

    A bare `ESH7` or `Gold Dec26` needs a contract's size too: as a multiplier, or in its value.
    """
    future = _by_name(rows, among, ("fut", "mini"), lambda name: _DATED_FUTURE.search(name) is not None)
    future |= _by_symbol(rows, among, ("/", "0 Index", "0 Comdty", "0 Curncy"), _MARKED_FUTURE.fullmatch)
    future |= _by_symbol(rows, among & (rows.numbers("multiplier") > 1), ("0",), re.compile(_FUTURE).fullmatch)
    if "name" in rows:
        shown = size_ratio(rows.numbers("market_value"), rows.numbers("quantity") * rows.numbers("price"))
        size = filled(rows.numbers("multiplier"), shown)
        is_large = among & (size > _LEAST_SIZE)
        if is_large.any():
            future |= _by_name(rows, is_large & ~has_code(rows), digits, _ends_in_a_month)
    return future


def _ends_in_a_month(name: str) -> bool:
    return _CONTRACT_MONTH.fullmatch(name) is not None


def is_named_cash(rows: Columns, among: Mask, currencies: Mask) -> Mask:
    """Which of the rows `among` are called a kind of cash and nothing more, as `USD Cash` and `Cash & Other` are.

    On the rows `currencies`, the bare name of a currency is enough.
    """
    cash = _by_name(rows, among, class_words("cash_names").clues, _is_cash)
    clues = Phrases(_currency_names()).clues
    return cash | _by_name(rows, among & currencies, clues, lambda name: key(name) in currency_names())


def _is_cash(name: str) -> bool:
    rest = class_words("cash_names").removed_from(name)
    return rest is not None and all(word in _cash_fillers() or word.isdigit() for word in words(rest))


def is_deposit(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` are named as a repo, a deposit or a bank balance. One word needs a row with no code."""
    deposit = named(rows, among, "repos_and_deposits")
    bare = named(rows, among & ~deposit, "deposits")
    if bare.any():
        deposit |= bare & ~has_code(rows) & ~rows.has("ticker")
    return deposit & ~named(rows, deposit, "not_deposits") & ~named(rows, deposit, "accruals")


def is_account(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` have no code, and a currency or a word such as `Account` in their name."""
    clues = Phrases((*CODES, *_currency_names(), *config("classes")["accounts"]))
    return _by_name(rows, among & ~has_code(rows), clues.clues, clues.within)


def is_money_fund(rows: Columns, among: Mask) -> Mask:
    """Which of the rows `among` are named as a money market fund, and have units that are worth 1 each."""
    at_par = rows.numbers("price") == 1
    for name in rows.which_of("quantity", "units_or_face", "face_value"):
        at_par |= rows.numbers(name) == rows.numbers("market_value")
    return named(rows, among & at_par, "money_funds")


@cache
def _cash_fillers() -> frozenset[str]:
    texts = (*CODES, *_currency_names(), *config("classes")["beside_cash"], "dollars", "euros")
    return frozenset(word for text in texts for word in words(text))


def _currency_names() -> list[str]:
    return [name for names in config("classes")["currencies"].values() for name in names]


def counts_shares(table: ReadTable, among: Mask) -> Mask:
    """Which of the rows `among` have a ticker or an ISIN, a count of shares, and nothing that a bond has.

    The count is under a header that says so, or beside a price that is not per 100.
    """
    rows = table.rows
    if not among.any() or not ("ticker" in rows or "isin" in rows):
        return np.zeros(rows.size, bool)
    units = np.where(rows.has("quantity"), rows.numbers("quantity"), rows.numbers("units_or_face"))
    headers = [split_capitals(reading.header) for reading in table.readings if reading.field == "quantity"]
    counted = rows.has("price") | any(map(class_words("share_counts").within, headers))
    per_unit = size_ratio(rows.numbers("market_value"), units * rows.numbers("price"))
    per_hundred = (np.abs(per_unit / 0.01 - 1) < 0.1) & (rows.numbers("price") < 200)
    like_a_bond = rows.has("maturity", "face_value", "duration") | (rows.numbers("coupon") > 0) | per_hundred
    shares = among & counted & ~np.isnan(units) & rows.has("ticker", "isin") & ~like_a_bond
    return np.asarray(shares & ~_by_name(rows, shares, ("%", "/", "-", " 20"), _has_a_term))


def _has_a_term(name: str) -> bool:
    terms = terms_in(name)
    return terms.coupon is not None or bool(terms.dates)


def shows(table: ReadTable, among: Mask, fields: Sequence[str], *path: str) -> Mask:
    """Which of the rows `among` have, in any of these fields, a phrase of the list at `path`."""
    shown = np.zeros(table.rows.size, bool)
    fields = table.rows.which_of(*fields)
    if "heading" in fields and all(run.is_title for run in table.headings):
        fields.remove("heading")
    for field in fields if fields and among.any() else ():
        if field == "class_label" and not any(map(instrument_words(*path).within, table.class_labels)):
            continue
        phrases = instrument_words(*path)
        shown[among] |= passing(_texts(table, field, among), phrases.clues, phrases.within)
    return shown


def _texts(table: ReadTable, field: str, among: Mask) -> Texts:
    if field != "heading":
        return table.rows.texts(field)[among]
    # A title is no label: `Floating Rate Fund` also holds fixed-rate bonds.
    labels = text_array("" if run.is_title else run.last for run in table.headings)
    return labels[table.run_of_row[among]]
