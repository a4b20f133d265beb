"""The last stage of a fund: the value of each position that can be sold in a day, and what that figure rests on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled, size_ratio
from lst_cli.core.formatting import listing
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.maturities import DEALING_TERMS, held_terms, is_deposit
from lst_cli.funds.assembly.origins import OVERRIDE, Origins
from lst_cli.funds.assembly.pools import share_capacity
from lst_cli.models.position import Positions

_NO_DATA = np.iinfo(np.int32).max
_CASH, _DEPOSIT, _DEALING_TERMS = -1, -2, -3  # in place of a method; the first also stands for no data


def unit_counts(positions: Positions) -> Floats:
    """What a position is counted in: its quantity, else its face value."""
    return filled(positions.quantity, positions.face_value)


def unit_values(positions: Positions) -> Floats:
    """`v / quantity`, so that units convert rightly whatever the quote; without a quantity, the price."""
    value = size_ratio(positions.market_value, unit_counts(positions))
    lacking = np.flatnonzero(np.isnan(value))
    if lacking.size and ("price" in positions or "close" in positions):
        price = filled(positions.price[lacking] * positions.fx[lacking], positions.close[lacking])
        value[lacking] = price * filled(positions.multiplier[lacking], 1.0)
    return value


def outstanding_values(positions: Positions) -> Floats:
    """The amount outstanding, valued at `v / face_value`; without a face value it is money already."""
    return positions.outstanding * divide(np.abs(positions.market_value), np.abs(positions.face_value), 1.0)


def _in_money(units: Floats, positions: Positions) -> Floats:
    return np.where(units == 0, 0.0, units * unit_values(positions))


class Method(NamedTuple):
    """One way to a capacity, named for the field that it starts from."""

    field: str
    rank: int  # of two methods with figures from one source, the lower rank counts
    money: Callable[[Positions], Floats]  # a day's worth; NaN where the position lacks something
    is_market: bool  # whether that is the whole market's trading, of which the fund takes its participation
    also_needs: str | None = None


METHODS = (
    Method("daily_limit", 1, lambda held: _in_money(held.daily_limit, held), is_market=False),
    Method("daily_volume", 2, lambda held: _in_money(held.daily_volume, held), is_market=True),
    Method("daily_traded_value", 3, lambda held: held.daily_traded_value, is_market=True),
    Method("turnover", 4, lambda held: held.turnover * outstanding_values(held), True, also_needs="outstanding"),
    Method("days_to_liquidate", 5, lambda held: np.abs(held.market_value) / held.days_to_liquidate, is_market=False),
)
CAPACITY_FIELDS = tuple(method.field for method in METHODS)


@dataclass(frozen=True)
class Capacity:
    """For each entry: money a day (infinite for cash, 0 without data), by which method, and from which origin."""

    daily: Floats
    method: Ints  # place in METHODS; negative for cash, deposits and dealing terms, and where there is no data
    origin: Ints
    origins: Origins
    participation: Floats
    no_data: Mask
    assumed: Mask

    @property
    def on_terms(self) -> Mask:
        """The entries whose capacity is what a held fund's dealing terms let out."""
        return np.asarray(self.method == _DEALING_TERMS)

    def comes_from(self, field: str) -> Mask:
        """The entries whose capacity was worked out from this field."""
        return np.asarray(self.method == CAPACITY_FIELDS.index(field))

    @property
    def from_market(self) -> Mask:
        """The entries whose capacity is a share of the market's volume."""
        return np.asarray(np.array([*(method.is_market for method in METHODS), False, False, False])[self.method])

    def range_end(self, end: Literal["cautious", "hopeful"]) -> Floats:
        """The multiple of each capacity at one end of its rule's range; 1 where it is not assumed."""
        place = 0 if end == "cautious" else 1
        multiples = [origin.range[place] if origin.assumed else 1.0 for origin in self.origins.known]
        return np.asarray(np.array(multiples)[self.origin])

    def describe(self) -> list[str]:
        """Each entry's method and origin in words."""
        texts = {}
        keys = list(zip(self.method.tolist(), self.origin.tolist(), self.no_data.tolist()))
        for method, number, no_data in set(keys):
            if method in (_CASH, _DEPOSIT):
                kind = "cash" if method == _CASH else "a deposit"
                text = "no data" if no_data else kind
            else:
                origin = self.origins.known[number]
                field = "dealing terms" if method == _DEALING_TERMS else METHODS[method].field
                text = f"{field}{', assumed in' if origin.assumed else ' from'} {origin.label}"
            texts[method, number, no_data] = text
        return [texts[key] for key in keys]


