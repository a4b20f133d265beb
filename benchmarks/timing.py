"""Times whole processes or calls in turns, and keeps the best of several."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

LST = str(Path(sys.executable).with_name("lst"))
IMPORTS = [sys.executable, "-c", "import numpy, typer, rich.table, yaml; from pydantic import BaseModel"]

_BARE_READ = """
import csv, glob, sys
def read(name):
    with open(name, newline="") as stream:
        rows = csv.reader(stream)
        next(rows)
        for _, _, quantity, price, volume in rows:
            float(quantity), float(price), float(volume)
for name in sorted(glob.glob(sys.argv[1])):
    read(name)
"""
# A small process of its own starts the command, since a child's peak memory is never less than its parent's was.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def bare_read(pattern: Path) -> list[str]:
    """The floor for reading: `csv.reader` over the files, with `float()` on the three numbers."""
    return [sys.executable, "-c", _BARE_READ, str(pattern)]


def process(command: list[str]) -> Callable[[], None]:
    """A command as something to time. It has to succeed."""

    def run() -> None:
        subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)

    return run


def best_of(turns: int, *calls: Callable[[], object]) -> list[float]:
    """Each call's shortest time in seconds."""
    best = [float("inf")] * len(calls)
    for _ in range(turns):
        for place, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[place] = min(best[place], time.perf_counter() - start)
    return best


def peak_megabytes(command: list[str]) -> float:
    """The peak resident memory of the command's largest process."""
    return int(subprocess.run([sys.executable, "-c", _PEAK, *command], capture_output=True, check=True).stdout) / 1e6
