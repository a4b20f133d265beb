"""A count of finished funds, for a terminal only: a log or a mail gets none of it."""

import sys


class Progress:
    """Rewrites one line of stderr, and clears it at the end. With a total of 0, it shows nothing."""

    def __init__(self, total: int) -> None:
        self._done, self._total = 0, total if sys.stderr and sys.stderr.isatty() else 0

    def advance(self) -> None:
        """One more has finished."""
        self._done += 1
        if self._total:
            text = f"Running funds: {self._done:,} of {self._total:,}"
            line = f"\r{text}" if self._done < self._total else f"\r{' ' * len(text)}\r"
            print(line, end="", file=sys.stderr, flush=True)
