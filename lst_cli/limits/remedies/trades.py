"""The remedies that are trades, booked as `what-if` books them: a sale for cash, and closing derivatives."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, Mask, divide, filled
from lst_cli.engine.kernel import Sale
from lst_cli.funds.fund import Fund
from lst_cli.funds.stress.case import Case
from lst_cli.funds.stress.costing import Costing, costing
from lst_cli.funds.stress.scenario import BASELINE
from lst_cli.funds.stress.stressing import DEFAULT_REDEMPTION, stress
from lst_cli.funds.trading.balances import free_values
from lst_cli.funds.trading.booking import open_ledger
from lst_cli.funds.trading.ledger import Ledger
from lst_cli.funds.trading.orders import Order, Place, Proposal
from lst_cli.limits.gauge import Gauge
from lst_cli.limits.judge import Verdict
from lst_cli.limits.remedies.remedy import Remedy
from lst_cli.result import Unit

# A long sale is spread: each position first gives what it can in so many days. The cheapest alone would take months.
_SPELLS = (10, 15, 20, 30, 40, 60, 130, 260)


def own_entries(fund: Fund) -> Mask:
    """The entries that the fund holds itself, and not through another fund."""
    own = np.zeros(fund.entries.size, bool)
    own[fund.accounts[-1].rows] = True
    return own & ~fund.entries.has("inside_fund")


class _SaleQueue:
    """Money to sell, in rounds. Each round takes every entry, in one order, up to its next level.

    What is sold `whole`, as a building is, goes in one piece: in the first round that wants any of it.
    """

    def __init__(self, levels: list[Floats], order: Ints, least: float, whole: Mask) -> None:
        levels = [np.where(whole & (level > least), levels[-1], level) for level in levels]
        amounts = np.diff(np.maximum.accumulate(levels), axis=0, prepend=0.0)[:, order].ravel()
        queued = amounts > least
        self._entries = order.size
        self._rows, self._amounts = np.tile(order, len(levels))[queued], amounts[queued]
        edges = np.append(0.0, np.cumsum(self._amounts))  # so that each piece starts exactly where the last ends
        self._ahead, self._ends = edges[:-1], edges[1:]
        self._is_whole = whole[self._rows]
        self.total = float(self._amounts.sum())

    def completed(self, size: float) -> float:
        """The size, with the rest of any whole piece that it reaches into."""
        return float(self._ends[self._is_whole & (self._ahead < size)].max(initial=size))

    def front(self, size: float) -> Floats:
        """What the first so much money takes from each entry."""
        taken = np.clip(self.completed(size) - self._ahead, 0.0, self._amounts)
        return np.bincount(self._rows, taken, self._entries).astype(float)


class SellNow(Remedy):
    """Sell in today's markets, and keep the cash. The size is money, taken from the front of one queue.

    The queue has first what would be unsold when it is needed, and then the rest; within each, the cheapest first, or
    the fastest where costs aren't known. Stakes in funds that are looked through come last. What has no capacity is
    never in it, nor is what a scenario posts as collateral.
    """

    key, unit = "sell", Unit.MONEY

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        stakes = {master.holder for master in self.fund.masters}
        if stakes:  # only those that the fund holds itself
            stakes &= set((self.fund.unexpanded or self.fund).positions.id.tolist())
        orders = tuple(Order((name,), 0.0, Place()) for name in sorted(stakes))
        self._ledger = open_ledger(self.fund, Proposal(orders))
        self._widened = self._ledger.widened
        costs = verdict.rulebook.terms.cost_terms._replace(max_cost=None)
        self._today = stress(self._widened, BASELINE, redemption=DEFAULT_REDEMPTION, cost_terms=costs)
        self._prices: Costing = costing(self._today)
        whole = self._widened.entries.is_whole
        daily, spread = np.where(whole, 0.0, self._today.portfolio.capacity), []
        for level in self._levels():
            spread += [np.minimum(level, days * daily) for days in _SPELLS]
            spread.append(level)
        least = TOLERANCE * self.fund.net_assets
        self._queue = _SaleQueue(spread, self._cheapest_first(), least, whole)
        self._in_stakes = sum(stake.held for stake in self._ledger.stakes)
        self.end = self._queue.total + self._in_stakes
        if not self.end:
            self.obstacle = "nothing is known to be sellable"

    def _levels(self) -> Iterator[Floats]:
        """The money of each entry that each round of the sale goes up to."""
        fund, examiner = self._widened, self.verdict.examiner.of(self._widened)
        value, portfolio = fund.portfolio.value, fund.portfolio
        tradable = own_entries(fund) & ~fund.entries.is_class("cash", "derivative") & (portfolio.capacity > 0)
        gauges = {check: examiner.gauge(check) for check in self.verdict.checks}
        posted = np.zeros(value.size)
        for gauge in filter(None, gauges.values()):
            if portfolio.timetable and gauge.case.portfolio.timetable and gauge.case.obligations.posted:
                posted = np.maximum(posted, portfolio.timetable.free - gauge.case.portfolio.timetable.free)
        free = np.maximum(free_values(fund.entries, value) - posted * value, 0.0) * tradable
        failing = [(check, gauge) for check, gauge in gauges.items() if gauge and check.fails and not check.fault]
        at_fault, by_horizon, by_due_day = np.zeros((3, value.size))
        for check, gauge in failing:
            case = gauge.case
            unsold = free - value * _share_sold(case, case.horizon)
            if check.on.parts and not check.on.is_floor:
                at_fault = np.maximum(at_fault, free * (check.on.parts(gauge) > 0))
            elif check.on.is_coverage and case.policy != "waterfall":
                at_fault = np.maximum(at_fault, np.minimum(value * _slice_unsold(gauge), unsold))
            by_horizon = np.maximum(by_horizon, unsold)
            if case.deficit.first_day:
                by_due_day = np.maximum(by_due_day, free - value * _share_sold(case, case.deficit.first_day))
        for level in (at_fault, by_horizon, by_due_day, free):
            yield np.minimum(level, free)

    def _cheapest_first(self) -> Ints:
        """By the cost of a full day's sale. Those without one follow, the largest capacity first.

        Last comes what is sold whole, the soonest sold first.
        """
        portfolio = self._today.portfolio
        day = np.minimum(portfolio.capacity, portfolio.value)
        unit_cost = divide(self._prices.costs.of_day(day), day, np.inf)
        unknown = np.logical_or.reduce(list(self._prices.lacking.values())) | portfolio.off_market
        days = divide(portfolio.value, self._widened.daily_capacity, np.inf)
        days_if_whole = np.where(self._widened.entries.is_whole, days, 0.0)
        return np.lexsort((-portfolio.capacity, np.where(unknown, np.inf, unit_cost), days_if_whole))

    def ledger(self, size: float) -> Ledger:
        """The sale of that size."""
        sold = self._queue.front(size)
        beyond = max(size - self._queue.total, 0.0)
        stakes = [
            replace(stake, traded=-stake.held * min(beyond / self._in_stakes, 1.0)) for stake in self._ledger.stakes
        ]
        return replace(self._ledger, traded=-sold, stakes=tuple(stakes) if beyond else ())

    def changed(self, size: float) -> Fund:
        return self.ledger(size).after()

    def completed(self, size: float) -> float:
        return self._queue.completed(size)

    def _sold(self, size: float) -> Floats:
        """The money of each entry that is sold, with what a master sells to pay for a stake."""
        ledger = self.ledger(size)
        sold = -ledger.traded
        for stake in ledger.stakes:
            sold = sold - stake.rows * self._today.portfolio.value * stake.traded / stake.held
        return sold

    def cost(self, size: float) -> float:
        """What the sale costs today, in money; NaN if a spread or a volatility is lacking."""
        sale = Sale(self._sold(size), self._today.portfolio.capacity)
        return self._prices.unit_cost_if_known(sale) * float(sale.attainable.sum())

    def days(self, size: float) -> float:
        """The trading days that it takes today, with any wait for a held fund's dealing day."""
        portfolio = self._today.portfolio
        wait = portfolio.timetable.wait if portfolio.timetable else np.zeros(portfolio.value.size)
        return replace(portfolio, settlement=wait).proceeds(self._sold(size)).last_day or math.nan


