"""`lst replay`: does a past night come out the same, from its archive alone?"""

import shlex
from pathlib import Path
from typing import Annotated

from lst_cli.commands.monitor.batch import JobsOption
from lst_cli.commands.shared.inputs import path_of
from lst_cli.commands.shared.options import File
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.formatting import count, flag_of, listing
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.models.base import listed
from lst_cli.models.scalars import Text
from lst_cli.nightly.files.archive import changed_word_lists
from lst_cli.nightly.files.extraction import Extracted
from lst_cli.nightly.files.extraction import extract as extract_files
from lst_cli.nightly.files.manifest import Manifest
from lst_cli.nightly.files.published import altered_files
from lst_cli.nightly.replay import Difference, Replayed, open_night
from lst_cli.nightly.workers.pools import leave_if_starting_worker
from lst_cli.result import Figure, Result, Table, Unit, View
from lst_cli.version import __version__

ArchiveOption = Annotated[File | None, Option("The archive, if it is no longer where the night left it.", "DIR")]


@command
def replay(
    folder: Annotated[File, Option("A night's dated folder.", "FOLDER")],
    *,
    fund: Annotated[Text | None, Option("Only the fund of this name or id.", "NAME")] = None,
    archive: ArchiveOption = None,
    extract: Annotated[File | None, Option("Also write the night's input files into this folder.", "DIR")] = None,
    jobs: JobsOption = None,
) -> Result:
    """Recompute a past night from its archived inputs, and compare it with what it published.

    Exits 3 if any figure differs.

    Example: lst replay results/2026-06-30 --fund "Sample credit" --extract june-30
    """
    leave_if_starting_worker()
    night = open_night(path_of(folder, {}), path_of(archive, {}) if archive else None)
    manifest, funds = night.manifest, night.funds(fund)
    answer, provenance = [], Provenance.of(night.files(funds))
    if extract:
        written = extract_files(manifest, night.archive, night.files(funds), path_of(extract, {}))
        answer.append(_how_to_run(manifest, written, path_of(extract, {}), funds[0].file if fund else None))
        provenance += _about_copies(written)
    replayed = night.replay(fund, jobs)
    units = dict.fromkeys(Difference._fields, Unit.TEXT) | {"then": Unit.NUMBER, "now": Unit.NUMBER}
    differences = Table.of("differences", "Figures that differ", units, replayed.differences)
    return Result(
        "replay",
        f"Replay of {manifest.as_of}",
        "\n".join([_finding(manifest, replayed), *answer]),
        [
            Figure("identical", not replayed.differences, Unit.FLAG),
            Figure("funds", replayed.funds, Unit.COUNT),
            Figure("version_then", manifest.version, Unit.TEXT),
            Figure("version_now", __version__, Unit.TEXT),
        ],
        [differences],
        {"folder": str(folder), "fund": fund, "archive": str(night.archive.folder), "as_of": manifest.as_of},
        Provenance.of(_changed_since(manifest), _caveats(replayed, whole=fund is None), provenance),
        lambda: [View(differences, 20, on_page=1000)],
        f"Batch {manifest.batch}, as of {manifest.as_of}.",
        exit_code=3 if replayed.differences else 0,
    )


def _finding(manifest: Manifest, replayed: Replayed) -> str:
    versions = f"It was run by lst {manifest.version}, and is replayed by lst {__version__}."
    if not replayed.differences:
        what = f"all {count(replayed.figures, 'figure')} of {count(replayed.funds, 'fund')} are as published"
        what = what if replayed.funds else "it has no figures"
        return f"The night of {manifest.as_of} replays identically: {what}. {versions}"
    funds = listing(list(dict.fromkeys(difference.fund for difference in replayed.differences)))
    differ = count(len(replayed.differences), "figure differs", "figures differ")
    return f"The night of {manifest.as_of} does not replay: {differ}, in {funds}. {versions}"


def _changed_since(manifest: Manifest) -> list[Notice]:
    notices = []
    if files := listing(altered_files(manifest)):
        fact = f"Changed or removed since the night wrote it: {files}."
        advice = "Restore the folder from a backup."
        notices.append(
            Notice("results-altered", fact, advice, opens=f"The folder is not as the night left it: see {files}.")
        )
    if lists := listing(changed_word_lists(manifest.shared_inputs)):
        message = f"Tables are read with today's word lists, and the night had other versions of {lists}."
        notices.append(Notice("word-lists-changed", message, "--extract writes those out."))
    return notices


def _caveats(replayed: Replayed, whole: bool) -> Provenance:
    failed = Notice("failed-then", f"Failed on the night, and again: {listing(replayed.failed)}.")
    lost = Notice("not-replayed", f"Lost with a worker on the night, so nothing was kept of: {listing(replayed.lost)}.")
    in_part = "Coverage among the other funds is compared only when the whole night is replayed."
    return Provenance.of(
        failed if replayed.failed else None, lost if replayed.lost else None, None if whole else in_part
    )


def _how_to_run(manifest: Manifest, written: Extracted, folder: Path, fund_file: str | None) -> str:
    batch = written.path_of(manifest.source)
    fund = fund_file and written.path_of(fund_file)
    sentence = f"Its {count(len(written.files), 'input')} are in {folder}."
    flags = _flags_of(manifest, written)
    if fund:
        words = ["lst", "check", str(fund), *(["--limits", str(batch)] if batch and batch.is_file() else []), *flags]
        return f"{sentence} For instance: {shlex.join(words)}"
    return f"{sentence} Give other commands {shlex.join(flags)}."


def _flags_of(manifest: Manifest, written: Extracted) -> list[str]:
    """The night's date and flags, with each file's copy in its place. Without them, the figures would be others."""
    words = ["--as-of", str(manifest.as_of)]
    for name, given in vars(manifest.flags).items():
        for value in listed(() if given is None else given):
            text = (written.path_of(value) or value) if isinstance(value, str) else f"{value * 1e4:.12g}bp"
            words += [flag_of(name), str(text)]
    return words


def _about_copies(written: Extracted) -> Provenance:
    notes: list[str | Notice] = []
    if files := list(map(str, written.redirected)):
        notes.append(
            f"Absolute paths in {listing(files)} were pointed at the copies. Each has its `.original` beside it."
        )
    if files := list(map(str, written.unredirected)):
        notes.append(
            Notice("absolute-paths", f"Absolute paths in {listing(files)} still lead to today's files.", "Edit them.")
        )
    return Provenance.of(notes)
