"""A fund's entries, sorted once among the pricers; and the market move that those give together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.models.columns import factorize
from lst_cli.models.currencies import major
from lst_cli.models.position import Positions
from lst_cli.pricing.holdings import BondPricer, CashPricer, ConvertiblePricer, HeldFundPricer
from lst_cli.pricing.linear import CurrencyForwardPricer, LinearPricer
from lst_cli.pricing.market import BY_DURATION, Currencies, MovedMarket, Shocks, major_currencies
from lst_cli.pricing.pricer import Pricer

# An entry belongs to the first kind that claims it, so the narrower kinds come first.
LINEAR_KINDS = (CurrencyForwardPricer, LinearPricer)
HOLDING_KINDS = (CashPricer, ConvertiblePricer, BondPricer, HeldFundPricer, Pricer)


class Pricers:
    """The pricers of one fund. Arrays have the shape of its entries, and no scenario changes them.

    `omitted_derivatives` is the size of those that the fund's file lists only in an annex, and `ends` has the
    doubts that are at an end.
    """

    def __init__(
        self, entries: Positions, fund_currency: str, omitted_derivatives: float, ends: Mapping[str, str]
    ) -> None:
        self.ends = ends
        self.entries, self.fund_currency, self.omitted_derivatives = entries, fund_currency, omitted_derivatives
        self.derivative = entries.is_class("derivative")
        self.has_derivatives = bool(self.derivative.any())
        self.has_options = self.has_derivatives and bool(entries.is_option.any())
        self._targets: dict[str, Mask] = {}
        self._lacking: dict[str, Mask | None] = {}
        self._durations: dict[str, Floats] = {}

    @cached_property
    def each(self) -> list[Pricer]:
        """One for each kind that the fund holds."""
        kinds: tuple[type[Pricer], ...] = (*LINEAR_KINDS, *HOLDING_KINDS) if self.has_derivatives else HOLDING_KINDS
        if self.has_options:
            from lst_cli.pricing.options import CurrencyOptionPricer, OptionPricer

            kinds = (CurrencyOptionPricer, OptionPricer, *kinds)
        unclaimed = np.ones(self.entries.size, bool)
        pricers = []
        for kind in kinds:
            rows = (kind.claims(self.entries) & unclaimed).nonzero()[0]
            if rows.size:
                unclaimed[rows] = False
                pricers.append(kind(self.entries, rows, self.fund_currency, self.ends))
        return pricers

    def numbers(self, ask: Callable[[Pricer], Floats | float]) -> Floats:
        """Each entry's answer from its own pricer."""
        return self._gather(ask, float)

    def where(self, ask: Callable[[Pricer], Mask | bool]) -> Mask:
        """The entries for which their own pricer says yes."""
        return self._gather(ask, bool)

    def _gather(self, ask: Callable[[Pricer], Any], dtype: type) -> NDArray[Any]:
        answers: NDArray[Any] = np.zeros(self.entries.size, dtype)
        for pricer in self.each:
            answer = ask(pricer)
            if answer is not False:
                answers[pricer.rows] = answer
        return answers

    @cached_property
    def has_price(self) -> Mask:
        """The entries that more than currencies can move."""
        return self.where(lambda pricer: pricer.has_price)

    @cached_property
    def size(self) -> Floats:
        """How large each entry counts where a shock misses it."""
        return self.numbers(lambda pricer: pricer.size())

    @cached_property
    def opaque(self) -> Mask:
        """What may be exposed to anything: held funds, and derivatives without an underlying."""
        return self.where(lambda pricer: pricer.is_opaque())

    @cached_property
    def assumes_volatility(self) -> Mask:
        """The options that are priced at the usual volatility."""
        return self.where(lambda pricer: pricer.assumes_volatility())

    @cached_property
    def convertible(self) -> Mask | None:
        """The convertibles; None if there are none."""
        rows = self.where(lambda pricer: isinstance(pricer, ConvertiblePricer))
        return rows if rows.any() else None

    @cached_property
    def as_exposed(self) -> Positions:
        """The entries, with each derivative in the class of its underlying."""
        return self.entries.with_columns(asset_class=self.numbers(lambda pricer: pricer.exposed_class()))

    def targets_of(self, shock: str) -> Mask:
        """The entries that a shock which goes by duration is meant to move."""
        if shock not in self._targets:
            self._targets[shock] = self.where(lambda pricer: pricer.is_target_of(shock))
        return self._targets[shock]

    def lacking_duration(self, shock: str) -> Mask | None:
        """Those of its targets that lack the duration which it goes by; None if none does."""
        if shock not in self._lacking:
            lacking = self.targets_of(shock) & np.isnan(self._duration_for(shock))
            self._lacking[shock] = lacking if lacking.any() else None
        return self._lacking[shock]

    def _known_duration(self, shock: str) -> Floats:
        """A duration that is lacking counts as 0."""
        if shock not in self._durations:
            self._durations[shock] = filled(self._duration_for(shock), 0.0)
        return self._durations[shock]

    def _duration_for(self, shock: str) -> Floats:
        """The duration that such a shock goes by; NaN where it is lacking."""
        if shock == "yield_change":
            return self._yield_duration
        return self.entries.duration if shock == "rate_change" else self.entries.spread_duration

    @cached_property
    def _yield_duration(self) -> Floats:
        return self.numbers(lambda pricer: pricer.yield_duration())

    @cached_property
    def currencies(self) -> Currencies:
        """Each entry's own currency, and its `against`."""
        entries, home = self.entries, major(self.fund_currency)
        own, against = major_currencies(entries.currency, home), major_currencies(entries.against, home)
        places, codes = factorize([home, *own.tolist(), *against.tolist()])
        return Currencies(codes, places[1 : entries.size + 1], places[entries.size + 1 :])

    def move(self, shocks: Shocks) -> "MarketMove | None":
        """Reprice the fund; None if the shocks move no market."""
        if not (shocks.moves_prices or shocks.moves_currencies or (self.has_derivatives and shocks.moves_derivatives)):
            return None
        price = np.where(self.has_price, shocks.price_factors(self._known_duration), 1.0)
        if self.convertible is not None:
            price = np.maximum(price + self.numbers(lambda pricer: pricer.share_delta()) * shocks.in_shares, 0.0)
        if shocks.fx:
            currency_gain, against_gain = shocks.currency_gains(self.currencies)
            market = MovedMarket(shocks, price, currency_gain, against_gain, price * (1 + currency_gain))
        else:
            no_gain = np.zeros(self.entries.size)
            market = MovedMarket(shocks, price, no_gain, no_gain, price)
        change = self.numbers(lambda pricer: pricer.change(market))
        factor = np.where(self.derivative, 1.0, market.factor) if self.has_derivatives else market.factor
        return MarketMove(change, factor, market, self)


