"""The one judge: a fund's figures against its limits, scenario by scenario."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, cast

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Notice
from lst_cli.engine.policies import Policy
from lst_cli.engine.statistics.monitoring import standing
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.balance_sheet import WipedOut
from lst_cli.funds.stress.costing import MissingCostData
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.limits.metrics import Gauge
from lst_cli.limits.rulebook import OwnedLimit, Owner, Rulebook, StressTerms
from lst_cli.models.limits import METRICS, Limit
from lst_cli.models.scenario import ScenarioFile

Status = Literal["ok", "warn", "breach"]
STATUSES: tuple[Status, ...] = ("ok", "warn", "breach")

SOLVENCY = "net_assets"  # the metric of the check that a fund fails when a scenario wipes it out
_SOLVENT = OwnedLimit("always", Limit.model_construct(metric=SOLVENCY, breach=0.0))
_PAYS_ON_TIME = OwnedLimit("always", Limit.model_construct(metric="missed_payments", warn=0.0))


def worst(statuses: Iterable[Status]) -> Status:
    """The gravest of some statuses; `ok` if there are none."""
    return max(statuses, key=STATUSES.index, default="ok")


def is_floor(metric: str) -> bool:
    """Whether more of a metric is better."""
    return metric == SOLVENCY or METRICS[metric].floor


def status_of(limit: Limit, value: float) -> tuple[Status, float | None]:
    """A value's status, and the level that sets it. A value at its level passes; "never" and NaN do not."""
    status, level = standing(value, limit.warn, limit.breach, is_floor(limit.metric))
    return cast(Status, status), level


@dataclass(frozen=True)
class LimitCheck:
    """One limit under one scenario."""

    scenario: str
    owner: Owner
    limit: Limit
    policy: Policy
    horizon: int
    value: float  # NaN if it can't be computed
    level: float | None  # the level that sets the status
    status: Status
    fault: str = ""  # why the value can't be computed
    lacks_cost_data: bool = False  # whether that is for want of a spread or a volatility
    gauge: Gauge | None = field(default=None, repr=False, compare=False)  # None if there is no case to measure

    @property
    def metric(self) -> str:
        """What the limit is on."""
        return self.limit.metric

    @property
    def bottleneck(self) -> str | None:
        """The id of the position that limits this very metric. It is worked out when asked for."""
        if self.gauge is None or self.metric == SOLVENCY:
            return None
        return self.gauge.bottleneck("rcr" if self.fault else self.metric)


@dataclass(frozen=True)
class Trial:
    """One fund under one scenario. It has a `gauge` on its case, unless it is `wiped_out`."""

    scenario: Scenario
    checks: tuple[LimitCheck, ...]
    gauge: Gauge | None = None
    wiped_out: WipedOut | None = None

    @property
    def status(self) -> Status:
        """The gravest status among its checks."""
        return worst(check.status for check in self.checks)

    @property
    def warnings(self) -> list[Notice]:
        """Why any of its figures could not be computed."""
        if self.wiped_out:
            return [Notice("wiped-out", f"A breach, whatever the limits: {self.wiped_out.problems[0].message}.")]
        return [
            Notice("not-computed", f"{check.metric} can't be computed, which breaches its limit: {check.fault}")
            for check in self.checks
            if check.fault
        ]


@dataclass(frozen=True)
class Verdict:
    """A fund under every scenario of a rulebook."""

    fund: Fund
    rulebook: Rulebook
    trials: tuple[Trial, ...]

    @property
    def checks(self) -> list[LimitCheck]:
        """Every check, by scenario and then in the order of the limits."""
        return [check for trial in self.trials for check in trial.checks]

    @property
    def breaches(self) -> list[LimitCheck]:
        """The checks that fail."""
        return [check for check in self.checks if check.status == "breach"]

    @property
    def status(self) -> Status:
        """The gravest status among all the checks."""
        return worst(trial.status for trial in self.trials)

    @property
    def warnings(self) -> list[Notice]:
        """What could not be computed, and the limits that were not checked."""
        own = [warning for trial in self.trials for warning in trial.warnings]
        return own + not_checked(self.fund, self.rulebook)


def judge(fund: Fund, rulebook: Rulebook) -> Verdict:
    """Hold a fund to a rulebook's limits, and to its own."""
    return Verdict(fund, rulebook, tuple(judge_scenario(fund, one, rulebook) for one in rulebook.scenarios))


