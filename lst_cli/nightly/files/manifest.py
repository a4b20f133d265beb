"""A night's `manifest.json`: how it was run, and every input, by fund."""

import json
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

from lst_cli.core.errors import InputError, suggest
from lst_cli.core.provenance import InputFile
from lst_cli.histories.known_funds import KnownFund
from lst_cli.histories.records import Outcome
from lst_cli.nightly.files.archive import home_folder
from lst_cli.nightly.files.folder import dated_folders
from lst_cli.nightly.night import Night
from lst_cli.nightly.plan import BatchFlags
from lst_cli.nightly.task import Sources
from lst_cli.readers.input_files import read_input
from lst_cli.version import __version__

MANIFEST = "manifest.json"
_FORMAT = 2  # from which a fund has its own scenarios, a regime sets limits, and the two unwritten rules hold


def manifest_of(night: Night, outcomes: Sequence[Outcome], run: Mapping[str, Any]) -> dict[str, Any]:
    """What the file holds. `outcomes` have their names, and `run` has what is known of the run itself."""
    plan = night.plan
    out, _, archive = plan.destinations
    scenarios = [scenario if isinstance(scenario, str) else scenario.name for scenario in plan.flags.scenario]
    return {
        "version": __version__,
        "format": _FORMAT,
        "batch": plan.name,
        "as_of": plan.run_date,
        **run,
        "archive": _places(archive, out) if archive and out else None,
        "started_in": plan.job.folder,
        "home": home_folder(),
        "source": plan.source,
        "flags": vars(plan.flags) | {"scenario": scenarios},
        "funds": {outcome.file: outcome.name for outcome in outcomes},
        "inputs": [vars(file) for file in night.inputs],
        "shared_inputs": [vars(file) for file in plan.files.records],
        "shared_listings": plan.files.listings,
        "fund_inputs": [_fund_entry(outcome, night.sources[outcome.file]) for outcome in outcomes],
    }


def _fund_entry(outcome: Outcome, sources: Sources) -> dict[str, Any]:
    entry = {"file": outcome.file, "fund": outcome.name, "id": outcome.id, "digest": outcome.digest}
    return entry | {"lost": sources.lost, "inputs": list(map(vars, sources.inputs)), "listings": sources.listings}


