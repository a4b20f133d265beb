"""Carries out a plan: every fund, then the second pass on shared capacity."""

from collections.abc import Callable
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import gettempdir

from lst_cli.core.atomic_write import cannot_write
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing, percent
from lst_cli.core.provenance import Notice
from lst_cli.nightly.cluster import cluster_pool
from lst_cli.nightly.plan import Plan
from lst_cli.nightly.pools import default_workers, local_pool, run_funds
from lst_cli.nightly.sharing import Ledger
from lst_cli.nightly.task import Outcome, Row
from lst_cli.verdict.limits import Check


@dataclass
class Night:
    """Everything that a night found, in the order of its funds."""

    plan: Plan
    outcomes: list[Outcome]
    shared: list[tuple[str, str, float, float, float]] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        """One for each fund and scenario."""
        return [row for outcome in self.outcomes for row in outcome.rows]

    @property
    def checks(self) -> list[Check]:
        """One for each fund, scenario and limit."""
        return [check for outcome in self.outcomes for check in outcome.checks]

    @property
    def errors(self) -> list[tuple[str, str]]:
        """The file and the message of each fund that failed."""
        return [(outcome.file, "\n".join(outcome.errors)) for outcome in self.outcomes if outcome.errors]

    @property
    def funds(self) -> dict[str, str]:
        """The name of each fund that has one, by its file."""
        return {outcome.file: outcome.name for outcome in self.outcomes if outcome.name}

    def miss(self, earlier: dict[str, str]) -> None:
        """Note which of an earlier night's funds, given by file, are neither here nor among the failures."""
        names, failed = set(self.funds.values()), {Path(file).name for file, _ in self.errors}
        lost = [name for file, name in earlier.items() if name not in names and Path(file).name not in failed]
        self.gone = sorted({*self.gone, *lost})


def run_night(plan: Plan, jobs: int | None, scheduler: str | None, progress: Callable[[int, int], None]) -> Night:
    """Run the funds. One that fails never stops the others, but finding none at all is an error."""
    found: dict[int, Outcome] = {}
    try:
        with closing(Ledger()) as ledger:
            if plan.funds:
                workers = jobs or default_workers()
                pools = (
                    cluster_pool(plan.job, scheduler)
                    if scheduler
                    else nullcontext((local_pool(plan.job, workers), workers))
                )
                with pools as (pool, workers):
                    for number, outcome in run_funds(pool, plan.funds, workers):
                        if outcome.packed:
                            ledger.add(number, outcome.packed)
                        found[number], outcome.packed = outcome, None
                        progress(len(found), len(plan.funds))
            outcomes = {number: found[number] for number in sorted(found) if found[number].is_fund}
            if not outcomes:
                places = plan.unmatched or sorted({str(one.path.parent) for one in plan.funds})
                raise InputError(
                    f"found no funds in {listing(places)}", hint="Check the path, or the batch file's `funds`."
                )
            _refuse_namesakes(list(outcomes.values()))
            unmatched = [Outcome(place, errors=["no fund was found here"]) for place in plan.unmatched]
            night = Night(plan, [*outcomes.values(), *unmatched])
            _share(night, ledger, outcomes)
    except OSError as error:
        raise cannot_write(Path(gettempdir()), error) from None
    return night


def _refuse_namesakes(outcomes: list[Outcome]) -> None:
    """A name identifies a fund in the history, so the second file to use one fails."""
    files: dict[str, str] = {}
    for outcome in outcomes:
        if outcome.name and outcome.rows and files.setdefault(outcome.name, outcome.file) != outcome.file:
            outcome.errors.append(
                f"has the same name as {files[outcome.name]}, '{outcome.name}'. Give each fund its own `name`."
            )
            outcome.rows, outcome.checks, outcome.warnings = [], [], []


def _share(night: Night, ledger: Ledger, outcomes: dict[int, Outcome]) -> None:
    for number, shared in ledger.share([number for number, outcome in outcomes.items() if outcome.rows]):
        outcome = outcomes[number]
        for row, rcr in zip(outcome.rows, shared.rcr or [row.rcr for row in outcome.rows]):
            night.shared.append((row.fund, row.scenario, row.rcr, rcr, shared.matched_weight))
        if shared.unconverted_weight:
            message = (
                f"{percent(shared.unconverted_weight)} of it is also held by funds in another currency, with "
                "no quantities "
                "or exchange rate to compare by. `rcr_shared` leaves those funds out."
            )
            outcome.warnings.append(Notice("not-shared", message))
