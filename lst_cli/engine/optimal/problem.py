"""The optimal liquidation problem, the true measures of any sale, and the cheapest found so far.

    minimise    Σ cost_i(q_i)
    such that   Σ q_i = G,   0 ≤ q_i ≤ what is free to sell
                tracking risk(q)            ≤ its limit
                Σ (q_i − τ·C_i)⁺ / Σ q_i    ≤ its limit
                cash left / net assets left ≥ its floor

q_i is the value sold of position i and C_i its daily capacity, both in money; τ is the horizon in days. G is the value
to sell: the outflow N over κ, the share of a sale that reaches investors, less what is repaid by the horizon.

Source: T. Roncalli, "Liquidity Stress Testing in Asset Management, Part 3", 2021, section 2.2.2. The floor on cash, κ
and the repayments are ours.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from lst_cli.core.arrays import Floats, Ints, at_least, divide
from lst_cli.engine.costs import Costs, liquidation_shortfall
from lst_cli.engine.kernel import Sale
from lst_cli.engine.measures.tracking import Risk, tracking_risk
from lst_cli.engine.portfolio import Portfolio

LimitName = Literal["tracking_risk", "shortfall", "cash"]
LIMIT_NAMES: tuple[LimitName, ...] = get_args(LimitName)
BASIS_POINTS = 1e4  # the solver is given costs in these, so that its tolerances meet numbers near 1

# A solver's point is good to nine digits or so, and not to the twelve of plain arithmetic.
_SOLVER_PRECISION = 1e-9  # relative
SOLVER_ZERO = 1e-8  # a risk or a shortfall this small meets a limit of 0
CLOSE_ENOUGH = 1e-5  # the gap to the bound, as a share of the cost, at which a search stops
MARGINS = (2e-6, 5e-5, 1e-3)  # by which limits are tightened in turn, until the solver's noise doesn't cross them
_DUST_OF_SALE, _DUST_OF_DAY = 1e-7, 1e-3  # an amount under both these shares is the solver's noise, and no trade


@dataclass(frozen=True)
class Limits:
    """What a sale must respect. One that is None doesn't bind."""

    tracking_risk: float | None = None  # annual
    shortfall: float | None = None  # the share of the sale that is not traded by the horizon
    cash: float | None = None  # the least, as a share of the net assets that are left

    def tightened(self, margin: float) -> "Limits":
        """The limits with some room to spare, so that a solver that grazes them stays inside the true ones."""
        return Limits(
            self.tracking_risk and self.tracking_risk * (1 - margin),
            self.shortfall and max(self.shortfall - margin / 10, 0.0),
            self.cash and self.cash * (1 + margin / 10),
        )


@dataclass(frozen=True)
class Trades:
    """A sale, measured."""

    sold: Floats  # money, in the portfolio's shape
    cost: float  # share of the value sold
    tracking_risk: float
    shortfall: float
    cash_after: float
    raises_outflow: bool  # no less, and no more
    is_for_sale: bool = True  # it sells no more of any position than can be sold

    @property
    def value(self) -> float:
        """All that is sold, in money."""
        return float(self.sold.sum())

    @property
    def count(self) -> int:
        """The number of positions that are sold from, cash among them."""
        return int(np.count_nonzero(self.sold))

    def keeps(self, limits: Limits) -> bool:
        """Whether it can be made, and meets every limit."""
        return self.is_for_sale and not (
            _exceeds(self.tracking_risk, limits.tracking_risk)
            or _exceeds(self.shortfall, limits.shortfall)
            or (limits.cash is not None and self.cash_after < limits.cash - _SOLVER_PRECISION)
        )

    def within(self, limits: Limits) -> bool:
        """Whether it raises the outflow and meets every limit."""
        return self.raises_outflow and self.keeps(limits)


def _exceeds(value: float, limit: float | None) -> bool:
    return limit is not None and value > max(limit * (1 + _SOLVER_PRECISION), SOLVER_ZERO)


