"""Tells an ISIN, a CUSIP and a SEDOL apart. Producers call their own codes ISINs, so the check digit decides."""

import re

from lst_cli.core.arrays import Floats
from lst_cli.models.columns import Texts, text_array
from lst_cli.models.identifiers import is_isin

_ISIN, _CUSIP, _SEDOL = 1, 2, 3  # in field 15
_SEDOL_WEIGHTS = (1, 3, 1, 7, 3, 9, 1)


def checked_codes(ids: Texts, kinds: Floats) -> dict[str, Texts]:
    """The columns `isin`, `cusip` and `sedol`."""
    found = [_classify(code.upper(), kind) for code, kind in zip(ids, kinds.tolist())]
    return {
        field: text_array(code if name == field else "" for name, code in found) for field in ("isin", "cusip", "sedol")
    }


def _classify(code: str, kind: float) -> tuple[str, str]:
    if _is_valid_isin(code):
        return "isin", code
    if kind > _SEDOL:  # one in ten of a producer's own short codes would pass a check by chance
        return "", ""
    if code.isdigit() and kind in (_CUSIP, _SEDOL):  # a spreadsheet drops the leading zeros
        code = code.zfill(9 if kind == _CUSIP else 7)
    return ("cusip", code) if _is_valid_cusip(code) else ("sedol", code) if _is_valid_sedol(code) else ("", "")


def _digit_sum(values: list[int]) -> int:
    """Luhn's sum: every second value from the right is doubled, and all the digits are added up."""
    doubled = (value * (1 + place % 2) for place, value in enumerate(reversed(values)))
    return sum(value // 10 + value % 10 for value in doubled)


def _is_valid_isin(code: str) -> bool:
    if not is_isin(code):
        return False
    return _digit_sum([int(digit) for letter in code for digit in str(int(letter, 36))]) % 10 == 0


def _is_valid_cusip(code: str) -> bool:
    return bool(re.fullmatch(r"[A-Z0-9]{8}[0-9]", code)) and _digit_sum([int(letter, 36) for letter in code]) % 10 == 0


def _is_valid_sedol(code: str) -> bool:
    if not re.fullmatch(r"[0-9B-DF-HJ-NP-TV-Z]{6}[0-9]", code):
        return False
    return sum(int(letter, 36) * weight for letter, weight in zip(code, _SEDOL_WEIGHTS)) % 10 == 0
