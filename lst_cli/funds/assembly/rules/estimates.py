"""Works out the formulas of assumption rules: a bond's size, age and term, and a power law in them (ours)."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from lst_cli.core.arrays import CALENDAR_YEAR, Floats, filled
from lst_cli.funds.assembly.capacity import outstanding_values
from lst_cli.models.columns import day_number
from lst_cli.models.formulas import Formula
from lst_cli.models.position import Positions

LARGEST_SIZE = 6.0  # billions: the largest issue that the bundled fit saw
LEAST_TERM = 0.25
FIELD_OF_TERM = {"size": "outstanding", "age": "issue_date", "term": "maturity"}


def bond_terms(outstanding: Floats, issued: Floats, maturity: Floats, today: Floats | float) -> dict[str, Floats]:
    """`size` in billions, `age` as 1 plus the years since issue, and `term` in years. Dates are days since 1970."""
    return {
        "size": np.minimum(outstanding / 1e9, LARGEST_SIZE),
        "age": np.maximum(1 + (today - issued) / CALENDAR_YEAR, 1.0),
        "term": np.maximum((maturity - today) / CALENDAR_YEAR, LEAST_TERM),
    }


def terms_of(positions: Positions, today: date | None, rate: float) -> dict[str, Floats]:
    """Each position's terms; NaN where one can't be worked out. `rate` converts from the rule's currency."""
    day = day_number(today) if today else np.nan
    return bond_terms(outstanding_values(positions) / rate, positions.issue_date, positions.maturity, day)


def evaluate(formula: Formula, terms: Mapping[str, Floats]) -> Floats:
    """The formula's value for each position; NaN where it lacks a term that the formula has no stand-in for."""
    value = np.full(terms["size"].size, formula.base)
    with np.errstate(divide="ignore", invalid="ignore"):
        for name, power in formula.powers.items():
            if power:
                value = value * filled(terms[name], formula.otherwise.get(name, np.nan)) ** power
    return np.where(np.isfinite(value), value, np.nan)
