"""Each row of the template as position fields, its class from its CIC. Derivatives are completed in `legs`."""

import math
import re
from collections.abc import Mapping
from datetime import date

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled, size_ratio
from lst_cli.models.asset_classes import BOND_CLASSES
from lst_cli.models.columns import Columns, Texts, day_number, encode, map_distinct, present, text_array
from lst_cli.models.identifiers import is_isin
from lst_cli.models.position import LONGEST_DEPOSIT
from lst_cli.models.ratings import RATING
from lst_cli.readers.formats.tpt.records import Records
from lst_cli.readers.formats.tpt.template import CIC, Field

DERIVATIVES = tuple("ABCDEF")  # futures, calls, puts, swaps, forwards and credit derivatives
# By the last two characters of the CIC, else by the first of those two. All else is `other`.
_CLASSES = (
    {"1": "sovereign", "2": "corporate", "3": "equity", "4": "fund", "6": "securitized"}
    | dict.fromkeys(("43", "7", "71", "72", "73", "74"), "cash")
    | dict.fromkeys(("75", "76", "77", "78", "79"), "other")
    | dict.fromkeys(DERIVATIVES, "derivative")
)
_SEGMENTS = {
    "13": "municipal",
    "14": "municipal",
    "22": "convertible",
    "23": "money_market",
    "24": "money_market",
    "26": "covered",
    "27": "covered",
    "43": "money_fund",
    "47": "private",
}
DEPOSITS = ("73", "74")
_CLOSED_FUNDS = ("45", "46", "47", "48")  # property, hedge, private equity and infrastructure funds
_NOTES_AND_LOANS = ("5", "8")
_STEPS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
_CUSIP, _SEDOL = 2, 3  # in field 15
_SEDOL_WEIGHTS = (1, 3, 1, 7, 3, 9, 1)


def categories(records: Records) -> Texts:
    """The CIC's last two characters; without a CIC, the one character of field 131; else blank."""
    by_cic = map_distinct(records.upper(Field.CIC), category_of, object)
    by_category = map_distinct(records.upper(Field.CATEGORY), _listed_category, object)
    return np.where(present(by_cic), by_cic, by_category)


def category_of(cic: str) -> str:
    """What a CIC says of the instrument, after the place where it is listed."""
    return cic[2:].rstrip("#X") if CIC.fullmatch(cic) else ""


def _listed_category(cell: str) -> str:
    code = cell.replace(".", " ").replace("-", " ").partition(" ")[0]
    return code[0] if code in ("3L", "3X") or (len(code) == 1 and code in "0123456789ABCDEFL") else ""


def among(codes: Texts, wanted: tuple[str, ...]) -> Mask:
    """The rows whose code starts with one of these."""
    return map_distinct(codes, lambda code: code.startswith(wanted), bool)


def read_rows(records: Records, category: Texts, own_classes: Mapping[str, str], day: date | None) -> Columns:
    """The fields that a row gives by itself. `own_classes` are the user's, by whole CIC or by category."""
    rows = Columns(records.size, {"line": records.lines.astype(float), "asset_class": _classes(category, _CLASSES)})
    maturity = records.days(Field.MATURITY)
    # Cash with no maturity, or with one so far off that it looks like a placeholder, would be spent on day 1.
    is_near = maturity - (day_number(day) if day else np.nan) <= LONGEST_DEPOSIT
    rows.put("asset_class", (category == "74") & ~is_near, encode("asset_class", "other"))
    own = {label.upper(): name for label, name in own_classes.items()}
    if own:
        chosen = filled(_classes(records.upper(Field.CIC), own, None), _classes(category, own, None))
        rows.data["asset_class"] = filled(chosen, rows.data["asset_class"])
    rows.data |= _checked_codes(records.text(Field.ID), records.choice(Field.ID_KIND))
    rows.data |= {
        "id": records.text(Field.ID),
        "name": records.text(Field.NAME),
        "issuer": records.text(Field.ISSUER),
        "country": records.upper(Field.COUNTRY),
        "currency": records.text(Field.CURRENCY),
        "market_value": records.number(Field.VALUE),
        "quantity": np.where(rows.is_class("cash") & (category != "43"), np.nan, records.number(Field.QUANTITY)),
        "rating": filled(map_distinct(records.text(Field.RATING), _notch), step_ratings(records, Field.CREDIT_STEP)),
    }
    _add_debt_terms(rows, records, category, maturity)
    _mark_held_funds(rows, records)
    rows.data["segment"] = _segments(rows, records, category)
    in_default = among(records.upper(Field.REDEMPTION), ("DEFAULT",))
    rows.put("restricted", among(category, _CLOSED_FUNDS) | in_default, 1.0)
    pledge = records.choice(Field.PLEDGED)
    pledged = (pledge >= 1) & (pledge <= 4)
    if pledged.any():
        rows.data["pledged"] = pledged.astype(float)
    return rows


def _classes(codes: Texts, names: Mapping[str, str], default: str | None = "other") -> Floats:
    def find(code: str) -> float:
        name = names.get(code) or (names.get(code[:1]) if len(code) <= 2 else None) or default
        return encode("asset_class", name) if name else math.nan

    return map_distinct(codes, find)


def _notch(rating: str) -> float:
    try:
        return RATING.parse(rating)
    except ValueError:  # a short-term rating, or words such as "no rating available": the credit step decides
        return math.nan


