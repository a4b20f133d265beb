"""A fund under a scenario: the portfolio after its shocks, and the outflow that it has to meet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np

from lst_cli import bundled
from lst_cli.engine.coverage import Coverage
from lst_cli.engine.kernel import Sale
from lst_cli.engine.numeric import MAX_DAYS, Floats, Mask
from lst_cli.engine.policies import Policy, trades
from lst_cli.engine.portfolio import Portfolio, build_portfolio
from lst_cli.errors import InputError, Notice
from lst_cli.funds.capacity import METHODS, unit_values
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.models.position import BOND_CLASSES
from lst_cli.models.rules import Condition
from lst_cli.models.scenario import ScenarioFile, Shock
from lst_cli.readers.documents import read_document
from lst_cli.readers.source import InputFile, resolve
from lst_cli.words import money, percent

DEFAULT_REDEMPTION = 0.2
DEFAULT_HORIZON = 5
_NEUTRAL = {
    "volume_multiplier": 1.0,
    "spread_multiplier": 1.0,
    "volatility_multiplier": 1.0,
    "price_change": 0.0,
    "yield_change": 0.0,
    "sellable": 1.0,
}


@dataclass(frozen=True)
class Scenario:
    """What `load_scenario` returns. Public: `name`."""

    name: str
    terms: ScenarioFile
    record: InputFile | None = None
    is_bundled: bool = True


BASELINE = Scenario("baseline", ScenarioFile.model_construct())


def read_scenario(name: str, folder: Path, run_date: date) -> Scenario:
    """A bundled scenario by its name, or else a file."""
    path = bundled.locate("scenarios", name, resolve(name, folder, run_date))
    file = read_document(path, ScenarioFile)
    return Scenario(
        file.content.name or path.stem, file.content, file.source.record, path.is_relative_to(bundled.CONFIGS)
    )


@dataclass(frozen=True, eq=False)
class Case:
    """One fund, scenario, redemption and horizon. Arrays are in the portfolio's shape."""

    fund: Fund
    scenario: Scenario
    portfolio: Portfolio
    redemption: float
    horizon: int
    policy: Policy
    skip: float
    shocks: dict[str, Floats | float]  # by field, for those that some shock sets
    price_factor: Floats | float
    warnings: list[Notice] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    inputs: list[InputFile] = field(default_factory=list)

    @property
    def other_outflows(self) -> float:
        """Margin calls and the like, in money: a share of net assets before the shock."""
        return self.scenario.terms.other_outflows * self.fund.net_assets

    @property
    def outflow(self) -> float:
        """N: the redemption and the other outflows, in money."""
        return self.redemption * self.portfolio.net_assets + self.other_outflows

    def shock(self, name: str) -> Floats | float:
        """One field of the shocks, for each position or for all."""
        return self.shocks.get(name, _NEUTRAL[name])

    def coverage(self, policy: Policy | None = None) -> Coverage:
        """Coverage under a policy; by default, the headline one."""
        return Coverage(self.portfolio, policy or self.policy, self.outflow, self.horizon)

    def sale(self, policy: Policy | None = None) -> Sale:
        """A policy's trades by trade date; by default, the headline policy's."""
        return Sale(trades(self.portfolio, policy or self.policy, self.outflow, self.horizon), self.portfolio.capacity)

    @cached_property
    def weights(self) -> Floats:
        """The long positions as shares of net assets."""
        return self.portfolio.value / self.portfolio.net_assets

    def weight_of(self, rows: Mask) -> float:
        """The share of net assets that some long positions make up."""
        return float(self.portfolio.value[rows].sum()) / self.portfolio.net_assets

    @property
    def no_data_weight(self) -> float:
        """The share of net assets that is illiquid for want of data."""
        return self.weight_of(self.fund.no_data)

    @property
    def assumed_weight(self) -> float:
        """The share of net assets whose capacity rests on an assumption."""
        return self.weight_of(self.fund.assumed)

    @cached_property
    def unit_values(self) -> Floats:
        """The stressed value of one unit of each position; NaN where it has no units."""
        values = np.append(unit_values(self.fund.positions), np.nan) * self.price_factor
        return np.where(values > 0, values, np.nan)

    def without_other_outflows(self) -> "Case":
        """The same case with the redemption alone."""
        terms = self.scenario.terms.model_copy(update={"other_outflows": 0.0})
        return replace(self, scenario=replace(self.scenario, terms=terms))

    def with_assumed_capacity(self, multiplier: float) -> "Case":
        """The same case with the assumed capacities scaled."""
        return replace(self, portfolio=self.portfolio.with_volume(np.where(self.fund.assumed, multiplier, 1.0)))


