"""The fund's portfolio after a scenario."""

from dataclasses import replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import money
from lst_cli.engine.portfolio import Portfolio, build_portfolio
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.obligations import NO_OBLIGATIONS, Obligations, settle_margin
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.pricing.market import Shocks
from lst_cli.pricing.pricers import MarketMove


class WipedOut(InputError):
    """A scenario leaves the fund no net assets. A verdict calls that a breach; other commands refuse it."""

    net_assets = 0.0  # after the scenario


def stressed_portfolio(
    fund: Fund, scenario: Scenario, shocks: Shocks, move: MarketMove | None
) -> tuple[Portfolio, Obligations]:
    """The portfolio after the market has moved, at the scenario's volumes, and what it has to pay on which day."""
    portfolio, obligations, terms = fund.portfolio, NO_OBLIGATIONS, fund.cash_terms
    if terms is not None and terms.can_owe:
        settlement = settle_margin(fund, terms, move, scenario.terms)
        if move:
            portfolio = _repriced(fund, move, settlement.kept)
        portfolio, obligations = settlement.apply(portfolio)
    elif move:
        portfolio = _repriced(fund, move, move.change)
    if "volume_multiplier" in shocks.fields:
        portfolio = portfolio.with_volume(shocks.get("volume_multiplier"))
    if "sellable" in shocks.fields:  # a stress never frees what could not be sold before
        sellable = np.minimum(portfolio.sellable, shocks.get("sellable"))
        if terms is not None:  # it limits sales, and these come without one
            for rows in (terms.overnight, terms.gain_rows):
                sellable[rows] = portfolio.sellable[rows]
        portfolio = replace(portfolio, sellable=sellable)
    return portfolio, obligations


def _repriced(fund: Fund, move: MarketMove, kept: Floats) -> Portfolio:
    """Move net assets and capacities with the market, and values by the changes that are `kept` in them."""
    base, entries = fund.portfolio, fund.entries
    value, capacity = entries.market_value + kept, base.capacity * move.factor
    if fund.pricers.has_derivatives:
        by_days = fund.once("by days", lambda: fund.pricers.derivative & fund.capacity.comes_from("days_to_liquidate"))
        capacity = np.where(by_days, np.abs(value) / entries.days_to_liquidate, capacity)
    net_assets = fund.net_assets + float(move.change.sum())
    if fund.cash_terms is not None:
        return fund.cash_terms.settle(replace(base, capacity=capacity), value, net_assets, kept, fund.borrowed)
    return build_portfolio(
        value=value,
        capacity=capacity,
        sellable=base.sellable,
        settlement=base.settlement,
        cash=base.cash,
        net_assets=net_assets,
        borrowed=fund.borrowed,
    )


def refuse_if_wiped_out(fund: Fund, scenario: Scenario, move: MarketMove) -> None:
    """Raise `WipedOut` if a move leaves no net assets, or nothing long."""
    net_assets = fund.net_assets + float(move.change.sum())
    if net_assets <= TOLERANCE * fund.net_assets or (fund.entries.market_value + move.change).max() <= 0:
        left = money(net_assets, fund.currency)
        error = WipedOut(
            f"the scenario '{scenario.name}' wipes out the fund: net assets would be {left}",
            file=fund.file,
            hint="Check its shocks, and the notionals.",
        )
        error.net_assets = net_assets
        raise error
