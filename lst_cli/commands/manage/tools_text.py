"""What `lst tools` says: its answer, its warnings and its notes."""

import math
from dataclasses import replace

from lst_cli.commands.manage.dealing_options import gate_phrase
from lst_cli.core.formatting import basis_points, count, percent
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.engine.tools.back_test import SLIVERS
from lst_cli.funds.dealing import dealing_interval, gate_of
from lst_cli.funds.figures.eu_tools import ToolChoice
from lst_cli.funds.figures.tool_evidence import CONFIDENCE, Evidence, Past, has_threshold
from lst_cli.models.fund import Tools
from lst_cli.views.odds import chances_phrase
from lst_cli.views.regimes import eu_tools_finding


def answer(evidence: Evidence, choice: ToolChoice, under_the_rule: bool) -> str:
    """The gate, the pace behind it and the swing; the tools that the fund has; and those that it should have."""
    has = eu_tools_finding(choice, under_the_rule)
    findings = [_gate(evidence), _pace(evidence), _swing(evidence), _slow_tiers(evidence)]
    return Note.joined(*findings, has, _recommendation(evidence))


def lines_to_paste(tools: Tools) -> str | None:
    """Settings as the `tools` of a fund file; None if there are none."""
    settings = []
    for key in Tools.model_fields:
        value = getattr(tools, key)
        if key in tools.model_fields_set:
            settings.append(f"{key}: {value * 100:.10g}%" if isinstance(value, float) else f"{key}: {value}".lower())
    return f"tools: {{{', '.join(settings)}}}" if settings else None


def _recommendation(evidence: Evidence) -> str:
    tools, parts = evidence.recommended, []
    if tools.gate is not None:
        parts.append(f"a gate of {gate_phrase(gate_of(tools, dealing_interval(evidence.case.fund.terms)))}")
    if tools.levy:
        parts.append("the levy")
    elif tools.swing:
        parts.append(f"a swing from {percent(tools.threshold)}" if tools.threshold else "a swing on every flow")
    if not parts:
        return "On this evidence, neither a gate nor a swing can be recommended."
    if tools.swing and evidence.case.in_cash < 1 and not has_threshold(evidence.tools):
        parts[-1] += ", as if dealing in kind had stopped"
    lacks = " A gate can't be sized without flows." if tools.gate is None and evidence.past is None else ""
    return Note(f"Recommended: {' and '.join(parts)}.{lacks}", f"Paste into the fund file: `{lines_to_paste(tools)}`")


def _slow_tiers(evidence: Evidence) -> str:
    """A factor is the cost of a sale at the daily limit, however long that takes."""
    if not evidence.slow_tiers:
        return ""
    longest = max(evidence.slow_tiers, key=lambda tier: tier.days)
    least = min(tier.redemption for tier in evidence.slow_tiers if tier.scenario == longest.scenario)
    horizon = count(evidence.case.horizon, "day")
    stress = " under stress" if longest.scenario == evidence.costs.stress_name else ""
    return (
        f"From a flow of {percent(least)}{stress}, the sale outlasts the horizon of {horizon}: the factor at "
        f"{percent(longest.redemption)} rests on {count(longest.days, 'day')}, and selling in time would cost more."
    )


def _gate(evidence: Evidence) -> str:
    gate, past, odds = evidence.gate, evidence.past, evidence.odds
    advice = "For a back-test, give --flows FILE, or add `flows: FILE` to the fund file."
    if gate is None:
        return Note("A gate and a back-test need a history of flows.", advice)
    if past is None:
        return Note(f"The gate is set at {gate_phrase(gate)}; a back-test needs a history of flows.", advice)
    start = "The flows call for a gate of" if evidence.tools.gate is None else "The gate is set at"
    closed = int(past.gate.closed.sum())
    ahead = f" On ordinary flows, its chance of closing is {chances_phrase(odds.gated)}." if odds else ""
    return (
        f"{start} {gate_phrase(gate)}, which would have closed on {f'{closed:,}' if closed else 'none'} of "
        f"{count(past.flows.size, 'dealing day')}.{ahead}"
    )


def _pace(evidence: Evidence) -> str:
    case, pace = evidence.case, evidence.pace
    if not pace.slowest:
        return "A pro-rata sale takes only cash, so no position holds it back."
    row, name = pace.slowest[0], evidence.costs.stress_name
    market = {None: "In calm markets", "stressed": "At these volumes"}.get(name, f"Under {name}")
    position = f"{case.fund.label(row)} ({percent(case.weights[row])} of net assets)"
    if not pace.daily:
        above = ", so any gate is above its pace" if evidence.gate_above_pace else ""
        return Note(
            f"{market}, {position} can't be sold and stops a pro-rata sale{above}.",
            "--skip-least-liquid leaves out positions that can't be sold.",
        )
    text = f"{market}, a pro-rata sale raises {percent(pace.daily)} a day, held back by {position}"
    if evidence.gate_above_pace is None:
        return f"{text}."
    if evidence.gate_above_pace:
        return f"{text}. The gate is above that pace, so paying it changes the fund's shape."
    return f"{text}. The gate is within that pace."


