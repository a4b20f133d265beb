"""Whether the shocks that reach a fund were measured in a real episode, or are assumed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.funds.stress.shocks import shocks_on
from lst_cli.pricing.market import MARKET_FIELDS, NEUTRAL

_MEASURED, _ASSUMED = 2.0, 3.0  # marks that stand in for a shock's figures, and are no field's neutral value


class ShockBasis(NamedTuple):
    """For each kind of shock, "measured", "assumed" or both; neither if none reaches the fund."""

    prices: frozenset[str]  # with rates, credit spreads and currencies
    trading: frozenset[str]  # volumes, bid-ask spreads, volatilities, and what can be sold


def shock_basis(fund: Fund, scenario: Scenario) -> ShockBasis:
    """A shock that doesn't say it was measured is assumed.

    The scenario is laid over the fund with a mark in place of each figure, so only the shocks that win are counted.
    """
    marked = [
        shock.model_copy(
            update={
                name: _MEASURED if shock.basis == "measured" else _ASSUMED
                for name in NEUTRAL
                if getattr(shock, name) is not None
            }
        )
        for shock in scenario.terms.shocks
    ]
    fields = shocks_on(fund, replace(scenario, terms=scenario.terms.model_copy(update={"shocks": marked}))).fields
    securities = ~(fund.entries.is_class("cash") | fund.entries.is_remainder)
    prices: set[str] = set()
    trading: set[str] = set()
    for name, marks in fields.items():
        reached = np.broadcast_to(marks, securities.shape)[securities]
        found = {word for word, mark in (("measured", _MEASURED), ("assumed", _ASSUMED)) if (reached == mark).any()}
        (prices if name in MARKET_FIELDS else trading).update(found)
    if any(scenario.terms.fx.values()) and set(fund.positions.texts("currency")) - {"", fund.currency}:
        prices.add(scenario.terms.fx_basis or "assumed")
    return ShockBasis(frozenset(prices), frozenset(trading))
