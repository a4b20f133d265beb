"""The one judge. Whatever a command says of a fund's status, basis or breaches comes from a `Verdict`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from lst_cli.core.arrays import at_least
from lst_cli.core.errors import InputError
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.balance_sheet import WipedOut
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.scenario import Scenario
from lst_cli.limits.checks import Basis, Check, Examiner, Status, checks_under, deciding_check, gravest
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.grading import Grader, Sway
from lst_cli.limits.metrics import MISSED_PAYMENTS, RCR, SOLVENCY
from lst_cli.limits.regimes import regimes_of
from lst_cli.limits.rulebook import Rulebook

EXIT_CODES: Mapping[Status, int] = {"ok": 0, "warn": 0, "unproven": 4, "breach": 3}


@dataclass(frozen=True, eq=False)
class Trial:
    """One fund under one scenario. It has a `gauge` on its case, unless it is `wiped_out`."""

    scenario: Scenario
    checks: tuple[Check, ...]  # those that are listed and counted
    every_check: tuple[Check, ...]  # also the unwritten rules that there is no cause to list. The first is on solvency
    gauge: Gauge | None
    wiped_out: WipedOut | None

    @property
    def status(self) -> Status:
        """The gravest status among its checks."""
        return gravest(check.status for check in self.checks)

    @property
    def basis(self) -> Basis:
        """What that status rests on."""
        return deciding_check(self.checks).basis or "unknown"


@dataclass(frozen=True, eq=False)
class Verdict:
    """A fund under the scenarios of a rulebook."""

    fund: Fund
    rulebook: Rulebook
    trials: tuple[Trial, ...]
    refused: Mapping[str, InputError]  # the scenarios that can't be applied to it, which `judge` never leaves
    grader: Grader

    @cached_property
    def checks(self) -> list[Check]:
        """Every check that is listed, by scenario and then in the order of the limits."""
        return [check for trial in self.trials for check in trial.checks]

    @property
    def every_check(self) -> list[Check]:
        """Those, and the unwritten rules that there is no cause to list."""
        return [check for trial in self.trials for check in trial.every_check]

    @property
    def cases(self) -> list[Case]:
        """The fund under each scenario that it survives."""
        return [trial.gauge.case for trial in self.trials if trial.gauge]

    def trial(self, scenario: str) -> Trial:
        """The fund under the scenario of this name."""
        return next(trial for trial in self.trials if trial.scenario.name == scenario)

    @property
    def breaches(self) -> list[Check]:
        """The checks that fail. A gap in the data is among them once, however many scenarios are run."""
        distinct: dict[tuple[str, ...], Check] = {}
        for check in self.checks:
            if check.fails:
                distinct.setdefault(check.counted_as, check)
        return list(distinct.values())

    @property
    def status(self) -> Status:
        """The gravest status among the checks."""
        return gravest(check.status for check in self.checks)

    @property
    def rests_on_sales(self) -> bool:
        """Not if every limit is on today's holdings, and everyone is paid anyway: more volume would change nothing."""
        if not all(check.on.is_unstressed for check in self.checks):
            return True
        return any(trial.gauge and not at_least(trial.gauge.coverage.rcr, 1) for trial in self.trials)

    @property
    def breaks_a_regime(self) -> bool | None:
        """Whether a limit of the fund's regimes is broken, and not just a stricter one. None if they set no limit."""
        terms = self.fund.terms
        levels = {limit.metric: limit.breach for regime in regimes_of(terms) for limit in regime.limits(terms)}
        own = [check for check in self.breaches if check.metric in levels and not check.wiped_out]
        broken = (self.examiner.measure(check._replace(breach=levels[check.metric])).fails for check in own)
        return any(broken) if levels else None

    @cached_property
    def deciding(self) -> Check:
        """The check that sets the basis."""
        return deciding_check(self.checks)

    @property
    def basis(self) -> Basis:
        """What the status rests on."""
        return self.deciding.basis or "unknown"

    @cached_property
    def doubts(self) -> list[Sway]:
        """The doubts that move the deciding figure, the widest first."""
        return self.grader.sways(self.deciding)

    @property
    def examiner(self) -> Examiner:
        """What measured its checks. It has their gauges, and can measure them on another version of the fund."""
        return self.grader.examiner

    @cached_property
    def own_breaches(self) -> list[Check]:
        """If the fund has no breach under the scenarios that were asked for: those under its own other scenarios."""
        try:
            own = None if self.breaches else self.rulebook.own()
        except InputError:  # a limit's scenario can't be found, which the verdict tells of as not checked
            return []
        if own is None:
            return []
        examiner = Examiner(self.fund, own)
        others = [scenario for scenario in own.scenarios if scenario not in self.rulebook.scenarios]
        checks = [examiner.measure(check) for scenario in others for check in checks_under(scenario, self.fund, own)]
        return [check for check in checks if check.fails and not check.fault]


