"""What moves in prices, rates, spreads and currencies do to each entry's value (ours).

With durations in years, and changes as fractions, an entry's price is multiplied by

    f = max(0, 1 + price_change − duration · yield_change)
        · exp(−duration · rate_change − spread_duration · credit_spread_change)

and its currency gains x against the fund's. A security worth v becomes `v · f · (1 + x)`, and cash `v · (1 + x)`. A
derivative becomes `(v + notional · delta · (f − 1)) · (1 + x)`, and one on a currency
`v · (1 + x_against) + notional · delta · (x − x_against)`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.formatting import count, money, percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.exposures import Exposures, exposures_of
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.shocks import MATERIAL, Shocks
from lst_cli.models.position import REMAINDER

_LARGEST_EXPONENT = 50.0  # an absurd duration times an absurd shock stays a number


@dataclass(frozen=True, eq=False)
class MarketMove:
    """For each entry, in money unless it says otherwise."""

    change: Floats  # in its value
    factor: Floats  # on a security's price, and so on its capacity; 1 for a derivative
    own_price: Floats  # f
    fund: Fund
    shocks: Shocks

    @cached_property
    def lacks_duration(self) -> Mask:
        """The bonds and derivatives that a shock was meant for, and that lack the duration which it goes by."""
        held, entries = exposures_of(self.fund), self.fund.entries
        found = np.zeros(entries.size, bool)
        for name, underlyings in _MEANT_FOR.items():
            if name in self.shocks.fields:
                meant = np.logical_or.reduce([held.bond, *map(held.on, underlyings)])
                found |= meant & (self.shocks.get(name) != 0) & np.isnan(_duration_for(name, held))
        return found

    @cached_property
    def unshocked_rows(self) -> Mask:
        """The entries that the shocks were meant to move and could not."""
        held, shocks = exposures_of(self.fund), self.shocks
        rows = self.lacks_duration
        if held.has_derivatives:
            meant = held.derivative & ~held.on("fx") & (shocks.get("price_change") != 0)
            meant |= held.on("fx") & any(shocks.fx.values())
            for name, underlyings in _MEANT_FOR.items():
                meant |= np.logical_or.reduce(list(map(held.on, underlyings))) & (shocks.get(name) != 0)
            rows = rows | (meant & np.isnan(held.amount))
        if held.has_opaque:
            moved = (self.own_price != 1) & ~np.isnan(held.amount)
            if not shocks.moves_prices:  # else a move in its currency alone would hide that the rest missed it
                moved |= ~held.derivative & (self.factor != 1)
            rows = rows | (held.opaque & ~moved)
        return rows

    @cached_property
    def unshocked(self) -> Floats:
        """Their exposure. Derivatives that the file lists only in an annex are counted with the remainder."""
        rows, entries = self.unshocked_rows, self.fund.entries
        found = exposures_of(self.fund).size * rows if rows.any() else np.zeros(entries.size)
        if omitted := self.fund.book.omitted_derivatives:
            found[entries.id == REMAINDER] = omitted
        return found


# The shocks that go by a duration, each with the underlyings that it is meant for.
_MEANT_FOR = {"yield_change": ("rates", "credit"), "rate_change": ("rates",), "credit_spread_change": ("credit",)}


def _duration_for(shock: str, held: Exposures) -> Floats:
    if shock == "yield_change":
        return held.yield_duration
    return held.entries.duration if shock == "rate_change" else held.entries.spread_duration


def market_move(fund: Fund, shocks: Shocks) -> MarketMove | None:
    """Reprice the fund; None if the scenario moves no market."""
    if not shocks.moves_markets:
        return None
    held, value = exposures_of(fund), fund.entries.market_value
    own_price = _price_factors(held, shocks)
    gain, gain_of_other = _currency_gains(held, shocks)
    factor = own_price * (1 + gain) if shocks.fx else own_price
    if not held.has_derivatives:
        return MarketMove(value * (factor - 1), factor, own_price, fund, shocks)
    change = value * gain + held.known_amount * (own_price - 1) * (1 + gain)
    if shocks.fx:
        change = np.where(held.on("fx"), value * gain_of_other + held.known_amount * (gain - gain_of_other), change)
    change = np.where(held.bought_option, np.maximum(change, -np.maximum(value, 0)), change)
    return MarketMove(change, np.where(held.derivative, 1.0, factor), own_price, fund, shocks)


def _price_factors(held: Exposures, shocks: Shocks) -> Floats:
    """f. A duration that is lacking counts as 0."""

    def loss(name: str) -> Floats | float:
        return filled(_duration_for(name, held), 0.0) * shocks.get(name) if name in shocks.fields else 0.0

    factors = np.maximum(1 + shocks.get("price_change") - loss("yield_change"), 0.0)
    if "rate_change" in shocks.fields or "credit_spread_change" in shocks.fields:
        factors = factors * np.exp(np.minimum(-loss("rate_change") - loss("credit_spread_change"), _LARGEST_EXPONENT))
    return np.where(held.spared, 1.0, factors)


def _currency_gains(held: Exposures, shocks: Shocks) -> tuple[Floats | float, Floats | float]:
    """x for each entry's own currency, and for its `against`: `(1 + m) / (1 + m_fund) − 1`."""
    if not shocks.fx:
        return 0.0, 0.0
    codes, own, against = held.currencies
    moves = np.array([shocks.fx.get(code, shocks.fx.get("other", 0.0)) for code in codes])
    gains = (1 + moves) / (1 + moves[0]) - 1
    return gains[own], gains[against]


