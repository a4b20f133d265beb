"""What moves in prices, rates, spreads and currencies do to each entry's value."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.shocks import Shocks


@dataclass(frozen=True)
class MarketMove:
    """For each entry, in money unless it says otherwise."""

    change: Floats  # in its value
    factor: Floats  # on a security's price, and so on its capacity; 1 for a derivative
    unshocked: Floats  # the exposure that a shock was meant to move and could not


def market_move(fund: Fund, shocks: Shocks) -> MarketMove | None:
    """Reprice the fund; None if the shocks move no market."""
    if not shocks.fields.keys() & {"price_change", "yield_change"}:
        return None
    entries = fund.entries
    derivative, cash = entries.is_class("derivative"), fund.portfolio.cash
    change = np.where(
        cash, 0.0, shocks.get("price_change") - np.nan_to_num(entries.duration) * shocks.get("yield_change")
    )
    factor = np.where(derivative, 1.0, np.maximum(1 + change, 0.0))
    moved = entries.market_value * (factor - 1) + derivative * change * np.nan_to_num(entries.notional)
    return MarketMove(moved, factor, np.zeros(entries.size))


def move_caveats(fund: Fund, shocks: Shocks, move: MarketMove, net_assets: float) -> Provenance:
    """Warnings about what the move could not reach. `net_assets` are those after it."""
    entries, warnings = fund.entries, []

    def left_alone(rows: Mask, lacks: str, what: str) -> None:
        if rows.any():
            names = fund.name_largest(np.maximum(np.abs(entries.market_value), 1e-9) * rows / fund.net_assets)
            warnings.append(Notice(f"no-{lacks}", f"The {what} shock leaves alone {names}, for want of a {lacks}."))

    left_alone((shocks.get("yield_change") != 0) & np.isnan(entries.duration) & entries.is_bond, "duration", "yield")
    left_alone(
        entries.is_class("derivative") & (shocks.get("price_change") != 0) & np.isnan(entries.notional),
        "notional",
        "price",
    )
    return Provenance.of(warnings)


def is_bought_option(fund: Fund) -> Mask:
    """The derivatives with a `delta` that is given and a positive notional. They can lose no more than their value."""
    entries = fund.entries
    return np.asarray(entries.is_class("derivative") & entries.has("delta") & (entries.notional > 0))
