"""A count of finished funds, for a terminal only: a log or a mail gets none of it."""

import sys


def show_progress(done: int, total: int) -> None:
    """Rewrite one line of stderr, and clear it at the end."""
    if sys.stderr.isatty():
        text = f"Running funds: {done:,} of {total:,}"
        print(f"\r{text}" if done < total else f"\r{' ' * len(text)}\r", end="", file=sys.stderr, flush=True)
