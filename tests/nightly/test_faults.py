"""Dead workers, kills, full disks, two runs at once, cron and a real Dask cluster on the loopback address."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import lst_cli
from lst_cli.nightly.workers import pools
from tests.helpers import LST, ROOT, SAMPLES, column, fund, held, refusal, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork, signals and named pipes")
NIGHT = ["batch", "funds", "--out", "out", "--history", "h.db", "--quiet", "--as-of"]


@pytest.fixture(autouse=True)
def funds():
    for number in range(20):
        fund(held("X", 1000 + number, 100), held(f"own{number}", 100, 1), file=f"funds/f{number:02}.yaml")


def published(out="out"):
    return {str(path): path.read_bytes() for path in Path(out).glob("2*/results.*")}


def stored_days():
    return sorted(set(column(lst_cli.history(history="h.db"), "as_of", "results")))


def test_results_do_not_depend_on_jobs():
    lst_cli.batch("funds", jobs=1, out="out")
    first = published()
    lst_cli.batch("funds", jobs=3, out="out")
    assert published() == first and len(first) == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_fund_that_kills_its_worker_fails_alone(monkeypatch, jobs):
    assess = pools.assess

    def deadly(job, item):
        if item.path.name == "f07.yaml":
            os.kill(os.getpid(), signal.SIGKILL)
        return assess(job, item)

    monkeypatch.setattr(pools, "assess", deadly)
    result = lst_cli.batch("funds", jobs=jobs)
    assert (column(result, "file", "errors"), result.summary["funds"], result.exit_code) == (["funds/f07.yaml"], 19, 4)


@pytest.mark.parametrize("room", [1000, 60_000])
def test_a_full_disk_is_an_error_that_changes_nothing(room):
    import resource

    subprocess.run([*LST, *NIGHT, "2026-01-05"], check=True)
    before = published()
    for number in range(20, 200):
        fund(held(f"own{number}", 100, 1), file=f"funds/f{number}.yaml")
    done = subprocess.run(
        [*LST, *NIGHT, "2026-01-06"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (done.returncode, done.stdout) == (2, "") and "Traceback" not in done.stderr
    assert published() == before and stored_days() == ["2026-01-05"] and len(list(Path("out").iterdir())) == 1


def test_two_runs_at_once_both_finish():
    runs = [subprocess.Popen([*LST, *NIGHT, "2026-01-05"]) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert len(published()) == 2 and set(column(lst_cli.history(history="h.db", all_runs=True), "run", "results")) == {
        1,
        2,
    }


def test_the_crontab_line_is_silent_in_a_bare_environment():
    line = re.search(r"```cron\n(?:\S+\s+){5}(.*)", (ROOT / "docs" / "batch.md").read_text())[1]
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


def test_without_dask_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert '".[cluster]"' in refusal(lst_cli.batch, "funds", scheduler="tcp://127.0.0.1:1")


def holder_of(path, processes):
    """The process that has a file open, once one does."""
    for _ in range(1200):
        for process in processes:
            links = subprocess.run(["ls", "-l", f"/proc/{process.pid}/fd"], capture_output=True, text=True).stdout
            if str(path) in links:
                return process
        time.sleep(0.05)
    raise AssertionError("no worker opened the file")


def test_a_cluster_that_loses_a_worker_gives_the_local_results():
    distributed = pytest.importorskip("distributed")
    write("funds/slow.yaml", "holdings: slow.csv")
    pipe, rows = Path("funds/slow.csv").absolute(), "id,value,daily traded value\nX,500,100\n"
    os.mkfifo(pipe)  # a worker waits on this, and so is surely in mid-run when it is killed
    held_open = os.open(pipe, os.O_RDWR)
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
    ) as cluster:
        start = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
            "--no-nanny",
            "--no-dashboard",
        ]
        processes = [
            subprocess.Popen([*start, "--dashboard-address", "127.0.0.1:0"], cwd="funds", stderr=subprocess.DEVNULL)
            for _ in range(2)
        ]
        try:
            cluster.wait_for_workers(2, timeout=60)
            processes.append(
                subprocess.Popen(
                    [*LST, "batch", "funds", "--out", "out", "--quiet", "--scheduler", cluster.scheduler_address]
                )
            )
            victim = holder_of(pipe, processes[:2])
            Path(write("funds/real.csv", rows)).replace(pipe)
            victim.kill()
            assert processes[-1].wait(120) == 0
        finally:
            os.close(held_open)
            for process in processes:
                process.kill()
                process.wait()
    on_cluster = published()
    assert lst_cli.batch("funds", out="out").summary["funds"] == 21 and published() == on_cluster
