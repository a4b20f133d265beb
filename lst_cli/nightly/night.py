"""Carries out a plan: every fund, then the second pass on shared capacity."""

import math
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import InputFile, Notice
from lst_cli.histories.records import Outcome
from lst_cli.nightly.finding import unexplained
from lst_cli.nightly.plan import Plan
from lst_cli.nightly.sharing import SharedHoldings
from lst_cli.nightly.task import Assessed, Sources
from lst_cli.nightly.workers.cluster import cluster_pool
from lst_cli.nightly.workers.pools import default_workers, local_pool, run_funds


class SharedRow(NamedTuple):
    """A fund's coverage alone, and when all the funds sell into one market."""

    fund: str
    scenario: str
    rcr: float
    rcr_shared: float
    matched_weight: float


@dataclass(frozen=True)
class Night:
    """Everything that a night found, in the order of its funds, before it is compared with any other."""

    plan: Plan
    outcomes: Sequence[Outcome]
    sources: Mapping[str, Sources]  # by the fund's file
    shared: Sequence[SharedRow]
    warnings: Sequence[Notice]  # about the night, and not one fund

    def with_warnings(self, *warnings: Notice) -> "Night":
        """The same, with more warnings."""
        return replace(self, warnings=[*self.warnings, *warnings])

    @property
    def scenarios(self) -> list[str]:
        """The names of those that any fund was run under, in the order in which they came."""
        return list(dict.fromkeys(row.scenario for outcome in self.outcomes for row in outcome.rows))

    @property
    def inputs(self) -> list[InputFile]:
        """Every file that it rests on."""
        own = (file for sources in self.sources.values() for file in sources.inputs)
        return list(dict.fromkeys([*self.plan.files.records, *own]))


def run_night(
    plan: Plan, jobs: int | None, scheduler: str | None, finished: Callable[[Assessed], None] = lambda _: None
) -> Night:
    """Run the funds, and tell `finished` of each. One that fails stops no other, but finding none is an error."""
    found: dict[int, Assessed] = {}
    try:
        with closing(SharedHoldings()) as ledger, closing(_assessed(plan, jobs, scheduler)) as running:
            for number, work in running:
                finished(work)
                if work.packed:
                    ledger.add(number, work.packed)
                found[number] = Assessed(work.outcome, work.sources, work.is_fund)  # without what is large
            found = dict(sorted(found.items()))
            outcomes = _without_namesakes({number: work.outcome for number, work in found.items() if work.is_fund})
            outcomes, shared = _among_the_others(outcomes, ledger)
    except OSError as error:
        hint = "Set TMPDIR to a folder that may be written to, and has room."
        raise InputError(f"the batch can't write its temporary files: {error.strerror or error}", hint=hint) from None
    if not outcomes:
        places = plan.search.unmatched or sorted({str(item.path.parent) for item in plan.search.funds})
        raise InputError(f"found no funds in {listing(places)}", hint="Check the path, or the batch file's `funds`.")
    sources = {work.outcome.file: work.sources for work in found.values() if work.is_fund}
    night = Night(plan, list(outcomes.values()), sources, shared, [])
    return night.with_warnings(*_not_run(night, list(found.values())))


def _assessed(plan: Plan, jobs: int | None, scheduler: str | None) -> Generator[tuple[int, Assessed], None, None]:
    if not plan.search.funds:
        return
    with cluster_pool(plan.job, scheduler) if scheduler else local_pool(plan.job, jobs or default_workers()) as pool:
        yield from run_funds(pool, plan.search.funds)


def _without_namesakes(outcomes: Mapping[int, Outcome]) -> dict[int, Outcome]:
    """Results know a fund by its name and the history by its id, so the second file to use either fails."""
    files: dict[tuple[str, str | None], str] = {}
    kept = dict(outcomes)
    for number, outcome in outcomes.items():
        claims = [("name", outcome.name), ("id", outcome.id or outcome.name)] if outcome.rows else []
        taken = next((claim for claim in claims if claim in files), None)
        if taken:
            key, text = taken
            kept[number] = outcome.failed(
                f"has the same {key} as {files[taken]}, '{text}'. Give each fund its own `{key}`."
            )
        else:
            files |= dict.fromkeys(claims, outcome.file)
    return kept


def _among_the_others(
    outcomes: Mapping[int, Outcome], ledger: SharedHoldings
) -> tuple[dict[int, Outcome], list[SharedRow]]:
    """Each fund keeps its part of a market under all its own scenarios, whichever the other holders are run under."""
    solvent = {number: [row for row in outcome.rows if not math.isnan(row.rcr)] for number, outcome in outcomes.items()}
    warned, found = dict(outcomes), []
    for number, shared in ledger.share([number for number, rows in solvent.items() if rows]):
        rows = solvent[number]
        for row, rcr in zip(rows, shared.rcr or [row.rcr for row in rows], strict=True):
            found.append(SharedRow(row.fund, row.scenario, row.rcr, rcr, shared.matched_weight))
        if shared.unconverted_weight:
            fact = (
                f"{percent(shared.unconverted_weight)} of it is also held by funds in another currency, with no "
                "quantities or exchange rate to compare by. Its coverage among the others leaves those funds out."
            )
            warned[number] = outcomes[number].with_warning(Notice("not-shared", fact))
    return warned, found


def _not_run(night: Night, assessed: Sequence[Assessed]) -> list[Notice]:
    """A warning for each file among the funds that is neither run nor plainly something else."""
    warnings = [notice for work in assessed if not work.is_fund for notice in work.outcome.warnings]
    read = [*(file.path for file in night.inputs), *map(str, filter(None, night.plan.destinations))]
    named = (file for work in assessed for file in work.sources.named_files)
    advice = "If it is a fund, name it in the batch's `funds`; if not, move it."
    return warnings + [
        Notice("not-run", f"{path} is among the funds, but is not run, and no fund uses it.", advice)
        for path in unexplained(night.plan.search.passed_over, read, named)
    ]
