"""What each entry of a fund is exposed to: the part of repricing that no scenario changes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, filled
from lst_cli.funds.fund import Fund
from lst_cli.models.asset_classes import ASSET_CLASSES
from lst_cli.models.columns import factorize, map_distinct
from lst_cli.models.currencies import major
from lst_cli.models.position import Positions

# The class as which a derivative also takes price, yield, rate and credit shocks.
CLASS_OF_UNDERLYING = {"equity": "equity", "rates": "sovereign", "credit": "corporate", "commodity": "other"}


@dataclass(frozen=True, eq=False)
class Exposures:
    """Arrays in the shape of the fund's entries, each worked out when it is first needed."""

    entries: Positions
    fund_currency: str

    @cached_property
    def derivative(self) -> Mask:
        """The derivatives."""
        return self.entries.is_class("derivative")

    @cached_property
    def has_derivatives(self) -> bool:
        """Whether there are any."""
        return bool(self.derivative.any())

    @cached_property
    def spared(self) -> Mask:
        """What only currencies move: cash, deposits and loans, and currency derivatives."""
        return np.asarray(self.entries.is_class("cash") | self.on("fx"))

    @cached_property
    def bond(self) -> Mask:
        """The bonds."""
        return self.entries.is_bond

    @cached_property
    def opaque(self) -> Mask:
        """What may be exposed to anything: held funds, and derivatives without an underlying."""
        return np.asarray(self.entries.is_class("fund") | (self.derivative & ~self.entries.has("underlying")))

    @cached_property
    def has_opaque(self) -> bool:
        """Whether there is any such."""
        return bool(self.opaque.any())

    @cached_property
    def _by_underlying(self) -> dict[str, Mask]:
        return {}

    def on(self, underlying: str) -> Mask:
        """The derivatives on one underlying."""
        if underlying not in self._by_underlying:
            self._by_underlying[underlying] = self.derivative & self.entries.says("underlying", underlying)
        return self._by_underlying[underlying]

    @cached_property
    def as_underlying(self) -> Positions:
        """The entries, with each derivative in the class of its underlying."""
        classes = self.entries.asset_class
        for underlying, name in CLASS_OF_UNDERLYING.items():
            classes = np.where(self.on(underlying), ASSET_CLASSES.index(name), classes)
        return self.entries.with_columns(asset_class=classes)

    @cached_property
    def amount(self) -> Floats:
        """The money that moves with the underlying: a security's value, or `notional · delta`. NaN if it is unknown."""
        entries = self.entries
        delta = filled(entries.delta, np.where(entries.option > 0, np.nan, 1.0))
        amount = np.where(self.derivative, entries.notional * delta, entries.market_value)
        if self.on("fx").any():  # a contract in one currency against the same has no direction
            _, own, against = self.currencies
            amount[self.on("fx") & (own == against)] = np.nan
        return amount

    @cached_property
    def known_amount(self) -> Floats:
        """`amount`, with 0 where it is unknown."""
        return filled(self.amount, 0.0)

    @cached_property
    def size(self) -> Floats:
        """How large an exposure counts: a derivative's absolute notional, else the absolute value."""
        entries = self.entries
        return np.asarray(np.abs(filled(np.where(self.derivative, entries.notional, np.nan), entries.market_value)))

    @cached_property
    def bought_option(self) -> Mask:
        """The derivatives with a `delta` that is given and a positive notional. They can lose only their value."""
        return np.asarray(self.derivative & self.entries.has("delta") & (self.entries.notional > 0))

    @cached_property
    def yield_duration(self) -> Floats:
        """What a change in yield goes by. For credit it is the greater duration, so that floaters don't escape."""
        entries = self.entries
        credit = entries.is_class("corporate", "securitized") | self.on("credit")
        longer = np.isnan(entries.duration) | (np.abs(entries.spread_duration) > np.abs(entries.duration))
        return np.where((credit & longer) | self.on("credit"), entries.spread_duration, entries.duration)

    @cached_property
    def currencies(self) -> tuple[list[str], Ints, Ints]:
        """The currencies, the fund's first; and the place among them of each entry's own, and of its `against`."""
        entries, home = self.entries, major(self.fund_currency)
        columns = [
            map_distinct(one, lambda code: major(code) or home, object) for one in (entries.currency, entries.against)
        ]
        places, codes = factorize([home, *columns[0].tolist(), *columns[1].tolist()])
        return codes, places[1 : entries.size + 1], places[entries.size + 1 :]


def exposures_of(fund: Fund) -> Exposures:
    """The fund's exposures, shared by all its scenarios."""
    return fund.once("exposures", lambda: Exposures(fund.entries, fund.currency))
