"""Files that a night keeps in its archive although no figure asks for them by name."""

from collections.abc import Sequence
from contextlib import suppress

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile
from lst_cli.funds.fund import Fund
from lst_cli.readers.input_files import MAX_BYTES, InputFiles


def read_companions(fund: Fund, files: InputFiles) -> None:
    """Read what a fund file names for other commands, so that they run on its extracted files too."""
    terms = fund.terms
    names = [one.file for one in (terms.flows, terms.investors) if one]
    names += [terms.correlation] if isinstance(terms.correlation, str) else []
    names += [] if terms.cost_model in bundled.names("costs") else [terms.cost_model]
    for name in names:
        with suppress(InputError):  # a night doesn't fail for a file that it doesn't need
            files.read(fund.locate(name), MAX_BYTES)


def read_word_lists(files: InputFiles) -> None:
    """Read the bundled lists of column names, classes and instruments, by which every table is understood."""
    for path in sorted(bundled.CONFIGS.glob("*.yaml")):
        files.read(path, MAX_BYTES)


def changed_word_lists(then: Sequence[InputFile]) -> list[str]:
    """The lists that are no longer as a night had them. They are part of the program, so a replay uses today's."""
    today = InputFiles()
    read_word_lists(today)
    hashes = {one.path: one.sha256 for one in today.records}
    return [one.path for one in then if hashes.get(one.path, one.sha256) != one.sha256]
