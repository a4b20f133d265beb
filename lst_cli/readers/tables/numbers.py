"""Numbers as tables write them. The decimal mark is decided once, from all of a table's cells.

A column is held as one string, a cell a line. With every digit made a 9, a million cells have only a few dozen
shapes, and each shape is judged once.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats
from lst_cli.core.word_lists import composed
from lst_cli.models.currencies import CODES, SIGNS
from lst_cli.readers.formats.grid import Block, Exact

Mark = Literal["point", "comma"]

_EXACT_INTEGERS = 2**53
_NINES = str.maketrans("012345678", "9" * 9)
_TYPOGRAPHY = {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u200b": "", "−": "-", "–": "-", "—": "-", "’": "'"}
_CURRENCY = "|".join([*(re.escape(sign) + r"\.?" * sign.isalpha() for sign in SIGNS), *sorted(CODES)])
_SHAPE = (
    rf"'?([-+(\s]*)({_CURRENCY})?([-+(\s]*)"  # signs and a currency before the digits
    r"([9.,](?:[9.,' ]*[9.,])?)([eE][-+]?9+)?"
    rf"([-)\s]*)(%|bps?|{_CURRENCY}|[kKMB]|[bm]n?|Mio\.?|Mrd\.?|mln)?([-)\s]*)[*#^@†]*"  # and after them
)
_POINT = r"(9*|9{1,3}(,999)+|9{1,2}(,99)+,999|9{1,3}( 999)+|9{1,3}('999)+)(\.9*)?"
_DIVISORS = {"%": 100, "bp": 1e4, "bps": 1e4, "K": 1e-3, "k": 1e-3}
_DIVISORS |= dict.fromkeys(("M", "m", "mn", "mln", "Mio", "Mio."), 1e-6)
_DIVISORS |= dict.fromkeys(("B", "b", "bn", "Mrd", "Mrd."), 1e-9)
_BLANK = (
    r"(?i)[$€£]?\s*-*|[@*^†‡~]+|##?|\([a-z]\)|[<≤]\s*[9.,]+\s*%?"  # dashes, footnote marks, and a bound such as <0.01%
    r"|nil|null|none|#?n\.?/?\s?a\.?|#n/a.*|n\.?/?[dvc]\.?|k\.?\s?a\.?|n\.?v\.?t\.?"
)


class Form(NamedTuple):
    """How cells of one shape read."""

    marks: frozenset[Mark]  # under which it is a number; none if it is text
    blank: bool = False
    doubtful: bool = False  # valid under both marks, with different values
    digits: slice = slice(0)
    sign: int = 1
    divisor: float = 1  # 100 for %, 10,000 for bp, a thousandth for K
    currency: str | None = None  # blank for a sign that names none


@lru_cache(maxsize=4096)
def _form(shape: str) -> Form:
    if len(shape) > 400:
        return Form(frozenset())
    if re.fullmatch(_BLANK, shape.strip()):
        return Form(frozenset(("point", "comma")), blank=True)
    match = re.fullmatch(_SHAPE, shape)
    if not match or "9" not in match[4]:
        return Form(frozenset())
    opening, leading_currency, inner, figure, exponent, after, unit, closing = match.groups("")
    if figure[-1] in ".,":  # 2.000,- has no cents, and is no debt
        after = after.lstrip("-")
    signs = "".join((opening + inner + after + closing).split())
    if signs not in ("", "+", "-", "()"):
        return Form(frozenset())
    readings: dict[Mark, str] = {"point": figure, "comma": figure.translate(str.maketrans(".,", ",."))}
    marks = frozenset(mark for mark, core in readings.items() if re.fullmatch(_POINT, core))
    has_mark = "." in figure or "," in figure
    if exponent and len(marks) == 2 and has_mark:  # nobody groups thousands before an exponent
        marks = frozenset(["point" if "." in figure else "comma"])
    divisor = _DIVISORS.get(unit, 1)
    currency = (leading_currency or (unit if divisor == 1 else "")).rstrip(".")
    return Form(
        marks,
        doubtful=len(marks) == 2 and has_mark,
        digits=slice(match.start(4), match.end(4) + len(exponent)),
        sign=-1 if signs in ("-", "()") else 1,
        divisor=divisor,
        currency=SIGNS.get(currency, currency) if currency else None,
    )


def _tidy(text: str) -> str:
    if not text.isascii():
        text = composed(text)
        for odd, plain in _TYPOGRAPHY.items():
            text = text.replace(odd, plain)
    return text


def form_of(cell: str) -> Form:
    """How one cell reads."""
    return _form(_tidy(cell).translate(_NINES))


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    form = form_of(cell)
    return bool(form.marks) and not form.blank


def whole_digits(cell: str) -> str:
    """A number's digits, less what are plainly its decimals."""
    return re.sub(r"[.,](?:\d{1,2}|\d{4,})\D*$|^\D*0[.,].*|\D", "", cell)


def pack(cells: Sequence[str], typed: bool = False) -> str:
    """Cells as one string. With `typed`, a workbook's own numbers are written without a mark: 1.5 as 15e-1."""
    if typed:
        cells = [_without_mark(cell) if isinstance(cell, Exact) else cell for cell in cells]
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", " ") for cell in cells)
    return _tidy(text)


def _without_mark(number: str) -> str:
    if number.endswith("%"):
        return _without_mark(number[:-1]) + "%"
    mantissa, _, exponent = number.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    return f"{whole}{fraction}e{int(exponent or 0) - len(fraction)}" if fraction else number


