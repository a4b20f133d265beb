"""The one root finder, and the three ways in which a search starts (ours).

`Bracket` closes in on the edge between what passes and what fails. `first_negative` and `Scan` look for the first such
edge along some points, since a thing may fail and then pass again. `fixed_point` starts from a guess.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# Solver settings.
_SECANT_STEPS = 12  # a smooth crossing needs fewer; after that it is a kink or a jump, and halving is surer
_LONGEST_LEAP = 1000  # times the last step, while nothing has failed: a flat secant would throw a guess far off
_MOST_STEPS = 100
_SHARES = (0.0, 1 / 32, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1.0)
_PRECISION = 1e-8  # far finer than any figure is shown
NEAR = 0.25  # a dip in the room that comes this close to failing is searched to its bottom
_GOLDEN = (3 - math.sqrt(5)) / 2


class Probe(NamedTuple):
    """Whether a point passes, and its room: by how much it does."""

    passes: bool
    room: float


class Bracket:
    """The largest point known to pass and the least known to fail, from 0 up. The edge lies between them."""

    def __init__(self) -> None:
        self.low, self.high = 0.0, math.inf
        self._earlier = self._last = (math.nan, math.nan)
        self._secant_steps = 0

    def add(self, point: float, passes: bool, room: float = math.nan) -> None:
        """Record a point. Its `room` falls through 0 at the edge; without one, the bracket is only halved."""
        if passes:
            self.low = point
        else:
            self.high = point
        self._earlier, self._last = self._last, (point, room)

    def next_point(self, margin: float = 0.0) -> float:
        """Where the line through the last two points runs out of room, at least `margin` inside the bracket.

        Where that line is no guide, it is the middle; or twice the last step on, if nothing has failed yet.
        """
        (earlier, earlier_room), (last, last_room) = self._earlier, self._last
        is_open, step = math.isinf(self.high), last - earlier
        slope = (last_room - earlier_room) / step
        if slope < 0 and self._secant_steps < _SECANT_STEPS:
            point = max(last - last_room / slope, 0.0)
            if self.low <= point <= (last + _LONGEST_LEAP * step if is_open else self.high):
                self._secant_steps += 1
                return min(max(point, self.low + margin), self.high - margin)
        return last + 2 * step if is_open else (self.low + self.high) / 2


class _Dip(NamedTuple):
    """Three rising points that pass, each with its room. The middle one has the least."""

    low: tuple[float, float]
    bottom: tuple[float, float]
    high: tuple[float, float]

    @property
    def floor(self) -> float:
        """The least room between them, if it is convex there: either side's slope, carried on past the bottom."""
        (low, before), (bottom, least), (high, after) = self
        lengths = (high - bottom) / (bottom - low)
        return least - max((before - least) * lengths, (after - least) / lengths)

    def failure(self, probe: Callable[[float], Probe], is_settled: Callable[["_Dip"], bool]) -> float | None:
        """A point in the dip that fails, sought by golden section; None if there is none once it is settled."""
        dip = self
        while not is_settled(dip):
            (low, _), (bottom, least), (high, _) = dip
            point = bottom + _GOLDEN * (high - bottom if high - bottom > bottom - low else low - bottom)
            outcome = probe(point)
            if not outcome.passes:
                return point
            four = sorted([*dip, (point, outcome.room)])
            is_left = (outcome.room < least) == (point < bottom)
            dip = _Dip(*four[:3]) if is_left else _Dip(*four[1:])
        return None


def first_negative(
    left: Callable[[float], float],
    largest: float,
    shares: Sequence[float] = _SHARES,
    precision: float = _PRECISION,
    bends: Iterable[float] = (),
) -> float:
    """The least x at which `left(x)` is under 0; NaN if none is found, and 0 if the first of the `shares` fails.

    It tries those shares of `largest`, the shares at which `left` is known to bend, and the bottom of any dip between
    them that could reach 0. `precision` is a share of `largest` too.
    """
    bracket, close = Bracket(), precision * largest
    passed: list[tuple[float, float]] = []

    def probe(point: float) -> Probe:
        room = left(point)
        return Probe(not room < 0, room)

    for share in sorted({*shares, *bends}):
        outcome = probe(share * largest)
        bracket.add(share * largest, *outcome)
        if not outcome.passes:
            break
        passed = [*passed[-2:], (share * largest, outcome.room)]
        if len(passed) == 3 and passed[1][1] < min(passed[0][1], passed[2][1]):
            failure = _Dip(*passed).failure(probe, lambda dip: dip.floor > 0 or dip.high[0] - dip.low[0] <= close)
            if failure is not None:
                bracket.add(passed[0][0], True, passed[0][1])
                bracket.add(failure, passes=False)
                break
    else:
        return math.nan
    if share == shares[0]:
        return 0.0
    while bracket.high - bracket.low > close:
        point = bracket.next_point(close / 2)
        bracket.add(point, *probe(point))
    return bracket.high


def fixed_point(attempt: Callable[[float], tuple[float, T]], start: float, precision: float) -> tuple[float, T]:
    """An x ≥ 0 with `needed(x) = x`, and the outcome there. `attempt(x)` gives `needed(x)`, never negative, and it."""
    bracket, point = Bracket(), start
    needed, outcome = attempt(point)
    for step in range(_MOST_STEPS):
        if abs(needed - point) <= precision:
            break
        bracket.add(point, needed > point, needed - point)
        guess = bracket.next_point() if step else needed
        if guess == point:
            break
        point = guess
        needed, outcome = attempt(point)
    return point, outcome


class Scan:
    """Takes the probes of rising points one by one, and stops at the first failure.

    Room is a share of what is allowed. A failure may hide between two points that pass, so wherever the room dips and
    recovers, the bottom of the dip is sought. The edge is then bisected, to within `precision` of its own size.
    """

    def __init__(self, probe: Callable[[float], Probe], precision: float, least_step: float = 0.0) -> None:
        self._probe, self._precision, self._least_step = probe, precision, least_step
        self._seen: list[tuple[float, float]] = []
        self.edge: float | None = None  # the last point that passes, once a failure is found; 0 if the first fails

    @property
    def room(self) -> float:
        """That of the last point which passed."""
        return self._seen[-1][1] if self._seen else math.inf

    def add(self, point: float, outcome: Probe) -> None:
        """Record the next point, and look for the edge if there is cause to."""
        if not outcome.passes:
            self.edge = self._bisect(self._seen[-1][0], point) if self._seen else 0.0
            return
        self._seen = [*self._seen[-2:], (point, outcome.room)]
        if len(self._seen) < 3:
            return
        (low, before), (_, least), (_, after) = self._seen
        if least < min(NEAR, before - self._precision, after - self._precision):
            failure = _Dip(*self._seen).failure(self._probe, lambda dip: self._is_close(dip.low[0], dip.high[0]))
            if failure is not None:
                self.edge = self._bisect(low, failure)

    def _is_close(self, low: float, high: float) -> bool:
        return high - low <= max(self._precision * high, self._least_step)

    def _bisect(self, low: float, high: float) -> float:
        bracket = Bracket()
        bracket.add(low, passes=True)
        bracket.add(high, passes=False)
        while not self._is_close(bracket.low, bracket.high):
            middle = bracket.next_point()
            bracket.add(middle, self._probe(middle).passes)
        return bracket.low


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
