"""A thin adapter that runs the same task function on Dask distributed."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lst_cli.core.errors import InputError
from lst_cli.nightly.plan import Job
from lst_cli.nightly.workers.pools import Chunk, Finished, Pool, assess_chunk, reason_for

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30  # to wait while the cluster has no worker at all


@contextmanager
def cluster_pool(job: Job, address: str) -> Iterator[Pool]:
    """A pool on a running scheduler, all of whose workers have this version of lst."""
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
        _refuse_other_versions(client, job.version)
        yield Pool(_Cluster(client, job).run, sum(client.nthreads().values()) or 1)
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


def _refuse_other_versions(client: Any, ours: str) -> None:
    def version_there() -> str | None:  # a local function travels whole, and so runs on a worker with any lst or none
        try:
            from lst_cli.version import __version__
        except ImportError:
            return None
        return __version__

    # A worker that doesn't answer is left out here. Like one that joins later, it is checked by each task.
    for worker, theirs in client.run(version_there, on_error="ignore").items():
        if theirs != ours:
            found = f"version {theirs} of lst" if theirs else "no lst"
            message = f"the worker at {worker} has {found}, but the batch is run by version {ours}"
            raise InputError(message, field="--scheduler", hint="Install the same version there, and restart it.")


def _result_of(future: Any) -> Finished | str:
    from distributed import CancelledError, KilledWorker

    if not future.done():
        return reason_for(None)
    try:
        finished: Finished = future.result(timeout=_WORKER_SECONDS)
    except (KilledWorker, CancelledError):
        return reason_for(None)
    except Exception as error:
        return reason_for(error if future.status == "error" else None)  # else it was lost on its way here
    return finished


def _itself(job: Job) -> Job:
    return job


class _Cluster:
    def __init__(self, client: Any, job: Job) -> None:
        # As a task and not as scattered data, the job is sent once and yet survives any worker.
        self._client, self._job, self._alive = client, client.submit(_itself, job, pure=False), True

    def run(self, chunks: Sequence[Chunk]) -> Iterator[tuple[Chunk, Finished | str]]:
        from distributed import wait

        waiting = {}
        for chunk in chunks:
            if self._alive and self._client.status == "running":
                # Not pure: the files have changed since last night, though the arguments may not have.
                waiting[self._client.submit(assess_chunk, self._job, chunk, pure=False)] = chunk
            else:
                yield chunk, reason_for(None)
        while waiting:
            try:
                wait(list(waiting), timeout=2, return_when="FIRST_COMPLETED")
            except Exception:  # a time-out, or a cancelled task: both are dealt with below
                self._alive = self._alive and _has_workers(self._client)
            for future in [future for future in waiting if future.done() or not self._alive]:
                yield waiting.pop(future), _result_of(future)
