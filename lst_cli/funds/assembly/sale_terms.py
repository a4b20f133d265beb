"""What keeps a position from being cash, where its file gives only a hint: a restriction, or its currency (ours)."""

import numpy as np

from lst_cli.core.word_lists import config
from lst_cli.funds.assembly.capacity import find_capacity
from lst_cli.funds.assembly.origins import Filling, Origin, Origins
from lst_cli.models.currencies import major
from lst_cli.pricing.market import major_currencies

RESTRICTION = Origin("its being restricted", assumed=True)


def block_restricted(work: Filling) -> None:
    """Restricted cash can't be spent, and the market's volume is not open to a restricted holding.

    A `sellable` beats that, and so does a capacity that is the position's own, such as a `daily_limit`.
    """
    positions = work.positions
    if "restricted" not in positions:
        return
    rows = (positions.restricted == 1) & (positions.market_value > 0) & ~positions.has("sellable", "look_through")
    if not rows.any():
        return
    by_volume = find_capacity(positions, Origins(work.origins, work.origin), 1.0).from_market
    rows &= by_volume | positions.is_class("cash")
    if rows.any():
        work.put("sellable", rows, 0.0, work.add_origin(RESTRICTION))
        work.notes.append(f"What is restricted is neither sold nor spent without a `sellable`: {work.names(rows)}.")


def delay_foreign_cash(work: Filling, fund_currency: str) -> None:
    """Cash in a currency that is neither the fund's nor a main one has to be exchanged first."""
    positions = work.positions
    if "currency" not in positions:
        return
    rows = positions.is_class("cash") & (positions.market_value > 0) & ~positions.has("settlement_days")
    currencies = major_currencies(positions.currency[rows], fund_currency)
    if set(currencies) <= {major(fund_currency)}:
        return
    terms = config("instruments")["foreign_cash"]
    rows[rows] = ~np.isin(currencies, [major(fund_currency), *terms["same_day"]])
    if rows.any():
        origin = work.add_origin(Origin("the time to exchange it", assumed=True))
        work.put("settlement_days", rows, float(terms["days"]), origin)
        work.notes.append(f"Cash that has to be exchanged takes a day: {work.names(rows)}.")
