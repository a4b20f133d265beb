"""Groups that carry their subtotal above their rows and look like any holding, as in a pivot table."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.readers.tables.sums import Sums

_MOST_ROWS = 2000  # that are tried as a group's own
_NEAR = 0.005  # how near the rest have to come to the whole


def outline(values: Floats, plain: Mask, shares: Floats) -> dict[int, int]:
    """The `plain` rows that are the sum of the rows under them, each with the end of those.

    `shares` are the rows' shares of the fund, as the file states them. None is found unless the rest make 100%.
    """
    rows = np.flatnonzero(plain).tolist()
    if len(rows) > _MOST_ROWS:
        return {}
    sums, found = Sums(values, [*rows, *(row + 1 for row in rows)]), dict[int, int]()
    for row in reversed(rows):  # inner groups first
        if end := sums.matches_below(row):
            found[row] = end
            sums.leave_out(row)
    return found if abs(np.nansum(np.delete(shares, list(found))) - 1) < _NEAR else {}
