"""What a fund has to pay on which day under a scenario: calls, loans, losses without margin, and payments (ours)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.engine.dues import NO_DUES, Due, Dues
from lst_cli.engine.measures.ladder import deficit
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.timetable import Release
from lst_cli.funds.accounts import Account
from lst_cli.funds.assembly.maturities import start_number, trading_day
from lst_cli.funds.cash_terms import CashTerms
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.margin import PLEDGED, NetChange, margin_terms, post_collateral
from lst_cli.models.scenario import ScenarioFile
from lst_cli.pricing.pricers import MarketMove

OTHER_OUTFLOWS = "the scenario's other outflows"


@dataclass(frozen=True)
class Obligations:
    """The dated amounts of a stress case, and where they come from. Amounts are in money."""

    dues: Dues = NO_DUES
    changes: tuple[NetChange, ...] = ()
    posted: float = 0.0  # after haircuts
    margined: Mask | None = None  # for each entry; None if nothing can be
    masters: tuple["MasterDues", ...] = ()

    @property
    def margin_call(self) -> float:
        """All the calls, whether met by posting or in cash."""
        return sum((one.call for one in self.changes), 0.0)


@dataclass(frozen=True)
class MasterDues:
    """The fund's share of what one master has to pay, with the masters within it."""

    account: Account
    rows: Ints
    dues: Dues
    credit_line: float
    fences_before: int  # how many fences come before its own; those of the masters within it do

    def alone(self, portfolio: Portfolio) -> Portfolio:
        """The master's own positions, which it can spend whatever the terms on which it is held."""
        value = np.zeros(portfolio.value.size)
        value[self.rows] = portfolio.value[self.rows]
        timetable = portfolio.timetable
        timetable = timetable and replace(timetable, fences=timetable.fences[: self.fences_before])
        return replace(portfolio, value=value, timetable=timetable)

    def borrowing(self, portfolio: Portfolio) -> float:
        """Its credit line. Behind dealing terms, no more of it than its own payments need."""
        if not (self.credit_line and self.account.is_fenced):
            return self.credit_line
        return min(self.credit_line, deficit(self.alone(portfolio), self.dues).amount)


NO_OBLIGATIONS = Obligations()


def settle_margin(fund: Fund, terms: CashTerms, change: Floats, scenario: ScenarioFile) -> "Settlement":
    """Split a market move into what is settled in cash, and what stays in the positions' values."""
    margin = margin_terms(fund, terms)
    margined = margin.margined(change)
    by_account: list[list[NetChange]] = [[] for _ in terms.accounts]
    taking_part = np.bincount(margin.party, margined[margin.rows], len(margin.parties))
    for (number, name), net, count in zip(margin.parties, margin.netted(change, margined).tolist(), taking_part):
        if count:
            by_account[number].append(NetChange(terms.accounts[number], name, net))
    return Settlement(fund, terms, scenario, np.where(margined, 0.0, change), margined, by_account)


