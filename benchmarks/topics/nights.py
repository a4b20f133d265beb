"""The nightly batch."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, bare_read, best_of, peak_megabytes, process


def night(folder: Path) -> Iterator[Line]:
    """1,000 funds of 500 positions under 10 scenarios, with shared capacity and the dated folder."""
    batch = inputs.fund_range(folder / "range", 1000, 500, 10)
    command = [LST, "batch", str(batch), "--out", str(folder / "out"), "--quiet"]
    yield within(
        "`batch`, 1,000 funds, 10 scenarios / a bare read",
        6,
        best_of(3, process(command), process(bare_read(batch.parent / "funds" / "*.csv"))),
    )
    yield Line("`batch`: peak memory of its largest process", f"{peak_megabytes(command):,.0f} MB")


BENCHMARKS = (night,)
