import math

import pytest

from lst_cli.engine.tools.pricing import DealingDay, Swing, swing_factor


def test_a_factor_is_the_cost_over_what_reaches_investors():
    assert swing_factor(cost=6, sold=600, pass_through=1 / 3) == pytest.approx(0.03)
    assert math.isnan(swing_factor(0, 0, 1))


@pytest.mark.parametrize(("subscribed", "redeemed", "flow"), [(0, 20, 20 / 80), (20, 0, 20 / 100), (0, 100, math.inf)])
def test_the_flow_is_set_against_the_smaller_of_the_units_before_and_after(subscribed, redeemed, flow):
    day = DealingDay(100, 100, subscribed, redeemed)
    assert day.flow == flow and Swing(flow).applies(day)


def test_the_price_moves_towards_the_flow_within_the_cap_and_from_the_threshold():
    out, into, rule = DealingDay(100, 100, 0, 20), DealingDay(100, 100, 20, 0), Swing(0.22, 0.01)
    assert (rule.price(out, 0.05), rule.price(into, 0.05), Swing().price(into, 0.05)) == pytest.approx((99, 100, 105))
    assert not Swing().applies(DealingDay(100, 100, 5, 5))


def test_a_dynamic_threshold_goes_by_the_capped_factor():
    assert Swing(max_factor=0.004).dynamic(0.0002, 0.01) == Swing(pytest.approx(0.05), 0.004)


def test_dual_prices_and_levies_recover_the_cost():
    day = DealingDay(100, 10, 10, 5, 30)
    ask, bid = day.dual_prices(penalty=2)
    assert (ask, bid) == pytest.approx((101.5, 97)) and 10 * (ask - 100) + 5 * (100 - bid) == pytest.approx(30)
    assert day.levies() == {"gross": (3, 0), "net": (6, 0), "pro-rata": (2, 2)}
    assert day.diluted_nav == 98
