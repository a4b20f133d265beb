"""The cash ladder, the margin behind it and the market moves that would break it, as people are shown them."""

import math
from collections.abc import Sequence

import numpy as np

from lst_cli.core.arrays import Ints, at_least
from lst_cli.core.formatting import basis_points, listing, money, percent, sentences
from lst_cli.engine.measures.ladder import Ladder
from lst_cli.funds.figures.breaking_moves import BreakingMove
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.margin import PLEDGED, NetChange
from lst_cli.funds.stress.shocks import MATERIAL
from lst_cli.result import Chart, Column, LimitLine, Table, Unit, View
from lst_cli.views.selling import some_days

_FLOWS = {
    "cash": "in: cash held",
    "sales": "in: sales",
    "maturities": "in: maturities",
    "borrowing": "in: credit line",
    "margin": "out: margin",
    "payments": "out: payments",
    "redemption": "out: redemption",
}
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


def days_table(steps: Ladder) -> Table:
    """Each flow and the balance, on each day of the ladder."""
    flows = [Column(name, Unit.MONEY, getattr(steps, name)) for name in (*_FLOWS, "balance")]
    return Table("days", "Cash in and out, by day", [Column("day", Unit.DAYS, steps.day), *flows])


def days_view(case: Case, steps: Ladder) -> View:
    """That table without the flows that never occur. Of a long ladder, the days that matter."""
    days, rows = days_table(steps), list(range(steps.day.size))
    names = ["day", *(name for name in _FLOWS if getattr(steps, name).any()), "balance"]
    if len(days) > _MOST_ROWS:
        wanted = {*some_days(case.horizon), steps.shortfall.first_day, steps.shortfall.worst_day, int(steps.day[-1])}
        rows = [row for row in rows if steps.day[row] in wanted]
    note = sentences(
        _beside_leavers(case, steps),
        "Where it is negative, the leavers' sales repaid those debts earlier." if steps.redemption.min() < 0 else "",
        "The balance also counts the days that are not shown." if len(rows) < len(days) else "",
    )
    shown = days.select(*names, rows=rows)
    return View(shown.headed(**_FLOWS), len(rows), of=len(days), note=note, narrow=shown)


def _beside_leavers(case: Case, steps: Ladder) -> str:
    """A sentence, if the column of the redemption has more than investors receive."""
    repays = not at_least(case.leaving, float(steps.redemption.clip(0).sum()))
    parts = {"other outflows": case.other_outflows, "their share of the fund's liabilities": repays}
    others = listing([name for name, is_there in parts.items() if is_there])
    if not (others and case.redemption):
        return ""
    received = money(case.leaving - case.other_outflows, case.fund.currency)
    return f"Leavers get {received} of the redemption, and the rest is {others}."


def balance_chart(steps: Ladder) -> Chart:
    """Rows are evenly spaced, so that a loan that is due in months doesn't squeeze the first days together."""
    day = Column("day", Unit.DAYS, steps.day, title="trading day")
    if steps.day[-1] > steps.day.size:
        day = Column("day", Unit.TEXT, [f"{number:,}" for number in steps.day.tolist()], title="trading day")
    tones = ["breach" if amount < 0 else None for amount in steps.balance.tolist()]
    balance = Column("balance", Unit.MONEY, steps.balance, tones=tones)
    table = Table("days", "The most cash that the fund can have, after what is due", [day, balance])
    return Chart(table, "line", "balance", limits=[LimitLine("Out of cash", 0.0)])


def ladder_finding(case: Case, steps: Ladder, outflow: str) -> str:
    """The first day that falls short, or else the lowest balance. `outflow` is the redemption in words."""
    short, currency = steps.shortfall, case.fund.currency
    against = f"Against {outflow}" if case.redemption else "With no redemption"
    if short.first_day is None and case.deficit.amount:
        return f"{against}, the fund has enough cash on every day, but a master can't spend it."
    if short.first_day is None:
        lowest = int(steps.balance.argmin())
        return (
            f"{against}, there is enough cash on every day. The balance is lowest on day {steps.day[lowest]:,}, at "
            f"{money(steps.balance[lowest], currency)}."
        )
    if short.first_day == case.deficit.first_day and at_least(case.deficit.amount, short.amount):
        return f"The balance is no lower with {outflow}." if case.redemption else "Nobody redeems."
    worst = "" if short.worst_day == short.first_day else f" on day {short.worst_day:,}"
    return (
        f"{against}, the balance first falls short on day {short.first_day:,}, and is "
        f"{money(short.amount, currency)} short at its lowest{worst}."
    )


