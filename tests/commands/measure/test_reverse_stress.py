import pytest

import lst_cli
from tests.helpers import cash, column, fund, held


def test_the_frontier_multiplies_the_scenarios_volume():
    result = lst_cli.reverse_stress(fund(cash(10), held("a", 90, 10)), volume_multiplier=0.5, redemption=0.2)
    assert column(result, "redemption", "frontier") == pytest.approx([0.1 + 0.025 * step for step in range(1, 11)])
    assert result.summary["breaking_volume_multiplier"] == pytest.approx(0.4)
