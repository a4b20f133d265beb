"""`lst ladder`: is there enough cash on each day?"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

from lst_cli.commands.shared.inputs import open_case, open_scenario
from lst_cli.commands.shared.options import FundArgument, FundLike, StressOptions
from lst_cli.commands.shared.results import case_result, outflow_phrase, range_phrase, some_days
from lst_cli.commands.shared.signature import command
from lst_cli.core.arrays import at_least
from lst_cli.core.formatting import basis_points, money, percent
from lst_cli.engine.measures.ladder import Ladder
from lst_cli.funds.figures.breaking_moves import BreakingMove, breaking_moves
from lst_cli.funds.stress.case import DEFAULT_REDEMPTION, Case
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.result import Chart, Column, Figure, Result, Table, Unit, View

_FLOWS = ("cash", "sales", "maturities", "borrowing", "margin", "payments", "redemption")
_MOVES = {
    "rates-up": "rates rise by {}",
    "rates-down": "rates fall by {}",
    "credit": "credit spreads widen by {}",
    "equity-down": "shares fall by {}",
    "equity-up": "shares rise by {}",
    "currency-up": "the fund's currency gains {}",
    "currency-down": "the fund's currency loses {}",
}
_MOST_ROWS = 16
_ANY_MOVE = 1e-6  # a hundredth of a basis point is shown as "any": the fund has nothing to spare


@command
def ladder(fund: FundArgument = None, **options: Unpack[StressOptions]) -> Result:
    """Is there enough cash on each day, and which market move would change that?

    The most cash that the fund can have, selling everything at its limit, against margin, loans, payments and the
    redemption. A balance under zero can't be paid.

    Example: lst ladder fund.yaml --scenario uk-ldi-2022
    """
    case = _open(fund, dict(options))
    steps, moves = case.ladder(), breaking_moves(case)
    days, margin, breaking = _days_table(steps), _margin_table(case), _moves_table(moves)
    figures = [
        Figure("margin_call", case.obligations.margin_call, Unit.MONEY),
        Figure("collateral_posted", case.obligations.posted, Unit.MONEY),
        Figure("first_shortfall_day", steps.shortfall.first_day, Unit.DAYS),
        Figure("peak_shortfall", steps.shortfall.amount, Unit.MONEY),
        Figure("missed_payments", case.missed_payments, Unit.SHARE),
    ]

    def exhibits() -> list[View | Chart]:
        calls = [View(margin)] if len(margin) else []
        return [_days_view(days, steps, case.horizon), _chart(steps), *calls, View(_moves_in_words(moves))]

    spread = range_phrase(case, lambda one: _shortfall_phrase(one.ladder(), case))
    return case_result(
        "ladder",
        "Cash ladder",
        case,
        f"{_finding(case, steps)}{_nearest_moves(moves)}{spread}",
        figures,
        [days, margin, breaking],
        exhibits,
        provenance="The ladder sells everything at its limit from day 1, whatever the fund's policy.",
    )


def _open(fund: FundLike | None, options: dict[str, Any]) -> Case:
    """A ladder has something to show even if nobody redeems."""
    scenario = options["scenario"] = open_scenario(options.get("scenario"), options)
    if options.get("redemption", scenario and scenario.terms.redemption) != 0:
        return open_case(fund, options)
    return replace(open_case(fund, options | {"redemption": DEFAULT_REDEMPTION}), redemption=0.0)


def _days_table(steps: Ladder) -> Table:
    flows = [Column(name, Unit.MONEY, getattr(steps, name)) for name in (*_FLOWS, "balance")]
    return Table("days", "Cash in and out, by day", lambda: [Column("day", Unit.DAYS, steps.day), *flows])


def _days_view(days: Table, steps: Ladder, horizon: int) -> View:
    """Without the flows that never occur. Of a long ladder, the days that matter."""
    names = ["day", *(name for name in _FLOWS if getattr(steps, name).any()), "balance"]
    if len(days) <= _MOST_ROWS:
        return View(days.select(*names), _MOST_ROWS)
    wanted = {*some_days(horizon), steps.shortfall.first_day, steps.shortfall.worst_day, int(steps.day[-1])}
    rows = [row for row, day in enumerate(steps.day.tolist()) if day in wanted]
    return View(days.select(*names, rows=rows), len(rows), of=len(days))


def _chart(steps: Ladder) -> Chart:
    """Rows are evenly spaced, so that a loan that is due in months doesn't squeeze the first days together."""
    day = Column("day", Unit.DAYS, steps.day)
    if steps.day[-1] > steps.day.size:
        day = Column("day", Unit.TEXT, [f"{one:,}" for one in steps.day.tolist()])
    balance = Table("days", "The balance", lambda: [day, Column("balance", Unit.MONEY, steps.balance)])
    return Chart(balance, "line", "balance", 0.0)


