"""Options, which move by their delta alone."""

from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.models.position import Positions
from lst_cli.pricing.linear import CurrencyForwardPricer, LinearPricer
from lst_cli.pricing.market import MovedMarket


class OptionPricer(LinearPricer):
    """A linear contract on `notional · delta`. One that was bought is paid for, and can lose only its value."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_class("derivative") & (entries.has("delta") | (entries.option > 0))

    @cached_property
    def bought(self) -> Mask:
        """Those with a `delta` that is given and a positive notional."""
        return self.contracts.has("delta") & (self.contracts.notional > 0)

    def change(self, market: MovedMarket) -> Floats:
        change = super().change(market)
        worst = -np.maximum(self.value, 0.0)
        return np.where(self.bought, np.maximum(change, worst), change)

    def amount(self) -> Floats:
        return super().amount() * self.contracts.delta

    def usually_margined(self) -> Mask:
        return super().usually_margined() & ~self.bought


class CurrencyOptionPricer(OptionPricer, CurrencyForwardPricer):
    """An option whose underlying moves as a currency forward's does."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return OptionPricer.claims(entries) & CurrencyForwardPricer.claims(entries)
