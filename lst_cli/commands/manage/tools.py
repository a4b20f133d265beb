"""`lst tools`: which gate and which swing do the fund's own flows and costs call for?"""

import math
from typing import Annotated, Unpack

import numpy as np

from lst_cli.commands.manage import tools_text
from lst_cli.commands.manage.dealing_options import MaxFactorOption
from lst_cli.commands.shared.flows import FlowsOption, SinceOption, open_flows
from lst_cli.commands.shared.inputs import open_case, refuse_unused
from lst_cli.commands.shared.options import FundArgument, SliceOptions
from lst_cli.commands.shared.results import case_result
from lst_cli.commands.shared.signature import Option, command
from lst_cli.engine.odds import MONTH, QUARTER
from lst_cli.funds.figures.eu_tools import ToolChoice, tool_choice
from lst_cli.funds.figures.tool_evidence import Evidence, Past, gather_evidence
from lst_cli.limits.regimes import tools_needed
from lst_cli.models.columns import to_date
from lst_cli.models.scalars import PositiveShare, Share
from lst_cli.result import Chart, Column, Figure, LimitLine, Result, Table, Unit, View


@command
def tools(
    fund: FundArgument = None,
    *,
    flows: FlowsOption = None,
    since: SinceOption = None,
    tolerance: Annotated[PositiveShare, Option("The dilution in a day that needs no swing.", "RATE")] = 0.0001,
    gate: Annotated[Share | None, Option("A gate to try. Default: the fund's, else from its flows.", "RATE")] = None,
    threshold: Annotated[
        Share | None, Option("A swing threshold to try. Default: the fund's, else from its costs.", "RATE")
    ] = None,
    max_factor: MaxFactorOption = None,
    money_market: Annotated[bool, Option("It is a money-market fund, for which the EU asks one tool.")] = False,
    **options: Unpack[SliceOptions],
) -> Result:
    """Evidence for the tools: a gate, a swing threshold and factors from the fund's flows and costs, with a back-test.

    Example: lst tools fund.yaml --scenario march-2020 --explicit-cost 2bp --output tools.html
    """
    case = open_case(fund, {**options, "policy": ["pro-rata"], "redemption": 1.0})
    loaded = case.fund
    history = open_flows(loaded, flows, since, options)
    if history is None:
        refuse_unused({"since": since}, "needs a history: give --flows, or add `flows: FILE` to the fund file")
    given = {"gate": gate, "threshold": threshold, "max_factor": max_factor}
    evidence = gather_evidence(case, loaded.tools.under(given), history, tolerance)
    needed = 1 if money_market else tools_needed(loaded.terms)
    choice, under_the_rule = tool_choice(loaded.terms, needed or 2), needed > 0
    tiers = _tiers(evidence)
    slowest = _slowest(evidence)
    past = _past(evidence.past)
    parameters = {
        key: getattr(evidence.tools, key) if key in evidence.tools.model_fields_set else None for key in given
    }
    parameters |= {"flows": history and history.record.path, "since": since, "tolerance": tolerance}
    parameters |= {"money_market": money_market, "redemption": None, **evidence.costs.prices.parameters}
    return case_result(
        "tools",
        "Evidence for the liquidity management tools",
        case,
        tools_text.answer(evidence, choice, under_the_rule),
        [*_settings(evidence), *_back_test(evidence.past), *_eu_rule(choice)],
        [tiers, slowest, past],
        lambda: _exhibits(evidence, tiers, slowest, past),
        parameters=parameters,
        provenance=tools_text.caveats(evidence, choice if under_the_rule else None),
    )


def _figure(key: str, value: float | None, unit: Unit, label: str) -> Figure:
    """A figure that people see only if it could be worked out."""
    return Figure(key, value, unit, None if value is None or not math.isfinite(value) else label)


def _settings(evidence: Evidence) -> list[Figure]:
    factors, gate = evidence.factors, evidence.gate
    slowest = evidence.case.fund.entries.id[evidence.pace.slowest[0]] if evidence.pace.slowest else None
    return [
        _figure("gate", gate.limit if gate else None, Unit.SHARE, "Gate, as a share of net assets"),
        _figure(
            "var",
            evidence.past.value_at_risk if evidence.past else None,
            Unit.SHARE,
            "  Outflow on 1 dealing day in 100",
        ),
        Figure("gate_month", evidence.odds and evidence.odds.gated(MONTH), Unit.SHARE),
        Figure("gate_quarter", evidence.odds and evidence.odds.gated(QUARTER), Unit.SHARE),
        _figure("stressed_pace", evidence.pace.daily, Unit.SHARE, "Net assets raised a day, pro rata"),
        Figure("slowest_position", slowest, Unit.TEXT),
        Figure("gate_above_pace", evidence.gate_above_pace, Unit.FLAG),
        _figure("threshold", factors.rule.threshold, Unit.SHARE, "Net flow at which a swing starts"),
        _figure("swing_factor", factors.calm, Unit.BP, "  Swing factor in calm markets"),
        _figure("stressed_swing_factor", factors.stressed, Unit.BP, "  Swing factor under the scenario"),
        Figure("recommendation", tools_text.lines_to_paste(evidence.recommended), Unit.TEXT),
    ]


