"""Paths as files and flags give them."""

import os
import re
from datetime import date
from pathlib import Path

from lst_cli.core import bundled
from lst_cli.core.errors import InputError, suggest
from lst_cli.readers.input_files import exists


def resolve(text: str, folder: Path, run_date: date) -> Path:
    """A path relative to `folder`, with `{as_of}` as the run's date. One written on Windows works anywhere."""
    if "{" in text:
        text = with_date(text, run_date)
    path = folder / os.path.expanduser(text)  # noqa: PTH111 (Path.expanduser raises on an unknown user)
    if "\\" in text and not exists(path):
        return folder / text.replace("\\", "/")
    return path


def with_date(text: str, run_date: date) -> str:
    """A path with the run's date in place of `{as_of}`, or of such as `{as_of:%Y%m%d}`."""
    return re.sub(r"\{as_of(?::([^}]*))?\}", lambda match: run_date.strftime(match[1] or "%Y-%m-%d"), text)


def bundled_or_own(kind: str, name: str, path: Path) -> Path:
    """The file called `name` in that folder of `configs/`, or else the user's own file at `path`."""
    known = bundled.names(kind)
    if name in known:
        return bundled.CONFIGS / kind / f"{name}.yaml"
    if not path.suffix and not exists(path):
        raise InputError(f"'{name}' is neither a file nor among the bundled {kind}", hint=suggest(name, known))
    return path
