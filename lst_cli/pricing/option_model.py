"""Options as Black's formula needs them, with what a file lacks backed out from what it has (ours).

docs/reference/instruments.md has the rules, and `engine.black` the symbols.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.word_lists import config
from lst_cli.engine import black
from lst_cli.models.columns import map_distinct
from lst_cli.models.position import Positions

_DAYS_A_YEAR = 365
_QUOTED_DAYS = 30  # a scenario's multiplier is that of an index of one-month options; longer ones rise by less
_DISCOUNTING = 0.15  # of the strike or the price: the most that interest and dividends, which are left out, explain
_TICK = 5e-4  # of the strike: a worthless option may still be marked at so much
_PLAUSIBLE = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)  # times the usual volatility: where one is looked for, the lowest first


def option_signs(options: Positions) -> Floats:
    """w: by the `option_type`, else by the sign of the delta."""
    by_delta = np.sign(options.delta)
    return np.where(options.says("option_type", "call"), 1.0, np.where(options.has("option_type"), -1.0, by_delta))


def can_be_repriced(options: Positions) -> Mask:
    """The options that have a size, an expiry ahead, a side, a usual volatility, and something that gives x."""
    has_terms = (np.abs(options.notional) > 0) & (options.days_to_expiry >= 0) & (np.abs(option_signs(options)) == 1)
    has_terms &= _usual_volatility(options) * _years_of_duration(options) > 0
    has_moneyness = _has_prices(options) | _has_partial_delta(options) | _has_telling_value(options)
    return np.asarray(has_terms & has_moneyness & (options.has("option_type") | _has_partial_delta(options)))


def _usual_volatility(options: Positions) -> Floats:
    usual = config("instruments")["usual_volatility"]
    return map_distinct(options.underlying, lambda underlying: float(usual.get(underlying, np.nan)))


def _years_of_duration(options: Positions) -> Floats:
    """What turns a volatility into that of a price. An option on rates is one on a bond's price."""
    return np.where(options.says("underlying", "rates"), np.abs(options.duration), 1.0)


def _has_prices(options: Positions) -> Mask:
    return options.has("strike") & options.has("underlying_price") & ~options.says("underlying", "rates")


def _has_partial_delta(options: Positions) -> Mask:
    return np.asarray((np.abs(options.delta) > 0) & (np.abs(options.delta) < 1))


def _has_telling_value(options: Positions) -> Mask:
    """Without a delta, a value of the notional's sign gives x. No put is worth more than its strike."""
    value, notional = options.market_value, options.notional
    is_possible = options.says("option_type", "call") | (np.abs(value) < np.abs(notional))
    return np.asarray(~options.has("delta") & (value * notional > 0) & is_possible)


