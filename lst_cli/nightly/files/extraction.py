"""Writes a night's inputs out of the archive, laid out as they were, and only under the folder that is given."""

import os
import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from lst_cli.core.atomic_write import cannot_write, write_file
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile
from lst_cli.nightly.files.archive import BUNDLED, Archive, is_absolute, place_of
from lst_cli.nightly.files.manifest import Manifest
from lst_cli.nightly.plan import Destinations
from lst_cli.readers.paths import with_date


@dataclass(frozen=True)
class Extracted:
    """Where each input went."""

    files: dict[InputFile, Path]
    redirected: list[Path]  # the files whose absolute paths were pointed at the copies
    unredirected: list[Path]  # those in which that could not be done
    manifest: Manifest

    def path_of(self, name: str) -> Path | None:
        """The copy of the file or folder that the night knew by this path."""
        started_in = self.manifest.started_in
        wanted = PurePosixPath(place_of(with_date(name, self.manifest.as_of), started_in))
        for file, copy in self.files.items():
            place = PurePosixPath(place_of(file.path, started_in))
            if place.is_relative_to(wanted):
                return (copy, *copy.parents)[len(place.parts) - len(wanted.parts)]
        return None


def extract(manifest: Manifest, archive: Archive, files: Sequence[InputFile], folder: Path) -> Extracted:
    """Write the files out; but none if one is damaged, or would land outside the folder or on another file."""
    places = {file: place_of(file.path, manifest.started_in) for file in files}
    own = [place for place in places.values() if not place.startswith(BUNDLED)]
    root = _common_folder([*map(posixpath.dirname, own)], place_of(".", manifest.started_in))
    targets = {file: folder.joinpath(*_steps(place, root)) for file, place in places.items()}
    contents: dict[Path, bytes] = {}
    redirected, unredirected = [], []
    for file, target in targets.items():
        data = archive.read(file)
        if target.suffix.lower() in (".yaml", ".yml", ".json") and not file.path.startswith(BUNDLED):
            moves = _absolute_paths(data, places[file], own, manifest.home)
            pointed = _replaced(data, moves)
            if pointed != data:
                contents[target.with_name(f"{target.name}.original")], data = data, pointed
                redirected.append(target)
            if _absolute_paths(data, places[file], own, manifest.home):
                unredirected.append(target)
        if contents.setdefault(target, data) != data:
            raise InputError(f"the night read two versions of {file.path}", hint="Choose one fund with --fund.")
    for target, data in contents.items():
        _check(target, data, folder)
    for target, data in contents.items():
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(target, error) from None
        write_file(target, [data])
    return Extracted(targets, redirected, unredirected, manifest)


def _common_folder(folders: Sequence[str], started_in: str) -> tuple[str, ...]:
    """Where the run started, if all its files were under that; else the deepest folder that holds them all."""
    start, steps = PurePosixPath(started_in).parts, [PurePosixPath(folder).parts for folder in folders]
    common = tuple(level[0] for level in takewhile(lambda level: len(set(level)) == 1, zip(*steps)))
    return start if common[: len(start)] == start else common


def _steps(place: str, root: tuple[str, ...]) -> list[str]:
    """The way from the folder to a file's copy. No step can be a root, a drive or `..`, whatever a manifest says."""
    if place.startswith(BUNDLED):
        steps = ("bundled", *place.removeprefix(BUNDLED).replace("\\", "/").split("/"))
    else:
        steps = PurePosixPath(place).parts[len(root) :]
    return [step.replace(":", "") if os.name == "nt" else step for step in steps if step.strip("./ ")]


def _check(target: Path, data: bytes, folder: Path) -> None:
    try:
        if folder.resolve() not in target.resolve().parents:
            raise InputError(f"leads outside {folder}", file=str(target), hint="Extract into an empty folder.")
        if target.exists() and target.read_bytes() != data:
            raise InputError(
                "is there already, and would be lost", file=str(target), hint="Extract into an empty folder."
            )
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"can't be written: {getattr(error, 'strerror', error)}", file=str(target)) from None


def _absolute_paths(data: bytes, place: str, extracted: Sequence[str], home: str) -> dict[str, str]:
    """The absolute paths in a document that lead among the extracted files, each with the relative one that does."""
    try:
        tree = yaml.load(data, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except yaml.YAMLError:
        return {}
    moves = {}
    records = {key: tree.get(key) for key in Destinations._fields} if isinstance(tree, dict) else {}
    for text in _texts(tree):
        full = home + text[1:] if text.startswith(("~/", "~\\")) else text
        if is_absolute(full) and len(full) > 1:
            target = place_of(full, "")
            fixed = re.split(r"\{as_of|[*?[]", target)[0]  # up to a date or a pattern
            if text in records.values():  # or running the copy would restate the real night
                moves[text] = posixpath.basename(target)
            elif any(extracted_place.startswith(fixed) for extracted_place in extracted):
                moves[text] = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(place)}")
    return moves


def _texts(tree: Any) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, dict | list):
        for item in tree.values() if isinstance(tree, dict) else tree:
            yield from _texts(item)


def _replaced(data: bytes, moves: Mapping[str, str]) -> bytes:
    longest_first = b"|".join(re.escape(old.encode()) for old in sorted(moves, key=len, reverse=True))
    return re.sub(longest_first, lambda old: moves[old[0].decode()].encode(), data) if moves else data
