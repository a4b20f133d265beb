"""For each remedy alone, the least size at which the judge finds no breach."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cache, cached_property
from typing import NamedTuple

from lst_cli.engine.kernel import first_true
from lst_cli.engine.scan import first_negative
from lst_cli.limits.checks import Check
from lst_cli.limits.judge import EXIT_CODES, Verdict, judge
from lst_cli.limits.remedies.remedy import Remedy
from lst_cli.limits.remedies.switch import Switch
from lst_cli.limits.remedies.terms import CreditLine, DealingCap, LongerNotice, PostCollateral
from lst_cli.limits.remedies.trades import CloseDerivatives, SellNow
from lst_cli.result import Unit

REMEDIES = (Switch, SellNow, PostCollateral, CreditLine, CloseDerivatives, LongerNotice, DealingCap)  # the best first

_SHARES = (0.0, 1 / 32, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1.0)  # of the way. Too much of a remedy can fail again
_DAYS = (0, 1, 2, 5, 10, 20, 60, 260)
_PRECISION = 1e-9  # of the way
_DIGITS = 6  # of a size
_NO_FIGURE = 1e6  # how far outside its limit a check counts that has no figure, or one of "never"
_SAME = 1e-6  # two distances that differ by less than this share are one


class Distance(NamedTuple):
    """How far a fund is from passing: its failing checks, and the room that they lack. Less is nearer."""

    breaches: int
    lacking: float  # without a breach it is negative: the least room to spare

    @classmethod
    def of(cls, checks: list[Check]) -> "Distance":
        """From measured checks."""
        failing = [min(-check.room, _NO_FIGURE) for check in checks if check.fails]
        if failing:
            return cls(len(failing), sum(failing))
        return cls(0, -min(check.room for check in checks if check.breach is not None))


@dataclass(frozen=True, eq=False)
class Dose:
    """A remedy at one size."""

    remedy: Remedy
    size: float

    @cached_property
    def after(self) -> Verdict:
        """The verdict on the fund once it is taken."""
        examiner = self.remedy.as_written(self.size)
        return judge(examiner.fund, examiner.rulebook)


class RemedySearch:
    """Tries one remedy at several sizes, each once."""

    def __init__(self, remedy: Remedy, before: Distance) -> None:
        self.remedy, self._before = remedy, before
        self._distance_at = cache(lambda size: Distance.of(remedy.examiner(size).measure_all()))

    def _distance(self, size: float) -> Distance:
        return self._before if size == self.remedy.start else self._distance_at(size)

    def _size(self, share: float) -> float:
        return self.remedy.start + share * (self.remedy.end - self.remedy.start)

    @property
    def _sizes(self) -> list[float]:
        if self.remedy.unit is Unit.DAYS:
            return [days for days in _DAYS if days < self.remedy.end] + [self.remedy.end]
        return [self._size(share) for share in _SHARES]

    @cached_property
    def cure(self) -> Dose | None:
        """The least that leaves no breach; None if no size does."""
        size = None if self.remedy.obstacle else self._least(lambda distance: not distance.breaches)
        if size is None:
            return None
        dose = Dose(self.remedy, self.remedy.completed(size))
        return None if dose.after.breaches else dose

    @cached_property
    def closest(self) -> Distance:
        """The nearest that any size comes to passing."""
        return self._before if self.remedy.obstacle else min(map(self._distance, self._sizes))

    def nearest(self) -> Dose | None:
        """The least that comes that near; None if it is no nearer than doing nothing."""
        enough = Distance(self.closest.breaches, self.closest.lacking + _SAME * abs(self.closest.lacking))
        size = None if self._before <= enough else self._least(lambda distance: distance <= enough)
        return None if size is None else Dose(self.remedy, self.remedy.completed(size))

    def _least(self, will_do: Callable[[Distance], bool]) -> float | None:
        if self.remedy.unit is Unit.DAYS:
            for too_few, days in zip(self._sizes, self._sizes[1:]):
                if will_do(self._distance(days)):
                    return first_true(lambda day: will_do(self._distance(day)), int(too_few) + 1, int(days))
            return None

        def left(share: float) -> float:
            distance = self._distance(self._size(share))
            return min(distance.lacking, -math.ulp(0)) if will_do(distance) else max(distance.lacking, 0.0)

        share = first_negative(left, 1.0, _SHARES, _PRECISION)
        if math.isnan(share):
            return None
        edge, is_rising = self._size(share), self.remedy.end > self.remedy.start
        tidy = [rounded(edge, _DIGITS, up) for up in (not is_rising, is_rising)]
        low, high = sorted((self.remedy.start, self.remedy.end))
        return next((size for size in tidy if low <= size <= high and will_do(self._distance(size))), edge)


def rounded(size: float, digits: int, up: bool) -> float:
    """A size in so many significant digits, rounded one way only."""
    return float(Context(digits, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(repr(float(size))))


@dataclass(frozen=True, eq=False)
class Cures:
    """What would end a verdict's breaches. A fund without any has no searches."""

    verdict: Verdict
    searches: tuple[RemedySearch, ...]

    def first(self, most: int) -> list[Dose]:
        """The best so many cures. The remedies after them are not tried."""
        doses: list[Dose] = []
        for search in self.searches:
            if len(doses) < most and search.cure:
                doses.append(search.cure)
        return doses

    @property
    def best(self) -> Dose | None:
        """The first remedy that cures."""
        return next(iter(self.first(1)), None)

    @cached_property
    def nearest(self) -> Dose | None:
        """Where none cures: the one that comes nearest, if any helps."""
        if self.best or not self.searches:
            return None
        ranked = sorted(self.searches, key=lambda search: search.closest)
        doses = (search.nearest() for search in ranked)
        return next((dose for dose in doses if dose and dose.after.breaches), None)

    @property
    def exit_code(self) -> int:
        """That of the fund after its best cure, or as it is if it has none."""
        return EXIT_CODES[(self.best.after if self.best else self.verdict).status]


def find_cures(verdict: Verdict) -> Cures:
    """The remedies for a verdict. Each is searched when it is first asked for."""
    if not verdict.breaches:
        return Cures(verdict, ())
    before = Distance.of(verdict.every_check)
    return Cures(verdict, tuple(RemedySearch(kind(verdict), before) for kind in REMEDIES if kind.suits(verdict.fund)))
