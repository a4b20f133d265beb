"""Which rows of a delivery are the holdings of one portfolio on one day, and what they say of that portfolio."""

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.errors import InputError, raise_problems
from lst_cli.core.formatting import listing, quoted
from lst_cli.models.columns import Texts, day_number, map_distinct, present, to_date
from lst_cli.models.scalars import CURRENCY
from lst_cli.readers.formats.tpt.records import Records
from lst_cli.readers.formats.tpt.template import CIC, Field, field_of
from lst_cli.readers.tables.numbers import is_number
from lst_cli.readers.tables.table import Skipped

_ROUNDING = 1e-4  # by which a total, or net assets that each row repeats, may be off
_MOST_NAMED = 10


class TptPortfolio(NamedTuple):
    """What the rows say of the portfolio as a whole. A figure that they don't give is NaN."""

    name: str | None
    currency: str
    net_assets: float
    duration: float


def leave_out(records: Records, rows: Mask, reason: str, skipped: list[Skipped], loud: bool = False) -> Records:
    """The other rows. These go on the record."""
    if not rows.any():
        return records
    labels = records.text(Field.NAME)
    for field in (Field.ID, Field.PORTFOLIO):
        labels = np.where(present(labels), labels, records.text(field))
    skipped += [Skipped(int(records.lines[row]), labels[row], reason, loud) for row in np.flatnonzero(rows)]
    return records.take(~rows)


def instrument_rows(records: Records, skipped: list[Skipped]) -> Records:
    """Without blank rows, footers, and further headers, such as the fields' names under a row of their numbers."""
    records = records.take(_has(records, Field.CIC, Field.CATEGORY, Field.ID, Field.NAME, Field.VALUE, Field.EXPOSURE))
    cics, values = records.text(Field.CIC), records.text(Field.VALUE)
    is_header = map_distinct(cics, lambda cell: field_of(cell) is Field.CIC, bool)
    for sheet in dict.fromkeys(records.sheets):
        for row in np.flatnonzero(records.sheets == sheet):
            if not is_header[row] and (not cics[row] or CIC.fullmatch(cics[row]) or is_number(values[row])):
                break
            is_header[row] = True
    if is_header.any():
        is_header |= map_distinct(values, (set(values[is_header]) - {"", "24"}).__contains__, bool)
    return leave_out(records, is_header, "a header", skipped)


def without_totals(records: Records, skipped: list[Skipped]) -> Records:
    """The template has no totals, but people add them: a row with no code, whose value is that of the rows above."""
    uncoded = ~_has(records, Field.CIC, Field.CATEGORY, Field.ID)
    values = records.number(Field.VALUE)
    is_total, start = np.zeros(records.size, bool), 0
    for row in np.flatnonzero(uncoded).tolist():
        above = (float(np.nansum(values[first:row][~is_total[first:row]])) for first in (start, 0))
        if row - start != 1 and any(math.isclose(values[row], total, rel_tol=_ROUNDING) for total in above):
            is_total[row], start = True, row + 1
    return leave_out(records, is_total, "a total", skipped)


def _has(records: Records, *fields: Field) -> Mask:
    return np.asarray(np.any([present(records.text(field)) for field in fields], axis=0))


def portfolio_keys(records: Records) -> Texts:
    """Each row's portfolio: its id, else its name, else the sheet. A row that gives none goes with the row above."""
    for field in (Field.PORTFOLIO, Field.PORTFOLIO_NAME):
        given = present(records.text(field))
        if given.any():
            last_given = np.maximum.accumulate(np.where(given, np.arange(records.size), given.argmax()))
            return records.text(field)[last_given]
    return records.sheets


