"""`lst simulate`: a run over several days, and what each tool would do for it."""

import math
from dataclasses import replace
from typing import Annotated, Unpack

from lst_cli.commands.manage.dealing_options import (
    BaseOption,
    GateOption,
    MaxFactorOption,
    RequestOption,
    SuspendOption,
    ThresholdOption,
    UnfilledOption,
    check_requests,
    gate_phrase,
    interval_note,
)
from lst_cli.commands.shared.inputs import open_case
from lst_cli.commands.shared.options import FundArgument, StressOptions
from lst_cli.commands.shared.results import case_result, sliver_hint
from lst_cli.commands.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, count, listing, money, percent, ratio
from lst_cli.core.provenance import Note, Notice, Provenance
from lst_cli.engine.simulation.run import Run
from lst_cli.engine.simulation.state import Day
from lst_cli.engine.simulation.terms import Toolkit
from lst_cli.engine.tools.pricing import Swing
from lst_cli.funds.figures.runs import Simulation, simulate_run
from lst_cli.funds.stress.stressing import within_cap
from lst_cli.models.base import listed
from lst_cli.models.fund import Tools
from lst_cli.models.scalars import Day as DayNumber
from lst_cli.models.scalars import Days, Share
from lst_cli.result import Chart, Figure, Result, Table, Unit, View
from lst_cli.views.selling import MANNER


@command
def simulate(
    fund: FundArgument = None,
    *,
    request: RequestOption = None,
    gate: GateOption = None,
    unfilled: UnfilledOption = None,
    base: BaseOption = None,
    suspend: SuspendOption = None,
    notice: Annotated[
        Days | None, Option("Days by which payment is delayed, while selling starts at once.", "DAYS")
    ] = None,
    swing: Annotated[bool | None, Option("Swing the price, so that leavers bear the cost of their sales.")] = None,
    threshold: ThresholdOption = None,
    max_factor: MaxFactorOption = None,
    levy: Annotated[bool | None, Option("Charge them that cost as a levy, without threshold or cap.")] = None,
    fee: Annotated[Share | None, Option("A fixed redemption fee, which stays in the fund.", "RATE")] = None,
    borrowing: Annotated[Share | None, Option("The most to borrow, as a share of initial net assets.", "RATE")] = None,
    max_days: Annotated[DayNumber, Option("Stop a run that has not ended by then.", "DAYS")] = 1300,
    **options: Unpack[StressOptions],
) -> Result:
    """A run over several days, and the tools side by side: how long leavers wait, and what those who stay lose.

    Without --request, the redemption comes on the first dealing day. The fund's `tools` give the defaults.

    Example: lst simulate fund.yaml --request 10% --request 15% --gate 5% --swing
    """
    case = open_case(fund, options)
    requests = listed(request) if request else [case.redemption]
    requests, cap_note = within_cap(case.fund.terms, requests)
    check_requests(requests)
    given: dict[str, object] = {"gate": gate, "unfilled": unfilled, "base": base, "suspend": suspend, "notice": notice}
    given |= {"swing": swing, "threshold": threshold, "max_factor": max_factor}
    given |= {"levy": levy, "fee": fee, "borrowing": borrowing}
    tools = case.fund.tools.under(given)
    if tools.fee >= 1:
        raise InputError("must be under 100%", field="fee")
    simulation = simulate_run(case, tools, requests, max_days)
    days, trials = _days(simulation.outcome.run), _trials(simulation)
    return case_result(
        "simulate",
        "A run, and the tools against it",
        case,
        _answer(simulation),
        _figures(simulation),
        [days, trials],
        lambda: _exhibits(days, trials),
        parameters={"requests": requests, **simulation.prices.parameters} | {key: getattr(tools, key) for key in given},
        provenance=Provenance.of(_warnings(simulation), cap_note, _notes(simulation), simulation.prices.provenance),
    )


def _figures(simulation: Simulation) -> list[Figure]:
    run = simulation.outcome.run

    def total(column: str) -> float:
        return math.fsum(getattr(day, column) for day in run.days)

    def if_any(key: str, value: float, label: str) -> Figure:
        return Figure(key, value, Unit.MONEY, label if value else None)

    return [
        Figure("paid", total("paid"), Unit.MONEY, "Paid to leavers"),
        if_any("paid_in_kind", total("in_kind"), "  of which in kind"),
        if_any("unpaid", run.unpaid, "Still unpaid"),
        if_any("cancelled", total("cancelled"), "Cancelled at the gate"),
        if_any("late_payments", run.end.arrears.late, "Calls and payments made late"),
        Figure("cost", total("cost"), Unit.MONEY, "Cost of the sales"),
        Figure("net_assets", run.end.net_assets, Unit.MONEY, "Net assets at the end"),
        Figure("dilution", run.dilution, Unit.BP),
        Figure("days", run.last_payment, Unit.DAYS),
        Figure("rcr_after", simulation.outcome.rcr_after, Unit.RATIO),
    ]


def _days(run: Run) -> Table:
    units = dict.fromkeys(Day._fields, Unit.MONEY) | {"day": Unit.DAYS, "units": Unit.SHARE}
    return Table.of("days", "Day by day", units, run.days)


def _trials(simulation: Simulation) -> Table:
    units = {"tool": Unit.TEXT, "days": Unit.DAYS, "dilution": Unit.BP, "rcr_after": Unit.RATIO}
    units |= {"mean_wait": Unit.RATIO, "setting": Unit.TEXT, "late_payments": Unit.MONEY}
    rows = []
    for name, (run, after) in simulation.trials.items():
        setting = _setting(name, run.terms.tools)
        rows.append((name, run.last_payment, run.dilution, after, run.mean_wait, setting, run.end.arrears.late))
    return Table.of("tools", "Each tool alone, on the same run", units, rows)


