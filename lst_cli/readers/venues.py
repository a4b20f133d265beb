"""Adds up what one security traded on several venues, day by day."""

import numpy as np

from lst_cli.core.arrays import Ints, filled
from lst_cli.models.columns import Columns, factorize, present, text_array
from lst_cli.readers.price_bars import TRADING, Days, one_row_a_day, totals

ORDINARY_SHARES = "EQ"  # the series of an exchange's main market


def spell_alike(rows: Columns) -> None:
    """Give a security the same keys on every venue, each of which has its own symbols and its own series."""
    for name in ("ticker", "id"):
        if name in rows and "isin" in rows:
            named = rows.has(name) & rows.has("isin")
            first = dict(zip(rows.texts("isin")[named][::-1], rows.texts(name)[named][::-1]))
            rows.data[name] = text_array(map(first.get, rows.texts("isin"), rows.texts(name)))
    if "series" in rows:
        listing, _ = factorize(list(zip(rows.numbers("file"), *map(rows.texts, ("ticker", "id", "isin")))))
        _, listings_series = factorize(list(zip(listing.tolist(), rows.texts("series"))))
        has_one_series = np.bincount([number for number, _ in listings_series]) == 1
        rows.put("series", has_one_series[listing], ORDINARY_SHARES)


def venues_added(rows: Columns, security: Ints, venue_of_file: Ints) -> tuple[Days, bool]:
    """One row for each security's day, and whether any is a sum. Its other figures are the first file's that has them.

    `venue_of_file` tells which files were named apart. Within a folder, a row that repeats another file's is a copy.
    """
    files = venue_of_file.size
    days = one_row_a_day(rows, security * files + rows.numbers("file").astype(int))
    clashes = [clash._replace(security=clash.security // files) for clash in days.clashes]
    rows = days.rows
    security = days.security // files
    venue = venue_of_file[days.security % files]
    day = np.nan_to_num(rows.numbers("date"))
    marks = np.column_stack([security, day, venue, *(filled(rows.numbers(name), -1) for name in ("price", *TRADING))])
    kept = np.sort(np.unique(marks, axis=0, return_index=True)[1])
    kept = kept[np.lexsort((day[kept], security[kept]))]
    rows, security, day = rows.take(kept), security[kept], day[kept]

    is_first = np.append(True, (np.diff(security) != 0) | (np.diff(day) != 0))
    group = np.cumsum(is_first) - 1
    added = rows.take(is_first)
    for name, column in rows.data.items():
        given = np.flatnonzero(present(column))
        groups, first = np.unique(group[given], return_index=True)
        added.data[name][groups] = column[given[first]]
    volume, value = map(rows.numbers, TRADING)
    close = filled(rows.numbers("price"), added.numbers("price")[group])
    if "daily_volume" in rows:
        added.data["daily_volume"] = totals(group, filled(volume, value / close))
    if "daily_traded_value" in rows:
        added.data["daily_traded_value"] = totals(group, filled(value, volume * close))
    return Days(added, security[is_first], clashes, days.has_bars), not is_first.all()
