"""Thousands of paths of flows against one fund."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

import lst_cli
from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, peak_megabytes
from lst_cli.engine.odds import QUARTER
from lst_cli.funds.figures.odds import odds_of
from lst_cli.funds.liabilities import read_flows
from lst_cli.funds.stress.stressing import stress

_MOST_MEGABYTES = 300


def _flows(path: Path) -> Path:
    """Four years of daily units, with fat tails."""
    units = 1e6 * np.exp(np.cumsum(0.005 * np.random.default_rng(0).standard_t(3, 1000)))
    days = np.busday_offset([date(2020, 1, 1)], np.arange(units.size))
    path.write_text("date,units\n" + "".join(f"{day},{held:.0f}\n" for day, held in zip(days, units)))
    return path


def odds(folder: Path) -> Iterator[Line]:
    """From a loaded fund and history to a quarter's chances and outflow, behind a gate; and whole runs for memory."""
    flows = _flows(folder / "units.csv")
    case = stress(lst_cli.load_fund(inputs.holdings(folder / "10k.csv", 10_000)), volume_multiplier=0.05)
    history = read_flows(flows, None, None, date.max)

    def run() -> tuple[float | None, ...]:
        found = odds_of(case, history, 0.02, 10_000)
        return found.late(QUARTER), found.gated(QUARTER), found.outflow(QUARTER)

    def draw_and_sum() -> object:
        return np.random.default_rng(0).standard_normal((10_000, QUARTER)).sum(axis=1)

    yield within("`odds`, 10,000 paths / drawing and summing as many numbers", 5, best_of(15, run, draw_and_sum))
    for positions in (100, 100_000):
        fund = inputs.holdings(folder / "odds.csv", positions)
        options = ["--flows", str(flows), "--gate", "2%", "--paths", "100000", "--format", "json"]
        peak = peak_megabytes([LST, "odds", str(fund), *options])
        what = f"`odds`, 100,000 paths, {positions:,} positions: peak memory"
        yield Line(what, f"{peak:,.0f} MB", f"under {_MOST_MEGABYTES} MB", peak < _MOST_MEGABYTES)


BENCHMARKS = (odds,)
