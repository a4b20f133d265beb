"""A run on a fund over several days: requests, gate, sales, settlement, borrowing and the queue (ours).

Units are counted so that one is worth 1 at the start, which makes units and money directly comparable.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, divide
from lst_cli.core.errors import InputError
from lst_cli.engine.costs import Costs
from lst_cli.engine.policies import Policy
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.simulation.selling import NO_SALE, DaySale, Seller


@dataclass(frozen=True)
class Toolkit:
    """The tools in use. The gate and the borrowing limit are shares of initial net assets."""

    gate: float | None = None
    suspend: int = 0
    notice: int = 0
    passes_cost: bool = False  # a swing or a levy
    fee: float = 0.0
    borrowing: float = 0.0


class Day(NamedTuple):
    """One day's flows, and the balances at its end, in money."""

    day: int
    requested: float
    paid: float
    queue: float
    sold: float
    cost: float
    cash: float
    borrowed: float
    net_assets: float
    unsettled: float
    units: float  # outstanding, as a share of those at the start


class Run:
    """The run, carried out. `requests` are shares of the units at the start, one for each day from the first.

    Other outflows, such as margin calls, fall due on day 1 and come before any leaver. They are posted, not lost, so
    they leave the NAV as it is.
    """

    def __init__(
        self,
        portfolio: Portfolio,
        costs: Costs,
        policy: Policy,
        requests: Sequence[float],
        tools: Toolkit,
        max_days: int,
        other_outflows: float = 0.0,
    ) -> None:
        self._portfolio, self._tools, self._size = portfolio, tools, portfolio.net_assets
        self._seller = Seller(portfolio, costs, policy)
        self._requested = [0.0, *(np.cumsum(requests) * self._size).tolist()]  # units, by the end of each day
        self._dust = 1e-10 * self._size
        self._quiet_after = max(len(requests) + tools.notice, tools.suspend)
        self._max_days = max(max_days, len(requests))
        self._admitted = self._redeemed = self._paid = self._purse = self._loan = 0.0
        self._net_assets, self._cash_held = self._size, float(portfolio.value[portfolio.cash].sum())
        self._arriving: dict[int, float] = defaultdict(float)
        self._waited, self._other_outflows, self.other_due = 0.0, other_outflows, other_outflows
        self.days: list[Day] = []
        self.cut_short = False
        if tools.passes_cost:
            self._sell_ahead()
        self._run()

    def _asked_by(self, day: int) -> float:
        return self._requested[min(max(day, 0), len(self._requested) - 1)]

    def _room(self, day: int) -> float:
        """The money that the gate lets through on a day."""
        if day <= self._tools.suspend:
            return 0.0
        return math.inf if self._tools.gate is None else self._tools.gate * self._size

    def _sell_ahead(self) -> None:
        """When leavers bear the cost, NAV stands still, so the sales don't depend on the payments and come first.

        That gives the cost of each leaver's own sales, even of one who is paid earlier from borrowing.
        """
        self._sales: list[DaySale] = []
        admitted = raised = 0.0
        for day in range(1, self._max_days + 1):
            admitted = min(self._asked_by(day), admitted + self._room(day))
            self._sales.append(
                self._sell(self._other_outflows + admitted * (1 - self._tools.fee) - raised, cover_cost=False)
            )
            raised += self._sales[-1].for_investors
            if day > self._quiet_after and not self._sales[-1].for_investors:
                break
        gross = np.cumsum([0.0, *(sale.for_investors for sale in self._sales), 2 * self._size])
        net = gross - np.cumsum([0.0, *(sale.cost for sale in self._sales), 0.0])
        self._gross_and_net = gross - self._other_outflows, net - self._other_outflows

    def _sell(self, need: float, cover_cost: bool) -> DaySale:
        sale = self._seller.sell(need, cover_cost)
        if sale.cost >= sale.for_investors > 0:
            raise InputError(
                "a day's sale would cost more than it raises", hint="Check the spreads, volatilities and cost model."
            )
        return sale

    @property
    def _nav(self) -> float:
        units = self._size - self._redeemed
        return 1.0 if self._tools.passes_cost or units <= self._dust else max(self._net_assets, 0.0) / units

    def _owed(self, units: float, nav: float) -> float:
        """The money still to pay until this many units in all have been redeemed."""
        if units - self._redeemed <= self._dust:
            return 0.0
        if self._tools.passes_cost:
            return float(np.interp(units * (1 - self._tools.fee), *self._gross_and_net)) - self._paid
        return (units - self._redeemed) * nav * (1 - self._tools.fee)

    def _sale_on(self, day: int, nav: float) -> DaySale:
        if self._tools.passes_cost:
            return self._sales[day - 1] if day <= len(self._sales) else NO_SALE
        staying = self._size - self._admitted
        if self._portfolio.settlement.any() and staying > self._dust:
            # Fees lift the NAV while the proceeds are on their way; allow for it, or a tail of cents would follow.
            nav *= ((self._size - self._redeemed) / staying) ** self._tools.fee
        need = (
            self._owed(self._admitted, nav) + self.other_due + self._loan - self._purse - sum(self._arriving.values())
        )
        return self._sell(need, cover_cost=True)

    def _pay(self, day: int, nav: float) -> float:
        """Pay what is due from cash, then from borrowing; what is left of the cash repays the loan."""
        limit = self._tools.borrowing * self._size
        posted = min(self.other_due, max(self._purse + limit - self._loan, 0.0))
        self.other_due, self._purse = self.other_due - posted, self._purse - posted
        due_units = min(self._admitted, self._asked_by(day - self._tools.notice))
        due = self._owed(due_units, nav)
        means = min(self._purse + limit - self._loan, self._room(day))
        paid = due if due <= means + self._dust else means if means > self._dust else 0.0
        if paid == due:
            self._redeemed = max(self._redeemed, due_units)
        elif self._tools.passes_cost:
            self._redeemed = float(np.interp(self._paid + paid, *self._gross_and_net[::-1])) / (1 - self._tools.fee)
        else:
            self._redeemed += (due_units - self._redeemed) * paid / due
        balance = self._purse - self._loan - paid
        self._purse, self._loan = max(balance, 0.0), -balance if balance < -2 * self._dust else 0.0
        self._paid += paid
        return paid

    def _run(self) -> None:
        for day in range(1, self._max_days + 1):
            nav = self._nav
            self._admitted = min(self._asked_by(day), self._admitted + self._room(day) / max(nav, 1e-12))
            sale = self._sale_on(day, nav)
            for delay, money in sale.proceeds.items():
                self._arriving[day + delay] += money
            arrived = self._arriving.pop(day, 0.0)
            self._purse += arrived
            paid = self._pay(day, nav)
            if day > self._quiet_after and not (paid or arrived or sale.for_investors or self._arriving) and self.days:
                return
            self._net_assets -= paid + sale.cost
            self._cash_held -= sale.cash_used
            self._waited += self._asked_by(day) - self._redeemed
            self.days.append(
                Day(
                    day,
                    (self._asked_by(day) - self._asked_by(day - 1)) * nav,
                    paid,
                    self._owed(self._asked_by(day), self._nav),
                    sale.securities,
                    sale.cost,
                    max(self._cash_held, 0.0) + self._purse,
                    self._loan,
                    self._net_assets,
                    float(sum(self._arriving.values())),
                    1 - self._redeemed / self._size,
                )
            )
            if day >= len(self._requested) - 1 and not (self.days[-1].queue or self._loan):
                return
        self.cut_short = True

    @property
    def sold(self) -> Floats:
        """What was sold of each position."""
        return self._seller.sold

    @property
    def last_payment(self) -> float:
        """The day on which the last leaver is paid; infinite if some never are."""
        return math.inf if self.days[-1].queue else max((one.day for one in self.days if one.paid), default=0)

    @property
    def mean_wait(self) -> float:
        """Days from request to payment, over all units; 0 is the same day."""
        return math.inf if self.days[-1].queue else max(self._waited, 0.0) / self._requested[-1]

    @property
    def dilution(self) -> float:
        """The fall in NAV per unit for those who stay; NaN if nobody does."""
        staying = self._size - self._requested[-1]
        fall = 1 - (self._net_assets - self.days[-1].queue) / staying if staying > self._dust else math.nan
        return 0.0 if abs(fall) < 1e-12 else fall

    def remaining(self, skip: float) -> Portfolio | None:
        """What those who stay hold, if anything, with the run's leftover as one more cash position."""
        portfolio, net_assets = self._portfolio, self._net_assets - self.days[-1].queue
        if net_assets <= self._dust:
            return None
        wider = replace(
            portfolio,
            capacity=np.append(portfolio.capacity, np.inf),
            sellable=np.append(_share_left(portfolio, self.sold), 1.0),
            settlement=np.append(portfolio.settlement, 0.0),
            cash=np.append(portfolio.cash, True),
        )
        value = np.append(np.maximum(portfolio.value - self.sold, 0), self._purse + self.days[-1].unsettled)
        value[-2] += (self._other_outflows - self.other_due) / portfolio.pass_through  # posted, and so illiquid
        return wider.holding(np.where(value > 1e-12 * self._size, value, 0.0), net_assets, skip)


def _share_left(portfolio: Portfolio, sold: Floats) -> Floats:
    """The sellable share of what remains of each position."""
    return np.clip(divide(portfolio.available - sold, portfolio.value - sold, 1.0), 0, 1)
