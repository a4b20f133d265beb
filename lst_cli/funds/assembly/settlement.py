"""The days from a sale to its cash, where the user gives none: each market's cycle, from `configs/markets.yaml`."""

from datetime import date

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.formatting import count, listing
from lst_cli.core.word_lists import config
from lst_cli.funds.assembly.origins import Filling, Origin
from lst_cli.models.position import SECURITY_CODES, Positions
from lst_cli.pricing.market import major_currencies

_LABEL = "its market's cycle"


def market_cycle(positions: Positions, fund_currency: str, day: date) -> Floats:
    """The days in which each position settles if it is sold on a day; NaN for all but shares, bonds and held funds."""
    currencies = major_currencies(positions.currency, fund_currency)
    cycles = np.full(positions.size, np.nan)
    unplaced = _is_security(positions)
    for row in config("markets")["settlement"]:
        if "since" in row and day < date.fromisoformat(row["since"]):
            continue
        fits = unplaced.copy()
        if "asset_class" in row:
            fits &= positions.is_class(*row["asset_class"])
        if "segment" in row:
            fits &= positions.says("segment", *row["segment"])
        if "currency" in row:
            fits[fits] = np.isin(currencies[fits], row["currency"])
        cycles[fits] = float(row["days"])
        unplaced &= ~fits
    return cycles


def takes_a_cycle(positions: Positions, is_dated: bool) -> Mask:
    """The securities, but for textbook ones: those without a code, in a fund without a date of its own."""
    return _is_security(positions) & (is_dated | _has_code(positions))


def fill_cycles(work: Filling, fund_currency: str, as_of: date | None, run_date: date) -> None:
    """Give a cycle to each security that still lacks `settlement_days`. That of a share is a rule, and no guess."""
    positions = work.positions
    rows = takes_a_cycle(positions, as_of is not None) & ~positions.has("settlement_days")
    if not rows.any():
        return
    cycles = market_cycle(positions, fund_currency, as_of or run_date)
    shares = positions.is_class("equity") & ~positions.has("look_through")
    work.fill("settlement_days", rows & shares, cycles, work.add_origin(Origin(_LABEL)))
    work.fill("settlement_days", rows & ~shares, cycles, work.add_origin(Origin(_LABEL, assumed=True)))
    days, sizes = np.unique(cycles[rows], return_counts=True)
    groups = [f"T+{cycle:.0f} for {count(size, 'position')}" for cycle, size in zip(days.tolist(), sizes.tolist())]
    work.notes.append(f"Sales settle on their markets' cycles: {listing(groups)}.")


def _is_security(positions: Positions) -> Mask:
    """Shares, bonds and held funds. What has a code and no class is taken for one of them."""
    unclassed = ~positions.has("asset_class") & _has_code(positions)
    paper = positions.is_class("other") & positions.says("segment", "money_market")
    return np.asarray(positions.is_class("equity", "fund") | positions.is_bond | unclassed | paper)


def _has_code(positions: Positions) -> Mask:
    return positions.has(*SECURITY_CODES, "ticker")
