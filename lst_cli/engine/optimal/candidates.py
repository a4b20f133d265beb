"""The positions that a sale may draw on, each with what it costs and what it does to the limits.

Both measures of tracking risk are a length: `‖(Bᵀw, s∘w)‖ / K`. w is the sale that would keep the weights, less the
actual one, in money; B holds each position's loadings and s its specific volatility; K is the net assets that are kept.
The length is Euclidean for a covariance, and a sum of absolute values for the bond measure, which has no s.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask
from lst_cli.engine.costs import Costs
from lst_cli.engine.measures.tracking import BondRisk, Risk
from lst_cli.engine.optimal.problem import Limits, SaleProblem
from lst_cli.engine.optimal.rules import Amounts, DeskRules

NO_RULES = DeskRules()


@dataclass(frozen=True, eq=False)
class RiskTerms:
    """A measure of tracking risk as B and s, in the portfolio's shape."""

    loadings: Any  # B: positions by exposures; a sparse array for bonds
    specific: Floats  # s
    cells: Ints | None = None  # for the bond measure: positions in one cell load on the same exposures

    @classmethod
    def of(cls, risk: Risk | None, size: int) -> "RiskTerms":
        """The terms of a measure; without one, terms that give no risk."""
        if risk is None:
            return cls(np.zeros((size, 0)), np.zeros(size))
        if not isinstance(risk, BondRisk):
            return cls(np.ascontiguousarray(risk.factors.T), risk.specific)
        from scipy.sparse import csr_array, hstack

        blocks = [csr_array((loading, (np.arange(size), group))) for group, loading in risk.terms]
        finest = max((group for group, _ in risk.terms), key=np.max)
        return cls(csr_array(hstack(blocks)), np.zeros(size), finest)

    @property
    def is_sum(self) -> bool:
        """Whether the length is a sum of absolute values."""
        return self.cells is not None

    def length(self, exposures: Floats, variance: "Floats | float") -> Floats:
        """The length, from exposures `Bᵀw` along the last axis and the specific variance `Σ (s·w)²`."""
        if self.is_sum:
            return np.asarray(np.abs(exposures).sum(axis=-1))
        return np.asarray(np.sqrt(np.maximum(np.einsum("...i,...i", exposures, exposures) + variance, 0)))

    def length_less(self, exposures: Floats, variance: Floats, rows: Ints, amounts: Floats) -> Floats:
        """The length after each of some positions, alone, has an amount taken from its w."""
        loadings = self.loadings[rows]
        if not self.is_sum:
            change = amounts * (amounts * np.einsum("ij,ij->i", loadings, loadings) - 2 * (loadings @ exposures))
            return self.length(exposures, variance + change)
        entries = loadings.tocoo()
        before = exposures[entries.col]
        change = np.abs(before - entries.data * amounts[entries.row]) - np.abs(before)
        return np.asarray(np.abs(exposures).sum() + np.bincount(entries.row, change, rows.size))


def dense(matrix: Any) -> Floats:
    """A matrix as a plain array, whether it is sparse or not."""
    return matrix if isinstance(matrix, np.ndarray) else np.asarray(matrix.toarray())


@dataclass(frozen=True, eq=False)
class Candidates:
    """Some of a problem's positions. Arrays have an entry for each, and amounts are in money."""

    problem: SaleProblem
    risk: RiskTerms
    rows: Ints  # their places in the portfolio
    amounts: Amounts

    def take(self, chosen: Ints) -> "Candidates":
        """Some of these."""
        return Candidates(self.problem, self.risk, self.rows[chosen], self.amounts.take(chosen))

    def spread_out(self, sold: Floats) -> Floats:
        """A sale of these in the portfolio's shape."""
        whole = np.zeros(self.problem.most.size)
        whole[self.rows] = sold
        return whole

    @cached_property
    def costs(self) -> Costs:
        """Their cost model."""
        parts = {field.name: getattr(self.problem.costs, field.name) for field in fields(Costs)}
        return Costs(**{name: part[self.rows] if np.ndim(part) else part for name, part in parts.items()})

    @cached_property
    def day(self) -> Floats:
        """The most that is sold of each in a day."""
        return np.minimum(self.problem.portfolio.capacity[self.rows], self.amounts.most)

    @cached_property
    def cost_of_day(self) -> Floats:
        """What a full day's sale costs."""
        return self.costs.of_day(self.day)

    @property
    def dearest(self) -> float:
        """The most that any sale of them can cost, as a share of its value."""
        return float((self.cost_of_day / self.day).max())

    @cached_property
    def is_cash(self) -> Mask:
        """Those that are cash."""
        return np.asarray(self.problem.portfolio.cash[self.rows])

    @cached_property
    def loadings(self) -> Any:
        """Their rows of B."""
        return self.risk.loadings[self.rows]

    def cost(self, sold: Floats) -> Floats:
        """The true cost of each one's sale: so many full days, and the rest on the last."""
        full_days = np.floor(sold / self.day)
        return np.asarray(full_days * self.cost_of_day + self.costs.of_day(np.maximum(sold - full_days * self.day, 0)))

    def late(self, sold: Floats) -> Floats:
        """The part of each one's sale that is not traded by the horizon."""
        return np.asarray(np.maximum(sold - self.problem.horizon * self.day, 0))


def candidates_of(problem: SaleProblem, limits: Limits, rules: DeskRules = NO_RULES) -> Candidates:
    """Every position of which the limits and the rules let something be sold."""
    portfolio, size = problem.portfolio, problem.most.size
    ceiling = np.minimum(problem.for_sale, problem.gross + rules.most_excess(problem.for_sale))
    if limits.shortfall == 0:
        ceiling = np.minimum(ceiling, problem.horizon * portfolio.capacity)
    if limits.cash is not None:
        spare = max(problem.cash_held - limits.cash * problem.left, 0.0)
        ceiling = np.where(portfolio.cash, np.minimum(ceiling, spare), ceiling)
    lots = np.zeros(size) if rules.lots is None else rules.lots
    amounts = Amounts.under(rules.min_ticket or 0.0, lots, ceiling, portfolio.value)
    risk = RiskTerms.of(None if limits.tracking_risk is None else problem.risk, size)
    rows = np.flatnonzero(amounts.most > 0)
    return Candidates(problem, risk, rows, amounts.take(rows))
