"""Writes a file whole or not at all, so that a failed run leaves the last good one."""

import os
from collections.abc import Iterable
from pathlib import Path

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile


def write_file(path: Path, chunks: Iterable[bytes], inputs: Iterable[InputFile] = ()) -> None:
    """Write beside `path`, then rename. One of the run's own `inputs` is never overwritten."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe
            with path.open("wb") as stream:
                stream.writelines(chunks)
            return
        target = path.resolve()
        if any(Path(one.path).resolve() == target for one in inputs):
            raise InputError("is an input of this run, and would be lost", file=str(path), hint="Choose another name.")
        if target.is_file() and _is_database(target):
            raise InputError("is a history, and would be lost", file=str(path), hint="Choose another name.")
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with draft.open("wb") as stream:
                stream.writelines(chunks)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def _is_database(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(16) == b"SQLite format 3\x00"


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error for a full disk, a missing folder or a refused write."""
    hint = "Check that its folder exists, may be written to, and has room."
    return InputError(f"can't be written: {error.strerror or error}", file=str(path), hint=hint)
