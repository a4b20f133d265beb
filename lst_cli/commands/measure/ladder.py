"""`lst ladder`: is there enough cash on each day?"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from lst_cli.commands.shared.inputs import open_case, open_scenario, outflow_flags, stress_terms_of
from lst_cli.commands.shared.options import FundArgument, FundLike, StressOptions
from lst_cli.commands.shared.results import case_result, outflow_phrase, range_phrase, redemption_phrase
from lst_cli.commands.shared.signature import command
from lst_cli.core.formatting import money
from lst_cli.engine.measures.ladder import Ladder
from lst_cli.funds.figures.breaking_moves import breaking_moves
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.stressing import DEFAULT_REDEMPTION
from lst_cli.limits.judge import Verdict, judge
from lst_cli.limits.rulebook import GivenRules, NamedScenario, StressTerms, rulebook_of
from lst_cli.limits.wording import evidence, headline
from lst_cli.result import Chart, Figure, Point, Result, Unit, View
from lst_cli.views.ladder import (
    balance_chart,
    days_table,
    days_view,
    ladder_finding,
    margin_table,
    margin_view,
    moves_table,
    moves_view,
    nearest_moves,
    renewed_loans,
)
from lst_cli.views.remedies import what_to_do
from lst_cli.views.verdict_box import verdict_box


@command
def ladder(fund: FundArgument = None, **options: Unpack[StressOptions]) -> Result:
    """Is there enough cash on each day, and which market move would change that?

    The most cash that the fund can have, selling everything at its limit, against margin, loans, payments and the
    redemption. A balance under zero can't be paid.

    Example: lst ladder fund.yaml --scenario uk-ldi-2022
    """
    case = _open(fund, dict(options))
    steps, moves = case.ladder(), breaking_moves(case)
    figures = [
        Figure("margin_call", case.obligations.margin_call, Unit.MONEY),
        Figure("collateral_posted", case.obligations.posted, Unit.MONEY),
        Figure("first_shortfall_day", steps.shortfall.first_day, Unit.DAYS),
        Figure("peak_shortfall", steps.shortfall.amount, Unit.MONEY),
        Figure("missed_payments", case.missed_payments, Unit.SHARE),
    ]

    def exhibits() -> list[View | Chart]:
        return [balance_chart(steps), days_view(case, steps), margin_view(case), moves_view(moves)]

    note = "The ladder sells everything at its limit from day 1, whatever the fund's policy."
    # With debts, the outflow that coverage counts is none of the table's amounts.
    has_debts = case.dues or case.portfolio.pass_through < 1
    outflow = redemption_phrase(case) if has_debts else outflow_phrase(case)
    spread = range_phrase(case, lambda at_end: _shortfall_phrase(at_end.ladder(), case))
    result = case_result(
        "ladder",
        "Cash ladder",
        case,
        f"{ladder_finding(case, steps, outflow)}{nearest_moves(moves)}{spread}",
        figures,
        [days_table(steps), margin_table(case), moves_table(moves)],
        exhibits,
        provenance=[note, renewed_loans(case)],
    )
    if not case.redemption:  # nothing is judged without leavers
        return result
    verdict = _verdict(case, options)
    points = what_to_do(verdict)
    is_short = bool(case.missed_payments or steps.shortfall.amount)
    if verdict.basis != "firm" or verdict.status != ("breach" if is_short else "ok"):  # the ladder doesn't explain it
        points.insert(0, Point("The verdict", f"{headline(verdict)} {evidence(verdict)}"))
    return replace(result, banner=verdict_box(verdict), points=points)


def _verdict(case: Case, options: Mapping[str, Any]) -> Verdict:
    """What `check` says under this scenario."""
    asked = [NamedScenario(str(options.get("scenario", "")), case.scenario)]
    rulebook = rulebook_of(case.fund, GivenRules(asked=asked, terms=StressTerms(**stress_terms_of(options))))
    return judge(case.fund, rulebook)


def _open(fund: FundLike | None, options: dict[str, Any]) -> Case:
    """A ladder has something to show even if nobody redeems."""
    scenario = options["scenario"] = open_scenario(options.get("scenario"), options)
    asked = outflow_flags(options) or {"redemption": scenario and scenario.terms.redemption}
    if asked != {"redemption": 0}:
        return open_case(fund, options)
    return replace(open_case(fund, options | {"redemption": DEFAULT_REDEMPTION}), redemption=0.0)


def _shortfall_phrase(steps: Ladder, case: Case) -> str:
    short = steps.shortfall
    return f"{money(short.amount, case.fund.currency)} short" if short.amount else "no shortfall"
