import math

import pytest

from lst_cli.engine.threshold import first_negative


@pytest.mark.parametrize(
    ("left", "expected"),
    [
        (lambda x: math.exp(-5 * x) - 0.5, math.log(2) / 5),
        (lambda x: min(0.0, 0.3 - x), 0.3),  # flat, as while collateral lasts
        (lambda x: 1.0 if x < 0.6 else -1.0, 0.6),
        (lambda x: (x - 0.2) * (x - 0.4), 0.2),  # it recovers
        (lambda x: -1.0, 0),
        (lambda x: 1.01 - x, math.nan),
    ],
)
def test_the_first_crossing(left, expected):
    assert first_negative(left, 1.0) == pytest.approx(expected, abs=2e-8, nan_ok=True)
