"""A past night, read from its folder and its archive alone, and run again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from lst_cli.core.errors import InputError, suggest
from lst_cli.core.provenance import InputFile
from lst_cli.funds.fund import Fund
from lst_cli.limits.attribution import Side
from lst_cli.limits.rulebook import Rulebook, rulebook_of
from lst_cli.nightly.files.archive import Archive, ArchivedDisk
from lst_cli.nightly.files.folder import EARLIER
from lst_cli.nightly.files.manifest import FundInputs, Manifest, read_manifest
from lst_cli.nightly.files.published import Figures, figures_of, numbers_in_csv, published_figures, same
from lst_cli.nightly.finding import FundPath, FundSearch
from lst_cli.nightly.night import Night, run_night
from lst_cli.nightly.outcome import Outcome
from lst_cli.nightly.plan import Job, Plan, read_job
from lst_cli.nightly.task import load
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
class PastNight:
    """A dated folder, and the archive of its inputs."""

    manifest: Manifest
    archive: Archive

    def funds(self, name: str | None) -> list[FundInputs]:
        """The one with this name, id or file; without a name, all."""
        if name is None:
            return self.manifest.funds
        if (fund := self.manifest.fund(name)) is None:
            raise self.manifest.no_such_fund(name)
        return [fund]

    def files(self, funds: Sequence[FundInputs]) -> list[InputFile]:
        """All that these funds rest on."""
        return list(dict.fromkeys([*self.manifest.shared_inputs, *(file for one in funds for file in one.inputs)]))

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
        with recording(self._shared):
            return read_job(
                Path(self.manifest.source.replace("\\", "/")), self.manifest.as_of, self.manifest.flags, Path()
            )

    def _opened(self, fund: FundInputs) -> tuple[Fund, Rulebook, InputFiles]:
        item = self._item(fund)
        with recording(InputFiles(item.disk)) as files:
            loaded = load(self.job, item, Outcome(fund.file))
            assert loaded is not None  # it is named, and not found
            return loaded, rulebook_of(loaded, self.job.given), files

    def rulebook(self, fund: FundInputs) -> Rulebook:
        """What a fund was held to."""
        return self._opened(fund)[1]

    def sides(self, fund: FundInputs) -> dict[str, Side]:
        """A fund as it was, under each of its scenarios."""
        loaded, rulebook, files = self._opened(fund)
        return {one.name: Side(loaded, one, rulebook.terms, files) for one in rulebook.scenarios}

    def side(self, fund: FundInputs, scenario: str | None) -> Side:
        """The same under one of them; by default, the first."""
        sides, aliases = self.sides(fund), self.rulebook(fund).aliases
        if scenario is not None and scenario.casefold() not in aliases:
            message = f"was not run under the scenario '{scenario}'"
            raise InputError(message, file=str(self.manifest.folder), hint=suggest(scenario, sides))
        return sides[aliases[scenario.casefold()]] if scenario else next(iter(sides.values()))

    def replay(self, name: str | None, jobs: int | None) -> Replayed:
        """Run one fund or all again. Coverage among the others is compared only if all are run."""
        manifest, chosen = self.manifest, self.funds(name)
        funds = [one for one in chosen if not one.lost]
        for file in self.files(funds):  # a damaged archive is an error, and no difference
            self.archive.read(file)
        published = published_figures(manifest.folder, {one.file: one.name for one in funds}, whole=name is None)
        night = None
        if funds:
            search = FundSearch(list(map(self._item, funds)), [], [])
            plan = Plan(
                manifest.batch, manifest.as_of, Path(manifest.source), manifest.flags, self.job, search, self._shared
            )
            night = run_night(plan, jobs, None)
        found = _recomputed(night, funds, shared=name is None) if night else {}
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
        return Replayed(
            len(ran), len(published), differences, failed, [one.name or one.file for one in chosen if one.lost]
        )


def open_night(folder: Path, archive: Path | None = None) -> PastNight:
    """A night by its dated folder. Unless it is given, the archive is looked for beside it, and then where it was."""
    manifest = read_manifest(folder)
    out = folder.resolve().parent
    out = out.parent if out.name == EARLIER else out
    beside = out / Path(manifest.archive[0].replace("\\", "/")).name  # the dated folder alone has moved with it
    places = [archive] if archive else [out / manifest.archive[0], beside, out / manifest.archive[-1]]
    if found := next((one for one in places if one.is_dir()), None):
        return PastNight(manifest, Archive(found.resolve()))
    raise InputError("the night's archive is not there", file=str(places[-1]), hint="Say where it is with --archive.")


def _recomputed(night: Night, funds: Sequence[FundInputs], shared: bool) -> Figures:
    checks = [check._asdict() | {"status": check.measured} for check in night.checks]
    among = [row._asdict() for row in night.shared] if shared else []
    figures = figures_of([row._asdict() for row in night.rows], checks, among)
    return figures | {(fund.file, None, "failed"): "yes" for fund, one in zip(funds, night.outcomes) if one.errors}
