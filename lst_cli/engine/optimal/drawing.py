"""From a blend, in which a position is traded with some chance, to a list in which it is or is not (ours)."""

import numpy as np

from lst_cli.core.arrays import Floats, Ints
from lst_cli.engine.optimal.candidates import Candidates
from lst_cli.engine.optimal.decomposition import Blend
from lst_cli.engine.optimal.rules import Amounts

SURE = 1e-3  # a chance this near to 0 or 1 is taken as that


def drawn_evenly(candidates: Candidates, blend: Blend, start: float, most: int | None) -> Ints:
    """Candidates drawn by their chances, at even steps from `start` along the blend's order.

    The smallest are dropped if there are too many, or if their least trades come to more than is needed.
    """
    chance = blend.chance[blend.order]
    chance = np.where(chance > 1 - SURE, 1.0, np.where(chance < SURE, 0.0, chance))
    drawn = blend.order[np.diff(np.floor(np.cumsum(chance) + start), prepend=0) > 0]
    drawn = drawn[np.argsort(-blend.sold[drawn], kind="stable")[:most]]
    least = candidates.amounts.least[drawn]
    return np.sort(drawn[np.cumsum(least) - least < candidates.problem.gross])


def drawn_by_cell(candidates: Candidates, blend: Blend, cells: Ints, most: int | None, *, by_size: bool) -> Ints:
    """Candidates for the bond measure, which wants each cell of sector and maturity to sell its own part.

    A cell's candidates queue by their chance, or `by_size`. Places go first to those that do most to cover what the
    blend sells of their cell, and then to those that bring a cell up to the blend's count of trades.
    """
    amounts = candidates.amounts
    cell = np.where(candidates.is_cash, 0, cells[candidates.rows] + 1)
    sale, trades = np.bincount(cell, blend.sold), np.bincount(cell, blend.chance)
    size = np.minimum(amounts.most, sale[cell]) * (amounts.least <= 2 * sale[cell])
    chance = np.round(blend.chance, 1)
    queue = np.lexsort((-chance, -size, cell) if by_size else (-size, -chance, cell))
    cell, least, size = cell[queue], amounts.least[queue], size[queue]
    first = np.searchsorted(cell, cell)

    def ahead(values: Floats) -> Floats:
        before = np.cumsum(values) - values
        return np.asarray(before - before[first])

    uncovered = np.clip(sale[cell] - ahead(size), 0, size)
    place = ahead(size > 0) + 1 / 2
    covers = uncovered > np.maximum(least / 2, SURE * sale[cell])
    fills = (size > 0) & (place < trades[cell]) & (ahead(least * (size > 0)) + least <= sale[cell])
    ranked = np.lexsort((-trades[cell] / place, -uncovered * covers))
    return np.sort(queue[ranked[(covers | fills)[ranked]][:most]])


def rounded(allowed: Amounts, sold: Floats, order: Ints) -> Floats:
    """Allowed amounts near to these. Each makes up for the rounding of those before it in an order."""
    low, high = allowed.below(sold), allowed.above(sold)
    between = order[high[order] > low[order]]
    owed, raised = 0.0, []
    for row, rest, step in zip(between.tolist(), (sold - low)[between].tolist(), (high - low)[between].tolist()):
        owed += rest
        if owed >= step / 2:
            owed -= step
            raised.append(row)
    low[raised] = high[raised]
    return low
