"""Durations worked out from a bond's coupon, price and maturity, against those that its issuer's file states."""

from pathlib import Path

import numpy as np

from lst_cli.pricing.durations import with_durations
from validation.evidence import Error, Evidence, table
from validation.workbooks import workbooks

_NEAR = 0.25  # years


def measure(folder: Path) -> Evidence | None:
    """Each fund's bonds with their stated durations taken away."""
    rows, errors = [], []
    for workbook in workbooks(folder):
        positions = workbook.fund.positions
        bonds = positions.take(positions.is_bond & workbook.fund.book.positions.has("duration"))
        blank = np.full(bonds.size, np.nan)
        stripped = bonds.with_columns(duration=blank, spread_duration=blank)
        worked_out = with_durations(stripped, workbook.fund.as_of)[0].duration
        compared = ~np.isnan(worked_out)
        if not compared.any():
            continue
        weights = np.abs(bonds.market_value[compared])
        ours, stated = worked_out[compared], bonds.duration[compared]
        our_mean, stated_mean, miss, near = (
            float(np.average(figures, weights=weights))
            for figures in (ours, stated, np.abs(ours - stated), np.abs(ours - stated) <= _NEAR)
        )
        rows.append((workbook.label, f"{ours.size:,}", f"{our_mean:.2f}", f"{stated_mean:.2f}", f"{near:.0%}"))
        errors.append(Error(f"mean miss on a bond of {workbook.label}, by value, in years", miss, 2))
    if not rows:
        return None
    return Evidence([table(("Fund", "Bonds", "lst", "Stated", f"Value within {_NEAR} years"), rows)], errors)
