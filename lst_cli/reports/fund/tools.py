"""The section on liquidity management tools: which helps under the scenario that hurts most, and at whose cost."""

import math
from dataclasses import replace
from typing import NamedTuple

from lst_cli.core.arrays import at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, money, percent, ratio, sentence
from lst_cli.core.provenance import Provenance
from lst_cli.engine.simulation.terms import Toolkit
from lst_cli.funds.figures.runs import RunAndAfter, Simulation, simulate_run
from lst_cli.limits.gauge import Gauge
from lst_cli.reports.fund.chapter import Chapter, left_out, sentences, under
from lst_cli.reports.fund.findings import Findings, require_volumes
from lst_cli.result import Chart, Point, Table, Unit, View

_TITLE = "Tools against a run"
_HELP = "What would help"
_MAX_DAYS = 1300  # five years
_NOTICEABLE = 0.05  # a tool helps if it improves a figure by this share of it
_LEAST_LOSS = 0.5e-4  # half a basis point: a smaller loss needs no tool
_OWN = "own"
_EXPLAINED = {
    "gate": ("Gate", "Only so much may leave on each dealing day. Leavers wait, and the fund sells more slowly."),
    "notice": ("Longer notice", "Leavers are paid later, while selling starts at once."),
    "swing": ("Swing pricing or a levy", "Leavers are charged the cost of the sales, so that those who stay are not."),
    "fee": ("Redemption fee", "Leavers pay a fixed charge, which stays in the fund."),
    "borrowing": ("Borrowing", "Leavers are paid sooner, and those who stay carry the debt until the sales settle."),
}


class ToolRow(NamedTuple):
    """One run. Dilution is the fall in the value of a unit for those who stay."""

    tool: str
    setting: str
    days: float  # until the last leaver is paid
    mean_wait: float
    dilution: float
    rcr_after: float
    late_payments: float
    cancelled: float  # a share of the fund


_UNITS = dict(
    zip(ToolRow._fields, (Unit.TEXT, Unit.TEXT, Unit.DAYS, Unit.RATIO, Unit.BP, Unit.RATIO, Unit.MONEY, Unit.SHARE))
)


def chapter(findings: Findings) -> Chapter:
    """The same redemption without a tool, with each alone, and with the fund's own."""
    case, faster = findings.hardest.case, _on_the_policy(findings.hardest)
    try:
        require_volumes(case)
        found = simulate_run(case, case.fund.tools, [case.redemption], _MAX_DAYS)
    except InputError as error:
        text, warning = left_out("The comparison of tools", error)
        fails = case.missed_payments or not at_least(findings.hardest.coverage.rcr, 1)
        helps = [Point(_HELP, sentences(faster and f"{under(case)}, {_lower(faster)}", text))] if fails else []
        return Chapter(_TITLE, sentences(text, faster), headlines=helps, provenance=Provenance.of(warning))
    rows = {name: _row(name, outcome) for name, outcome in found.trials.items()}
    if found.outcome is not found.trials["none"]:
        rows[_OWN] = _row(_OWN, found.outcome)
    table = Table.of("worst_tools", f"Each tool on the same run, under {case.scenario.name}", _UNITS, rows.values())
    paying = _on_paying(found, rows)
    conclusion = sentences(faster, f"Without that, {_lower(paying)}" if faster else paying, _on_dilution(rows))
    return Chapter(
        _TITLE,
        f"{sentences(_without_tools(found, rows['none']), _with_own_tools(rows))}\n{conclusion}",
        _exhibits(table),
        [Point(*explained) for explained in _EXPLAINED.values()],
        [Point(_HELP, sentences(_beyond_help(findings), f"{under(case)}, {_lower(conclusion)}"))],
        [table],
        found.prices.provenance + "Prices stand still during a run, and borrowing costs no interest.",
    )


def _beyond_help(findings: Findings) -> str:
    names = listing([one.scenario.name for one in findings.wiped_out])
    return names and f"Under {names}, no liquidity tool helps: only less exposure would."


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _on_the_policy(gauge: Gauge) -> str:
    """A fund that falls short only because it keeps its weights can first of all stop doing so."""
    case = gauge.case
    fastest = case.coverage("waterfall").rcr
    if at_least(gauge.coverage.rcr, 1) or not at_least(fastest, 1) or case.missed_payments:
        return ""
    return (
        f"Selling the most liquid assets first raises coverage to {ratio(fastest)}, but leaves those who stay with the "
        "less liquid ones."
    )


def _row(name: str, outcome: RunAndAfter) -> ToolRow:
    run = outcome.run
    return ToolRow(
        tool=name,
        setting=_setting(name, run.terms.tools),
        days=run.last_payment,
        mean_wait=run.mean_wait,
        dilution=run.dilution,
        rcr_after=outcome.rcr_after,
        late_payments=run.end.arrears.late,
        cancelled=run.end.claims.cancelled / run.terms.size,
    )


def _setting(name: str, tools: Toolkit) -> str:
    if name == "gate":
        return f"a gate of {percent(tools.gate.limit)}"
    cap = tools.swing.max_factor if tools.swing else None
    return {
        "none": "no tool",
        "notice": f"{count(tools.notice, 'day')} more notice",
        "swing": "swing pricing" if cap is None else f"swing pricing up to {percent(cap)}",
        "levy": "a levy",
        "fee": f"a fee of {percent(tools.fee)}",
        "borrowing": f"borrowing of {percent(tools.borrowing)}",
        _OWN: "the fund's own tools",
    }[name]


def _paid(row: ToolRow) -> str:
    return (
        f"the last leaver is paid on day {row.days:,.0f}" if math.isfinite(row.days) else "some leavers are never paid"
    )