def _margin_table(case: Case) -> Table:
    rows = []
    for one in sorted(case.obligations.changes, key=lambda one: one.change):
        name = one.counterparty or "(none)"
        rows.append((f"{name} ({one.account.name})" if one.account.holder else name, one.change, one.call))
    units = {"counterparty": Unit.TEXT, "change": Unit.MONEY, "call": Unit.MONEY}
    return Table.of("margin", "Margin, by counterparty", units, rows)


def _moves_table(moves: Sequence[BreakingMove]) -> Table:
    units = [Unit.BP if one.in_rates else Unit.SHARE for one in moves]
    columns = [
        Column("move", Unit.TEXT, [one.move for one in moves]),
        Column("missed_at", Unit.SHARE, [one.missed_at for one in moves], units),
        Column("wiped_out_at", Unit.SHARE, [one.wiped_out_at for one in moves], units),
        Column("unshocked_weight", Unit.SHARE, [one.unshocked_weight for one in moves]),
    ]
    return Table("breaking_moves", "The least market move that breaks the fund", lambda: columns)


def _moves_in_words(moves: Sequence[BreakingMove]) -> Table:
    units = {"move": Unit.TEXT, "payment_missed_at": Unit.TEXT, "wiped_out_at": Unit.TEXT, "not_moved": Unit.SHARE}
    rows = [(one.move, _size(one, one.missed_at), _size(one, one.wiped_out_at), one.unshocked_weight) for one in moves]
    return Table.of("breaking_moves", "The least move that breaks the fund, in place of the scenario's", units, rows)


def _size(move: BreakingMove, size: float) -> str:
    if math.isnan(size):
        return "none"
    if size < _ANY_MOVE:
        return "any" if size else "already"
    return basis_points(size) if move.in_rates else percent(size)


def _shortfall_phrase(steps: Ladder, case: Case) -> str:
    short = steps.shortfall
    return f"{money(short.amount, case.fund.currency)} short" if short.amount else "no shortfall"


def _finding(case: Case, steps: Ladder) -> str:
    short, currency = steps.shortfall, case.fund.currency
    against = f"Against {outflow_phrase(case)}" if case.redemption else "With no redemption"
    if short.first_day is None:
        lowest = int(steps.balance.argmin())
        return (
            f"{against}, there is enough cash on every day. The balance is lowest on day {steps.day[lowest]:,}, at "
            f"{money(steps.balance[lowest], currency)}."
        )
    if short.first_day == case.deficit.first_day and at_least(case.deficit.amount, short.amount):
        return f"The balance is no lower with {outflow_phrase(case)}." if case.redemption else "Nobody redeems."
    worst = "" if short.worst_day == short.first_day else f" on day {short.worst_day:,}"
    return (
        f"{against}, the balance first falls short on day {short.first_day:,}, and is "
        f"{money(short.amount, currency)} short at its lowest{worst}."
    )


def _nearest_moves(moves: Sequence[BreakingMove]) -> str:
    """The least breaking move in rates or spreads, and the least in prices: the two don't compare."""
    text = ""
    for outcome, field in (("Payments are missed", "missed_at"), ("Net assets are gone", "wiped_out_at")):
        if any(getattr(one, field) == 0 for one in moves):
            text += f" {outcome} even if no market moves."
            continue
        causes = []
        for in_rates in (True, False):
            found = [
                (getattr(one, field), one) for one in moves if one.in_rates == in_rates and getattr(one, field) > 0
            ]
            if found:
                size, move = min(found)
                causes.append(_MOVES[move.move].format("any amount" if size < _ANY_MOVE else _size(move, size)))
        text += f" {outcome} once {', or once '.join(causes)}." if causes else ""
    if (unshocked := max(one.unshocked_weight for one in moves)) > MATERIAL:
        text += f" The breaking moves can't reach exposure of up to {percent(unshocked)} of net assets."
    return text
