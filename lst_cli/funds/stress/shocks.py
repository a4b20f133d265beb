"""A scenario's shocks, laid over a fund's entries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.filters import matches
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.rules import Condition
from lst_cli.models.scenario import Shock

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

    def __bool__(self) -> bool:
        return bool(self.fields or self.fx)

    def get(self, name: str) -> Floats | float:
        """One field, at its neutral value if no shock sets it."""
        return self.fields.get(name, NEUTRAL[name])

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
    fields: dict[str, Floats | float] = {}
    warnings = []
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
    if volume_multiplier is not None:
        fields["volume_multiplier"] = volume_multiplier
    return Shocks(fields, scenario.terms.fx, Provenance.of(warnings))


def _passing(fund: Fund, where: tuple[Condition, ...]) -> Mask:
    return fund.once(where, lambda: matches(fund.entries, where))


def _goes_by_class(shocks: Sequence[Shock]) -> bool:
    return any(condition.field == "asset_class" for shock in shocks for condition in shock.where)


def unclassified_warning(fund: Fund, what: str) -> list[Notice]:
    """A warning if something goes by asset class, and over 5% of the fund has none."""
    share = fund.once(
        "unclassified",
        lambda: float(fund.portfolio.value[~fund.entries.has("asset_class")].sum()) / fund.net_assets,
    )
    if share <= 0.05:
        return []
    message = (
        f"{what} goes by asset class, but {percent(share)} of net assets has none and counts as `other`. "
        "Give one with an assumption such as {asset_class: equity}."
    )
    return [Notice("unclassified", message)]
