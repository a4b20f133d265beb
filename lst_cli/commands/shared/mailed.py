"""A result that has a short form for cron to mail."""

from collections.abc import Sequence
from dataclasses import dataclass

from lst_cli.result import Result


@dataclass(frozen=True, eq=False)
class MailedResult(Result):
    """Under `--quiet`, the command line prints `new_errors` and then `news`, in place of the view and the warnings."""

    new_errors: Sequence[str] = ()
    news: Sequence[str] = ()
