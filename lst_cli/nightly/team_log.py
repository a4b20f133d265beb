"""The log that the team keeps of what it does about breaches and why it changes settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from lst_cli.core.errors import InputError, Problem, raise_problems, suggest
from lst_cli.models.base import explain
from lst_cli.models.batch import LogEntry
from lst_cli.readers.formats.yaml_tree import MAX_YAML_BYTES, LinedList, parse_yaml
from lst_cli.readers.input_files import current, exists

_COMMA = "Inside { }, a comma ends a value: put the text in quotes."
_EXAMPLE = "- {date: 2026-07-14, fund: Sample credit, by: Risk, text: Selling over two weeks, due: 2026-07-28}"


@dataclass(frozen=True)
class TeamLog:
    """Its entries in the order of the file, each with its line."""

    file: str = ""
    entries: Sequence[tuple[int, LogEntry]] = ()

    def strangers(self, known: Mapping[str, str]) -> list[Problem]:
        """A fault for each entry whose fund is not among these names and ids."""
        return [
            Problem(f"the batch has never had a fund '{entry.fund}'", self.file, line, "fund", _hint(entry, known))
            for line, entry in self.entries
            if entry.fund not in known
        ]

    def by_fund(self, known: Mapping[str, str], until: str) -> dict[str, list[LogEntry]]:
        """The entries up to a date, oldest first, under what `known` gives for each name or id."""
        found: dict[str, list[LogEntry]] = {}
        for _, entry in sorted(self.entries, key=lambda pair: pair[1].date):
            if entry.fund in known and entry.date.isoformat() <= until:
                found.setdefault(known[entry.fund], []).append(entry)
        return found


def is_past_due(entries: Sequence[LogEntry], began: str | None, as_of: str) -> bool:
    """Whether an open breach has passed the `due` date of the latest entry to give one since it began."""
    dues = [entry.due.isoformat() for entry in entries if entry.due and entry.date.isoformat() >= (began or "")]
    return bool(dues) and dues[-1] < as_of


def _hint(entry: LogEntry, known: Mapping[str, str]) -> str:
    alike = [name for name in known if name.casefold() == entry.fund.casefold()]
    return f"Did you mean {alike[0]}?" if alike else suggest(entry.fund, list(known)[:200])


def read_log(path: Path) -> TeamLog:
    """An empty file is a log without entries."""
    if not exists(path):
        raise InputError(
            "no such file", file=str(path), hint="It is the batch's `log`. An empty file will do to start."
        )
    source = current().read(path, MAX_YAML_BYTES)
    tree, problems = parse_yaml(source)
    if tree is None:
        return TeamLog(source.name)
    if not isinstance(tree, LinedList):
        raise source.error("must be a list of entries", 1, f"Write each as in `{_EXAMPLE}`.")
    entries = []
    for place, line in tree.lines.items():
        try:
            entries.append((line, LogEntry.model_validate(tree[place])))
        except ValidationError as error:
            for steps, message, hint in explain(error, LogEntry):
                key = str(steps[0]) if steps else None
                hint = _COMMA if key and " " in key else hint
                problems.append(
                    Problem(message, source.name, getattr(tree[place], "lines", {}).get(key, line), key, hint)
                )
            continue
        cut_off = [key for key in tree[place].lines if key not in LogEntry.model_fields]  # keys without a value
        problems += [Problem("unknown key", source.name, line, key, _COMMA) for key in cut_off]
    raise_problems(problems)
    return TeamLog(source.name, entries)
