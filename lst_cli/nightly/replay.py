"""A past night, read from its folder and its archive alone, and run again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from lst_cli.core.errors import InputError, suggest
from lst_cli.core.provenance import InputFile
from lst_cli.funds.assembly.loading import read_fund
from lst_cli.funds.fund import Fund
from lst_cli.funds.settings import Part, Settings, settings_of
from lst_cli.limits.attribution import Side
from lst_cli.limits.regimes import known_regimes
from lst_cli.limits.rulebook import Rulebook, Rules, rulebook_of
from lst_cli.nightly.files.archive import Archive, ArchivedDisk
from lst_cli.nightly.files.folder import EARLIER
from lst_cli.nightly.files.manifest import FundInputs, Manifest, read_manifest
from lst_cli.nightly.files.published import Figures, figures_of, limit_label, numbers_in_csv, published_figures, same
from lst_cli.nightly.finding import FundPath, FundSearch
from lst_cli.nightly.night import Night, run_night
from lst_cli.nightly.plan import Job, Plan, read_job
from lst_cli.readers.input_files import InputFiles, recording


class Difference(NamedTuple):
    """A figure that is not what it was. None is "never", "undefined" or "not there"."""

    fund: str
    scenario: str | None
    metric: str
    then: Any
    now: Any


@dataclass(frozen=True)
class Replayed:
    """A night's figures against those that it published."""

    funds: int
    figures: int
    differences: list[Difference]
    failed: list[str]  # the funds that failed then, and fail again
    lost: list[str]  # those whose worker died then, so that nothing of them was kept


@dataclass(frozen=True)
class PastFund:
    """A fund as it was on a night, and what it was held to. What is read later comes from `files`."""

    fund: Fund
    rulebook: Rulebook
    files: InputFiles
    folder: Path
    of_batch: Part

    @property
    def settings(self) -> Settings:
        """Those that the night recorded, or would have."""
        with recording(self.files):
            return settings_of(self.fund, self.rulebook.scenarios, self.rulebook.terms.cost_terms, self.of_batch)

    def has(self, scenario: str) -> bool:
        """Whether it was run under a scenario of this name or file."""
        return scenario.casefold() in self.rulebook.aliases

    def side(self, scenario: str | None) -> Side:
        """The fund under one of its scenarios; by default, the first."""
        scenarios = {own.name: own for own in self.rulebook.scenarios}
        if scenario is not None and not self.has(scenario):
            message = f"was not run under the scenario '{scenario}'"
            raise InputError(message, file=str(self.folder), hint=suggest(scenario, scenarios))
        name = self.rulebook.aliases[scenario.casefold()] if scenario else next(iter(scenarios))
        return Side(self.fund, scenarios[name], self.rulebook.terms, self.files)


@dataclass(frozen=True)
class PastNight:
    """A dated folder, and the archive of its inputs."""

    manifest: Manifest
    archive: Archive

    def funds(self, name: str | None) -> list[FundInputs]:
        """The one with this name, id or file; without a name, all."""
        if name is None:
            return self.manifest.funds
        fund = self.manifest.fund(name)
        if fund is None:
            raise self.manifest.no_such_fund(name)
        return [fund]

    def files(self, funds: Sequence[FundInputs]) -> list[InputFile]:
        """All that these funds rest on."""
        return list(dict.fromkeys([*self.manifest.shared_inputs, *(file for fund in funds for file in fund.inputs)]))

    def _disk(self, files: Sequence[InputFile], listings: Mapping[str, list[str]]) -> ArchivedDisk:
        return ArchivedDisk(self.archive.folder, files, listings, self.manifest.started_in, self.manifest.home)

    def _item(self, fund: FundInputs) -> FundPath:
        return FundPath(Path(fund.file.replace("\\", "/")), False, self._disk(fund.inputs, fund.listings))

    @cached_property
    def _shared(self) -> InputFiles:
        return InputFiles(self._disk(self.manifest.shared_inputs, self.manifest.shared_listings))

    @cached_property
    def job(self) -> Job:
        """The scenarios, limits and shared data of the night."""
        manifest = self.manifest
        with recording(self._shared):
            job = read_job(Path(manifest.source.replace("\\", "/")), manifest.as_of, manifest.flags, Path())
        if manifest.has_fund_rulebooks:
            return job
        asked = job.given.asked or Rules(listed=job.given.rules.listed).scenarios()  # it archived no others
        return replace(job, given=replace(job.given, asked=asked))

    def reopen(self, fund: FundInputs) -> PastFund:
        """One of its funds."""
        item, job = self._item(fund), self.job
        with recording(InputFiles(item.disk)) as files:
            loaded = read_fund(item.path, job.additions)
            return PastFund(loaded, rulebook_of(loaded, job.given), files, self.manifest.folder, job.settings)

    def replay(self, name: str | None, jobs: int | None) -> Replayed:
        """Run one fund or all again. Coverage among the others is compared only if all are run."""
        manifest, chosen = self.manifest, self.funds(name)
        funds = [fund for fund in chosen if not fund.lost]
        for file in self.files(funds):  # a damaged archive is an error, and no difference
            self.archive.read(file)
        published = published_figures(manifest.folder, {fund.file: fund.name for fund in funds}, whole=name is None)
        namesakes = [] if name is None else manifest.namesakes_before(chosen[0])
        funds = [*namesakes, *funds] if funds else []  # the night refused it if one of those ran
        night = self._run(funds, jobs) if funds else None
        found = _recomputed(night, funds, shared=name is None) if night else {}
        if namesakes:
            published, found = (_only_of(chosen[0], figures) for figures in (published, found))
        if night and not manifest.has_fund_rulebooks:
            published, found = _as_both_judged(night, published, found)
        for key, number in numbers_in_csv(manifest.folder).items():  # both files must have what is found
            if key in published and same(published[key], found.get(key)):
                published[key] = number
        differences = [
            Difference(*key, published.get(key), found.get(key))
            for key in published | found
            if (key in published) != (key in found) or not same(published[key], found[key])
        ]
        failed = [key[0] for key in found if key[2] == "failed" and key in published]
        ran = {key[0] for key in published | found if key[2] != "failed"}
        lost = [fund.name or fund.file for fund in chosen if fund.lost]
        return Replayed(len(ran), len(published), differences, failed, lost)

    def _run(self, funds: Sequence[FundInputs], jobs: int | None) -> Night:
        manifest = self.manifest
        search = FundSearch(list(map(self._item, funds)), [], [])
        plan = Plan(
            manifest.batch, manifest.as_of, Path(manifest.source), manifest.flags, self.job, search, self._shared
        )
        return run_night(plan, jobs, None)


