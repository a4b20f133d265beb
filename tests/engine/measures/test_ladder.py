import math

from lst_cli.engine.dues import Due, Dues
from lst_cli.engine.measures.ladder import Deficit, build_ladder, deficit
from tests.reference import Book, Holding

PORTFOLIO = Book([Holding(10, math.inf), Holding(990, 20, settlement=1)]).portfolio()
DUES = Dues.of([Due(1, 15, "margin"), Due(9, 200, "loan")])


def test_after_the_horizon_a_row_has_the_flows_since_the_last():
    steps = build_ladder(PORTFOLIO, DUES, borrowing=2, leaving=50, horizon=3)
    assert steps.day.tolist() == [1, 2, 3, 9]
    assert steps.sales.tolist() == [0, 20, 20, 120]
    assert steps.balance.tolist() == [-3, 17, -13, -93]
    assert steps.shortfall == Deficit(93, first_day=1, worst_day=9)


def test_a_deficit_leaves_out_the_redemption_and_rounding():
    assert deficit(PORTFOLIO, DUES, 5) == Deficit(40, 9, 9)
    assert deficit(PORTFOLIO, DUES, 45 - 1e-7) == Deficit()
    assert deficit(PORTFOLIO, DUES, 45 - 1e-5).first_day == 9
