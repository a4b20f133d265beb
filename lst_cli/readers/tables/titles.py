"""What the lines above a table say: its date, currency, scale and net assets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lst_cli.core import dates
from lst_cli.core.word_lists import key, spaced, words
from lst_cli.models.currencies import CODES, SIGNS
from lst_cli.readers.tables.header import qualifiers
from lst_cli.readers.tables.numbers import is_number
from lst_cli.readers.tables.totals import total_kind
from lst_cli.readers.vocabulary import Vocabulary, phrases


@dataclass
class Title:
    """The facts in a title. Dates and amounts stay text until the table has settled how to read them."""

    name: str | None = None
    date: str | None = None
    currency: str = ""
    scale: float | None = None
    net_assets: str | None = None
    net_assets_scale: float | None = None


def read_title(rows: Sequence[Sequence[str]], names: Vocabulary) -> Title:
    """Read the rows above a header; each holds its filled cells only."""
    title = Title()
    stated: list[str] = []
    others: list[str] = []
    for cells in rows:
        line = " ".join(cells)[:300]
        found = [text for text in re.findall(dates.IN_TEXT, line) if any(dates.readings(text))]
        if found and not any(phrase in spaced(line) for phrase in phrases("not_as_of")):
            (stated if any(phrase in spaced(line) for phrase in phrases("as_of")) else others).append(found[-1])
        for text in found:
            line = line.replace(text, " ")
        label, figure = (cells[0], cells[1]) if len(cells) > 1 else line.partition(":")[::2]
        if is_number(figure.strip()) and not found:
            if total_kind(label, names) == "net_assets":
                title.net_assets, title.net_assets_scale = figure.strip(), qualifiers(label).scale
            continue
        title.currency = title.currency or _currency(line)
        title.scale = title.scale or stated_scale(line)
        if (
            title.name is None
            and not found
            and len(line) < 100
            and not stated_scale(line)
            and not line.startswith("sep=")
        ):
            title.name = cells[0] if len(cells) == 1 else cells[1] if key(cells[0]) in ("fund", "fundname") else None
    if stated or len({dates.readings(text) for text in others}) == 1:
        title.date = (stated or others)[0]
    return title


def _currency(line: str) -> str:
    """A currency counts after a word such as `in`, or beside a scale; in a fund's name it says nothing."""
    if stated_scale(line):
        return qualifiers(line).currency
    tokens = re.findall(r"US\$|[^\W_]+|[€£₹]", line)
    for before, token in pairwise(tokens):
        if spaced(before) in phrases("currency") and (token in CODES or (token in SIGNS and token == tokens[-1])):
            return SIGNS.get(token, token)
    return ""


def stated_scale(line: str) -> float | None:
    """The scale that a line gives the table: after `in`, beside a currency or in brackets, and not as part of a figure.

    A short word such as M counts only after `in` or in a line of units alone, for it may be a share class.
    """
    if len(line) > 200 or any(phrase in spaced(line) for phrase in phrases("size")):
        return None
    parts = words(re.sub(r"\b(?:x\s?)?1[.,' ]000\b|(?<=\bin )1000\b|(?<=\bx )1000\b", "000", line))
    bracketed = words(" ".join(re.findall(r"\(([^)]*)\)", line)))
    for place, word in enumerate(parts):
        units, before, after = qualifiers(word), parts[max(place - 2, 0) : place], parts[place + 1 : place + 2]
        if units.scale is None or (before and before[-1].isdigit()):
            continue
        after_in = any(f" {other} " in phrases("currency") for other in before)
        beside_currency = units.currency or qualifiers(" ".join(before[-1:] + after)).currency or "$" in before
        is_word = len(word) > 3 or word in ("000", "mio", "tsd", "mln")
        if (
            word.startswith("000")
            or after_in
            or not qualifiers(line).name
            or (word in bracketed and (is_word or beside_currency))
            or (is_word and beside_currency)
        ):
            return units.scale
    return None
