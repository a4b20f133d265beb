import numpy as np

from lst_cli.engine.dues import NO_DUES, Due, Dues

DUES = Dues.of([Due(4, 30, "payment", accrued=False), Due(1, 10, "margin"), Due(4, 5, "loan"), Due(2, 0, "loss")])


def test_amounts_add_up_by_day():
    assert DUES.days.tolist() == [1, 4]
    assert DUES.daily(5).tolist() == [10, 0, 0, 35, 0]
    assert DUES.running(np.array([3, 4, 99])).tolist() == [10, 45, 45]
    assert not NO_DUES and NO_DUES.daily(2).tolist() == [0, 0]


def test_only_what_is_accrued_is_a_liability():
    assert (DUES.by(4), DUES.liabilities_by(4), DUES.only("loan").by(4)) == (45, 15, 5)
