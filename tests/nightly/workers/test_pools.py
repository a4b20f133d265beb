import os
import signal
import subprocess
import sys
import threading

import pytest

import lst_cli
from lst_cli.nightly.workers import pools
from tests.helpers import column, write
from tests.nightly.nights import covered

SPAWNING = "import multiprocessing, lst_cli\nmultiprocessing.set_start_method('spawn', force=True)\n"
CALL = "print(lst_cli.batch('funds', jobs=1, out='out', archive='archive').tables['results']['rcr'])"
forks = pytest.mark.skipif(sys.platform != "linux", reason="a worker has to inherit the patch")


@forks
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_fund_that_kills_its_worker_fails_alone(monkeypatch, jobs):
    for number in range(20):
        covered(f"f{number:02}", 2)
    assess = pools.assess

    def deadly(job, item):
        if item.path.name == "f07.yaml":
            os.kill(os.getpid(), signal.SIGKILL)
        return assess(job, item)

    with monkeypatch.context() as patch:
        patch.setattr(pools, "assess", deadly)
        patch.setattr(pools, "start_method", lambda: "fork")
        result = lst_cli.batch("funds", jobs=jobs, out="out", archive="archive", as_of="2026-01-05")
    assert (column(result, "file", "errors"), result.summary["funds"], result.exit_code) == (["funds/f07.yaml"], 19, 4)
    again = lst_cli.replay("out/2026-01-05", jobs=1)
    assert again.summary["identical"] and "f07" in again.warnings[0].message


def script(text):
    covered("a", 2)
    return subprocess.run([sys.executable, write("run.py", text)], capture_output=True, text=True, timeout=120)


def test_under_spawn_a_script_with_a_guard_runs():
    done = script(f"{SPAWNING}if __name__ == '__main__':\n    {CALL}")
    assert (done.stdout, done.stderr) == ("[2.0]\n", "")


def test_under_spawn_a_script_without_a_guard_is_told_just_that():
    done = script(SPAWNING + CALL)
    assert done.returncode == 1 and '__name__ == "__main__"' in done.stderr.splitlines()[-1]
    assert done.stderr.count("Traceback") == 1 and "died" not in done.stderr and not os.listdir("out")  # noqa: PTH208


def test_a_process_with_threads_is_not_forked():
    release = threading.Event()
    thread = threading.Thread(target=release.wait)
    thread.start()
    try:
        assert pools.start_method() == "spawn"
    finally:
        release.set()
        thread.join()


def test_windows_gets_at_most_61_workers(monkeypatch):
    monkeypatch.setattr(pools.sys, "platform", "win32")
    with pools.local_pool(None, 128) as pool:
        assert pool.workers == 61
