"""Runs the funds on local processes, or on a Dask cluster. A dead worker costs one fund at most, and says so."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool

from lst_cli.nightly.plan import FundPath, Job
from lst_cli.nightly.task import Outcome, assess

Chunk = Sequence[tuple[int, FundPath]]
Finished = list[tuple[int, Outcome]]
# Runs chunks, and yields each with its outcomes, or with None if a worker died under it.
Pool = Callable[[Sequence[Chunk]], Iterator[tuple[Chunk, Finished | None]]]

_LARGEST_CHUNK = 25
_job: Job


def assess_chunk(job: Job, chunk: Chunk) -> Finished:
    """The task function, here and on a cluster."""
    return [(number, assess(job, item)) for number, item in chunk]


def run_funds(pool: Pool, funds: Sequence[FundPath], workers: int) -> Iterator[tuple[int, Outcome]]:
    """Each fund's outcome with its number, as they finish.

    What is lost with a worker is run again in halves, until the fund that kills its worker has done so on its own.
    """
    numbered = list(enumerate(funds))
    size = min(max(len(numbered) // (8 * workers), 1), _LARGEST_CHUNK)
    rounds: list[list[Chunk]] = [[numbered[start : start + size] for start in range(0, len(numbered), size)]]
    first = True
    while rounds:
        chunks, lost = rounds.pop(), list[tuple[int, FundPath]]()
        for chunk, finished in pool(chunks):
            yield from finished or ()
            lost += chunk if finished is None else ()
        lost.sort()
        if not first and sum(map(len, chunks)) == len(lost) == 1:
            yield (
                lost[0][0],
                Outcome(
                    str(lost[0][1].path), errors=["its worker died, perhaps out of memory, or the cluster was lost"]
                ),
            )
        else:
            half = len(lost) // 2
            rounds += [[[item] for item in part] for part in (lost[half:], lost[:half]) if part]
        first = False


def default_workers() -> int:
    """One for each processor that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def local_pool(job: Job, workers: int) -> Pool:
    """Processes on this machine. Even one worker is a process of its own, so that its death is only one fund's."""
    # Forking spares each worker the imports, and a script its `if __name__ == "__main__"`.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)

    def run(chunks: Sequence[Chunk]) -> Iterator[tuple[Chunk, Finished | None]]:
        executor = ProcessPoolExecutor(min(workers, len(chunks)), context, _start_worker, (job, os.getpid()))
        try:
            waiting = {}
            for chunk in chunks:
                try:
                    waiting[executor.submit(_in_worker, chunk)] = chunk
                except BrokenProcessPool:
                    yield chunk, None
            for future in as_completed(waiting):
                yield (
                    waiting.pop(future),
                    None if isinstance(future.exception(), BrokenProcessPool) else future.result(),
                )
        finally:
            executor.shutdown(cancel_futures=True)

    return run


def _start_worker(job: Job, parent: int) -> None:
    global _job
    _job = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if sys.platform != "win32":
        threading.Thread(target=leave_with_parent, daemon=True).start()


def _in_worker(chunk: Chunk) -> Finished:
    return assess_chunk(_job, chunk)
