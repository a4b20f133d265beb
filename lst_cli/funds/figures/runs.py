"""A run on a stress case, under the fund's tools and under each tool alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lst_cli.engine.measures.coverage import Coverage
from lst_cli.engine.simulation.run import Run, carry_out
from lst_cli.engine.simulation.terms import RunTerms, Toolkit
from lst_cli.engine.tools.gates import Gate
from lst_cli.engine.tools.pricing import Swing
from lst_cli.funds.dealing import dealing_interval, gate_of, swing_of
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import Costing, costing
from lst_cli.models.fund import Tools

# The levels at which a tool that the fund has not set is tried.
_TRIAL_GATE, _TRIAL_NOTICE, _TRIAL_FEE, _TRIAL_BORROWING = 0.05, 5, 0.01, 0.1


class RunAndAfter(NamedTuple):
    """A run, and the coverage of a further redemption for those who stay; NaN if nobody does."""

    run: Run
    rcr_after: float


@dataclass(frozen=True, eq=False)
class Simulation:
    """The same requests under the tools in use, and under each tool alone."""

    case: Case
    tools: Tools
    prices: Costing
    outcome: RunAndAfter
    trials: dict[str, RunAndAfter]


def simulate_run(case: Case, tools: Tools, requests: Sequence[float], max_days: int) -> Simulation:
    """Carry out the runs. Requests are shares of the units at the start, one for each dealing day."""
    prices = costing(case)
    terms = run_terms(case, prices, tools, requests, max_days)
    alone, outcomes = _each_alone(tools, terms.tools.gate.interval), {}
    for toolkit in dict.fromkeys([terms.tools, *alone.values()]):
        run = carry_out(replace(terms, tools=toolkit))
        prices.require(run.end.inventory.sold)
        outcomes[toolkit] = RunAndAfter(run, _rcr_after(case, run))
    trials = {name: outcomes[toolkit] for name, toolkit in alone.items()}
    return Simulation(case, tools, prices, outcomes[terms.tools], trials)


def run_terms(case: Case, prices: Costing, tools: Tools, requests: Sequence[float], max_days: int) -> RunTerms:
    """A case as the engine's run. That pays every liability that falls due in it, so none of them is in its κ."""
    interval = dealing_interval(case.fund.terms)
    return RunTerms(
        case.at_horizon(max(max_days, interval * len(requests))).portfolio,
        prices.costs,
        case.policy,
        requests,
        _toolkit(tools, interval),
        max_days=max_days,
        other_outflows=case.other_outflows,
        dues=case.dues,
        masters_credit=max(case.credit_line - case.fund.tools.borrowing * case.portfolio.net_assets, 0.0),
        in_kind=1 - case.in_cash,
        horizon=case.horizon,
    )


def _toolkit(tools: Tools, interval: int) -> Toolkit:
    swing = Swing() if tools.levy else swing_of(tools) if tools.swing else None
    return Toolkit(gate_of(tools, interval), tools.notice, swing, tools.fee, tools.borrowing)


def _each_alone(tools: Tools, interval: int) -> dict[str, Toolkit]:
    """Each tool as it is set, or else at a typical level."""
    none = Toolkit(Gate(interval=interval))
    gate = replace(gate_of(tools, interval), limit=_TRIAL_GATE if tools.gate is None else tools.gate, suspended=0)
    return {
        "none": none,
        "gate": replace(none, gate=gate),
        "notice": replace(none, notice=tools.notice or _TRIAL_NOTICE),
        "swing": replace(none, swing=swing_of(tools)),
        "levy": replace(none, swing=Swing()),
        "fee": replace(none, fee=tools.fee or _TRIAL_FEE),
        "borrowing": replace(none, borrowing=tools.borrowing or _TRIAL_BORROWING),
    }


def _rcr_after(case: Case, run: Run) -> float:
    """Coverage of the case's redemption alone, by what is left."""
    remaining = run.remaining(case.skip)
    if remaining is None or not case.redemption:
        return math.nan
    outflow = case.redemption * case.in_cash * remaining.net_assets
    return Coverage(remaining, case.policy, outflow, case.horizon).rcr