def _share_sold(case: Case, day: int) -> Floats:
    """The share of each entry that is cash by a day, if everything is sold at its limit."""
    return divide(case.portfolio.whole_sale.by(day), case.portfolio.value, 0.0)


def _slice_unsold(gauge: Gauge) -> Floats:
    """The share of each entry's part of an even slice that is not cash by the horizon."""
    sale = gauge.case.coverage("pro-rata").sale
    return 1 - divide(sale.by(gauge.case.horizon), sale.amount, 1.0)


class CloseDerivatives(Remedy):
    """Close the same share of each of the fund's own derivatives, at its value."""

    key, unit = "derivatives", Unit.SHARE

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        if not (own_entries(self.fund) & self.fund.entries.is_class("derivative")).any():
            self.obstacle = "it has none"

    @cached_property
    def _ledger(self) -> Ledger:
        ledger = open_ledger(self.fund, Proposal())
        entries = ledger.widened.entries
        closed = own_entries(ledger.widened) & entries.is_class("derivative")
        notional = np.where(closed, -entries.notional, np.nan)
        return replace(ledger, traded=-ledger.held * closed, notional_traded=notional)

    def notional(self, size: float) -> float:
        """The gross exposure that is closed, in money, as far as it is known."""
        return size * float(np.abs(filled(self._ledger.notional_traded, 0.0)).sum())

    def changed(self, size: float) -> Fund:
        return self._ledger.after(size)
