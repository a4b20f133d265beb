"""Carries out a plan: every fund, then the second pass on shared capacity."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import InputFile, Notice
from lst_cli.nightly.finding import unexplained
from lst_cli.nightly.outcome import Change, Check, Outcome, Row
from lst_cli.nightly.plan import Plan
from lst_cli.nightly.sharing import SharedHoldings
from lst_cli.nightly.workers.cluster import cluster_pool
from lst_cli.nightly.workers.pools import default_workers, local_pool, run_funds


class SharedRow(NamedTuple):
    """A fund's coverage alone, and when all the funds sell into one market."""

    fund: str
    scenario: str
    rcr: float
    rcr_shared: float
    matched_weight: float


class Failure(NamedTuple):
    """A file that could not be run, or a pattern that found none."""

    file: str
    message: str
    fund: str | None
    since: str | None  # the first of the nights in a row on which it has failed, if there is a history


@dataclass
class Night:
    """Everything that a night found, in the order of its funds."""

    plan: Plan
    outcomes: list[Outcome]
    others: list[Outcome] = field(default_factory=list)  # files among the funds that turned out to be none
    shared: list[SharedRow] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)  # about the night, and not one fund
    empty_since: dict[str, str] = field(default_factory=dict)  # for each pattern that finds no fund
    warned_before: frozenset[str] = frozenset()  # the messages of such warnings on the night before

    @property
    def rows(self) -> list[Row]:
        """One for each fund and scenario."""
        return [row for outcome in self.outcomes for row in outcome.rows]

    @property
    def checks(self) -> list[Check]:
        """One for each fund, scenario and limit."""
        return [check for outcome in self.outcomes for check in outcome.checks]

    @property
    def failures(self) -> list[Failure]:
        """The funds that failed, then the places that have none."""
        failed = [one for one in self.outcomes if one.errors]
        return [Failure(one.file, "\n".join(one.errors), one.name, one.failing_since) for one in failed] + [
            Failure(place, "no fund was found here", None, self.empty_since.get(place))
            for place in self.plan.search.unmatched
        ]

    def count(self, status: str) -> int:
        """How many limits have this status. One on missing or assumed data counts once for all scenarios."""
        return len({check.counted_as for check in self.checks if check.status == status})

    @property
    def exit_code(self) -> int:
        """4 if it is incomplete or in doubt, else 3 for a breach, else 0."""
        if self.failures or any(one.stale or one.suspect for one in self.outcomes):
            return 4
        return 3 if self.count("breach") else 0

    @property
    def inputs(self) -> list[InputFile]:
        """Every file that it rests on."""
        own = (one for outcome in self.outcomes for one in outcome.inputs)
        return list(dict.fromkeys([*self.plan.files.records, *own]))


def run_night(
    plan: Plan, jobs: int | None, scheduler: str | None, finished: Callable[[Outcome], None] = lambda _: None
) -> Night:
    """Run the funds, and tell `finished` of each. One that fails stops no other, but finding none is an error."""
    found: dict[int, Outcome] = {}
    try:
        with closing(SharedHoldings()) as ledger, closing(_outcomes(plan, jobs, scheduler)) as running:
            for number, outcome in running:
                finished(outcome)
                if outcome.packed:
                    ledger.add(number, outcome.packed)
                found[number], outcome.packed, outcome.contents = outcome, None, {}
            outcomes = {number: found[number] for number in sorted(found) if found[number].is_fund}
            if not outcomes:
                places = plan.search.unmatched or sorted({str(one.path.parent) for one in plan.search.funds})
                hint = "Check the path, or the batch file's `funds`."
                raise InputError(f"found no funds in {listing(places)}", hint=hint)
            night = Night(plan, list(outcomes.values()), [found[one] for one in sorted(found.keys() - outcomes.keys())])
            _refuse_namesakes(night.outcomes)
            _share(night, ledger, outcomes)
    except OSError as error:
        hint = "Set TMPDIR to a folder that may be written to, and has room."
        raise InputError(f"the batch can't write its temporary files: {error.strerror or error}", hint=hint) from None
    night.warnings += _not_run(night)
    return night


def _outcomes(plan: Plan, jobs: int | None, scheduler: str | None) -> Generator[tuple[int, Outcome], None, None]:
    if not plan.search.funds:
        return
    with cluster_pool(plan.job, scheduler) if scheduler else local_pool(plan.job, jobs or default_workers()) as pool:
        yield from run_funds(pool, plan.search.funds)


def _refuse_namesakes(outcomes: list[Outcome]) -> None:
    """Results know a fund by its name and the history by its id, so the second file to use either fails."""
    files: dict[tuple[str, str | None], str] = {}
    for outcome in outcomes:
        own = [("name", outcome.name), ("id", outcome.id or outcome.name)] if outcome.rows else []
        if taken := next((key for key in own if key in files), None):
            key, text = taken
            outcome.errors.append(f"has the same {key} as {files[taken]}, '{text}'. Give each fund its own `{key}`.")
            outcome.rows, outcome.checks, outcome.warnings = [], [], []
            outcome.size, outcome.stale, outcome.suspect = None, False, False
        else:
            files |= dict.fromkeys(own, outcome.file)


def _share(night: Night, ledger: SharedHoldings, outcomes: dict[int, Outcome]) -> None:
    solvent = {number: [row for row in one.rows if not math.isnan(row.rcr)] for number, one in outcomes.items()}
    for number, shared in ledger.share([number for number, rows in solvent.items() if rows]):
        rows = solvent[number]
        for row, rcr in zip(rows, shared.rcr or [row.rcr for row in rows], strict=True):
            night.shared.append(SharedRow(row.fund, row.scenario, row.rcr, rcr, shared.matched_weight))
        if shared.unconverted_weight:
            outcomes[number].warn(
                "not-shared",
                f"{percent(shared.unconverted_weight)} of it is also held by funds in another currency, with no "
                "quantities or exchange rate to compare by. The shared coverage leaves those funds out.",
            )


def _not_run(night: Night) -> list[Notice]:
    """A warning for each file among the funds that is neither run nor plainly something else."""
    warnings = [
        Notice(one.code, f"{other.file} is not run. {one.message}") for other in night.others for one in other.warnings
    ]
    read = [*(one.path for one in night.inputs), *map(str, filter(None, night.plan.destinations))]
    named = (file for outcome in (*night.outcomes, *night.others) for file in outcome.named_files)
    advice = "If it is a fund, name it in the batch's `funds`; if not, move it."
    return warnings + [
        Notice("not-run", f"{path} is among the funds, but is not run, and no fund uses it.", advice)
        for path in unexplained(night.plan.search.passed_over, read, named)
    ]
