"""What the lines above a table say: its date, currency, scale and net assets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lst_cli.models.currencies import CODES, SIGNS
from lst_cli.readers import dates
from lst_cli.readers.header import qualifiers
from lst_cli.readers.numbers import is_number
from lst_cli.readers.totals import total_kind
from lst_cli.readers.vocabulary import Vocabulary, key, phrases, scale_words, spaced, words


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
        title.scale = title.scale or _scale(line)
        if title.name is None and not found and len(line) < 100 and not _scale(line) and not line.startswith("sep="):
            title.name = cells[0] if len(cells) == 1 else cells[1] if key(cells[0]) in ("fund", "fundname") else None
    if stated or len({dates.readings(text) for text in others}) == 1:
        title.date = (stated or others)[0]
    return title


def _currency(line: str) -> str:
    """A currency counts after a word such as `in`, or beside a scale; in a fund's name it says nothing."""
    if _scale(line):
        return qualifiers(line).currency
    tokens = re.findall(r"US\$|[^\W_]+|[€£₹]", line)
    for before, token in pairwise(tokens):
        if spaced(before) in phrases("currency") and (token in CODES or (token in SIGNS and token == tokens[-1])):
            return SIGNS.get(token, token)
    return ""


def _scale(line: str) -> float | None:
    """A scale counts after `in`, beside a currency or in brackets, and not as part of a figure."""
    parts = words(re.sub(r"\b(?:x\s?)?1[.,' ]000\b|(?<=\bin )1000\b|(?<=\bx )1000\b", "000", line))
    bracketed = words(" ".join(re.findall(r"\(([^)]*)\)|$", line)))
    for before, word, after in zip(["", *parts], parts, [*parts[1:], ""], strict=False):
        units = qualifiers(word)
        if units.scale is None or before.isdigit():
            continue
        beside_currency = units.currency or any(near and not qualifiers(near).name for near in (before, after))
        alone = word in scale_words() and (word.startswith("000") or (len(word) > 2 and word in bracketed))
        if alone or (beside_currency and (len(word) > 1 or qualifiers(f"{before} {after}").currency)):
            return units.scale
    return None
