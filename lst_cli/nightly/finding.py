"""Which files are a batch's funds, and which of their neighbours may be funds that it misses."""

import glob
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from lst_cli.core.formatting import listing
from lst_cli.histories.known_funds import without_dates
from lst_cli.models.batch import BatchFile
from lst_cli.models.coefficients import CostModelFile, MatrixFile
from lst_cli.models.indicators import IndicatorsFile
from lst_cli.models.rules import RulesFile
from lst_cli.models.scenario import ScenarioFile
from lst_cli.models.tables import OwnNames
from lst_cli.readers.input_files import Disk
from lst_cli.readers.paths import resolve

_FUND_SUFFIXES = (".yaml", ".yml")
_OTHER_KINDS = (BatchFile, ScenarioFile, RulesFile, IndicatorsFile, OwnNames, CostModelFile, MatrixFile)
_KEYS_OF_OTHER_KINDS = {"funds", "shocks", "redemption", "rules", "series", "columns", "classes"}
_PLAINLY_NO_FUND = re.compile(
    r"^[.~]|^(readme|notes|licen[cs]e|makefile|thumbs\.db|desktop\.ini)"
    r"|\.(md|rst|pdf|docx?|pptx?|html|png|jpe?g|svg|log|py|sh|bat|cmd|ps1|lnk|(sqlite3?|db)(-journal)?)$",
    re.IGNORECASE,
)
_LOOKS_LIKE_A_FUND_FILE = re.compile(r"\.(ya?ml|json)\b", re.IGNORECASE)


class FundPath(NamedTuple):
    """A file to run. One that was `found` in a folder or by a pattern may turn out to be no fund."""

    path: Path
    found: bool
    disk: Disk | None = None  # where its files come from, if not from the real one


@dataclass(frozen=True)
class FundSearch:
    """What a batch's `funds` come to."""

    funds: list[FundPath]
    unmatched: list[str]  # patterns and folders without a fund
    passed_over: list[Path]  # files beside the funds that are not plainly something else


def find_funds(entries: Sequence[str], folder: Path, run_date: date, but: str | None = None) -> FundSearch:
    """Expand files, folders and patterns. A file that several of them name is run once, and `but` is not run."""
    funds: dict[str, FundPath] = {}
    unmatched: list[str] = []
    beside: list[Path] = []
    for entry in entries:
        path = resolve(entry, folder, run_date)
        if path.is_dir():
            files = sorted(path.iterdir())
            found = [
                FundPath(file, True) for file in files if file.suffix.lower() in _FUND_SUFFIXES and file.name[0] != "."
            ]
            beside += files
        elif glob.escape(entry) != entry and not path.exists():
            pattern = resolve(entry, Path(glob.escape(str(folder))), run_date)
            found = [FundPath(file, True) for file in _matches(pattern) if not file.is_dir()]
            if pattern.stem == "*":  # all of a folder's funds are meant, but one may be spelt `.yml`
                beside += _matches(pattern.with_name("*"), _LOOKS_LIKE_A_FUND_FILE)
        else:
            found = [FundPath(path, False)]
        if not found:
            unmatched.append(str(path))
        for fund in found:
            funds.setdefault(_place(fund.path), fund)
    if but:
        funds.pop(_place(resolve(but, folder, run_date)), None)
    passed_over = [file for file in beside if not _PLAINLY_NO_FUND.search(file.name) and _place(file) not in funds]
    return FundSearch(list(funds.values()), unmatched, list(dict.fromkeys(passed_over)))


def _matches(pattern: Path, name: re.Pattern[str] | None = None) -> list[Path]:
    files = sorted(glob.glob(str(pattern), recursive=True))  # noqa: PTH207 (a pattern may be absolute)
    return [Path(file) for file in files if name is None or name.search(os.path.basename(file))]  # noqa: PTH119


def _place(path: Path | str) -> str:
    return os.path.abspath(path)  # noqa: PTH100 (Path.absolute leaves `..` in)


def is_no_fund(tree: Mapping[str, Any]) -> bool:
    """Whether a YAML file holds nothing, and has a key of another kind of file, or is a file of limits."""
    if tree and tree.keys() <= {"limits", "scenarios"}:
        return True
    return bool(tree.keys() & _KEYS_OF_OTHER_KINDS) and not tree.keys() & {"positions", "holdings"}


def unknown_keys(tree: Mapping[str, Any]) -> str:
    """The keys that keep a YAML file from plainly being of the kind that it is nearest to; empty if there are none."""
    strange = min(([str(key) for key in tree if key not in kind.model_fields] for kind in _OTHER_KINDS), key=len)
    return listing([f"`{key}`" for key in strange])


def unexplained(passed_over: Sequence[Path], read: Iterable[str], named: Iterable[str]) -> list[Path]:
    """The files that the night didn't read and no fund names, and that aren't another day's version of such a file."""
    if not passed_over:
        return []
    known = {_place(path) for path in (*read, *named)}
    undated = {without_dates(place) for place in known}
    return [file for file in passed_over if without_dates(_place(file)) not in undated and not file.is_dir()]


def files_named(tree: Any, path: Path, run_date: date) -> list[str]:
    """What a YAML file's texts would be as paths. A fund names files that a night doesn't read, such as its flows."""
    if isinstance(tree, dict):
        tree = [value for key, value in tree.items() if key != "positions"]
    if isinstance(tree, list):
        return [file for item in tree for file in files_named(item, path, run_date)]
    return [str(resolve(tree, path.parent, run_date))] if isinstance(tree, str) and "." in tree else []
