"""Options. They are repriced in full where their terms allow it, and else move by their delta."""

from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.models.position import Positions
from lst_cli.pricing.linear import CurrencyForwardPricer, LinearPricer
from lst_cli.pricing.market import VOLATILITY_DOUBT, MovedMarket
from lst_cli.pricing.option_model import OptionModel, can_be_repriced, option_signs


class OptionPricer(LinearPricer):
    """One that was bought is paid for, and can lose only its value."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_option

    @cached_property
    def bought(self) -> Mask:
        """Those with a positive notional."""
        return np.asarray(self.contracts.notional > 0)

    @cached_property
    def repriced(self) -> Mask:
        """Those that are repriced in full."""
        return can_be_repriced(self.contracts) & ~np.isnan(self.notional())

    @cached_property
    def model(self) -> OptionModel:
        """The model of those."""
        return OptionModel(self.contracts.take(self.repriced))

    def change(self, market: MovedMarket) -> Floats:
        change = super().change(market)
        worst = -np.maximum(self.value, 0.0)
        return np.where(self.bought, np.maximum(change, worst), change)

    def gain(self, underlying: Floats, market: MovedMarket) -> Floats:
        """At an end of the doubt on σ, each option has its lowest or its highest gain."""
        moves = underlying[self.repriced], self._multiplier(market)[self.repriced]
        in_full = self.model.central.change(*moves)
        if VOLATILITY_DOUBT in self.ends:
            pick = np.minimum if self.ends[VOLATILITY_DOUBT] == "cautious" else np.maximum
            for alternative in self.model.alternatives:
                in_full = pick(in_full, alternative.change(*moves))
        gains = super().gain(underlying, market)
        gains[self.repriced] = in_full
        return gains

    def missed(self, market: MovedMarket) -> Mask:
        """A delta says little of what a sold option loses in a large move, and nothing of a rise in volatility.

        A delta of 0 alone may be a future's that was never worked out.
        """
        contracts = self.contracts
        may_be_linear = (contracts.delta == 0) & (contracts.option != 1) & ~contracts.has("option_type")
        unsure = ~self.repriced & ((contracts.notional < 0) | may_be_linear)
        unsure[self.repriced] = self.model.is_unexplained
        in_price = unsure & (self.moves(market)[0] != 1)
        in_volatility = (unsure | self._sizeless) & (self._multiplier(market) != 1)
        return np.asarray(super().missed(market) | in_price | in_volatility)

    def assumes_volatility(self) -> Mask:
        assumed = np.zeros(self.rows.size, bool)
        assumed[self.repriced] = self.model.is_assumed
        return assumed

    def amount(self) -> Floats:
        amounts = self.notional() * option_signs(self.contracts) * np.abs(self.contracts.delta)
        amounts[self.repriced] = self.model.central.exposure()
        return np.asarray(amounts)

    def amount_after(self, market: MovedMarket) -> Floats:
        underlying, multiplier = self.moves(market)[0], self._multiplier(market)
        amounts = self._known_amount.copy()
        amounts[self.repriced] = self.model.central.exposure(underlying[self.repriced], multiplier[self.repriced])
        return amounts

    def usually_margined(self) -> Mask:
        return super().usually_margined() & ~self.bought

    def _multiplier(self, market: MovedMarket) -> Floats:
        return np.broadcast_to(market.shocks.on(self.rows, "implied_volatility_multiplier"), self.rows.size)


class CurrencyOptionPricer(OptionPricer, CurrencyForwardPricer):
    """An option whose underlying moves as a currency forward's does."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return OptionPricer.claims(entries) & CurrencyForwardPricer.claims(entries)
