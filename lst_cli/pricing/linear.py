"""Futures, swaps and currency forwards, whose gains are in proportion to the move of what they are on."""

from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.models.columns import encode, map_distinct
from lst_cli.models.position import Positions
from lst_cli.pricing.market import BY_DURATION, MovedMarket, major_currencies
from lst_cli.pricing.pricer import Pricer, is_tba

_CLASS_OF_UNDERLYING = {"equity": "equity", "rates": "sovereign", "credit": "corporate", "commodity": "other"}
_TARGETS = {"yield_change": ("rates", "credit"), "rate_change": ("rates",), "credit_spread_change": ("credit",)}


class LinearPricer(Pricer):
    """A derivative worth v becomes `(v + notional · delta · (g − 1)) · (1 + x)`, where g is f.

    Other kinds of derivative change what g and x are, or the `gain` that g brings.
    """

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_class("derivative")

    @cached_property
    def contracts(self) -> Positions:
        """Its own rows."""
        return self.entries.take(self.rows)

    def change(self, market: MovedMarket) -> Floats:
        underlying, currency_gain = self.moves(market)
        return np.asarray(self.value * currency_gain + self.gain(underlying, market) * (1 + currency_gain))

    def moves(self, market: MovedMarket) -> tuple[Floats, Floats]:
        """g, the factor on its underlying; and x of the currency in which it is settled."""
        return market.price[self.rows], market.currency_gain[self.rows]

    def gain(self, underlying: Floats, market: MovedMarket) -> Floats:
        """What g adds to its value, before the currency in which it is settled moves."""
        return np.asarray(self._known_amount * (underlying - 1))

    def is_target_of(self, shock: str) -> Mask:
        return self.contracts.says("underlying", *_TARGETS[shock])

    def yield_duration(self) -> Floats:
        contracts = self.contracts
        return np.where(contracts.says("underlying", "credit"), contracts.spread_duration, contracts.duration)

    def missed(self, market: MovedMarket) -> Mask:
        """A shock reaches it and its size is unknown; or it has no underlying, and nothing moves it."""
        missed: Mask = self.is_opaque() & (self._sizeless | (market.price[self.rows] == 1))
        if self._sizeless.any():
            missed |= self._sizeless & (market.shocks.on(self.rows, "price_change") != 0)
            for shock in BY_DURATION:
                missed |= self._sizeless & self.is_target_of(shock) & (market.shocks.on(self.rows, shock) != 0)
        return missed

    def notional(self) -> Floats:
        """Its signed size. NaN if that is unknown."""
        return self.contracts.notional

    def amount(self) -> Floats:
        return self.notional() * filled(self.contracts.delta, 1.0)

    def size(self) -> Floats:
        """Its absolute notional, else its absolute value."""
        return np.abs(filled(self.contracts.notional, self.value))

    def in_shares(self) -> Floats:
        return self._known_amount * self.contracts.says("underlying", "equity")

    def exposed_class(self) -> Floats:
        classes = {underlying: encode("asset_class", name) for underlying, name in _CLASS_OF_UNDERLYING.items()}
        own = encode("asset_class", "derivative")
        return map_distinct(self.contracts.underlying, lambda underlying: classes.get(underlying, own))

    def is_opaque(self) -> Mask:
        return ~self.contracts.has("underlying")

    def usually_margined(self) -> Mask:
        return self.contracts.has("underlying") | is_tba(self.contracts)

    def settles_at_maturity(self) -> Mask:
        return np.asarray(self.contracts.margined == 0)

    @cached_property
    def _known_amount(self) -> Floats:
        return filled(self.amount(), 0.0)

    @cached_property
    def _sizeless(self) -> Mask:
        return np.isnan(self.amount())


class CurrencyForwardPricer(LinearPricer):
    """A contract to buy `currency` against `against`, which becomes `v · (1 + x_against) + notional · (x − x_against)`.

    That is the linear formula, with `g = (1 + x) / (1 + x_against)`, settled in `against`.
    """

    has_price = False

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_class("derivative") & entries.says("underlying", "fx")

    def moves(self, market: MovedMarket) -> tuple[Floats, Floats]:
        against_gain = market.against_gain[self.rows]
        return (1 + market.currency_gain[self.rows]) / (1 + against_gain), against_gain

    def missed(self, market: MovedMarket) -> Mask:
        return self._sizeless & market.shocks.moves_currencies

    def notional(self) -> Floats:
        """A contract in one currency against the same has no direction."""
        bought = major_currencies(self.contracts.currency, self.fund_currency)
        sold = major_currencies(self.contracts.against, self.fund_currency)
        return np.where(bought == sold, np.nan, self.contracts.notional)

    def in_currency(self) -> Floats:
        return self._known_amount

    def margined_only_if_losing(self) -> Mask:
        """Many are not margined at all, so those that don't say are margined only where they lose."""
        return ~self.contracts.has("margined")
