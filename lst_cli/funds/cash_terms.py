"""What a fund's entries say about dated cash, whatever the scenario, and the portfolio that follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.engine.portfolio import Portfolio, net_cash, remainder_of
from lst_cli.engine.timetable import Fence, Timetable
from lst_cli.funds.accounts import Account
from lst_cli.funds.assembly import maturities
from lst_cli.funds.assembly.capacity import Capacity
from lst_cli.models.position import Positions
from lst_cli.pricing.pricer import is_tba

_DATED_FIELDS = ("maturity", "pledged", *maturities.DEALING_TERMS)


@dataclass(frozen=True)
class CashTerms:
    """For each entry."""

    accounts: Sequence[Account]  # the masters, and last the fund itself
    gain_rows: Ints  # the entry that receives each account's margin gains; none if nothing can be margined
    start: Floats  # the date from which its days are counted, in days since 1970; NaN without one
    cash: Mask  # cash at hand: neither a deposit nor a loan
    overnight: Mask  # cash that is repaid on day 1
    unpaid: Mask  # TBAs
    loan_day: Floats  # a loan's maturity day; NaN for all else
    pledged: Floats  # share
    timetable: Timetable
    can_owe: bool  # whether a scenario could make anything fall due

    def within(self, number: int) -> Ints:
        """The entries of an account, with those of the masters within it."""
        first = number - self.accounts[number].inner
        rows = [account.rows for account in self.accounts[first : number + 1]]
        return np.concatenate([*rows, self.gain_rows[first : number + 1]])

    def settle(
        self, base: Portfolio, value: Floats, net_assets: float, change: Floats | None = None, borrowed: float = 0.0
    ) -> Portfolio:
        """`base` at other values, with each account's cash netted and its remainder found.

        `change` is the part of each value that a scenario has added. Margin is no part of it, so a call leaves the
        remainder as it was. An overdraft is paid from the cash that is not pledged.
        """
        signed, free = value.copy(), self.timetable.free.copy()
        for account in self.accounts:
            rows = account.rows[self.cash[account.rows]]
            tied = self.pledged[rows] * np.maximum(value[rows], 0.0)
            signed[rows] = tied + net_cash(value[rows] - tied)
            free[rows] = 1 - divide(tied, signed[rows], 0.0)
        long = np.where(self.unpaid, 0.0, np.maximum(signed, 0.0))
        remainder = 0.0
        for account in self.accounts:
            to_explain = account.net_assets + (0.0 if account.holder else borrowed)
            to_explain += 0.0 if change is None else float(change[account.rows].sum())
            remainder += remainder_of(to_explain, float(long[account.rows].sum()))
        signed[-1] = long[-1] = remainder
        timetable = replace(self.timetable, free=free)
        return replace(base, signed=signed, value=long, net_assets=net_assets, timetable=timetable).owing(0.0)


def find_cash_terms(
    entries: Positions, capacity: Capacity, accounts: Sequence[Account], gain_rows: Ints
) -> CashTerms | None:
    """The terms of a fund; None for one that holds nothing but plain cash and things to sell."""
    unpaid = is_tba(entries)
    can_owe = bool(len(accounts) > 1 or gain_rows.size or accounts[-1].terms.payments or "margined" in entries)
    fields = [field for field in _DATED_FIELDS if field != "maturity" or accounts[-1].start]
    if not (can_owe or unpaid.any() or entries.has(*fields).any()):
        return None
    start = np.full(entries.size, np.nan)
    for account in accounts:
        start[account.rows] = maturities.start_number(account.start)
    pledged = np.where((entries.market_value > 0) & ~unpaid, filled(entries.pledged, 0.0), 0.0)
    cash_day = maturities.cash_day(entries, start)
    loan = ~np.isnan(cash_day) & (entries.market_value < 0) & _borrows(entries, accounts, pledged)
    cash = entries.is_class("cash") & ~loan & ~maturities.is_deposit(entries, start)
    maturity = maturities.repayment_day(entries, start, unpaid)
    timetable = replace(
        Timetable.empty(filled(entries.sellable, 1.0)),
        maturity=maturity,
        calendar_days=np.where(np.isinf(maturity), np.inf, np.where(maturity == 1, 1.0, entries.maturity - start)),
        free=1 - pledged,
        on_terms=capacity.on_terms,
    )
    if any(field in entries for field in maturities.DEALING_TERMS):
        timetable = replace(timetable, wait=maturities.held_terms(entries, start).wait)
    overnight = cash & (cash_day == 1) & (entries.restricted != 1)
    loan_day = np.where(loan, cash_day, np.nan)
    can_owe = bool(can_owe or loan.any() or pledged.any())
    terms = CashTerms(accounts, gain_rows, start, cash, overnight, unpaid, loan_day, pledged, timetable, can_owe)
    fences = [Fence(terms.within(at), one.first_day, one.pace) for at, one in enumerate(accounts) if one.is_fenced]
    return replace(terms, timetable=replace(timetable, fences=tuple(fences)))


def _borrows(entries: Positions, accounts: Sequence[Account], pledged: Floats) -> Mask:
    """Dated negative cash may be a mere payable. It is a loan if it says so, or if something is pledged."""
    borrows = entries.loan == 1
    for account in accounts:
        if pledged[account.rows].any():
            borrows[account.rows] |= np.isnan(entries.loan[account.rows])
    return np.asarray(borrows)
