import pytest

import lst_cli
from tests.helpers import cash, fund, held, write


def test_a_side_pocket_shares_the_leverage():
    path = fund(held("a", 800, 100), held("slow", 300, 10), held("dark", 100), held("loan", -200))
    result = lst_cli.side_pocket(path, max_days=20, policy="pro-rata")
    assert list(result.tables["pocket"]) == [
        {"id": "slow", "weight": 0.3, "days": 30},
        {"id": "dark", "weight": 0.1, "days": None},
    ]
    expected = {
        "pocket_weight": 1 / 3,
        "pocket_net_assets": 1000 / 3,
        "mirror_net_assets": 2000 / 3,
        "rcr_before": 210 / 240,
        "rcr_after": 1,
    }
    assert result.summary == pytest.approx(expected)


def test_the_pledged_part_goes_to_the_pocket_and_the_free_part_is_judged_alone():
    result = lst_cli.side_pocket(fund(held("a", 1000, 10, pledged="60%")), max_days=40)
    assert list(result.tables["pocket"]) == [{"id": "a", "weight": pytest.approx(0.6), "days": None}]
    assert result.summary["rcr_after"] == pytest.approx(5 * 10 / (0.2 * 400))


@pytest.mark.parametrize(
    ("day", "amount", "before", "after"),
    [(2, 50, 200 / 290, 200 / 250), (6, 150, 240 / 390, 240 / 350)],
)
def test_the_mirror_pays_the_dated_amounts_on_later_days_too(day, amount, before, after):
    path = fund(held("a", 800, 40), held("dark", 200), payments=[{"day": day, "amount": amount}])
    result = lst_cli.side_pocket(path, scenario=write("s.yaml", "other_outflows: 4%"))
    assert [result.summary[key] for key in ("rcr_before", "rcr_after")] == pytest.approx([before, after])


@pytest.mark.parametrize("due", ["2026-07-03", "2026-07-10"])
def test_an_empty_pocket_changes_no_coverage_and_takes_nothing_that_a_loan_frees(due):
    path = fund(held("a", 1400, 60, pledged="90%"), cash(-400, loan=True, maturity=due), as_of="2026-06-30")
    result = lst_cli.side_pocket(path, scenario=write("s.yaml", "rollover: 0%"))
    assert result.summary["pocket_weight"] == 0
    assert result.summary["rcr_after"] == pytest.approx(result.summary["rcr_before"])


def test_what_is_too_dear_to_sell_goes_to_the_pocket():
    path = fund(*(held(id, 500, 100, half_spread=spread, volatility=0) for id, spread in (("a", 0.001), ("b", 0.02))))
    assert lst_cli.side_pocket(path, max_cost="1%").tables["pocket"]["id"] == ["b"]
