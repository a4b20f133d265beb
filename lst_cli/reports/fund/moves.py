"""The shocks of a scenario that reach a fund, in words: how large they are, and whether they were measured."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import Mask
from lst_cli.core.formatting import percent, sentence
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.initial_margin import is_cleared
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.funds.stress.shocks import shocks_on
from lst_cli.models.currencies import major
from lst_cli.pricing.market import NEUTRAL

_SLIVER = 0.005  # of net assets. A shock on less is not worth a mention
_MEASURED, _ASSUMED = 2.0, 3.0  # marks that stand in for a shock's figures, and are no field's neutral value


def _in_bp(change: float) -> str:
    return f"{change * 1e4:+,.0f} bp"


def _signed(change: float) -> str:
    return f"{'+' if change > 0 else ''}{percent(change)}"


_WORDS: dict[str, tuple[str, Callable[[float], str]]] = {
    "price_change": ("prices {}", _signed),
    "yield_change": ("yields {}", _in_bp),
    "rate_change": ("rates {}", _in_bp),
    "credit_spread_change": ("credit spreads {}", _in_bp),
    "implied_volatility_multiplier": ("implied volatility times {}", "{:g}".format),
    "initial_margin_multiplier": ("initial margin times {}", "{:g}".format),
    "volume_multiplier": ("volumes at {}", percent),
    "sellable": ("{} can be sold", percent),
    "spread_multiplier": ("bid-ask spreads times {}", "{:g}".format),
    "volatility_multiplier": ("volatility times {}", "{:g}".format),
}
_BY_DURATION = ("yield_change", "rate_change", "credit_spread_change")


def moves_in_words(fund: Fund, scenario: Scenario, volume_multiplier: float | None) -> str:
    """Such as "Measured: rates +160 bp. Assumed: volumes at 40% to 60%.". A shock that doesn't say is assumed."""
    shocks = shocks_on(fund, scenario, volume_multiplier)
    marks = shocks_on(fund, _marked(scenario), None if volume_multiplier is None else _ASSUMED)
    phrases: dict[str, list[str]] = {"measured": [], "partly measured": [], "assumed": []}
    for name, (words, shown) in _WORDS.items():
        sizes = np.broadcast_to(shocks.get(name), fund.entries.size)
        weights = fund.pricers.size * _feel(fund, name) / fund.net_assets
        reached = (weights > 0) & (sizes != NEUTRAL[name])
        notable = [size for size in np.unique(sizes[reached]).tolist() if weights[sizes == size].sum() >= _SLIVER]
        reached &= np.isin(sizes, notable)
        if not notable:
            continue
        phrase = words.format(" to ".join(dict.fromkeys([shown(notable[0]), shown(notable[-1])])))
        if name == "price_change" and weights[reached].sum() < 0.5:
            phrase += f" on {percent(float(weights[reached].sum()))} of net assets"
        measured = np.broadcast_to(marks.get(name), fund.entries.size)[reached] == _MEASURED
        if measured.all():
            phrases["measured"].append(phrase)
        else:
            phrases["partly measured" if measured.any() else "assumed"].append(phrase)
    phrases[scenario.terms.fx_basis or "assumed"] += _currency_moves(fund, scenario)
    return " ".join(f"{sentence(basis)}: {', '.join(moves)}." for basis, moves in phrases.items() if moves)


def _marked(scenario: Scenario) -> Scenario:
    """The scenario with a mark in place of each figure. Laid over a fund, it shows the basis of the shocks that win."""
    marked = []
    for shock, fields in scenario.settings:
        mark = _MEASURED if shock.basis == "measured" else _ASSUMED
        marked.append(shock.model_copy(update=dict.fromkeys(fields, mark)))
    return replace(scenario, terms=scenario.terms.model_copy(update={"shocks": marked}))


def _feel(fund: Fund, shock: str) -> Mask:
    """The entries on which a kind of shock can have an effect."""
    entries = fund.entries
    if shock in _BY_DURATION:
        return np.asarray(entries.is_bond | entries.has("duration", "spread_duration"))
    if shock == "implied_volatility_multiplier":
        return entries.is_option
    if shock == "initial_margin_multiplier":
        return is_cleared(entries)
    securities = ~(entries.is_class("cash") | entries.is_remainder)
    return np.asarray(securities if shock == "price_change" else securities & (entries.market_value > 0))


def _currency_moves(fund: Fund, scenario: Scenario) -> list[str]:
    """The moves of the fund's currency and of those that it holds, if it holds any other."""
    held = {major(code) for code in {*fund.positions.texts("currency"), fund.currency} if code}
    if len(held) == 1:
        return []
    moves = scenario.terms.fx
    phrases = [f"{code} {_signed(move)}" for code, move in moves.items() if move and code in held]
    if moves.get("other") and held - moves.keys():
        phrases.append(f"other currencies {_signed(moves['other'])}")
    return phrases