def judge_scenario(fund: Fund, scenario: Scenario, rulebook: Rulebook) -> Trial:
    """The same under one scenario, whose gauge may be `known`. One that can't be applied is an `InputError`."""
    limits = [one for one in rulebook.limits_of(fund) if rulebook.applies(one.limit, scenario)]
    try:
        headline = Gauge(rulebook.terms.case(fund, scenario))
    except WipedOut as error:
        return _wiped_out(fund, scenario, rulebook, limits, error)
    examiner, policy, horizon = Examiner(fund, rulebook, headline), headline.policy, headline.horizon
    checks = [examiner.check(scenario, one, one.limit.policy or policy, one.limit.horizon or horizon) for one in limits]
    covered = any(one.metric == "missed_payments" and one.horizon >= horizon for one in checks)
    if not covered and headline.value("missed_payments") != 0:
        checks.append(examiner.check(scenario, _PAYS_ON_TIME, policy, horizon))
    return Trial(scenario, tuple(checks), headline)


def not_checked(fund: Fund, rulebook: Rulebook) -> list[Notice]:
    """A warning for each limit that names a scenario which is not run."""
    return [
        Notice("limit-not-checked", f"Its limit on {one.metric} names the scenario '{one.scenario}', which is not run.")
        for one in rulebook.not_run(fund)
    ]


def solvency_checks(verdict: Verdict) -> list[LimitCheck]:
    """The check on net assets under each scenario that the fund survives. A verdict lists it only where it fails."""
    cases = [trial.gauge.case for trial in verdict.trials if trial.gauge]
    examiner = Examiner(verdict.fund, verdict.rulebook, *(trial.gauge for trial in verdict.trials if trial.gauge))
    return [examiner.check(case.scenario, _SOLVENT, case.policy, case.horizon) for case in cases]


class Examiner:
    """Measures one fund against single limits. It stresses the fund once for each scenario, policy and horizon."""

    def __init__(self, fund: Fund, rulebook: Rulebook, *known: Gauge) -> None:
        self._fund, self._rulebook = fund, rulebook
        self._gauges = {(one.scenario.name, one.policy, one.horizon): one for one in known}

    def check(
        self, scenario: Scenario, owned: OwnedLimit, policy: Policy, horizon: int, redemption: float | None = None
    ) -> LimitCheck:
        """One limit under one scenario. `redemption` spares drawing the rate again from the fund's flows."""
        (owner, limit), key = owned, (scenario.name, policy, horizon)
        fault: InputError | None = None
        try:
            if key not in self._gauges:
                terms = self._rulebook.terms
                terms = replace(terms, policy=policy, horizon=horizon, redemption=redemption or terms.redemption)
                self._gauges[key] = Gauge(terms.case(self._fund, scenario))
            gauge = self._gauges[key]
            value = gauge.case.portfolio.net_assets if limit.metric == SOLVENCY else gauge.value(limit.metric)
        except WipedOut as error:
            return _without_net_assets(scenario, owned, policy, horizon, error)
        except InputError as error:
            value, fault = math.nan, error
        status, level = status_of(limit, value)
        return LimitCheck(
            scenario.name,
            owner,
            limit,
            policy,
            horizon,
            value=value,
            level=level,
            status=status,
            fault=str(fault or ""),
            lacks_cost_data=isinstance(fault, MissingCostData),
            gauge=self._gauges.get(key),
        )

    def recheck(self, check: LimitCheck) -> LimitCheck:
        """A check that was made on another version of the fund, made on this one at the same rate of redemption."""
        scenario = next(one for one in self._rulebook.scenarios if one.name == check.scenario)
        redemption = check.gauge.case.redemption if check.gauge else None
        return self.check(scenario, OwnedLimit(check.owner, check.limit), check.policy, check.horizon, redemption)


def _wiped_out(fund: Fund, scenario: Scenario, rulebook: Rulebook, limits: list[OwnedLimit], error: WipedOut) -> Trial:
    without_shocks = Scenario(scenario.name, ScenarioFile.model_construct(horizon=scenario.terms.horizon))
    usual = StressTerms(horizon=rulebook.terms.horizon, policy=rulebook.terms.policy).case(fund, without_shocks)
    checks = (
        _without_net_assets(scenario, one, one.limit.policy or usual.policy, one.limit.horizon or usual.horizon, error)
        for one in (_SOLVENT, *limits)
    )
    return Trial(scenario, tuple(checks), wiped_out=error)


def _without_net_assets(
    scenario: Scenario, owned: OwnedLimit, policy: Policy, horizon: int, error: WipedOut
) -> LimitCheck:
    """A fund that is wiped out fails for that, and has no figure with which to pass any other limit."""
    owner, limit = owned
    status, level = status_of(limit, math.nan)
    value = error.net_assets if limit.metric == SOLVENCY else math.nan
    return LimitCheck(scenario.name, owner, limit, policy, horizon, value=value, level=level, status=status)
