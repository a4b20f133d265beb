"""The nightly batch, its archive and its history."""

import shutil
import sqlite3
import subprocess
from collections.abc import Iterator
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

from benchmarks import inputs
from benchmarks.lines import Line, within
from benchmarks.timing import LST, bare_read, best_of, peak_megabytes, process

_FIRST_NIGHT = date(2025, 1, 1)


def night(folder: Path) -> Iterator[Line]:
    """1,000 funds of 500 positions under 10 scenarios, all graded, with shared capacity and the dated folder."""
    batch = inputs.fund_range(folder / "range", 1000, 500, 10)
    command = [LST, "batch", str(batch), "--out", str(folder / "out"), "--quiet"]
    archives = iter(range(3))

    def archived() -> None:  # into an empty archive each time, so that every file is new
        process([*command, "--archive", str(folder / f"archive-{next(archives)}")])()

    plain, bare, kept = best_of(3, process(command), process(bare_read(batch.parent / "funds" / "*.csv")), archived)
    yield within("`batch`, 1,000 funds, 10 scenarios / a bare read", 15, [plain, bare])
    yield within("the same with an empty archive / without one", 1.5, [kept, plain])
    yield Line("`batch`: peak memory of its largest process", f"{peak_megabytes(command):,.0f} MB")


def mixed_night(folder: Path) -> Iterator[Line]:
    """The same night, in which a third of the funds have derivatives and dated amounts."""
    batch = inputs.fund_range(folder / "mixed", 1000, 500, 10, mixed=True)
    command = [LST, "batch", str(batch), "--out", str(folder / "mixed-out"), "--as-of", "2026-06-30", "--quiet"]
    times = best_of(3, process(command), process(bare_read(batch.parent / "funds" / "*.csv")))
    yield within("`batch`, a third with derivatives and dated amounts / a bare read", 15, times)


def history(folder: Path) -> Iterator[Line]:
    """250 nights against 25, of 200 funds under 10 scenarios. One limit in twenty is in breach throughout."""
    batch = inputs.fund_range(folder / "stored", 200, 50, 10)
    batch.write_text(batch.read_text().replace("breach: 1}", "breach: 2.5}"))
    first = folder / "one-night.sqlite"
    run = [LST, "batch", str(batch), "--history", str(first), "--as-of", str(_FIRST_NIGHT), "--quiet"]
    if subprocess.run(run, stdout=subprocess.DEVNULL).returncode != 3:
        raise RuntimeError("the stored night was to have breaches")
    files = [_repeated(first, folder / f"{nights}.sqlite", nights) for nights in (250, 25)]
    page = ["--output", str(folder / "pack.html")]
    for name, start in (("`history`", [LST, "history"]), ("the pack", [LST, "report", str(batch), *page])):
        long, short = ([*start, "--history", str(file)] for file in files)
        yield within(f"{name}, 250 nights / 25 nights", 4, best_of(3, process(long), process(short)))
        most, least = peak_megabytes(long), peak_megabytes(short)
        measured = f"{most / least:.2f} ({most:,.0f} MB / {least:,.0f} MB)"
        yield Line("the same: peak memory", measured, "at most 2", most <= 2 * least)


def _repeated(one_night: Path, path: Path, nights: int) -> Path:
    """A history in which a real night recurs on each of the following days."""
    shutil.copy(one_night, path)
    with closing(sqlite3.connect(path)) as database, database:
        for run in range(2, nights + 1):
            own = {"run": str(run), "as_of": f"'{_FIRST_NIGHT + timedelta(run - 1)}'"}
            for table in ("runs", "funds", "results", "checks", "warnings"):
                names = [name for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", (table,))]
                cells = ", ".join(own.get(name, f'"{name}"') for name in names)
                database.execute(f"INSERT INTO {table} SELECT {cells} FROM {table} WHERE run = 1")
    return path


BENCHMARKS = (night, mixed_night, history)
