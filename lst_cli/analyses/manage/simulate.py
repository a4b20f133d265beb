"""`lst simulate`: a run over several days, and what each tool would do for it."""

import math
from dataclasses import replace
from functools import cache
from typing import Annotated, Unpack

from lst_cli.analyses.manage.gate import GateOption, RequestOption, SuspendOption, check_requests
from lst_cli.analyses.shared.inputs import open_case
from lst_cli.analyses.shared.options import FundArgument, StressOptions
from lst_cli.analyses.shared.results import MANNER, case_result, sliver_hint
from lst_cli.analyses.shared.signature import Option, command
from lst_cli.core.errors import InputError
from lst_cli.core.formatting import basis_points, count, listing, money, percent, ratio
from lst_cli.core.provenance import Notice, Provenance
from lst_cli.engine.simulation.run import Day, Run, Toolkit
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import costing
from lst_cli.models.base import listed
from lst_cli.models.fund import Tools
from lst_cli.models.scalars import Day as DayNumber
from lst_cli.models.scalars import Days, Share
from lst_cli.result import Chart, Figure, Result, Table, Unit, View

_TRIAL_GATE, _TRIAL_NOTICE, _TRIAL_FEE, _TRIAL_BORROWING = 0.05, 5, 0.01, 0.1


@command
def simulate(
    fund: FundArgument = None,
    *,
    request: RequestOption = None,
    gate: GateOption = None,
    suspend: SuspendOption = None,
    notice: Annotated[
        Days | None, Option("Days by which payment is delayed, while selling starts at once.", "DAYS")
    ] = None,
    swing: Annotated[bool | None, Option("Swing the price, so that leavers bear the cost of their sales.")] = None,
    levy: Annotated[bool | None, Option("Charge them that cost as a levy.")] = None,
    fee: Annotated[Share | None, Option("A fixed redemption fee, which stays in the fund.", "RATE")] = None,
    borrowing: Annotated[Share | None, Option("The most to borrow, as a share of initial net assets.", "RATE")] = None,
    max_days: Annotated[DayNumber, Option("Stop a run that has not ended by then.", "DAYS")] = 1300,
    **options: Unpack[StressOptions],
) -> Result:
    """A run over several days, and the tools side by side: how long leavers wait, and what those who stay lose.

    Without --request, the redemption comes on day 1. The fund's `tools` give the defaults.

    Example: lst simulate fund.yaml --request 10% --request 15% --gate 5% --swing
    """
    case = open_case(fund, options)
    requests = listed(request) if request else [case.redemption]
    check_requests(requests)
    given = {
        "gate": gate,
        "suspend": suspend,
        "notice": notice,
        "swing": swing,
        "levy": levy,
        "fee": fee,
        "borrowing": borrowing,
    }
    tools = case.fund.tools.under(given)
    if tools.fee >= 1:
        raise InputError("must be under 100%", field="fee")
    prices = costing(case)

    @cache
    def run_with(toolkit: Toolkit) -> Run:
        run = Run(case.portfolio, prices.costs, case.policy, requests, toolkit, max_days, case.other_outflows)
        prices.require(run.sold)
        return run

    run = run_with(
        Toolkit(tools.gate, tools.suspend, tools.notice, tools.swing or tools.levy, tools.fee, tools.borrowing)
    )
    rcr_after = _rcr_after(case, run)
    figures = [
        Figure("paid", math.fsum(day.paid for day in run.days), Unit.MONEY, "Paid to leavers"),
        Figure("unpaid", run.days[-1].queue, Unit.MONEY, "Still unpaid" if run.days[-1].queue else None),
        Figure("cost", math.fsum(day.cost for day in run.days), Unit.MONEY, "Cost of the sales"),
        Figure("net_assets", run.days[-1].net_assets, Unit.MONEY, "Net assets at the end"),
        Figure("dilution", run.dilution, Unit.BP),
        Figure("days", run.last_payment, Unit.DAYS),
        Figure("rcr_after", rcr_after, Unit.RATIO),
    ]
    days = Table.of(
        "days", "Day by day", dict.fromkeys(Day._fields, Unit.MONEY) | {"day": Unit.DAYS, "units": Unit.SHARE}, run.days
    )
    comparison = Table.of(
        "tools",
        "Each tool alone, on the same run",
        {
            "tool": Unit.TEXT,
            "days": Unit.DAYS,
            "dilution": Unit.BP,
            "rcr_after": Unit.RATIO,
            "mean_wait": Unit.RATIO,
            "setting": Unit.TEXT,
        },
        [
            (name, one.last_payment, one.dilution, _rcr_after(case, one), one.mean_wait, setting)
            for name, setting, toolkit in _trials(tools)
            for one in [run_with(toolkit)]
        ],
    )

    def exhibits() -> list[View | Chart]:
        borrowed = ["borrowed"] * bool(tools.borrowing)
        return [
            View(comparison.select("tool", "setting", "days", "mean_wait", "dilution", "rcr_after")),
            View(days.select("day", "paid", "queue", "sold", "cost", *borrowed), 10),
            Chart(
                days.select("day", "paid", "queue", *borrowed, title="Paid and waiting, day by day"), "line", "amount"
            ),
        ]

    warnings = [
        Notice("run-cut", f"The run has not ended after {count(max_days, 'day')}; --max-days lets it go on.")
    ] * run.cut_short
    if run.other_due > 1e-9 * case.portfolio.net_assets:
        warnings.append(
            Notice("outflow-not-met", f"{money(run.other_due, case.fund.currency)} of the other outflows is not met.")
        )
    if run.days[-1].borrowed:
        warnings.append(
            Notice("loan-open", f"A loan of {money(run.days[-1].borrowed, case.fund.currency)} is not repaid.")
        )
    notes = [
        f"The fund raises cash {MANNER[case.policy]}, at prices that stand still. Dilution is the fall in NAV per unit "
        "for those who stay.",
        f"RCR after is their coverage of a further {percent(case.redemption)} within {count(case.horizon, 'day')}.",
        *["Under this policy it can't pass 1: compare the tools at a shorter --horizon."]
        * (case.policy in ("pro-rata", "cash-first") and rcr_after == 1),
    ]
    return case_result(
        "simulate",
        "A run, and the tools against it",
        case,
        _answer(case, requests, tools, run, rcr_after),
        figures,
        [days, comparison],
        exhibits,
        parameters={"requests": requests, **prices.parameters} | {key: getattr(tools, key) for key in given},
        provenance=Provenance.of(warnings, notes, prices.provenance),
    )


