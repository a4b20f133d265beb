"""Runs the funds on local processes. A dead worker costs one fund at most, and says so."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from typing import NamedTuple

from lst_cli.core.errors import InputError
from lst_cli.histories.records import Outcome
from lst_cli.nightly.files.archive import compressed
from lst_cli.nightly.finding import FundPath
from lst_cli.nightly.plan import Job
from lst_cli.nightly.task import Assessed, Sources, assess

Chunk = Sequence[tuple[int, FundPath]]
Finished = list[tuple[int, Assessed]]

_LARGEST_CHUNK = 25
_MOST_ON_WINDOWS = 61  # `ProcessPoolExecutor` refuses more there
_WORKER_DIED = "its worker died, perhaps out of memory, or the cluster was lost"
_job: Job
_interrupts: list[int] = []  # a worker notes Ctrl-C, and starts no further fund


class Pool(NamedTuple):
    """`run` takes chunks, and yields each with its outcomes, or with the reason why it has none."""

    run: Callable[[Sequence[Chunk]], Iterator[tuple[Chunk, Finished | str]]]
    workers: int


def assess_chunk(job: Job, chunk: Chunk) -> Finished:
    """The task function, here and on a cluster. A file that several of its funds read is sent back once."""
    finished: Finished = []
    sent: set[str] = set()
    for number, item in chunk:
        if _interrupts:
            raise KeyboardInterrupt
        work = assess(job, item)
        contents = {key: compressed(data) for key, data in work.contents.items() if key not in sent}
        sent.update(contents)
        finished.append((number, replace(work, contents=contents)))
    return finished


def reason_for(error: BaseException | None) -> str:
    """Why a chunk has no outcomes: what its worker raised, or without that, its death."""
    return f"its worker raised {type(error).__name__}: {error}" if error else _WORKER_DIED


def run_funds(pool: Pool, funds: Sequence[FundPath]) -> Iterator[tuple[int, Assessed]]:
    """Each fund's outcome with its number, as they finish.

    What is lost with a worker is run again in halves, until the fund that is to blame has been lost on its own.
    """
    numbered = list(enumerate(funds))
    size = min(max(len(numbered) // (8 * pool.workers), 1), _LARGEST_CHUNK)
    rounds: list[list[Chunk]] = [[numbered[start : start + size] for start in range(0, len(numbered), size)]]
    is_retry = False
    while rounds:
        chunks, lost, reason = rounds.pop(), list[tuple[int, FundPath]](), ""
        for chunk, finished in pool.run(chunks):
            if isinstance(finished, str):
                lost, reason = [*lost, *chunk], finished
            else:
                yield from finished
        lost.sort(key=lambda item: item[0])
        if is_retry and len(chunks) == len(lost) == 1:
            number, item = lost[0]
            yield number, Assessed(Outcome(str(item.path), errors=[reason]), Sources([], {}, lost=True))
        else:
            half = len(lost) // 2
            rounds += [[[item] for item in part] for part in (lost[half:], lost[:half]) if part]
        is_retry = True


def default_workers() -> int:
    """One for each processor that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_method() -> str:
    """The method that the program has chosen, else `fork` where that is safe, else `spawn`.

    Forking spares each worker the imports. But a lock that another thread holds stays locked in the child for ever,
    which is why Python 3.12 warns of it.
    """
    chosen = multiprocessing.get_start_method(allow_none=True) or ("fork" if sys.platform == "linux" else "spawn")
    return "spawn" if chosen == "fork" and threading.active_count() > 1 else chosen


def leave_if_starting_worker() -> None:
    """A spawned worker imports the main script. If that starts a batch, the worker stops, and its parent says why."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):  # as `multiprocessing.spawn` itself tests
        raise SystemExit(1)


@contextmanager
def local_pool(job: Job, workers: int) -> Iterator[Pool]:
    """Processes on this machine. Even one worker is a process of its own, so that its death is only one fund's."""
    workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers

    def run(chunks: Sequence[Chunk]) -> Iterator[tuple[Chunk, Finished | str]]:
        with _executor(job, min(workers, len(chunks))) as executor:
            done: SimpleQueue[tuple[Chunk, Finished | str]] = SimpleQueue()
            with interrupts_held():  # the workers start as the first chunks are handed in
                for chunk in chunks:
                    try:
                        executor.submit(_in_worker, chunk).add_done_callback(partial(_report, done, chunk))
                    except BrokenProcessPool:
                        done.put((chunk, reason_for(None)))
            for _ in chunks:
                yield _next_of(done)

    yield Pool(run, workers)


def _report(done: "SimpleQueue[tuple[Chunk, Finished | str]]", chunk: Chunk, future: "Future[Finished]") -> None:
    if future.cancelled():
        return
    error = future.exception()
    if error is None:
        done.put((chunk, future.result()))
    else:
        done.put((chunk, reason_for(None if isinstance(error, BrokenProcessPool) else error)))


def _next_of(done: "SimpleQueue[tuple[Chunk, Finished | str]]") -> tuple[Chunk, Finished | str]:
    """Waiting on the futures themselves takes their locks, which a Ctrl-C could leave taken."""
    while True:
        with suppress(Empty):
            return done.get(timeout=0.2)  # on Windows, Ctrl-C ends no wait


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put Ctrl-C off to the end of the block. A process that starts in it is deaf to Ctrl-C until it says otherwise."""
    pressed: list[int] = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            usual = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
            stack.callback(signal.signal, signal.SIGINT, usual)
        if sys.platform != "win32":
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield
    if pressed:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _executor(job: Job, workers: int) -> Iterator[ProcessPoolExecutor]:
    method = start_method()
    with ExitStack() as stack:
        handed: Job | Path = job
        if method != "fork":
            # In a file, since a parent waits for ever to hand a large argument to a child that died as it started.
            handed = Path(stack.enter_context(TemporaryDirectory())) / "job"
            handed.write_bytes(pickle.dumps(job, pickle.HIGHEST_PROTOCOL))
        with interrupts_held():
            executor = ProcessPoolExecutor(workers, multiprocessing.get_context(method), _start_worker, (handed,))
            stack.callback(_shut_down, executor)
        with interrupts_held():
            cannot_start = method != "fork" and executor.submit(os.getpid).exception()
        if cannot_start:
            raise InputError(
                "the batch's workers could not start: each imports the script that called lst, and so runs it again",
                hint='Put the call under `if __name__ == "__main__":`, in a script that is a file.',
            )
        yield executor


def _shut_down(executor: ProcessPoolExecutor) -> None:
    with interrupts_held():
        executor.shutdown(cancel_futures=True)


def _start_worker(job: Job | Path) -> None:
    global _job
    signal.signal(signal.SIGINT, lambda number, _: _interrupts.append(number))
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    _job = pickle.loads(job.read_bytes()) if isinstance(job, Path) else job
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _in_worker(chunk: Chunk) -> Finished:
    return assess_chunk(_job, chunk)
