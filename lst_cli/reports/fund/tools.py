"""The section on liquidity management tools: which helps under the worst scenario, and at whose cost."""

import math
from typing import NamedTuple

from lst_cli.core.arrays import at_least
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import count, listing, money, percent, ratio, sentence, sentences
from lst_cli.engine.simulation.terms import Toolkit
from lst_cli.funds.figures.runs import RunAndAfter, Simulation, simulate_run
from lst_cli.funds.stress.case import Case
from lst_cli.reports.fund.findings import Chapter, Findings, left_out, require_volumes
from lst_cli.result import Column, Point, Table, Unit, View

_TITLE = "Tools against a run"
_MAX_DAYS = 1300  # five years
_NOTICEABLE = 0.05  # a tool helps if it improves a figure by this share of it
_LEAST_LOSS = 0.5e-4  # half a basis point: a smaller loss needs no tool
_OWN = "own"


class ToolRow(NamedTuple):
    """One run. Dilution is the fall in the value of a unit for those who stay."""

    tool: str
    setting: str
    days: float  # until the last leaver is paid
    days_late: float  # against the day on which the fund's terms, with any longer notice, have it pay
    mean_wait: float
    dilution: float
    rcr_after: float
    late_payments: float
    cancelled: float  # a share of the fund


_UNITS = {"tool": Unit.TEXT, "setting": Unit.TEXT, "days": Unit.DAYS, "days_late": Unit.DAYS, "mean_wait": Unit.RATIO}
_UNITS |= {"dilution": Unit.BP, "rcr_after": Unit.RATIO, "late_payments": Unit.MONEY, "cancelled": Unit.SHARE}


def chapter(findings: Findings) -> Chapter:
    """The same redemption without a tool, with each alone, and with the fund's own."""
    case = findings.case
    try:
        require_volumes(case)
        simulation = simulate_run(case, case.fund.tools, [case.redemption], _MAX_DAYS)
    except InputError as error:
        return Chapter(_TITLE, provenance=left_out("The comparison of tools", error))
    outcomes, own = dict(simulation.trials), simulation.outcome
    if own is not outcomes["none"]:
        outcomes[_OWN] = own
    wait = own.run.terms.tools.gate.interval - 1  # for the first dealing day, from which the horizon counts
    rows = {name: _row(name, outcome, case.horizon + wait) for name, outcome in outcomes.items()}
    paying = _on_missed_payment(simulation, rows["borrowing"]) if case.missed_payments else _on_leavers(case, rows)
    text = sentences(
        f"Under {case.scenario.name}, investors ask for {percent(case.redemption)} of the fund at once.",
        f"They wait {count(wait, 'day')} for a dealing day, which the other sections don't count on." if wait else "",
        "A tool that the fund's file doesn't set is tried at a typical level.",
        paying,
        _on_dilution(rows),
    )
    table = Table.of("worst_tools", "Each tool on the same run", _UNITS, rows.values())
    return Chapter(
        _TITLE,
        text,
        [_view(table.title, list(rows.values()))],
        tables=[table],
        provenance=simulation.prices.provenance + "Prices stand still during a run, and borrowing costs no interest.",
        appendix=True,
    )


def what_would_help(findings: Findings) -> list[Point]:
    """What is no remedy of `cure`: another policy, or less exposure."""
    case, advice = findings.case, ""
    fastest = case.coverage("waterfall").rcr
    if not case.missed_payments and not at_least(case.coverage().rcr, 1) and at_least(fastest, 1):
        advice = (
            f"Under {case.scenario.name}, selling the most liquid assets first raises coverage to {ratio(fastest)}, "
            "but leaves those who stay with the less liquid ones."
        )
    ruinous = listing([trial.scenario.name for trial in findings.trials if trial.wiped_out])
    advice = sentences(ruinous and f"Under {ruinous}, no liquidity tool helps: only less exposure would.", advice)
    return [Point("What would help", advice)] if advice else []


