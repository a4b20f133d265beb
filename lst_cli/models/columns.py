"""Rows held as one array a field, which is how a million positions fit in memory."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.models.position import ASSET_CLASSES

Texts = NDArray[np.object_]
_EPOCH = date(1970, 1, 1)


class Columns:
    """Text columns hold str, blank as ''. All others hold floats, blank as NaN: see `encode`."""

    def __init__(self, size: int, data: dict[str, NDArray[Any]] | None = None) -> None:
        self.size = size
        self.data = data or {}

    def __contains__(self, field: str) -> bool:
        return field in self.data

    def numbers(self, field: str) -> Floats:
        """A column of numbers; all blank if there is none."""
        return self.data[field] if field in self.data else np.full(self.size, np.nan)

    def texts(self, field: str) -> Texts:
        """A column of text; all blank if there is none."""
        return self.data[field] if field in self.data else np.full(self.size, "", object)

    def has(self, *fields: str) -> Mask:
        """The rows that have any of these fields."""
        found = np.zeros(self.size, bool)
        for field in fields:
            if field in self.data:
                found |= present(self.data[field])
        return found

    def is_class(self, *names: str) -> Mask:
        """The rows in any of these asset classes. A row without a class is `other`."""
        codes = self.numbers("asset_class")
        found = np.isnan(codes) if "other" in names else np.zeros(self.size, bool)
        for name in names:
            found |= codes == ASSET_CLASSES.index(name)
        return found

    def put(self, field: str, rows: Mask, values: Any) -> None:
        """Set a field on some rows, from one value or from a whole column."""
        is_text = isinstance(values, str) or getattr(values, "dtype", None) == np.dtype(object)
        self.data[field] = np.where(rows, values, self.texts(field) if is_text else self.numbers(field))

    def take(self, rows: Mask | Ints) -> "Columns":
        """A copy with only these rows."""
        index = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Columns(index.size, {field: column[index] for field, column in self.data.items()})


def stack(parts: Sequence[Columns]) -> Columns:
    """Several sets of rows as one."""
    if len(parts) == 1:
        return parts[0]
    is_text = {field: column.dtype == object for part in parts for field, column in part.data.items()}
    data = {
        field: np.concatenate([part.texts(field) if text else part.numbers(field) for part in parts])
        for field, text in is_text.items()
    }
    return Columns(sum(part.size for part in parts), data)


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
