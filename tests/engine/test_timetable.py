from dataclasses import replace

import numpy as np
import pytest

from lst_cli.engine.dues import Due, Dues
from lst_cli.engine.timetable import Fence, Release, Timetable

BOTH = np.arange(2)


def test_a_release_counts_from_its_day_unless_nothing_falls_due():
    release = Release(BOTH[:1], np.array([0.5]), np.array([3]), np.ones(1))
    timetable = replace(Timetable.empty(np.ones(2)), free=np.array([0.2, 1]), releases=(release,))
    assert [timetable.free_on(day)[0] for day in (3, 2)] == [0.7, 0.2]
    assert timetable.later(1).free_on(2)[0] == 0.7
    assert timetable.without_dues().free_on(9)[0] == 0.2


@pytest.mark.parametrize(("day", "total"), [(1, 0), (2, 30), (4, 30), (5, 30 + 20), (6, 30 + 40), (20, 150)])
def test_a_fence_lets_through_its_own_dues_and_then_its_pace(day, total):
    fence = Fence(BOTH, first_day=5, pace=0.1, dues=Dues.of([Due(2, 30, "margin")]))
    assert fence.let_through(np.array([100.0, 50]), np.array([100.0, 100]), day).sum() == pytest.approx(total)
