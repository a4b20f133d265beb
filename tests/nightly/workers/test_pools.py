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


# Each presses Ctrl-C, as a terminal does for the whole group of processes, at one moment of the workers' start.
MOMENTS = {
    "before a fork": "os.register_at_fork(before=press)",
    "in the parent": "os.register_at_fork(after_in_parent=press)",
    "in the child": "os.register_at_fork(after_in_child=press)",
    "as a spawned worker imports": "multiprocessing.set_start_method('spawn', True)\n__name__ == '__main__' or press()",
    "during a fund": "from lst_cli.nightly.workers import pools\npools.assess = lambda *_: press() or 1 / 0",
}


@forks
@pytest.mark.parametrize("moment", MOMENTS)
def test_ctrl_c_as_the_workers_start_exits_130_in_silence(moment):
    for name in "abcd":
        covered(name, 2)
    program = (
        "import multiprocessing, os, signal\nos.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        f"def press(): os.killpg(0, signal.SIGINT)\n{MOMENTS[moment]}\n"
        "if __name__ == '__main__':\n    signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "    from lst_cli.cli.main import main\n    main()"
    )
    line = [sys.executable, write("run.py", program), "batch", "funds", "--jobs", "2", "--out", "out"]
    done = subprocess.run(line, capture_output=True, text=True, timeout=60, start_new_session=True)
    assert (done.returncode, done.stdout, done.stderr.strip()) == (130, "", "") and not os.listdir("out")  # noqa: PTH208
