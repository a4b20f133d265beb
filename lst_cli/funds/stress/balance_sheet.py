"""The fund's portfolio after a scenario."""

from dataclasses import replace

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import money
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.portfolio import Portfolio, build_portfolio
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.market_move import MarketMove, move_caveats
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.funds.stress.shocks import Shocks


class WipedOut(InputError):
    """A scenario leaves the fund no net assets. A verdict calls that a breach; other commands refuse it."""

    net_assets = 0.0  # after the scenario


def shocked_portfolio(
    fund: Fund, scenario: Scenario, shocks: Shocks, move: MarketMove | None
) -> tuple[Portfolio, Provenance]:
    """The portfolio after the market has moved, at the scenario's volumes."""
    portfolio, provenance = fund.portfolio, Provenance()
    if move:
        portfolio = _repriced(fund, scenario, move)
        provenance = move_caveats(fund, shocks, move, portfolio.net_assets)
        if fund.entries.is_class("derivative").any() and move.change.any() and not scenario.terms.other_outflows:
            message = (
                "The fund has derivatives and the scenario moves prices, but it has no `other_outflows` for margin "
                "calls."
            )
            provenance += Notice("no-margin-calls", message)
    if "volume_multiplier" in shocks.fields:
        portfolio = portfolio.with_volume(shocks.get("volume_multiplier"))
    if "sellable" in shocks.fields:  # a stress never frees what could not be sold before
        portfolio = replace(portfolio, sellable=np.minimum(portfolio.sellable, shocks.get("sellable")))
    return portfolio, provenance


def _repriced(fund: Fund, scenario: Scenario, move: MarketMove) -> Portfolio:
    """Move values and capacities with the market, and net assets by the same amount of money."""
    base, entries = fund.portfolio, fund.entries
    value, capacity = entries.market_value + move.change, base.capacity * move.factor
    by_days = entries.is_class("derivative") & fund.capacity.comes_from("days_to_liquidate")
    if by_days.any():
        capacity = np.where(by_days, np.abs(value) / entries.days_to_liquidate, capacity)
    net_assets = fund.net_assets + float(move.change.sum())
    if net_assets <= 1e-12 * fund.net_assets or value.max() <= 0:
        message = (
            f"the scenario '{scenario.name}' wipes out the fund: net assets would be {money(net_assets, fund.currency)}"
        )
        error = WipedOut(message, file=bundled.display(fund.path), hint="Check its shocks, and the notionals.")
        error.net_assets = net_assets
        raise error
    return build_portfolio(
        value=value,
        capacity=capacity,
        sellable=base.sellable,
        settlement=base.settlement,
        cash=base.cash,
        net_assets=net_assets,
    )
