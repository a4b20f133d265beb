"""What a header or a title says about units: a currency, a scale, percent or basis points."""

import re
from functools import lru_cache
from typing import NamedTuple

from lst_cli.core.word_lists import key, words
from lst_cli.models.currencies import CODES, MINOR_SPELLINGS, SIGNS
from lst_cli.readers.vocabulary import scale_words

_CURRENCY_WORDS = {key(sign): code for sign, code in SIGNS.items()} | {
    code.lower(): code for code in (*CODES, "ZAC", "ILA", "KWF")
}
_FILLERS = frozenset(("in", "en", "of", "de", "di", "x", "us", "s"))
_DIVISORS = {"pct": 100, "bp": 10_000, "bps": 10_000}
_PERIOD = r"(?i)\b\d{1,3}[- ]?(?:d|days?|w|weeks?|m|months?)\b"
_DOLLAR = r"US\$|\b(?:A|C|HK|S|NZ|R)\$"
_INDIAN_SCALES = (1e5, 1e7)  # lakhs and crores


class Qualifiers(NamedTuple):
    """A header split into its name and what it says about units."""

    name: str
    currency: str
    scale: float | None
    divisor: int
    possible_scale: float | None = None  # of a letter that stands alone, as in `(M)`: it may only mark the column


def scale_of(word: str) -> tuple[float | None, str]:
    """The scale that a word stands for, and its currency if it has one, as TEUR, kUSD and MEUR do."""
    if word[0] in "tkm" and word[1:].upper() in ("EUR", "USD", "CHF", "GBP"):
        return 1e6 if word[0] == "m" else 1e3, word[1:].upper()
    return scale_words().get(word), ""


@lru_cache(maxsize=4096)
def qualifiers(header: str) -> Qualifiers:
    """Take the currency, the scale and % or bp out of a header, as in `Market value (Rs. in lakhs)`."""
    text = re.sub(r"(?i)\b(?:x\s?)?1[.,' ]?000\b", "000", re.sub(_DOLLAR, _as_code, re.sub(_PERIOD, " ", header)))
    parts = words(text)
    name: list[str] = []
    currency, scale, divisor, possible = "", None, 1, None
    for place, word in enumerate(parts):
        factor, its_currency = scale_of(word)
        if word in _CURRENCY_WORDS:
            currency = currency or _CURRENCY_WORDS[word]
        elif factor and len(word) == 1 and not _is_a_scale(word, parts[max(place - 1, 0) : place + 2], text):
            possible = factor
        elif factor:
            currency, scale = its_currency or currency, (scale or 1) * factor
        elif word in _DIVISORS:
            divisor = _DIVISORS[word]
        else:
            name.append(word)
    while name and name[-1] in _FILLERS:
        name.pop()
    minor = [code for spelling, code in MINOR_SPELLINGS.items() if spelling in header]
    if minor or "pence" in header.lower():
        currency = min(minor, default="GBX")
    elif scale in _INDIAN_SCALES and "$" not in header:
        currency = currency or "INR"
    return Qualifiers("".join(name), currency, scale, divisor, possible)


def _as_code(sign: re.Match[str]) -> str:
    return f" {SIGNS[sign[0]]} "


def _is_a_scale(letter: str, neighbours: list[str], text: str) -> bool:
    """K, M and B are scales after `in` or beside a currency, as in `$M`, but not in brackets of their own."""
    if re.search(rf"(?i)[(\[]\s*{letter}\s*[)\]]", text):
        return False
    return neighbours[0] in ("in", "en") or any(word in _CURRENCY_WORDS for word in neighbours)
