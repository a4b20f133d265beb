"""Columns whose headers say nothing, but whose cells show them to be the values, the weights or the categories."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask, divide, filled
from lst_cli.core.word_lists import split_capitals
from lst_cli.models.columns import Texts, text_array
from lst_cli.readers.tables import numbers
from lst_cli.readers.tables.header import VAGUE
from lst_cli.readers.tables.layout import Layout
from lst_cli.readers.tables.request import TableRequest
from lst_cli.readers.tables.units import qualifiers
from lst_cli.readers.vocabulary import class_words, mentions

_ROWS = 300  # that are looked at
_ACCRUED = 0.06  # how far a bond's value may be from its clean price
_NEAR = 0.02  # and any other figure from the one that it goes with
_MOST_CATEGORIES = 25
_LABEL_WORDS = 4


def unnamed_columns(layout: Layout, request: TableRequest) -> dict[str, str]:
    """The header of each such column, by its field."""
    sample = _Sample(layout)
    columns, headers = sample.columns, {}
    if not sample.unread:
        return {}
    values = sample.field("market_value", "local_value")
    if "market_value" not in columns or columns["market_value"].rank >= VAGUE:
        for field, index in _value_columns(sample).items():
            headers[field], values = sample.unread[index], sample.figures(index)
    for index, header in sample.unread.items():
        if "weight" not in columns and _is_weight(sample, index, values):
            headers.setdefault("weight", header)
        elif _is_category(sample.cells[index]):
            headers.setdefault("category", header)
    taken = {*request.options.columns, *(name for name, column in columns.items() if column.rank < VAGUE)}
    if not taken.isdisjoint(("market_value", "local_value")):
        taken.add("local_value")
    return {field: header for field, header in headers.items() if field not in taken}


class _Sample:
    """The first rows of a sheet's first table."""

    def __init__(self, layout: Layout) -> None:
        section = next(section for section in layout.sections if section.rows)
        header = section.header
        self.columns, self.cells = header.columns, [cells[:_ROWS] for cells in section.first_cells]
        self.size, self._typed = len(self.cells[0]), not layout.sheet.delimiter
        known = {*header.passed_over, *(column.index for column in header.columns.values())}
        self.unread = {
            index: text for index, text in enumerate(header.cells[: len(self.cells)]) if text and index not in known
        }

    @cached_property
    def _mark(self) -> numbers.Mark:
        votes = numbers.evidence(numbers.pack(cells, self._typed) for cells in self.cells)[0]
        return numbers.likelier_mark(votes)

    def figures(self, index: int) -> Floats:
        return np.abs(numbers.parse(numbers.pack(self.cells[index], self._typed), self._mark).values)

    def field(self, *names: str) -> Floats:
        """The figures of the first of these fields that the table has."""
        read = [self.columns[name].index for name in names if name in self.columns]
        return self.figures(read[0]) if read and read[0] < len(self.cells) else np.full(self.size, np.nan)

    def currencies(self) -> Texts:
        column = self.columns.get("trading_currency") or self.columns.get("currency")
        return text_array(self.cells[column.index] if column and column.index < len(self.cells) else [""] * self.size)


def _value_columns(sample: _Sample) -> dict[str, int]:
    """The columns that are quantity times price on most rows, or a hundredth of it: converted, or as it stands."""
    units = sample.field("quantity", "units_or_face", "face_value", "face_or_notional")
    priced = units * sample.field("price") * filled(sample.field("multiplier"), 1.0)
    known = priced > 0
    rate = filled(sample.field("fx_rate"), 1.0)
    currency = sample.currencies()
    best: dict[str, tuple[float, int]] = {}
    for index, header in sample.unread.items() if known.any() else ():
        if mentions(split_capitals(header), "other_amounts"):
            continue
        units_of = qualifiers(header)
        ratio = divide(sample.figures(index) * (units_of.scale or 1), priced, np.nan)
        plain = _gap(ratio)
        converted = np.fmin(_gap(ratio * rate), _gap(divide(ratio, rate, np.nan)))
        gaps = filled(np.fmin(plain, converted), 1.0)[known]
        if 2 * (gaps < 1).sum() > gaps.size:
            is_local = currency.any() and set(currency[plain < 1]) == set(currency[known])
            is_local = is_local and not (converted < plain).any() and not units_of.currency
            field = "local_value" if is_local else "market_value"
            best[field] = min(best.get(field, (1.0, index)), (float(gaps.mean()), index))
    return {field: best[field][1] for field in sorted(best)}


def _gap(ratio: Floats) -> Floats:
    """How far each ratio is from 1 or a hundredth, as a share of what is allowed; at most 1."""
    return np.asarray(np.minimum(np.minimum(np.abs(ratio - 1) / _NEAR, np.abs(ratio * 100 - 1) / _ACCRUED), 1))


def _is_weight(sample: _Sample, index: int, values: Floats) -> bool:
    """Whether a column has percent signs or is called a weight, and is in step with values that differ."""
    header, text = sample.unread[index], "\n".join(sample.cells[index])
    is_marked = "%" in text or qualifiers(header).divisor == 100 or "weight" in header.lower()
    if not is_marked or mentions(split_capitals(header), "other_amounts"):
        return False
    weight, valued = sample.figures(index), values > 0
    both: Mask = valued & (weight > 0)
    if both.sum() < 2 or values[both].max() < (1 + 5 * _NEAR) * values[both].min():
        return False
    expected = values * weight[both].sum() / values[both].sum()
    rounding = numbers.last_digit(text, "comma" if "," in text else "point") / (100 if "%" in text else 1) / 2
    in_step = np.abs(weight - expected) <= _NEAR * expected + rounding
    return bool(in_step[valued].mean() > 0.75 and weight[both].max() > 10 * rounding)


def _is_category(cells: Sequence[str]) -> bool:
    """Whether a column has a few short labels, of which some but not all are for what is owed."""
    labels = set(cells) - {""}
    if len(labels) > _MOST_CATEGORIES or any(len(label.split()) > _LABEL_WORDS for label in labels):
        return False
    return 0 < sum(map(class_words("accruals").within, labels)) < len(labels)
