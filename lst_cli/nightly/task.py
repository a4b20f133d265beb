"""One fund under its scenarios: the unit of a night's work. It returns errors as values, and writes nothing."""

import hashlib
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.engine.measures.coverage import CapacityCurve
from lst_cli.funds.assembly.loading import build_fund, read_fund
from lst_cli.funds.fund import Fund
from lst_cli.funds.settings import settings_of
from lst_cli.histories.records import Outcome, Row, Size
from lst_cli.limits import wording
from lst_cli.limits.judge import Trial, Verdict, judge_what_applies
from lst_cli.limits.metrics import RCR
from lst_cli.limits.rulebook import rulebook_of
from lst_cli.models.batch import MaxAge
from lst_cli.models.fund import FundFile
from lst_cli.nightly.briefing import brief_of
from lst_cli.nightly.files.archive import read_companions
from lst_cli.nightly.finding import FundPath, files_named, is_no_fund, unknown_keys
from lst_cli.nightly.plan import Job
from lst_cli.nightly.sharing import pack_fund
from lst_cli.readers.documents import YamlFile, is_document
from lst_cli.readers.input_files import InputFiles, recording
from lst_cli.result import plain
from lst_cli.version import __version__
from lst_cli.views.verdict import verdict_warnings


class Sources(NamedTuple):
    """What the work on one file read."""

    inputs: Sequence[InputFile]
    listings: Mapping[str, list[str]]  # the names in each folder that it looked into
    named_files: Sequence[str] = ()  # whether it read them or not
    lost: bool = False  # with its worker, so that nothing is known of what it read


@dataclass(frozen=True)
class Assessed:
    """What a worker sends back of one file."""

    outcome: Outcome
    sources: Sources
    is_fund: bool = True
    contents: Mapping[str, bytes] = field(default_factory=dict)  # its inputs by hash, on their way to the archive
    packed: tuple[bytes, bytes] | None = None  # for the second pass, on shared capacity


def assess(job: Job, item: FundPath) -> Assessed:
    """The work on one fund. Nothing that goes wrong with it escapes, and a fund that fails keeps its name."""
    outcome = Outcome(str(item.path))
    files = InputFiles(item.disk)
    path = job.folder / item.path
    named_files, packed, digest = [], None, ""
    try:
        with recording(files):
            if job.version != __version__:
                raise InputError(f"the worker has lst {__version__}, but the batch is run by {job.version}")
            file = YamlFile(path) if is_document(path) else None
            if file:
                named_files = files_named(file.tree, path, job.additions.run_date) if job.looks_for_strays else []
                if item.found and is_no_fund(file.tree):
                    return Assessed(_passed_over(outcome, file), _sources(job, files, named_files), is_fund=False)
                outcome = replace(outcome, name=_text_in(file, "name"), id=_text_in(file, "id"))
            fund = build_fund(file.checked(FundFile), job.additions) if file else read_fund(path, job.additions)
            outcome = replace(outcome, name=fund.name, id=fund.terms.id)
            verdict = judge_what_applies(fund, rulebook_of(fund, job.given))
            outcome = _judged(outcome, verdict, job.max_age)
            curves = [CapacityCurve.of(trial.gauge.coverage) for trial in verdict.trials if trial.gauge]
            packed = pack_fund(fund, curves) if curves else None
            digest = _digest(job, files)  # of what the figures rest on, which the next files are not
            settings = settings_of(fund, verdict.rulebook.scenarios, job.given.terms.cost_terms, job.settings)
            outcome = replace(outcome, settings=settings)
            if job.keeps_inputs:
                read_companions(fund, files)
    except InputError as error:
        outcome = outcome.failed(str(error))
    except Exception as error:
        outcome = outcome.failed(f"a bug in lst stopped this fund ({error!r}); run `lst check` on it to see where")
    outcome = replace(_with_short_paths(outcome, _prefix(job)), digest=digest or _digest(job, files))
    contents = files.contents if job.keeps_inputs else {}
    return Assessed(outcome, _sources(job, files, named_files), contents=contents, packed=packed)


def _text_in(file: YamlFile, key: str) -> str | None:
    text = file.tree.get(key)
    return text if isinstance(text, str) and text else None


def _passed_over(outcome: Outcome, file: YamlFile) -> Outcome:
    keys = unknown_keys(file.tree)
    fact = f"{outcome.file} is not run. It has no `positions` or `holdings`, and is no other kind of file: see {keys}."
    return outcome.with_warning(Notice("not-run", fact)) if keys else outcome


def _digest(job: Job, files: InputFiles) -> str:
    hashes = [job.digest, *(record.sha256 for record in files.records)]
    return hashlib.sha256(" ".join(hashes).encode()).hexdigest()


def _prefix(job: Job) -> str:
    """Workers read by absolute paths, which results give relative to where the run started."""
    return os.path.join(job.folder, "") if job.folder.name else "\x00"  # noqa: PTH118 (for the trailing separator)


