"""A run over many days."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, best_of, process


def run(folder: Path) -> Iterator[Line]:
    """Sixty days of requests, with the seven tools side by side, against `rcr` on the same file."""
    fund = str(inputs.costed_fund(inputs.holdings(folder / "10k.csv", 10_000)))
    requests = ["--request", "0.5%"] * 60
    yield within(
        "`simulate`, 60 days, 10,000 positions / `rcr`",
        3,
        best_of(7, process([LST, "simulate", fund, *requests]), process([LST, "rcr", fund])),
    )


BENCHMARKS = (run,)