class OptionModel:
    """Options that `can_be_repriced`. Every array has one element for each."""

    def __init__(self, options: Positions) -> None:
        self.options = options
        self.sign = option_signs(options)
        self.days = np.maximum(options.days_to_expiry, 1.0)
        self.usual = _usual_volatility(options)
        self.per_volatility = np.sqrt(self.days / _DAYS_A_YEAR) * _years_of_duration(options)  # s / σ
        self._by_prices = _has_prices(options)
        self._by_delta = ~self._by_prices & options.has("delta")
        self._by_value = ~self._by_prices & ~self._by_delta
        self._sized_at_spot = options.has("delta") & ~options.has("strike")
        self._distance = np.zeros(options.size)
        by_delta = self._by_delta
        self._distance[by_delta] = black.distance_at_delta(self.sign[by_delta], np.abs(options.delta[by_delta]))

    @cached_property
    def _known_volatility(self) -> Floats:
        """The σ that is stated, or that the value implies; NaN where there is neither."""
        known = self.options.implied_volatility.copy()
        solvable = np.isnan(known) & ~self._by_value
        if solvable.any():
            known[solvable] = OptionModel(self.options.take(solvable))._implied_volatility()
        return known

    @property
    def is_assumed(self) -> Mask:
        """Those for which the usual volatility stands in."""
        return np.isnan(self._known_volatility)

    @cached_property
    def is_unexplained(self) -> Mask:
        """Those whose value no volatility comes near, at their `strike` and `underlying_price`.

        Far out of the money, a small value is already more than the highest plausible volatility gives.
        """
        priced, value = self.central, self.options.market_value
        unsolved = self._by_prices & self.is_assumed & (value != 0)
        if not unsolved.any():
            return np.asarray(unsolved)
        worth, moneyness = value / priced.size, priced.moneyness
        is_far = np.abs(priced.unit_value - worth) > _DISCOUNTING * np.maximum(moneyness, 1.0)
        widest = self.usual * _PLAUSIBLE[-1] * self.per_volatility
        most = black.value(self.sign, moneyness * (1 + self.sign * _DISCOUNTING), widest)
        return np.asarray(unsolved & (is_far | (worth > most + _TICK)))

    @cached_property
    def central(self) -> "PricedOptions":
        """The options at their own volatility, else at the usual one."""
        return self._at(filled(self._known_volatility, self.usual))

    @cached_property
    def alternatives(self) -> list["PricedOptions"]:
        """The options with each assumed volatility halved, and doubled."""
        return [self._at(filled(self._known_volatility, self.usual * multiple)) for multiple in (0.5, 2.0)]

    def _at(self, volatility: Floats) -> "PricedOptions":
        options, deviation, by_value = self.options, volatility * self.per_volatility, self._by_value
        moneyness = options.underlying_price / options.strike
        moneyness = np.where(self._by_delta, black.moneyness_at_distance(self._distance, deviation), moneyness)
        if by_value.any():
            worth = (options.market_value / options.notional)[by_value]
            moneyness[by_value] = black.moneyness_at_value(self.sign[by_value], worth, deviation[by_value])
        size = np.where(self._sized_at_spot, options.notional / moneyness, options.notional)
        return PricedOptions(self, volatility, moneyness, size)

    def _implied_volatility(self) -> Floats:
        """The lowest plausible σ at which A · B is the value; NaN if there is none."""

        def excess(volatility: Floats) -> Floats:
            priced = self._at(volatility)
            return np.asarray((priced.size * priced.unit_value - self.options.market_value) / self.options.notional)

        tried = np.array([excess(self.usual * multiple) for multiple in _PLAUSIBLE])
        crosses = (tried[:-1] < 0) != (tried[1:] < 0)
        step = crosses.argmax(axis=0)
        direction = np.where(tried[0] < 0, 1.0, -1.0)
        low, high = self.usual * np.take(_PLAUSIBLE, step), self.usual * np.take(_PLAUSIBLE, step + 1)
        implied = black.crossing(lambda volatility: direction * excess(volatility), low, high)
        return np.where(crosses.any(axis=0), implied, np.nan)


@dataclass(frozen=True, eq=False)
class PricedOptions:
    """The options at one σ each. `underlying` is g, and `multiplier` is k."""

    model: OptionModel
    volatility: Floats  # σ
    moneyness: Floats  # x
    size: Floats  # A

    @cached_property
    def unit_value(self) -> Floats:
        """B(x, s)."""
        return black.value(self.model.sign, self.moneyness, self.volatility * self.model.per_volatility)

    def change(self, underlying: Floats, multiplier: Floats) -> Floats:
        """A · (B(x·g, s′) − B(x, s))."""
        moved = black.value(self.model.sign, self.moneyness * underlying, self._deviation(multiplier))
        return np.asarray(self.size * (moved - self.unit_value))

    def exposure(self, underlying: Floats | float = 1.0, multiplier: Floats | float = 1.0) -> Floats:
        """A · x · w · Φ(w·d), with d taken at x·g and s′."""
        delta = black.delta(self.model.sign, self.moneyness * underlying, self._deviation(multiplier))
        return np.asarray(self.size * self.moneyness * delta)

    def _deviation(self, multiplier: Floats | float) -> Floats:
        """s′. A volatility that is high already rises by no more points than the usual one."""
        model = self.model
        damping = np.minimum(1.0, (_QUOTED_DAYS / model.days) ** 0.25)
        rise = (multiplier - 1) * np.minimum(self.volatility, model.usual) * damping
        return np.asarray((self.volatility + rise) * model.per_volatility)
