"""Shocks, and what they do to each entry's price and currency (ours).

With durations in years, and changes as fractions, the price of what an entry holds or is on is multiplied by

    f = max(0, 1 + price_change − duration · yield_change)
        · exp(−duration · rate_change − spread_duration · credit_spread_change)

and a currency that moves by m gains `x = (1 + m) / (1 + m_fund) − 1` against the fund's.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.core.provenance import Provenance
from lst_cli.models.columns import Texts, map_distinct
from lst_cli.models.currencies import major

BY_DURATION = ("yield_change", "rate_change", "credit_spread_change")
MARKET_FIELDS = ("price_change", *BY_DURATION)
ON_DERIVATIVES = ("implied_volatility_multiplier", "initial_margin_multiplier")
VOLATILITY_DOUBT = "implied-volatility"
NEUTRAL = {
    "volume_multiplier": 1.0,
    "spread_multiplier": 1.0,
    "volatility_multiplier": 1.0,
    "sellable": 1.0,
    **dict.fromkeys(MARKET_FIELDS, 0.0),
    **dict.fromkeys(ON_DERIVATIVES, 1.0),
}
_LARGEST_EXPONENT = 50.0  # an absurd duration times an absurd shock stays a number


class Currencies(NamedTuple):
    """The currencies of a fund's entries."""

    codes: list[str]  # the fund's own first
    own: Ints  # for each entry, the place among them of its `currency`
    against: Ints  # and of its `against`


def major_currencies(codes: Texts, fund_currency: str) -> Texts:
    """Each code's major currency. A blank is the fund's."""
    return map_distinct(codes, lambda code: major(code or fund_currency), object)


@dataclass(frozen=True)
class Shocks:
    """Each field that some shock sets, for each entry or for all; and each currency's move."""

    fields: Mapping[str, Floats | float] = field(default_factory=dict)
    fx: Mapping[str, float] = field(default_factory=dict)
    provenance: Provenance = field(default_factory=Provenance)
    meant_to_move: bool = False  # the scenario moves prices, rates or spreads, though perhaps none of this fund's
    in_shares: Floats | float = 0.0  # for each convertible, the price change of its shares

    def __bool__(self) -> bool:
        return bool(self.fields or self.fx)

    def get(self, name: str) -> Floats | float:
        """One field, at its neutral value if no shock sets it."""
        return self.fields.get(name, NEUTRAL[name])

    def on(self, rows: Ints, name: str) -> Floats | float:
        """One field, for some of the entries."""
        value = self.get(name)
        return value[rows] if isinstance(value, np.ndarray) else value

    @property
    def moves_prices(self) -> bool:
        """Whether the scenario moves any price, rate or spread."""
        return self.meant_to_move or any(np.any(self.fields[name]) for name in MARKET_FIELDS if name in self.fields)

    @property
    def moves_currencies(self) -> bool:
        """Whether it moves any currency."""
        return any(self.fx.values())

    @property
    def moves_derivatives(self) -> bool:
        """Whether it moves any implied volatility or initial margin."""
        return any(np.any(self.fields[name] != 1) for name in ON_DERIVATIVES if name in self.fields)

    @property
    def even_volume(self) -> float | None:
        """The volume multiplier, if there is one and it is the same for everything."""
        volume = self.fields.get("volume_multiplier")
        return volume if isinstance(volume, float) else None

    def scaled(self, size: float) -> "Shocks":
        """The same shocks, with every move of the market that many times as large."""
        fields = {name: value * size if name in MARKET_FIELDS else value for name, value in self.fields.items()}
        fx = {code: move * size for code, move in self.fx.items()}
        return replace(self, fields=fields, fx=fx, in_shares=self.in_shares * size)

    def price_factors(self, duration_for: Callable[[str], Floats]) -> Floats | float:
        """f, given the durations that each shock goes by."""

        def loss(name: str) -> Floats | float:
            return duration_for(name) * self.fields[name] if name in self.fields else 0.0

        factors: Floats = np.maximum(1 + self.get("price_change") - loss("yield_change"), 0.0)
        if "rate_change" in self.fields or "credit_spread_change" in self.fields:
            exponent = -loss("rate_change") - loss("credit_spread_change")
            factors = factors * np.exp(np.minimum(exponent, _LARGEST_EXPONENT))
        return factors

    def currency_gains(self, currencies: Currencies) -> tuple[Floats, Floats]:
        """x for each entry's own currency, and for its `against`."""
        moves = np.array([self.fx.get(code, self.fx.get("other", 0.0)) for code in currencies.codes])
        gains = (1 + moves) / (1 + moves[0]) - 1
        return gains[currencies.own], gains[currencies.against]


class MovedMarket(NamedTuple):
    """The market after some shocks, for each of a fund's entries."""

    shocks: Shocks
    price: Floats  # f
    currency_gain: Floats  # x
    against_gain: Floats  # x of its `against`
    factor: Floats  # f · (1 + x): the factor on that price in the fund's currency
