"""A real Dask scheduler and workers, on the loopback address."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import lst_cli
from tests.helpers import LST, refusal, write
from tests.nightly.nights import covered, night

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses signals and named pipes")
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


def test_without_dask_it_says_how_to_install_it(monkeypatch):
    covered("a", 2)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert '".[cluster]"' in refusal(lst_cli.batch, "funds", scheduler="tcp://127.0.0.1:1")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, and its two workers. All are processes, so that the tests' own gains no threads."""
    pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    meeting = ["--scheduler-file", str(folder / "scheduler.json"), *LOOPBACK]
    commands = [["dask_scheduler", "--port", "0"], *[["dask_worker", "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{name}", *rest, *meeting], cwd=folder, stderr=subprocess.DEVNULL
        )
        for name, *rest in commands
    ]
    try:
        ready = "client.wait_for_workers(2, 100); print(client.scheduler.address)"
        yield with_client(f"scheduler_file={meeting[1]!r}", ready).strip(), processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def with_client(where, code):
    script = f"import distributed\nclient = distributed.Client({where})\n{code}"
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, timeout=120
    ).stdout


def test_a_workers_own_error_is_given_and_another_version_is_refused(cluster):
    covered("a", 2)
    code = """
import lst_cli
def on_workers(code):
    client.run(lambda: exec(code, {}))
on_workers("import lst_cli.nightly.workers.pools as p; p.real, p.assess = p.assess, lambda *_: 1 / 0")
print(lst_cli.batch("funds", scheduler=client.scheduler.address).warnings[0].message)
on_workers("import lst_cli.nightly.workers.pools as p; p.assess = p.real")
on_workers("import lst_cli.version as v; v.real, v.__version__ = v.__version__, '0.0.7'")
try:
    lst_cli.batch("funds", scheduler=client.scheduler.address)
except lst_cli.InputError as error:
    print(error)
on_workers("import lst_cli.version as v; v.__version__ = v.real")
"""
    raised, refused = with_client(repr(cluster[0]), code).splitlines()
    assert "ZeroDivisionError" in raised and "died" not in raised
    assert "0.0.7" in refused and lst_cli.__version__ in refused


def holder_of(path, processes):
    """The process that has a file open, once one does."""
    for _ in range(1200):
        for process in processes:
            links = subprocess.run(["ls", "-l", f"/proc/{process.pid}/fd"], capture_output=True, text=True).stdout
            if str(path) in links:
                return process
        time.sleep(0.05)
    raise AssertionError("no worker opened the file")


def test_a_cluster_that_loses_a_worker_still_archives_and_compares(cluster):
    address, workers = cluster
    covered("a", 2)
    night(5)
    covered("a", 2, size=10)
    write("funds/slow.yaml", "holdings: slow.csv")
    pipe, rows = Path("funds/slow.csv").absolute(), "id,value,daily traded value\nX,500,1000\n"
    os.mkfifo(pipe)  # a worker waits on this, and so is surely in mid-run when it is killed
    held_open = os.open(pipe, os.O_RDWR)
    flags = "--out out --archive archive --history h.db --as-of 2026-01-06 --quiet --scheduler"
    run = subprocess.Popen([*LST, "batch", "n.yaml", *flags.split(), address], stdout=subprocess.PIPE, text=True)
    try:
        victim = holder_of(pipe, workers)
        Path(write("funds/real.csv", rows)).replace(pipe)
        victim.kill()
        assert "A jump" in run.communicate(timeout=120)[0] and run.returncode == 0
    finally:
        os.close(held_open)
        run.kill()
    again = lst_cli.replay("out/2026-01-06")  # on local processes
    assert (again.summary["identical"], again.summary["funds"]) == (True, 2)
