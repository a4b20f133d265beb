"""Tracking risk: how far a sale moves the fund from its weights (the paper's section 2.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lst_cli.core.arrays import TOLERANCE, Floats, Ints, divide, filled
from lst_cli.engine.measures.schedule import weights_after
from lst_cli.engine.portfolio import Portfolio
from lst_cli.engine.statistics import prices

MATURITY_EDGES = (1, 3, 5, 7, 10)  # years

_WRITTEN_PRECISION = 1e-6  # a correlation matrix comes from a file, rounded to some six digits


@dataclass(frozen=True)
class FactorRisk:
    """`√(Δwᵀ Σ Δw)`, annual, with `Σ = FᵀF + diag(specific²)`, so that no n × n matrix is needed."""

    factors: Floats  # factors by positions
    specific: Floats

    def of(self, change: Floats) -> float:
        """The volatility of a set of weights."""
        return float(np.sqrt(((self.factors @ change) ** 2).sum() + ((self.specific * change) ** 2).sum()))


@dataclass(frozen=True)
class BondRisk:
    """A sum of terms `Σ_group |Σ Δw · loading|`: weight by sector, duration by sector and maturity, DTS by sector."""

    terms: Sequence[tuple[Ints, Floats]]  # each position's group, and its loading

    def of(self, change: Floats) -> float:
        """The risk of a change of weights."""
        return float(sum(np.abs(np.bincount(group, change * loading)).sum() for group, loading in self.terms))


Risk = FactorRisk | BondRisk


def tracking_risk(risk: Risk | None, portfolio: Portfolio, sold: Floats) -> float:
    """The risk of the weights after the whole sale against those before; NaN without a model."""
    change = weights_after(portfolio, sold) - portfolio.signed / portfolio.net_assets
    value = np.nan if risk is None else risk.of(change)
    return 0.0 if value < TOLERANCE else value


def constant_correlation(volatility: Floats, correlation: float) -> FactorRisk:
    """One correlation for every pair. A negative one needs the whole matrix, and holds only for few positions."""
    if correlation >= 0:
        return FactorRisk(volatility[None, :] * np.sqrt(correlation), volatility * np.sqrt(1 - correlation))
    risky = np.flatnonzero(volatility)
    matrix = np.full((risky.size, risky.size), correlation) + (1 - correlation) * np.eye(risky.size)
    return from_matrix(volatility, matrix, risky)


def from_matrix(volatility: Floats, matrix: Floats, positions: Ints) -> FactorRisk:
    """A correlation matrix over some positions; the others are uncorrelated."""
    values, vectors = np.linalg.eigh(matrix)
    factors, specific = np.zeros((positions.size, volatility.size)), volatility.copy()
    factors[:, positions] = np.sqrt(np.maximum(values, 0))[:, None] * vectors.T * volatility[positions]
    specific[positions] = 0
    return FactorRisk(factors, specific)


def from_returns(volatility: Floats, returns: Floats) -> FactorRisk:
    """The correlations of days-by-positions returns. A missing return is at the mean; no history is uncorrelated."""
    centred = filled(returns - prices.mean(returns), 0.0)
    length = np.sqrt((centred**2).sum(axis=0))
    length[length < TOLERANCE] = 0
    return FactorRisk(centred * divide(volatility, length, 0.0), volatility * (length == 0))


def matrix_fault(matrix: Floats) -> str | None:
    """Why a square matrix is not a correlation matrix, if it isn't."""
    off = np.abs(np.diag(matrix) - 1)
    if off.max() > _WRITTEN_PRECISION:
        return f"its diagonal must be 1, but row {off.argmax() + 1} has {matrix[off.argmax(), off.argmax()]:g}"
    skew = np.abs(matrix - matrix.T)
    if skew.max() > _WRITTEN_PRECISION:
        row, column = (int(place) for place in np.unravel_index(skew.argmax(), skew.shape))
        return (
            f"it is not symmetric: row {row + 1}, column {column + 1} is {matrix[row, column]:g}, "
            f"but row {column + 1}, column {row + 1} is {matrix[column, row]:g}"
        )
    least = float(np.linalg.eigvalsh(matrix)[0])
    if least < -_WRITTEN_PRECISION:
        return (
            f"it is not positive semi-definite (its smallest eigenvalue is {least:.3g}), so some portfolio would have "
            "a negative variance"
        )
    return None


def bond_risk(sector: Ints, years: Floats, duration: Floats, dts: Floats, invested: Floats) -> BondRisk:
    """The bond measure. `invested` is 0 for cash and 1 otherwise; an unknown maturity is in the last bucket."""
    bucket = np.searchsorted(MATURITY_EDGES, np.nan_to_num(years, nan=np.inf))
    cell = np.unique(sector * (len(MATURITY_EDGES) + 1) + bucket, return_inverse=True)[1]
    return BondRisk([(sector, invested), (cell, invested * duration), (sector, invested * dts)])
