"""A walk-forward test of `lst odds`: outflows that were forecast from a fund's past alone, against those that came."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Mask
from lst_cli.engine.odds import MONTH, QUARTER
from lst_cli.engine.odds.paths import LEAST_HISTORY, draw_paths
from lst_cli.engine.odds.run import deepest_falls
from lst_cli.engine.statistics.flows import historical_tail, net_redemptions, without_splits
from lst_cli.funds.figures.odds import RARE, daily_changes, percentile
from lst_cli.funds.liabilities import read_flows
from validation.evidence import Error, Evidence, table
from validation.workbooks import workbooks

DAYS = (1, 5, MONTH, QUARTER)
_PATHS = 2_000
_BAD_DAY = np.log(0.95)  # an outflow of 5%
_CRISIS = (date(2020, 2, 19), date(2020, 3, 23))
_BANDS = {"under 2%": (0, 0.02), "2% to 10%": (0.02, 0.1), "10% to 30%": (0.1, 0.3), "30% or more": (0.3, np.inf)}


class Forecast(NamedTuple):
    """Whether each 99% outflow was exceeded, for each of `DAYS`; and the chance of a bad day within a month."""

    plain_exceeded: Mask
    model_exceeded: Mask
    bad_day_chance: float
    bad_day_came: bool


def forecast(changes: Floats, today: int) -> Forecast:
    """From the daily changes before `today`. Each method is held to the measure of outflow that it forecasts."""
    past, future = changes[:today], changes[today : today + QUARTER]
    units, rows = np.exp(np.cumsum(np.append(0.0, past))), np.array(DAYS) - 1
    plain = [historical_tail(net_redemptions(units, days), RARE).var for days in DAYS]
    paths = draw_paths(past, _PATHS, seed=today)
    model = [percentile(falls) for falls in deepest_falls(paths)[rows]]
    return Forecast(
        -np.expm1(np.cumsum(future))[rows] > plain,
        deepest_falls(future[:, None])[rows, 0] > model,
        float((paths[:MONTH].min(axis=0) < _BAD_DAY).mean()),
        bool(future[:MONTH].min() < _BAD_DAY),
    )


def walk_forward(changes: Floats) -> list[Forecast]:
    """A forecast each month, from when there is enough history, for as long as a quarter follows."""
    return [forecast(changes, today) for today in range(LEAST_HISTORY, changes.size - QUARTER + 1, MONTH)]


def _turkish_funds(path: Path) -> Iterator[Floats]:
    by_fund = defaultdict(list)
    with gzip.open(path, "rt", encoding="utf-8") as stream:
        for row in sorted(csv.DictReader(stream), key=lambda row: row["date"]):
            if float(row["units"] or 0) > 0:
                by_fund[row["fund"]].append((float(row["units"]), float(row["nav"] or 0)))
    for rows in by_fund.values():
        yield np.diff(np.log(without_splits(*np.transpose(rows))[0]))


def _changes(path: Path, until: date = date.max) -> Floats:
    return daily_changes(read_flows(path, None, None, until))


def _in_the_crisis(path: Path) -> list[Forecast]:
    """A forecast on each day of it."""
    changes = _changes(path)
    return [forecast(changes, today) for today in range(*(_changes(path, day).size for day in _CRISIS))]


def _rates(exceeded: Iterable[Mask]) -> Floats:
    return np.asarray(100 * np.mean(list(exceeded), axis=0))


def _bad_days(forecasts: list[Forecast]) -> tuple[str, Error]:
    chance = np.array([found.bad_day_chance for found in forecasts])
    came = np.array([found.bad_day_came for found in forecasts])
    bands = {name: (low <= chance) & (chance < high) for name, (low, high) in (_BANDS | {"any": (0, np.inf)}).items()}
    rows = [
        (name, f"{chance[rows].mean():.1%}", f"{came[rows].mean():.1%}") for name, rows in bands.items() if rows.any()
    ]
    miss = Error("miss on the chance of such a day, in points", 100 * abs(chance.mean() - came.mean()))
    return table(("Chance of a day's outflow over 5% within a month, Turkish funds", "Forecast", "Seen"), rows), miss


def measure(folder: Path) -> Evidence | None:
    """The plain history's VaR beside the model, and the model in a crisis."""
    turkish_file, iwm_file = folder / "flows" / "tefas-equity.csv.gz", folder / "flows" / "ishares-iwm-fund.xls"
    if not (turkish_file.exists() and iwm_file.exists()):
        return None
    by_fund = list(filter(None, map(walk_forward, _turkish_funds(turkish_file))))
    turkish = [found for forecasts in by_fund for found in forecasts]
    american = [iwm_file, *(workbook.fund.path for workbook in workbooks(folder))]
    crisis = [found for path in american for found in _in_the_crisis(path)]
    samples = {
        f"{len(by_fund)} Turkish funds": turkish,
        "IWM": walk_forward(_changes(iwm_file)),
        f"{len(american)} US funds, 19 February to 23 March 2020": crisis,
    }
    rows = []
    for name, forecasts in samples.items():
        plain = _rates(found.plain_exceeded for found in forecasts)
        model = _rates(found.model_exceeded for found in forecasts)
        rows.append((name, f"{len(forecasts):,}", *(f"{ours:.1f}% ({var:.1f}%)" for ours, var in zip(model, plain))))
    headers = ("Exceeded: the model (the plain history's VaR)", "Forecasts", "1 day", *map(str, DAYS[1:]))
    exceeded = _rates(found.model_exceeded for found in turkish)
    bad_days, miss = _bad_days(turkish)
    errors = [Error("Turkish funds' largest miss of 1%, in points", float(np.abs(exceeded - 1).max())), miss]
    in_a_week = _rates(found.model_exceeded for found in crisis)[DAYS.index(5)]
    headline = (
        f"The 99% outflow of `lst odds` was exceeded in {exceeded[-1]:.1f}% of quarters on {len(by_fund)} real funds, "
        f"some of which it was tuned to, and in {in_a_week:.0f}% of weeks in the run of March 2020."
    )
    return Evidence([table(headers, rows), bad_days], errors, headline)