def _setting(name: str, tools: Toolkit) -> str | None:
    settings = {
        "notice": count(tools.notice, "day"),
        "swing": _swing_limits(tools.swing or Swing()) or "full",
        "levy": "at cost",
        "fee": percent(tools.fee),
        "borrowing": percent(tools.borrowing),
    }
    if name == "gate":
        return gate_phrase(tools.gate) + ("" if tools.gate.carries else ", cancels")
    return settings.get(name)


def _swing_limits(swing: Swing) -> str:
    limits = [f"from {percent(swing.threshold)}"] if swing.threshold else []
    if swing.max_factor is not None:
        limits.append(f"cap {percent(swing.max_factor)}")
    return ", ".join(limits)


def _exhibits(days: Table, trials: Table) -> list[View | Chart]:
    """The tools, and the days on which money moves."""
    borrowed = ["borrowed"] if any(days["borrowed"]) else []
    outgoing = "payments" if any(days["payments"]) else "cost"
    flows = zip(*(days[name] for name in ("requested", "paid", "sold", "payments")))
    active = [row for row, amounts in enumerate(flows) if any(amounts)]
    shown = days.select("day", "paid", "queue", "sold", outgoing, *borrowed, rows=active)
    return [
        View(trials.select("tool", "setting", "days", "mean_wait", "dilution", "rcr_after")),
        View(shown, 10, of=len(days) if len(shown) < len(days) else None),
        Chart(days.select("day", "paid", "queue", *borrowed, title="Paid and waiting, day by day"), "line", "amount"),
    ]


def _warnings(simulation: Simulation) -> list[Notice]:
    run, currency, warnings = simulation.outcome.run, simulation.case.fund.currency, []
    late, overdue = run.end.arrears.late, run.end.arrears.overdue
    if late:
        never = f", and {money(overdue, currency)} is still unpaid at the end" if overdue else ""
        message = f"In this run, {money(late, currency)} of calls and payments is not paid on its day{never}."
        warnings.append(Notice("late-payments", message, closes=message))
    if run.cut_short:
        fact = f"The run has not ended after {count(run.end.day, 'day')}."
        warnings.append(Notice("run-cut", fact, "--max-days lets it go on."))
    if run.end.other_due:
        message = f"{money(run.end.other_due, currency)} of the other outflows is not met."
        warnings.append(Notice("outflow-not-met", message))
    if loan := run.end.purse.borrowed:
        warnings.append(Notice("loan-open", f"A loan of {money(loan, currency)} is not repaid."))
    return warnings


def _notes(simulation: Simulation) -> list[str | None]:
    case, terms = simulation.case, simulation.outcome.run.terms
    notes = [
        f"The fund meets the run {MANNER[case.policy]}, at prices that stand still. Dilution is the fall in NAV per "
        "unit for those who stay.",
        interval_note(terms.tools.gate),
        f"RCR after is their coverage of a further {percent(case.redemption)} within {count(case.horizon, 'day')}.",
    ]
    if case.policy in ("pro-rata", "cash-first") and simulation.outcome.rcr_after == 1:
        notes.append(Note("Under this policy it can't pass 1.", "Compare the tools at a shorter --horizon."))
    if terms.dues:
        notes.append(
            "Calls and payments are raised first, from what is most liquid, and never left short for a leaver."
        )
    if terms.dues or terms.other_outflows:
        notes.append("A swing or a levy charges leavers for their own sales; the fund bears the cost of the others.")
    if terms.in_kind:
        notes.append(f"{percent(terms.in_kind)} of each redemption is paid in kind, as a slice of what is held.")
    return notes


def _tools_in_use(tools: Tools) -> str:
    limits = _swing_limits(Swing(tools.threshold, tools.max_factor))
    in_use = {
        f"a gate of {percent(tools.gate or 0)}": tools.gate is not None,
        f"a suspension of {count(tools.suspend, 'day')}": tools.suspend,
        f"{count(tools.notice, 'day')} of notice": tools.notice,
        f"swing pricing ({limits})" if limits else "swing pricing": tools.swing,
        "a levy": tools.levy,
        f"a fee of {percent(tools.fee)}": tools.fee,
        f"borrowing of {percent(tools.borrowing)}": tools.borrowing,
    }
    return listing([words for words, on in in_use.items() if on], most=len(in_use)) or "no tools"


def _answer(simulation: Simulation) -> str:
    case, (run, after) = simulation.case, simulation.outcome
    requested = math.fsum(run.terms.requests)
    cancelled = run.end.claims.cancelled / run.terms.size
    start = f"With {_tools_in_use(simulation.tools)}, requests of {percent(requested)} of the fund"
    paid, hint = f"paid by day {run.last_payment:,.0f}", ""
    if run.unpaid:
        paid = f"not all paid: {money(run.unpaid, case.fund.currency)} is still waiting after day {run.end.day:,}"
        hint = sliver_hint(replace(case, redemption=requested)) if case.policy != "waterfall" else ""
    if not run.end.claims.leaving:
        fate = "are all cancelled"
    elif cancelled:
        fate = f"meet a gate that cancels {percent(cancelled)} of the fund. The rest are {paid}"
    else:
        fate = f"are {paid}"
    return Note.joined(f"{start} {fate}.", _stayers(run.dilution, after), hint)


def _stayers(dilution: float, coverage: float) -> str:
    if math.isnan(dilution):
        return "Nobody stays."
    change = f"{'lose' if dilution > 0 else 'gain'} {basis_points(abs(dilution))}" if dilution else "lose nothing"
    return f"Those who stay {change}" + ("." if math.isnan(coverage) else f", and their coverage is {ratio(coverage)}.")
