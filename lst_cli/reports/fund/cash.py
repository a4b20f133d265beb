"""The section on cash: what comes in and goes out on each day, and any payment that is missed."""

from dataclasses import replace

from lst_cli.core.formatting import clause, sentences
from lst_cli.funds.figures.breaking_moves import breaking_moves
from lst_cli.reports.fund.findings import Chapter, Findings
from lst_cli.result import Chart, View
from lst_cli.views.ladder import (
    balance_chart,
    days_table,
    days_view,
    ladder_finding,
    margin_table,
    margin_view,
    moves_table,
    nearest_moves,
    renewed_loans,
)
from lst_cli.views.verdict_box import missed_in_money

_TITLE = "Cash day by day"
_NOTABLE = 0.1  # of the redemption. Smaller dated amounts are left to the annex


def chapter(findings: Findings) -> Chapter:
    """Is there enough cash on each day? A fund with no debt, and nothing due but the redemption, needs no section."""
    case = findings.case
    steps, moves = case.ladder(), breaking_moves(case)
    tables = [days_table(steps).named("ladder"), margin_table(case), moves_table(moves)]
    if not (case.dues or case.obligations.changes or renewed_loans(case) or case.portfolio.pass_through < 1):
        return Chapter(_TITLE, tables=tables)
    missed, breaking = missed_in_money(case), nearest_moves(moves).strip()
    text = sentences(
        f"Under {case.scenario.name}, everything is taken to be sold as fast as the market allows"
        + ("." if case.policy == "waterfall" else f", which is faster than the fund's own {case.policy} policy."),
        missed,
        ladder_finding(case, steps, "the redemption"),
        renewed_loans(case),
        breaking and f"With one market move in place of the scenario's, {clause(breaking)}",
    )
    dated = sum(due.amount for due in case.dues.items)
    is_notable = bool(missed or renewed_loans(case)) or dated > _NOTABLE * case.leaving
    exhibits: list[View | Chart] = [
        balance_chart(steps),
        days_view(case, steps),
        replace(margin_view(case), most=5, on_page=5),
    ]
    return Chapter(_TITLE, text, exhibits, tables=tables, appendix=not is_notable)
