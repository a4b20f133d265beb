"""The commands that decide, against `rcr` on the same fund."""

import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process

_TERMS = """holdings: 10k.csv
assumptions: [{settlement_days: 2, half_spread: 5bp, volatility: 25%}]
limits:
  - {metric: rcr, warn: 1.2, breach: 1}
  - {metric: sec_illiquid, breach: 30%}
  - {metric: no_data_weight, breach: 5%}
"""


def _breaching(command: list[str]) -> Callable[[], None]:
    """A command as something to time. It has to find a breach."""

    def run() -> None:
        if (done := subprocess.run(command, capture_output=True, check=False)).returncode != 3:
            raise subprocess.CalledProcessError(done.returncode, command, stderr=done.stderr)

    return run


def decisions(folder: Path) -> Iterator[Line]:
    """Whole runs, with three limits and an assumption. The trade breaches part of the way, so it is searched."""
    inputs.holdings(folder / "10k.csv", 10_000)
    fund = folder / "decisions.yaml"
    fund.write_text(_TERMS)
    rcr, check, what_if, capacity = best_of(
        7,
        process([LST, "rcr", str(fund)]),
        process([LST, "check", str(fund)]),
        _breaching([LST, "what-if", str(fund), "--buy", "S0000001=3e10"]),
        process([LST, "capacity", str(fund)]),
    )
    yield within("check, 10,000 positions / rcr", 1.5, [check, rcr])
    yield within("what-if, 10,000 positions / rcr", 3, [what_if, rcr])
    yield within("capacity, 10,000 positions / rcr", 3, [capacity, rcr])


BENCHMARKS = (decisions,)