def _back_test(past: Past | None) -> list[Figure]:
    gate, swing = (past.gate, past.swing) if past else (None, None)
    return [
        _figure("observations", past.flows.size if past else None, Unit.COUNT, "Dealing days in the back-test"),
        _figure("gate_days", gate.closed.sum() if gate else None, Unit.COUNT, "  Days over the gate"),
        _figure("longest_queue", gate.longest_queue if gate else None, Unit.COUNT, "  Days in the longest queue"),
        _figure("swing_days", swing.swung.sum() if swing else None, Unit.COUNT, "  Days with a swing"),
        _figure(
            "largest_queue", gate.queue.max() if gate else None, Unit.SHARE, "Largest queue, as a share of net assets"
        ),
        _figure("dilution_spared", swing.spared if swing else None, Unit.BP, "Dilution that the swing spares, in all"),
        _figure("dilution_borne", swing.borne if swing else None, Unit.BP, "  Dilution that investors still bear"),
    ]


def _eu_rule(choice: ToolChoice) -> list[Figure]:
    return [
        Figure("tools_chosen", len(choice.chosen), Unit.COUNT),
        Figure("meets_eu_rule", choice.meets_rule, Unit.FLAG),
    ]


def _tiers(evidence: Evidence) -> Table:
    units = {"scenario": Unit.TEXT, "flow": Unit.SHARE, "swing_factor": Unit.BP, "days": Unit.DAYS}
    rows = [(*tier, tier in evidence.slow_tiers) for tier in evidence.factors.tiers]
    return Table.of("tiers", "The swing factor by size of net flow", units | {"outlasts_horizon": Unit.FLAG}, rows)


def _slowest(evidence: Evidence) -> Table:
    case, pace = evidence.case, evidence.pace
    return Table.of(
        "slowest",
        "What holds a pro-rata sale back: the share of each sold a day",
        {"id": Unit.TEXT, "weight": Unit.SHARE, "pace": Unit.SHARE},
        [(case.fund.entries.id[row], case.weights[row], pace.of_each[row]) for row in pace.slowest],
    )


def _past(past: Past | None) -> Table:
    units = {"date": Unit.TEXT, "net_flow": Unit.SHARE, "gated": Unit.FLAG, "queue": Unit.SHARE, "swung": Unit.FLAG}

    def rows() -> list[tuple[object, ...]]:
        if past is None:
            return []
        swung = past.swing.swung.tolist() if past.swing else [None] * past.flows.size
        dates = [str(to_date(day)) for day in past.days]
        return list(zip(dates, past.flows.tolist(), past.gate.closed.tolist(), past.gate.queue.tolist(), swung))

    return Table.of("back_test", "Each dealing day of the history", units, rows)


def _exhibits(evidence: Evidence, tiers: Table, slowest: Table, past: Table) -> list[View | Chart]:
    exhibits: list[View | Chart] = []
    if evidence.past and evidence.gate:
        flows, threshold = evidence.past.flows, evidence.factors.rule.threshold
        levels = [LimitLine("Gate", evidence.gate.limit), LimitLine("Swing threshold", threshold, "warn")]
        gated = ["breach" if closed else None for closed in evidence.past.gate.closed.tolist()]
        columns = [past.columns["date"], Column("net_redemption", Unit.SHARE, np.maximum(-flows, 0.0), tones=gated)]
        table = Table("back_test", "Net redemptions against the gate and the threshold", columns)
        note = "A dot marks a day on which the gate would have closed." if any(gated) else ""
        exhibits.append(Chart(table, "line", "share of net assets", limits=levels, note=note))
    if len(tiers):
        wide = tiers.pivot("flow", "scenario", "swing_factor", tiers.title)
        exhibits += [View(tiers.headed(flow="net flow", days="days to sell")), Chart(wide, "line", "swing factor")]
    return [*exhibits, View(slowest.headed(id="position", weight="share of net assets", pace="sold a day"))]
