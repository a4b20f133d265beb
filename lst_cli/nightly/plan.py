"""What a night has to do: which funds, under which scenarios and limits. Shared files are read here, once."""

import hashlib
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from lst_cli.core import bundled
from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile
from lst_cli.funds.assembly.assumptions import read_rule_sets
from lst_cli.funds.assembly.fund_files import Additions, market_sources
from lst_cli.funds.settings import Part, stated
from lst_cli.funds.stress.case import CostTerms
from lst_cli.funds.stress.scenario import Scenario, read_scenario
from lst_cli.histories.records import storable
from lst_cli.limits.rulebook import GivenRules, NamedScenario, Rulebook, Rules, StressTerms, rules_in
from lst_cli.models.batch import BatchFile, MaxAge, MaxChange
from lst_cli.models.coefficients import CostModelFile
from lst_cli.models.tables import MarketFile
from lst_cli.nightly.files.archive import read_word_lists
from lst_cli.nightly.finding import FundSearch, find_funds
from lst_cli.nightly.team_log import TeamLog, read_log
from lst_cli.readers.documents import read_document
from lst_cli.readers.input_files import InputFiles, current, folder_listing, recording
from lst_cli.readers.paths import bundled_or_own, resolve
from lst_cli.readers.vocabulary import vocabulary
from lst_cli.version import __version__

_HERE = Path()
_OWN_RESULTS = "results"  # within an archive, for a night without `out`: a replay starts from the dated folder


@dataclass(frozen=True)
class BatchFlags:
    """The flags that bear on a night's figures. Scenarios replace the batch file's; the lists after them add to it."""

    scenario: Sequence[str | Scenario] = ()
    market_data: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    cost_model: str | None = None
    explicit_cost: float | None = None
    max_cost: float | None = None


class Destinations(NamedTuple):
    """Where a night's records go."""

    out: Path | None = None
    history: Path | None = None
    archive: Path | None = None


@dataclass(frozen=True)
class Job:
    """What every worker needs to know."""

    given: GivenRules  # what the batch adds to each fund's own rules
    additions: Additions
    max_age: MaxAge
    folder: Path  # where the run started: workers read by absolute paths, and results name files relative to it
    digest: str  # of all that the batch adds to each fund's own files
    settings: Part  # the batch file's own
    keeps_inputs: bool = False
    looks_for_strays: bool = False
    version: str = __version__


@dataclass(frozen=True)
class Plan:
    """A night's work, and where its records go."""

    name: str
    run_date: date
    source: Path
    flags: BatchFlags
    job: Job
    search: FundSearch
    files: InputFiles  # those that all the funds share
    destinations: Destinations = field(default_factory=Destinations)
    max_change: MaxChange | None = None
    log: TeamLog = field(default_factory=TeamLog)


def read_batch_file(path: Path) -> tuple[BatchFile, Path, list[InputFile]]:
    """A batch file's terms and folder; a folder itself stands for a batch of its funds."""
    if folder_listing(path) is not None:
        return BatchFile(funds=[os.curdir]), path, []
    file = read_document(path, BatchFile)
    return file.content, path.parent, [file.source.record]


def destinations_of(terms: BatchFile, folder: Path, run_date: date, given: Destinations) -> Destinations:
    """Those that are `given`, and for the rest the batch file's."""
    named = (resolve(text, folder, run_date) if text else None for text in (terms.out, terms.history, terms.archive))
    out, history, archive = (flag or own for flag, own in zip(given, named))
    return Destinations(out or (archive / _OWN_RESULTS if archive else None), history, archive)


def log_of(terms: BatchFile, folder: Path, run_date: date) -> TeamLog:
    """The team's log, which is empty if the batch names none."""
    return read_log(resolve(terms.log, folder, run_date)) if terms.log else TeamLog()


