import pytest

import lst_cli
from tests.helpers import fund, held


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