@dataclass(frozen=True, eq=False)
class SaleProblem:
    """Raise an outflow by a horizon at least cost. Arrays are in the portfolio's shape, and in money."""

    portfolio: Portfolio  # what a desk can trade
    costs: Costs
    risk: Risk | None
    outflow: float  # N
    horizon: int  # τ
    repaid: Floats  # what comes in by itself, and so counts as raised
    left: float  # the net assets that are left after the outflow

    @cached_property
    def for_sale(self) -> Floats:
        """All that can be sold of each position."""
        return np.where(self.portfolio.capacity > 0, self.portfolio.available, 0.0)

    @cached_property
    def gross(self) -> float:
        """G: the value to sell."""
        needed, repaid = self.outflow / self.portfolio.pass_through, float(self.repaid.sum())
        return 0.0 if at_least(repaid, needed) else needed - repaid

    @property
    def can_raise(self) -> bool:
        """Whether selling everything would be enough."""
        return at_least(float(self.for_sale.sum()), self.gross)

    @cached_property
    def most(self) -> Floats:
        """The most of each position that a sale of G can hold."""
        return np.minimum(self.for_sale, self.gross)

    @cached_property
    def tradable(self) -> Ints:
        """The positions that can be sold."""
        return np.flatnonzero(self.for_sale > 0)

    @cached_property
    def cash_held(self) -> float:
        """The cash that is left if none is spent, with the repayments that the outflow doesn't need."""
        unneeded = max(float(self.repaid.sum()) - self.outflow / self.portfolio.pass_through, 0.0)
        return float((self.portfolio.value - self.repaid)[self.portfolio.cash].sum()) + unneeded

    @cached_property
    def weights(self) -> Floats:
        """Each position's share of the long value."""
        return self.portfolio.value / self.portfolio.long

    def neutral_sale(self, total: float) -> Floats:
        """The sale of `total` that leaves every weight as it is."""
        return self.weights * total

    def kept_after(self, total: "float | Floats") -> "float | Floats":
        """What `neutral_sale − q` is divided by, to give the change in weights that a sale of `total` makes."""
        return self.portfolio.net_assets * (1 - total / self.portfolio.long)

    def measure(self, planned: Floats) -> Trades:
        """A plan's true cost, tracking risk, shortfall and cash."""
        portfolio = self.portfolio
        sale = Sale(planned, portfolio.capacity)
        sold = sale.attainable
        return Trades(
            sold,
            self.costs.unit_cost(sale),
            tracking_risk(self.risk, portfolio, sold),
            liquidation_shortfall(sale, self.horizon),
            max(self.cash_held - float(sold[portfolio.cash].sum()), 0.0) / self.left,
            abs(float(sold.sum()) - self.gross) <= _SOLVER_PRECISION * self.gross,
            bool((sold <= self.for_sale * (1 + _SOLVER_PRECISION)).all()),
        )


class Incumbent:
    """Keeps the best of the sales that it is shown."""

    def __init__(self, problem: SaleProblem, limits: Limits) -> None:
        self.problem, self.limits = problem, limits
        self.best: Trades | None = None

    def consider(self, trades: Trades) -> bool:
        """Keep a sale if it is within the limits and the cheapest so far."""
        better = trades.within(self.limits) and (self.best is None or trades.cost < self.best.cost)
        if better:
            self.best = trades
        return better

    def consider_solution(self, sold: Floats) -> bool:
        """Try a solver's point without its dust, which would add trades and days; failing that, as it is."""
        problem = self.problem
        day = np.minimum(problem.portfolio.capacity, problem.most)
        most = np.minimum(problem.most, problem.horizon * day) if self.limits.shortfall == 0 else problem.most
        sold = np.clip(sold, 0, most)
        whole = np.minimum(np.round(divide(sold, day, 0.0)) * day, most)
        whole = np.where(most - sold < np.abs(sold - whole), most, whole)
        snapped = np.abs(sold - whole) <= np.minimum(_DUST_OF_SALE * problem.gross, _DUST_OF_DAY * day)
        for point, loose in ((np.where(snapped, whole, sold), ~snapped), (sold, sold > 0)):
            gap = problem.gross - float(point.sum())
            room = np.minimum(point, most - point if gap > 0 else point) * loose
            point = point + gap * room / room.sum() if room.sum() >= abs(gap) > 0 else point
            trades = problem.measure(point)
            if trades.within(self.limits):
                return self.consider(trades)
        return False

    def is_near(self, bound: float, gap: float = CLOSE_ENOUGH) -> bool:
        """Whether the best sale costs no more than a bound, but for the share `gap` of its cost."""
        return self.best is not None and self.best.cost - bound <= gap * self.best.cost
