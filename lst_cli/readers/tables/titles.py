"""What the lines above a table say: its date, currency, scale and net assets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from lst_cli.core import dates
from lst_cli.core.word_lists import key, spaced, words
from lst_cli.models.currencies import CODES, SIGNS
from lst_cli.readers.tables.numbers import is_number
from lst_cli.readers.tables.totals import total_kind
from lst_cli.readers.tables.units import qualifiers, scale_of
from lst_cli.readers.vocabulary import Vocabulary, mentions, phrases

_FIGURE = re.compile(r"(\D{0,12}?)([-+]?\d(?:[\d.,'’\s]*\d)?(?:[eE][-+]?\d+)?)(\D{0,30})")


class TitleAmount(NamedTuple):
    """An amount such as `1.250,50 mln EUR`. Its figure stays text, since its decimal mark may be in doubt."""

    figure: str
    scale: float | None
    currency: str


@dataclass
class Title:
    """The facts in a title. Its date stays text until the table has settled how to read it."""

    name: str | None = None
    date: str | None = None
    currency: str = ""
    scale: float | None = None
    net_assets: TitleAmount | None = None


def read_title(rows: Sequence[Sequence[str]], names: Vocabulary) -> Title:
    """Read the rows above a header; each holds its filled cells only."""
    title = Title()
    stated: list[str] = []
    others: list[str] = []
    for cells in rows:
        line = " ".join(cells)[:300]
        written_dates = [text for text in re.findall(dates.IN_TEXT, line) if any(dates.readings(text))]
        if written_dates and not mentions(line, "not_as_of"):
            (stated if mentions(line, "as_of") else others).append(written_dates[-1])
        line = without_dates(line)
        label, figure = (without_dates(cells[0]), " ".join(cells[1:3])) if len(cells) > 1 else line.partition(":")[::2]
        if amount := _amount(label, figure) or _amount(label, "".join(cells[1:2])):
            if title.net_assets is None and _is_net_assets(label, names):
                title.net_assets = amount
            continue
        title.currency = title.currency or _currency(line)
        title.scale = title.scale or stated_scale(line)
        if (
            title.name is None
            and not written_dates
            and len(line) < 100
            and not stated_scale(line)
            and line[:4] != "sep="
        ):
            title.name = cells[0] if len(cells) == 1 else fund_named(cells)
    if stated or len({dates.readings(text) for text in others}) == 1:
        title.date = (stated or others)[0]
    return title


def without_dates(line: str) -> str:
    """A line, less the dates in it."""
    return re.sub(dates.IN_TEXT, lambda match: " " if any(dates.readings(match[0])) else match[0], line[:300])


def fund_named(cells: Sequence[str]) -> str | None:
    """The name in a line such as `Fund: Alder Income`."""
    label, name = (cells[0], cells[1]) if len(cells) > 1 and ": " not in cells[0] else cells[0].partition(":")[::2]
    return name.strip() or None if spaced(label) in phrases("fund_name") else None


def _amount(label: str, text: str) -> TitleAmount | None:
    """A number with nothing but a scale and a currency beside it. The label may have those instead."""
    match = _FIGURE.fullmatch(text.strip())
    if not match or not is_number(match[2]):
        return None
    own, labelled = qualifiers(f"in {match[1]} {match[3]}".replace("$", "$ ")), qualifiers(label)
    if own.name.replace("$", "") not in ("", "in"):
        return None
    return TitleAmount(match[2], own.scale or labelled.scale, own.currency or labelled.currency)


def _is_net_assets(label: str, names: Vocabulary) -> bool:
    if total_kind(label, names) == "net_assets":
        return True
    return mentions(label, "size") and not mentions(label, "not_the_fund")


def _currency(line: str) -> str:
    """A currency counts after a word such as `in`, or beside a scale; in a fund's name it says nothing."""
    if stated_scale(line):
        return qualifiers(line).currency
    if mentions(line, "not_the_fund"):
        return ""
    tokens = re.findall(r"US\$|[^\W_]+|[€£₹]", line)
    for before, token in pairwise(tokens):
        if spaced(before) in phrases("currency") and (token in CODES or (token in SIGNS and token == tokens[-1])):
            return SIGNS.get(token, token)
    if tokens and tokens[-1] in CODES and spaced(" ".join(tokens[:-1])) in phrases("currency_labels"):
        return str(tokens[-1])
    return ""


def stated_scale(line: str) -> float | None:
    """The scale that a line gives the table: after `in`, beside a currency or in brackets, and not as part of a figure.

    A short word such as M counts only after `in`, or with a currency and nothing else, for it may be a share class.
    """
    if len(line) > 200 or mentions(line, "size"):
        return None
    parts = words(re.sub(r"\b(?:x\s?)?1[.,' ]000\b|(?<=\bin )1000\b|(?<=\bx )1000\b", "000", line))
    for place, word in enumerate(parts):
        before, after = parts[max(place - 2, 0) : place], parts[place + 1 : place + 2]
        scale, currency = scale_of(word)
        if scale is None or (before and before[-1].isdigit()):
            continue
        if word.startswith("000") or any(f" {earlier} " in phrases("currency") for earlier in before):
            return scale
        brackets = [text for text in re.findall(r"\(([^)]*)\)", line) if word in words(text)]
        if any(_is_units_alone(text) for text in (line, *brackets)):
            return scale
        beside_currency = currency or qualifiers(" ".join(before[-1:] + after)).currency or "$" in before
        if (len(word) > 3 or word in ("mio", "tsd", "mln")) and (brackets or beside_currency):
            return scale
    return None


def _is_units_alone(text: str) -> bool:
    units = qualifiers(text)
    return units.scale is not None and key(units.name) in ("", "$")