def margin_table(case: Case, with_lenders: bool = False) -> Table:
    """Each counterparty's call, the largest first. `with_lenders` names those who call for what is pledged."""

    def caller(change: NetChange) -> str:
        name = change.counterparty
        if with_lenders and change.counterparty == PLEDGED:
            name = f"{_lenders(case.fund, change.account.rows) or 'lenders'}, on what is pledged"
        return f"{name} ({change.account.name})" if change.account.holder else name

    changes = sorted(case.obligations.changes, key=lambda change: change.change - change.initial_margin)
    units = {"counterparty": Unit.TEXT, "change": Unit.MONEY, "call": Unit.MONEY}
    rows = [(caller(change), change.change, change.call) for change in changes]
    return Table.of("margin", "Margin, by counterparty", units, rows)


def margin_view(case: Case) -> View:
    """Those who call, by name. What collateral meets is not among the ladder's payments, so the note gives it."""
    calls = margin_table(case, with_lenders=True).headed(change="gain or loss", call="margin called")
    posted = case.obligations.posted
    note = f"Collateral meets {money(posted, case.fund.currency)} of these calls, in place of cash." if posted else ""
    return View(calls.select(rows=[row for row, amount in enumerate(calls["call"]) if amount]), note=note)


def _loans(fund: Fund) -> Ints:
    if fund.cash_terms is None:
        return np.zeros(0, np.intp)
    return np.flatnonzero(~np.isnan(fund.cash_terms.loan_day))


def _lenders(fund: Fund, rows: Ints) -> str:
    names = fund.entries.counterparty[np.intersect1d(_loans(fund), rows)].tolist()
    return listing(list(dict.fromkeys(filter(None, names))), most=3)


def renewed_loans(case: Case) -> str:
    """A sentence, if the fund has loans that the scenario takes as renewed, and that so never fall due."""
    fund, loans = case.fund, _loans(case.fund)
    renewed = -float(case.portfolio.signed[loans].sum()) * case.scenario.terms.rollover
    if renewed <= 0:
        return ""
    lenders = _lenders(fund, loans)
    return f"Loans of {money(renewed, fund.currency)}{lenders and f' from {lenders}'} are taken as renewed."


def moves_view(moves: Sequence[BreakingMove]) -> View:
    """The moves that can break the fund or that miss a part of it, with their sizes in words."""
    units = {"move": Unit.TEXT, "payment_missed_at": Unit.TEXT, "wiped_out_at": Unit.TEXT, "not_moved": Unit.SHARE}
    rows = [
        (move.move, _size(move, move.missed_at), _size(move, move.wiped_out_at), move.unshocked_weight)
        for move in moves
        if move.unshocked_weight or not (math.isnan(move.missed_at) and math.isnan(move.wiped_out_at))
    ]
    title = "The least move that breaks the fund, in place of the scenario's"
    table = Table.of("breaking_moves", title, units, rows)
    return View(table.headed(not_moved="exposure not moved"))


def moves_table(moves: Sequence[BreakingMove]) -> Table:
    """The size of each market move at which a payment is missed, and at which net assets are gone."""
    units = [Unit.BP if move.in_rates else Unit.SHARE for move in moves]
    columns = [
        Column("move", Unit.TEXT, [move.move for move in moves]),
        Column("missed_at", Unit.SHARE, [move.missed_at for move in moves], units),
        Column("wiped_out_at", Unit.SHARE, [move.wiped_out_at for move in moves], units),
        Column("unshocked_weight", Unit.SHARE, [move.unshocked_weight for move in moves]),
    ]
    return Table("breaking_moves", "The least market move that breaks the fund", columns)


def _size(move: BreakingMove, size: float) -> str:
    if math.isnan(size):
        return "none"
    if size < _ANY_MOVE:
        return "any" if size else "already"
    return basis_points(size) if move.in_rates else percent(size)


def nearest_moves(moves: Sequence[BreakingMove]) -> str:
    """The least breaking move in rates or spreads, and the least in prices: the two don't compare."""
    text = ""
    for outcome, field in (("Payments are missed", "missed_at"), ("Net assets are gone", "wiped_out_at")):
        if any(getattr(move, field) == 0 for move in moves):
            text += f" {outcome} even if no market moves."
            continue
        causes = []
        for in_rates in (True, False):
            sized = [(getattr(move, field), move) for move in moves if move.in_rates == in_rates]
            breaking = [(size, move) for size, move in sized if size > 0]
            if breaking:
                size, least = min(breaking)
                causes.append(_MOVES[least.move].format("any amount" if size < _ANY_MOVE else _size(least, size)))
        text += f" {outcome} once {', or once '.join(causes)}." if causes else ""
    unshocked = max(move.unshocked_weight for move in moves)
    if unshocked > MATERIAL:
        text += f" The breaking moves can't reach exposure of up to {percent(unshocked)} of net assets."
    return text
