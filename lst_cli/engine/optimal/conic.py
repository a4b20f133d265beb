"""A small way to write conic programs for clarabel, a whole array of constraints at a time."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints

_TOLERANCES = (1e-8, 1e-6, 1e-5)  # a real fund's tiny positions can keep the solver from reaching the first


class Affine(NamedTuple):
    """Rows of `constant + Σ coefficient · variable`, as triplets."""

    constant: Floats
    rows: Ints
    variables: Ints
    coefficients: Floats

    def plus(self, other: "Affine | Floats | float") -> "Affine":
        """Row by row."""
        if not isinstance(other, Affine):
            return self._replace(constant=self.constant + other)
        triplets = (np.concatenate(pair) for pair in zip(self[1:], other[1:]))
        return Affine(self.constant + other.constant, *triplets)

    def times(self, factor: Floats | float) -> "Affine":
        """Each row by its own factor, or all by one."""
        each = factor[self.rows] if isinstance(factor, np.ndarray) else factor
        return self._replace(constant=self.constant * factor, coefficients=self.coefficients * each)

    def minus(self, other: "Affine") -> "Affine":
        """Row by row."""
        return self.plus(other.times(-1.0))

    def take(self, chosen: Ints) -> "Affine":
        """Some distinct rows."""
        place = np.full(self.constant.size, -1)
        place[chosen] = np.arange(chosen.size)
        kept = place[self.rows] >= 0
        return Affine(self.constant[chosen], place[self.rows[kept]], self.variables[kept], self.coefficients[kept])

    def into(self, targets: Ints, size: int) -> "Affine":
        """Add each row into one of `size` new rows."""
        return self._replace(constant=np.bincount(targets, self.constant, size).astype(float), rows=targets[self.rows])

    def total(self) -> "Affine":
        """The sum of all rows."""
        return self.into(np.zeros(self.constant.size, np.intp), 1)

    def combined(self, matrix: Floats) -> "Affine":
        """`matrix @ rows`."""
        rows = np.repeat(np.arange(len(matrix)), self.rows.size)
        coefficients = (matrix[:, self.rows] * self.coefficients).ravel()
        return Affine(matrix @ self.constant, rows, np.tile(self.variables, len(matrix)), coefficients)

    def at(self, point: Floats) -> Floats:
        """The rows' values."""
        return self.constant + np.bincount(self.rows, self.coefficients * point[self.variables], self.constant.size)


def constant(values: Floats) -> Affine:
    """Rows without variables."""
    return Affine(values, np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


def linear(matrix: Floats, variables: Affine) -> Affine:
    """`matrix @ variables`, without the matrix's zeros. The variables are as `Program.variables` gave them."""
    rows, columns = np.nonzero(matrix)
    return Affine(np.zeros(len(matrix)), rows, variables.variables[columns], matrix[rows, columns])


def stacked(parts: Sequence[Affine]) -> Affine:
    """One part's rows after another's."""
    starts = np.cumsum([0, *(part.constant.size for part in parts)])
    moved = [part._replace(rows=part.rows + start) for part, start in zip(parts, starts)]
    return Affine(*(np.concatenate(arrays) for arrays in zip(*moved)))


class Solution(NamedTuple):
    """A solver's answer. `bound` is a proven floor under the objective only if the status is `solved`."""

    status: Literal["solved", "inaccurate", "infeasible"]
    point: Floats
    bound: float
    prices: Floats  # for each row that must be 0, in order: what the objective falls by if the row gains a unit


class Program:
    """Variables and constraints, gathered and then solved."""

    def __init__(self) -> None:
        self._size = 0
        self._equal: list[Affine] = []
        self._nonnegative: list[Affine] = []
        self._conic: list[Affine] = []
        self._cone_sizes: list[int] = []

    def variables(self, count: int) -> Affine:
        """New variables, one a row."""
        self._size += count
        return Affine(np.zeros(count), np.arange(count), np.arange(self._size - count, self._size), np.ones(count))

    def zero(self, rows: Affine) -> None:
        """Each row is 0."""
        self._equal.append(rows)

    def nonnegative(self, *parts: Affine) -> None:
        """Each row is at least 0."""
        self._nonnegative += parts

    def norm_at_most(self, rows: Affine, limit: Affine) -> None:
        """The rows' Euclidean length is at most `limit`, a single row."""
        self._conic.append(stacked([limit, rows]))
        self._cone_sizes.append(rows.constant.size + 1)

    def product_at_least_square(self, first: Affine, second: Affine, root: Affine) -> None:
        """`first · second ≥ root²` in each row, with both factors non-negative."""
        count = root.constant.size
        sides = stacked([first.plus(second), first.minus(second), root.times(2.0)])
        self._conic.append(sides.into(np.arange(3 * count).reshape(count, 3).T.ravel(), 3 * count))
        self._cone_sizes += [3] * count

    def minimise(self, objective: Affine) -> Solution:
        """Minimise a single row."""
        import clarabel
        from scipy.sparse import csc_matrix

        rows = stacked([*self._equal, *self._nonnegative, *self._conic])
        matrix = csc_matrix((-rows.coefficients, (rows.rows, rows.variables)), (rows.constant.size, self._size))
        equal, nonnegative = (sum(part.constant.size for part in parts) for parts in (self._equal, self._nonnegative))
        cones: list[Any] = [clarabel.ZeroConeT(equal), clarabel.NonnegativeConeT(nonnegative)]
        cones += map(clarabel.SecondOrderConeT, self._cone_sizes)
        slopes = np.bincount(objective.variables, objective.coefficients, self._size).astype(float)
        no_squares = csc_matrix((self._size, self._size))
        for tolerance in _TOLERANCES:
            settings = clarabel.DefaultSettings()
            settings.verbose, settings.direct_solve_method = False, "qdldl"  # one thread, so the same bytes each time
            settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
            answer = clarabel.DefaultSolver(no_squares, slopes, matrix, rows.constant, cones, settings).solve()
            point = np.nan_to_num(np.array(answer.x), posinf=0, neginf=0)
            prices = np.nan_to_num(np.array(answer.z[:equal]), posinf=0, neginf=0)
            if str(answer.status) == "Solved":
                bound = min(answer.obj_val_dual, answer.obj_val) - tolerance * max(abs(answer.obj_val), 1)
                return Solution("solved", point, float(bound + objective.constant[0]), prices)
            if "PrimalInfeasible" in str(answer.status):
                return Solution("infeasible", point, np.inf, prices)
        return Solution("inaccurate", point, -np.inf, prices)
