"""The cash ladder: the most cash that a fund can have on each day, against what is due (ours).

    balance(h) = cash(h) + sales(h) + maturities(h) + borrowing − margin(h) − payments(h) − redemption(h)

Each term is a running total in money, with every position sold at its limit from day 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import MAX_DAYS, TOLERANCE, Floats, Ints
from lst_cli.engine.dues import Dues
from lst_cli.engine.kernel import Sale
from lst_cli.engine.portfolio import Portfolio

LEAST_DEFICIT = 1e-9  # a rule: a smaller share of net assets is no missed payment
_DAYS_FOR_A_CURVE = 4  # for more days than this, one pass for all of them is quicker than a pass for each


class Deficit(NamedTuple):
    """By how much dated amounts exceed the cash for them: at worst, and from which day. 0 and None if they never do."""

    amount: float = 0.0
    first_day: int | None = None
    worst_day: int | None = None


def brought_by(sale: Sale, days: Ints) -> Floats:
    """The total that a sale has brought by each of some days, which are in order."""
    if days.size > _DAYS_FOR_A_CURVE and days[-1] <= MAX_DAYS:
        return np.asarray(sale.curve(int(days[-1]))[days - 1])
    return np.array([sale.by(day).sum() for day in days.tolist()], float)


def deficit_of(days: Ints, balance: Floats, net_assets: float) -> Deficit:
    """The deficit of a running balance."""
    short = balance <= -LEAST_DEFICIT * net_assets
    if not short.any():
        return Deficit()
    return Deficit(-float(balance.min()), int(days[short.argmax()]), int(days[balance.argmin()]))


def spare_cash(sale: Sale, dues: Dues, borrowing: float) -> Floats:
    """The balance without the redemption, on each day on which something is due."""
    return np.asarray(brought_by(sale, dues.days) + borrowing - dues.running(dues.days))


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
    redemption: Floats
    balance: Floats
    shortfall: Deficit  # with the redemption


def build_ladder(portfolio: Portfolio, dues: Dues, borrowing: float, redemption: float, horizon: int) -> Ladder:
    """The ladder to the horizon, and on each later day on which something is due. `redemption` is in money, over κ."""
    days = np.concatenate((np.arange(1, horizon + 1), dues.days[dues.days > horizon]))
    whole = portfolio.whole_sale
    brought = brought_by(whole, days)
    cash = brought_by(portfolio.proceeds(whole.amount * portfolio.cash), days)
    maturities = brought_by(portfolio.proceeds(whole.amount * _matures(portfolio)), days) - _sold_ahead(portfolio, days)
    inflows = (cash, brought - cash - maturities, maturities, np.full(days.size, borrowing))
    outflows = (
        dues.only("margin").running(days),
        dues.only("loan", "loss", "payment").running(days),
        np.where(days >= horizon, redemption, 0.0),
    )
    noise = TOLERANCE * (portfolio.long + borrowing)
    flows = [np.diff(running, prepend=0.0) for running in (*inflows, *outflows)]
    cash, sales, repaid, borrowed, margin, payments, paid = (np.where(flow > noise, flow, 0.0) for flow in flows)
    balance = brought + borrowing - np.sum(outflows, axis=0)
    balance[np.abs(balance) < noise] = 0.0
    shortfall = deficit_of(days, balance, portfolio.net_assets)
    return Ladder(days, cash, sales, repaid, borrowed, margin, payments, paid, balance, shortfall)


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
        free[release.rows] += release.share * (release.day <= eve[release.rows])
    selling_days = np.maximum(eve[rows] - portfolio.settlement[rows], 0)
    for_sale = np.minimum(portfolio.sellable, free)[rows] * portfolio.value[rows]
    sold[rows] = np.minimum(for_sale, selling_days * portfolio.capacity[rows])
    return brought_by(portfolio.proceeds(sold), days)