def _trials(tools: Tools) -> list[tuple[str, str | None, Toolkit]]:
    """Each tool alone: as it is set, or else at a typical level."""
    gate, notice = _TRIAL_GATE if tools.gate is None else tools.gate, tools.notice or _TRIAL_NOTICE
    fee, borrowing = tools.fee or _TRIAL_FEE, tools.borrowing or _TRIAL_BORROWING
    return [
        ("none", None, Toolkit()),
        ("gate", f"{percent(gate)} a day", Toolkit(gate=gate)),
        ("notice", count(notice, "day"), Toolkit(notice=notice)),
        ("swing", "full", Toolkit(passes_cost=True)),
        ("levy", "at cost", Toolkit(passes_cost=True)),
        ("fee", percent(fee), Toolkit(fee=fee)),
        ("borrowing", percent(borrowing), Toolkit(borrowing=borrowing)),
    ]


def _rcr_after(case: Case, run: Run) -> float:
    remaining = run.remaining(case.skip)
    return (
        replace(case.without_other_outflows(), portfolio=remaining).coverage().rcr
        if remaining and case.redemption
        else math.nan
    )


def _answer(case: Case, requests: list[float], tools: Tools, run: Run, after: float) -> str:
    settings = [
        f"a gate of {percent(tools.gate or 0)}",
        f"a suspension of {count(tools.suspend, 'day')}",
        f"{count(tools.notice, 'day')} of notice",
    ]
    settings += [
        "swing pricing",
        "a levy",
        f"a fee of {percent(tools.fee)}",
        f"borrowing of {percent(tools.borrowing)}",
    ]
    active = (tools.gate is not None, tools.suspend, tools.notice, tools.swing, tools.levy, tools.fee, tools.borrowing)
    in_use = listing([text for text, on in zip(settings, active) if on], most=7) or "no tools"
    paid = f"are paid by day {run.last_payment:,.0f}"
    if queue := run.days[-1].queue:
        paid = f"are not all paid: {money(queue, case.fund.currency)} is still waiting after day {run.days[-1].day:,}"
    stayers = "Nobody stays."
    if not math.isnan(run.dilution):
        change = (
            f"{'lose' if run.dilution > 0 else 'gain'} {basis_points(abs(run.dilution))}"
            if run.dilution
            else "lose nothing"
        )
        stayers = f"Those who stay {change}" + (
            "." if math.isnan(after) else f", and their coverage is {ratio(after)}."
        )
    hint = sliver_hint(replace(case, redemption=math.fsum(requests))) if queue and case.policy != "waterfall" else ""
    return f"With {in_use}, requests of {percent(math.fsum(requests))} of the fund {paid}. {stayers}{hint}"
