"""The doubts about trading: how fast positions sell, at what spread, and how soon the cash comes."""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Mask, filled
from lst_cli.core.formatting import count
from lst_cli.funds.fund import Fund
from lst_cli.limits.caveats import can_be_estimated, part_of_fund
from lst_cli.limits.doubts import Doubt, End, weight_of
from lst_cli.limits.payment_caveats import USUAL_SETTLEMENT

_SPREAD_MULTIPLE: dict[End, float] = {"cautious": 2.0, "hopeful": 0.5}
_MORE_DAYS: dict[End, float] = {"cautious": 1.0, "hopeful": -1.0}
_AMPLE = 1e9  # times a position's value: a day's capacity that no shock to volumes brings under the position


def _assumed(fund: Fund, field: str) -> Mask:
    return fund.origins.is_assumed(fund.origins.of(field, fund.entries.size)) & fund.entries.has(field)


def _capacity_at(fund: Fund, end: End) -> Fund:
    multiple = fund.capacity.range_end(end)
    if (multiple == 1).all():
        return fund
    # A scenario works a derivative's capacity out again from its days, so they move too.
    by_days = fund.capacity.comes_from("days_to_liquidate")
    fund = fund.with_values("days_to_liquidate", by_days, fund.entries.days_to_liquidate / multiple)
    return replace(fund, capacity=replace(fund.capacity, daily=fund.capacity.daily * multiple))


def _capacity_taken(fund: Fund, end: End) -> str:
    part = part_of_fund(fund.capacity.assumed, fund.portfolio)
    return f"{part} sells as {'fast' if end == 'cautious' else 'slowly'} as estimated"


def _assumed_settlement(fund: Fund) -> Mask:
    """Cash that is assumed to be at hand stays so."""
    at_hand = fund.entries.is_class("cash") & (fund.entries.settlement_days == 0)
    return np.asarray(_assumed(fund, "settlement_days") & ~at_hand)


def _settlement_at(fund: Fund, end: End) -> Fund:
    """A day more or less where it is assumed. Where nothing at all gives it, the cautious end is the usual cycle."""
    days = filled(fund.entries.settlement_days, 0.0)
    moved = np.where(_assumed_settlement(fund), np.maximum(days + _MORE_DAYS[end], 0), days)
    if end == "cautious":
        moved = np.where(fund.settlement_unknown, USUAL_SETTLEMENT, moved)
    return fund.with_values("settlement_days", moved != days, moved)


def _settlement_taken(fund: Fund, end: End) -> str:
    rows = _assumed_settlement(fund)
    if end == "cautious":
        rows = rows | fund.settlement_unknown
    cycles, cycle_of_row = np.unique(np.nan_to_num(fund.entries.settlement_days[rows]), return_inverse=True)
    usual = int(cycles[np.bincount(cycle_of_row, fund.portfolio.value[rows]).argmax()])
    when = f"in {count(usual, 'day')}" if usual else "on the same day"
    return f"{'sales' if cycles.size == 1 else 'most sales'} settle {when}"


def _spreads_at(fund: Fund, end: End) -> Fund:
    if "half_spread" not in fund.entries:
        return fund
    spreads = fund.entries.half_spread * _SPREAD_MULTIPLE[end]
    return fund.with_values("half_spread", _assumed(fund, "half_spread"), spreads)


def _without_data(fund: Fund) -> Mask:
    return np.asarray(fund.capacity.no_data & (fund.entries.market_value > 0))


def _no_data_at(fund: Fund, end: End) -> Fund:
    """At the hopeful end, each position without data sells in a day, for nothing where its cost isn't known.

    They still count as missing data.
    """
    gaps = _without_data(fund)
    if end == "cautious" or not gaps.any():
        return fund
    daily = np.where(gaps, _AMPLE * fund.entries.market_value, fund.capacity.daily)
    for field in ("half_spread", "volatility", "dts"):
        fund = fund.with_values(field, gaps & ~fund.entries.has(field), 0.0)
    return replace(fund, capacity=replace(fund.capacity, daily=daily))


def _no_data_supply(fund: Fund) -> str:
    gaps, estimable = _without_data(fund), can_be_estimated(fund.entries)
    if weight_of(fund, gaps & fund.entries.is_property) > weight_of(fund, gaps) / 2:
        return "their `days_to_liquidate`, or `assumptions: [estimated]`"
    if weight_of(fund, gaps & estimable) >= weight_of(fund, gaps & ~estimable):
        return "their trading volumes, as `market_data`, or `assumptions: [estimated]`"
    return "`market_data` or `days_to_liquidate`, or `sellable: 0` if they can't be sold"


def _no_data_taken(fund: Fund, _: End) -> str:
    part = part_of_fund(fund.capacity.no_data, fund.portfolio)
    return f"{part} has no liquidity data, and counts as illiquid"


CAPACITY = Doubt(
    code="capacity",
    name="how fast the positions with estimated volumes sell",
    supply="their trading volumes, as `market_data`",
    weight=lambda fund: weight_of(fund, fund.capacity.assumed),
    at_end=_capacity_at,
    taken=_capacity_taken,
    may_cut_both_ways=lambda metric: metric.key == "cost",  # a slower sale takes less of each day's volume
)
NO_DATA = Doubt(
    code="no-data",
    name="how fast the positions without data sell",
    supply=_no_data_supply,
    weight=lambda fund: weight_of(fund, _without_data(fund)),
    at_end=_no_data_at,
    taken=_no_data_taken,
    is_gap=True,
)
DOUBTS = (
    Doubt(
        code="settlement",
        name="how long sales take to settle",
        supply="`settlement_days`",
        weight=lambda fund: weight_of(fund, _assumed_settlement(fund) | fund.settlement_unknown),
        at_end=_settlement_at,
        taken=_settlement_taken,
    ),
    CAPACITY,
    Doubt(
        code="spreads",
        name="the bid-ask spreads",
        supply="`half_spread`, or a bid and an ask",
        weight=lambda fund: weight_of(fund, _assumed(fund, "half_spread")),
        at_end=_spreads_at,
        taken=lambda _, end: f"spreads are as {'narrow' if end == 'cautious' else 'wide'} as they are taken to be",
    ),
    NO_DATA,
)
