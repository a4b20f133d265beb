"""The terms that went into each estimated capacity and spread, and how much rests on the weakest of them."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from lst_cli.core.arrays import Floats, Mask, filled
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.capacity import Capacity
from lst_cli.funds.assembly.rules.estimates import FIELD_OF_TERM, terms_of
from lst_cli.models.formulas import TERMS
from lst_cli.models.position import Positions

_MUCH = 0.1  # of net assets


@dataclass(frozen=True)
class TermsUsed:
    """For each term and entry: its value where a formula used it, else NaN; and whether that value was assumed."""

    values: dict[str, Floats]
    assumed: dict[str, Mask]


def terms_used(entries: Positions, capacity: Capacity, today: date | None) -> TermsUsed:
    """The terms behind the capacities and half spreads that came from formulas."""
    origins, size = capacity.origins, entries.size
    used = TermsUsed({name: np.full(size, np.nan) for name in TERMS}, {name: np.zeros(size, bool) for name in TERMS})
    behind = {
        "half_spread": origins.of("half_spread", size),
        "daily_traded_value": np.where(capacity.comes_from("daily_traded_value"), capacity.origin, -1),
    }
    for field, numbers in behind.items():
        for number, origin in enumerate(origins.known):
            if (formula := origin.formulas.get(field)) and (rows := numbers == number).any():
                own = terms_of(entries, today, origin.rate)
                for name in formula.powers:
                    by_rule = origins.is_assumed(origins.of(FIELD_OF_TERM[name], size))
                    used.values[name][rows] = filled(own[name], formula.otherwise.get(name, np.nan))[rows]
                    used.assumed[name] |= rows & (np.isnan(own[name]) | by_rule)
    return used


def estimate_caveats(entries: Positions, capacity: Capacity, net_assets: float) -> list[Notice]:
    """Warnings where much of the fund's capacity is estimated without a rating, or without the issue's size."""
    known = capacity.origins.known
    formulas = [origin.formulas.get("daily_traded_value") for origin in known]
    if not any(formulas):
        return []

    def weight(by_origin: list[bool], rows: Mask) -> float:
        chosen = np.array(by_origin)[capacity.origin] & capacity.comes_from("daily_traded_value") & rows
        return float(np.maximum(entries.market_value, 0)[chosen].sum()) / net_assets

    warnings = []
    ours = [bool(formula) and origin.is_bundled for formula, origin in zip(formulas, known)]
    if (unrated := weight(ours, entries.is_class("corporate") & ~entries.has("rating"))) > _MUCH:
        message = (
            f"{percent(unrated)} of net assets is corporate bonds without a rating, which are assumed to trade like "
            "investment grade. High yield trades about half as much: give a `rating`."
        )
        warnings.append(Notice("unrated-assumed", message))
    by_size = [formula is not None and bool(formula.powers.get("size")) for formula in formulas]
    if (sizeless := weight(by_size, ~entries.has("outstanding"))) > _MUCH:
        fact = f"For {percent(sizeless)} of net assets, the size of the issue is assumed"
        message = f"{fact}. A large fund holds large issues, and then looks worse than it is. Give `outstanding`."
        warnings.append(Notice("size-assumed", message, closes=f"{fact}: give each bond's amount `outstanding`."))
    return warnings
