"""Keeps the memory of freed arrays for the next ones.

By default glibc hands a large freed block back to the system, and the next array has to fault all its pages in again.
On a million positions that is a fifth of the run. A command is short-lived, so it can afford to keep them.
"""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from <malloc.h>
_LARGEST_KEPT = 32 * 2**20  # bytes: the most that mallopt takes
_FREE_AT_MOST = 2**30


def keep_freed_memory() -> None:
    """Tune glibc's allocator. Anywhere else, do nothing."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT)
        mallopt(_M_TRIM_THRESHOLD, _FREE_AT_MOST)
