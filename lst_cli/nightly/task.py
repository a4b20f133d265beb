"""One fund under every scenario: the unit of a night's work. It returns errors as values, and writes nothing."""

import hashlib
import math
import os
from datetime import date
from pathlib import Path

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile, Notice
from lst_cli.engine.measures.coverage import CapacityCurve
from lst_cli.funds.assembly.loading import build_fund, read_fund
from lst_cli.funds.fund import Fund
from lst_cli.limits.caveats import data_warnings
from lst_cli.limits.judge import SOLVENCY, Trial, is_floor, judge_scenario, not_checked, status_of
from lst_cli.models.fund import FundFile
from lst_cli.nightly.files.companions import read_companions
from lst_cli.nightly.finding import FundPath, files_named, is_no_fund, unknown_keys
from lst_cli.nightly.outcome import Check, Outcome, Row, Size
from lst_cli.nightly.plan import Job
from lst_cli.nightly.sharing import pack_fund
from lst_cli.readers.documents import CheckedFile, YamlFile, is_document
from lst_cli.readers.input_files import InputFiles, current, recording
from lst_cli.result import plain
from lst_cli.version import __version__


def assess(job: Job, item: FundPath) -> Outcome:
    """The work on one fund. Nothing that goes wrong with it escapes."""
    outcome, files = Outcome(str(item.path)), InputFiles(item.disk)
    try:
        with recording(files):
            _fill_in(job, item, outcome)
    except InputError as error:
        outcome.errors.append(str(error))
    except Exception as error:
        outcome.errors.append(f"a bug in lst stopped this fund ({error!r}); run `lst check` on it to see where")
    _note_inputs(job, files, outcome)
    return outcome


def _fill_in(job: Job, item: FundPath, outcome: Outcome) -> None:
    if job.version != __version__:
        raise InputError(f"the worker has lst {__version__}, but the batch is run by {job.version}")
    fund = load(job, item, outcome)
    if fund is None:
        return
    curves = _judge(job, fund, outcome)
    outcome.packed = pack_fund(fund, curves) if curves else None
    if job.keeps_inputs:
        outcome.digest = _digest(job, current())  # of what the figures rest on, which the next files are not
        read_companions(fund, current())


def load(job: Job, item: FundPath, outcome: Outcome) -> Fund | None:
    """The fund, or None if the file turns out to be no fund."""
    path = job.folder / item.path
    if not is_document(path):
        return read_fund(path, job.additions)
    file = _fund_file(job, item, path, outcome)
    return build_fund(file, job.additions) if file else None


def _fund_file(job: Job, item: FundPath, path: Path, outcome: Outcome) -> CheckedFile[FundFile] | None:
    """None if it is no fund's. The outcome gets the fund's name even if it then fails."""
    file = YamlFile(path)
    if job.looks_for_strays:
        outcome.named_files = files_named(file.tree, path, job.additions.run_date)
    if item.found and is_no_fund(file.tree):
        outcome.is_fund = False
        if keys := unknown_keys(file.tree):
            outcome.warn("not-run", f"It has no `positions` or `holdings`, and is no other kind of file: see {keys}.")
        return None
    outcome.name, outcome.id = (
        text if isinstance(text := file.tree.get(key), str) and text else None for key in ("name", "id")
    )
    return file.checked(FundFile)


def _digest(job: Job, files: InputFiles) -> str:
    hashes = [job.digest, *(one.sha256 for one in files.records)]
    return hashlib.sha256(" ".join(hashes).encode()).hexdigest()


def _note_inputs(job: Job, files: InputFiles, outcome: Outcome) -> None:
    """List what was read. Workers read by absolute paths, which results give relative to where the run started."""
    prefix = os.path.join(job.folder, "") if job.folder.name else "\x00"  # noqa: PTH118 (for the trailing separator)
    outcome.errors = [text.replace(prefix, "") for text in outcome.errors]
    outcome.warnings = [Notice(one.code, one.message.replace(prefix, "")) for one in dict.fromkeys(outcome.warnings)]
    outcome.inputs = [InputFile(one.path.removeprefix(prefix), one.sha256) for one in files.records]
    outcome.listings = {folder.removeprefix(prefix): names for folder, names in files.listings.items()}
    outcome.digest = outcome.digest or _digest(job, files)
    if job.keeps_inputs and outcome.is_fund:
        outcome.contents = files.contents


