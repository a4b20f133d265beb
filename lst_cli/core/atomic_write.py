"""Writes a file whole or not at all, so that a failed run leaves the last good one."""

import errno
import os
from collections.abc import Iterable
from pathlib import Path

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile

ABANDONED_AFTER = 86_400  # seconds after which a draft is taken for what a killed run left


def write_file(path: Path, chunks: Iterable[bytes], inputs: Iterable[InputFile] = ()) -> None:
    """Write beside `path`, then rename. One of the run's own `inputs` is never overwritten."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe
            with path.open("wb") as stream:
                stream.writelines(chunks)
            return
        target = path.resolve()
        if any(Path(file.path).resolve() == target for file in inputs):
            raise InputError("is an input of this run, and would be lost", file=str(path), hint="Choose another name.")
        _refuse_history(path)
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


def check_file(path: Path) -> None:
    """Refuse, before any work, a file that `write_file` would refuse after it."""
    try:
        if path.is_dir():
            raise InputError("can't be written: it is a folder", file=str(path), hint="Give a file's name.")
        if path.is_file() or not path.exists():
            _refuse_history(path)
            check_folder(path.resolve().parent, path)
    except OSError as error:
        raise cannot_write(path, error) from None


def _refuse_history(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as stream:
            if stream.read(16) == b"SQLite format 3\x00":
                raise InputError("is a history, and would be lost", file=str(path), hint="Choose another name.")


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error for a full disk, a missing folder or a refused write."""
    hint = "Check that its folder exists, may be written to, and has room."
    return InputError(f"can't be written: {error.strerror or error}", file=str(path), hint=hint)


def flush_to_disk(path: Path) -> None:
    """Wait until a file, or the names in a folder, would outlast a power cut."""
    try:
        handle = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    except PermissionError:  # Windows opens no folder
        return
    try:
        os.fsync(handle)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network file systems flush no folder
            raise
    finally:
        os.close(handle)


def check_folder(folder: Path, named: Path | None = None) -> None:
    """Refuse, before any work, a folder that can neither be written to nor made. The error is about `named`."""
    nearest = next((path for path in (folder, *folder.absolute().parents) if os.path.lexists(path)), folder)
    try:
        # Not `TemporaryFile`, which on Windows tries name after name in a folder that is closed to it.
        probe = nearest / f".lst-{os.urandom(8).hex()}"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise cannot_write(named or folder, error) from None
