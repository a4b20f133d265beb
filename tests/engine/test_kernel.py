import numpy as np
import pytest

from lst_cli.engine.kernel import reach
from lst_cli.engine.measures.coverage import Coverage
from tests.reference import Book, Holding


@pytest.mark.parametrize("share", [0.01, 0.5, 0.999])
def test_the_shortcut_for_large_funds_inverts_the_sum(share):
    caps, slopes = np.random.default_rng(1).lognormal(0, 2, (2, 20_000))
    assert np.minimum(caps, slopes * reach(caps, slopes, share * caps.sum())).sum() == pytest.approx(
        share * caps.sum(), rel=1e-10
    )


@pytest.mark.parametrize(
    ("value", "capacity", "level", "day"), [(31500, 90000 * 0.35, 1, 1), (0.3, 0.1, 1, 3), (1e9, 1, 0.5, 500_000_000)]
)
def test_days_are_neither_added_by_noise_nor_counted(value, capacity, level, day):
    assert Coverage(Book([Holding(value, capacity)]).portfolio(), "waterfall", value, 5).time_to_liquidity(level) == day
