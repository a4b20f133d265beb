"""`lst capacity`: how large can the strategy get?"""

import math
from typing import Unpack

import numpy as np

from lst_cli.commands.decide.inputs import VerdictOptions, open_rulebook
from lst_cli.commands.shared.options import FundArgument
from lst_cli.commands.shared.signature import command
from lst_cli.core.formatting import money, sentence, sentences
from lst_cli.limits.checks import Check
from lst_cli.limits.growth import StrategyCapacity, coverage_by_size, strategy_capacity
from lst_cli.limits.judge import judge
from lst_cli.limits.wording import not_covered
from lst_cli.result import Chart, Column, Figure, LimitLine, Mark, Result, Table, Unit, View
from lst_cli.views.capacity import describe_capacity, limits_table
from lst_cli.views.verdict import (
    for_reading,
    verdict_figures,
    verdict_parameters,
    verdict_provenance,
    verdict_subject,
)
from lst_cli.views.verdict_box import verdict_box

_METHOD_NOTE = (
    "Every position and payment grows alike, while each security's capacity stays what it is in money. Only breach "
    "levels bind."
)
_MASTERS_NOTE = "A fund that is looked through is taken to grow too, with all its investors."
_CHART_POINTS = 40
_MOST_LINES = 6


@command
def capacity(fund: FundArgument = None, **options: Unpack[VerdictOptions]) -> Result:
    """How large can the strategy get? The size at which each limit binds.

    Every position and payment is scaled alike, while each security's capacity stays what it is in money. The limits
    and scenarios are those of `lst check`.

    Example: lst capacity fund.yaml --scenario march-2020
    """
    growth = strategy_capacity(judge(*open_rulebook(fund, options)))
    verdict = growth.verdict
    table = limits_table(growth)
    cautious = growth.at_end("cautious")
    return Result(
        "capacity",
        "The strategy's capacity",
        sentences(describe_capacity(growth), _caution(growth, cautious), *not_covered(verdict)),
        figures=[
            Figure("net_assets", verdict.fund.net_assets, Unit.MONEY),
            Figure("capacity", growth.capacity, Unit.MONEY),
            Figure("headroom", growth.headroom, Unit.RATIO),
            Figure("cautious_capacity", cautious, Unit.MONEY),
            *verdict_figures(verdict),
        ],
        table_list=[table],
        parameters=verdict_parameters(verdict, options.get("limits")),
        provenance=verdict_provenance(verdict) + _METHOD_NOTE + (_MASTERS_NOTE if verdict.fund.masters else None),
        exhibits=lambda: [
            View(for_reading(table, [limit.check for limit in growth.limits], verdict), 40),
            *_size_chart(growth),
        ],
        subject=verdict_subject(verdict),
        currency=verdict.fund.currency,
        banner=verdict_box(verdict),
    )


def _caution(growth: StrategyCapacity, cautious: float) -> str:
    """The end that could change the decision: the hopeful one for a fund that is too large, else the cautious."""
    if growth.headroom < 1 and (hopeful := growth.at_end("hopeful")) > growth.capacity:
        size = money(hopeful, growth.verdict.fund.currency)
        outcome = f"the capacity is {size}" if math.isfinite(hopeful) else "no limit binds"
        return f"With everything assumed at its hopeful end, {outcome}."
    if not cautious < growth.capacity:
        return ""
    outcome = f"the capacity is {money(cautious, growth.verdict.fund.currency)}" if cautious else "no size passes"
    return f"With everything assumed at its cautious end, {outcome}."


def _size_chart(growth: StrategyCapacity) -> list[Chart]:
    """Coverage against size, around today's size and the capacity: a line for each scenario, tightest first."""
    ranked = sorted(growth.limits, key=lambda limit: (limit.check.metric != "rcr", limit.capacity))
    tightest: dict[str, Check] = {}
    for limit in ranked:
        if growth.verdict.examiner.gauge(limit.check):
            tightest.setdefault(limit.check.scenario, limit.check)
    checks = list(tightest.values())[:_MOST_LINES]
    if not checks:
        return []
    edge = growth.headroom if 0 < growth.headroom < math.inf else 2.0
    multiples = np.union1d(np.geomspace(min(edge, 1) / 2, 1.5 * max(edge, 1), _CHART_POINTS), [1, edge])

    def columns() -> list[Column]:
        lines = zip(checks, np.transpose(coverage_by_size(growth.verdict, checks, multiples.tolist())))
        return [
            Column("net_assets", Unit.MONEY, multiples * growth.verdict.fund.net_assets),
            *(Column(f"#{place}", Unit.RATIO, rcr, title=check.scenario) for place, (check, rcr) in enumerate(lines)),
        ]

    floors = {check.breach if check.metric == "rcr" else 1.0 for check in checks}
    table = Table("limits", "Coverage against the fund's size", columns)
    fund = growth.verdict.fund
    marks = [Mark(f"Today: {money(fund.net_assets, fund.currency)}", fund.net_assets)]
    if growth.binding and 0 < growth.capacity < math.inf:
        breach = f"{sentence(growth.binding.check.on.name)} in breach above {money(growth.capacity, fund.currency)}"
        marks.append(Mark(breach, growth.capacity, "breach"))
    floor = floors.pop() if len(floors) == 1 else None
    limits = [] if floor is None else [LimitLine("Floor", floor, "warn")]
    return [Chart(table, "line", "coverage", limits=limits, marks=marks)]
