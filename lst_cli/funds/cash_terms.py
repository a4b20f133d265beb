"""What a fund's entries say about dated cash, whatever the scenario, and the portfolio that follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, divide, filled
from lst_cli.core.word_lists import config
from lst_cli.engine.portfolio import Portfolio, net_cash, remainder_of
from lst_cli.engine.timetable import NO_LUMPS, Fence, Lumps, Timetable
from lst_cli.funds.accounts import Account
from lst_cli.funds.assembly import maturities
from lst_cli.funds.assembly.capacity import Capacity
from lst_cli.models.position import SECURITY_CODES, Positions
from lst_cli.pricing.pricer import is_at_broker, is_tba

LOAN_COLLATERAL = "loan-collateral"  # the doubt
DISTRESSED = "distressed"  # likewise
_DATED_FIELDS = ("maturity", "pledged", "loan", *maturities.DEALING_TERMS)


@dataclass(frozen=True)
class CashTerms:
    """For each entry."""

    accounts: Sequence[Account]  # the masters, and last the fund itself
    gain_rows: Ints  # the entry that receives each account's margin gains; none if nothing can be margined
    start: Floats  # the date from which its days are counted, in days since 1970; NaN without one
    cash: Mask  # cash at hand: no deposit, loan or payable
    overnight: Mask  # cash that is repaid on day 1
    unpaid: Mask  # TBAs
    shorts: Mask  # the short sales that cash secures
    at_broker: Mask
    distressed: Mask  # bonds that would repay, and are taken not to
    loan_day: Floats  # a loan's maturity day; NaN for all else
    payable_day: Floats  # the same for negative cash that is no loan
    pledged: Floats  # share
    assumed_pledge: Floats  # the part of that share which no file states, and which is taken to secure the loans
    called_on: Floats  # the part whose fall brings a call: all of it but the collateral received for lent securities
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
        remainder as it was. An overdraft is paid from the cash that is free to spend, and then shorts take theirs.
        """
        signed, free = value.copy(), self.timetable.free.copy()
        spent = self.cash & ((self.timetable.repayable > 0) | (value < 0))
        for account in self.accounts:
            rows = account.rows[spent[account.rows]]
            tied = self.pledged[rows] * np.maximum(value[rows], 0.0)
            signed[rows] = tied + net_cash(value[rows] - tied)
            free[rows] = 1 - divide(tied, signed[rows], 0.0)
        long = np.where(self.unpaid, 0.0, np.maximum(signed, 0.0))
        remainder = short_cover = 0.0
        for account in self.accounts:
            to_explain = account.net_assets + (0.0 if account.holder else borrowed)
            to_explain += 0.0 if change is None else float(change[account.rows].sum())
            excess = float(long[account.rows].sum()) - to_explain
            shorts = -float(signed[account.rows] @ self.shorts[account.rows])
            if min(shorts, excess) > 0:
                short_cover += self._secure_shorts(account.rows, min(shorts, excess), signed, long, free)
            remainder += remainder_of(to_explain, float(long[account.rows].sum()))
        signed[-1] = long[-1] = remainder
        timetable = replace(self.timetable, free=free)
        capacity = base.capacity.copy()
        capacity[timetable.lumps.rows] = long[timetable.lumps.rows]
        settled = replace(base, signed=signed, value=long, net_assets=net_assets, timetable=timetable)
        return replace(settled, capacity=capacity, short_cover=short_cover).owing(0.0)

    def _secure_shorts(self, rows: Ints, wanted: float, signed: Floats, long: Floats, free: Floats) -> float:
        """Take up to `wanted` out of an account's cash in those three arrays, and return what there was.

        What is pledged, blocked or held at a broker goes first.
        """
        rows = rows[(self.cash[rows] | self.at_broker[rows]) & (long[rows] > 0)]
        spendable = self.cash[rows] & (self.timetable.repayable[rows] > 0)
        at_hand = long[rows] * free[rows] * spendable
        tied = long[rows] - at_hand
        left = wanted
        for part in (tied, at_hand):
            available = float(part.sum())
            if available > 0:
                part *= 1 - min(left / available, 1.0)
                left = max(left - available, 0.0)
        signed[rows] = long[rows] = tied + at_hand
        free[rows] = np.where(spendable, divide(at_hand, long[rows], 1.0), free[rows])
        return wanted - left


