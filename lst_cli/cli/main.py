"""The entry point, and the one place where errors become exit codes."""

import ctypes
import gc
import io
import os
import sys
from pathlib import Path

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from <malloc.h>
_LARGEST_KEPT = 32 * 2**20  # bytes: the most that mallopt takes
_FREE_AT_MOST = 2**30


def main() -> None:
    """Run `lst`."""
    # Start-up is most of a run: skip pydantic's search for plug-ins, and collect garbage only rarely.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no threads to start, and sums in the same order everywhere
    gc.set_threshold(500_000, 50, 50)
    nowhere = (Path(os.devnull).open("w") for _ in range(2))  # noqa: SIM115 (for streams that the caller has closed)
    sys.stdout, sys.stderr = sys.stdout or next(nowhere), sys.stderr or next(nowhere)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from lst_cli.cli.app import run

        _keep_freed_memory()
        run(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        import traceback

        traceback.print_exc()
        print(
            "This is a bug in lst, not a fault in your files. Please report it with the lines above.", file=sys.stderr
        )
        sys.exit(1)
    finally:
        gc.freeze()


def _keep_freed_memory() -> None:
    """Have glibc keep the memory of freed arrays for the next ones.

    By default it hands a large block back to the system, and the next array has to fault all its pages in again. On a
    million positions that is a fifth of the run. A command is short-lived, so it can afford to keep them.
    """
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None) if sys.platform == "linux" else None
    if mallopt:
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT)
        mallopt(_M_TRIM_THRESHOLD, _FREE_AT_MOST)
