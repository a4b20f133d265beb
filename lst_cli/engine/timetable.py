"""What decides when a position turns into cash, besides its market: maturity, pledges and dealing terms (ours)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lst_cli.core.arrays import Floats, Ints, Mask, ceil
from lst_cli.engine.dues import NO_DUES, Dues


class Release(NamedTuple):
    """One account's loans fall due, and each frees the same part of what is pledged for them."""

    rows: Ints
    share: Floats  # of each position, that all the loans free together
    days: Ints  # in order
    parts: Floats  # of that share, which each of those days frees

    def part_by(self, day: "float | Floats | Ints") -> Floats:
        """The part that is free by the end of a day, or of each of several."""
        return np.asarray(np.append(0.0, np.cumsum(self.parts))[np.searchsorted(self.days, day, "right")])


class Fence(NamedTuple):
    """The dealing terms of a master fund, which stand between its positions and the fund that holds it."""

    rows: Ints
    first_day: float  # F: the first day on which cash reaches the holder
    pace: float  # g: the share of each position's value that may reach it a day; 1 without a gate
    dues: Dues = NO_DUES  # the master's own, which don't wait for its dealing day

    def let_through(self, brought: Floats, value: Floats, day: float) -> Floats:
        """Of what the master's positions have brought, `(day − F + 1)⁺ · g · v` each, and what its dues need."""
        inside = brought[self.rows]
        passed = np.minimum(inside, min(max(day - self.first_day + 1, 0) * self.pace, 1.0) * value[self.rows])
        held_back = float((inside - passed).sum())
        spent = min(self.dues.by(day) / held_back, 1.0) if held_back > 0 else 0.0
        return np.asarray(passed + spent * (inside - passed))


class Lumps(NamedTuple):
    """The positions that are sold in one piece. Each waits for all but the last day of its sale, and goes on that."""

    rows: Ints
    days: Floats  # that each sale takes, unrounded

    @property
    def wait(self) -> Floats:
        """The days before the last."""
        return np.maximum(ceil(self.days), 1) - 1


NO_LUMPS = Lumps(np.zeros(0, np.intp), np.zeros(0))


@dataclass(frozen=True)
class Timetable:
    """For each entry of a portfolio. Days are trading days from 1."""

    maturity: Floats  # m: the day on which it repays its value; infinite if it never does
    calendar_days: Floats  # to that day, for the regulators' buckets
    repayable: Floats  # the share that is repaid: α as it was before any scenario
    free: Floats  # 1 − pledged − posted
    on_terms: Mask  # held funds whose capacity is set by their dealing terms, and not by any market
    wait: Floats  # the part of the delay d that passes before a held fund deals, or a lump is sold
    releases: tuple[Release, ...] = ()
    fences: tuple[Fence, ...] = ()  # a master within a master comes before it
    lumps: Lumps = NO_LUMPS

    @classmethod
    def empty(cls, sellable: Floats) -> "Timetable":
        """One in which nothing matures, is pledged or waits."""
        never, size = np.full(sellable.size, math.inf), sellable.size
        return cls(never, never, sellable, np.ones(size), np.zeros(size, bool), np.zeros(size))

    def free_on(self, day: float) -> Floats:
        """The free share of each entry, with what the loans due by then have released."""
        due = [release for release in self.releases if release.days[0] <= day]
        free = self.free.copy() if due else self.free
        for release in due:
            free[release.rows] = np.minimum(free[release.rows] + release.share * release.part_by(day), 1.0)
        return free

    @property
    def behind_terms(self) -> Mask:
        """The entries whose cash waits for dealing terms: held funds, and the positions of masters that have some."""
        behind = self.on_terms.copy()
        for fence in self.fences:
            behind[fence.rows] = True
        return behind

    @property
    def waits(self) -> Mask:
        """The entries that pay long after their order: those behind dealing terms, and lumps."""
        waits = self.behind_terms
        waits[self.lumps.rows] = True
        return waits

    @property
    def release_days(self) -> list[int]:
        """The days on which something is released, in order."""
        return sorted({day for release in self.releases for day in release.days.tolist()})

    def part(self, rows: Ints, fences: Sequence[Fence]) -> "Timetable":
        """That of a master's entries, which are in order, with the fences within it."""

        def is_within(entries: Ints) -> Mask:
            return np.asarray(rows[np.minimum(np.searchsorted(rows, entries), rows.size - 1)] == entries)

        firsts = np.array([release.rows[0] for release in self.releases], np.intp)
        releases = [self.releases[place] for place in np.flatnonzero(is_within(firsts))]
        lumps = is_within(self.lumps.rows)
        return Timetable(
            maturity=self.maturity[rows],
            calendar_days=self.calendar_days[rows],
            repayable=self.repayable[rows],
            free=self.free[rows],
            on_terms=self.on_terms[rows],
            wait=self.wait[rows],
            releases=tuple(release._replace(rows=np.searchsorted(rows, release.rows)) for release in releases),
            fences=tuple(fence._replace(rows=np.searchsorted(rows, fence.rows)) for fence in fences),
            lumps=Lumps(np.searchsorted(rows, self.lumps.rows[lumps]), self.lumps.days[lumps]),
        )

    def without_dues(self) -> "Timetable":
        """The timetable if nothing falls due: no loan is repaid, so nothing is released."""
        return replace(self, releases=(), fences=tuple(fence._replace(dues=NO_DUES) for fence in self.fences))

    def later(self, days: int) -> "Timetable":
        """The timetable as seen after so many days. Notice is taken as not yet given to a held fund."""
        return replace(
            self,
            maturity=np.maximum(self.maturity - days, 1),
            calendar_days=np.maximum(self.calendar_days - days * 7 // 5, 1),
            releases=tuple(release._replace(days=np.maximum(release.days - days, 1)) for release in self.releases),
        )
