"""The coupon and the maturity in a name, such as `7.10% GOI (MD 08/04/2034)` or `T 4 1/4 05/15/35`."""

import re
from calendar import monthrange
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lst_cli.core import dates
from lst_cli.core.arrays import Mask
from lst_cli.core.formatting import count
from lst_cli.models.columns import day_number
from lst_cli.readers.tables.table import ReadTable

_HIGHEST = 30  # percent: a higher figure is no coupon
_CLUE = re.compile(r"(?i)\d(?:[-/.,]| ?[%⅛¼⅜½⅝¾⅞]| ?pct| perp| ?[a-z]{3,9} ?\d\d)|20[2-9]\d")  # a quick sieve
_FRACTIONS = str.maketrans({"⅛": " 1/8", "¼": " 1/4", "⅜": " 3/8", "½": " 1/2", "⅝": " 5/8", "¾": " 3/4", "⅞": " 7/8"})
_DASH_BEFORE_DATE = re.compile(r"(?:(?<!\d)-|(?<=\d{4})[-/])(?=\d\d?[-/.]\w{1,3}[-/.]\d)")
_RATE = r"(?<![\d.,/+])(?<!\+ )(\d{1,2}(?:[.,]\d+)?)(?: +(\d/[248]))?"
_COUPON = re.compile(rf"(?i){_RATE}(?: ?(?:%|pct\b)|(?<![a-z]\d) +(?=\0|perp))")  # \0 stands for a date
_MONTH_OR_YEAR = re.compile(r"(?<![\d.,/-])(?:(\d\d?)[-/]|20\d\d[-/])?(20[2-9]\d|21\d\d)(?![\d%]|[.,]\d)")
_SHORT_YEARS = re.compile(r"(?<![\d.,/-])(?:20)?\d\d[-/](\d\d)(?![\d.,%/-])")


class NameTerms(NamedTuple):
    """What a name shows. `by` is the end of the month or the year that it gives without a day."""

    coupon: float | None = None
    dates: tuple[str, ...] = ()
    by: date | None = None
    floats: bool = False
    is_perpetual: bool = False

    @property
    def pays(self) -> bool:
        """Whether it shows interest."""
        return self.coupon is not None or self.floats

    @property
    def ends(self) -> bool:
        """Whether it shows when it repays, or that it never does."""
        return bool(self.dates or self.by or self.is_perpetual)


@lru_cache(maxsize=65_536)
def terms_in(name: str) -> NameTerms:
    """Read a security's name."""
    if not _CLUE.search(name):
        return NameTerms()
    rest, written_dates = _DASH_BEFORE_DATE.sub(" ", name[:200].translate(_FRACTIONS)), []
    for text in re.findall(rf"(?=({dates.IN_TEXT}))", rest):
        is_whole = len(re.findall(r"[^\W\d_]+", text)) < 4 and not text.isdigit()
        if is_whole and text in rest and any(dates.readings(text, True)):
            rest = rest.replace(text, "\0")
            written_dates.append(text)
    coupon = None
    if rate := _COUPON.search(rest):
        coupon = float(rate[1].replace(",", ".")) + float(Fraction(rate[2] or 0))
        rest = rest.replace(rate[0], " ")
    ends = [_last_day(int(year), int(month or 12)) for month, year in _MONTH_OR_YEAR.findall(rest)]
    ends += [
        _last_day(2000 + int(year), 12) for year in _SHORT_YEARS.findall(rest) if not written_dates and int(year) > 19
    ]
    return NameTerms(
        coupon / 100 if coupon is not None and coupon <= _HIGHEST else None,
        tuple(written_dates),
        max(ends, default=None),
        floats=re.search(r"\bFRN\b", rest) is not None,
        is_perpetual=re.search(r"(?i).\bperp(etual)?\b", rest) is not None,
    )


def _last_day(year: int, month: int) -> date:
    month = month if 1 <= month <= 12 else 12
    return date(year, month, monthrange(year, month)[1])


def fill_from_names(table: ReadTable, bonds: Mask, deposits: Mask, order: dates.Order | None) -> None:
    """Fill blank maturities of both, and blank coupons of the bonds with a fixed rate.

    What is in doubt counts as late as it can be: the later of two dates, and the end of a month or a year.
    """
    rows = table.rows
    lacks_coupon = bonds & ~rows.has("coupon") & (rows.numbers("floating") != 1)
    lacks_maturity = (bonds | deposits) & ~rows.has("maturity")
    wanted = np.flatnonzero(lacks_coupon | lacks_maturity).tolist() if "name" in rows else []
    names = rows.texts("name")
    read = {row: terms_in(names[row]) for row in wanted if _CLUE.search(names[row])}
    orders = [order] if order else dates.evidence(text for terms in read.values() for text in terms.dates)[0]
    coupon, maturity = np.full(rows.size, np.nan), np.full(rows.size, np.nan)
    for row, terms in read.items():
        coupon[row] = np.nan if terms.coupon is None else terms.coupon
        days = [day for text in terms.dates for day in _days(text, orders)]
        if terms.by and bonds[row] and (terms.by.year > max(days).year if days else terms.pays):
            days = [terms.by]
        if days and not terms.is_perpetual:
            maturity[row] = day_number(max(days))
    filled = np.zeros(rows.size, bool)
    for field, lacks, column in (("coupon", lacks_coupon, coupon), ("maturity", lacks_maturity, maturity)):
        shown = lacks & ~np.isnan(column)
        if shown.any():
            rows.put(field, shown, column)
            filled |= shown
    if filled.any():
        table.notes.append(
            f"In {table.file}, the names give a coupon or a maturity for {count(int(filled.sum()), 'row')}."
        )


def _days(text: str, orders: list[dates.Order]) -> list[date]:
    both = dates.readings(text, True)
    agreed = both.under(orders[0]) if len(orders) == 1 else None
    return [agreed] if agreed else [day for day in both if day]
