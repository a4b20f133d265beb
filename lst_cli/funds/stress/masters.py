"""What keeps a master apart from its holder: it pays its own way, and loses no more than the stake (ours)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.engine.dues import Dues
from lst_cli.engine.measures.ladder import deficit
from lst_cli.engine.portfolio import Portfolio
from lst_cli.funds.accounts import Account, stake_in
from lst_cli.funds.fund import Fund
from lst_cli.pricing.market import Shocks
from lst_cli.pricing.pricers import MarketMove


def market_move(fund: Fund, shocks: Shocks) -> MarketMove | None:
    """Reprice the fund. Where a master would lose more than its net assets, its changes are cut in proportion."""
    move = fund.pricers.move(shocks)
    if move is None or not fund.masters:
        return move
    borne = np.ones(move.change.size)
    for place in range(len(fund.masters)):
        rows, stake = stake_in(fund.masters, place)
        loss = -float(borne[rows] @ move.change[rows])
        if loss > stake > 0:
            borne[rows] *= stake / loss
    if borne.min() == 1:
        return move
    return replace(move, change=borne * move.change, factor=1 + borne * (move.factor - 1), borne=borne)


@dataclass(frozen=True)
class MasterDues:
    """The fund's share of what one master has to pay, with the masters within it."""

    account: Account
    rows: Ints
    dues: Dues
    in_full: Dues  # with the calls that go beyond the stake, which the master owes and the fund does not
    credit_line: float
    all_lines: float  # with those of the masters within it
    first_fence: int  # the place at which the fences of the masters within it start
    fences_before: int  # and end, which is the place of its own

    def alone(self, portfolio: Portfolio) -> Portfolio:
        """The master's own positions, which it can spend whatever the terms on which it is held."""
        rows, timetable = np.sort(self.rows), portfolio.timetable
        return replace(
            portfolio,
            signed=portfolio.signed[rows],
            value=portfolio.value[rows],
            capacity=portfolio.capacity[rows],
            sellable=portfolio.sellable[rows],
            settlement=portfolio.settlement[rows],
            cash=portfolio.cash[rows],
            skipped=portfolio.skipped[rows],
            timetable=timetable and timetable.part(rows, timetable.fences[self.first_fence : self.fences_before]),
        )

    def borrowing(self, portfolio: Portfolio) -> float:
        """Its credit line. Behind dealing terms, no more of it than its own payments need."""
        if not (self.credit_line and self.account.is_fenced):
            return self.credit_line
        return min(self.credit_line, deficit(self.alone(portfolio), self.dues).amount)


def masters_balances(masters: Sequence[MasterDues], portfolio: Portfolio, days: Ints) -> Floats:
    """Each master's own balance on each of some days, with all its positions sold at their limit."""
    balances = np.array([master.all_lines - master.in_full.running(days) for master in masters])
    supply = portfolio.supply
    if supply is None:
        return balances
    for column, day in enumerate(days.tolist()):
        brought = supply.unfenced(day)
        for place, master in enumerate(masters):
            balances[place, column] += brought[master.rows].sum()
            if master.account.is_fenced:
                fence = supply.timetable.fences[master.fences_before]
                brought[fence.rows] = fence.let_through(brought, portfolio.value, day)
    return balances


def masters_lack(masters: Sequence[MasterDues], balances: Floats) -> Floats:
    """What they lack together on each day. One master's cash meets nothing for another, nor for one within it."""
    outermost: list[tuple[int, Floats]] = []
    for place, master in enumerate(masters):
        within = np.zeros(balances.shape[1])
        while outermost and outermost[-1][0] >= place - master.account.inner:
            within += outermost.pop()[1]
        outermost.append((place, np.maximum(within, -balances[place])))
    return np.asarray(np.sum([lack for _, lack in outermost], axis=0))