@dataclass(frozen=True)
class Settlement:
    """A market move, once it is known which of its changes are margined."""

    fund: Fund
    terms: CashTerms
    scenario: ScenarioFile
    kept: Floats  # the change in each entry's own value
    margined: Mask
    by_account: list[list[NetChange]]

    def apply(self, portfolio: Portfolio) -> tuple[Portfolio, Obligations]:
        """Date what is owed, and give the repriced portfolio its gains, less what it posts, with what is released."""
        timetable = portfolio.timetable or self.terms.timetable
        free, posted = timetable.free.copy(), 0.0
        changes: list[NetChange] = []
        dues: list[list[Due]] = []
        releases: list[Release] = []
        for account, derivatives in zip(self.terms.accounts, self.by_account):
            pledged = self._pledged_change(account)
            changes += (own := derivatives + pledged)
            calls = sum(one.call for one in own)
            met = post_collateral(self.fund, account, portfolio, free, calls) if calls else 0.0
            in_cash = 1 - met / calls if calls else 0.0
            posted += met
            loans, released = self._loans(account, portfolio, in_cash * sum(one.call for one in pledged))
            releases += released
            dues.append([*self._calls(account, calls - met), *loans, *self._losses(account), *payments_of(account)])
        masters = self._masters(dues)
        fenced = [master for master in masters if master.account.is_fenced]
        fences = tuple(fence._replace(dues=master.dues) for fence, master in zip(timetable.fences, fenced))
        timetable = replace(timetable, free=free, releases=tuple(releases), fences=fences)
        every = Dues.of(due for own_dues in dues for due in own_dues)
        obligations = Obligations(every, tuple(changes), posted, self.margined, masters)
        return self._with_gains(replace(portfolio, timetable=timetable)), obligations

    def _pledged_change(self, account: Account) -> list[NetChange]:
        pledged = self.terms.pledged[account.rows]
        return [NetChange(account, PLEDGED, float((pledged * self.kept[account.rows]).sum()))] if pledged.any() else []

    def _calls(self, account: Account, amount: float) -> Iterator[Due]:
        days = self.scenario.margin_days
        for later in range(days if amount > 0 else 0):
            yield Due(account.terms.margin.due_day + later, amount / days, "margin")

    def _with_gains(self, portfolio: Portfolio) -> Portfolio:
        """Each account's net gains are cash that comes a day after the calls, and over as many days."""
        gains = np.array([sum(max(one.change, 0.0) for one in own) for own in self.by_account])
        if not gains.any():
            return portfolio
        rows = self.terms.gain_rows
        signed, value = portfolio.signed.copy(), portfolio.value.copy()
        capacity, settlement = portfolio.capacity.copy(), portfolio.settlement.copy()
        signed[rows] = value[rows] = gains
        capacity[rows] = np.where(gains > 0, gains / self.scenario.margin_days, np.inf)
        settlement[rows] = [account.terms.margin.due_day for account in self.terms.accounts]
        return replace(portfolio, signed=signed, value=value, capacity=capacity, settlement=settlement).owing(0.0)

    def _loans(self, account: Account, portfolio: Portfolio, paid_on_call: float) -> tuple[list[Due], list[Release]]:
        """What is not renewed, and the pledged shares that this frees. Cash paid on their call has repaid part."""
        if (share := 1 - self.scenario.rollover) == 0:
            return [], []
        rows = account.rows[~np.isnan(self.terms.loan_day[account.rows])]
        days, group = np.unique(self.terms.loan_day[rows].astype(int), return_inverse=True)
        loans = np.bincount(group, -portfolio.signed[rows])
        if (total := float(loans.sum())) <= 0:
            return [], []
        due = min(share * total, total - paid_on_call)
        tied = account.rows[self.terms.pledged[account.rows] > 0]
        pledged = 1 - (portfolio.timetable or self.terms.timetable).free[tied]
        parts = list(zip(days.tolist(), (loans / total).tolist()))
        releases = [Release(day, tied, share * part * pledged) for day, part in parts if tied.size]
        return [Due(day, due * part, "loan") for day, part in parts], releases

    def _losses(self, account: Account) -> list[Due]:
        """A derivative without margin pays at its maturity what it has lost, beyond the value that it had."""
        entries = self.fund.entries
        rows = account.rows[margin_terms(self.fund, self.terms).never[account.rows]]
        if not rows.size or "maturity" not in entries:
            return []
        owed = -self.kept[rows] - np.maximum(entries.market_value[rows], 0.0)
        day = trading_day(entries.maturity[rows], self.terms.start[rows])
        due = (owed > 0) & ~np.isnan(day)
        days, group = np.unique(day[due].astype(int), return_inverse=True)
        return [Due(one, amount, "loss") for one, amount in zip(days.tolist(), np.bincount(group, owed[due]).tolist())]

    def _masters(self, dues: list[list[Due]]) -> tuple[MasterDues, ...]:
        masters, fences = [], 0
        for number, account in enumerate(self.terms.accounts[:-1]):
            inner, rows = range(number - account.inner, number + 1), self.terms.within(number)
            net_assets = float(self.kept[rows].sum()) + sum(
                self.terms.accounts[at].net_assets + sum(one.change for one in self.by_account[at]) for at in inner
            )
            line = account.terms.tools.borrowing * max(net_assets, 0.0) if account.terms.tools else 0.0
            masters.append(MasterDues(account, rows, Dues.of(due for at in inner for due in dues[at]), line, fences))
            fences += account.is_fenced
        return tuple(masters)


def payments_of(account: Account) -> Iterator[Due]:
    """The payments that an account's file lists."""
    for payment in account.terms.payments:
        day = payment.day or trading_day(np.array(start_number(payment.date)), start_number(account.start))
        yield Due(int(day), payment.amount * account.scale, "payment", payment.accrued, payment.name or "")


def with_other_outflows(
    fund: Fund, scenario: ScenarioFile, move: MarketMove | None, obligations: Obligations
) -> tuple[Obligations, float]:
    """The obligations with the other outflows if those have a day, and else the money that is due at the horizon.

    They are a share of net assets before the shock.
    """
    amount = scenario.other_outflows * fund.net_assets
    if not amount or stand_in_left_out(fund, scenario, move, obligations):
        return obligations, 0.0
    if scenario.other_outflows_day is None:
        return obligations, amount
    payment = Due(scenario.other_outflows_day, amount, "payment", accrued=False, name=OTHER_OUTFLOWS)
    return replace(obligations, dues=Dues.of([*obligations.dues.items, payment])), 0.0


def stand_in_left_out(fund: Fund, scenario: ScenarioFile, move: MarketMove | None, obligations: Obligations) -> bool:
    """Whether the other outflows only stand in for margin, and all the fund's margin is worked out."""
    if not (scenario.margin_stand_in and obligations.changes) or fund.book.omitted_derivatives:
        return False
    return not margin_unknown(fund, move).any()


def margin_unknown(fund: Fund, move: MarketMove | None) -> Mask:
    """The derivatives whose margin can't be worked out: they lack an underlying, or the move could not reach them."""
    pricers = fund.pricers
    unknown = pricers.opaque | move.unshocked_rows if move else pricers.opaque
    return pricers.derivative & unknown