def _judge(job: Job, fund: Fund, outcome: Outcome) -> list[CapacityCurve]:
    """Give the outcome its rows, checks and warnings. Returns a curve for each scenario that the fund survives."""
    outcome.name, outcome.id, outcome.size = fund.name, fund.terms.id, _size(fund)
    outcome.warnings += fund.warnings
    _check_ages(job, fund, outcome)
    dates = plain(fund.as_of), plain(_market_date(fund))
    curves: list[CapacityCurve] = []
    for scenario in job.rulebook.scenarios:
        try:
            trial = judge_scenario(fund, scenario, job.rulebook)
        except InputError as error:
            outcome.errors.append(f"under the scenario '{scenario.name}': {error}")
            continue
        if gauge := trial.gauge:
            outcome.warnings += gauge.warnings
            outcome.warnings += () if curves else data_warnings(gauge.case)
            for one in gauge.payment_warnings:
                outcome.warn(one.code, " ".join(filter(None, [f"Under {scenario.name}:", one.opens, one.message])))
            curves.append(gauge.curve)
        outcome.warnings += trial.warnings
        row = _row(fund, trial, dates, outcome.stale)
        outcome.rows.append(row)
        outcome.checks += _checks(trial, row)
        if row.status != "ok":
            outcome.labels |= _labels(fund, trial)
    outcome.warnings += not_checked(fund, job.rulebook)
    if fund.reconciled is False:
        outcome.make_suspect("its holdings don't reconcile with what their file states. See `lst validate`.")
    return curves


def _size(fund: Fund) -> Size:
    weights = fund.portfolio.value / fund.net_assets
    no_data, assumed = (float(weights[rows].sum()) for rows in (fund.capacity.no_data, fund.capacity.assumed))
    return Size(fund.net_assets, int(np.count_nonzero(~fund.entries.is_remainder)), no_data, assumed)


def _market_date(fund: Fund) -> date | None:
    return min(filter(None, fund.market_dates), default=None)


def _check_ages(job: Job, fund: Fund, outcome: Outcome) -> None:
    ages = [("holdings are", fund.as_of, job.max_age.holdings)]
    if fund.market_dates:
        ages.append(("market data is", _market_date(fund) if all(fund.market_dates) else None, job.max_age.market_data))
    for what, day, most in ages:
        if day and day > fund.run_date:
            outcome.warn("dated-later", f"Its {what} of {day}, after the run's date of {fund.run_date}.")
        if most is None:
            continue
        if day is None:
            age = "undated"
        elif (weekdays := np.busday_count(day, fund.run_date)) > most:
            age = f"of {day}: {weekdays} weekdays old, over the limit of {most}"
        else:
            continue
        outcome.stale = True
        outcome.warn("stale", f"Stale: its {what} {age}.")


def _row(fund: Fund, trial: Trial, dates: tuple[str | None, str | None], stale: bool) -> Row:
    gauge = trial.gauge
    terms = gauge or trial.checks[0]
    return Row(
        fund=fund.name,
        scenario=trial.scenario.name,
        policy=terms.policy,
        rcr=gauge.value("rcr") if gauge else math.nan,
        shortfall=gauge.value("shortfall") if gauge else math.nan,
        time_to_liquidity=gauge.value("time_to_liquidity") if gauge else math.nan,
        no_data_weight=gauge.value("no_data_weight") if gauge else math.nan,
        holdings_date=dates[0],
        market_date=dates[1],
        status="stale" if stale else trial.status,
        redemption=gauge.redemption if gauge else math.nan,
        horizon=terms.horizon,
        assumed_weight=gauge.value("assumed_weight") if gauge else math.nan,
        bottleneck=gauge.bottleneck("rcr") if gauge else None,
    )


def _labels(fund: Fund, trial: Trial) -> dict[str, str]:
    """The bottleneck of each failing check as a reader knows it, by its id."""
    failing = (one for one in trial.checks if one.status != "ok" and not one.fault and one.metric != SOLVENCY)
    rows = (one.gauge.bottleneck_row(one.metric) for one in failing if one.gauge)
    return {str(fund.entries.id[row]): fund.label(row) for row in rows if row is not None}


def _checks(trial: Trial, row: Row) -> list[Check]:
    """The judge's checks as records. Of several limits with one key, the strictest counts."""
    checks: dict[tuple[str, str], Check] = {}
    for one in trial.checks:
        as_in_row = one.metric == "rcr" and one.gauge is trial.gauge
        check = Check(
            fund=row.fund,
            scenario=one.scenario,
            metric=one.metric,
            policy=one.policy,
            horizon=one.horizon,
            value=one.value,
            limit=one.level,
            status=one.status,
            bottleneck=row.bottleneck if as_in_row else one.bottleneck,
            warn=one.limit.warn,
            breach=one.limit.breach,
            measured=one.status,
            stated=one.owner != "always",
        )
        if other := checks.get(check.key):
            strictest = max if is_floor(one.metric) else min
            warn, breach = (
                strictest((level for level in pair if level is not None), default=None)
                for pair in ((check.warn, other.warn), (check.breach, other.breach))
            )
            status, level = status_of(one.limit.model_copy(update={"warn": warn, "breach": breach}), one.value)
            check = check._replace(warn=warn, breach=breach, limit=level, status=status, measured=status)
        checks[check.key] = check
    return list(checks.values())
