"""A scenario's shocks, laid over a fund's entries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.exposures import exposures_of
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.rules import Condition
from lst_cli.models.scenario import Shock

MATERIAL = 0.05  # of net assets: from here, a gap in what the shocks reach gets its warning
MARKET_FIELDS = ("price_change", "yield_change", "rate_change", "credit_spread_change")
NEUTRAL = {
    "volume_multiplier": 1.0,
    "spread_multiplier": 1.0,
    "volatility_multiplier": 1.0,
    "sellable": 1.0,
    **dict.fromkeys(MARKET_FIELDS, 0.0),
}


@dataclass(frozen=True)
class Shocks:
    """Each field that some shock sets, for each entry or for all; and each currency's move."""

    fields: Mapping[str, Floats | float] = field(default_factory=dict)
    fx: Mapping[str, float] = field(default_factory=dict)
    provenance: Provenance = field(default_factory=Provenance)
    meant_to_move: bool = False  # the scenario moves prices, rates or spreads, though perhaps none of this fund's

    def __bool__(self) -> bool:
        return bool(self.fields or self.fx)

    def get(self, name: str) -> Floats | float:
        """One field, at its neutral value if no shock sets it."""
        return self.fields.get(name, NEUTRAL[name])

    @property
    def moves_prices(self) -> bool:
        """Whether the scenario moves any price, rate or spread."""
        return self.meant_to_move or any(np.any(self.fields[name]) for name in MARKET_FIELDS if name in self.fields)

    @property
    def moves_markets(self) -> bool:
        """Whether it moves those, or any currency."""
        return self.moves_prices or any(self.fx.values())

    @property
    def even_volume(self) -> float | None:
        """The volume multiplier, if there is one and it is the same for everything."""
        volume = self.fields.get("volume_multiplier")
        return volume if isinstance(volume, float) else None

    def scaled(self, size: float) -> "Shocks":
        """The same shocks, with every move of the market that many times as large."""
        fields = {name: value * size if name in MARKET_FIELDS else value for name, value in self.fields.items()}
        return replace(self, fields=fields, fx={code: move * size for code, move in self.fx.items()})


def shocks_on(fund: Fund, scenario: Scenario, volume_multiplier: float | None = None) -> Shocks:
    """Spread a scenario over a fund. The later shock wins, and `volume_multiplier` replaces the scenario's own."""
    return ShockPlan(scenario).on(fund, volume_multiplier)


class ShockPlan:
    """What a scenario's shocks say, whatever the fund."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, shocks = scenario, scenario.terms.shocks
        self._settings = [
            (shock, {name: value for name in NEUTRAL if (value := getattr(shock, name)) is not None})
            for shock in shocks
        ]
        self._by_class, self._by_rating = _goes_by(shocks, "asset_class"), _goes_by(shocks, "rating")
        self._meant_to_move = any(values.get(name) for _, values in self._settings for name in MARKET_FIELDS)

    def on(self, fund: Fund, volume_multiplier: float | None = None) -> Shocks:
        """The shocks on one fund."""
        scenario, warnings = self._scenario, []
        fields: dict[str, Floats | float] = {}
        for shock, values in self._settings:
            if not shock.where:
                fields |= values
                continue
            (as_held, as_exposed), reached = _passing(fund, shock.where), False
            for name, value in values.items():
                if (rows := as_exposed if name in MARKET_FIELDS else as_held) is not None:
                    fields[name], reached = np.where(rows, value, fields.get(name, NEUTRAL[name])), True
            if not reached and as_held is None and not scenario.is_bundled:
                message = f"A shock in the scenario '{scenario.name}' matches no position: {shock.scope}."
                warnings.append(Notice("rule-matches-nothing", message, about=str(shock.scope)))
        if self._by_class:
            warnings += unclassified_warning(fund, f"The scenario '{scenario.name}'")
        if self._by_rating:
            warnings += _unrated_warning(fund, scenario)
        if volume_multiplier is not None:
            if "volume_multiplier" in fields:
                warnings += _milder_warning(fund, scenario, fields["volume_multiplier"], volume_multiplier)
            fields["volume_multiplier"] = volume_multiplier
        return Shocks(fields, scenario.terms.fx, Provenance.of(*warnings), self._meant_to_move)


def _passing(fund: Fund, where: tuple[Condition, ...]) -> tuple[Mask | None, Mask | None]:
    """The entries that pass a filter as what they are; and those, with the derivatives whose underlying passes it.

    Either is None if there are none.
    """

    def find() -> tuple[Mask | None, Mask | None]:
        held, rows = exposures_of(fund), matches(fund.entries, where)
        exposed = (rows | matches(held.as_underlying, where)) if held.has_derivatives else rows
        return rows if rows.any() else None, exposed if exposed.any() else None

    return fund.once(where, find)


def _unrated_warning(fund: Fund, scenario: Scenario) -> list[Notice]:
    """A warning if much of the credit that a shock would pick out by its rating has none."""
    held, rows = exposures_of(fund), np.zeros(fund.entries.size, bool)
    for shock in scenario.terms.shocks:
        if _goes_by([shock], "rating") and not _passes_unrated(shock.where):
            _, exposed = _passing(fund, tuple(one for one in shock.where if one.field != "rating"))
            rows |= False if exposed is None else exposed
    rows &= (held.bond | held.on("credit")) & ~fund.entries.has("rating")
    if not rows.any() or (share := float(held.size[rows].sum()) / fund.net_assets) <= MATERIAL:
        return []
    fact = (
        f"The scenario '{scenario.name}' goes by rating, but credit exposure of {percent(share)} of net assets has "
        "none, and so escapes the shocks for high yield."
    )
    advice = "Give a `rating`, in the holdings or by an assumption."
    return [Notice("unrated-shock", fact, advice, weight=share)]


def _passes_unrated(where: tuple[Condition, ...]) -> bool:
    return any(one.field == "rating" and np.isnan(one.values).any() for one in where)


def _milder_warning(fund: Fund, scenario: Scenario, own: Floats | float, given: float) -> list[Notice]:
    portfolio = fund.portfolio
    eased = float(portfolio.value[~portfolio.cash & (own < given)].sum()) / fund.net_assets
    if not eased:
        return []
    fact = (
        f"The volume multiplier of {given:g} replaces the multipliers of the scenario '{scenario.name}', and makes it "
        f"milder for {percent(eased)} of net assets."
    )
    return [Notice("milder-scenario", fact, weight=eased)]


def _goes_by(shocks: Sequence[Shock], field: str) -> bool:
    return any(condition.field == field for shock in shocks for condition in shock.where)


def unclassified_warning(fund: Fund, what: str) -> list[Notice]:
    """A warning if something goes by asset class, and over 5% of the fund has none."""
    share = fund.once(
        "unclassified",
        lambda: float(fund.portfolio.value[~fund.entries.has("asset_class")].sum()) / fund.net_assets,
    )
    if share <= MATERIAL:
        return []
    fact = f"{percent(share)} of net assets has no asset class, and counts as other."
    message = f"{what} goes by asset class, but {fact}"
    advice = "Give one with an assumption such as {asset_class: equity}."
    return [Notice("unclassified", message, advice, weight=share, closes=fact)]