def _read_plain(text: str, cells: Sequence[str] | None = None) -> Floats | None:
    """The fast way, for a column of bare numbers with a point and blanks. None if it is anything else."""
    marks = text.encode().translate(None, b"0123456789\n") if text.isascii() else b"?"
    if marks.translate(None, b".+-eE"):
        return None
    if not marks and "\n\n" not in f"\n{text}\n":  # whole numbers, which numpy reads quickest
        whole = np.fromstring(text, np.int64, sep="\n")
        if whole.max() < _EXACT_INTEGERS:
            return whole.astype(float)
    cells = cells or text.split("\n")
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        pass
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return None


class Packed(NamedTuple):
    """Some of a column's cells as one string, with their values if they are plain numbers with a point."""

    text: str
    plain: Floats | None

    @classmethod
    def of(cls, cells: Sequence[str], typed: bool) -> "Packed":
        """See `pack`."""
        text = pack(cells, typed)
        return cls(text, _read_plain(text, cells))

    def not_numbers(self) -> list[int]:
        """The places of the cells that are blank or text."""
        if self.plain is not None:
            return np.flatnonzero(np.isnan(self.plain)).tolist()
        shapes = self.text.translate(_NINES).split("\n")
        odd = {shape for shape in set(shapes) if not is_number(shape)}
        return [place for place, shape in enumerate(shapes) if shape in odd] if odd else []

    def parse(self, mark: Mark) -> "ParsedNumbers":
        """The cells' values under a decimal mark."""
        if self.plain is not None and (mark == "point" or "." not in self.text):
            return ParsedNumbers(self.plain)
        return parse(self.text, mark)


def packed_column(block: Block, index: int, typed: bool) -> Packed:
    """A whole column of a block, packed once however often it is asked for."""
    if index not in block.packed:
        block.packed[index] = Packed.of(block.column(index), typed)
    packed: Packed = block.packed[index]
    return packed


def evidence(texts: Iterable[str]) -> tuple[Counter[Mark], str | None]:
    """How many cells can only be read with each mark, and one that could be read both ways."""
    votes: Counter[Mark] = Counter()
    doubtful = None
    for text in texts:
        shapes = text.translate(_NINES).split("\n")
        for shape, cells in Counter(shapes).items():
            form = _form(shape)
            if len(form.marks) == 1:
                votes[next(iter(form.marks))] += cells
            elif form.doubtful:
                doubtful = doubtful or text.split("\n")[shapes.index(shape)]
        if doubtful:  # no grouped number starts with a zero
            votes.update("point" if mark == "." else "comma" for mark in re.findall(r"(?<![\d.,])0([.,])\d{3}", text))
    return votes, doubtful


def likelier_mark(votes: Counter[Mark]) -> Mark:
    """The mark that more cells need; a point if they are as many."""
    return "comma" if votes["comma"] > votes["point"] else "point"


class ParsedNumbers(NamedTuple):
    """A column's values, with what its cells said besides."""

    values: Floats  # NaN where blank or unreadable
    divisors: Floats | None = None  # where some cell has a unit; the values are already divided
    unreadable: Sequence[int] = ()
    currencies: frozenset[str] = frozenset()


def joined(parts: Sequence[ParsedNumbers]) -> ParsedNumbers:
    """Consecutive pieces of a column as one."""
    starts = accumulate((part.values.size for part in parts), initial=0)
    divisors = None
    if any(part.divisors is not None for part in parts):
        divisors = np.concatenate(
            [np.ones(part.values.size) if part.divisors is None else part.divisors for part in parts]
        )
    return ParsedNumbers(
        np.concatenate([part.values for part in parts]),
        divisors,
        [start + place for start, part in zip(starts, parts) for place in part.unreadable],
        frozenset().union(*(part.currencies for part in parts)),
    )


def bound_of(cell: str) -> float:
    """The figure in a bound such as `<0.01%`, in percent as these always are; NaN for any other cell."""
    match = re.fullmatch(r"\s*[<≤]\s*(\d*[.,]?\d+)\s*%?\s*", cell)
    return float(match[1].replace(",", ".")) / 100 if match else math.nan


def last_digit(text: str, mark: Mark) -> float:
    """The place to which the first cells of a packed column are written: 0.01 for 12.50."""
    decimals = re.findall(r"(?:\.(\d+)|e-(\d+))" if mark == "point" else r"(?:,(\d+)|e-(\d+))", text[:4000])
    return float(10.0 ** -max((len(digits) or min(int(exponent), 30) for digits, exponent in decimals), default=0))


def parse(text: str, mark: Mark) -> ParsedNumbers:
    """Read a packed column under one decimal mark."""
    shapes = text.translate(_NINES).split("\n")
    forms = {shape: _form(shape) for shape in set(shapes)}
    group, decimal = (",", ".") if mark == "point" else (".", ",")

    def bare(number: str) -> str:
        return number.replace(group, "").replace(" ", "").replace("'", "").replace(decimal, ".")

    wrong = {shape for shape, form in forms.items() if mark not in form.marks}
    values = None if wrong else _read_plain(bare(text))
    if values is not None:
        return ParsedNumbers(values)
    read = [forms[shape] for shape in shapes]
    numbers = [
        math.nan if form.blank or mark not in form.marks else form.sign * float(bare(cell[form.digits]))
        for cell, form in zip(text.split("\n"), read)
    ]
    divisors = np.array([form.divisor for form in read], float)
    return ParsedNumbers(
        np.array(numbers) / divisors,
        divisors if (divisors != 1).any() else None,
        [place for place, shape in enumerate(shapes) if shape in wrong],
        frozenset(form.currency for form in forms.values() if form.currency is not None),
    )


def parse_rates(cells: Sequence[str]) -> ParsedNumbers:
    """Read figures that have no thousands, so that either mark is a decimal one."""
    return parse(pack(cells).replace(",", "."), "point")
