"""Rows held as one array a field, which is how a million positions fit in memory."""

import math
from collections.abc import Callable, Container, Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.models.asset_classes import ASSET_CLASSES, BOND_CLASSES

Texts = NDArray[np.object_]
_EPOCH = date(1970, 1, 1)


@lru_cache(maxsize=64)
def _shared_blank(size: int, dtype: type) -> NDArray[Any]:
    """A column of blanks that takes no memory, and can't be written to."""
    return np.broadcast_to(np.array("" if dtype is object else np.nan, dtype), size)


class ColumnSet:
    """Columns of one length. Text is held as str, blank as ''; all else as floats, blank as NaN: see `encode`."""

    def __init__(self, size: int, data: dict[str, NDArray[Any]] | None = None) -> None:
        self.size = size
        self.data = data or {}

    def __contains__(self, field: str) -> bool:
        if field in self.data:
            return True
        if not self.knows(field):
            raise KeyError(f"there is no field {field!r}")
        return False

    def knows(self, field: str) -> bool:
        """Whether there could be a column of this name. Asking for any other is a bug, not a blank."""
        return True

    def _blank(self, dtype: type) -> NDArray[Any]:
        return _shared_blank(self.size, dtype)

    def numbers(self, field: str) -> Floats:
        """A column of numbers; all blank if there is none."""
        return self.data[field] if field in self else self._blank(float)

    def texts(self, field: str) -> Texts:
        """A column of text; all blank if there is none."""
        return self.data[field] if field in self else self._blank(object)

    def has(self, *fields: str) -> Mask:
        """The rows that have any of these fields."""
        given = None
        for field in fields:
            if field in self:
                given = present(self.data[field]) if given is None else given | present(self.data[field])
        return np.zeros(self.size, bool) if given is None else given

    def which_of(self, *fields: str) -> list[str]:
        """Those of these fields that have a column."""
        return [field for field in fields if field in self]

    def first_text(self, *fields: str) -> Texts:
        """Each row's text in the first of these fields in which it has one."""
        texts = np.full(self.size, "", object)
        for field in self.which_of(*fields):
            texts = np.where(present(texts), texts, self.data[field])
        return texts

    def is_class(self, *names: str) -> Mask:
        """The rows in any of these asset classes. A row without a class is `other`."""
        if "asset_class" not in self.data:
            return np.full(self.size, "other" in names)
        codes = self.data["asset_class"]
        in_class: Mask = codes == ASSET_CLASSES.index(names[0]) if names else np.zeros(self.size, bool)
        for name in names[1:]:
            in_class |= codes == ASSET_CLASSES.index(name)
        return in_class | np.isnan(codes) if "other" in names else in_class

    @property
    def is_bond(self) -> Mask:
        """The rows in a class of bonds, and those in no class of their own that have a maturity or a face value."""
        if "maturity" not in self.data and "face_value" not in self.data:
            return self.is_class(*BOND_CLASSES)
        return self.is_class(*BOND_CLASSES) | (self.is_class("other") & self.has("maturity", "face_value"))

    @property
    def is_option(self) -> Mask:
        """The derivatives that say they are options, or show it. A delta near 1 alone is a future's or a swap's."""
        if not any(field in self.data for field in ("option", "option_type", "delta", "implied_volatility")):
            return np.zeros(self.size, bool)
        said, delta = self.numbers("option"), np.abs(self.numbers("delta"))
        shown = (delta < 0.9) | (delta > 1.1) | ((delta < 1) & self.has("strike")) | self.has("implied_volatility")
        return np.asarray(self.is_class("derivative") & ((said == 1) | self.has("option_type") | (shown & (said != 0))))

    def _taken(self, rows: Mask | Ints | slice) -> tuple[int, dict[str, NDArray[Any]]]:
        index = np.flatnonzero(rows) if not isinstance(rows, slice) and rows.dtype == bool else rows
        size = len(range(self.size)[index]) if isinstance(index, slice) else index.size
        return size, {field: column[index] for field, column in self.data.items()}


