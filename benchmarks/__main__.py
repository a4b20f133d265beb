"""Runs the benchmarks, or those named as arguments, and prints a table of each figure beside its target."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from benchmarks import topics
from benchmarks.lines import Line

BENCHMARKS: dict[str, Callable[[Path], Iterator[Line]]] = {
    one.__name__: one
    for topic in iter_modules(topics.__path__)
    for one in import_module(f"benchmarks.topics.{topic.name}").BENCHMARKS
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