def choose_portfolio(records: Records, wanted: str | None, where: str, skipped: list[Skipped]) -> Records:
    """Several ids are several funds, and are never added up unasked. One is chosen by its id or its name."""
    keys = portfolio_keys(records)
    names = dict.fromkeys(keys, "") | {key: name for key, name in zip(keys, records.text(Field.PORTFOLIO_NAME)) if name}
    shown = [quoted(key) + (f" ({name})" if name not in ("", key) else "") for key, name in names.items() if key]
    if wanted is None and len(names) > 1:
        message = f"holds {len(names)} funds: {listing(shown, most=_MOST_NAMED)}"
        hint = f"Choose one with --portfolio, or add `fund: ID` (or `fund: all`, to add them up) {where}."
        raise InputError(message, file=records.file, hint=hint)
    if wanted is None or wanted == "all":
        return records
    named = [key for key in names if key.casefold() == wanted.casefold()]
    named = named or [key for key, name in names.items() if name.casefold() == wanted.casefold()]
    if len(named) != 1:
        message = f"has {'several funds named' if named else 'no fund'} {quoted(wanted)}"
        hint = f"It has: {listing(shown, most=2 * _MOST_NAMED)}." if shown else "It names no portfolio."
        raise InputError(message, file=records.file, hint=hint)
    return leave_out(records, keys != named[0], "another fund's", skipped)


def choose_date(records: Records, as_of: date | None, skipped: list[Skipped]) -> tuple[Records, date | None]:
    """Nor are several days added up."""
    days = records.days(Field.DATE)
    distinct = np.unique(days[~np.isnan(days)])
    if distinct.size <= 1:
        return records, to_date(distinct[0]) if distinct.size else None
    if as_of is None or day_number(as_of) not in distinct:
        message = f"holds rows of {distinct.size} dates, from {to_date(distinct[0])} to {to_date(distinct[-1])}"
        raise InputError(message, file=records.file, hint="Choose one with `as_of` in a fund file.")
    return leave_out(records, np.abs(days - day_number(as_of)) > 0, f"not of {as_of}", skipped, loud=True), as_of


def describe(records: Records) -> TptPortfolio:
    """The portfolio's own fields. Of several portfolios, net assets add up, and weigh the durations."""
    keys = portfolio_keys(records)
    sizes, durations = [], []
    for key in dict.fromkeys(keys):
        rows = np.flatnonzero(keys == key)
        sheets = list(dict.fromkeys(records.sheets[rows]))
        if len(sheets) > 1:
            message = f"holds {quoted(key)} on several sheets: {listing(list(map(quoted, sheets)))}"
            raise InputError(message, file=records.file, hint="Choose one with --sheet.")
        sizes.append(_net_assets(records, rows))
        stated = records.number(Field.PORTFOLIO_DURATION)[rows]
        durations.append(next(iter(stated[np.abs(stated) > 0]), math.nan))  # 0 stands for "not worked out"
    names = records.text(Field.PORTFOLIO_NAME)
    name = next(iter(names[present(names)]), None) if len(sizes) == 1 else None
    return TptPortfolio(name, _currency(records), sum(sizes), float(np.dot(sizes, durations)) / sum(sizes))


def _net_assets(records: Records, rows: np.ndarray) -> float:
    stated = records.number(Field.NET_ASSETS)
    rows = rows[np.abs(stated[rows]) > 0]
    if not rows.size:
        return math.nan
    first = float(stated[rows[0]])
    if first < 0:
        raise_problems([records.problem(rows[0], Field.NET_ASSETS, "net assets must be more than 0")])
    for row in rows[np.abs(stated[rows] - first) > _ROUNDING * first][:1]:
        message = f"net assets differ from those on line {records.lines[rows[0]]}. Give each fund its own id in field 1"
        raise_problems([records.problem(row, Field.NET_ASSETS, message)])
    return first


def _currency(records: Records) -> str:
    codes = records.upper(Field.PORTFOLIO_CURRENCY)
    distinct = list(dict.fromkeys(codes[present(codes)]))
    if len(distinct) > 1:
        hint = "Read one fund at a time, with --portfolio."
        raise InputError(f"states its values in {listing(distinct)}", file=records.file, hint=hint)
    try:
        return CURRENCY.parse(distinct[0]) if distinct else ""
    except ValueError as error:
        header = records.headers[Field.PORTFOLIO_CURRENCY]
        line = int(records.lines[present(codes).argmax()])
        raise InputError(str(error), file=records.file, line=line, field=header) from None
