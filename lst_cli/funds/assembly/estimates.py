"""The formulas of assumption rules, which are power laws in a bond's size, age and term; and what rests on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from lst_cli.core.arrays import CALENDAR_YEAR, Floats, Mask, filled
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Notice
from lst_cli.funds.assembly.capacity import Capacity, outstanding_values
from lst_cli.funds.assembly.maturities import start_number
from lst_cli.models.formulas import TERMS, Formula
from lst_cli.models.position import Positions

LARGEST_SIZE = 6.0  # billions: the largest issue that the bundled fit saw
LEAST_TERM = 0.25
FIELD_OF_TERM = {"size": "outstanding", "age": "issue_date", "term": "maturity"}
_MUCH = 0.1  # of net assets


def bond_terms(outstanding: Floats, issued: Floats, maturity: Floats, today: Floats | float) -> dict[str, Floats]:
    """`size` in billions, `age` as 1 plus the years since issue, and `term` in years. Dates are days since 1970."""
    return {
        "size": np.minimum(outstanding / 1e9, LARGEST_SIZE),
        "age": np.maximum(1 + (today - issued) / CALENDAR_YEAR, 1.0),
        "term": np.maximum((maturity - today) / CALENDAR_YEAR, LEAST_TERM),
    }


def terms_of(positions: Positions, today: date | None, rate: float) -> dict[str, Floats]:
    """Each position's terms; NaN where one can't be worked out. `rate` converts from the rule's currency."""
    day = start_number(today)
    return bond_terms(outstanding_values(positions) / rate, positions.issue_date, positions.maturity, day)


def evaluate(formula: Formula, terms: Mapping[str, Floats]) -> Floats:
    """The formula's value for each position; NaN where it lacks a term that the formula has no stand-in for."""
    value = np.full(terms["size"].size, formula.base)
    with np.errstate(divide="ignore", invalid="ignore"):
        for name, power in formula.powers.items():
            if power:
                value = value * filled(terms[name], formula.otherwise.get(name, np.nan)) ** power
    return np.where(np.isfinite(value), value, np.nan)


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
            formula, rows = origin.formulas.get(field), numbers == number
            if formula and rows.any():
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
    unrated = weight(ours, entries.is_class("corporate") & ~entries.has("rating", "judged_by_yield"))
    if unrated > _MUCH:
        fact = (
            f"{percent(unrated)} of net assets is corporate bonds without a rating, which are assumed to trade like "
            "investment grade. High yield trades about half as much."
        )
        advice = "Give a `rating`, or the date, `yield` and `risk_free` that imply one."
        warnings.append(Notice("unrated-assumed", fact, advice, weight=unrated))
    by_size = [formula is not None and bool(formula.powers.get("size")) for formula in formulas]
    sizeless = weight(by_size, ~entries.has("outstanding"))
    if sizeless > _MUCH:
        fact = f"For {percent(min(sizeless, 1))} of net assets, the size of the issue is assumed"
        message = f"{fact}. A large fund holds large issues, and then looks worse than it is."
        advice = "Give each bond's amount `outstanding`."
        closes = f"{fact}, for want of the amount outstanding."
        warnings.append(Notice("size-assumed", message, advice, weight=sizeless, closes=closes))
    return warnings
