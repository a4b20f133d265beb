"""A check: one limit on one fund under one scenario. Which checks a rulebook asks for, and how each is measured."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, cast

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Note
from lst_cli.engine.policies import Policy
from lst_cli.engine.statistics.monitoring import standing
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.balance_sheet import WipedOut
from lst_cli.funds.stress.costing import MissingCostData
from lst_cli.funds.stress.scenario import BASELINE, Scenario
from lst_cli.funds.stress.stressing import contractual_horizon
from lst_cli.limits.gauge import Gauge, Metric
from lst_cli.limits.metrics import MISSED_PAYMENTS, RCR, SOLVENCY, metric_of
from lst_cli.limits.regimes import regimes_of
from lst_cli.limits.rulebook import Rulebook
from lst_cli.models.limits import Limit
from lst_cli.models.scenario import Leaver

Status = Literal["ok", "warn", "unproven", "breach"]
STATUSES: tuple[Status, ...] = ("ok", "warn", "unproven", "breach")  # each hides those before it
Basis = Literal["firm", "assumed", "unknown"]
BASES: tuple[Basis, ...] = ("firm", "assumed", "unknown")

_SURVIVES = Limit.model_construct(metric=SOLVENCY.key, breach=0.0)
_COVERED = Limit.model_construct(metric=RCR.key, breach=1.0)
_PAYS_ON_TIME = Limit.model_construct(metric=MISSED_PAYMENTS.key, breach=0.0)


class Check(NamedTuple):
    """One limit under one scenario. It holds plain values alone, so that a worker can send it and a night store it."""

    scenario: str
    metric: str
    policy: Policy
    horizon: int
    warn: float | None
    breach: float | None
    stated: bool = True  # False for a rule that holds without being written
    # What the examiner measured:
    value: float = math.nan
    status: Status = "breach"
    limit: float | None = None  # the level that sets the status
    fault: str = ""  # why the value can't be computed
    lacks_cost_data: bool = False  # whether that is for want of a spread or a volatility
    wiped_out: bool = False  # the scenario leaves no net assets, and so no figure with which to pass
    # What the judge adds:
    basis: Basis | None = None
    unknown: str | None = None  # why the basis is unknown: a doubt's code, unreconciled, unshocked or no-cost-data
    bottleneck: str | None = None  # the id of the position that weighs most on this very metric
    bottleneck_label: str | None = None  # the same position, for a reader

    @property
    def on(self) -> Metric:
        """What it is a limit on."""
        return metric_of(self.metric)

    @property
    def fails(self) -> bool:
        """Whether it is a breach."""
        return self.status == "breach"

    @property
    def key(self) -> tuple[str, str]:
        """What tells it from the fund's other checks, tonight and on any other night. Its levels are no part of it."""
        return self.scenario, f"{self.metric} {self.policy} {self.horizon}" if self.on.has_terms else self.metric

    @property
    def counted_as(self) -> tuple[str, ...]:
        """A fund's checks that agree in this are one breach."""
        return (self.metric,) if self.on.counts_once else self.key

    @property
    def room(self) -> float:
        """How far the value is inside its breach level, else its warning level, as a share of the larger of the two.

        It is negative outside the level. At a level of 0 there is no scale: a pass then has all the room there is.
        """
        if not math.isfinite(self.value):
            return -self.on.harm(self.value)
        level = self.breach if self.breach is not None else self.warn or 0.0
        inside = self.value - level if self.on.is_floor else level - self.value
        if level == 0:
            return inside if inside < 0 else math.inf
        return inside / max(level, abs(self.value))


def gravest(statuses: Iterable[Status]) -> Status:
    """The status that hides the others; `ok` if there are none."""
    return max(statuses, key=STATUSES.index, default="ok")


def deciding_check(checks: Sequence[Check]) -> Check:
    """The check that sets the basis: the firmest breach, or with none, the weakest check. Ties go to the worst."""

    def doubt(check: Check) -> int:
        return BASES.index(check.basis or "firm")

    breaches = [check for check in checks if check.fails]
    if breaches:
        return min(breaches, key=lambda check: (doubt(check), check.metric != SOLVENCY.key, check.room))
    return max(checks, key=lambda check: (doubt(check), STATUSES.index(check.status), -check.room))


def checks_under(scenario: Scenario, fund: Fund, rulebook: Rulebook) -> list[Check]:
    """What has to hold under one scenario, not yet measured. Of several limits with one key, the strictest counts."""
    policy = rulebook.terms.policy or fund.terms.policy
    horizon = rulebook.terms.horizon or scenario.terms.horizon or contractual_horizon(fund)
    stated = rulebook.limits_under(scenario)
    checks: dict[tuple[str, str], Check] = {}
    for limit in (_SURVIVES, *stated, *_unwritten(scenario, stated, fund, rulebook)):
        is_stated = any(limit is other for other in stated)
        terms = limit.policy or policy, limit.horizon or horizon
        check = Check(scenario.name, limit.metric, *terms, limit.warn, limit.breach, is_stated)
        checks[check.key] = _strictest(checks[check.key], check) if check.key in checks else check
    return list(checks.values())


