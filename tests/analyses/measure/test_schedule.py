import lst_cli
from tests.helpers import codes, fund, held


def test_an_endless_schedule_is_cut_and_says_so():
    result = lst_cli.schedule(fund(held("a", 1e9, 1)))
    assert (result.summary["days"], result.summary["total_days"]) == (10_000, 200_000_000)
    assert "schedule-cut" in codes(result)