def step_ratings(records: Records, field: Field) -> Floats:
    """The rating in the middle of each credit quality step of Solvency II. Step 9 is none."""
    steps, ratings = records.choice(field), np.full(records.size, np.nan)
    for step, name in enumerate(_STEPS):
        ratings[steps == step] = RATING.parse(name)
    return ratings


def _mark_held_funds(rows: Columns, records: Records) -> None:
    """Field 95 names the held fund whose row this is. On the rest, a 0 or the portfolio's own code is none."""
    code = records.upper(Field.HELD_FUND)
    is_inside = map_distinct(code, lambda cell: bool(cell.strip("0.")), bool)
    is_inside &= ~np.isin(code, list(set(records.upper(Field.PORTFOLIO)))) & (code != records.upper(Field.ID))
    rows.put("inside_fund", is_inside, records.text(Field.HELD_FUND))


def _add_debt_terms(rows: Columns, records: Records, category: Texts, maturity: Floats) -> None:
    """Only debt gets a face value and a maturity, since those would make a bond of a margin account or a receivable."""
    is_debt = rows.is_class(*BOND_CLASSES) | (rows.is_class("other") & among(category, _NOTES_AND_LOANS))
    face, coupon = records.number(Field.LOCAL_FACE), records.number(Field.COUPON) / 100
    rate_type, frequency = records.upper(Field.RATE_TYPE), records.choice(Field.FREQUENCY)
    floats, duration = among(rate_type, ("FL",)), np.abs(records.number(Field.DURATION))
    pays = is_debt | rows.is_class("derivative")
    has_face = is_debt & (np.abs(face) > 0)
    price = 100 * size_ratio(_clean_local_values(records), face)
    rows.put("face_value", has_face, np.copysign(face, rows.numbers("market_value")))
    rows.put("quantity", has_face, np.nan)
    rows.put("price", has_face & (price > 0), price)
    rows.put("maturity", pays | among(category, DEPOSITS), maturity)
    rows.put("coupon", is_debt & (np.abs(coupon) <= 1), coupon)
    rows.put("coupon_frequency", pays & (frequency > 0) & (frequency <= 365), frequency)
    rows.put("inflation_linked", is_debt & among(rate_type, ("INFL",)), 1.0)
    rows.put("floating", is_debt & present(rate_type), floats.astype(float))
    # Producers write 0 for a duration that they haven't worked out. Only a floater can truly have none.
    rows.put("duration", (is_debt | rows.is_class("fund")) & ((duration > 0) | floats), duration)


def _clean_local_values(records: Records) -> Floats:
    """In the bond's own currency, without accrued interest."""
    value, clean = records.number(Field.VALUE), records.number(Field.CLEAN_VALUE)
    rate = size_ratio(records.number(Field.LOCAL_VALUE), value)
    currency = records.text(Field.CURRENCY)
    at_home = present(currency) & (currency == records.text(Field.PORTFOLIO_CURRENCY))
    return filled(records.number(Field.LOCAL_CLEAN_VALUE), clean * np.where(at_home, 1.0, rate))


def _segments(rows: Columns, records: Records, category: Texts) -> Texts:
    segments = map_distinct(category, lambda code: _SEGMENTS.get(code, ""), object)
    segments[rows.is_class("corporate") & (records.upper(Field.COVERED) == "C")] = "covered"
    is_unlisted = among(records.upper(Field.CIC), ("XL", "XT")) | among(records.upper(Field.CATEGORY), ("3X",))
    segments[rows.is_class("equity") & is_unlisted] = "private"
    segments[rows.is_class("other") & among(category, ("7",))] = "collateral"
    segments[rows.is_class("other") & among(category, ("9",))] = "property"
    isin = rows.texts("isin")
    by_treasury = among(isin, ("US912",)) | (~present(isin) & (rows.texts("country") == "US"))
    segments[rows.is_class("sovereign") & ~present(segments) & ~among(category, ("12",)) & by_treasury] = "treasury"
    return segments


def _checked_codes(ids: Texts, kinds: Floats) -> dict[str, Texts]:
    """The columns `isin`, `cusip` and `sedol`. Producers call their own codes ISINs, so the check digit decides."""
    checked = [_kind_of_code(code.upper(), kind) for code, kind in zip(ids, kinds.tolist())]
    return {
        field: text_array(code if name == field else "" for name, code in checked)
        for field in ("isin", "cusip", "sedol")
    }


def _kind_of_code(code: str, kind: float) -> tuple[str, str]:
    if is_isin(code):
        digits = "".join(str(int(letter, 36)) for letter in code)
        if _digit_sum(digits) % 10 == 0:
            return "isin", code
    if kind > _SEDOL:  # one in ten of a producer's own short codes would pass a check by chance
        return "", ""
    if code.isdigit() and kind in (_CUSIP, _SEDOL):  # a spreadsheet drops the leading zeros
        code = code.zfill(9 if kind == _CUSIP else 7)
    if re.fullmatch(r"[A-Z0-9]{8}[0-9]", code) and _digit_sum(code) % 10 == 0:
        return "cusip", code
    if re.fullmatch(r"[0-9B-DF-HJ-NP-TV-Z]{6}[0-9]", code):
        weighted = sum(int(letter, 36) * weight for letter, weight in zip(code, _SEDOL_WEIGHTS))
        if weighted % 10 == 0:
            return "sedol", code
    return "", ""


def _digit_sum(code: str) -> int:
    """Luhn's sum: every second value from the right is doubled, and all the digits are added up."""
    doubled = (int(letter, 36) * (1 + place % 2) for place, letter in enumerate(reversed(code)))
    return sum(value // 10 + value % 10 for value in doubled)
