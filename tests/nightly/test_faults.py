"""Kills, full disks, folders in use, two runs at once, and cron."""

import errno
import os
import re
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, nullcontext
from itertools import count
from pathlib import Path

import pytest

import lst_cli
from lst_cli.nightly.files.manifest import folder_of_run
from lst_cli.nightly.workers import pools
from tests.helpers import ROOT, SAMPLES, codes, fund, held, message, refusal, write
from tests.nightly.nights import ARCHIVED, covered, night, past

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and signals")


@pytest.fixture(autouse=True)
def quick_nights(monkeypatch):
    """The funds in this process: these tests run many nights, and are about what is written."""

    def run(job):
        return lambda chunks: ((chunk, pools.assess_chunk(job, chunk)) for chunk in chunks)

    monkeypatch.setattr("lst_cli.nightly.night.local_pool", lambda job, _: nullcontext(pools.Pool(run(job), 1)))


def published():
    return {str(path): path.read_bytes() for path in Path("out").glob("2*/results.*")}


def stored_runs():
    with closing(sqlite3.connect("h.db")) as database:
        return database.execute("SELECT run, as_of FROM runs").fetchall()


def at_step(step, act, patch):
    """Call `act` before the night's `step`-th write, rename, flush or change to the history."""
    steps, connect = count(1), sqlite3.connect

    def counted(function):
        def call(*arguments):
            if next(steps) == step:
                act()
            return function(*arguments)

        return call

    class Connection(sqlite3.Connection):
        def execute(self, sql, *values):
            changes = re.match(r"ALTER TABLE funds ADD COLUMN [di]|CREATE TABLE|PRAGMA|INSERT INTO runs|COMMIT", sql)
            return (counted(super().execute) if changes else super().execute)(sql, *values)

    for owner, name in ((Path, "write_bytes"), (Path, "replace"), (Path, "rename"), (os, "fsync")):
        patch.setattr(owner, name, counted(getattr(owner, name)))
    patch.setattr(sqlite3, "connect", lambda *path, **options: connect(*path, factory=Connection, **options))


def is_killed(step, run, monkeypatch):
    if (child := os.fork()) == 0:
        try:
            at_step(step, lambda: os.kill(os.getpid(), signal.SIGKILL), monkeypatch)
            run()
            os._exit(0)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return code != 0


def rerun():
    return lst_cli.batch("n.yaml", history="h.db", as_of="2026-01-06", **ARCHIVED)


@pytest.fixture
def copies(tmp_path, monkeypatch):
    """Step numbers, each in a fresh copy of a folder with two nights, where the fund has since changed."""
    Path("start").mkdir()
    monkeypatch.chdir("start")
    for day, rcr in ((5, 2), (6, 3)):
        covered("a", rcr)
        night(day, **ARCHIVED)
    covered("a", 4)

    def each():
        for step in count(1):
            monkeypatch.chdir(shutil.copytree(tmp_path / "start", tmp_path / str(step)))
            yield step

    return each()


def test_a_kill_at_any_step_harms_no_night_and_leaves_each_stored_one_to_replay(copies, monkeypatch):
    first = Path("out/2026-01-05/results.json").read_bytes()
    for step in copies:
        killed = is_killed(step, rerun, monkeypatch)
        assert Path("out/2026-01-05/results.json").read_bytes() == first
        for run, day in stored_runs():
            assert lst_cli.replay(folder_of_run(Path("out"), day, "n", run)).summary["identical"]
        assert all(len(list(folder.iterdir())) == 4 for folder in Path("out").glob("2*"))
        assert len(stored_runs()) == (2 if killed else 3)
        if not killed:
            break
    assert step > 12
    monkeypatch.chdir(f"../{step - 4}")  # killed between the two renames
    assert rerun().exit_code == 0 and past().tables["results"]["rcr"] == [2, 4]


def test_a_folder_that_a_kill_kept_out_of_the_history_is_told_once(copies, monkeypatch):
    told = []
    for step in copies:
        if not is_killed(step, lambda: night(7, **ARCHIVED), monkeypatch):
            break
        is_left = Path("out/2026-01-07").exists()
        result = night(8, quiet=True, **ARCHIVED)
        assert ("out/2026-01-07" in message(result, "not-recorded")) == is_left
        assert any("history lacks" in line for line in result.news) == is_left
        told.append(is_left)
    assert set(told) == {True, False}
    monkeypatch.chdir(f"../{step - 1}")
    assert "not-recorded" not in codes(night(9, **ARCHIVED))


def test_without_a_temporary_folder_the_batch_is_refused(lst, monkeypatch):
    covered("a", 2)
    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", None)
        patch.setattr(tempfile, "_candidate_tempdir_list", lambda: ["nowhere"])
        done = lst("batch funds --history h.db")
    assert done.code == 2 and "TMPDIR" in done.err and not Path("h.db").exists()


def test_a_full_disk_at_any_step_changes_nothing(copies, monkeypatch):
    faults = []

    def full():
        faults.append(1)
        on_history = sys._getframe(2).f_code.co_name == "execute"
        raise sqlite3.OperationalError("disk is full") if on_history else OSError(errno.ENOSPC, "disk is full")

    before = published()
    for step in copies:
        with monkeypatch.context() as patch:
            at_step(step, full, patch)
            try:
                rerun()
            except lst_cli.InputError as error:
                assert "disk is full" in str(error) and published() == before and len(stored_runs()) == 2
                assert not list(Path().rglob(".*.part")) and not list(Path("out").glob(".draft*"))
                continue
        assert len(stored_runs()) == 3  # the fault was got round, or the steps have run out
        assert lst_cli.replay(folder_of_run(Path("out"), "2026-01-06", "n", 3)).summary["identical"]
        if len(faults) < step:
            break
    assert step > 12


