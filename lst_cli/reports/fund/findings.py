"""What a report rests on: the verdict, and the scenario that hurts most."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lst_cli.commands.decide.inputs import open_rulebook
from lst_cli.commands.shared.options import DataOptions, FundLike
from lst_cli.commands.shared.signature import parameters_of
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import percent
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import MissingCostData
from lst_cli.funds.stress.scenario import BASELINE, Scenario
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.judge import Trial, Verdict, judge
from lst_cli.result import Result

USUAL_SCENARIOS = ("baseline", "mild", "march-2020", "severe")
_MOST_BLIND = 0.5  # of net assets. With more than this lacking volumes, a cost would be that of a small part


@dataclass(frozen=True, eq=False)
class Findings:
    """A fund's verdict under the report's scenarios."""

    verdict: Verdict
    not_applied: Mapping[str, InputError]  # the usual scenarios that the fund lacks the data for
    options: Mapping[str, Any]  # as given, but for those on the fund's data

    @property
    def fund(self) -> Fund:
        """The fund, with all its data."""
        return self.verdict.fund

    @cached_property
    def gauges(self) -> list[Gauge]:
        """The fund under each scenario that it survives."""
        return [trial.gauge for trial in self.verdict.trials if trial.gauge]

    @property
    def wiped_out(self) -> list[Trial]:
        """The scenarios that it doesn't survive."""
        return [trial for trial in self.verdict.trials if trial.wiped_out]

    @cached_property
    def calm(self) -> Case:
        """The fund in today's markets."""
        return self.verdict.rulebook.terms.case(self.fund, BASELINE)

    @cached_property
    def hardest(self) -> Gauge:
        """The scenario that hurts most, of those that the fund survives; today's markets if it survives none.

        That is the one with the largest missed payment, then the lowest coverage, the longest wait, the largest loss.
        """

        def ease(one: Gauge) -> tuple[float, ...]:
            return -one.case.missed_payments, one.coverage.rcr, -one.time_to_liquidity, one.case.nav_change

        return min(self.gauges, key=ease) if self.gauges else Gauge(self.calm)

    def doubted(self, metric: str | None = None, scenario: str | None = None) -> bool:
        """Whether a pass on this metric, or under this scenario, rests on data that is incomplete."""
        checks = (check for check in self.verdict.checks if check.unknown)
        return any(metric in (None, one.metric) and scenario in (None, one.scenario) for one in checks)

    def run(self, analysis: Callable[..., Result], scenario: Scenario, **own: Any) -> Result:
        """Another command's answer on the fund, with those of the report's options that it takes."""
        given = {**self.options, "scenario": scenario, **own}
        return analysis(self.fund, **{key: value for key, value in given.items() if key in parameters_of(analysis)})


def find(fund: FundLike | None, options: Mapping[str, Any]) -> Findings:
    """Judge a fund under the report's scenarios."""
    verdict = judge(*open_rulebook(fund, {**options, "policy": options.get("policy", ())[:1]}))
    kept = {key: value for key, value in options.items() if key not in DataOptions.__annotations__}
    return Findings(verdict, {}, kept)


def require_volumes(case: Case) -> None:
    """Refuse to cost the sales of a fund that mostly lacks volumes."""
    if case.no_data_weight > _MOST_BLIND:
        raise InputError(f"it needs trading volumes, which {percent(case.no_data_weight)} of net assets lacks")


def reason(error: InputError) -> str:
    """Why something could not be worked out, for a reader who doesn't keep the files."""
    if isinstance(error, MissingCostData):
        return "some positions lack the bid-ask spread or the volatility that their cost of selling needs"
    return error.problems[0].message.rstrip(".")
