import pytest

import lst_cli
from tests.helpers import fund, held, write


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


def test_the_mirror_leaves_out_dated_amounts_and_says_so():
    path = fund(held("a", 800, 40), held("dark", 200), payments=[{"day": 2, "amount": 50}])
    result = lst_cli.side_pocket(path, scenario=write("s.yaml", "other_outflows: 4%"))
    assert [result.summary[key] for key in ("rcr_before", "rcr_after")] == pytest.approx([200 / 290, 200 / 200])
    assert "leaves out USD 50" in result.answer


def test_what_is_too_dear_to_sell_goes_to_the_pocket():
    path = fund(*(held(id, 500, 100, half_spread=spread, volatility=0) for id, spread in (("a", 0.001), ("b", 0.02))))
    assert lst_cli.side_pocket(path, max_cost="1%").tables["pocket"]["id"] == ["b"]
