import pytest

from lst_cli.engine.simulation.claims import Claims, Tally

STEPS = Tally().with_units(10, 1).with_units(10, 5)


def test_a_tally_is_straight_between_its_points_and_flat_after_them():
    assert (STEPS.between(5, 15), STEPS.between(15, 99), STEPS.between(15, 5)) == pytest.approx((3, 2.5, -3))


def test_money_reaches_further_where_the_charge_is_higher():
    assert STEPS.reached_by(9 + 2.5, 0, 20, price=1) == pytest.approx(15)
    assert STEPS.reached_by(1000, 0, 12, price=1) == 12


def test_only_the_units_that_swing_are_charged():
    claims = Claims(waiting=30).admitting(10, swings=False).admitting(15, swings=True)
    funded = claims.funding(2 * 10 + 2 * 0.9 * 5, price=2, factor=0.1)
    assert (funded.funded, funded.charges.between(0, 10), funded.charges.total) == pytest.approx((15, 0, 1))


def test_cancelling_spares_what_was_admitted():
    claims = Claims(waiting=30).admitting(10, swings=False).cancelling()
    assert (claims.leaving, claims.cancelled) == (10, 20)
