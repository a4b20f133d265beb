"""What an identifier says by itself: the codes inside an ISIN, and the spelling and the market of a ticker."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
# An ISIN is a country, the national number and a check digit. These countries' number is a CUSIP, or a SEDOL.
_CUSIP_COUNTRIES = frozenset(("US", "CA", "BM", "KY", "VG", "BS", "MH", "PR", "PA", "LR", "AN"))
_SEDOL_PREFIXES = frozenset(("GB00", "IE00", "JE00", "GG00", "IM00"))

TREASURY_CUSIPS, TBA_CUSIPS = ("91279", "9128"), ("01F", "21H")  # how they start

_SHARE_CLASS = re.compile(r"([A-Z0-9]+)(?:[-/ ]([A-Z])|\.([A-C]))")
_WITH_MARKET = re.compile(r"(.+?)/? +([A-Z][A-Z12])(?: +EQUITY)?")
# Bloomberg's market codes by currency: a country's own code, and then those of its exchanges.
_MARKETS = {
    "USD": ["US UN UW UQ UR UA UP UF UV"],
    "EUR": ["GR GY GF", "FP", "NA", "IM", "SM SQ", "BB", "FH", "ID", "PL", "AV", "GA"],
    "GBP": ["LN"], "CHF": ["SW SE VX"], "SEK": ["SS"], "NOK": ["NO"], "DKK": ["DC"], "PLN": ["PW"], "HUF": ["HB"],
    "CZK": ["CP CK"], "TRY": ["TI"], "ILS": ["IT"], "ZAR": ["SJ"], "SAR": ["AB"], "AED": ["UH DH DB"], "QAR": ["QD"],
    "CAD": ["CN CT CV"], "MXN": ["MM MF"], "BRL": ["BZ BS"], "CLP": ["CI CC"], "AUD": ["AU AT"], "NZD": ["NZ"],
    "JPY": ["JP JT"], "HKD": ["HK"], "CNY": ["CH CG CS C1 C2"], "KRW": ["KS KP KQ"], "TWD": ["TT"], "SGD": ["SP"],
    "INR": ["IN IS IB"], "IDR": ["IJ"], "MYR": ["MK"], "THB": ["TB"], "PHP": ["PM"], "VND": ["VN"],
}  # fmt: skip
_MARKET_OF = {
    code: (codes[:2], currency)
    for currency, countries in _MARKETS.items()
    for codes in countries
    for code in codes.split()
}


def is_isin(text: str) -> bool:
    """Whether a text has the form of an ISIN."""
    return len(text) == 12 and _ISIN.fullmatch(text) is not None


def cusip_in(isin: str) -> str:
    """The CUSIP inside an ISIN, or blank."""
    return isin[2:11] if len(isin) == 12 and isin[:2] in _CUSIP_COUNTRIES else ""


def sedol_in(isin: str) -> str:
    """The SEDOL inside an ISIN, or blank."""
    return isin[4:11] if len(isin) == 12 and isin[:4] in _SEDOL_PREFIXES else ""


class Ticker(NamedTuple):
    """A ticker in one spelling. `market` and `currency` are blank unless it names a market, as `ALD US Equity` does."""

    symbol: str
    market: str = ""
    currency: str = ""


@lru_cache(maxsize=65_536)
def read_ticker(text: str) -> Ticker:
    """BRK.B, BRK-B and BRK/B US as BRKB, and 0700 as 700. An exchange suffix such as .L is left as it is."""
    symbol, market = text.strip().upper(), ("", "")
    if " " in symbol:
        parts = _WITH_MARKET.fullmatch(symbol)
        if parts and parts[2] in _MARKET_OF:
            symbol, market = parts[1], _MARKET_OF[parts[2]]
        symbol = symbol.removesuffix(" EQUITY")
    if parts := _SHARE_CLASS.fullmatch(symbol):
        symbol = parts[1] + (parts[2] or parts[3])
    if symbol.isdigit():
        symbol = symbol.lstrip("0") or symbol
    return Ticker(symbol, *market)


Traits = tuple[str, ...]
_MOST_RIVALS = 50  # under one label. Beyond that it is a placeholder, and comparing every pair would never end


def agree(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    """Whether two rows differ in nothing that both state."""
    return all(our == their or not our or not their for our, their in zip(ours, theirs))


def agreeing_groups(rows: Sequence[Traits]) -> list[int]:
    """Number rows that share a label so that those of one number agree. The order of the rows plays no part.

    The rows that state most come first. One that could belong to several groups joins none of them.
    """
    groups: dict[int, Traits] = {}  # all that each one's rows state
    numbers: dict[Traits, int] = {}
    for row in sorted(set(rows), key=lambda row: (row.count(""), row)):
        fitting = [number for number, known in groups.items() if agree(row, known)]
        numbers[row] = fitting[0] if len(fitting) == 1 else len(numbers)
        if len(fitting) == 1:
            groups[fitting[0]] = tuple(own or known for own, known in zip(row, groups[fitting[0]]))
        elif not fitting and len(groups) < _MOST_RIVALS:
            groups[numbers[row]] = row
    return [numbers[row] for row in rows]


def groups_by_label(rows: Sequence[tuple[Any, ...]]) -> list[int]:
    """The same for rows whose first cell is their label. A row with a blank one is a group of its own."""
    by_label: dict[object, list[int]] = {}
    for number, row in enumerate(rows):
        by_label.setdefault(row[0], []).append(number)
    groups = list(range(len(rows)))
    for label, members in by_label.items():
        if label != "" and len(members) > 1:
            for member, group in zip(members, agreeing_groups([rows[number][1:] for number in members])):
                groups[member] = members[group]
    return groups