def _swing(evidence: Evidence) -> str:
    factors, threshold = evidence.factors, evidence.factors.rule.threshold
    if factors.lacking:
        return "The swing factors need cost data that the fund lacks."
    if math.isinf(threshold):
        return f"No flow dilutes by {basis_points(evidence.tolerance)}, so the costs call for no swing."
    if math.isnan(factors.calm):
        return "The fund can sell nothing, so it has no swing factor."
    start = "The swing is set to start at" if has_threshold(evidence.tools) else "The costs call for a swing from"
    if not has_threshold(evidence.tools) and threshold < factors.by_costs:
        start = "To act before the gate, a swing has to start at"
    text = f"{start} a net flow of {percent(threshold)}, where the factor is {basis_points(factors.calm)}"
    if evidence.costs.stress_name and not math.isnan(factors.stressed):
        text += f", or {basis_points(factors.stressed)} under stress"
    return f"{text}."


def caveats(evidence: Evidence, choice: ToolChoice | None) -> Provenance:
    """What the evidence lacks, and what it takes as given."""
    return Provenance.of(
        _on_history(evidence.past) if evidence.past else Notice("no-flows", "Without flows, there is no back-test."),
        _on_pace(evidence),
        _on_costs(evidence),
        _on_choice(evidence, choice) if choice else None,
    )


def _on_history(past: Past) -> Provenance:
    history = past.history
    doubts = history.doubts(past.rows, CONFIDENCE)
    if past.rows_are_dealing_days:
        doubts = [doubt for doubt in doubts if doubt.code != "not-daily"]
    return Provenance.of(
        doubts,
        replace(history.provenance, warnings=()),
        f"The flows are those of {history.record.path}, {history.period}; a dealing day is {count(past.rows, 'row')}.",
        "The back-test costs past flows at today's holdings and calm markets, and takes it that the tools would not "
        "have changed them.",
    )


def _on_pace(evidence: Evidence) -> Provenance:
    notes: list[str] = [f"The pace leaves out the slowest positions, up to {percent(SLIVERS)} of net assets."]
    if evidence.costs.stress_name is None:
        notes.append(
            Note("Without a scenario, the stressed figures are those of calm markets.", "Try --scenario march-2020.")
        )
    if slow := evidence.slower_than_gate:
        notes.append(
            Note(
                f"Positions of {percent(slow)} of net assets sell more slowly than the gate pays.",
                "--skip-least-liquid leaves the least liquid out of the slice.",
            )
        )
    return Provenance.of(_on_held_funds(evidence), notes)


def _on_held_funds(evidence: Evidence) -> Notice | None:
    """`C / v` says how fast a held fund pays once it has started, and not how long that takes."""
    case, portfolio = evidence.case, evidence.case.portfolio
    if portfolio.timetable is None:
        return None
    behind = portfolio.timetable.behind_terms & (portfolio.sliced > 0)
    weight = case.weight_of(behind & (portfolio.whole_sale.by(case.horizon) <= 0))
    if not weight:
        return None
    message = (
        f"The pace leaves out waiting: held funds of {percent(weight)} of net assets pay nothing within "
        f"{count(case.horizon, 'day')}."
    )
    return Notice("held-funds-wait", message, closes=message)


def _on_costs(evidence: Evidence) -> Provenance:
    factors = evidence.factors
    if factors.lacking:
        return Provenance.of(Notice.of_error("no-cost-data", "No swing factor", factors.lacking))
    caveats = evidence.costs.prices.provenance + "Factors are those of a pro-rata slice; buying is costed like selling."
    if not has_threshold(evidence.tools) and math.isfinite(factors.rule.threshold):
        caveats += (
            f"A flow of {percent(factors.by_costs)} dilutes by {basis_points(evidence.tolerance)} in calm markets. The "
            "threshold is that flow, but at most half of any gate."
        )
    if evidence.gate_hides_flows:
        caveats += Notice(
            "threshold-above-gate",
            f"The threshold of {percent(factors.rule.threshold)} is above what the gate lets through, so a run behind "
            "the gate would never swing the price.",
            "Set a lower one.",
        )
    cap = factors.rule.max_factor
    dearest = max((tier.swing_factor for tier in factors.tiers if tier.swing_factor > 0), default=0.0)
    if cap is not None and dearest > cap:
        caveats += Notice(
            "factor-capped",
            f"The cap of {basis_points(cap)} is under the highest tier's factor of {basis_points(dearest)}; those who "
            "stay would bear the rest.",
        )
    return caveats


def _on_choice(evidence: Evidence, choice: ToolChoice) -> Provenance:
    notes = [
        "Funds set up before 16 April 2026 have until 16 April 2027 only for the detailed rules of Regulations "
        "2026/465 and 2026/466. Suspensions and side pockets don't count, nor does dual pricing beside a swing."
    ]
    if choice.needed > 1 and not (choice.on_quantity and choice.against_dilution):
        notes.append("ESMA suggests one tool that limits quantity, and one against dilution (second-hand).")
    own = evidence.case.fund.tools
    if not own.swing and (has_threshold(own) or own.max_factor is not None):
        notes.append(Note("The fund's file has settings for a swing, but doesn't turn it on.", "Give `swing: true`."))
    return Provenance.of(notes)
