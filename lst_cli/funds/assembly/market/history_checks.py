"""Signs that a price history's volumes or values are not in the unit in which they are read."""

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Ints, Mask
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.market.quotes import Quotes
from lst_cli.models.columns import to_date
from lst_cli.models.position import Positions

_STEP = 50
# A traded value may be a hundredth of close times volume, for pence and for bonds; and a contract's is a multiple.
_VALUE_OVER_VOLUME = (1 / 500, 5)


def doubts_about_units(quotes: Quotes, security: Ints, positions: Positions) -> list[Notice]:
    """Warnings for the positions that were matched to a history. `security` is each one's there, or -1."""
    if not quotes.data.is_history or not (matched := security >= 0).any():
        return []

    def named(rows: Mask) -> tuple[int, str]:
        ranked = np.flatnonzero(rows)[np.argsort(-np.abs(positions.market_value[rows]), kind="stable")]
        return int(ranked[0]), listing(positions.id[ranked[:5]].tolist(), ranked.size)

    notices = []
    factor, day = (column[security] for column in quotes.steps)
    times = np.maximum(factor, 1 / factor)
    if (stepped := matched & (times >= _STEP * (1 - TOLERANCE))).any():
        first, names = named(stepped)
        message = (
            f"{quotes.data.name}: the volume of {names} takes a lasting step of {_STEP} times or more "
            f"({positions.id[first]}: {'up' if factor[first] > 1 else 'down'} {times[first]:,.0f} times, around "
            f"{to_date(day[first])}). Its unit may have changed; nothing is rescaled."
        )
        notices.append(Notice("volume-step", message))
    if all(name in quotes.data.rows for name in ("daily_traded_value", "daily_volume", "price")):
        low, high = _VALUE_OVER_VOLUME
        ratio = quotes.value_over_volume[security]
        plain = matched & ~positions.has("multiplier") & ~positions.is_class("derivative")
        if (odd := plain & ((ratio > high) | ((ratio < low) & (ratio > 0)))).any():
            first, names = named(odd)
            message = (
                f"{quotes.data.name}: the traded value of {names} is far from the close times the volume "
                f"({positions.id[first]}: {ratio[first]:,.3g} times). The traded value is used: check its scale, or "
                "leave it out with `columns: {daily_traded_value: none}`."
            )
            notices.append(Notice("traded-value-differs", message))
    return notices
