"""What a night's folder says that the night found."""

import csv
import hashlib
import io
import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

from lst_cli.core.arrays import TOLERANCE
from lst_cli.histories.records import Row
from lst_cli.limits.checks import Check
from lst_cli.nightly.files.manifest import Manifest, damaged
from lst_cli.readers.input_files import read_input
from lst_cli.result import plain

# Not the status, which also rests on the history, nor the bottleneck, which is a name.
_FIGURES = tuple(name for name in Row._fields if name not in ("fund", "scenario", "status", "bottleneck"))
Rows = Sequence[Mapping[str, Any]]
Figures = dict[tuple[str, str | None, str], Any]  # by fund, scenario and metric


def same(then: Any, now: Any) -> bool:
    """Whether two figures agree. Another machine may sum in another order, which moves the last digits."""
    if isinstance(then, int | float) and isinstance(now, int | float):
        return math.isclose(then, now, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return bool(then == now)


def figures_of(results: Rows, checks: Rows, shared: Rows) -> Figures:
    """Every figure in a night's tables. An older night has fewer columns."""
    figures: Figures = {}
    for rows, names in ((results, _FIGURES), (shared, ("rcr_shared", "matched_weight"))):
        for row, name in product(rows, names):
            if name in row:
                figures[row["fund"], row["scenario"], name] = plain(row[name])
    for row in checks:
        limit = limit_label(Check(row["scenario"], row["metric"], row["policy"], row["horizon"], None, None))
        figures[row["fund"], row["scenario"], limit] = plain(row["value"])
        for name in ("status", "warn", "breach", "basis"):
            if name in row:
                figures[row["fund"], row["scenario"], f"{limit}: {name}"] = plain(row[name])
    return figures


def limit_label(check: Check) -> str:
    """What a check's value is called among the figures. The names of its status and levels start with that."""
    return f"limit on {check.key[1]}"


def published_figures(folder: Path, funds: Mapping[str, str | None], whole: bool) -> Figures:
    """Those of `results.json`, for these funds by file or for the whole night."""
    source = read_input(folder / "results.json")
    try:
        tables = json.loads(source.data)["tables"]
        figures = figures_of(tables["results"], tables["checks"], tables["shared"] if whole else ())
        if not whole:
            figures = {key: value for key, value in figures.items() if key[0] in funds.values()}
        failed = (row["file"] for row in tables["errors"] if row["file"] in funds)
        return figures | {(file, None, "failed"): "yes" for file in failed}
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(source.path, error) from None


def numbers_in_csv(folder: Path) -> Figures:
    """The numbers that `results.csv` has. One that is gone or unreadable is left to `altered_files`."""
    try:
        rows = list(csv.DictReader(io.StringIO((folder / "results.csv").read_text("utf-8-sig"), newline="")))
    except (OSError, ValueError, csv.Error):
        return {}
    numbers: Figures = {}
    for row, name in product(rows, _FIGURES):
        with suppress(ValueError, LookupError, TypeError):
            numbers[row["fund"], row["scenario"], name] = plain(float(row[name]))
    return numbers


def altered_files(manifest: Manifest) -> list[str]:
    """The files of the night's folder that have been changed or removed since it wrote them."""

    def is_intact(name: str, sha256: str) -> bool:
        try:
            with (manifest.folder / Path(name).name).open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest() == sha256
        except (OSError, ValueError):
            return False

    return [name for name, sha256 in manifest.outputs.items() if not is_intact(name, sha256)]
