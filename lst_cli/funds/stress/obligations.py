"""What a fund has to pay on which day under a scenario: calls, loans, losses without margin, and payments (ours)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Mask, divide
from lst_cli.engine.dues import NO_DUES, Due, Dues
from lst_cli.engine.measures.ladder import Deficit, deficit_of, spare_cash
from lst_cli.engine.portfolio import Portfolio, remainder_of
from lst_cli.engine.timetable import Release
from lst_cli.funds.accounts import Account
from lst_cli.funds.assembly.maturities import start_number
from lst_cli.funds.cash_terms import CashTerms
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.initial_margin import initial_margin_calls
from lst_cli.funds.stress.margin import INITIAL, PLEDGED, NetChange, margin_terms, post_collateral
from lst_cli.funds.stress.masters import MasterDues, masters_balances, masters_lack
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
    masters: tuple[MasterDues, ...] = ()

    @property
    def margin_call(self) -> float:
        """All the calls, whether met by posting or in cash."""
        return sum((change.call for change in self.changes), 0.0)

    def spare_cash(self, portfolio: Portfolio, borrowing: float) -> Floats:
        """The balance without the redemption, on each day on which something is due.

        Where masters can't meet their own payments, it is short by at least what they lack.
        """
        spare = spare_cash(portfolio.whole_sale, self.dues, borrowing)
        if not any(master.dues for master in self.masters):
            return spare
        lack = masters_lack(self.masters, masters_balances(self.masters, portfolio, self.dues.days))
        return np.where(lack > 0, np.minimum(spare, -lack), spare)

    def deficit(self, portfolio: Portfolio, borrowing: float) -> Deficit:
        """By how much the dated amounts can't be paid, with everything sold at its limit."""
        if not self.dues:
            return Deficit()
        return deficit_of(self.dues.days, self.spare_cash(portfolio, borrowing), portfolio.net_assets)


NO_OBLIGATIONS = Obligations()


def settle_margin(fund: Fund, terms: CashTerms, move: MarketMove | None, scenario: ScenarioFile) -> "Settlement":
    """Split a market move into what is settled in cash, and what stays in the positions' values."""
    change = move.change if move else np.zeros(fund.entries.size)
    margin = margin_terms(fund)
    margined = margin.margined(change)
    by_account: list[list[NetChange]] = [[] for _ in terms.accounts]
    settled = margin.settled(change, margined)
    taking_part = np.bincount(margin.party, margined[margin.rows], len(margin.parties))
    nets = margin.netted(settled, margined | margin.hedges).tolist()
    for (number, name), net, count in zip(margin.parties, nets, taking_part):
        if count:
            by_account[number].append(NetChange(terms.accounts[number], name, net))
    for number, call in enumerate(initial_margin_calls(fund, move).tolist()):
        if call:
            by_account[number].append(NetChange(terms.accounts[number], INITIAL, 0.0, call))
    return Settlement(fund, terms, scenario, change - settled, margined, by_account, move.borne if move else None)