def stress(
    fund: Fund,
    scenario: Scenario | None = None,
    *,
    redemption: float | str | dict[str, float] | None = None,
    horizon: int | None = None,
    policy: Policy | None = None,
    skip_least_liquid: float | None = None,
    volume_multiplier: float | None = None,
    default_redemption: float = DEFAULT_REDEMPTION,
) -> Case:
    """Apply a scenario. An argument beats the scenario, which beats the fund's terms, which beat the defaults."""
    scenario = scenario or BASELINE
    terms, dealing = scenario.terms, fund.terms.dealing
    contractual = min(dealing.notice_days + dealing.settlement_days + 1, MAX_DAYS) if dealing else DEFAULT_HORIZON
    skip = fund.terms.skip_least_liquid if skip_least_liquid is None else skip_least_liquid
    warnings: list[Notice] = []
    shocks = _spread_over_positions(fund, scenario, warnings)
    if volume_multiplier is not None:
        shocks["volume_multiplier"] = volume_multiplier
    portfolio, price_factor = _shocked(fund, scenario, shocks, warnings)
    wanted = next(one for one in (redemption, terms.redemption, default_redemption) if one is not None)
    case = Case(
        fund,
        scenario,
        portfolio.skipping(skip),
        math.nan,
        horizon or terms.horizon or contractual,
        policy or fund.terms.policy,
        skip,
        shocks,
        price_factor,
        warnings,
        inputs=[scenario.record] if scenario.record else [],
    )
    return redeeming(case, wanted)


def redeeming(case: Case, wanted: float | str | dict[str, float]) -> Case:
    """The case at a redemption: a rate, or one drawn from the fund's flows or investors."""
    if isinstance(wanted, float):
        case = replace(case, redemption=wanted)
    else:
        from lst_cli.funds.liabilities import draw_redemption

        drawn = draw_redemption(case.fund, wanted, case.horizon)
        case = replace(
            case,
            redemption=drawn.rate,
            warnings=case.warnings + drawn.warnings,
            notes=[*case.notes, drawn.note],
            inputs=case.inputs + drawn.inputs,
        )
    if case.outflow <= 0:
        cause = "is 0" if isinstance(wanted, float) else f"{wanted} comes to 0"
        raise InputError(f"{cause}, so there is nothing to cover", field="redemption", hint="Give a larger one.")
    return case


def _passing(fund: Fund, where: Sequence[Condition]) -> Mask:
    if where not in fund.memo:
        fund.memo[where] = np.append(matches(fund.positions, where), False)
    return fund.memo[where]  # type: ignore[no-any-return]


def _spread_over_positions(fund: Fund, scenario: Scenario, warnings: list[Notice]) -> dict[str, Floats | float]:
    """Each shocked field for each position. The later shock wins."""
    fields: dict[str, Floats | float] = {}
    for shock in scenario.terms.shocks:
        rows = _passing(fund, shock.where) if shock.where else None
        if rows is not None and not rows.any():
            if not scenario.is_bundled:
                message = f"A shock in the scenario '{scenario.name}' matches no position: {shock.scope}."
                warnings.append(Notice("rule-matches-nothing", message))
            continue
        for name, neutral in _NEUTRAL.items():
            if (value := getattr(shock, name)) is not None:
                fields[name] = value if rows is None else np.where(rows, value, fields.get(name, neutral))
    if _goes_by_class(scenario.terms.shocks):
        warnings += unclassified_warning(fund, f"The scenario '{scenario.name}'")
    return fields


def _goes_by_class(shocks: Sequence[Shock]) -> bool:
    return any(condition.field == "asset_class" for shock in shocks for condition in shock.where)


