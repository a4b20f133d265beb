"""Keeps `--output` off a batch's own files. By the time that it is written, the night has been recorded."""

from datetime import date
from pathlib import Path

from lst_cli.core.errors import InputError
from lst_cli.nightly.files.folder import RESULT_FILES, dated_folders
from lst_cli.nightly.files.manifest import MANIFEST
from lst_cli.nightly.finding import find_funds
from lst_cli.nightly.plan import Destinations, destinations_of, read_batch_file


def refuse_own_path(output: Path, source: Path, run_date: date, given: Destinations) -> None:
    """Refuse the batch file, its funds, its history and folders, and the files that earlier nights wrote."""
    terms, folder, _ = read_batch_file(source)
    destinations, target = destinations_of(terms, folder, run_date, given), output.resolve()
    own = [source, *filter(None, destinations)]
    if target.exists():
        own += [one.path for one in find_funds(terms.funds, folder, run_date).funds]
        if destinations.out and target.name in (MANIFEST, *RESULT_FILES):
            own += [night / target.name for runs in dated_folders(destinations.out).values() for night in runs]
    if any(one.resolve() == target for one in own):
        raise InputError(
            "is one of the batch's own paths, and would be lost", file=str(output), hint="Choose another name."
        )
