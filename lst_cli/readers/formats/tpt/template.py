"""The template's fields, which are known by their numbers, and a file's cells under them."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache


class Field(IntEnum):
    """The fields that are read. Amounts are in the portfolio's currency, unless they are `LOCAL`."""

    PORTFOLIO = 1
    PORTFOLIO_NAME = 3
    PORTFOLIO_CURRENCY = 4
    NET_ASSETS = 5
    DATE = 6
    PORTFOLIO_DURATION = 10
    CIC = 12
    ID = 14
    ID_KIND = 15
    GROUP = 16
    NAME = 17
    QUANTITY = 18
    LOCAL_FACE = 19
    CURRENCY = 21
    LOCAL_VALUE = 22
    LOCAL_CLEAN_VALUE = 23
    VALUE = 24
    CLEAN_VALUE = 25
    EXPOSURE = 28
    RATE_TYPE = 32
    COUPON = 33
    RATE_INDEX = 34
    FREQUENCY = 38
    MATURITY = 39
    REDEMPTION = 40
    ISSUER = 46
    COUNTRY = 52
    COVERED = 55
    CREDIT_STEP = 59
    CALL_OR_PUT = 60
    UNDERLYING_CIC = 67
    UNDERLYING_CURRENCY = 71
    UNDERLYING_STEP = 89
    DURATION = 90
    DELTA = 93
    HELD_FUND = 95
    PLEDGED = 106
    RATING = 112
    CATEGORY = 131
    LIABILITY = -17  # 17b


# The Complementary Identification Code of Solvency II: the country of listing, a category and a subcategory.
CIC = re.compile(r"(?i)[A-Z]{2}[0-9A-F][0-9]|[A-Z]{2}[0-9A-F][#X]")
_NUMBERED = re.compile(r"(?i)\s*0*(\d{1,4})([a-z])?(?:\.0)?(?:\s*$|_(?!\d+(?:_|$))|[\s_.:)-]+(?=[^\W\d_]|[%(]))")
_FIELDS = {(str(known.value), ""): known for known in Field} | {("17", "b"): Field.LIABILITY}


@lru_cache(maxsize=4096)
def field_of(header: str) -> Field | None:
    """The field that a header such as `24_…`, `0024_…` or `24. …` names. `8b` is not 8."""
    match = _NUMBERED.match(header[:200].replace("_b_", "b_", header.startswith("17_b_")))
    return _FIELDS.get((match[1], (match[2] or "").lower())) if match else None


@dataclass
class Delivery:
    """The rows of one sheet or file as they are written, in the fields that are read."""

    headers: dict[Field, str]
    cells: dict[Field, list[str]]
    lines: list[int] = field(default_factory=list)
    sheet: str | None = None
