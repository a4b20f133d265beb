"""Reading large tables."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, fits, within
from benchmarks.timing import LST, bare_read, best_of, process


def million(folder: Path) -> Iterator[Line]:
    """A million positions, against a bare read; and a tenth of them, to see how time grows."""
    table, tenth = inputs.holdings(folder / "1m.csv", 1_000_000), inputs.holdings(folder / "100k.csv", 100_000)
    command = [LST, "reverse-stress", str(table)]
    *seconds, small = best_of(5, process(command), process(bare_read(table)), process([*command[:2], str(tenth)]))
    yield within("`reverse-stress`, a million positions / a bare read", 4, seconds)
    yield within("the same / on 100,000 positions", 10, [seconds[0], small])
    yield fits("`reverse-stress`, a million positions", command)


BENCHMARKS = (million,)
