"""Runs the benchmarks, or those named as arguments, and prints a table of each figure beside its target."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import lst_cli
from benchmarks import inputs, slsqp
from benchmarks.timing import IMPORTS, LST, bare_read, best_of, peak_megabytes, process
from lst_cli.core.bundled import EXAMPLE_FUND


class Line(NamedTuple):
    """One figure. `met` is None where it has no target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def _within(what: str, most: float, seconds: list[float]) -> Line:
    ours, floor = seconds
    return Line(
        what,
        f"{ours / floor:.2f} ({ours * 1e3:,.4g} ms / {floor * 1e3:,.4g} ms)",
        f"at most {most:g}",
        ours <= most * floor,
    )


def _fits(what: str, command: list[str]) -> Line:
    peak = peak_megabytes(command)
    return Line(f"{what}: peak memory", f"{peak:,.0f} MB", "under 1 GB", peak < 1000)


def start_up(folder: Path) -> Iterator[Line]:
    """Small runs, against the bare imports."""
    table = str(inputs.holdings(folder / "10k.csv", 10_000))
    for what, most, arguments in (
        ("`rcr`, the paper's fund", 1.5, ["rcr", str(EXAMPLE_FUND)]),
        ("`rcr`, 10,000 positions from CSV", 2, ["rcr", table]),
        ("`cash-buffer --eta 2`", 2.5, ["cash-buffer", "--eta", "2"]),
    ):
        yield _within(f"{what} / the imports", most, best_of(15, process([LST, *arguments]), process(IMPORTS)))


def curve(folder: Path) -> Iterator[Line]:
    """A 260-day curve in process, read to the last row, against a bare one."""
    table = inputs.holdings(folder / "10k.csv", 10_000)
    quantity, price, volume = np.loadtxt(table, delimiter=",", skiprows=2, usecols=(2, 3, 4)).T
    value, capacity, days, fund = quantity * price, 0.1 * volume * price, np.arange(1.0, 261), lst_cli.load_fund(table)

    def bare() -> object:
        span = value / capacity
        order = np.argsort(span)
        done, speed = np.cumsum(value[order]), np.cumsum(capacity[order])
        last = np.searchsorted(span[order], days) - 1
        return done[last] + days * (speed[-1] - speed[last])

    def ours() -> object:
        return lst_cli.rcr(fund, horizon=260, policy="waterfall").tables["coverage"]["rcr"]

    yield _within("a 260-day curve, 10,000 positions / a bare curve", 5, best_of(200, ours, bare))


def million(folder: Path) -> Iterator[Line]:
    """A million positions, against a bare read; and a tenth of them, to see how time grows."""
    table, tenth = inputs.holdings(folder / "1m.csv", 1_000_000), inputs.holdings(folder / "100k.csv", 100_000)
    command = [LST, "reverse-stress", str(table)]
    *seconds, small = best_of(5, process(command), process(bare_read(table)), process([*command[:2], str(tenth)]))
    yield _within("`reverse-stress`, a million positions / a bare read", 4, seconds)
    yield _within("the same / on 100,000 positions", 10, [seconds[0], small])
    yield _fits("`reverse-stress`, a million positions", command)


def optimum(folder: Path) -> Iterator[Line]:
    """The optimiser against SLSQP on one problem, and on a large fund."""
    path, found, theirs = inputs.varied_fund(folder, 200), [], []
    fund = lst_cli.load_fund(path)
    ours, other = best_of(
        3,
        lambda: found.append(
            lst_cli.optimize(fund, redemption=0.1, max_tracking_risk=0.0005, max_shortfall=0.1).summary
        ),
        lambda: theirs.append(slsqp.solve(path.with_suffix(".csv"), 0.1, 0.0005, 0.1)),
    )
    cost, (their_cost, within) = found[0]["cost"], theirs[0]
    yield Line(
        "SLSQP / `optimize`, 200 positions: time",
        f"{other / ours:.1f} ({other:.2f} s / {ours:.3f} s)",
        "at least 20",
        other >= 20 * ours,
    )
    costs = f"{cost * 1e4:.3f} bp against {their_cost * 1e4:.3f} bp{'' if within else ', outside the limits'}"
    yield Line("`optimize` against SLSQP: cost", costs, "no dearer", cost <= their_cost)
    large = inputs.varied_fund(folder, 3000)
    yield _fits(
        "`optimize`, 3,000 positions",
        [LST, "optimize", str(large), "--redemption", "10%", "--max-tracking-risk", "2bp", "--max-shortfall", "10%"],
    )
    summaries = found[0], lst_cli.optimize(large, redemption=0.1, max_tracking_risk=0.0002, max_shortfall=0.1).summary
    yield Line(
        "`optimize`: gap to the bound, 200 and 3,000 positions",
        " and ".join(f"{one['gap'] / one['cost']:.2%}" for one in summaries),
    )


def run(folder: Path) -> Iterator[Line]:
    """Sixty days of requests, with the seven tools side by side, against `rcr` on the same file."""
    fund = str(inputs.costed_fund(inputs.holdings(folder / "10k.csv", 10_000)))
    requests = ["--request", "0.5%"] * 60
    yield _within(
        "`simulate`, 60 days, 10,000 positions / `rcr`",
        3,
        best_of(7, process([LST, "simulate", fund, *requests]), process([LST, "rcr", fund])),
    )


def night(folder: Path) -> Iterator[Line]:
    """1,000 funds of 500 positions under 10 scenarios, with shared capacity and the dated folder."""
    batch = inputs.fund_range(folder / "range", 1000, 500, 10)
    command = [LST, "batch", str(batch), "--out", str(folder / "out"), "--quiet"]
    yield _within(
        "`batch`, 1,000 funds, 10 scenarios / a bare read",
        6,
        best_of(3, process(command), process(bare_read(batch.parent / "funds" / "*.csv"))),
    )
    yield Line("`batch`: peak memory of its largest process", f"{peak_megabytes(command):,.0f} MB")


BENCHMARKS: dict[str, Callable[[Path], Iterator[Line]]] = {
    one.__name__: one for one in (start_up, curve, million, optimum, run, night)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
        sys.exit(f"No benchmark is called {min(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    print("| What | Measured | Target | Met |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        for name in dict.fromkeys(sys.argv[1:]) or BENCHMARKS:
            for line in BENCHMARKS[name](Path(scratch)):
                print(
                    f"| {' | '.join(line[:3])} | {'' if line.met is None else 'yes' if line.met else 'no'} |",
                    flush=True,
                )