def _stayers(row: ToolRow) -> str:
    if math.isnan(row.dilution):
        return "nobody stays"
    if abs(row.dilution) < _LEAST_LOSS:
        return "those who stay lose next to nothing"
    return f"those who stay {'lose' if row.dilution > 0 else 'gain'} {percent(abs(row.dilution))} of their holding"


def _due_day(found: Simulation) -> int:
    """A run's requests wait for the first dealing day, and the horizon counts from there."""
    return found.case.horizon + found.outcome.run.terms.tools.gate.interval - 1


def _without_tools(found: Simulation, none: ToolRow) -> str:
    case = found.case
    late = f"{money(none.late_payments, case.fund.currency)} of margin and other payments is late."
    due, dealing = _due_day(found), found.outcome.run.terms.tools.gate.interval
    return sentences(
        f"{under(case)}, investors ask for {percent(case.redemption)} of the fund at once.",
        f"The fund next deals on day {dealing:,}, so they are due by day {due:,}." if dealing > 1 else "",
        f"With no tool, {_paid(none)}, and {_stayers(none)}.",
        late if none.late_payments else "",
    )


def _with_own_tools(rows: dict[str, ToolRow]) -> str:
    if (own := rows.get(_OWN)) is None:
        return "The fund's file sets no tools, so each is tried at a typical level."
    cancelled = f" Requests for {percent(own.cancelled)} of the fund are cancelled." if own.cancelled else ""
    return f"With the fund's own tools, {_paid(own)}, and {_stayers(own)}.{cancelled}"


def _on_paying(found: Simulation, rows: dict[str, ToolRow]) -> str:
    """Whether a tool gets the fund's creditors and leavers paid on time."""
    none, loan, currency = rows["none"], rows["borrowing"], found.case.fund.currency
    if loan.late_payments < none.late_payments:
        left = f"cuts late payments to {money(loan.late_payments, currency)}"
        effect = left if loan.late_payments else "meets every payment on its day"
        return f"{sentence(loan.setting)} {effect}, and those who stay carry the debt."
    if none.late_payments:
        return "No tool meets the margin and other payments on their days."
    if math.isinf(none.days):
        if math.isfinite(loan.days):
            return f"Only {loan.setting} gets every leaver paid, and those who stay are left with the debt."
        return "No tool gets every leaver paid, since too little can be sold under the fund's policy."
    due = _due_day(found)
    if none.days <= due:
        return "No tool is needed to pay the leavers on time."
    if loan.days <= due:
        return f"{sentence(loan.setting)} gets the leavers paid on time, and those who stay carry the debt."
    sooner = f", or {loan.days:,.0f} with {loan.setting}" if loan.days < none.days else ""
    return (
        f"No tool gets the leavers paid by day {due:,}: it takes {count(none.days, 'day')}{sooner}. The fund would "
        "have to put off what is due with a gate, longer notice or a suspension, at the leavers' cost."
    )


def _pays_all(row: ToolRow) -> bool:
    return math.isfinite(row.days) and not row.cancelled


def _on_dilution(rows: dict[str, ToolRow]) -> str:
    """Which tool best protects those who stay: the one that leaves them nearest to neither losing nor gaining."""
    none = rows["none"]
    if not none.dilution >= _LEAST_LOSS:
        return ""
    # A gate that pays nobody, or cancels requests, spares them only by selling less.
    tried = [row for row in rows.values() if row.tool != _OWN and (row.tool != "gate" or _pays_all(row))]
    helping = [row for row in tried if abs(row.dilution) < none.dilution * (1 - _NOTICEABLE)]
    loss = percent(none.dilution)
    if not helping:
        return f"No tool spares those who stay their loss of {loss}."
    least = min(abs(row.dilution) for row in helping)
    best = [row for row in helping if abs(row.dilution) < least + _LEAST_LOSS]
    charging = [row for row in best if row.tool not in ("gate", "notice")]
    best, cost = (charging, "and the leavers pay for that") if charging else (best, "and the leavers wait longer")
    left = (
        "to nothing"
        if least < _LEAST_LOSS
        else f"to {percent(best[0].dilution)}"
        if best[0].dilution > 0
        else "to a small gain"
    )
    names = sentence(listing([row.setting for row in best]).replace(" and ", " or "))
    return f"{names} cuts the loss of those who stay from {loss} {left}, {cost}."


def _exhibits(table: Table) -> list[View | Chart]:
    columns = table.columns | {"dilution": replace(table.columns["dilution"], unit=Unit.SHARE)}
    shown = Table(table.name, table.title, lambda: list(columns.values())).headed(
        setting="tool",
        days="last leaver paid (trading day)",
        mean_wait="average wait (trading days)",
        dilution="loss to those who stay",
        rcr_after="their coverage afterwards",
        late_payments="payments made late",
        cancelled="requests cancelled",
    )
    extra = [name for name in ("late_payments", "cancelled") if any(table[name])]
    note = (
        "A negative loss is a gain. "
        "Coverage afterwards is that of the same redemption again. A run also pays the cost of its sales, and any "
        "other outflows first, so its days can differ from the scenario's."
    )
    return [
        Chart(
            shown.select("setting", "dilution", title="What it costs those who stay"),
            "bar",
            "loss, as a share of their holding",
            small=True,
        ),
        Chart(
            shown.select("setting", "days", title="How long the last leaver waits"), "bar", "trading days", small=True
        ),
        View(shown.select("setting", "days", "mean_wait", "dilution", "rcr_after", *extra), note=note),
    ]
