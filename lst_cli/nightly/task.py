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
from lst_cli.limits.judge import Trial, judge_what_applies
from lst_cli.limits.metrics import RCR
from lst_cli.limits.rulebook import rulebook_of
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
from lst_cli.views.verdict import verdict_warnings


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
    verdict = judge_what_applies(fund, rulebook_of(fund, job.given))
    outcome.errors += [f"under the scenario '{name}': {error}" for name, error in verdict.refused.items()]
    outcome.warnings += verdict_warnings(verdict).warnings
    for trial in verdict.trials:
        outcome.rows.append(_row(fund, trial, dates, outcome.stale))
        outcome.checks += _checks(fund, trial)
    outcome.labels |= {one.bottleneck: one.bottleneck_label or "" for one in verdict.checks if one.bottleneck}
    curves = [CapacityCurve.of(trial.gauge.coverage) for trial in verdict.trials if trial.gauge]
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
    gauge, terms = trial.gauge, trial.every_check[0]
    slowest = RCR.bottleneck(gauge) if gauge else None
    return Row(
        fund=fund.name,
        scenario=trial.scenario.name,
        policy=terms.policy,
        rcr=gauge.coverage.rcr if gauge else math.nan,
        shortfall=gauge.coverage.shortfall if gauge else math.nan,
        time_to_liquidity=gauge.time_to_liquidity if gauge else math.nan,
        no_data_weight=gauge.case.no_data_weight if gauge else math.nan,
        holdings_date=dates[0],
        market_date=dates[1],
        status="stale" if stale else trial.status,
        redemption=gauge.case.redemption if gauge else math.nan,
        horizon=terms.horizon,
        assumed_weight=gauge.case.assumed_weight if gauge else math.nan,
        bottleneck=None if slowest is None else str(fund.entries.id[slowest]),
    )


def _checks(fund: Fund, trial: Trial) -> list[Check]:
    fields = ("scenario", "metric", "policy", "horizon", "value", "limit", "status", "bottleneck", "warn", "breach")
    return [
        Check(
            fund=fund.name,
            **{name: getattr(check, name) for name in fields},
            measured=check.status,
            stated=check.stated or check.metric == RCR.key,
        )
        for check in trial.checks
    ]
