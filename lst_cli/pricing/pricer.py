"""What every pricer answers. The answers here are those of a plain holding, and each kind changes what differs."""

import re
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.models.columns import map_distinct
from lst_cli.models.position import Positions
from lst_cli.pricing.market import MovedMarket

_FUTURE = re.compile(r"(?i)(?<![a-z])(fut|futr|futures?)(?![a-z])")


def is_tba(positions: Positions) -> Mask:
    """Mortgage pools that are bought forward, and so not yet paid for."""
    return positions.says("segment", "tba")


def is_at_broker(positions: Positions) -> Mask:
    """Margin and collateral that are no cash at hand."""
    return positions.is_class("other") & positions.says("segment", "collateral")


def is_future(positions: Positions) -> Mask:
    """Listed futures: the derivatives that say so in `future`, or else in their segment or their name (or id)."""
    derivative = positions.is_class("derivative")
    future = derivative & (positions.future == 1)
    unsaid = derivative & ~positions.has("future")
    if unsaid.any():
        titles = np.where(positions.has("name"), positions.name, positions.id)
        for texts in (titles, positions.segment):
            future[unsaid] |= map_distinct(texts[unsaid], lambda text: bool(_FUTURE.search(text)), bool)
    return np.asarray(future)


class Pricer:
    """Prices some `rows` of a fund's entries. Each answer is an array over those rows, or one value for them all.

    A holding worth v becomes `v · f · (1 + x)`. Money is in the fund's currency.
    """

    has_price: ClassVar[bool] = True  # if not, f is 1, and only currencies move it

    def __init__(self, entries: Positions, rows: Ints, fund_currency: str, ends: Mapping[str, str]) -> None:
        self.entries, self.rows, self.fund_currency = entries, rows, fund_currency
        self.ends = ends  # the doubts that are at an end, by their codes
        self.value: Floats = entries.market_value[rows]

    @staticmethod
    def claims(entries: Positions) -> Mask:
        """The entries of this kind. An earlier kind in `pricers` has the first claim."""
        return np.ones(entries.size, bool)

    # Its value under a move

    def change(self, market: MovedMarket) -> Floats:
        """The change in its value."""
        return np.asarray(self.value * (market.factor[self.rows] - 1))

    def is_target_of(self, shock: str) -> Mask | bool:
        """Whether a shock that goes by duration is meant to move it, so that the lack of a duration is a gap."""
        return False

    def yield_duration(self) -> Floats:
        """What a `yield_change` goes by."""
        return self.entries.duration[self.rows]

    def missed(self, market: MovedMarket) -> Mask | bool:
        """Whether the shocks were meant to move it and could not, for want of something other than a duration."""
        return False

    def assumes_volatility(self) -> Mask | bool:
        """Whether it is priced at a volatility that nothing gives."""
        return False

    # Its exposures

    def amount(self) -> Floats:
        """The money that moves with its price. NaN if that is unknown."""
        return self.value

    def amount_after(self, market: MovedMarket) -> Floats:
        """The same at today's price, but with the delta that it has after a move."""
        return self.amount()

    def size(self) -> Floats:
        """How large it counts where a shock misses it."""
        return np.abs(self.value)

    def in_shares(self) -> Floats | float:
        """The money that moves with share prices."""
        return self.value * self.entries.is_class("equity")[self.rows]

    def share_delta(self) -> Floats | float:
        """The share of its value that takes the shock to shares, on top of its own."""
        return 0.0

    def in_currency(self) -> Floats:
        """The money that moves with its `currency`. The rest of its value moves with its `against`."""
        return self.value

    def exposed_class(self) -> Floats:
        """The asset class as which it takes price, yield, rate and credit shocks, besides its own."""
        return self.entries.asset_class[self.rows]

    def is_opaque(self) -> Mask | bool:
        """Whether it may be exposed to anything."""
        return False

    # Its margin terms

    def margined(self) -> Mask:
        """Whether changes in its value may be settled in cash: what its row says, else the custom of its kind."""
        said = self.entries.margined[self.rows]
        return np.where(np.isnan(said), self.usually_margined(), said == 1)

    def usually_margined(self) -> Mask:
        """That custom."""
        return is_tba(self.entries)[self.rows]

    def margined_only_if_losing(self) -> Mask | bool:
        """Whether it is margined only where those like it, with one counterparty, lose together."""
        return False

    def settles_at_maturity(self) -> Mask | bool:
        """Whether a loss on it falls due at its maturity."""
        return False
