"""What a report rests on: the verdict, the scenarios beyond it and the worst of them; and a chapter made from those."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lst_cli.core.errors import InputError
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import MissingCostData
from lst_cli.funds.stress.scenario import BASELINE, read_scenario
from lst_cli.limits.checks import Basis, Status
from lst_cli.limits.judge import Trial, Verdict, judge_further
from lst_cli.result import Chart, Point, Table, View
from lst_cli.views.selling import mostly_lacks_volumes
from lst_cli.views.verdict_box import cannot_pay

_USUAL_SCENARIOS = ("baseline", "mild", "march-2020", "severe")


@dataclass(frozen=True, eq=False)
class Findings:
    """A fund's verdict. The scenarios `beyond` its limits are shown too, and are no part of that verdict."""

    verdict: Verdict
    beyond: Verdict

    @classmethod
    def of(cls, verdict: Verdict, with_usual_scenarios: bool) -> "Findings":
        """The verdict, and if asked for, the usual scenarios that it doesn't have."""
        names = _USUAL_SCENARIOS if with_usual_scenarios else ()
        further = [read_scenario(name, Path(), verdict.fund.run_date) for name in names]
        return cls(verdict, judge_further(verdict, further))

    @property
    def fund(self) -> Fund:
        """The fund, with all its data."""
        return self.verdict.fund

    @property
    def trials(self) -> list[Trial]:
        """Every scenario that is shown: those that are judged first."""
        return [*self.verdict.trials, *self.beyond.trials]

    @cached_property
    def calm(self) -> Case:
        """The fund in today's markets."""
        return self.verdict.rulebook.terms.case(self.fund, BASELINE)

    @cached_property
    def worst(self) -> Trial | None:
        """The scenario that the detail is under; None if the fund survives none.

        A breach comes first. Then it is the largest missed payment, the breach that decides the verdict, the lowest
        coverage, the longest wait and the largest loss.
        """

        def ease(trial: Trial) -> tuple[float, ...]:
            assert trial.gauge is not None
            case = trial.gauge.case
            is_breach = trial.status == "breach" and not self.is_beyond(trial)
            decides = is_breach and trial.scenario.name == self.verdict.deciding.scenario
            wait = trial.gauge.time_to_liquidity
            return -is_breach, -case.missed_payments, -decides, trial.gauge.coverage.rcr, -wait, case.nav_change

        return min((trial for trial in self.trials if trial.gauge), key=ease, default=None)

    @property
    def case(self) -> Case:
        """The fund under that scenario, or else in today's markets."""
        return self.worst.gauge.case if self.worst and self.worst.gauge else self.calm

    def is_beyond(self, trial: Trial) -> bool:
        """Whether a scenario is only shown."""
        return trial in self.beyond.trials

    def verdict_with(self, trial: Trial) -> Verdict:
        """Whichever of the two verdicts has that scenario."""
        return self.beyond if self.is_beyond(trial) else self.verdict

    def tone(self, trial: Trial) -> str:
        """A scenario's colour. It is green only for a firm pass that pays everyone, and red only if it is judged."""
        if trial.status == "breach" and self.is_beyond(trial):
            return "warn"
        tone = tone_of(trial.status, trial.basis)
        return "warn" if tone == "ok" and cannot_pay(trial) else tone


def tone_of(status: Status, basis: Basis | None) -> str:
    """The colour of a status. A pass that isn't firm is not green."""
    return "warn" if status == "ok" and basis != "firm" else status


@dataclass(frozen=True)
class Chapter:
    """One part of the report. Without `text` it has no section on the page, but may still have a headline."""

    title: str
    text: str = ""
    exhibits: Sequence[View | Chart] = ()
    points: Sequence[Point] = ()  # in the section
    headlines: Sequence[Point] = ()  # on the first page, from where they lead to the section
    tables: Sequence[Table] = ()  # for scripts
    provenance: Provenance = field(default_factory=Provenance)
    appendix: bool = False  # it is detail, or calls for no attention in this fund
    in_full: bool = False  # the terminal shows its tables too


def require_volumes(case: Case) -> None:
    """Refuse to cost the sales of a fund that mostly lacks volumes."""
    if mostly_lacks_volumes(case):
        raise InputError("it needs trading volumes, which most of the fund lacks")


def left_out(what: str, error: InputError, code: str = "section-left-out") -> Provenance:
    """A warning that something could not be worked out, with what it needs."""
    problem = error.problems[0]
    cause = problem.message.rstrip(".")
    if isinstance(error, MissingCostData):
        cause = "some positions lack a bid-ask spread or a volatility"
    return Provenance.of(Notice(code, f"{what} is left out: {cause}.", problem.hint or ""))
