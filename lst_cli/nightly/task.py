"""One fund under every scenario: the unit of a night's work. It returns errors as values, and writes nothing."""

import math
import os
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import InputFile, Notice
from lst_cli.engine.measures.coverage import Coverage
from lst_cli.funds.build.loading import build_fund, read_fund
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case, stress
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.models.fund import FundFile
from lst_cli.nightly.plan import FundPath, Job
from lst_cli.nightly.sharing import pack_fund
from lst_cli.readers.documents import YamlFile, is_document
from lst_cli.readers.input_files import InputFiles, recording
from lst_cli.result import plain
from lst_cli.verdict.caveats import data_warnings
from lst_cli.verdict.limits import MEASURES, SEVERITY, Check, judge
from lst_cli.version import __version__

_NOT_A_FUND = ("funds", "shocks", "redemption", "rules", "series")


class Row(NamedTuple):
    """One fund under one scenario, by the fund's own policy."""

    fund: str
    scenario: str
    policy: str
    rcr: float
    shortfall: float
    time_to_liquidity: float
    no_data_weight: float
    holdings_date: str | None
    market_date: str | None
    status: str
    redemption: float
    horizon: int
    assumed_weight: float
    bottleneck: str | None


@dataclass
class Outcome:
    """What came of one file. With `errors`, it failed, though some scenarios may still have rows."""

    file: str
    name: str | None = None
    is_fund: bool = True
    rows: list[Row] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    inputs: list[InputFile] = field(default_factory=list)
    packed: tuple[bytes, bytes] | None = None  # for the second pass, on shared capacity


def assess(job: Job, item: FundPath) -> Outcome:
    """Run one fund. Nothing that goes wrong with it escapes."""
    outcome, files = Outcome(str(item.path)), InputFiles()
    try:
        if job.version != __version__:
            raise InputError(f"the worker has lst {__version__}, but the batch is run by {job.version}")
        with recording(files):
            if fund := _load(job, item, outcome):
                _Assessment(job, fund, outcome).run()
    except InputError as error:
        outcome.errors.append(str(error))
    except Exception as error:
        outcome.errors.append(f"a bug in lst stopped this fund ({error!r}); run `lst rcr` on it to see where")
    prefix = os.path.join(job.folder, "") if job.folder.name else "\x00"  # noqa: PTH118 (for the trailing separator)
    outcome.errors = [text.replace(prefix, "") for text in outcome.errors]
    outcome.warnings = [Notice(one.code, one.message.replace(prefix, "")) for one in dict.fromkeys(outcome.warnings)]
    outcome.inputs = [InputFile(one.path.removeprefix(prefix), one.sha256) for one in files.records]
    return outcome


def _load(job: Job, item: FundPath, outcome: Outcome) -> Fund | None:
    path = job.folder / item.path
    if not is_document(path):
        return read_fund(path, job.additions)
    file = YamlFile(path)
    if item.found and any(key in file.tree for key in _NOT_A_FUND) and not {"positions", "holdings"} & file.tree.keys():
        outcome.is_fund = False
        return None
    name = file.tree.get("name")
    outcome.name = name if isinstance(name, str) and name else path.stem
    return build_fund(file.checked(FundFile), job.additions)


class _Assessment:
    def __init__(self, job: Job, fund: Fund, outcome: Outcome) -> None:
        self._job, self._fund, self._outcome = job, fund, outcome
        self._limits = [*(("batch", one) for one in job.limits), *(("fund", one) for one in fund.terms.limits)]
        dates = fund.market_dates
        self._market_date = min(filter(None, dates), default=None)
        outcome.name = fund.name
        outcome.warnings += fund.warnings
        self._stale = self._is_stale("holdings are", fund.as_of, job.max_age.holdings)
        if dates:
            dated = self._market_date if all(dates) else None
            self._stale |= self._is_stale("market data is", dated, job.max_age.market_data)

    def _is_stale(self, what: str, day: date | None, most: int | None) -> bool:
        run_date = self._fund.run_date
        if day and day > run_date:
            self._warn("dated-later", f"Its {what} of {day}, after the run's date of {run_date}.")
        if most is None or (day and np.busday_count(day, run_date) <= most):
            return False
        age = f"of {day}: {np.busday_count(day, run_date)} weekdays old, over the limit of {most}" if day else "undated"
        self._warn("stale", f"Stale: its {what} {age}.")
        return True

    def _warn(self, code: str, message: str) -> None:
        self._outcome.warnings.append(Notice(code, message))

    def run(self) -> None:
        coverages: list[Coverage] = []
        for scenario in self._job.scenarios:
            try:
                coverages.append(self._under(scenario, first=not coverages))
            except InputError as error:
                self._outcome.errors.append(f"under the scenario '{scenario.name}': {error}")
        for _, limit in self._limits:
            if limit.scenario and limit.scenario.casefold() not in self._job.aliases:
                self._warn(
                    "limit-not-checked",
                    f"Its limit on {limit.metric} names the scenario '{limit.scenario}', which is not run.",
                )
        self._outcome.packed = pack_fund(self._fund, coverages) if coverages else None

    def _under(self, scenario: Scenario, first: bool) -> Coverage:
        fund, outcome = self._fund, self._outcome
        case = stress(fund, scenario)
        coverage = case.coverage()
        outcome.warnings += [*case.provenance.warnings, *(data_warnings(case) if first else ())]
        slowest = case.portfolio.slowest(case.outflow, 1)
        row = Row(
            fund.name,
            scenario.name,
            case.policy,
            coverage.rcr,
            coverage.shortfall,
            coverage.time_to_liquidity(),
            case.no_data_weight,
            plain(fund.as_of),
            plain(self._market_date),
            "stale" if self._stale else "ok",
            case.redemption,
            case.horizon,
            case.assumed_weight,
            fund.entries.id[slowest[0]] if slowest.size else None,
        )
        checks = self._check(case, row)
        outcome.checks += checks
        outcome.rows.append(
            row._replace(status=max([row.status, *(check.status for check in checks)], key=SEVERITY.__getitem__))
        )
        return coverage

    def _check(self, case: Case, row: Row) -> list[Check]:
        checks, seen = [], Counter[str]()
        for owner, limit in self._limits:
            if limit.scenario and self._job.aliases.get(limit.scenario.casefold()) != row.scenario:
                continue
            policy, horizon = limit.policy or case.policy, limit.horizon or case.horizon
            as_in_row = (policy, horizon) == (case.policy, case.horizon)
            try:
                if as_in_row and limit.metric in Row._fields:
                    value = getattr(row, limit.metric)
                else:
                    value = MEASURES[limit.metric](
                        case if as_in_row else stress(self._fund, case.scenario, policy=policy, horizon=horizon)
                    )
            except InputError as error:
                value = math.nan
                self._warn("not-computed", f"{limit.metric} can't be computed, which breaches its limit: {error}")
            status, level = judge(limit, value)
            key = f"{owner} {limit.metric} {limit.policy or '-'} {limit.horizon or '-'}"
            seen[key] += 1
            found = row.fund, row.scenario, limit.metric, value, level, status
            checks.append(
                Check(*found, bottleneck=row.bottleneck, policy=policy, horizon=horizon, key=f"{key} {seen[key]}")
            )
        return checks