def judge(fund: Fund, rulebook: Rulebook) -> Verdict:
    """Hold a fund to a rulebook. A scenario that can't be applied to it is an `InputError`."""
    verdict = judge_what_applies(fund, rulebook)
    for error in verdict.refused.values():
        raise error
    return verdict


def judge_what_applies(fund: Fund, rulebook: Rulebook) -> Verdict:
    """The same, but a scenario that can't be applied is only `refused`. There may then be no trial at all."""
    examiner = Examiner(fund, rulebook)
    measured, refused = [], {}
    for scenario in rulebook.scenarios:
        checks = checks_under(scenario, fund, rulebook)
        stressed = examiner.stressed(checks[0])
        if isinstance(stressed, Gauge | WipedOut):
            measured.append((scenario, [examiner.measure(check) for check in checks]))
        else:
            refused[scenario.name] = stressed
    grader = Grader(examiner)
    trials = tuple(_trial(scenario, checks, grader) for scenario, checks in measured)
    return Verdict(fund, rulebook, trials, refused, grader)


def judge_further(verdict: Verdict, scenarios: list[Scenario]) -> Verdict:
    """The fund under scenarios beyond its rulebook, by its limits that name none. Nothing here changes its status."""
    known = {scenario.name for scenario in verdict.rulebook.scenarios}
    further = [scenario for scenario in scenarios if scenario.name not in known]
    limits = [limit for limit in verdict.rulebook.limits if not limit.scenario]
    return judge_what_applies(verdict.fund, replace(verdict.rulebook, scenarios=further, limits=limits, set_aside=None))


def _trial(scenario: Scenario, measured: list[Check], grader: Grader) -> Trial:
    examiner = grader.examiner
    every_check = tuple(_with_bottleneck(grader.graded(check), examiner) for check in measured)
    has_limits = len(examiner.rulebook.limits) > len(examiner.rulebook.not_run)
    listed = [check for check in every_check if _is_listed(check, has_limits)]
    stressed = examiner.stressed(measured[0])
    wiped_out = stressed if isinstance(stressed, WipedOut) else None
    return Trial(scenario, tuple(listed or every_check[1:]), every_check, examiner.gauge(measured[0]), wiped_out)


def _is_listed(check: Check, has_limits: bool) -> bool:
    """Beside a fund's own limits, the rule on missed payments is listed only where it fails or could."""
    if check.metric == SOLVENCY.key:
        return check.fails
    if check.metric != MISSED_PAYMENTS.key or check.stated or not has_limits:
        return True
    could_fail = check.basis == "assumed" or check.unknown not in (None, "unreconciled", "unshocked", "no-notional")
    return not check.wiped_out and (check.fails or could_fail)


def _with_bottleneck(check: Check, examiner: Examiner) -> Check:
    gauge = examiner.gauge(check)
    if gauge is None:
        return check
    row = (RCR if check.fault else check.on).bottleneck(gauge)
    if row is None:
        return check
    return check._replace(bottleneck=str(examiner.fund.entries.id[row]), bottleneck_label=examiner.fund.label(row))
