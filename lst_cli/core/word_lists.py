"""The lists of words in `configs/`, and the form in which labels are compared with them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, lru_cache
from typing import Any

import yaml

from lst_cli.core import bundled

_WORD = re.compile(r"[^\W_]+|[%$€£¥₹]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0xA0: 0x20, 0x3000: 0x20}
_ACCENTS = re.compile("[\u0300-\u036f]")
_LETTERS_ONLY = {code: " " for code in range(128) if not chr(code).isalpha()}
_LONG = 100_000  # characters, from which it pays to search a text's distinct words first
_PERCENT = {"%": "pct", "percent": "pct", "percentage": "pct", "prozent": "pct"}


def composed(text: str) -> str:
    """Text with one spelling for each letter: accents joined to it, and full-width letters and digits as plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_FULL_WIDTH)


def _folded(text: str) -> str:
    text = text[:300].casefold()
    if text.isascii():
        return text
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


def words(text: str) -> list[str]:
    """A label's words, without case, accents or punctuation."""
    return [_PERCENT.get(word, word) for word in _WORD.findall(_folded(text))]


def split_capitals(text: str) -> str:
    """A label with spaces between words that run together, as in `SharesHeld`."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)


def key(text: str) -> str:
    """A label as it is looked up."""
    return "".join(words(text))


def spaced(text: str) -> str:
    """A label's words between single spaces, so that `in` finds whole words."""
    return f" {' '.join(words(text))} "


def places_with(cells: Sequence[str], clues: Iterable[str]) -> list[int]:
    """The places of the cells that hold any of some lower-case clues, whatever their own case and accents.

    It searches all the cells as one text, so it is a quick sieve before a slow test.
    """
    text = "\0".join(cells).casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    elif len(text) > _LONG:
        distinct = _distinct_words(text)
        clues = [clue for clue in clues if all(word in distinct for word in _as_words(clue))]
    present = [clue for clue in clues if clue in text]
    if not present:
        return []
    if text.count("\0") >= len(cells):  # a cell holds the separator
        return list(range(len(cells)))
    places, place, start = [], 0, 0
    for match in re.finditer(f"(?:{'|'.join(map(re.escape, present))})[^\0]*", text):
        place += text.count("\0", start, match.start())
        start = match.start()
        places.append(place)
    return places


def _as_words(text: str) -> list[str]:
    return text.translate(_LETTERS_ONLY).split()


@lru_cache(maxsize=1)  # one column of names is searched for several lists in a row
def _distinct_words(text: str) -> str:
    return " ".join(set(_as_words(text)))


class Phrases:
    """Some phrases, to be found as whole words. Those of one phrase may also run together, as in `S&P500`."""

    def __init__(self, phrases: Iterable[str]) -> None:
        parts = [_WORD.findall(_folded(phrase)) for phrase in sorted(phrases, key=len, reverse=True)]
        self._choices = "|".join(r"[\W_]*".join(map(re.escape, part)) for part in parts)
        self.clues = frozenset(max(part, key=len) for part in parts)  # a text with none of these has no phrase

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(rf"(?<![^\W_])(?:{self._choices})(?![^\W_])")

    def within(self, text: str) -> bool:
        """Whether a text has one of them."""
        return self._pattern.search(_folded(text)) is not None

    def count_in(self, text: str) -> int:
        """How often a text has any of them."""
        return len(self._pattern.findall(_folded(text)))

    def removed_from(self, text: str) -> str | None:
        """What is left of a text without them; None if it has none."""
        rest, removed = self._pattern.subn(" ", _folded(text))
        return rest if removed else None


@cache
def config(name: str) -> Any:
    """One of the word lists in `configs/`."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    return yaml.load((bundled.CONFIGS / f"{name}.yaml").read_bytes(), loader)
