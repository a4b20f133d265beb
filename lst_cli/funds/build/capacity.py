"""The value of each position that can be sold in a day, and what that figure rests on."""

from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.funds.build.enrichment import OVERRIDE, Origin, Sources
from lst_cli.models.columns import Columns

METHODS = ("daily_limit", "daily_volume", "daily_traded_value", "turnover", "days_to_liquidate")
_NO_DATA = np.iinfo(np.int32).max


@dataclass(frozen=True)
class Capacity:
    """For each position: money a day (infinite for cash, 0 without data), by which method, and from which origin."""

    daily: Floats
    method: Ints  # place in METHODS; -1 for cash, and where there is no data
    origin: Ints
    origins: list[Origin]
    participation: Floats
    no_data: Mask
    assumed: Mask

    def describe(self) -> list[str]:
        """Each position's method and origin in words."""
        texts = {}
        pairs = list(zip(self.method.tolist(), self.origin.tolist(), self.no_data.tolist()))
        for method, number, no_data in set(pairs):
            if method < 0:
                text = "no data" if no_data else "cash"
            else:
                origin = self.origins[number]
                text = f"{METHODS[method]}{', assumed in' if origin.assumed else ' from'} {origin.label}"
            texts[method, number, no_data] = text
        return [texts[pair] for pair in pairs]


def unit_counts(positions: Columns) -> Floats:
    """What a position is counted in: its quantity, else its face value."""
    return filled(positions.numbers("quantity"), positions.numbers("face_value"))


def unit_values(positions: Columns) -> Floats:
    """`v / quantity`, so that units convert rightly whatever the quote; without a quantity, the price."""
    value = divide(np.abs(positions.numbers("market_value")), np.abs(unit_counts(positions)), np.nan)
    if np.isnan(value).any() and ("price" in positions or "close" in positions):
        price = filled(positions.numbers("price") * positions.numbers("fx"), positions.numbers("close"))
        value = filled(value, price * filled(positions.numbers("multiplier"), 1.0))
    return value


def outstanding_values(positions: Columns) -> Floats:
    """The amount outstanding, valued at `v / face_value`; without a face value it is money already."""
    per_face = divide(np.abs(positions.numbers("market_value")), np.abs(positions.numbers("face_value")), 1.0)
    return positions.numbers("outstanding") * per_face


def find_capacity(sources: Sources, default_participation: float) -> Capacity:
    """Take each capacity from the highest source that gives one, and within a source by the order of METHODS."""
    positions = sources.positions
    participation = filled(positions.numbers("participation"), default_participation)
    assumed_origin = np.array([origin.assumed for origin in sources.origins])
    daily = np.zeros(positions.size)
    method, best = np.full(positions.size, -1, np.int8), np.full(positions.size, _NO_DATA)
    for number, field in enumerate(METHODS):
        if field not in positions:
            continue
        figure, origin = positions.numbers(field), sources.origin_of(field)
        if field == "days_to_liquidate":
            money = np.abs(positions.numbers("market_value")) / figure
        elif field == "daily_traded_value":
            money = participation * figure
        elif field == "turnover":
            money = participation * figure * outstanding_values(positions)
            other = sources.origin_of("outstanding")
            weaker = np.maximum(origin, other)
            origin = np.where((np.minimum(origin, other) == OVERRIDE) & ~assumed_origin[weaker], OVERRIDE, weaker)
        else:
            units = figure if field == "daily_limit" else participation * figure
            money = np.where(units == 0, 0.0, units * unit_values(positions))
        better = ~np.isnan(money) & (origin < best)
        daily, best, method[better] = np.where(better, money, daily), np.where(better, origin, best), number
    cash = positions.is_class("cash")
    daily[cash], method[cash] = np.inf, -1
    best[method < 0] = OVERRIDE
    return Capacity(daily, method, best, sources.origins, participation, (method < 0) & ~cash, assumed_origin[best])
