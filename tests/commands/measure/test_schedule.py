import lst_cli
from tests.helpers import codes, fund, held


def test_an_endless_schedule_is_cut_and_says_so():
    result = lst_cli.schedule(fund(held("a", 1e9, 1)))
    assert (result.summary["days"], result.summary["total_days"]) == (10_000, 200_000_000)
    assert "schedule-cut" in codes(result)


def test_what_matures_in_time_is_raised_and_not_sold():
    paper = [held(f"cp{day}", 100, 100, asset_class="corporate", maturity=f"2026-07-0{day}") for day in (3, 2)]
    path = fund(*paper, held("a", 800, 800), as_of="2026-06-30")
    for policy, sold, repaid in (("waterfall", 50, 200), ("cash-first", 50, 200), ("pro-rata", 200, 50)):
        result = lst_cli.schedule(path, policy=policy, redemption=0.25)
        assert (result.tables["trades"]["id"], result.summary["value"], result.summary["repaid"]) == (
            ["a"],
            sold,
            repaid,
        )
        assert not result.warnings
