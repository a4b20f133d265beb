"""Does one piece of work on a second processor, while the caller gets on with another."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from lst_cli.nightly.workers.pools import default_workers, interrupts_held, start_method

T = TypeVar("T")


@contextmanager
def aside(work: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Start `work` in a fork of this process, and give a function that waits for its value.

    Where there can be no fork, or it fails in any way, that function does the work itself. So an error is raised by the
    caller's own process, and `work` has to bear being done twice.
    """
    if start_method() != "fork" or default_workers() < 2:
        yield work
        return
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_send, args=(work, sender))

    def value() -> T:
        with suppress(EOFError, OSError):
            sent: T = receiver.recv()
            return sent
        return work()

    with receiver:
        try:
            with interrupts_held(), sender, suppress(OSError):
                child.start()
            yield value
        finally:
            if child.pid:
                child.kill()
                child.join()


def _send(work: Callable[[], object], sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(Exception):
        sender.send(work())