def unclassified_warning(fund: Fund, what: str) -> list[Notice]:
    """A warning if something goes by asset class, and over 5% of the fund has none."""
    if "unclassified" not in fund.memo:
        blank = np.append(~fund.positions.has("asset_class"), False)
        fund.memo["unclassified"] = float(fund.portfolio.value[blank].sum()) / fund.net_assets
    if (share := fund.memo["unclassified"]) <= 0.05:
        return []
    message = (
        f"{what} goes by asset class, but {percent(share)} of net assets has none and counts as `other`. "
        "Give one with an assumption such as {asset_class: equity}."
    )
    return [Notice("unclassified", message)]


def _shocked(
    fund: Fund, scenario: Scenario, shocks: dict[str, Floats | float], warnings: list[Notice]
) -> tuple[Portfolio, Floats | float]:
    portfolio = fund.portfolio
    factor: Floats | float = 1.0
    if "price_change" in shocks or "yield_change" in shocks:
        portfolio, factor = _repriced(fund, scenario, shocks, warnings)
    if "volume_multiplier" in shocks:
        portfolio = portfolio.with_volume(shocks["volume_multiplier"])
    if "sellable" in shocks:  # a stress never frees what could not be sold before
        portfolio = replace(portfolio, sellable=np.minimum(portfolio.sellable, shocks["sellable"]))
    return portfolio, factor


def _repriced(
    fund: Fund, scenario: Scenario, shocks: dict[str, Floats | float], warnings: list[Notice]
) -> tuple[Portfolio, Floats]:
    """Move values and capacities with prices and yields, and net assets by the same amount of money."""
    base, positions = fund.portfolio, fund.positions
    if "values" not in fund.memo:
        fund.memo["values"] = fund.padded("market_value", 0.0), np.append(positions.is_class("derivative"), False)
    before, derivative = fund.memo["values"]

    def left_alone(rows: Mask, lacks: str, what: str) -> None:
        if rows.any():
            names = fund.name_largest(np.maximum(np.abs(before), 1e-9) * rows / fund.net_assets)
            warnings.append(Notice(f"no-{lacks}", f"The {what} shock leaves alone {names}, for want of a {lacks}."))

    change = np.where(base.cash, 0.0, shocks.get("price_change", 0.0))
    if "yield_change" in shocks:
        rise, duration = np.where(base.cash, 0.0, shocks["yield_change"]), fund.padded("duration")
        bond = np.append(positions.is_class(*BOND_CLASSES) | positions.has("maturity", "face_value"), False)
        left_alone((rise != 0) & np.isnan(duration) & bond, "duration", "yield")
        change = change - np.nan_to_num(duration) * rise
    factor = np.where(derivative, 1.0, np.maximum(1 + change, 0.0))
    value, capacity = before * factor, base.capacity * factor
    if derivative.any():
        notional = fund.padded("notional")
        left_alone(derivative & (change != 0) & np.isnan(notional), "notional", "price")
        value = value + derivative * change * np.nan_to_num(notional)
        by_days = derivative & np.append(fund.capacity.method == METHODS.index("days_to_liquidate"), False)
        capacity = np.where(by_days, np.abs(value) / fund.padded("days_to_liquidate"), capacity)
        if change.any() and not scenario.terms.other_outflows:
            message = "The fund has derivatives and the scenario moves prices, but it has no `other_outflows` for margin calls."
            warnings.append(Notice("no-margin-calls", message))
    net_assets = fund.net_assets + float((value - before).sum())
    if net_assets <= 1e-12 * fund.net_assets or value.max() <= 0:
        message = (
            f"the scenario '{scenario.name}' wipes out the fund: net assets would be {money(net_assets, fund.currency)}"
        )
        raise InputError(
            message, file=bundled.display(fund.path), hint="Check its price and yield changes, and the notionals."
        )
    shocked = build_portfolio(
        value=value,
        capacity=capacity,
        sellable=base.sellable,
        settlement=base.settlement,
        cash=base.cash,
        net_assets=net_assets,
    )
    return shocked, factor
