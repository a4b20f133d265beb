"""Ratings implied from yields, against the grade that a fund's mandate gives all of its bonds."""

from pathlib import Path

import numpy as np

from lst_cli.models.ratings import RATING
from validation.evidence import Error, Evidence, table
from validation.workbooks import workbooks

_IS_HIGH_YIELD = {"EMHY": True, "HYG": True, "NEAR": False, "TLT": False}


def measure(folder: Path) -> Evidence | None:
    """By value, among each fund's corporate and government bonds."""
    rows, errors = [], []
    for workbook in workbooks(folder):
        if workbook.label not in _IS_HIGH_YIELD:
            continue
        positions, is_high_yield = workbook.fund.positions, _IS_HIGH_YIELD[workbook.label]
        bonds = positions.take(positions.is_class("corporate", "sovereign"))
        taken = float(np.average(bonds.rating > RATING.parse("BBB-"), weights=np.abs(bonds.market_value)))
        rows.append((workbook.label, "high yield" if is_high_yield else "investment grade", f"{taken:.0%}"))
        errors.append(Error(f"{workbook.label} in the other grade, in percent", 100 * abs(is_high_yield - taken)))
    return Evidence([table(("Fund", "Its mandate", "Taken as high yield"), rows)], errors) if rows else None