def _sources(job: Job, files: InputFiles, named_files: Sequence[str]) -> Sources:
    prefix = _prefix(job)
    inputs = [InputFile(record.path.removeprefix(prefix), record.sha256) for record in files.records]
    listings = {folder.removeprefix(prefix): names for folder, names in files.listings.items()}
    return Sources(inputs, listings, named_files)


def _with_short_paths(outcome: Outcome, prefix: str) -> Outcome:
    """Its warnings also lose their sentences for the answer, since a night's is about all the funds."""
    warnings = [
        replace(
            notice, fact=notice.fact.replace(prefix, ""), advice=notice.advice.replace(prefix, ""), opens="", closes=""
        )
        for notice in outcome.warnings
    ]
    return replace(outcome, errors=[text.replace(prefix, "") for text in outcome.errors], warnings=warnings)


def _judged(outcome: Outcome, verdict: Verdict, max_age: MaxAge) -> Outcome:
    fund = verdict.fund
    on_ages = _age_warnings(fund, max_age)
    warnings = [*fund.warnings, *verdict_warnings(verdict).warnings, *on_ages]
    if verdict.status == "unproven" and fund.reconciled is not False:
        fact = f"Its pass is unproven: {wording.unknown_phrase(verdict.deciding, verdict)}."
        warnings.append(Notice("unproven", fact, wording.what_to_supply(verdict)))
    dates = plain(fund.as_of), plain(_market_date(fund))
    outcome = replace(
        outcome,
        size=_size(fund),
        stale=any(notice.code == "stale" for notice in on_ages),
        rows=[_row(fund, trial, *dates) for trial in verdict.trials],
        checks=verdict.checks,
        brief=brief_of(verdict),
        errors=[f"under the scenario '{name}': {error}" for name, error in verdict.refused.items()],
        warnings=Provenance.of(warnings, fund.provenance.acknowledged).warnings,
        acknowledged=fund.provenance.acknowledged,
    )
    if fund.reconciled is False:
        return outcome.made_suspect("its holdings don't reconcile with what their file states.", "See `lst validate`.")
    return outcome


def _size(fund: Fund) -> Size:
    weights = fund.portfolio.value / fund.net_assets
    no_data, assumed = (float(weights[rows].sum()) for rows in (fund.capacity.no_data, fund.capacity.assumed))
    return Size(fund.net_assets, int(np.count_nonzero(~fund.entries.is_remainder)), no_data, assumed)


def _market_date(fund: Fund) -> date | None:
    return min(filter(None, fund.market_dates), default=None)


def _age_warnings(fund: Fund, max_age: MaxAge) -> list[Notice]:
    warnings = []
    ages = [("holdings are", fund.as_of, max_age.holdings)]
    if fund.market_dates:
        ages.append(("market data is", _market_date(fund) if all(fund.market_dates) else None, max_age.market_data))
    for what, day, most in ages:
        if day and day > fund.run_date:
            warnings.append(Notice("dated-later", f"Its {what} of {day}, after the run's date of {fund.run_date}."))
        if most is None:
            continue
        if day is None:
            warnings.append(Notice("stale", f"Its {what} undated, and so stale."))
            continue
        age = fund.calendar.age_over(most, day, fund.run_date)
        if age:
            fact = f"Its {what} stale: of {day}, which is {age} business days old, over the limit of {most}."
            warnings.append(Notice("stale", fact))
    return warnings


def _bottleneck(fund: Fund, trial: Trial) -> str | None:
    """That of coverage by the fund's own policy, which the judge has found already if it is limited."""
    usual = trial.every_check[0]
    for check in trial.checks:
        if (check.metric, check.policy, check.horizon) == (RCR.key, usual.policy, usual.horizon):
            return check.bottleneck
    row = RCR.bottleneck(trial.gauge) if trial.gauge else None
    return None if row is None else str(fund.entries.id[row])


def _row(fund: Fund, trial: Trial, holdings_date: str | None, market_date: str | None) -> Row:
    gauge, terms = trial.gauge, trial.every_check[0]
    return Row(
        fund=fund.name,
        scenario=trial.scenario.name,
        policy=terms.policy,
        rcr=gauge.coverage.rcr if gauge else math.nan,
        shortfall=gauge.coverage.shortfall if gauge else math.nan,
        time_to_liquidity=gauge.time_to_liquidity if gauge else math.nan,
        no_data_weight=gauge.case.no_data_weight if gauge else math.nan,
        holdings_date=holdings_date,
        market_date=market_date,
        status=trial.status,
        redemption=gauge.case.redemption if gauge else math.nan,
        horizon=terms.horizon,
        assumed_weight=gauge.case.assumed_weight if gauge else math.nan,
        bottleneck=_bottleneck(fund, trial),
        basis=trial.basis,
    )
