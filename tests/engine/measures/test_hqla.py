import numpy as np
import pytest

from lst_cli.engine.measures.hqla import herfindahl, liquid_share, risk_sensitive_factors, specific_risk
from tests.reference import Book, Holding


def test_liabilities_take_their_share_of_what_is_liquid():
    portfolio = Book([Holding(150, 0), Holding(50, 0)], loan_share=0.5).portfolio()
    assert liquid_share(portfolio, np.array([0.5, 1, 1, 1])) == pytest.approx((75 + 50) / 200)


def test_specific_risk_grows_with_size_and_concentration_up_to_its_cap():
    assert herfindahl(np.array([3.0, 1])) == 10 / 16
    assert [specific_risk(size, 4, 0.1, 0.25, 0.8) for size in (0.5, 3, 30)] == pytest.approx([0.25, 0.45, 0.8])


@pytest.mark.parametrize(("day", "factor"), [(8, 0.4 * 0.8 * 0.9), (200, 0.5 * 0.9)])
def test_a_factor_is_speed_times_what_is_not_lost(day, factor):
    assert risk_sensitive_factors(day, 0.05, 0.1, 0.5, 0.1, conservative=False) == pytest.approx(factor)
