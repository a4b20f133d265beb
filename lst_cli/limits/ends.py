"""The same fund with its assumptions at their bad or good end, or with its gaps in data filled (ours)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.funds.fund import Fund
from lst_cli.limits.payment_caveats import USUAL_SETTLEMENT

End = Literal["cautious", "hopeful"]
Assumption = Literal["settlement", "capacity", "spreads"]
ASSUMPTIONS: tuple[Assumption, ...] = ("settlement", "capacity", "spreads")

SPREAD_MULTIPLE: dict[End, float] = {"cautious": 2.0, "hopeful": 0.5}
_MORE_DAYS: dict[End, float] = {"cautious": 1.0, "hopeful": -1.0}
_AMPLE = 1e9  # times a position's value: a day's capacity that no shock to volumes brings under the position


def at_end(fund: Fund, end: End, assumptions: Iterable[Assumption] = ASSUMPTIONS) -> Fund:
    """The fund with these kinds of assumption at one end. If that changes nothing, it is the same object."""
    for assumption in assumptions:
        fund = _MOVES[assumption](fund, end)
    return fund


def with_gaps_sold(fund: Fund) -> Fund:
    """The fund as it would be if each position without data sold in a day, for nothing where its cost isn't known.

    They still count as missing data.
    """
    gaps = fund.capacity.no_data & (fund.portfolio.value > 0)
    if not gaps.any():
        return fund
    daily = np.where(gaps, _AMPLE * fund.portfolio.value, fund.capacity.daily)
    for field in ("half_spread", "volatility", "dts"):
        fund = _with_values(fund, field, gaps & ~fund.entries.has(field), np.zeros(gaps.size))
    return replace(fund, capacity=replace(fund.capacity, daily=daily))


def assumed_rows(fund: Fund, field: str) -> Mask:
    """The entries whose value for a field is an assumption."""
    return fund.origins.is_assumed(fund.origins.of(field, fund.entries.size)) & fund.entries.has(field)


def _settlement(fund: Fund, end: End) -> Fund:
    """A day more or less where it is assumed. Cash that is assumed to be at hand stays so."""
    days = filled(fund.entries.settlement_days, 0.0)
    at_hand = fund.entries.is_class("cash") & (days == 0)
    moved = np.where(assumed_rows(fund, "settlement_days") & ~at_hand, np.maximum(days + _MORE_DAYS[end], 0), days)
    if end == "cautious":
        moved = np.where(fund.settlement_unknown, USUAL_SETTLEMENT, moved)
    return _with_values(fund, "settlement_days", moved != days, moved)


def _spreads(fund: Fund, end: End) -> Fund:
    spreads = fund.entries.half_spread * SPREAD_MULTIPLE[end]
    return _with_values(fund, "half_spread", assumed_rows(fund, "half_spread"), spreads)


def _capacity(fund: Fund, end: End) -> Fund:
    multiple = fund.capacity.range_end(end)
    if (multiple == 1).all():
        return fund
    # A scenario works a derivative's capacity out again from its days, so they move too.
    by_days = fund.capacity.comes_from("days_to_liquidate")
    fund = _with_values(fund, "days_to_liquidate", by_days, fund.entries.days_to_liquidate / multiple)
    return replace(fund, capacity=replace(fund.capacity, daily=fund.capacity.daily * multiple))


def _with_values(fund: Fund, field: str, rows: Mask, values: Floats) -> Fund:
    return replace(fund, entries=fund.entries.with_values(field, rows, values)) if rows.any() else fund


_MOVES = {"settlement": _settlement, "capacity": _capacity, "spreads": _spreads}