def _row(name: str, outcome: RunAndAfter, due_day: int) -> ToolRow:
    run = outcome.run
    return ToolRow(
        tool=name,
        setting=_setting(name, run.terms.tools),
        days=run.last_payment,
        days_late=max(run.last_payment - due_day - run.terms.tools.notice, 0),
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


def _on_missed_payment(simulation: Simulation, loan: ToolRow) -> str:
    """It is measured as the ladder measures it, so that the page has one figure for what is missed."""
    case, cause = simulation.case, "No tool that acts on leavers meets the missed payment"
    if case.fund.tools.borrowing:
        return f"{cause}, and the fund's credit line is counted already."
    line = case.credit_line + simulation.trials["borrowing"].run.terms.tools.borrowing * case.portfolio.net_assets
    left = case.obligations.deficit(case.portfolio, line).amount
    effect = f"would cut it to {money(left, case.fund.currency)}" if left else "would meet it"
    return f"{cause}. {sentence(loan.setting)} {effect}, and those who stay would carry the debt."


def _on_leavers(case: Case, rows: dict[str, ToolRow]) -> str:
    """Whether a tool gets the leavers paid on time."""
    none, loan = rows["none"], rows["borrowing"]
    if none.late_payments:
        return "Without a tool, the run leaves other payments late."
    if not none.days_late:
        return "No tool is needed to pay the leavers on time." if at_least(case.coverage().rcr, 1) else ""
    if not loan.days_late:
        return f"{sentence(loan.setting)} gets the leavers paid on time, and those who stay carry the debt."
    if math.isinf(none.days) and math.isfinite(loan.days):
        return f"Only {loan.setting} gets every leaver paid, and those who stay are left with the debt."
    if math.isinf(none.days):
        return "No tool gets every leaver paid, since too little can be sold under the fund's policy."
    return (
        f"No tool gets the leavers paid on time: the last is {count(none.days_late, 'day')} late. A gate, longer "
        "notice or a suspension would put off what is due, at their cost."
    )


def _on_dilution(rows: dict[str, ToolRow]) -> str:
    """Which tool best protects those who stay: the one that leaves them nearest to neither losing nor gaining."""
    none = rows["none"]
    if not none.dilution >= _LEAST_LOSS:
        return ""
    # A gate that pays nobody, or cancels requests, spares them only by selling less.
    gate_pays_all = math.isfinite(rows["gate"].days) and not rows["gate"].cancelled
    tried = [row for row in rows.values() if row.tool != _OWN and (row.tool != "gate" or gate_pays_all)]
    helping = [row for row in tried if abs(row.dilution) < none.dilution * (1 - _NOTICEABLE)]
    if not helping:
        return "No tool spares those who stay their loss."
    least = min(abs(row.dilution) for row in helping)
    best = [row for row in helping if abs(row.dilution) < least + _LEAST_LOSS]
    charging = [row for row in best if row.tool not in ("gate", "notice")]
    names = " or ".join(row.setting for row in charging or best)
    price = "pay for that" if charging else "wait longer"
    return f"Those who stay are best protected by {names}, and the leavers {price}."


def _view(title: str, rows: list[ToolRow]) -> View:
    """Lateness, and not the day: a run's days include the wait for a dealing day, which the horizon doesn't."""

    def paid(row: ToolRow) -> str:
        if math.isinf(row.days):
            return "never"
        when = f"{count(row.days_late, 'day')} late" if row.days_late else "on time"
        return f"{when}; {percent(row.cancelled)} cancelled" if row.cancelled else when

    columns = [
        Column("tool", Unit.TEXT, [row.setting for row in rows]),
        Column("paid", Unit.TEXT, list(map(paid, rows)), title="the last leaver is paid"),
        Column("dilution", Unit.SHARE, [row.dilution for row in rows], title="loss to those who stay"),
    ]
    if any(row.late_payments for row in rows):
        late = ["late" if row.late_payments else "on time" for row in rows]
        tones = ["breach" if row.late_payments else None for row in rows]
        columns.append(Column("others", Unit.TEXT, late, title="margin and other payments", tones=tones))
    note = "A negative loss is a gain." if any(row.dilution < 0 for row in rows) else ""
    return View(Table("worst_tools", title, columns), note=note)