def may_miss(fund: Fund, shocks: Shocks) -> bool:
    """Whether there could be anything that the shocks are meant to move and can't."""
    held, by_duration = exposures_of(fund), not _MEANT_FOR.keys().isdisjoint(shocks.fields)
    return by_duration or held.has_derivatives or held.has_opaque or bool(fund.book.omitted_derivatives)


def move_caveats(fund: Fund, shocks: Shocks, move: MarketMove, net_assets: float) -> Provenance:
    """Warnings about what the move could not reach. `net_assets` are those after it."""
    if not may_miss(fund, shocks):
        return Provenance()
    rows, omitted = move.unshocked_rows, fund.book.omitted_derivatives
    if not omitted and not rows.any():
        return Provenance()
    held, weights, warnings = exposures_of(fund), move.unshocked / net_assets, []

    def names(chosen: Mask) -> str:
        return fund.name_largest(np.maximum(weights, np.finfo(float).tiny) * chosen)

    if move.lacks_duration.any():
        dated = "a `maturity`" if fund.start_date else "a `maturity` and the fund's date (--as-of)"
        undated = not fund.start_date or (move.lacks_duration & ~fund.entries.has("maturity")).any()
        advice = f"Give one, or {dated}." if undated else "Give each its `duration`."
        message = f"The shocks leave alone {names(move.lacks_duration)}, for want of a duration."
        warnings.append(Notice("no-duration", message, advice))
    if (sizeless := rows & held.derivative & ~fund.entries.has("notional")).any():
        fact = (
            f"The shocks leave alone {count(int(sizeless.sum()), 'derivative')} without a notional, whose value says "
            f"nothing of the exposure: {names(sizeless)}."
        )
        advice = "Give `notional` and `underlying`."
        warnings.append(Notice("no-notional", fact, advice))
    if (weight := float(weights.sum())) > MATERIAL:
        parts = [f"The largest: {names(rows)}." if rows.any() else ""]
        parts.append(f"The file's annex of derivatives makes up {money(omitted, fund.currency)}." if omitted else "")
        parts += [advice for chosen, advice in _remedies(held) if (rows & chosen).any()]
        reach = f"The shocks could not move exposure worth {percent(weight)} of net assets"
        message = " ".join(filter(None, [f"{reach}.", *parts]))
        warnings.append(
            Notice("unshocked", message, weight=weight, closes=f"{reach}, so the scenario may be worse than this.")
        )
    return Provenance.of(warnings)


def _remedies(held: Exposures) -> list[tuple[Mask, str]]:
    entries = held.entries
    return [
        (held.derivative & (entries.option > 0) & ~entries.has("delta"), "An option needs its `delta`."),
        (held.derivative & held.opaque, "A derivative needs its `underlying`."),
        (~held.derivative & held.opaque, "A held fund needs a shock of its own, or `look_through`."),
    ]
