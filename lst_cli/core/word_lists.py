"""The lists of words in `configs/`, and the form in which labels are compared with them."""

import re
import unicodedata
from functools import cache
from typing import Any

import yaml

from lst_cli.core import bundled

_WORD = re.compile(r"[^\W_]+|[%$€£¥₹]")
_PERCENT = {"%": "pct", "percent": "pct", "percentage": "pct", "prozent": "pct"}


def words(text: str) -> list[str]:
    """A label's words, without case, accents or punctuation."""
    text = text[:300].casefold()
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return [_PERCENT.get(word, word) for word in _WORD.findall(text)]


def key(text: str) -> str:
    """A label as it is looked up."""
    return "".join(words(text))


def spaced(text: str) -> str:
    """A label's words between single spaces, so that `in` finds whole words."""
    return f" {' '.join(words(text))} "


@cache
def config(name: str) -> Any:
    """One of the word lists in `configs/`."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    return yaml.load((bundled.CONFIGS / f"{name}.yaml").read_bytes(), loader)
