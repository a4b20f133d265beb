import numpy as np
import pytest

import lst_cli
from tests.helpers import column, fund, held


def test_ttl_keeps_the_order_of_its_flags():
    result = lst_cli.ttl(fund(held("a", 100, 10)), redemption=["50%", "20%"], coverage=[1, 0.5], policy="waterfall")
    assert [tuple(row.values())[1:] for row in result.tables["time_to_liquidity"]] == [
        (0.5, 1, 5, 10),
        (0.5, 0.5, 3, 5),
        (0.2, 1, 2, 10),
        (0.2, 0.5, 1, 5),
    ]
    assert column(result, "cumulative", "profile") == pytest.approx(np.arange(1, 11) / 10)


@pytest.mark.parametrize(("notice", "share", "from_day"), [(20, 0, 22), (21, 0.9, 2)])
def test_a_held_fund_that_deals_within_a_month_is_not_illiquid(notice, share, from_day):
    result = lst_cli.ttl(fund(held("a", 100, 100), held("h", 900, notice_days=notice)))
    assert result.summary == pytest.approx({"illiquid_share": share, "illiquid_from_day": from_day})