def manifest_text(content: Mapping[str, Any]) -> bytes:
    """The file, with a line for each input and each fund."""
    encode = json.JSONEncoder(default=str).encode

    def text(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        return encode(value)

    return ("{\n" + ",\n".join(f" {encode(key)}: {text(value)}" for key, value in content.items()) + "\n}\n").encode()


def _places(archive: Path, out: Path) -> list[str]:
    """The archive as seen from the folder of results, for when both have moved; then where it was."""
    place = archive.resolve()
    try:
        return [Path(os.path.relpath(place, out.resolve())).as_posix(), str(place)]
    except ValueError:  # on another drive
        return [str(place)]


@dataclass(frozen=True)
class FundInputs:
    """What one fund read."""

    file: str
    name: str | None
    id: str | None
    lost: bool
    inputs: list[InputFile]
    listings: dict[str, list[str]]


@dataclass(frozen=True)
class Manifest:
    """What it takes to run a night again."""

    folder: Path
    version: str
    has_fund_rulebooks: bool  # False if it held its funds only to their stated limits, under the batch's scenarios
    batch: str
    as_of: date
    archive: list[str]  # where to look for it; empty if the night kept none
    started_in: str
    home: str
    source: str
    flags: BatchFlags
    shared_inputs: list[InputFile]
    shared_listings: dict[str, list[str]]
    funds: list[FundInputs]
    outputs: dict[str, str]  # the hash of each file that the night wrote beside the manifest

    def fund(self, text: str) -> FundInputs | None:
        """The fund with this name, id or file."""
        return next((fund for fund in self.funds if text in (fund.name, fund.id, fund.file)), None)

    def namesakes_before(self, fund: FundInputs) -> list[FundInputs]:
        """The earlier files that have a fund's name or id."""
        return [
            other
            for other in self.funds[: self.funds.index(fund)]
            if not other.lost and (other.name == fund.name or (other.id or other.name) == (fund.id or fund.name))
        ]

    def no_such_fund(self, text: str) -> InputError:
        """The error for a fund that the night didn't run."""
        names = [fund.name or fund.file for fund in self.funds]
        return InputError(f"has no fund '{text}'", file=str(self.folder), hint=suggest(text, names[:200]))


def read_manifest(folder: Path) -> Manifest:
    """The manifest of a night that kept an archive."""
    if not (folder / MANIFEST).is_file():
        raise InputError(
            f"is not a night's folder: it has no {MANIFEST}",
            file=str(folder),
            hint="Name a dated folder that `lst batch --out` wrote, such as results/2026-06-30.",
        )
    return parse_manifest(folder, read_input(folder / MANIFEST).data)


def parse_manifest(folder: Path, text: bytes) -> Manifest:
    """The same, from the file's text."""
    try:
        content = json.loads(text)
        if not content.get("archive"):
            hint = "Keep one for later nights with `archive: DIR` in the batch file, or `lst batch --archive DIR`."
            raise InputError("was run without an archive, so its inputs were not kept", file=str(folder), hint=hint)
        return _parsed(folder, content)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise damaged(folder / MANIFEST, error) from None


def damaged(path: Path, error: Exception) -> InputError:
    """The error for a file in a night's folder that is not as lst wrote it."""
    return InputError(f"is damaged ({type(error).__name__}: {error})", file=str(path), hint="Restore it from a backup.")


def _parsed(folder: Path, content: Mapping[str, Any]) -> Manifest:
    def files(entries: list[dict[str, str]]) -> list[InputFile]:
        for entry in entries:
            if not re.fullmatch("[0-9a-f]{64}", entry["sha256"]):
                raise ValueError(f"{entry['sha256']} is no hash")
        return [InputFile(str(entry["path"]), entry["sha256"]) for entry in entries]

    known_flags = {flag.name for flag in fields(BatchFlags)}
    return Manifest(
        folder=folder,
        version=str(content["version"]),
        has_fund_rulebooks=content.get("format", 1) >= _FORMAT,
        batch=str(content["batch"]),
        as_of=date.fromisoformat(content["as_of"]),
        archive=list(map(str, content["archive"])),
        started_in=str(content["started_in"]),
        home=str(content["home"]),
        source=str(content["source"]),
        flags=BatchFlags(**{key: value for key, value in content["flags"].items() if key in known_flags}),
        shared_inputs=files(content["shared_inputs"]),
        shared_listings=dict(content["shared_listings"]),
        funds=[
            FundInputs(
                str(entry["file"]),
                entry["fund"],
                entry["id"],
                entry["lost"],
                files(entry["inputs"]),
                dict(entry["listings"]),
            )
            for entry in content["fund_inputs"]
        ],
        outputs=dict(content.get("outputs", {})),
    )


def _manifests(folders: list[Path], batch: str) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Those of the batch's own that can be read."""
    for folder in folders:
        try:
            content = json.loads((folder / MANIFEST).read_bytes())
            if content["batch"] == batch:
                yield folder, content
        except (OSError, ValueError, LookupError, TypeError):
            continue


def last_nights_funds(out: Path, day: date, batch: str) -> list[KnownFund]:
    """The funds in the manifest of the latest earlier night: all that is remembered without a history."""
    folders = dated_folders(out)
    last = max(
        (dated for dated in folders if dated < day.isoformat() and dated <= date.today().isoformat()), default=""
    )
    runs = [content for _, content in _manifests(folders.get(last, []), batch)]
    try:
        content = max(runs, key=lambda content: content["started"])
        ids = {entry["file"]: entry["id"] for entry in content.get("fund_inputs", ())}
        return [
            KnownFund(ids.get(file) or str(name), ids.get(file), str(name), file, last)
            for file, name in content["funds"].items()
        ]
    except (ValueError, LookupError, TypeError, AttributeError):
        return []


def names_in_folders(out: Path, batch: str) -> dict[str, str]:
    """Each name and id in the batch's manifests, with what its fund is followed as."""
    names: dict[str, str] = {}
    for _, content in _manifests(list(chain.from_iterable(dated_folders(out).values())), batch):
        with suppress(LookupError, TypeError):
            for fund in content["fund_inputs"]:
                names |= dict.fromkeys(filter(None, (fund["fund"], fund["id"])), fund["id"] or fund["fund"])
    return names


def folder_of_run(out: Path, day: str, batch: str, run: int) -> Path | None:
    """The folder of one of the history's runs, if it is still there."""
    manifests = _manifests(dated_folders(out).get(day, []), batch)
    found = [(str(content.get("started")), folder) for folder, content in manifests if content.get("run") == run]
    return max(found)[1] if found else None  # a run that was killed left its number to a later one


def unrecorded_folders(out: Path, batch: str, recorded: Collection[tuple[int, str]]) -> list[Path]:
    """The folders written since the last one that the history has, by runs that were to be added to it.

    `recorded` has the number and the start of each of the history's runs.
    """
    written = {}
    for folder in chain.from_iterable(dated_folders(out).values()):
        with suppress(OSError):
            written[folder] = (folder / MANIFEST).stat().st_mtime_ns, folder.name
    lacking = []
    for folder, content in _manifests(sorted(written, key=written.__getitem__, reverse=True), batch):
        if (content.get("run"), content.get("started")) in recorded:
            break
        if "run" in content:
            lacking.append(folder)
    return sorted(lacking)
