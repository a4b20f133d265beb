"""What a fund owns outright, other than shares and the like, which `Pricer` prices: cash, bonds and held funds."""

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.word_lists import config
from lst_cli.models.position import Positions
from lst_cli.pricing.market import MovedMarket
from lst_cli.pricing.pricer import Pricer, is_at_broker


class CashPricer(Pricer):
    """Cash, deposits, loans, and the margin that a broker holds, which become `v · (1 + x)`."""

    has_price = False

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_class("cash") | is_at_broker(entries)

    def margined(self) -> Mask:
        """`margined: true` has no effect on cash."""
        return np.asarray(super().margined() & (self.entries.margined[self.rows] != 1))


class BondPricer(Pricer):
    """Bonds, which every shock that goes by duration is meant to move. `durations` finds those that are not given."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_bond

    def is_target_of(self, shock: str) -> bool:
        return True

    def yield_duration(self) -> Floats:
        """For credit it is the greater of the two durations, so that floaters don't escape."""
        duration = self.entries.duration[self.rows]
        spread_duration = self.entries.spread_duration[self.rows]
        is_credit = self.entries.is_class("corporate", "securitized")[self.rows]
        spread_is_greater = np.isnan(duration) | (np.abs(spread_duration) > np.abs(duration))
        return np.where(is_credit & spread_is_greater, spread_duration, duration)


class ConvertiblePricer(BondPricer):
    """A bond of which `delta` times the value also moves as its shares do."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.says("segment", "convertible") & (entries.is_bond | entries.is_class("other"))

    def in_shares(self) -> Floats:
        return np.asarray(self.value * self.share_delta())

    def share_delta(self) -> Floats:
        usual = float(config("instruments")["convertible_delta"]["central"])
        return filled(np.abs(self.entries.delta[self.rows]), usual)


class HeldFundPricer(Pricer):
    """Shares in a fund that is not looked through. It may hold anything, so a move that leaves it alone missed it."""

    @staticmethod
    def claims(entries: Positions) -> Mask:
        return entries.is_class("fund")

    def is_opaque(self) -> bool:
        return True

    def missed(self, market: MovedMarket) -> Mask:
        """Where prices move, a move in its currency alone would hide that the rest missed it."""
        factor = market.price if market.shocks.moves_prices else market.factor
        return np.asarray(factor[self.rows] == 1)
