"""The point up to which something keeps passing, where it may fail and then pass again (ours)."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

_NEAR = 0.25  # a dip in the room that comes this close to failing is searched to its bottom
_GOLDEN = (3 - math.sqrt(5)) / 2


class Probe(NamedTuple):
    """Whether a point passes, and by how much, as a share of what is allowed."""

    passes: bool
    room: float


class Scan:
    """Takes the probes of rising points one by one, and stops at the first failure.

    A failure may hide between two points that pass: the cost of a sale peaks each time that it fills a whole day. So
    wherever the room dips and recovers, the bottom of the dip is found by golden section. The edge is then bisected,
    to within `precision` of its own size.
    """

    def __init__(self, probe: Callable[[float], Probe], precision: float, least_step: float = 0.0) -> None:
        self._probe, self._precision, self._least_step = probe, precision, least_step
        self._seen: list[tuple[float, float]] = []
        self.edge: float | None = None  # the last point that passes, once a failure is found; 0 if the first fails

    def add(self, point: float, found: Probe) -> None:
        """Record the next point, and look for the edge if there is cause to."""
        if not found.passes:
            self.edge = self._bisect(self._seen[-1][0], point) if self._seen else 0.0
            return
        self._seen = [*self._seen[-2:], (point, found.room)]
        if len(self._seen) == 3:
            (low, before), (middle, least), (high, after) = self._seen
            is_dip = least < min(_NEAR, before - self._precision, after - self._precision)
            if is_dip and (failure := self._failure_in_dip(low, middle, high, least)) is not None:
                self.edge = self._bisect(low, failure)

    def _is_close(self, low: float, high: float) -> bool:
        return high - low <= max(self._precision * high, self._least_step)

    def _bisect(self, low: float, high: float) -> float:
        while not self._is_close(low, high):
            middle = (low + high) / 2
            low, high = (middle, high) if self._probe(middle).passes else (low, middle)
        return low

    def _failure_in_dip(self, low: float, best: float, high: float, least: float) -> float | None:
        while not self._is_close(low, high):
            point = best + _GOLDEN * (high - best if high - best > best - low else low - best)
            found = self._probe(point)
            if not found.passes:
                return point
            if found.room < least:
                low, high = (best, high) if point > best else (low, best)
                best, least = point, found.room
            else:
                low, high = (low, point) if point > best else (point, high)
        return None


def last_pass(
    probe: Callable[[float], Probe], points: Sequence[float], precision: float, least_step: float = 0.0
) -> float | None:
    """The point up to which every probe passes; None if all the points do."""
    scan = Scan(probe, precision, least_step)
    for point in points:
        scan.add(point, probe(point))
        if scan.edge is not None:
            break
    return scan.edge