def find_capacity(
    entries: Positions, origins: Origins, default_participation: float, start: float = np.nan
) -> Capacity:
    """Take each capacity from the highest source that gives one, and within a source from the best method.

    A held fund's dealing terms are the best of all. On what needs a buyer, such terms can only slow a sale. `start` is
    the fund's date, in days since 1970.
    """
    participation = filled(entries.participation, default_participation)
    daily = np.zeros(entries.size)
    chosen, best = np.full(entries.size, -1, np.int8), np.full(entries.size, _NO_DATA, np.int32)
    for method in sorted(METHODS, key=lambda method: method.rank):
        if method.field in entries:
            money = method.money(entries) * (participation if method.is_market else 1.0)
            origin = _origin_of(method, origins, entries.size)
            better = ~np.isnan(money) & (origin < best)
            daily, best = np.where(better, money, daily), np.where(better, origin, best)
            chosen[better] = METHODS.index(method)
    if "pool" in entries:  # lots of one security share its market; days to liquidate already go by the lot
        by_security = (chosen >= 0) & (chosen != CAPACITY_FIELDS.index("days_to_liquidate"))
        daily = share_capacity(entries, daily, among=by_security)
    cash, deposit = entries.is_class("cash"), is_deposit(entries, start)
    daily[cash], chosen[cash], best[cash] = np.inf, _CASH, _NO_DATA
    if any(field in entries for field in DEALING_TERMS):
        by_term = [np.where(entries.has(term), origins.of(term, entries.size), _NO_DATA) for term in DEALING_TERMS]
        origin = np.min(by_term, 0)
        pace = held_terms(entries).pace
        money = pace * np.abs(entries.market_value)
        assumed = origins.is_assumed(np.where(chosen >= 0, best, OVERRIDE))
        needs_buyer = _needs_buyer(entries, has_data=(chosen >= 0) & ~assumed)
        daily = np.where(needs_buyer & (pace < 1), np.minimum(daily, money), daily)
        better = entries.has(*DEALING_TERMS) & (origin <= best) & ~needs_buyer
        daily, best = np.where(better, money, daily), np.where(better, origin, best)
        chosen[better] = _DEALING_TERMS
    daily[deposit], chosen[deposit], best[deposit] = 0.0, _DEPOSIT, _NO_DATA
    no_data = (best == _NO_DATA) & ~cash
    best[best == _NO_DATA] = OVERRIDE
    return Capacity(daily, chosen, best, origins, participation, no_data, origins.is_assumed(best))


def _needs_buyer(entries: Positions, has_data: Mask) -> Mask:
    """What no issuer redeems on request: shares, bonds, derivatives, and anything unclassed that has a market."""
    return np.asarray(
        entries.is_class("equity", "derivative") | entries.is_bond | (entries.is_class("other") & has_data)
    )


def dealing_terms_warning(entries: Positions, capacity: Capacity) -> Notice | None:
    """A warning if positions that are no held funds have dealing terms, as when a file repeats its own on each row."""
    if not any(field in entries for field in DEALING_TERMS):
        return None
    held_fund = capacity.on_terms | entries.is_class("fund", "cash") | entries.has("look_through", "inside_fund")
    rows = entries.has(*DEALING_TERMS) & ~held_fund
    if not rows.any():
        return None
    fact = f"Dealing terms can slow the sale of {listing(entries.id[rows].tolist())}, but don't replace a market."
    advice = "If a position is redeemed on those terms, give it the class `fund`."
    return Notice("not-a-held-fund", fact, advice)


def _origin_of(method: Method, origins: Origins, size: int) -> Ints:
    """A figure made of two fields has the weaker origin; but an override of one counts, unless the other is assumed."""
    origin = origins.of(method.field, size)
    if method.also_needs is None:
        return origin
    second = origins.of(method.also_needs, size)
    weaker = np.maximum(origin, second)
    return np.where((np.minimum(origin, second) == OVERRIDE) & ~origins.is_assumed(weaker), OVERRIDE, weaker)