@dataclass(frozen=True, eq=False)
class MarketMove:
    """For each entry, in money unless it says otherwise."""

    change: Floats  # in its value
    factor: Floats  # on a security's price, and so on its capacity; 1 for a derivative
    market: MovedMarket
    pricers: Pricers
    borne: Floats | None = None  # where some losses stop at a stake, the share of each change that is in `change`

    @cached_property
    def lacks_duration(self) -> Mask:
        """The bonds and derivatives that a shock was meant for, and that lack the duration which it goes by."""
        pricers, shocks = self.pricers, self.market.shocks
        lacking = np.zeros(self.change.size, bool)
        for shock in BY_DURATION:
            without = pricers.lacking_duration(shock) if shock in shocks.fields else None
            if without is not None:
                lacking |= without & (shocks.get(shock) != 0)
        return lacking

    @cached_property
    def unshocked_rows(self) -> Mask:
        """The entries that the shocks were meant to move and could not."""
        missed, shocks = self.pricers.where(lambda pricer: pricer.missed(self.market)), self.market.shocks
        if not (shocks.moves_prices or shocks.moves_currencies):  # only volatilities and margins move
            missed &= self.pricers.entries.is_option
        return self.lacks_duration | missed

    @property
    def lacks_notional(self) -> Mask:
        """The derivatives among those that have no notional."""
        return np.asarray(self.unshocked_rows & self.pricers.derivative & ~self.pricers.entries.has("notional"))

    @cached_property
    def unshocked(self) -> Floats:
        """Their exposure. Derivatives that the file lists only in an annex are counted with the remainder, the last."""
        rows, pricers = self.unshocked_rows, self.pricers
        exposure = pricers.size * rows if rows.any() else np.zeros(rows.size)
        if pricers.omitted_derivatives:
            exposure[-1] = pricers.omitted_derivatives
        return exposure
