"""Lists of assumptions, as sets of rules that each know where they came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from lst_cli.core import bundled
from lst_cli.core.provenance import InputFile
from lst_cli.models.rules import AssumptionBase, RulesFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.paths import bundled_or_own, resolve


@dataclass(frozen=True)
class RuleSet:
    """Rules from one place."""

    name: str
    rules: Sequence[AssumptionBase]
    currency: str | None = None
    record: InputFile | None = None
    checked: bool = True  # whether a rule that matches nothing deserves a warning
    is_bundled: bool = False


def read_rule_sets(
    entries: Sequence[Any], owner: str, folder: Path, run_date: date, checked: bool = True
) -> list[RuleSet]:
    """An `assumptions` list as sets of rules: its own rules, files of rules, and bundled sets."""
    sets: list[RuleSet] = []
    for entry in entries:
        if isinstance(entry, str):
            path = bundled_or_own("assumptions", entry, resolve(entry, folder, run_date))
            file, ours = read_document(path, RulesFile), path.is_relative_to(bundled.CONFIGS)
            name, content = entry if ours else file.source.name, file.content
            sets.append(RuleSet(name, content.rules, content.currency, file.source.record, checked and not ours, ours))
        elif sets and sets[-1].record is None:
            sets[-1] = RuleSet(owner, [*sets[-1].rules, entry], checked=checked)
        else:
            sets.append(RuleSet(owner, [entry], checked=checked))
    return sets