def make_plan(path: Path, run_date: date, flags: BatchFlags, given: Destinations) -> Plan:
    """Read a batch file or a folder."""
    with recording(InputFiles()) as files:
        terms, folder, _ = read_batch_file(path)
        destinations = destinations_of(terms, folder, run_date, given)
        if destinations.archive:
            flags = replace(flags, scenario=[_by_name(scenario, run_date) for scenario in flags.scenario])
        job = read_job(path, run_date, flags, Path.cwd())
        log = log_of(terms, folder, run_date)  # after the job, as a new entry restates no figure
    if destinations.archive:
        read_word_lists(files)
    search = find_funds(terms.funds, folder, run_date, but=terms.log)
    return Plan(
        name=storable(terms.name or path.resolve().stem),
        run_date=run_date,
        source=path,
        flags=flags,
        job=replace(job, keeps_inputs=destinations.archive is not None, looks_for_strays=bool(search.passed_over)),
        search=search,
        files=files,
        destinations=destinations,
        max_change=terms.max_change,
        log=log,
    )


def read_job(path: Path, run_date: date, flags: BatchFlags, started_in: Path) -> Job:
    """Read what all the funds share: scenarios, limits, market data and assumptions."""
    terms, folder, own_file = read_batch_file(path)
    sources = [(market_file, folder) for market_file in terms.market_data]
    sources += [(MarketFile(file=[file]), _HERE) for file in flags.market_data]
    market = market_sources(sources, run_date, vocabulary())
    assumptions = read_rule_sets(terms.assumptions, path.name, folder, run_date, checked=False)
    assumptions += read_rule_sets(flags.assumptions, "", _HERE, run_date, checked=False)
    costs = CostTerms(_cost_model(flags.cost_model, run_date, started_in), flags.explicit_cost, flags.max_cost)
    rules = rules_in(read_document(path, BatchFile), run_date) if own_file else Rules()
    asked = [_asked(scenario, run_date) for scenario in flags.scenario]
    given = GivenRules(rules, asked, StressTerms(cost_terms=costs))
    rulebook = Rulebook.of(rules, asked or rules.scenarios(), given.terms)  # this reads them, once for all the funds
    digest = _digest(path if own_file else None, rulebook, flags)
    additions = Additions(run_date, market, assumptions)
    settings = {key.replace("market_data", "batch.market_data"): value for key, value in stated(terms).items()}
    return Job(given, additions, terms.max_age or MaxAge(), started_in, digest, settings)


def _asked(scenario: str | Scenario, run_date: date) -> NamedScenario:
    if isinstance(scenario, Scenario):
        return NamedScenario(scenario.name, scenario)
    return NamedScenario(scenario, read_scenario(scenario, _HERE, run_date))


def _digest(batch_file: Path | None, rulebook: Rulebook, flags: BatchFlags) -> str:
    """Of the batch file, only what bears on the figures counts: another fund in its list restates no other."""
    file = read_document(batch_file, BatchFile) if batch_file else None
    written = [file.tree.get(key) for key in ("limits", "assumptions", "market_data")] if file else []
    records = {*current().records, *(scenario.record for scenario in rulebook.scenarios)}
    records.discard(file.source.record if file else None)
    hashes = sorted(record.sha256 for record in records if record)
    content = json.dumps([hashes, written, flags.explicit_cost, flags.max_cost], default=str)
    return hashlib.sha256(content.encode()).hexdigest()


def _cost_model(name: str | None, run_date: date, started_in: Path) -> str | None:
    """The flag as a worker can use it, wherever that started. A bad model is refused here, and not once a fund."""
    if name is None:
        return None
    path = bundled_or_own("costs", name, resolve(name, _HERE, run_date))
    read_document(path, CostModelFile)
    return name if path.is_relative_to(bundled.CONFIGS) else str(started_in / path)


def _by_name(scenario: str | Scenario, run_date: date) -> str:
    """An archive needs the bytes of a scenario that was loaded beforehand, so its file is read again."""
    if isinstance(scenario, str):
        return scenario
    name = scenario.name if scenario.is_bundled or not scenario.record else scenario.record.path
    if read_scenario(name, _HERE, run_date).record != scenario.record:
        raise InputError("has changed since it was loaded, so it can't be archived", file=name, hint="Load it again.")
    return name
