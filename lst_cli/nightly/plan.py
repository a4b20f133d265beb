"""What a night has to do: which funds, under which scenarios and limits. Shared files are read here, once."""

import glob
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from lst_cli.core.errors import InputError, suggest
from lst_cli.core.provenance import InputFile
from lst_cli.funds.build.fund_files import Additions
from lst_cli.funds.build.rule_sets import read_rule_sets
from lst_cli.funds.stress.scenario import Scenario, read_scenario
from lst_cli.models.batch import BatchFile, MaxAge
from lst_cli.models.limits import Limit
from lst_cli.models.tables import MarketFile
from lst_cli.readers.documents import read_document
from lst_cli.readers.market import read_market_data
from lst_cli.readers.paths import resolve
from lst_cli.readers.vocabulary import vocabulary
from lst_cli.version import __version__


class FundPath(NamedTuple):
    """A file to run. One that was `found` in a folder or by a pattern may turn out to be no fund."""

    path: Path
    found: bool


@dataclass(frozen=True)
class Job:
    """What every worker needs to know."""

    scenarios: Sequence[Scenario]
    aliases: Mapping[str, str]  # a scenario's name, by the way a limit may refer to it
    additions: Additions
    limits: Sequence[Limit]
    max_age: MaxAge
    folder: Path  # where the run started: workers read by absolute paths, and results name files relative to it
    version: str = __version__


@dataclass(frozen=True)
class Plan:
    """A night's work, and where its records go."""

    name: str
    run_date: date
    job: Job
    funds: list[FundPath]
    unmatched: list[str]  # patterns and folders without a fund
    out: Path | None
    history: Path | None
    inputs: list[InputFile] = field(default_factory=list)


def read_batch_file(path: Path) -> tuple[BatchFile, Path, list[InputFile]]:
    """A batch file's terms and folder; a folder itself stands for a batch of its funds."""
    if path.is_dir():
        return BatchFile(funds=[os.curdir]), path, []
    file = read_document(path, BatchFile)
    return file.content, path.parent, [file.source.record]


def make_plan(path: Path, run_date: date, flags: Mapping[str, Any]) -> Plan:
    """Read a batch file or a folder. `flags` may replace its scenarios, and add market data and assumptions."""
    terms, folder, inputs = read_batch_file(path)
    here = Path()
    listed = [(name, here) for name in flags.get("scenario") or ()] or [(name, folder) for name in terms.scenarios]
    scenarios = [name if isinstance(name, Scenario) else read_scenario(name, base, run_date) for name, base in listed]
    for name, times in Counter(scenario.name for scenario in scenarios).items():
        if times > 1:
            raise InputError(f"has two scenarios called '{name}'", file=str(path), hint="Give each its own `name`.")
    aliases = {
        alias.casefold(): scenario.name
        for scenario, (name, _) in zip(scenarios, listed)
        for alias in (Path(str(name)).stem, str(name), scenario.name)
    }
    for limit in terms.limits:
        if limit.scenario and limit.scenario.casefold() not in aliases and not flags.get("scenario"):
            message = f"a limit names the scenario '{limit.scenario}', which is not run"
            raise InputError(message, file=str(path), field="limits", hint=suggest(limit.scenario, aliases))
    sources = [(one, folder) for one in terms.market_data] + [
        (MarketFile(file=one), here) for one in flags.get("market_data") or ()
    ]
    market = [read_market_data(resolve(one.file, base, run_date), one, vocabulary()) for one, base in sources]
    rules = read_rule_sets(terms.assumptions, path.name, folder, run_date, checked=False)
    rules += read_rule_sets(flags.get("assumptions") or (), "", here, run_date, checked=False)
    inputs += filter(None, [*(one.record for one in scenarios), *(one.record for one in rules)])
    inputs += [record for data in market for record in data.inputs]
    job = Job(
        scenarios, aliases, Additions(run_date, market, rules), terms.limits, terms.max_age or MaxAge(), Path.cwd()
    )
    funds, unmatched = _find_funds(terms.funds, folder, run_date)
    out, history = (resolve(text, folder, run_date) if text else None for text in (terms.out, terms.history))
    return Plan(terms.name or path.resolve().stem, run_date, job, funds, unmatched, out, history, inputs)


def _find_funds(entries: Sequence[str], folder: Path, run_date: date) -> tuple[list[FundPath], list[str]]:
    funds: dict[str, FundPath] = {}
    unmatched = []
    for entry in entries:
        path = resolve(entry, folder, run_date)
        if path.is_dir():
            found = [
                FundPath(file, True)
                for file in sorted(path.iterdir())
                if file.suffix.lower() in (".yaml", ".yml") and file.name[0] != "."
            ]
        elif glob.escape(entry) != entry and not path.exists():
            pattern = resolve(entry, Path(glob.escape(str(folder))), run_date)
            found = [
                FundPath(Path(file), True)
                for file in sorted(glob.glob(str(pattern), recursive=True))  # noqa: PTH207 (a pattern may be absolute)
                if not Path(file).is_dir()
            ]
        else:
            found = [FundPath(path, False)]
        if not found:
            unmatched.append(str(path))
        for one in found:
            funds.setdefault(os.path.normpath(one.path.absolute()), one)
    return list(funds.values()), unmatched
