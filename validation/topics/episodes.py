"""What the measured scenarios do to a fund's NAV, against what the episodes did to it."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from statistics import mean

import lst_cli
from validation.evidence import Error, Evidence, signed_percent, table
from validation.workbooks import Valuation, workbooks

EPISODES = {
    "march-2020": (date(2020, 2, 19), date(2020, 3, 23)),
    "dash-for-cash": (date(2020, 3, 9), date(2020, 3, 18)),
    "financial-crisis-2008": (date(2008, 9, 12), date(2008, 12, 15)),
}


def real_return(history: Sequence[Valuation], start: date, end: date) -> float | None:
    """From the close of one day to that of another, with distributions reinvested; None if either has no NAV."""
    days = [valuation for valuation in history if start <= valuation.day <= end]
    if not days or (days[0].day, days[-1].day) != (start, end):
        return None
    growth = 1.0
    for before, after in pairwise(days):
        growth *= (after.nav + after.distribution) / before.nav
    return growth - 1


def measure(folder: Path) -> Evidence | None:
    """Each fund, under each episode that it lived through."""
    rows, misses = [], []
    for workbook in workbooks(folder):
        for scenario, (start, end) in EPISODES.items():
            real = real_return(workbook.history, start, end)
            if real is None:
                continue
            modelled = lst_cli.rcr(workbook.fund, scenario=scenario).summary["nav_change"]
            miss = 100 * (modelled - real)
            verdict = f"{abs(miss):.1f} too {'kind' if miss > 0 else 'harsh'}"
            rows.append((workbook.label, f"`{scenario}`", signed_percent(modelled), signed_percent(real), verdict))
            misses.append(miss)
    if not rows:
        return None
    average = Error("mean miss, in points", mean(map(abs, misses)))
    kindest = Error("largest miss on the kind side, in points", max(0, *misses))
    harshest = Error("largest miss on the harsh side, in points", max(0, -min(misses)))
    headline = (
        f"In {len(rows)} returns of real bond funds through 2008 and 2020, the scenarios are off by {average.shown} "
        f"points on average, and at worst {kindest.shown} too kind."
    )
    returns = table(("Fund", "Scenario", "lst", "Real", "Miss, in points"), rows)
    return Evidence([returns], [average, kindest, harshest], headline)
