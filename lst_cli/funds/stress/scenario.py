"""A scenario, and what its shocks do to a fund's portfolio."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from lst_cli.core import bundled
from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.errors import InputError, Notice
from lst_cli.core.formatting import money, percent
from lst_cli.engine.portfolio import Portfolio, build_portfolio
from lst_cli.funds.build.capacity import METHODS
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.models.position import BOND_CLASSES
from lst_cli.models.rules import Condition
from lst_cli.models.scenario import ScenarioFile, Shock
from lst_cli.readers.documents import read_document
from lst_cli.readers.source import InputFile, resolve

NEUTRAL = {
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


def _passing(fund: Fund, where: tuple[Condition, ...]) -> Mask:
    return fund.once(where, lambda: np.append(matches(fund.positions, where), False))


def spread_over_positions(fund: Fund, scenario: Scenario, warnings: list[Notice]) -> dict[str, Floats | float]:
    """Each shocked field for each position. The later shock wins."""
    fields: dict[str, Floats | float] = {}
    for shock in scenario.terms.shocks:
        rows = _passing(fund, shock.where) if shock.where else None
        if rows is not None and not rows.any():
            if not scenario.is_bundled:
                message = f"A shock in the scenario '{scenario.name}' matches no position: {shock.scope}."
                warnings.append(Notice("rule-matches-nothing", message))
            continue
        for name, neutral in NEUTRAL.items():
            if (value := getattr(shock, name)) is not None:
                fields[name] = value if rows is None else np.where(rows, value, fields.get(name, neutral))
    if _goes_by_class(scenario.terms.shocks):
        warnings += unclassified_warning(fund, f"The scenario '{scenario.name}'")
    return fields


def _goes_by_class(shocks: Sequence[Shock]) -> bool:
    return any(condition.field == "asset_class" for shock in shocks for condition in shock.where)


def unclassified_warning(fund: Fund, what: str) -> list[Notice]:
    """A warning if something goes by asset class, and over 5% of the fund has none."""
    share = fund.once(
        "unclassified",
        lambda: float(fund.portfolio.value[:-1][~fund.positions.has("asset_class")].sum()) / fund.net_assets,
    )
    if share <= 0.05:
        return []
    message = (
        f"{what} goes by asset class, but {percent(share)} of net assets has none and counts as `other`. "
        "Give one with an assumption such as {asset_class: equity}."
    )
    return [Notice("unclassified", message)]


def shocked_portfolio(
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
    before, derivative = fund.padded("market_value", 0.0), fund.in_class("derivative")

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
            message = (
                "The fund has derivatives and the scenario moves prices, but it has no `other_outflows` for margin "
                "calls."
            )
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
