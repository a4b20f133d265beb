"""A plain fund under all its scenarios in one pass: what `case.stress` and `Coverage` give for each alone.

A fund is plain if it holds only cash and things to sell, and nothing falls due. Whatever is not plain, and any scenario
that ends in an error, is left out here, and so takes the ordinary way.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats
from lst_cli.core.provenance import Notice
from lst_cli.engine.measures.coverage import CapacityCurve
from lst_cli.engine.stack import STACKED_POLICIES, Stack, StackedCoverage, long_values
from lst_cli.funds.exposures import exposures_of
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import DEFAULT_REDEMPTION, contractual_horizon
from lst_cli.funds.stress.market_move import market_move, may_miss, move_caveats, stacked_factors
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.funds.stress.shocks import ShockPlan, Shocks, stacked_field

_MOST_CELLS = 100_000  # scenarios times entries. With more, a stack saves no time and costs memory
# The keys of a scenario that a stack applies, or that mean nothing to a plain fund. Any other keeps a scenario out.
_PLAIN_KEYS = {"redemption", "other_outflows", "horizon", "shocks", "fx", "margin_stand_in", "margin_days"}
_WORDS = {"version", "name", "description", "source", "fx_basis", "fx_source"}


class Headline(NamedTuple):
    """A fund's figures under one scenario, by its own policy."""

    redemption: float
    horizon: int
    rcr: float
    shortfall: float
    time_to_liquidity: float
    no_data_weight: float
    assumed_weight: float
    bottleneck: int | None  # the entry that holds back coverage
    curve: CapacityCurve
    warnings: Sequence[Notice]


class _Layer(NamedTuple):
    """What one scenario asks of any fund."""

    name: str
    shocks: ShockPlan
    redemption: float
    other_outflows: float
    horizon: int | None


class StackedScenarios:
    """Scenarios that are made ready once, to be laid over many funds."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self._layers = []
        for scenario in scenarios:
            terms = scenario.terms
            rate = DEFAULT_REDEMPTION if terms.redemption is None else terms.redemption
            if terms.model_fields_set <= _PLAIN_KEYS | _WORDS and isinstance(rate, float) and rate > 0:
                plan = ShockPlan(scenario)
                self._layers.append(_Layer(scenario.name, plan, rate, terms.other_outflows, terms.horizon))

    def headlines(self, fund: Fund) -> dict[str, Headline]:
        """The fund's figures by the scenario's name, for those that can be stacked."""
        if not _is_plain(fund) or fund.entries.size * len(self._layers) > _MOST_CELLS:
            return {}
        by_horizon: dict[int, list[_Layer]] = {}
        usual = contractual_horizon(fund)
        for layer in self._layers:
            by_horizon.setdefault(layer.horizon or usual, []).append(layer)
        found: dict[str, Headline] = {}
        for horizon, layers in by_horizon.items():
            found |= _headlines(fund, layers, horizon)
        return found


def _is_plain(fund: Fund) -> bool:
    terms = fund.terms
    sells_plainly = terms.policy in STACKED_POLICIES and not terms.skip_least_liquid
    return sells_plainly and fund.cash_terms is None and not exposures_of(fund).has_derivatives


def _headlines(fund: Fund, layers: Sequence[_Layer], horizon: int) -> dict[str, Headline]:
    shocks = [layer.shocks.on(fund) for layer in layers]
    stack = _stressed(fund, shocks)
    survives = (stack.net_assets > TOLERANCE * fund.net_assets) & (stack.value[:, :-1].max(axis=1) > 0)
    if not survives.all():
        others = [layer for layer, kept in zip(layers, survives) if kept]
        return _headlines(fund, others, horizon) if others else {}
    in_cash = 1 - fund.terms.dealing.in_kind if fund.terms.dealing else 1.0
    outflows = [
        layer.redemption * in_cash * net_assets + layer.other_outflows * fund.net_assets
        for layer, net_assets in zip(layers, stack.net_assets.tolist())
    ]
    coverage = StackedCoverage(stack, fund.terms.policy, np.array(outflows), horizon)
    figures = zip(
        coverage.rcr,
        coverage.shortfall(),
        coverage.time_to_liquidity(),
        stack.weight_of(fund.capacity.no_data),
        stack.weight_of(fund.capacity.assumed),
        coverage.bottlenecks(),
        coverage.curves(),
        [_warnings(fund, *each) for each in zip(shocks, stack.net_assets.tolist())],
    )
    return {layer.name: Headline(layer.redemption, horizon, *own) for layer, own in zip(layers, figures)}


def _stressed(fund: Fund, shocks: Sequence[Shocks]) -> Stack:
    """As `balance_sheet.stressed_portfolio` makes each row."""
    base, value = fund.portfolio, fund.entries.market_value
    factors = stacked_factors(fund, shocks)
    change = value * (factors - 1)
    net_assets = fund.net_assets + change.sum(axis=1)
    long = long_values(value + change, base.cash, net_assets + fund.borrowed)
    capacity: Floats = base.capacity * factors
    capacity *= np.where(base.cash, 1.0, stacked_field(shocks, "volume_multiplier", value.size))
    sellable = np.minimum(base.sellable, stacked_field(shocks, "sellable", value.size))
    return Stack(long, capacity, sellable, base.settlement, base.cash, net_assets, long.sum(axis=1))


def _warnings(fund: Fund, shocks: Shocks, net_assets: float) -> Sequence[Notice]:
    if may_miss(fund, shocks) and (move := market_move(fund, shocks)):
        return (shocks.provenance + move_caveats(fund, shocks, move, net_assets)).warnings
    return shocks.provenance.warnings