def _unwritten(scenario: Scenario, stated: Sequence[Limit], fund: Fund, rulebook: Rulebook) -> list[Limit]:
    """Coverage has to reach 1, and no payment may be missed, unless a breach level or a regime says otherwise.

    A fund that limits its coverage under one scenario may run harsher ones just to see. Today's markets always count.
    """
    on_coverage = stated
    if scenario.name != BASELINE.name:
        on_coverage = [limit for limit in rulebook.limits if limit not in rulebook.not_run]
    rules = []
    is_limited = any(limit.breach is not None and metric_of(limit.metric).is_coverage for limit in on_coverage)
    if not is_limited and not any(regime.replaces_coverage for regime in regimes_of(fund.terms)):
        rules.append(_COVERED)
    if not any(limit.breach is not None and limit.metric == MISSED_PAYMENTS.key for limit in stated):
        rules.append(_PAYS_ON_TIME)
    return rules


def _strictest(first: Check, second: Check) -> Check:
    harm = first.on.harm
    warn = min((level for level in (first.warn, second.warn) if level is not None), key=harm, default=None)
    breach = min((level for level in (first.breach, second.breach) if level is not None), key=harm, default=None)
    if warn is not None and breach is not None and harm(warn) > harm(breach):
        warn = None  # it would only be reached in a breach
    return first._replace(warn=warn, breach=breach)


class Examiner:
    """Measures checks on one version of a fund. It stresses the fund once for each scenario, policy and horizon."""

    def __init__(self, fund: Fund, rulebook: Rulebook, rates: dict[tuple[str, int], float] | None = None) -> None:
        self.fund, self.rulebook = fund, rulebook
        self._scenarios = {scenario.name: scenario for scenario in rulebook.scenarios}
        self._stressed: dict[tuple[str, Policy, int], Gauge | InputError] = {}
        self._rates = {} if rates is None else rates  # of redemption, by scenario and horizon

    def of(self, other: Fund) -> "Examiner":
        """An examiner for another version of the fund. A rate drawn from its flows or investors is not drawn again."""
        return self if other is self.fund else Examiner(other, self.rulebook, dict(self._rates))

    def stressed(self, check: Check) -> Gauge | InputError:
        """The fund under a check's scenario and terms, or why there is no such case."""
        key = check.scenario, check.policy, check.horizon
        if key not in self._stressed:
            terms = self.rulebook.terms
            redemption = self._rates.get((check.scenario, check.horizon), terms.redemption)
            terms = replace(terms, policy=check.policy, horizon=check.horizon, redemption=redemption)
            try:
                case = terms.case(self.fund, self._scenarios[check.scenario])
            except InputError as error:
                self._stressed[key] = error
            else:
                self._stressed[key] = Gauge(case)
                if not isinstance(terms.redemption, Leaver):  # an amount is another share of other net assets
                    self._rates[check.scenario, check.horizon] = case.redemption
        return self._stressed[key]

    def gauge(self, check: Check) -> Gauge | None:
        """What a check is measured on; None if there is no such case."""
        stressed = self.stressed(check)
        return stressed if isinstance(stressed, Gauge) else None

    def measure(self, check: Check) -> Check:
        """The check with this fund's value and status. A value at its level passes; "never" and NaN do not."""
        stressed, on = self.stressed(check), check.on
        value, fault = math.nan, None
        if isinstance(stressed, WipedOut):
            value = stressed.net_assets if on is SOLVENCY else math.nan
        elif isinstance(stressed, InputError):
            fault = stressed
        else:
            try:
                value = on.measure(stressed)
            except InputError as error:
                fault = error
        wiped_out = isinstance(stressed, WipedOut)
        status, level = standing(math.nan if wiped_out else value, check.warn, check.breach, on.is_floor)
        return Check(
            check.scenario,
            check.metric,
            check.policy,
            check.horizon,
            check.warn,
            check.breach,
            check.stated,
            value=value,
            status=cast(Status, status),
            limit=level,
            fault=Note.of_error(fault) if fault else "",
            lacks_cost_data=isinstance(fault, MissingCostData),
            wiped_out=wiped_out,
        )

    def with_gate(self, check: Check) -> Check:
        """A measured check with the redemption cut to the fund's gate. It is shown, and never meets a limit."""
        gauge, gate = self.gauge(check), self.fund.tools.gate
        if gauge is None or gate is None or gauge.case.redemption <= gate:
            return check
        gated = Examiner(self.fund, self.rulebook)
        gated._stressed[check.scenario, check.policy, check.horizon] = Gauge(replace(gauge.case, redemption=gate))
        return gated.measure(check)

    def measure_all(self) -> list[Check]:
        """Every check of the rulebook, without its basis: enough for a search that only asks whether any fails."""
        return [
            self.measure(check)
            for scenario in self.rulebook.scenarios
            for check in checks_under(scenario, self.fund, self.rulebook)
        ]