class Columns(ColumnSet):
    """A table's rows while they are being read, which may still be changed. `fields`, if given, are all it can have."""

    def __init__(
        self, size: int, data: dict[str, NDArray[Any]] | None = None, fields: Container[str] | None = None
    ) -> None:
        super().__init__(size, data)
        self.fields = fields

    def knows(self, field: str) -> bool:
        return self.fields is None or field in self.fields

    def _blank(self, dtype: type) -> NDArray[Any]:
        return _shared_blank(self.size, dtype).copy()

    def put(self, field: str, rows: Mask, values: Any) -> None:
        """Set a field on some rows, from one value or from a whole column."""
        self.data[field] = overlay(self, field, rows, values)

    def take(self, rows: Mask | Ints) -> "Columns":
        """A copy with only these rows."""
        return Columns(*self._taken(rows), self.fields)

    def copy(self) -> "Columns":
        """Rows whose columns can be replaced without touching these. The arrays are shared."""
        return Columns(self.size, dict(self.data), self.fields)


def overlay(columns: ColumnSet, field: str, rows: Mask, values: Any) -> NDArray[Any]:
    """A column with other values on some rows."""
    is_text = isinstance(values, str) or getattr(values, "dtype", None) == np.dtype(object)
    return np.where(rows, values, columns.texts(field) if is_text else columns.numbers(field))


def stack(parts: Sequence[ColumnSet]) -> Columns:
    """Several sets of rows as one."""
    if len(parts) == 1:
        return Columns(parts[0].size, dict(parts[0].data))
    is_text = {field: column.dtype == object for part in parts for field, column in part.data.items()}
    data = {
        field: np.concatenate([part.texts(field) if text else part.numbers(field) for part in parts])
        for field, text in is_text.items()
    }
    return Columns(sum(part.size for part in parts), data)


@lru_cache(maxsize=64)
def _shared_zeros(size: int) -> Floats:
    return np.broadcast_to(0.0, size)


def run_numbers(lengths: Sequence[int]) -> Floats:
    """For each row, the number of the run that it is in. One run takes no memory."""
    if len(lengths) == 1:
        return _shared_zeros(lengths[0])
    return np.repeat(np.arange(len(lengths), dtype=float), lengths)


def last_marked(marked: Mask) -> Ints:
    """For each row, the nearest marked one at or above it; the first row where there is none."""
    return np.maximum.accumulate(np.where(marked, np.arange(marked.size), 0))


def present(column: NDArray[Any]) -> Mask:
    """The cells that are not blank."""
    return np.asarray(column != "") if column.dtype == object else ~np.isnan(column)


def text_array(cells: Iterable[str], size: int = -1) -> Texts:
    """A text column."""
    return np.fromiter(cells, object, size)


class _Converted(dict[str, Any]):
    def __init__(self, convert: Callable[[str], Any]) -> None:
        self._convert = convert

    def __missing__(self, cell: str) -> Any:
        self[cell] = self._convert(cell)
        return self[cell]


def map_distinct(column: Texts | Sequence[str], convert: Callable[[str], Any], dtype: type = float) -> NDArray[Any]:
    """Convert a text column, calling `convert` once for each distinct cell."""
    return np.fromiter(map(_Converted(convert).__getitem__, column), dtype, len(column))


def factorize(cells: Sequence[Any]) -> tuple[Ints, list[Any]]:
    """A number for each cell, and the distinct cells in order of first appearance."""
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells)), list(codes)


def encode(field: str, value: Any) -> Any:
    """A parsed value as a column holds it: a class by its place in ASSET_CLASSES, a date in days since 1970."""
    if field == "asset_class":
        return float(ASSET_CLASSES.index(value))
    if isinstance(value, bool):
        return float(value)
    return day_number(value) if isinstance(value, date) else value


def day_number(day: date) -> float:
    """Days since 1970."""
    return float((day - _EPOCH).days)


def to_date(days: float) -> date:
    """The date that a column holds as days since 1970."""
    return _EPOCH + timedelta(days=float(days))


def class_names(codes: Floats) -> list[str]:
    """The names of asset classes; `other` where there is none."""
    return ["other" if math.isnan(code) else ASSET_CLASSES[int(code)] for code in codes.tolist()]
