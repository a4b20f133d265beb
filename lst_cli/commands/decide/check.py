"""`lst check`: does the fund pass its limits, and how sure is that?"""

import math
from typing import Unpack

from lst_cli.commands.decide.inputs import VerdictOptions, open_rulebook
from lst_cli.commands.decide.results import (
    for_reading,
    level_column,
    naming_columns,
    value_column,
    verdict_parameters,
    verdict_provenance,
    verdict_subject,
)
from lst_cli.commands.shared.options import FundArgument
from lst_cli.commands.shared.signature import command
from lst_cli.limits.basis import GradedVerdict, grade
from lst_cli.limits.judge import LimitCheck, judge
from lst_cli.limits.sentences import describe
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_ENDS_NOTE = (
    "Cautious and hopeful are the values with everything assumed at its bad and its good end: capacities by their "
    "range, spreads doubled or halved, and settlement a day more or less. Where no settlement is known, securities "
    "take two days at the cautious end."
)
_MOST_SHOWN = 40


@command
def check(fund: FundArgument = None, **options: Unpack[VerdictOptions]) -> Result:
    """Does the fund pass its limits? One verdict, and how sure it is.

    The limits are the fund's own and those of --limits; with none, coverage is to be at least 1 and no payment missed.
    The scenarios are those given, else baseline and those that the limits name. Exit 3 on a breach.

    Example: lst check fund.yaml --scenario march-2020
    """
    graded = grade(judge(*open_rulebook(fund, options)))
    verdict, table = graded.verdict, checks_table(graded)
    return Result(
        "check",
        "The verdict",
        describe(graded),
        figures=[
            Figure("status", graded.status, Unit.TEXT),
            Figure("basis", graded.basis, Unit.TEXT),
            Figure("breaches", len(verdict.breaches), Unit.COUNT),
        ],
        table_list=[table],
        parameters=verdict_parameters(verdict, options.get("limits")),
        provenance=verdict_provenance(verdict) + _ENDS_NOTE,
        exhibits=lambda: [View(for_reading(table, verdict.checks, "bottleneck"), _MOST_SHOWN), *coverage_chart(graded)],
        subject=verdict_subject(verdict),
        currency=verdict.fund.currency,
        exit_code=3 if verdict.breaches else 0,
    )


def checks_table(graded: GradedVerdict) -> Table:
    """Each limit under each scenario, with its ends and its basis."""
    checks = graded.verdict.checks
    return Table(
        "checks",
        "Each limit",
        lambda: [
            *naming_columns(checks),
            value_column("value", checks),
            level_column(checks),
            Column("status", Unit.TEXT, [one.status for one in checks]),
            value_column("cautious", [one.cautious for one in graded.checks]),
            value_column("hopeful", [one.hopeful for one in graded.checks]),
            Column("basis", Unit.TEXT, [one.basis for one in graded.checks]),
            Column("bottleneck", Unit.TEXT, [one.bottleneck for one in checks]),
        ],
    )


def coverage_chart(graded: GradedVerdict) -> list[Chart]:
    """Coverage between its ends, for each limit on it. The floor is marked if they share one."""
    rows = [one for one in graded.checks if one.check.metric == "rcr" and math.isfinite(one.check.value)]
    if not rows:
        return []
    alike = len({one.check.scenario for one in rows}) == len(rows)

    def label(check: LimitCheck) -> str:
        return check.scenario if alike else f"{check.scenario}, {check.policy}, {check.horizon}d"

    table = Table.of(
        "checks",
        "Coverage, with everything assumed at its bad and its good end",
        {"scenario": Unit.TEXT, "cautious": Unit.RATIO, "central": Unit.RATIO, "hopeful": Unit.RATIO},
        [(label(one.check), one.cautious.value, one.check.value, one.hopeful.value) for one in rows],
    )
    floors = {one.check.limit.breach for one in rows}
    return [Chart(table, "bar", "RCR", floors.pop() if len(floors) == 1 else None)]
