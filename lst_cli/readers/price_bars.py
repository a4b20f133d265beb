"""Makes one row of each security's day: bars at different times add up, and of a repeated time the later row counts."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.models.columns import Columns, Texts, map_distinct, present

_CLOCK = re.compile(r"(?i)(?<![\d:+-])(\d{1,2}):(\d{2})(?::(\d{2}(?:\.\d+)?))? ?([ap]m)?")
_DIGITS = re.compile(r"(\d{1,2})(\d{2})(\d{2})()")  # 153000, in a column of times
_SERIAL = re.compile(r"(?:[2-7]\d{4}|0)[.,](\d+)")  # a spreadsheet's day number, whose fraction is the time
_SECONDS_A_DAY = 86_400
_NO_TIME = -1.0
_NOT_FIGURES = ("line", "heading", "time", "file")
TRADING = ("daily_volume", "daily_traded_value")


def times_of_day(cells: Texts) -> Floats:
    """Seconds since midnight; NaN where a cell states no time."""
    return map_distinct(cells, _seconds)


def _seconds(cell: str) -> float:
    if serial := _SERIAL.fullmatch(cell):
        return round(float(f"0.{serial[1]}") * _SECONDS_A_DAY)
    clock = _CLOCK.search(cell[:100]) or _DIGITS.fullmatch(cell)
    if not clock:
        return math.nan
    hours = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
    seconds = 3600 * hours + 60 * int(clock[2]) + float(clock[3] or 0)
    return seconds if math.isfinite(seconds) else math.nan


class Clash(NamedTuple):
    """A time that is given twice, with other figures."""

    security: int
    day: float
    lines: tuple[int, int]
    files: tuple[int, int]  # by their numbers in the column `file`
    in_trading: bool  # whether the volumes are among those figures


class Days(NamedTuple):
    """Rows in order of security and date, one for each."""

    rows: Columns
    security: Ints
    clashes: list[Clash]
    has_bars: bool


def one_row_a_day(rows: Columns, security: Ints) -> Days:
    """Sort a source's rows, drop the repeats, and add up the bars."""
    day, time = np.nan_to_num(rows.numbers("date")), filled(rows.numbers("time"), _NO_TIME)
    order = np.lexsort((time, rows.numbers("date"), security))
    rows, security, day, time = rows.take(order), security[order], day[order], time[order]
    rows.data.pop("time", None)
    same_day = (np.diff(security) == 0) & (np.diff(day) == 0)
    if not same_day.any():
        return Days(rows, security, [], False)
    again = np.flatnonzero(same_day & ((np.diff(time) == 0) | _restated(same_day, time)))
    lines, files = rows.numbers("line").astype(int).tolist(), rows.numbers("file").astype(int).tolist()
    clashing = again[_differ(rows, again, rows.data.keys() - _NOT_FIGURES)]
    clashes = [
        Clash(security[row], day[row], (lines[row], lines[row + 1]), (files[row], files[row + 1]), in_trading)
        for row, in_trading in zip(clashing, _differ(rows, clashing, rows.data.keys() & TRADING))
    ]
    _carry_forward(rows, again)
    kept = np.delete(np.arange(rows.size), again)
    rows, security, day = rows.take(kept), security[kept], day[kept]
    is_last = np.append((np.diff(security) != 0) | (np.diff(day) != 0), True)
    if is_last.all():
        return Days(rows, security, clashes, False)
    return Days(_added_up(rows, is_last), security[is_last], clashes, True)


def _restated(same_day: Mask, time: Floats) -> Mask:
    """The rows that stand for a whole day, to which later rows of that day are not to be added.

    One has no time. In a history that is mostly daily it may be dated midnight, as a download's day in hand is.
    """
    padded = np.pad(same_day, 1)
    of_two = (time[:-1] == 0) & ~padded[:-2] & ~padded[2:] & same_day
    is_daily = 2 * int(of_two.sum()) <= int((~same_day).sum()) + 1
    return np.asarray((time[:-1] == _NO_TIME) | (of_two & is_daily))


def _differ(rows: Columns, again: Ints, fields: Iterable[str]) -> Mask:
    """Which of these rows the next contradicts."""
    differ = np.zeros(again.size, bool)
    for column in map(rows.data.__getitem__, fields):
        differ |= present(column[again]) & present(column[again + 1]) & (column[again] != column[again + 1])
    return differ


def _carry_forward(rows: Columns, earlier: Ints) -> None:
    """Fill the blanks of the row after each of these from it."""
    for column in rows.data.values():
        for row in earlier[~present(column[earlier + 1])]:
            column[row + 1] = column[row]


def _added_up(bars: Columns, is_last: Mask) -> Columns:
    """Each day's last bar, with the day's trading."""
    day = np.cumsum(is_last) - is_last
    volume, value = bars.numbers("daily_volume").copy(), bars.numbers("daily_traded_value").copy()
    _carry_forward(bars, np.flatnonzero(~is_last))
    days = bars.take(is_last)
    if "daily_volume" in bars:  # counted in units at the close, so that close times volume is the value of all the bars
        at_close = divide(bars.numbers("price"), days.numbers("price")[day], np.nan)
        days.data["daily_volume"] = totals(day, volume * filled(at_close, 1.0))
    if "daily_traded_value" in bars:
        days.data["daily_traded_value"] = totals(day, value)
    return days


def totals(group: Ints, column: Floats) -> Floats:
    """The sum of each group's figures; NaN for one that has none."""
    return np.where(np.bincount(group, present(column)) > 0, np.bincount(group, np.nan_to_num(column)), np.nan)