@dataclass(frozen=True)
class Settlement:
    """A market move, once it is known which of its changes are margined."""

    fund: Fund
    terms: CashTerms
    scenario: ScenarioFile
    kept: Floats  # the change in each entry's own value
    margined: Mask
    by_account: list[list[NetChange]]
    borne: Floats | None  # the share of each change that the fund bears, if some losses stop at a stake

    def apply(self, portfolio: Portfolio) -> tuple[Portfolio, Obligations]:
        """Date what is owed, and give the repriced portfolio its gains, less what it posts, with what is released."""
        timetable = portfolio.timetable or self.terms.timetable
        free, posted = timetable.free.copy(), 0.0
        changes: list[NetChange] = []
        dues: list[list[Due]] = []
        releases: list[Release] = []
        portfolio, losses = self._settled_at_maturity(portfolio)
        for number, (account, derivatives, lost) in enumerate(zip(self.terms.accounts, self.by_account, losses)):
            pledged = self._pledged_change(account)
            own = derivatives + pledged
            changes += own
            calls = sum(change.call for change in own)
            postable = calls if account.holder else min(calls, self.fund.most_posted)
            met = 0.0
            if postable:
                met = post_collateral(self.fund, account, portfolio, free, postable, self._net_assets(number))
            in_cash = 1 - met / calls if calls else 0.0
            posted += met
            loans, released = self._loans(account, portfolio, in_cash * sum(change.call for change in pledged))
            releases += released
            payments = [*self._payables(account, portfolio), *_listed_payments(account)]
            initial = sum(change.initial_margin for change in own)
            called = self._calls(account, in_cash * (calls - initial), in_cash * initial)
            dues.append([*called, *loans, *lost, *payments])
        masters = self._masters(dues)
        fenced = [master for master in masters if master.account.is_fenced]
        fences = tuple(fence._replace(dues=master.dues) for fence, master in zip(timetable.fences, fenced))
        timetable = replace(timetable, free=free, releases=tuple(releases), fences=fences)
        every = Dues.of(due for own_dues in dues for due in own_dues)
        obligations = Obligations(every, tuple(changes), posted, self.margined, masters)
        return self._with_gains(replace(portfolio, timetable=timetable)), obligations

    def _pledged_change(self, account: Account) -> list[NetChange]:
        pledged = self.terms.called_on[account.rows]
        return [NetChange(account, PLEDGED, float((pledged * self.kept[account.rows]).sum()))] if pledged.any() else []

    def _net_assets(self, number: int) -> float:
        """An account's after the move, with the masters within it."""
        accounts = self.terms.accounts
        inner = range(number - accounts[number].inner, number + 1)
        settled = sum(change.change for at in inner for change in self.by_account[at])
        kept = float(self.kept[self.terms.within(number)].sum())
        return sum(accounts[at].net_assets for at in inner) + settled + kept

    def _calls(self, account: Account, variation: float, initial: float) -> Iterator[Due]:
        """Initial margin stays the fund's own, so net assets are not net of it."""
        days, first = self.scenario.margin_days, account.terms.margin.due_day
        for day in range(first, first + days) if variation or initial else ():
            yield Due(day, variation / days, "margin")
            yield Due(day, initial / days, "margin", accrued=False, name="initial margin")

    def _with_gains(self, portfolio: Portfolio) -> Portfolio:
        """Each account's net gains are cash that comes a day after the calls, and over as many days."""
        gains = np.array([sum(max(net.change, 0.0) for net in own) for own in self.by_account])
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
        share = 1 - self.scenario.rollover
        if share == 0:
            return [], []
        rows = account.rows[~np.isnan(self.terms.loan_day[account.rows])]
        days, group = np.unique(self.terms.loan_day[rows].astype(int), return_inverse=True)
        loans = np.bincount(group, -portfolio.signed[rows])
        if (total := float(loans.sum())) <= 0:
            return [], []
        due = min(share * total, total - paid_on_call)
        tied = account.rows[self.terms.called_on[account.rows] > 0]
        pledged = 1 - (portfolio.timetable or self.terms.timetable).free[tied]
        parts = loans / total
        releases = [Release(tied, share * pledged, days, parts)] if tied.size else []
        return [Due(day, due * part, "loan") for day, part in zip(days.tolist(), parts.tolist())], releases

    def _payables(self, account: Account, portfolio: Portfolio) -> list[Due]:
        """Negative cash with a maturity, that is no loan."""
        day = self.terms.payable_day
        rows = account.rows[~np.isnan(day[account.rows])].tolist()
        return [Due(int(day[row]), -float(portfolio.signed[row]), "payment", name=self.fund.label(row)) for row in rows]

    def _settled_at_maturity(self, portfolio: Portfolio) -> tuple[Portfolio, list[list[Due]]]:
        """What each account's derivatives without margin owe: their negative value, net by counterparty and maturity.

        The values that offset each other come off the portfolio, so that a gain isn't both netted and sold.
        """
        margin, entries = margin_terms(self.fund), self.fund.entries
        losses: list[list[Due]] = [[] for _ in self.terms.accounts]
        if not margin.never.any():
            return portfolio, losses
        day = entries.maturity_day[margin.rows]
        dated = margin.never[margin.rows] & ~np.isnan(day)
        rows = margin.rows[dated]
        sets, group = np.unique(np.stack((margin.party[dated], day[dated].astype(int))), axis=1, return_inverse=True)
        worth = portfolio.signed[rows]
        gains, owed = np.bincount(group, np.maximum(worth, 0.0)), np.bincount(group, np.maximum(-worth, 0.0))
        offset = np.minimum(gains, owed)
        net = np.where(owed - offset > TOLERANCE * owed, owed - offset, 0.0)
        for (party, due_day), amount in zip(sets.T.tolist(), net.tolist()):
            losses[margin.parties[party][0]].append(Due(due_day, amount, "loss"))
        if not offset.any():
            return portfolio, losses
        signed, value = portfolio.signed.copy(), portfolio.value.copy()
        signed[rows] *= 1 - divide(offset[group], np.where(worth > 0, gains[group], owed[group]), 0.0)
        value[rows] = np.maximum(signed[rows], 0.0)
        to_explain = self.fund.net_assets + self.fund.borrowed + float(self.kept.sum())
        signed[-1] = value[-1] = value[-1] + remainder_of(to_explain, float(value.sum()))
        return replace(portfolio, signed=signed, value=value).owing(0.0), losses

    def _masters(self, dues: list[list[Due]]) -> tuple[MasterDues, ...]:
        masters: list[MasterDues] = []
        fences = 0
        for number, account in enumerate(self.terms.accounts[:-1]):
            inner, rows = range(number - account.inner, number + 1), self.terms.within(number)
            line = account.terms.tools.borrowing * max(self._net_assets(number), 0.0) if account.terms.tools else 0.0
            all_lines = line + sum(masters[at].credit_line for at in inner[:-1])
            owed = in_full = Dues.of(due for at in inner for due in dues[at])
            if self.borne is not None and account.rows.size:
                borne = float(self.borne[account.rows[0]])
                variation = Dues.of(dues[number]).only("margin").liabilities().items
                calls = (due._replace(amount=due.amount * (1 / borne - 1)) for due in variation)
                in_full = Dues.of([*owed.items, *calls])
            first_fence = masters[inner[0]].fences_before if account.inner else fences
            masters.append(MasterDues(account, rows, owed, in_full, line, all_lines, first_fence, fences))
            fences += account.is_fenced
        return tuple(masters)


def _listed_payments(account: Account) -> Iterator[Due]:
    for payment in account.terms.payments:
        day = payment.day or account.calendar.day_of(np.array([start_number(payment.date)]), account.start)[0]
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
