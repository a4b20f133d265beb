import pytest

from lst_cli.engine.simulation.fixed_point import fixed_point


@pytest.mark.parametrize(
    ("needed", "root"),
    [
        (lambda x: 98 + 0.02 * x, 100),
        (lambda x: 90 + x**0.5, 100),
        (lambda x: 0.01 + min(x, 500), 500.01),  # the first 500 bring nothing, so the secant is flat
        (lambda x: max(5 - x, 0), 2.5),
    ],
)
def test_it_ends_on_the_root_with_the_outcome_there(needed, root):
    assert fixed_point(lambda x: (needed(x), 2 * x), needed(0), 1e-11) == pytest.approx((root, 2 * root))
