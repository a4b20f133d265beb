"""`lst batch`: every fund under every scenario, against their limits, with nobody watching."""

import json
from contextlib import ExitStack
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

from lst_cli.analyses.monitor.night_result import night_result, weakest_funds
from lst_cli.analyses.shared.inputs import path_of, run_date
from lst_cli.analyses.shared.options import AsOfOption, AssumptionsOption, File, MarketDataOption, ScenariosOption
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.models.scalars import Numeric, Text
from lst_cli.nightly import database, records
from lst_cli.nightly.folder import Draft, last_nights_funds
from lst_cli.nightly.night import Night, run_night
from lst_cli.nightly.plan import make_plan
from lst_cli.nightly.progress import show_progress
from lst_cli.result import Result, plain
from lst_cli.version import __version__

_TREND_NIGHTS = 60


@command
def batch(
    source: Annotated[File, Option("A batch file, or a folder of fund files.", "FILE|FOLDER")],
    *,
    out: Annotated[File | None, Option("Write a dated folder of results here.", "DIR")] = None,
    history: Annotated[File | None, Option("Add the run to this SQLite history.", "FILE")] = None,
    as_of: AsOfOption = None,
    scenario: ScenariosOption = None,
    market_data: MarketDataOption = None,
    assumptions: AssumptionsOption = None,
    jobs: Annotated[
        Annotated[int, Numeric(low=1, high=1024, whole=True)] | None,
        Option("Local processes. Default: one a processor.", "N"),
    ] = None,
    scheduler: Annotated[Text | None, Option("Run on this Dask scheduler instead.", "ADDRESS")] = None,
    quiet: Annotated[bool, Option("Print nothing unless something needs a person.")] = False,
) -> Result:
    """Run every fund under every scenario, and check their limits. Made for cron.

    Exits 3 if a limit is breached, and 4 if some fund failed or is stale; the others are still written.

    Example: lst batch nightly.yaml --out results --history history.sqlite --quiet
    """
    started, dates = datetime.now(UTC).isoformat(timespec="seconds"), {"as_of": as_of}
    flags = {"scenario": scenario, "market_data": market_data, "assumptions": assumptions}
    plan = make_plan(path_of(source, dates), run_date(dates), flags)
    folder, store = path_of(out, dates) if out else plan.out, path_of(history, dates) if history else plan.history
    if store and store.exists():
        with database.reading(store):  # a history that can't be used is refused before the work, not after
            pass
    with ExitStack() as stack:
        draft = stack.enter_context(Draft(folder, plan.run_date)) if folder else None
        night = run_night(plan, jobs, scheduler, (lambda *_: None) if quiet else show_progress)
        if folder:
            night.miss(last_nights_funds(folder, plan.run_date, plan.name))
        options = {
            "source": source,
            "out": folder,
            "history": store,
            "jobs": jobs,
            "scheduler": scheduler,
            "quiet": quiet,
        }
        result = _record(
            night,
            draft,
            store,
            {"started": started, "options": options | flags | {"scenario": [one.name for one in plan.job.scenarios]}},
        )
        if draft:
            draft.publish()
    return replace(result, silent=quiet and result.silent)


def _record(night: Night, draft: Draft | None, store: Path | None, manifest: dict[str, Any]) -> Result:
    """The history's transaction stays open while the folder is written, so that a failure of either leaves neither."""
    with ExitStack() as stack:
        trend = []
        if store:
            connection = stack.enter_context(database.writing(store))
            manifest["run"] = records.store(connection, night, manifest["started"])
            trend = records.lowest_coverage(
                connection, weakest_funds(night.rows), night.plan.run_date.isoformat(), _TREND_NIGHTS
            )
        result = night_result(night, trend)
        if draft:
            draft.write_result(result)
            manifest = {
                "version": __version__,
                "batch": night.plan.name,
                "as_of": plain(night.plan.run_date),
                **manifest,
            }
            manifest |= {
                "exit_code": result.exit_code,
                "funds": night.funds,
                "inputs": list(map(asdict, result.inputs)),
            }
            draft.write("manifest.json", [json.dumps(manifest, indent=1, default=str).encode(), b"\n"])
    return result