def test_a_kill_at_any_step_of_the_migration_leaves_format_1_whole(monkeypatch):
    shutil.copytree(ROOT / "tests" / "stored", ".", dirs_exist_ok=True)

    def dump():
        with closing(sqlite3.connect("history-v1.sqlite")) as database:
            return database.execute("PRAGMA user_version").fetchone()[0], list(database.iterdump())

    before, step = dump(), 1
    while is_killed(step, lambda: lst_cli.batch("batch-v1.yaml", as_of="2026-01-07"), monkeypatch):
        assert dump() == before
        step += 1
    assert step > 5 and dump()[0] == 3


@pytest.mark.parametrize("room", [1000, 30_000])
def test_a_disk_that_really_fills_is_an_error_that_changes_nothing(room):
    import resource

    covered("a", 2)
    night(5, **ARCHIVED)
    before = published()
    for number in range(100):
        fund(held(f"own{number}", 100, 100), file=f"funds/f{number}.yaml")
    # The limit would cut Python's own cache short.
    program = "import sys; sys.dont_write_bytecode = True; from lst_cli.cli.main import main; main()"
    line = "batch n.yaml --out out --archive archive --history h.db --quiet --as-of 2026-01-06"
    done = subprocess.run(
        [sys.executable, "-c", program, *line.split()],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (done.returncode, done.stdout) == (2, "") and "Traceback" not in done.stderr
    assert published() == before and len(stored_runs()) == 1 and len(list(Path("out").iterdir())) == 1


def test_a_folder_that_cannot_be_replaced_gets_the_night_beside_it(monkeypatch):
    covered("a", 2)
    night(6, **ARCHIVED)
    before, rename = published(), Path.rename

    def as_on_windows(folder, name):
        if Path("out/2026-01-06") in (folder, name):
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(folder, name)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    result = night(6, quiet=True, **ARCHIVED)
    assert "out/2026-01-06.2" in result.news[0] and result.exit_code == 0 and len(stored_runs()) == 2
    assert before.items() < published().items() and lst_cli.replay("out/2026-01-06.2").summary["identical"]


@pytest.mark.parametrize("option", ["out", "history", "archive"])
def test_every_output_path_is_checked_before_the_work(option, monkeypatch):
    covered("a", 2)
    monkeypatch.setattr(pools, "assess", lambda *_: pytest.fail("a fund was run"))
    write("file", "in the way")
    assert "file/x: can't be written" in refusal(night, 5, **ARCHIVED | {option: "file/x"})
    assert not any(Path(name).exists() for name in ("h.db", "out", "archive"))


def test_a_history_is_opened_by_its_path_and_not_by_a_uri(monkeypatch):
    monkeypatch.setattr(Path, "as_uri", lambda _: "file://server/share/h.db")  # what Windows makes of a share
    covered("a", 2)
    night(5, history="a?b #1%20.db")
    assert lst_cli.history(history="a?b #1%20.db").summary["days"] == 1


def test_two_runs_at_once_both_finish_and_both_replay(monkeypatch):
    for number in range(20):
        covered(f"f{number}", 2 + number / 10)
    write("n.yaml", "funds: funds")
    children = []
    for _ in range(2):
        if (child := os.fork()) == 0:
            try:
                os._exit(rerun().exit_code)
            finally:
                os._exit(1)
        children.append(child)
    assert [os.waitpid(child, 0)[1] for child in children] == [0, 0]
    assert folder_of_run(Path("out"), "2026-01-06", "n", 2) == Path("out/2026-01-06")
    for run in (1, 2):
        assert lst_cli.replay(folder_of_run(Path("out"), "2026-01-06", "n", run)).summary["identical"]


def test_the_crontab_line_is_silent_in_a_bare_environment():
    line = re.search(r"```cron\n(?:\S+\s+){5}(.*)", (ROOT / "docs" / "guide" / "batch.md").read_text())[1]
    shutil.copytree(SAMPLES, "risk")
    line = line.replace("/srv/risk", "risk").replace(
        "/srv/lst/.venv/bin/lst", str(Path(sys.executable).with_name("lst"))
    )
    done = subprocess.run(
        ["/bin/sh", "-c", line],
        env={"PATH": "/usr/bin:/bin", "HOME": "/nonexistent/home"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert list(Path("risk/results").glob("*/report.html"))


@pytest.mark.parametrize("output", ["h.db", "funds/a.yaml", "n.yaml", "out/2026-01-05/results.json"])
def test_the_output_may_not_be_one_of_the_batchs_own_files(output, lst):
    covered("a", 2)
    night(5, "history: h.db\nout: out", history=None)
    before = Path(output).read_bytes()
    done = lst(f"batch n.yaml --as-of 2026-01-06 --format json --output {output}")
    assert (done.code, Path(output).read_bytes()) == (2, before) and "would be lost" in done.err
    assert not Path("out/2026-01-06").exists()
    assert lst("batch n.yaml --as-of 2026-01-06 --jobs 1 --output out/latest.json").code == 0