def find_cash_terms(
    entries: Positions, capacity: Capacity, accounts: Sequence[Account], gain_rows: Ints, ends: Mapping[str, str]
) -> CashTerms | None:
    """The terms of a fund; None for one that holds nothing but plain cash and things to sell."""
    unpaid = is_tba(entries)
    can_owe = bool(len(accounts) > 1 or gain_rows.size or accounts[-1].terms.payments or "margined" in entries)
    can_owe |= "initial_margin" in entries
    shorts = _secured_shorts(entries, unpaid)
    fields = [field for field in _DATED_FIELDS if field != "maturity" or accounts[-1].start]
    lumps = _lumps(entries, capacity)
    if not (can_owe or unpaid.any() or shorts.any() or lumps.rows.size or entries.has(*fields).any()):
        return None
    start = np.full(entries.size, np.nan)
    for account in accounts:
        start[account.rows] = maturities.start_number(account.start)
    pledged = np.where((entries.market_value > 0) & ~unpaid, filled(entries.pledged, 0.0), 0.0)
    cash_day = maturities.cash_day(entries, start)
    owed = ~np.isnan(cash_day) & (entries.market_value < 0) & ~entries.has("inside_fund")
    loan = owed & _borrows(entries, accounts, pledged)
    assumed_pledge = np.zeros(entries.size)
    if loan.any() and ends.get(LOAN_COLLATERAL) != "hopeful":
        assumed_pledge = _collateral(entries, accounts, loan, np.where(unpaid, 0.0, 1 - pledged))
        pledged = np.minimum(pledged + assumed_pledge, 1.0)
    cash = entries.is_class("cash") & ~owed & ~maturities.is_deposit(entries, start)
    maturity = maturities.repayment_day(entries, start, unpaid)
    distressed = maturities.in_distress(entries, start, among=np.isfinite(maturity))
    if ends.get(DISTRESSED) != "hopeful":
        maturity[distressed] = np.inf
    wait = np.zeros(entries.size)
    if any(field in entries for field in maturities.DEALING_TERMS):
        wait += maturities.held_terms(entries).wait
    wait[lumps.rows] += lumps.wait
    days_left = maturities.repayment_date(entries, start) - start
    timetable = replace(
        Timetable.empty(filled(entries.sellable, 1.0)),
        maturity=maturity,
        calendar_days=np.where(np.isinf(maturity), np.inf, np.where(maturity == 1, 1.0, days_left)),
        free=1 - pledged,
        on_terms=capacity.on_terms,
        wait=wait,
        lumps=lumps,
    )
    terms = CashTerms(
        accounts=accounts,
        gain_rows=gain_rows,
        start=start,
        cash=cash,
        overnight=cash & (cash_day == 1) & (entries.restricted != 1),
        unpaid=unpaid,
        shorts=shorts,
        at_broker=is_at_broker(entries),
        distressed=distressed,
        loan_day=np.where(loan, cash_day, np.nan),
        payable_day=np.where(owed & ~loan, cash_day, np.nan),
        pledged=pledged,
        assumed_pledge=assumed_pledge,
        called_on=np.where(entries.lent == 1, assumed_pledge, pledged),
        timetable=timetable,
        can_owe=bool(can_owe or owed.any() or pledged.any()),
    )
    fenced = [(place, account) for place, account in enumerate(accounts) if account.is_fenced]
    fences = [Fence(terms.within(place), account.first_day, account.pace) for place, account in fenced]
    return replace(terms, timetable=replace(timetable, fences=tuple(fences)))


def _secured_shorts(entries: Positions, unpaid: Mask) -> Mask:
    """Short shares, bonds and funds, in a fund that has cash. One that says it is not margined is secured otherwise.

    What has no class is taken for one of them if it has a code or a volume.
    """
    short = np.asarray(entries.market_value < 0)
    if not short.any():
        return short
    has_cash = (entries.is_class("cash") | entries.says("segment", "collateral")).any()
    trades = entries.has(*SECURITY_CODES, "ticker", "daily_volume", "daily_traded_value")
    is_security = entries.is_class("equity", "fund") | entries.is_bond | (~entries.has("asset_class") & trades)
    short &= is_security & has_cash
    return np.asarray(short & ~unpaid & (entries.margined != 0) & ~entries.has("inside_fund"))


def _lumps(entries: Positions, capacity: Capacity) -> Lumps:
    """The long positions that are sold in one piece, and have a time to sell."""
    if "whole" not in entries and "segment" not in entries:
        return NO_LUMPS
    has_time = (capacity.daily > 0) & np.isfinite(capacity.daily) & ~capacity.on_terms & ~entries.has("halted")
    rows = np.flatnonzero(entries.is_whole & has_time & (entries.market_value > 0))
    return Lumps(rows, filled(entries.sellable[rows], 1.0) * entries.market_value[rows] / capacity.daily[rows])


def _borrows(entries: Positions, accounts: Sequence[Account], pledged: Floats) -> Mask:
    """Dated negative cash may be a mere payable. It is a loan if it says so, or if something is pledged."""
    borrows = entries.loan == 1
    for account in accounts:
        if pledged[account.rows].any():
            borrows[account.rows] |= np.isnan(entries.loan[account.rows])
    return np.asarray(borrows)


def _collateral(entries: Positions, accounts: Sequence[Account], loan: Mask, free: Floats) -> Floats:
    """The share of each position that secures the loans of an account whose user states no `pledged`.

    It is the same share of what is `free` of each bond, and once those run out, of each share.
    """
    value, share = entries.market_value, np.zeros(entries.size)
    stated = entries.has("pledged") & (entries.lent != 1)
    own = (value > 0) & ~entries.has("inside_fund")
    in_turn = (own & entries.is_bond, own & entries.is_class("equity"))
    for account in accounts:
        if stated[account.rows].any():
            continue
        wanted = -float(value[account.rows] @ loan[account.rows]) * float(config("instruments")["loan_collateral"])
        for eligible in in_turn:
            rows = account.rows[eligible[account.rows]]
            worth = float(value[rows] @ free[rows])
            if wanted > 0 and worth > 0:
                share[rows] = free[rows] * min(wanted / worth, 1.0)
                wanted -= worth
    return share
