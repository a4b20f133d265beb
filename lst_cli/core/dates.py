"""The one parser of written dates. A table decides on day or month first once, from all its dates."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from typing import Literal, NamedTuple, cast

from lst_cli.core.formatting import quoted
from lst_cli.core.word_lists import config, key, words

Order = Literal["dmy", "mdy"]

_TIME = r"[T ,]+\d{1,2}:\d{2}.*$"
_NAME = r"[^\W\d_]{3,10}\.?"
IN_TEXT = (
    r"(?<![\d.,/-])(?:\d{4}[-/.]\d{1,2}[-/.]\d{1,2}|\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d{2})"
    rf"|\d{{1,2}}(?:st|nd|rd|th|er)?[-/. ]*(?:de )?{_NAME}[-/., ]*(?:del? )?(?:\d{{4}}|\d{{2}})"
    rf"|\b{_NAME} \d{{1,2}}(?:st|nd|rd|th)?[, ]+\d{{4}}|20\d\d[01]\d[0-3]\d)(?!\d)"
)


class Readings(NamedTuple):
    """A text read day first and month first. Both are None if it is no date, and equal if it is beyond doubt."""

    dmy: date | None
    mdy: date | None

    def under(self, order: Order) -> date | None:
        """The date in that order."""
        return self.dmy if order == "dmy" else self.mdy


@cache
def _months() -> dict[str, int]:
    return {key(name): month for month, names in enumerate(config("phrases")["months"], 1) for name in names}


def _date(year: str, month: str | int, day: str, future: bool) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or len(str(month)) > 2:
        return None
    century = 0
    if len(year) == 2:
        century = 2000 if future or int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


@lru_cache(maxsize=65_536)
def readings(text: str, future: bool = False) -> Readings:
    """What a cell could mean. With `future`, as for maturities, a two-digit year is always 20xx."""
    text = re.sub(_TIME, "", text[:100].strip())
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text, re.ASCII):  # a spreadsheet's day number
        serial = date(1899, 12, 30) + timedelta(days=int(text[:5]))
        return Readings(serial, serial)
    if re.fullmatch(r"(19|2\d)\d{6}", text, re.ASCII):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"[0-9]+|[a-z]+", " ".join(words(text)))
    numbers = [part for part in parts if part.isdigit()]
    months = [_months()[part] for part in parts if part in _months()]
    reading = None
    if len(numbers) == 2 and months:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        reading = _date(year, months[-1], day, future)
    elif len(numbers) == len(parts) == 3:
        first, second, third = numbers
        if len(first) != 4:
            return Readings(_date(third, second, first, future), _date(third, first, second, future))
        reading = _date(first, second, third, future)
    return Readings(reading, reading)


def parse_date(text: str) -> date:
    """A date that stands alone, as in YAML or a flag. With no others to go by, it has to be beyond doubt."""
    with suppress(ValueError):
        return datetime.fromisoformat(text.replace("/", "-")).date()
    has_century = re.search(r"(?<!\d)\d{4}(?!\d)", text)
    dates = set(readings(text)) - {None} if has_century else set()
    if len(dates) != 1:
        fault = "could be day first or month first" if dates else "is not a date"
        raise ValueError(f"{quoted(text)} {fault}. Write it like 2026-06-30")
    return cast(date, dates.pop())


def evidence(texts: Iterable[str]) -> tuple[list[Order], str | None]:
    """The orders that some date demands, the commoner first, and a date that could be read both ways."""
    votes: dict[Order, int] = {"dmy": 0, "mdy": 0}
    doubtful = None
    for text in texts:
        dmy, mdy = readings(text)
        if dmy and mdy:
            doubtful = doubtful or (text if dmy != mdy else None)
        elif dmy or mdy:
            votes["dmy" if dmy else "mdy"] += 1
    return sorted((order for order in votes if votes[order]), key=lambda order: -votes[order]), doubtful
