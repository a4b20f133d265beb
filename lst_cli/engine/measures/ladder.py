"""The cash ladder: the most cash that a fund can have on each day, against what is due (ours).

    balance(h) = cash(h) + sales(h) + maturities(h) + borrowing − margin(h) − payments(h) − redemption(h)

Each term is a running total in money, with every position sold at its limit from day 1. The redemption is what leaves
over κ, since it also repays its share of the liabilities. On a later day it is over that day's own κ.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, divide
from lst_cli.engine.dues import Dues
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.later_days import LaterDays
from lst_cli.engine.portfolio import Portfolio

LEAST_DEFICIT = 1e-9  # a rule: a smaller share of net assets is no missed payment


class Deficit(NamedTuple):
    """By how much dated amounts exceed the cash for them: at worst, and from which day. 0 and None if they never do."""

    amount: float = 0.0
    first_day: int | None = None
    worst_day: int | None = None


def deficit_of(days: Ints, balance: Floats, net_assets: float) -> Deficit:
    """The deficit of a running balance."""
    short = balance <= -LEAST_DEFICIT * net_assets
    if not short.any():
        return Deficit()
    return Deficit(-float(balance.min()), int(days[short.argmax()]), int(days[balance.argmin()]))


def spare_cash(sale: Sale, dues: Dues, borrowing: float) -> Floats:
    """The balance without the redemption, on each day on which something is due."""
    return np.asarray(sale.totals(dues.days) + borrowing - dues.running(dues.days))


def deficit(portfolio: Portfolio, dues: Dues, borrowing: float = 0.0) -> Deficit:
    """The deficit on the dated amounts alone, with everything sold at its limit."""
    if not dues:
        return Deficit()
    return deficit_of(dues.days, spare_cash(portfolio.whole_sale, dues, borrowing), portfolio.net_assets)


@dataclass(frozen=True)
class Ladder:
    """The flows of each row as positive money. After the horizon, a row has all those since the row before."""

    day: Ints
    cash: Floats
    sales: Floats
    maturities: Floats
    borrowing: Floats
    margin: Floats
    payments: Floats
    redemption: Floats  # negative on a later day by the part of that day's liabilities which it has repaid already
    balance: Floats
    shortfall: Deficit  # with the redemption


def build_ladder(portfolio: Portfolio, dues: Dues, borrowing: float, leaving: float, horizon: int) -> Ladder:
    """The ladder to the horizon, and on each later day on which something is due. `leaving` is in money, before κ."""
    days = np.arange(1, horizon + 1)
    redeemed = np.where(days == horizon, leaving / portfolio.pass_through, 0.0)
    later = LaterDays.of(portfolio, dues, leaving, horizon)
    if later is not None:
        days = np.concatenate((days, later.days))
        redeemed = np.concatenate((redeemed, leaving / later.pass_through))
    whole = portfolio.whole_sale
    brought, noise = whole.totals(days), TOLERANCE * (portfolio.long + borrowing)
    cash = portfolio.proceeds(whole.amount * portfolio.cash).totals(days)
    repaid = portfolio.proceeds(whole.amount * _matures(portfolio)).totals(days) - _sold_ahead(portfolio, days)
    cash, sales, repaid = _inflows(np.array([cash, brought - cash - repaid, repaid]), noise)
    borrowed = np.where(days == 1, borrowing, 0.0)
    due = [dues.only("margin").running(days), dues.only("loan", "loss", "payment").running(days)]
    margin, payments = np.diff(due, prepend=0.0)
    paid = np.diff(redeemed, prepend=0.0)
    balance = brought + borrowing - dues.running(days) - redeemed
    balance[np.abs(balance) < noise] = 0.0
    shortfall = deficit_of(days, balance, portfolio.net_assets)
    return Ladder(days, cash, sales, repaid, borrowed, margin, payments, paid, balance, shortfall)


def _inflows(running: Floats, noise: float) -> Floats:
    """Each source's flow on each day, from its running total.

    A master meets its own payments from whatever it has by then, so one source's total can fall as another's rises.
    The day's net flow is then shared among those that rise.
    """
    flows = np.diff(running, prepend=0.0)
    rises = np.where(flows > noise, flows, 0.0)
    shared = rises * divide(np.maximum(flows.sum(axis=0), 0.0), rises.sum(axis=0), 0.0)
    return np.where((flows < -noise).any(axis=0), shared, rises)


def _matures(portfolio: Portfolio) -> Floats | bool:
    return portfolio.timetable is not None and np.isfinite(portfolio.timetable.maturity)


def _sold_ahead(portfolio: Portfolio, days: Ints) -> Floats:
    """What the positions that mature have brought by sales, which end on the day before they do."""
    if portfolio.timetable is None:
        return np.zeros(days.size)
    timetable, sold = portfolio.timetable, np.zeros(portfolio.value.size)
    eve = timetable.maturity - 1
    rows = np.flatnonzero(np.isfinite(eve) & (portfolio.capacity > 0))
    free = timetable.free.copy()
    for release in timetable.releases:
        free[release.rows] += release.share * release.part_by(eve[release.rows])
    selling_days = np.maximum(eve[rows] - portfolio.settlement[rows], 0)
    for_sale = np.minimum(portfolio.sellable, free)[rows] * portfolio.value[rows]
    sold[rows] = np.minimum(for_sale, selling_days * portfolio.capacity[rows])
    return portfolio.proceeds(sold).totals(days)
