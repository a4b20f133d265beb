"""A thin adapter that runs the same task function on Dask distributed."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lst_cli.core.errors import InputError
from lst_cli.nightly.plan import Job
from lst_cli.nightly.pools import Chunk, Finished, Pool, assess_chunk

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30  # to wait while the cluster has no worker at all


@contextmanager
def cluster_pool(job: Job, address: str) -> Iterator[tuple[Pool, int]]:
    """A pool on a running scheduler, and its number of threads."""
    try:
        import distributed
    except ImportError:
        hint = 'Install the extra `cluster`: in the project\'s folder, run pip install ".[cluster]".'
        raise InputError("needs Dask distributed, which is not installed", field="--scheduler", hint=hint) from None
    for logger in ("distributed", "distributed.client"):  # what they would log comes back as a fund's error
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no scheduler answers at {address} ({error})",
            field="--scheduler",
            hint="Give it like tcp://127.0.0.1:8786.",
        ) from None
    try:
        if not _has_workers(client):
            raise InputError(
                f"the scheduler at {address} has no workers", field="--scheduler", hint="Start some with `dask worker`."
            )
        yield _Cluster(client, job).run, sum(client.nthreads().values()) or 1
    finally:
        client.close()


def _has_workers(client: Any) -> bool:
    deadline = time.monotonic() + _WORKER_SECONDS
    try:
        while client.status == "running" and time.monotonic() < deadline:
            if client.nthreads():
                return True
            time.sleep(0.2)
    except (OSError, RuntimeError, AttributeError):  # the scheduler has gone
        pass
    return False


def _itself(job: Job) -> Job:
    return job


class _Cluster:
    def __init__(self, client: Any, job: Job) -> None:
        # As a task and not as scattered data, the job is sent once and yet survives any worker.
        self._client, self._job, self._alive = client, client.submit(_itself, job, pure=False), True

    def run(self, chunks: Sequence[Chunk]) -> Iterator[tuple[Chunk, Finished | None]]:
        from distributed import wait

        waiting = {}
        for chunk in chunks:
            if self._alive and self._client.status == "running":
                # Not pure: the files have changed since last night, though the arguments may not have.
                waiting[self._client.submit(assess_chunk, self._job, chunk, pure=False)] = chunk
            else:
                yield chunk, None
        while waiting:
            try:
                wait(list(waiting), timeout=2, return_when="FIRST_COMPLETED")
            except Exception:  # a time-out, or a cancelled task: both are dealt with below
                self._alive = self._alive and _has_workers(self._client)
            for future in [future for future in waiting if future.done() or not self._alive]:
                try:
                    finished = future.result(timeout=_WORKER_SECONDS) if future.done() else None
                except Exception:  # a killed worker, or one without lst
                    finished = None
                yield waiting.pop(future), finished
