"""The section on cash: what comes in and goes out on each day, and any payment that is missed."""

from dataclasses import replace

from lst_cli.core.formatting import listing, sentences
from lst_cli.engine.measures.ladder import Ladder
from lst_cli.funds.figures.breaking_moves import breaking_moves
from lst_cli.funds.stress.case import Case
from lst_cli.limits.payment_caveats import missed_warning
from lst_cli.reports.fund.findings import Chapter, Findings
from lst_cli.result import Point, View
from lst_cli.views.ladder import (
    balance_chart,
    days_table,
    days_view,
    ladder_finding,
    margin_table,
    moves_table,
    nearest_moves,
    renewed_loans,
)

TITLE = "Cash day by day"
_HEADINGS = {
    "cash": "in: cash held",
    "sales": "in: sales",
    "maturities": "in: maturities",
    "borrowing": "in: credit line",
    "margin": "out: margin",
    "payments": "out: payments",
    "redemption": "out: redemption",
}


def chapter(findings: Findings) -> Chapter:
    """Is there enough cash on each day? A fund with no debt, and nothing due but the redemption, needs no section."""
    case = findings.case
    steps, moves = case.ladder(), breaking_moves(case)
    tables = [days_table(steps).named("ladder"), margin_table(case), moves_table(moves)]
    if not (case.dues or case.obligations.changes or renewed_loans(case) or case.portfolio.pass_through < 1):
        return Chapter(TITLE, tables=tables)
    missed, breaking = missed_warning(case), nearest_moves(moves).strip()
    text = sentences(
        f"Under {case.scenario.name}, with everything sold as fast as the market allows"
        + ("." if case.policy == "waterfall" else f", which is faster than the fund's own {case.policy} policy."),
        missed.opens if missed else "",
        ladder_finding(case, steps, "the redemption"),
        renewed_loans(case),
        breaking and f"With one market move in place of the scenario's: {breaking}",
    )
    calls = margin_table(case, with_lenders=True).headed(change="gain or loss", call="margin called")
    calls = calls.select(rows=[row for row, amount in enumerate(calls["call"]) if amount])
    headlines = []
    if missed and findings.worst:
        headlines.append(
            Point("Margin and payments", missed.under(case.scenario.name).opening, findings.tone(findings.worst))
        )
    return Chapter(
        TITLE, text, [balance_chart(steps), _days(case, steps), View(calls, 5, on_page=5)], (), headlines, tables
    )


def _days(case: Case, steps: Ladder) -> View:
    view = days_view(steps, case.horizon)
    parts = {"the other outflows": case.other_outflows, "the liabilities repaid": case.portfolio.pass_through < 1}
    beside = listing([name for name, is_there in parts.items() if is_there])
    note = sentences(
        beside and f"The redemption includes {beside}.",
        "Where it is negative, the leavers' sales repaid those debts earlier." if steps.redemption.min() < 0 else "",
        "The balance also counts the days that are not shown." if view.of else "",
    )
    return replace(view, table=view.table.headed(**_HEADINGS), note=note)
