from dataclasses import replace

import numpy as np
import pytest

from lst_cli.engine.timetable import Timetable
from tests.reference import Book, Holding


def dated(**terms):
    """Three positions of 100 that sell 10 a day, with liabilities of a fifth."""
    portfolio = Book([Holding(100, 10) for _ in range(3)], loan_share=0.2).portfolio()
    columns = {name: np.array([*values, values[-1], values[-1]], float) for name, values in terms.items()}
    return replace(portfolio, timetable=replace(Timetable.empty(portfolio.sellable), **columns))


@pytest.mark.parametrize(("owed", "kappa"), [(0, 0.8), (40, 240 / 260), (60, 1), (90, 1)])
def test_what_is_paid_in_full_is_not_also_paid_through_kappa(owed, kappa):
    assert dated().owing(owed).pass_through == pytest.approx(kappa)


def test_a_desk_sells_nothing_that_matures_in_time_or_has_matured_or_is_tied_up():
    desk = dated(maturity=[5, 8, np.inf], free=[1, 1, 0.25]).for_trading(5)
    assert desk.available[:3] == pytest.approx([0, 70, 25]) and desk.timetable is None


def test_after_a_sale_as_much_is_tied_up_as_before():
    portfolio = dated(free=[0.4, 1, 1])
    assert portfolio.holding(portfolio.value * 0.7, 168, 0).available[:3] == pytest.approx([10, 70, 70])
