"""`lst check`: does the fund pass its limits, and how sure is that?"""

import math
from dataclasses import replace
from typing import Unpack

from lst_cli.commands.decide.inputs import VerdictOptions, open_rulebook
from lst_cli.commands.shared.options import FundArgument
from lst_cli.commands.shared.signature import command
from lst_cli.core.formatting import percent
from lst_cli.core.provenance import Provenance
from lst_cli.limits.judge import EXIT_CODES, Verdict, judge
from lst_cli.limits.metrics import MISSED_PAYMENTS
from lst_cli.limits.wording import describe
from lst_cli.result import Chart, Result, Table, Unit, View
from lst_cli.views.verdict import (
    checks_table,
    doubts_table,
    doubts_view,
    for_reading,
    verdict_figures,
    verdict_parameters,
    verdict_provenance,
    verdict_subject,
)
from lst_cli.views.verdict_box import cause, verdict_box

_ENDS_NOTE = "Cautious and hopeful are the values with everything that is assumed at its bad and its good end."
_MOST_SHOWN = 40


@command
def check(fund: FundArgument = None, **options: Unpack[VerdictOptions]) -> Result:
    """Does the fund pass its limits? One verdict, how sure it is, and what to fetch next.

    The limits and scenarios are the fund's own and those of --limits. Unless a limit says otherwise, coverage has to
    reach 1 and no payment may be missed. Exit 3 on a breach, and 4 on a pass that can't be proved.

    Example: lst check fund.yaml --scenario march-2020
    """
    verdict = judge(*open_rulebook(fund, options))
    checks, doubts = checks_table(verdict), doubts_table(verdict)
    is_missed = verdict.deciding.on is MISSED_PAYMENTS and verdict.deciding.fails
    return Result(
        "check",
        "The verdict",
        describe(verdict, cause(verdict) if is_missed or _binds_later(verdict) else "") + _gate_phrase(verdict),
        figures=verdict_figures(verdict),
        table_list=[checks, doubts],
        parameters=verdict_parameters(verdict, options.get("limits")),
        provenance=_provenance(verdict, is_missed),
        exhibits=lambda: [
            View(for_reading(checks, verdict.checks, verdict, *_left_out(verdict)), _MOST_SHOWN),
            *doubts_view(verdict),
            *_coverage_chart(verdict),
        ],
        subject=verdict_subject(verdict),
        currency=verdict.fund.currency,
        exit_code=EXIT_CODES[verdict.status],
        banner=verdict_box(verdict),
    )


def _binds_later(verdict: Verdict) -> bool:
    """Whether coverage decides, on a day after the horizon. The answer then names that day."""
    deciding = verdict.deciding
    gauge = verdict.examiner.gauge(deciding)
    return gauge is not None and deciding.on.is_coverage and gauge.coverage.binding_day > deciding.horizon


def _provenance(verdict: Verdict, is_told: bool) -> Provenance:
    """A missed payment opens any other answer. After a fail it comes last, and not at all if that has told of it."""
    provenance = verdict_provenance(verdict)
    warnings = list(provenance.warnings)
    for place, warning in enumerate(warnings):
        if warning.code == "payment-missed" and verdict.status == "breach":
            warnings[place] = replace(warning, opens="", closes="" if is_told else warning.opens)
    return replace(provenance, warnings=tuple(warnings)) + _ENDS_NOTE


def _gate_phrase(verdict: Verdict) -> str:
    """A sentence, if the fund's gate would change the figure that puts it in breach."""
    deciding, gate = verdict.deciding, verdict.fund.tools.gate
    gated = verdict.examiner.with_gate(deciding)
    if gate is None or not deciding.fails or gated.on.show(gated.value) == deciding.on.show(deciding.value):
        return ""
    return (
        f" Behind its gate of {percent(gate)}, {gated.on.name} is {gated.on.show(gated.value)}; but a gate is the "
        "manager's choice, and meets no limit."
    )


def _left_out(verdict: Verdict) -> list[str]:
    """The columns that the screen does without. Ends that say nothing make room for the gate's."""
    if verdict.fund.tools.gate is None:
        return ["bottleneck"]
    has_ends = any(cautious != hopeful for cautious, hopeful in map(verdict.grader.range_of, verdict.checks))
    return ["bottleneck"] if has_ends else ["bottleneck", "cautious", "hopeful"]


def _coverage_chart(verdict: Verdict) -> list[Chart]:
    """Coverage between its ends, for each limit on it. The floor is marked if they share one."""
    checks = [check for check in verdict.checks if check.metric == "rcr" and math.isfinite(check.value)]
    if not checks:
        return []
    one_each = len({check.scenario for check in checks}) == len(checks)
    rows = [
        (
            check.scenario if one_each else f"{check.scenario}, {check.policy}, {check.horizon}d",
            verdict.grader.bound(check, "cautious").value,
            check.value,
            verdict.grader.bound(check, "hopeful").value,
        )
        for check in checks
    ]
    units = {"scenario": Unit.TEXT, "cautious": Unit.RATIO, "central": Unit.RATIO, "hopeful": Unit.RATIO}
    table = Table.of("checks", "Coverage, with everything assumed at its bad and its good end", units, rows)
    floors = {check.breach for check in checks}
    return [Chart(table, "bar", "RCR", floors.pop() if len(floors) == 1 else None)]
