"""`lst batch`: every fund under every scenario, against their limits, with nobody watching."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from lst_cli.commands.monitor.night_result import night_result
from lst_cli.commands.shared.inputs import path_of, run_date
from lst_cli.commands.shared.options import AsOfOption, AssumptionsOption, File, MarketDataOption, ScenariosOption
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.atomic_write import check_file
from lst_cli.core.errors import InputError
from lst_cli.models.base import listed
from lst_cli.models.scalars import DATE, Numeric, Share, Text
from lst_cli.nightly.files.folder import RESULT_FILES, dated_folders
from lst_cli.nightly.files.manifest import MANIFEST
from lst_cli.nightly.finding import find_funds
from lst_cli.nightly.plan import BatchFlags, Destinations, destinations_of, make_plan, read_batch_file
from lst_cli.nightly.recording import RunOptions, run_and_record
from lst_cli.nightly.workers.pools import leave_if_starting_worker
from lst_cli.readers.paths import resolve
from lst_cli.result import Result

JobsOption = Annotated[
    Annotated[int, Numeric(low=1, high=1024, whole=True)] | None,
    Option("Local processes. Default: one a processor.", "N"),
]
_COSTS = "Costs"


@command
def batch(
    source: Annotated[File, Option("A batch file, or a folder of fund files.", "FILE|FOLDER")],
    *,
    out: Annotated[File | None, Option("Write a dated folder of results here.", "DIR")] = None,
    history: Annotated[File | None, Option("Add the run to this SQLite history.", "FILE")] = None,
    archive: Annotated[File | None, Option("Keep every input here, for `lst replay` and `lst explain`.", "DIR")] = None,
    as_of: AsOfOption = None,
    scenario: ScenariosOption = None,
    market_data: MarketDataOption = None,
    assumptions: AssumptionsOption = None,
    max_cost: Annotated[
        Share | None, Option("Sell no faster than this cost allows. Default: each scenario's.", "RATE", panel=_COSTS)
    ] = None,
    cost_model: Annotated[
        File | None,
        Option("sqrl, benchmarks, or a file of coefficients. Default: each fund's.", "NAME|FILE", panel=_COSTS),
    ] = None,
    explicit_cost: Annotated[
        Share | None, Option("Brokerage and taxes, as a share of each sale.", "RATE", panel=_COSTS)
    ] = None,
    accept: Annotated[
        str | Sequence[str] | None, Option("Take this fund's move beyond `max_change` as real.", "FUND", each=Text)
    ] = None,
    jobs: JobsOption = None,
    scheduler: Annotated[Text | None, Option("Run on this Dask scheduler instead.", "ADDRESS")] = None,
    quiet: Annotated[
        bool, Option("Print only what needs a person: what is new, then a line for what continues.")
    ] = False,
) -> Result:
    """Run every fund under its scenarios, and check its limits. Made for cron.

    Exits 4 if some fund failed, is stale or is suspect; else 3 if a limit is breached; else 4 if a pass is unproven.

    Example: lst batch nightly.yaml --out results --history history.sqlite --archive archive --quiet
    """
    leave_if_starting_worker()
    dates = {"as_of": as_of}
    flags = BatchFlags(
        scenario=listed(scenario or ()),
        market_data=listed(market_data or ()),
        assumptions=listed(assumptions or ()),
        cost_model=str(cost_model) if cost_model else None,
        explicit_cost=explicit_cost,
        max_cost=max_cost,
    )
    destinations = Destinations(*(path_of(place, dates) if place else None for place in (out, history, archive)))
    plan = make_plan(path_of(source, dates), run_date(dates), flags, destinations)
    options = RunOptions(jobs, scheduler, quiet, listed(accept or ()))
    return run_and_record(plan, options, partial(night_result, quiet=quiet))


def check_output(output: Path, values: Mapping[str, Any]) -> None:
    """Refuse an `--output` that can't be written, or must not be. `values` are the command's, as they were typed."""
    check_file(output)
    try:
        dates = {"as_of": DATE.parse(values["as_of"])} if values.get("as_of") else {}
    except ValueError:  # which the command itself refuses
        return
    given = Destinations(*(path_of(values[key], dates) if values.get(key) else None for key in Destinations._fields))
    if values.get("source"):
        _refuse_own_path(output, path_of(values["source"], dates), run_date(dates), given)


def _refuse_own_path(output: Path, source: Path, run_date: date, given: Destinations) -> None:
    """Refuse the batch file, its funds, its log, its history and folders, and the files that earlier nights wrote."""
    terms, folder, _ = read_batch_file(source)
    destinations, target = destinations_of(terms, folder, run_date, given), output.resolve()
    own = [source, *filter(None, destinations), *([resolve(terms.log, folder, run_date)] if terms.log else [])]
    if target.exists():
        own += [fund.path for fund in find_funds(terms.funds, folder, run_date).funds]
        if destinations.out and target.name in (MANIFEST, *RESULT_FILES):
            own += [night / target.name for runs in dated_folders(destinations.out).values() for night in runs]
    if any(path.resolve() == target for path in own):
        raise InputError(
            "is one of the batch's own paths, and would be lost", file=str(output), hint="Choose another name."
        )