def open_night(folder: Path, archive: Path | None = None) -> PastNight:
    """A night by its dated folder. Unless it is given, the archive is looked for beside it, and then where it was."""
    manifest = read_manifest(folder)
    out = folder.resolve().parent
    out = out.parent if out.name == EARLIER else out
    beside = out / Path(manifest.archive[0].replace("\\", "/")).name  # the dated folder alone has moved with it
    places = [archive] if archive else [out / manifest.archive[0], beside, out / manifest.archive[-1]]
    for place in places:
        if place.is_dir():
            return PastNight(manifest, Archive(place.resolve()))
    raise InputError("the night's archive is not there", file=str(places[-1]), hint="Say where it is with --archive.")


def _recomputed(night: Night, funds: Sequence[FundInputs], shared: bool) -> Figures:
    results = [row._asdict() for outcome in night.outcomes for row in outcome.rows]
    checks = [check._asdict() | {"fund": outcome.name} for outcome in night.outcomes for check in outcome.checks]
    figures = figures_of(results, checks, [row._asdict() for row in night.shared] if shared else [])
    return figures | {
        (fund.file, None, "failed"): "yes" for fund, outcome in zip(funds, night.outcomes) if outcome.errors
    }


def _only_of(fund: FundInputs, figures: Figures) -> Figures:
    """The figures under a name are those of the file that ran. A file that was refused has only its failure."""
    failure = fund.file, None, "failed"
    if failure in figures:
        return {failure: figures[failure]}
    return {key: figure for key, figure in figures.items() if key[0] == fund.name and key[2] != "failed"}


def _as_both_judged(night: Night, published: Figures, found: Figures) -> tuple[Figures, Figures]:
    """Without what an older night could not have had: a basis, and the checks, levels and statuses of newer rules."""
    of_regimes = [metric for regime in known_regimes().values() for metric in regime.metrics]
    left_out = {key for key in found if key[2].endswith("basis")}
    for outcome in night.outcomes:
        for check in outcome.checks:
            value, status, warn, breach = (
                (outcome.label, check.scenario, limit_label(check) + part)
                for part in ("", ": status", ": warn", ": breach")
            )
            if value not in published:
                left_out |= {value, status, warn, breach}
                continue
            levels = [level for level in (published[warn], published[breach]) if level is not None]
            if published[breach] is None or check.on in of_regimes:
                left_out |= {status, warn, breach}  # a newer rule may have tightened it
            if check.status == "unproven":
                left_out.add(status)
            if len(levels) == 2 and check.on.harm(levels[0]) > check.on.harm(levels[1]):
                left_out.add(warn)  # it could only be reached in a breach, and is no longer listed
    return (
        {key: figure for key, figure in published.items() if key not in left_out},
        {key: figure for key, figure in found.items() if key not in left_out},
    )
