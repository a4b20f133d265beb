"""Whether a row's figure is the sum of a run of its neighbours. Runs start and end at headings and at totals."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask

_EDGES_TRIED = 200
_EXACT, _ROUNDED = 1e-6, 5e-4  # relative: for finding a total, and for checking a stated one
_NEAR = 0.01  # a run that is this near to a total is the one that it means
_MOST_ROWS = 2000  # that are tried as a group's own
_WHOLE = 0.005  # how near the rest have to come to the whole


def is_beyond_chance(figure: float) -> bool:
    """Whether a figure has so many digits that it would not equal a sum by accident."""
    return len(f"{abs(figure):.12g}".partition("e")[0].replace(".", "").strip("0")) >= 6


class Sums:
    """Running sums of a column, from which rows are left out as they prove to be totals."""

    def __init__(self, values: Floats, edges: Sequence[int]) -> None:
        self._values = np.nan_to_num(values)
        self._edges: Ints = np.unique([0, values.size, *edges])
        self._sums = np.concatenate(([0.0], np.cumsum(self._values)))[self._edges]  # of the rows before each edge
        self._counts = self._edges.copy()
        self._unit = 1.0 if (self._values == np.round(self._values)).all() else 0.01  # to which figures are rounded

    def copy(self) -> "Sums":
        """One to try things on."""
        twin = copy(self)
        twin._sums, twin._counts = self._sums.copy(), self._counts.copy()
        return twin

    def leave_out(self, row: int) -> None:
        """Take a row, which has to be at an edge, out of all sums."""
        later = slice(self._at(row) + 1, None)
        self._sums[later] -= self._values[row]
        self._counts[later] -= 1

    @property
    def whole(self) -> float:
        """The sum of all rows that count."""
        return float(self._sums[-1])

    def _at(self, row: int) -> int:
        return int(self._edges.searchsorted(row))

    def _close(self, row: int, sums: Floats, counts: Ints) -> Mask:
        figure = abs(self._values[row])
        rounding = np.minimum(self._unit * np.sqrt(np.maximum(counts, 1)), 2e-3 * figure)
        return np.asarray(np.abs(sums - self._values[row]) <= np.maximum(_EXACT * figure, rounding))

    def _above(self, row: int) -> tuple[Floats, Ints]:
        at = self._at(row)
        starts = np.array([0, *range(max(at - _EDGES_TRIED, 0), at)])
        return self._sums[at] - self._sums[starts], self._counts[at] - self._counts[starts]

    def _below(self, row: int) -> tuple[Floats, Ints, Ints]:
        """Sums from the row on, which hold the row itself unless it has been left out."""
        at, last = self._at(row), self._edges.size - 1
        ends = np.array([*range(at + 1, min(at + _EDGES_TRIED, last)), last])
        return self._sums[ends] - self._sums[at], self._counts[ends] - self._counts[at], self._edges[ends]

    def matches_above(self, row: int, least_rows: int) -> bool:
        """Whether the row is the sum of at least so many rows above it."""
        sums, counts = self._above(row)
        return bool(self._values[row] and (self._close(row, sums, counts) & (counts >= least_rows)).any())

    def matches_below(self, row: int) -> int | None:
        """The end of the shortest run under the row that adds up to it, if any."""
        sums, counts, ends = self._below(row)
        fitting = ends[self._close(row, sums - self._values[row], counts) & (counts > 1)]
        return int(fitting[0]) if fitting.size and self._values[row] else None

    def nearest(self, row: int, whole: bool) -> float:
        """What a total that has been left out is the sum of: the run above or under it that comes nearest.

        If none is near, it is the shortest run above, or with `whole` all the rows.
        """
        (above, counts), stated = self._above(row), self._values[row]
        runs = np.concatenate(([self.whole], above, self._below(row)[0]))
        best = float(runs[np.abs(runs - stated).argmin()])
        if abs(best - stated) <= _NEAR * abs(stated):
            return self.whole if abs(best - self.whole) <= _EXACT * abs(best) else best
        return self.whole if whole or not counts.any() else float(above[counts > 0][-1])

    def has_rows_on_both_sides(self, row: int) -> bool:
        """Whether rows that count stand both above and under one that has been left out."""
        return bool(0 < self._counts[self._at(row)] < self._counts[-1])

    def is_rounding(self, stated: float, found: float) -> bool:
        """Whether rounding can explain the gap between a total and its rows."""
        rounding = min(self._unit * self._values.size**0.5, 2e-3 * abs(stated))
        return bool(abs(found - stated) <= max(_ROUNDED * abs(stated), rounding))

    def covers(self, row: int, start: int) -> bool:
        """Whether a total that has been left out adds up all the rows from `start`, or from earlier still."""
        sums = self._sums[self._at(row)] - self._sums[max(self._at(start) - _EDGES_TRIED, 0) : self._at(start) + 1]
        return bool((np.abs(sums - self._values[row]) <= _NEAR * abs(self._values[row])).any())

    def restating_tail(self, rows: Sequence[int]) -> Sequence[int]:
        """Those of these rows that end the table and together restate all the rest, as a breakdown by sector does."""
        for place, row in enumerate(rows[:-1]):
            at = self._at(row)
            is_tail = self._counts[-1] - self._counts[at] == len(rows) - place
            if is_tail and self._counts[at] > 1 and abs(self.whole - 2 * self._sums[at]) <= _EXACT * abs(self.whole):
                return rows[place:]
        return ()


def outline(values: Floats, plain: Mask, shares: Floats) -> dict[int, int]:
    """The `plain` rows that are the sum of the rows under them, each with the end of those.

    `shares` are the rows' shares of the fund, as the file states them. None is found unless the rest make 100%.
    """
    rows = np.flatnonzero(plain).tolist()
    if len(rows) > _MOST_ROWS:
        return {}
    sums, spans = Sums(values, [*rows, *(row + 1 for row in rows)]), dict[int, int]()
    for row in reversed(rows):  # inner groups first
        if end := sums.matches_below(row):
            spans[row] = end
            sums.leave_out(row)
    return spans if abs(np.nansum(np.delete(shares, list(spans))) - 1) < _WHOLE else {}
